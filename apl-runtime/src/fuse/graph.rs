//! A chain of scalar functions over flat arrays, as nodes that each give a value for every position.

use super::frame::Frame;
use crate::array::{Items, Kind, Num};
use crate::scalar::{Binary, Lane, Spread, Unary};
use crate::{Array, Settings};
use smallvec::SmallVec;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

/// A node's position in its graph. A node uses only earlier ones, and the last gives the result.
pub type Id = u8;

/// The most nodes in a graph.
pub const NODES: usize = 64;

#[derive(Clone, Copy)]
pub enum Node<'a> {
    /// Items as they lie, or one value for all positions.
    Leaf(Lane<'a>),
    /// Each run of that many items, rotated by that many places.
    Rotated(Items<'a>, usize, usize),
    /// The items of one node and then those of another, whose spans meet.
    Joined(Id, Id),
    /// A box cut out of a matrix, and the item that pads it.
    Framed(&'a Frame, &'a Array, &'a Array),
    /// An argument that lacks some axes of the result.
    Spread(Spread<'a>),
    /// Each item that many times: the left side of an outer product.
    Repeated(Items<'a>, usize),
    /// All the items over and over: the right side.
    Tiled(Items<'a>),
    /// The positions, counted from this number.
    Count(i64),
    /// The reduction of each run of that many items.
    Windows(Binary, Items<'a>, usize),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    /// The product of the first two plus the third. The first is [`Graph::gives_floats`] for each position.
    MultiplyAdd(Id, Id, Id),
    /// The maximum or minimum of the first and the sum of the others. No other node reads the last, which is mostly one value.
    ExtremeOfSum(Binary, [Id; 3]),
    /// Needs its blocks in order, and so keeps the graph on one thread unless it has `carries`.
    Scan(Binary, Id),
}

impl<'a> Node<'a> {
    /// Whether the kernels take this array.
    #[inline]
    pub fn accepts(array: &Array) -> bool {
        !array.is_empty() && !matches!(array.kind(), Kind::Complex | Kind::Nested)
    }

    #[inline]
    pub fn leaf(array: &'a Array) -> Option<Self> {
        Self::accepts(array).then(|| Node::Leaf(Lane::of_array(array)))
    }

    #[inline]
    pub fn operands(&self) -> [Option<Id>; 3] {
        match *self {
            Node::Unary(_, right) | Node::Scan(_, right) => [None, Some(right), None],
            Node::Binary(_, left, right) | Node::Joined(left, right) => [Some(left), Some(right), None],
            Node::MultiplyAdd(left, right, addend) => [left, right, addend].map(Some),
            Node::ExtremeOfSum(_, operands) => operands.map(Some),
            _ => [None; 3],
        }
    }

    /// Its items, if it is a leaf of floats.
    pub(super) fn floats(&self) -> Option<&'a [f64]> {
        if let Node::Leaf(lane) = self { lane.floats() } else { None }
    }

    /// Picoseconds an item, roughly.
    fn cost(&self) -> usize {
        use Binary::{Binomial, Circular, Divide, Logarithm, Power, Residue};
        match self {
            Node::Leaf(lane) if !lane.is_one() => 2 * lane.kind().width(),
            Node::Rotated(items, ..) | Node::Tiled(items) => 2 * items.kind().width(),
            Node::Framed(_, matrix, _) => 2 * matrix.kind().width(),
            Node::Spread(spread) => spread.kind().width(),
            Node::Leaf(_) | Node::Joined(..) => 0,
            Node::Unary(Unary::Exponential | Unary::NaturalLogarithm | Unary::Factorial, _) => 800,
            Node::Binary(Logarithm | Circular | Binomial, ..) => 2000,
            Node::Binary(Divide | Residue | Power, ..) | Node::Windows(..) => 250,
            _ => 30,
        }
    }

    /// The type of the items that it reads from an array.
    #[inline]
    fn source_kind(&self) -> Option<Kind> {
        match self {
            Node::Leaf(lane) => Some(lane.kind()),
            Node::Rotated(items, ..) | Node::Repeated(items, _) | Node::Tiled(items) | Node::Windows(_, items, _) => {
                Some(items.kind())
            }
            Node::Framed(_, matrix, _) => Some(matrix.kind()),
            Node::Spread(spread) => Some(spread.kind()),
            _ => None,
        }
    }

    pub(super) fn reads_floats(&self) -> bool {
        self.source_kind() == Some(Kind::F64)
    }

    /// Whether it makes bits of bits.
    fn keeps_bits(&self) -> bool {
        match self {
            Node::Binary(op, ..) => op.table().is_some(),
            _ => matches!(self, Node::Leaf(_) | Node::Joined(..) | Node::Rotated(..) | Node::Unary(Unary::Not, _)),
        }
    }

    fn may_give_floats(&self) -> bool {
        use Binary::{Add, Maximum, Minimum, Multiply, Residue, Subtract};
        match self {
            Node::Leaf(lane) if lane.kind() == Kind::I64 => true,
            Node::MultiplyAdd(..) => true,
            Node::Unary(op, _) => !matches!(op, Unary::Negate | Unary::Magnitude | Unary::Not),
            Node::Binary(op, ..) => {
                !matches!(op, Add | Subtract | Multiply | Residue | Maximum | Minimum | Binary::And | Binary::Or)
                    && op.comparison().is_none()
            }
            _ => self.reads_floats(),
        }
    }
}

/// Items in a block. Float sums are grouped by block, so this is part of what fixes their value.
pub const BLOCK: usize = 1024;
/// Items that a thread takes at a time.
pub const JOB: usize = 1 << 15;

/// The span of a node that is no part of a join.
pub const EVERYWHERE: Range<usize> = 0..usize::MAX;

/// One side of a join: those of its items that are used, and the span that they have.
pub struct JoinedPart {
    pub items: Range<usize>,
    pub span: Range<usize>,
}

impl JoinedPart {
    /// For these items of a join whose span starts at `position`, and whose first side has `front` items.
    pub fn both(position: usize, front: usize, Range { start, end }: Range<usize>) -> [Self; 2] {
        let before = start.min(front)..end.min(front);
        let after = start.max(front) - front..end.max(front) - front;
        let middle = position + before.len();
        [
            JoinedPart { items: before, span: position..middle },
            JoinedPart { span: middle..middle + after.len(), items: after },
        ]
    }
}

#[derive(Clone)]
pub struct Facts {
    /// The graph's positions at which the node has items. It counts its own from the start of these.
    pub span: Range<usize>,
    /// The type that it is likely to give. It gives no complex numbers unless this says so.
    pub kind: Kind,
}

#[derive(Clone)]
pub struct Graph<'a> {
    pub(super) nodes: SmallVec<[Node<'a>; 16]>,
    pub(super) facts: SmallVec<[Facts; 16]>,
    /// The span of the nodes that are pushed next.
    pub(super) span: Range<usize>,
    pub(super) settings: Settings,
    /// For the only scan, its total at the end of each job.
    pub(super) carries: Vec<Num>,
    pub(super) census: Census,
}

/// The nodes that have given integers in some block, and those that have given floats. An array has one or the other.
#[derive(Default)]
pub struct Census([AtomicU64; 2]);

impl Clone for Census {
    fn clone(&self) -> Self {
        Census(self.0.each_ref().map(|nodes| nodes.load(SeqCst).into()))
    }
}

impl Census {
    /// Counts a block of a node. `None` if another has had the other sort of number, which would show in later steps.
    #[inline]
    pub fn note(&self, id: usize, kind: Kind) -> Option<()> {
        let (own, other) = if kind == Kind::F64 { (&self.0[1], &self.0[0]) } else { (&self.0[0], &self.0[1]) };
        if own.load(SeqCst) >> id & 1 == 0 {
            own.fetch_or(1 << id, SeqCst);
        }
        (other.load(SeqCst) >> id & 1 == 0).then_some(())
    }
}

impl<'a> Graph<'a> {
    #[inline]
    pub fn new() -> Self {
        Graph {
            nodes: SmallVec::new(),
            facts: SmallVec::new(),
            span: EVERYWHERE,
            settings: Settings::current(),
            carries: Vec::new(),
            census: Census::default(),
        }
    }

    #[inline]
    pub fn of(node: Node<'a>) -> Self {
        let mut graph = Graph::new();
        graph.push(node);
        graph
    }

    #[inline(never)]
    pub fn push(&mut self, node: Node<'a>) -> Id {
        self.facts.push(Facts { span: self.span.clone(), kind: self.likely_kind(&node) });
        self.nodes.push(node);
        (self.nodes.len() - 1) as Id
    }

    /// Adds `len` items of two vectors that lie end to end, from position `start`.
    pub(super) fn push_join(&mut self, vectors: [&'a Array; 2], start: usize, len: usize) -> Id {
        let parts = JoinedPart::both(self.span.start, vectors[0].len(), start..start + len);
        let whole = self.span.clone();
        let [front, back] = [0, 1].map(|side| {
            self.span = parts[side].span.clone();
            self.push(Node::Leaf(Lane::many_of(vectors[side]).slice(parts[side].items.clone())))
        });
        self.span = whole;
        self.push(Node::Joined(front, back))
    }

    #[inline]
    pub(super) fn kind(&self, id: Id) -> Kind {
        self.facts[usize::from(id)].kind
    }

    fn likely_kind(&self, node: &Node<'_>) -> Kind {
        use Binary::{Add, Circular, Divide, Logarithm, Maximum, Minimum, Multiply, Subtract};
        match *node {
            Node::Unary(Unary::Floor | Unary::Ceiling | Unary::Direction | Unary::Not, _) => Kind::Bits,
            Node::Unary(Unary::Magnitude, right) => self.kind(right).min(Kind::F64),
            Node::Unary(Unary::Conjugate | Unary::Negate | Unary::Factorial, right) | Node::Scan(_, right) => {
                self.kind(right)
            }
            Node::Unary(_, right) => self.kind(right).max(Kind::F64),
            Node::Binary(op, left, right) => match (op, self.kind(left).max(self.kind(right))) {
                _ if op.comparison().is_some() => Kind::Bits,
                (Circular, _) => Kind::F64,
                (Divide | Logarithm, kind) => kind.max(Kind::F64),
                (Add | Subtract | Multiply | Maximum | Minimum, kind) => kind,
                (_, kind) if kind.is_integer() => Kind::Bits,
                (_, kind) => kind,
            },
            Node::Joined(front, back) => self.kind(front).join(self.kind(back)),
            Node::MultiplyAdd(..) => Kind::F64,
            Node::ExtremeOfSum(_, [left, right, addend]) => {
                self.kind(left).max(self.kind(right)).max(self.kind(addend))
            }
            _ => node.source_kind().unwrap_or(Kind::Bits),
        }
    }

    #[inline]
    pub(super) fn has_complex(&self) -> bool {
        self.facts.iter().any(|facts| facts.kind == Kind::Complex)
    }

    #[inline]
    pub(super) fn last(&self) -> Id {
        (self.nodes.len() - 1) as Id
    }

    /// Whether the node is sure to have a float of its own for each position.
    pub(super) fn gives_floats(&self, id: Id) -> bool {
        use Binary::{Add, Divide, Multiply, Subtract};
        let is_float_leaf = |id: Id| {
            self.nodes[id as usize].floats().is_some() || matches!(self.nodes[id as usize], Node::MultiplyAdd(..))
        };
        match self.nodes[id as usize] {
            Node::Binary(Add | Subtract | Multiply | Divide, left, right) => {
                is_float_leaf(left) || is_float_leaf(right)
            }
            _ => is_float_leaf(id),
        }
    }

    /// Integer results do not depend on the grouping, and narrow items leave room for longer blocks.
    pub(super) fn block(&self) -> usize {
        let gives_bits = |node: &Node<'_>| matches!(node, Node::Binary(op, ..) if op.comparison().is_some());
        match self.nodes[..] {
            _ if self.has_complex() => BLOCK / 2,
            _ if (0..self.nodes.len()).any(|id| self.may_hold_floats(id)) => BLOCK,
            [Node::Repeated(..), Node::Tiled(_), ref last] if gives_bits(last) => JOB,
            _ if self.facts.iter().all(|facts| facts.kind == Kind::Bits) && self.nodes.iter().all(Node::keeps_bits) => {
                JOB
            }
            _ if self.facts.iter().any(|facts| facts.kind == Kind::I32) && self.has_temporaries() => 4 * BLOCK,
            _ => 8 * BLOCK,
        }
    }

    /// Floats that are only compared where they lie fill no register, and are in no sum.
    fn may_hold_floats(&self, id: usize) -> bool {
        let node = &self.nodes[id];
        let compares = |reader: &Node<'_>| matches!(reader, Node::Binary(op, ..) if op.comparison().is_some());
        let mut readers =
            self.nodes[id..].iter().filter(|reader| reader.operands().contains(&Some(id as Id))).peekable();
        node.may_give_floats() && !(matches!(node, Node::Leaf(_)) && readers.peek().is_some() && readers.all(compares))
    }

    fn has_temporaries(&self) -> bool {
        self.nodes.iter().filter(|node| !matches!(node, Node::Leaf(_) | Node::Joined(..))).count() > 1
    }

    /// These positions in blocks that also end where the sides of a join meet, so that neither side is copied.
    pub(super) fn blocks_between_joins(
        &self,
        mut rest: Range<usize>,
        block: usize,
    ) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let edges = self.facts.iter().map(|facts| facts.span.start).filter(|&edge| edge > rest.start);
            let next = rest.start..edges.fold(rest.end.min(rest.start + block), usize::min);
            rest.start = next.end;
            Some(next).filter(|next| !next.is_empty())
        })
    }

    /// The time for `len` items, or 0 if the work cannot be shared among threads.
    pub(super) fn nanoseconds(&self, len: usize) -> usize {
        if self.carries.is_empty() && self.nodes.iter().any(|node| matches!(node, Node::Scan(..))) {
            return 0;
        }
        (len / 1000).saturating_mul(self.nodes.iter().map(Node::cost).sum())
    }
}
