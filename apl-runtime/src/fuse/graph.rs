//! A chain of scalar functions over flat arrays, as nodes that each give a value for every position.

use crate::array::{Items, Kind, Num};
use crate::scalar::{Binary, Lane, Unary};
use crate::{Array, Settings};
use smallvec::SmallVec;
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
    /// The items of one array and then those of another, from that position on.
    Joined([&'a Array; 2], usize),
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
            Node::Binary(_, left, right) => [Some(left), Some(right), None],
            Node::MultiplyAdd(left, right, addend) => [left, right, addend].map(Some),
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
            Node::Joined(parts, _) => 2 * parts[0].kind().width(),
            Node::Leaf(_) => 0,
            Node::Unary(Unary::Exponential | Unary::NaturalLogarithm | Unary::Factorial, _) => 800,
            Node::Binary(Logarithm | Circular | Binomial, ..) => 2000,

            Node::Binary(Divide | Residue | Power, ..) | Node::Windows(..) => 250,
            _ => 30,
        }
    }

    pub(super) fn reads_floats(&self) -> bool {
        match self {
            Node::Leaf(lane) => lane.kind() == Kind::F64,
            Node::Rotated(items, ..) | Node::Repeated(items, _) | Node::Tiled(items) | Node::Windows(_, items, _) => {
                items.kind() == Kind::F64
            }
            Node::Joined(parts, _) => parts.iter().any(|part| part.kind() == Kind::F64),
            _ => false,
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

#[derive(Clone)]
pub struct Graph<'a> {
    pub(super) nodes: SmallVec<[Node<'a>; 8]>,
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
        Graph { nodes: SmallVec::new(), settings: Settings::current(), carries: Vec::new(), census: Census::default() }
    }

    #[inline]
    pub fn of(node: Node<'a>) -> Self {
        let mut graph = Graph::new();
        graph.push(node);
        graph
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, node: Node<'a>) -> Id {
        self.nodes.push(node);
        (self.nodes.len() - 1) as Id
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
            _ if self.nodes.iter().any(Node::may_give_floats) => BLOCK,
            [Node::Repeated(..), Node::Tiled(_), ref last] if gives_bits(last) => JOB,
            _ => 8 * BLOCK,
        }
    }

    /// The time for `len` items, or 0 if the work cannot be shared among threads.
    pub(super) fn nanoseconds(&self, len: usize) -> usize {
        if self.carries.is_empty() && self.nodes.iter().any(|node| matches!(node, Node::Scan(..))) {
            return 0;
        }
        (len / 1000).saturating_mul(self.nodes.iter().map(Node::cost).sum())
    }
}
