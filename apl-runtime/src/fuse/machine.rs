//! Evaluates a graph on one block of positions, in registers that stay in the cache.

use super::bench::{Bench, extreme_of_sum_into};
use super::fold::Fold;
use super::graph::{Graph, Id, JOB, NODES, Node};
use super::sources::{self, Found, Held};
use crate::array::{Items, Kind, Num};
use crate::kernel::bits::low_bits;
use crate::kernel::scratch::Scratch;
use crate::kernel::{reduce, windows};
use crate::scalar::{Binary, Lane, Method, Task, Unary, slots};
use smallvec::SmallVec;
use std::ops::Range;

/// The widest window that a graph takes.
pub const WIDEST_WINDOW: usize = 1024;

#[derive(Clone, Copy)]
struct State<'a> {
    /// The node's value, unless it is in a register.
    lane: Option<Lane<'a>>,
    kind: Kind,
    /// Its items in the latest block.
    len: usize,
    latest: Option<Method>,
    register: u8,
    /// The register that has its items: its own, or for a join perhaps that of a part.
    home: u8,
    /// Whether no other node reads it.
    is_root: bool,
    /// Whether its reader would rather have one value than a block that is filled with it.
    may_be_one: bool,
    carry: Option<Num>,
    held: Held,
}

/// An array that takes the blocks of a node.
pub struct Sink<'o> {
    pub node: Id,
    pub kind: Kind,
    /// The bytes that are still to be written.
    pub out: &'o mut [u8],
}

pub enum Stop {
    /// A block of that node needs this wider type, so the result starts again.
    Widen(Id, Kind),
    Unfit,
}

pub struct Machine<'g, 'a> {
    graph: &'g Graph<'a>,
    states: SmallVec<[State<'a>; 12]>,
    /// Two spare registers, then those of the nodes.
    words: Scratch<u64>,
    /// Where the first register starts, so that all are aligned for vector loads.
    start: usize,
    stride: usize,
    fold: Option<Box<Fold>>,
    /// Whether several rows in turn read the same columns of a tiled array, so that narrowing them pays.
    pub revisits_tiles: bool,
}

/// For each node, the last that needs its items. A join may hand on those of its parts.
fn last_uses(nodes: &[Node<'_>]) -> [Id; NODES] {
    let mut last_uses = [0; NODES];
    for (id, node) in nodes.iter().enumerate().rev() {
        if last_uses[id] == 0 {
            last_uses[id] = Id::MAX;
        }
        let until = if matches!(node, Node::Joined(..)) { last_uses[id] } else { id as Id };
        for operand in node.operands().into_iter().flatten().map(usize::from) {
            last_uses[operand] = last_uses[operand].max(until);
        }
    }
    last_uses
}

impl<'g, 'a> Machine<'g, 'a> {
    /// A machine for blocks of up to `capacity` items.
    pub fn new(graph: &'g Graph<'a>, capacity: usize) -> Option<Self> {
        let last_uses = last_uses(&graph.nodes);
        // A tiled array keeps its register to itself.
        let tile_count = graph.nodes.iter().filter(|node| matches!(node, Node::Tiled(_))).count();
        let mut tiles = 0..;
        let mut busy = low_bits(tile_count);
        let mut registers = tile_count;
        let mut states = SmallVec::<[State<'a>; 12]>::new();
        let mut released = [0u64; NODES];
        for (id, node) in graph.nodes.iter().enumerate() {
            let register = match node {
                Node::Leaf(_) => 0,
                Node::Tiled(_) => tiles.next()?,
                _ => {
                    let register = busy.trailing_ones() as u8;
                    busy |= 1 << register;
                    registers = registers.max(usize::from(register) + 1);
                    if let Some(released) = released.get_mut(usize::from(last_uses[id])) {
                        *released |= 1 << register;
                    }
                    register
                }
            };
            busy &= !released[id];
            node.operands().into_iter().flatten().for_each(|operand| states[usize::from(operand)].is_root = false);
            if let Node::ExtremeOfSum(_, [.., addend]) = *node {
                states[usize::from(addend)].may_be_one = true;
            }
            states.push(State {
                lane: None,
                kind: Kind::Bits,
                len: 0,
                latest: None,
                register,
                home: register,
                is_root: true,
                may_be_one: false,
                carry: None,
                held: None,
            });
        }

        let stride = capacity.next_multiple_of(8) << u32::from(graph.has_complex());
        let words = Scratch::<u64>::dirty((registers + 2) * stride + 7).ok()?;
        let start = words.as_ptr().align_offset(64).min(7);
        Some(Machine { graph, states, words, start, stride, fold: None, revisits_tiles: false })
    }

    /// The last node's items at these positions.
    #[inline]
    pub fn run(&mut self, range: Range<usize>) -> Option<Items<'_>> {
        self.advance(range)?;
        self.items(self.graph.last())
    }

    /// Evaluates every node at these positions.
    #[inline]
    pub fn advance(&mut self, range: Range<usize>) -> Option<()> {
        self.run_nodes(0..self.graph.nodes.len(), range)
    }

    /// Gives each sink its node's items at these positions. The sinks are in the order of their nodes, up to the last.
    pub fn run_into(&mut self, range: Range<usize>, sinks: &mut [Sink<'_>]) -> Result<(), Stop> {
        let mut next = 0;
        for Sink { node, kind, out } in sinks {
            let id = usize::from(*node);
            let kind = *kind;
            let slots = out.split_off_mut(..kind.bytes(range.len())).ok_or(Stop::Unfit)?;
            self.run_nodes(next..id, range.clone()).ok_or(Stop::Unfit)?;
            next = id + 1;
            if self.write_root(id, range.len(), kind, slots) {
                self.graph.census.note(id, kind).ok_or(Stop::Unfit)?;
                continue;
            }
            self.run_nodes(id..next, range.clone()).ok_or(Stop::Unfit)?;
            match self.items(*node).ok_or(Stop::Unfit)? {
                items if items.kind() > kind => return Err(Stop::Widen(*node, items.kind())),
                items => items.write_as(kind, slots),
            }
        }
        Ok(())
    }

    /// Writes a scalar function that no node reads straight to `out`, and says whether it could.
    #[inline]
    fn write_root(&mut self, id: usize, len: usize, kind: Kind, out: &mut [u8]) -> bool {
        match self.graph.nodes[id] {
            _ if !self.states[id].is_root => false,
            Node::Binary(op, left, right) => {
                let sides = [self.lane(left), self.lane(right)];
                let mut latest = self.states[id].latest;
                let mut bench = Bench { len, out: &mut [], latest: &mut latest, settings: &self.graph.settings };
                !(op == Binary::Divide && may_be_real(&sides))
                    && bench.run_into(Task::binary(op, sides[0], sides[1]), kind, out)
            }
            Node::ExtremeOfSum(op, [left, right, addend]) => {
                extreme_of_sum_into(op, &[self.lane(left), self.lane(right), self.lane(addend)], kind, out)
            }
            _ => false,
        }
    }

    /// The sum of the last node's items. A product of floats is summed as it is made, in the usual grouping.
    pub fn sum(&mut self, range: Range<usize>) -> Option<Num> {
        let last = self.graph.nodes.len() - 1;
        self.run_nodes(0..last, range.clone())?;
        let factors = match self.graph.nodes[last] {
            Node::Binary(Binary::Multiply, left, right) => Some((left, right)),
            Node::Binary(Binary::Power, base, exponent) if self.lane(exponent).integer() == Some(2) => {
                Some((base, base))
            }
            _ => None,
        };
        if let Some((Some(left), Some(right))) =
            factors.map(|(left, right)| (self.lane(left).floats(), self.lane(right).floats()))
        {
            return Some(reduce::sum_products(left, right)).filter(|sum| sum.is_finite()).map(Num::Float);
        }
        self.run_nodes(last..last + 1, range)?;
        Binary::Add.reduce_items(self.items(last as Id)?)
    }

    fn run_nodes(&mut self, nodes: Range<usize>, range: Range<usize>) -> Option<()> {
        let all = &self.graph.nodes[nodes.clone()];
        let facts = &self.graph.facts[nodes.clone()];
        for ((id, node), facts) in nodes.zip(all).zip(facts) {
            let own = |position: usize| position.min(facts.span.end).saturating_sub(facts.span.start);
            let range = own(range.start)..own(range.end);
            let state = &mut self.states[id];
            state.len = range.len();
            match *node {
                _ if range.is_empty() => {}
                Node::Leaf(ref lane) => state.lane = Some(lane.slice(range)),
                Node::Joined(front, back) => {
                    if !self.hand_on(id, front, back) {
                        self.step(id, node, range)?;
                    }
                }
                _ => self.step(id, node, range)?,
            }
        }
        Some(())
    }

    /// Lets a join stand for one of its parts, if that has the whole block in the right type.
    #[inline]
    fn hand_on(&mut self, id: usize, front: Id, back: Id) -> bool {
        let part = if self.states[usize::from(front)].len == 0 { back } else { front };
        let State { lane, kind, len, home, .. } = self.states[usize::from(part)];
        let kind = lane.map_or(kind, |lane| lane.kind());
        let suits = match lane {
            _ if len != self.states[id].len => false,
            Some(lane) if lane.is_one() => self.states[id].may_be_one,
            _ => joined_kind(self.graph, id, part, kind) == Some(kind),
        };
        if suits {
            let state = &mut self.states[id];
            state.lane = lane;
            state.kind = kind;
            state.home = home;
        }
        suits
    }

    /// A node's value in the latest block. Only nodes that no other uses are sure to be intact.
    #[inline]
    pub fn lane(&self, id: Id) -> Lane<'_> {
        let state = &self.states[usize::from(id)];
        let start = self.start + (usize::from(state.home) + 2) * self.stride;
        state.lane.unwrap_or_else(|| Lane::in_words(state.kind, &self.words[start..], state.len))
    }

    /// The same as items.
    #[inline]
    pub fn items(&self, id: Id) -> Option<Items<'_>> {
        self.lane(id).items()
    }

    /// Evaluates a node into its register, or else notes where its value lies.
    fn step(&mut self, id: usize, node: &Node<'a>, range: Range<usize>) -> Option<()> {
        let start = range.start;
        let len = range.len();
        let stride = self.stride;
        let (earlier, [state, ..]) = self.states.split_at_mut(id) else { return None };
        let (spares, rest) = self.words[self.start..].split_at_mut(2 * stride);
        let (below, rest) = rest.split_at_mut(usize::from(state.register) * stride);
        let (out, above) = rest.split_at_mut(stride);
        let lane = |operand: Id| {
            let state = &earlier[usize::from(operand)];
            state.lane.unwrap_or_else(|| {
                let start = usize::from(state.home) * stride;
                let words = if start < below.len() { &below[start..] } else { &above[start - below.len() - stride..] };
                Lane::in_words(state.kind, words, state.len)
            })
        };
        let settings = &self.graph.settings;
        let mut bench = Bench { len, out, latest: &mut state.latest, settings };
        let counted = |kind: Kind| self.graph.census.note(id, kind).map(|()| Found::InRegister(kind));
        let found = match *node {
            Node::Binary(Binary::Multiply, left, right)
                if self.graph.kind(id as Id) == Kind::Complex
                    && let Some(kind) = bench.scale([lane(left), lane(right)], spares) =>
            {
                Found::InRegister(kind)
            }
            Node::Binary(Binary::Divide, left, right) if may_be_real(&[lane(left), lane(right)]) => return None,
            Node::Unary(Unary::Reciprocal, right) if may_be_real(&[lane(right)]) => return None,
            Node::Binary(op, left, right) => counted(bench.run(Task::binary(op, lane(left), lane(right)))?)?,
            Node::Unary(op, right) => counted(bench.run(Task::unary(op, lane(right)))?)?,
            Node::MultiplyAdd(left, right, addend) => Found::InRegister(
                bench.multiply_add([left, right, addend].map(lane), spares.split_at_mut(stride).into())?,
            ),
            Node::ExtremeOfSum(op, operands) => counted(bench.extreme_of_sum(op, operands.map(lane), spares)?)?,
            Node::Scan(op, right) => {
                let items = lane(right).items()?;
                let shared = (start / JOB)
                    .checked_sub(1)
                    .filter(|_| start.is_multiple_of(JOB))
                    .and_then(|job| self.graph.carries.get(job));
                let kind = bench.scan(op, shared.copied().or(state.carry.filter(|_| start > 0)), items, spares)?;
                state.carry = Items::in_words(kind, out, len).number(len - 1);
                Found::InRegister(kind)
            }
            Node::Joined(front, back) => {
                let len_of = |part: Id| earlier[usize::from(part)].len;
                let parts = [(front, 0), (back, len_of(front))].into_iter().filter(|&(part, _)| len_of(part) > 0);
                let mut kinds = parts.clone().map(|(part, _)| joined_kind(self.graph, id, part, lane(part).kind()));
                let kind = kinds.try_fold(Kind::Bits, |widest, kind| Some(widest.max(kind?)))?;
                parts.for_each(|(part, at)| sources::write_part(lane(part), len_of(part), kind, at, out));
                Found::InRegister(kind)
            }
            Node::Tiled(items) => sources::tile(items, range, self.revisits_tiles, &mut state.held, out),
            Node::Windows(Binary::Add, Items::F64(items), width)
                if width <= windows::WIDEST_DIRECT_WINDOW.min(stride) =>
            {
                let items = &items[start..start + len + width - 1];
                if !windows::window_sums(items, width, slots(spares, items.len()), slots(out, len)) {
                    return None;
                }
                Found::InRegister(Kind::F64)
            }
            Node::Windows(op, items, width) => {
                if self.fold.is_none() {
                    self.fold = Some(Box::new(Fold::new(op, stride + WIDEST_WINDOW, *settings)?));
                }
                let fold = self.fold.as_mut()?;
                fold.restart(op);
                fold.absorb_windows(items.slice(start..start + len + width - 1), width)?;
                fold.total().write_as(fold.total().kind(), bytemuck::cast_slice_mut(out));
                Found::InRegister(fold.total().kind())
            }
            _ => sources::read(node, range, out)?,
        };
        match found {
            Found::Outside(lane) => state.lane = Some(lane),
            Found::InRegister(kind) => (state.lane, state.kind, state.home) = (None, kind, state.register),
        }
        Some(())
    }
}

/// The type that a block of a part has in a join. Floats in one part make floats of both, so it must be as foreseen.
#[inline]
fn joined_kind(graph: &Graph<'_>, join: usize, part: Id, kind: Kind) -> Option<Kind> {
    let joined = kind.join(graph.kind(join as Id));
    let is_flat = !matches!(joined, Kind::Complex | Kind::Nested);
    (is_flat && kind.is_integer() == graph.kind(part).is_integer()).then_some(joined)
}

/// Whether blocks of complex numbers are all real. Their whole arrays may then be floats, which divide more exactly.
#[inline]
fn may_be_real(lanes: &[Lane<'_>]) -> bool {
    let mut complex = lanes.iter().filter(|lane| lane.kind() == Kind::Complex).peekable();
    let is_real =
        |lane: &Lane<'_>| matches!(lane.items(), Some(Items::Complex(items)) if items.iter().all(|z| z.im == 0.0));
    complex.peek().is_some() && complex.all(is_real)
}
