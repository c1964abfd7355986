//! Evaluates a graph on one block of positions, in registers that stay in the cache.

use super::bench::Bench;
use super::fold::Fold;
use super::graph::{Graph, Id, JOB, NODES, Node};
use crate::array::{Items, Kind, Num, by_kind, typed};
use crate::kernel::bits::low_bits;
use crate::kernel::{cast, memory, reduce, windows};
use crate::scalar::{Binary, Lane, Method, Spread, Task, slots};
use smallvec::SmallVec;
use std::ops::Range;

/// The widest window that a graph takes.
pub const WIDEST_WINDOW: usize = 1024;

#[derive(Clone, Copy)]
struct State<'a> {
    /// The node's value, unless it is in the node's register.
    lane: Option<Lane<'a>>,
    kind: Kind,
    latest: Option<Method>,
    register: u8,
    carry: Option<Num>,
    /// The positions of a tiled array that the register holds.
    held: (usize, usize),
}

pub struct Machine<'g, 'a> {
    graph: &'g Graph<'a>,
    states: SmallVec<[State<'a>; 8]>,
    /// Two spare registers, then those of the nodes.
    words: Vec<u64>,
    /// Where the first register starts, so that all are aligned for vector loads.
    start: usize,
    stride: usize,
    len: usize,
    fold: Option<Box<Fold>>,
    /// Whether several rows in turn read the same columns of a tiled array, so that narrowing them pays.
    pub revisits_tiles: bool,
}

impl<'g, 'a> Machine<'g, 'a> {
    /// A machine for blocks of up to `capacity` items.
    #[inline]
    pub fn new(graph: &'g Graph<'a>, capacity: usize) -> Option<Self> {
        let mut last_use = [Id::MAX; NODES];
        for (id, node) in graph.nodes.iter().enumerate() {
            node.operands().into_iter().flatten().for_each(|operand| last_use[operand as usize] = id as Id);
        }
        // A tiled array keeps its register to itself.
        let is_tiled = |id: usize| matches!(graph.nodes[id], Node::Tiled(_));
        let (mut tiles, tile_count) = (0.., (0..graph.nodes.len()).filter(|&id| is_tiled(id)).count());
        let (mut states, mut busy, mut registers) = (SmallVec::<[State<'a>; 8]>::new(), low_bits(tile_count), 0);
        for (id, node) in graph.nodes.iter().enumerate() {
            let needs_one = !matches!(node, Node::Leaf(_)) || id + 1 == graph.nodes.len();
            let register = match needs_one {
                true if is_tiled(id) => tiles.next()?,
                true => busy.trailing_ones() as u8,
                false => u8::MAX,
            };
            busy |= 1u64.unbounded_shl(register.into());
            registers = registers.max(register.wrapping_add(1) as usize);
            for operand in node
                .operands()
                .into_iter()
                .flatten()
                .filter(|&operand| last_use[operand as usize] == id as Id && !is_tiled(operand as usize))
            {
                busy &= !1u64.unbounded_shl(states[operand as usize].register.into());
            }
            states.push(State { lane: None, kind: Kind::Bits, latest: None, register, carry: None, held: (0, 0) });
        }
        let stride = capacity.next_multiple_of(8);
        let words = memory::scratch((registers + 2) * stride + 7)?;
        let start = words.as_ptr().align_offset(64).min(7);
        Some(Machine { graph, states, words, start, stride, len: 0, fold: None, revisits_tiles: false })
    }

    /// The last node's items at these positions.
    #[inline]
    pub fn run(&mut self, range: Range<usize>) -> Option<Items<'_>> {
        self.run_nodes(0..self.graph.nodes.len(), range)?;
        self.items(self.graph.last())
    }

    /// Writes the same straight to `out` and gives true, if the last node is a scalar function that gives this `kind`.
    /// Otherwise they are in its register.
    pub fn run_into(&mut self, range: Range<usize>, kind: Kind, out: &mut [u8]) -> Option<bool> {
        let last = self.graph.nodes.len() - 1;
        let Node::Binary(op, left, right) = self.graph.nodes[last] else {
            return self.run_nodes(0..last + 1, range).map(|()| false);
        };
        self.run_nodes(0..last, range.clone())?;
        let lane = |id: Id| self.states[id as usize].lane.or_else(|| self.items(id).map(Lane::many));
        let task = Task::binary(op, lane(left)?, lane(right)?);
        let first = task.method()?;
        let method = self.states[last].latest.filter(|latest| latest.widens(first)).unwrap_or(first);
        if method.result == kind && task.run(method, range.len(), out, &self.graph.settings) {
            return self.graph.census.note(last, kind).map(|()| true);
        }
        self.run_nodes(last..last + 1, range)?;
        Some(false)
    }

    /// The sum of the last node's items. A product of floats is summed as it is made, in the usual grouping.
    pub fn sum(&mut self, range: Range<usize>) -> Option<Num> {
        let last = self.graph.nodes.len() - 1;
        self.run_nodes(0..last, range.clone())?;
        let factors = match self.graph.nodes[last] {
            Node::Binary(Binary::Multiply, left, right) => Some((left, right)),
            Node::Binary(Binary::Power, base, exponent)
                if self.states[exponent as usize].lane.and_then(|lane| lane.integer()) == Some(2) =>
            {
                Some((base, base))
            }
            _ => None,
        };
        if let Some((Some(Items::F64(left)), Some(Items::F64(right)))) =
            factors.map(|(left, right)| (self.items(left), self.items(right)))
        {
            return Some(reduce::sum_products(left, right)).filter(|sum| sum.is_finite()).map(Num::Float);
        }
        self.run_nodes(last..last + 1, range)?;
        Binary::Add.reduce_items(self.items(last as Id)?)
    }

    #[inline]
    fn run_nodes(&mut self, nodes: Range<usize>, range: Range<usize>) -> Option<()> {
        self.len = range.len();
        for id in nodes {
            self.states[id].lane = match self.graph.nodes[id] {
                Node::Leaf(lane) => Some(lane.slice(range.clone())),
                node => self.step(id, node, range.start)?,
            };
        }
        Some(())
    }

    /// A node's items in the latest block. Only nodes that no other uses are sure to be intact.
    #[inline]
    pub fn items(&self, id: Id) -> Option<Items<'_>> {
        let state = &self.states[id as usize];
        match state.lane {
            Some(lane) => lane.items(),
            None => {
                let start = self.start + (state.register as usize + 2) * self.stride;
                Some(Items::in_words(state.kind, &self.words[start..], self.len))
            }
        }
    }

    /// Evaluates a node into its register, or else returns where its value lies.
    fn step(&mut self, id: usize, node: Node<'a>, start: usize) -> Option<Option<Lane<'a>>> {
        let (len, stride) = (self.len, self.stride);
        let (earlier, [state, ..]) = self.states.split_at_mut(id) else { return None };
        let (spares, rest) = self.words[self.start..].split_at_mut(2 * stride);
        let (below, rest) = rest.split_at_mut(state.register as usize * stride);
        let (out, above) = rest.split_at_mut(stride);
        let lane = |operand: Id| {
            let State { lane, kind, register, .. } = earlier[operand as usize];
            lane.unwrap_or_else(|| {
                let start = register as usize * stride;
                let words = if start < below.len() { &below[start..] } else { &above[start - below.len() - stride..] };
                Lane::many(Items::in_words(kind, words, len))
            })
        };
        if let Node::Windows(Binary::Add, Items::F64(items), width) = node
            && width <= windows::WIDEST_DIRECT_WINDOW.min(stride)
        {
            let items = &items[start..start + len + width - 1];
            state.kind = Kind::F64;
            return windows::window_sums(items, width, slots(spares, items.len()), slots(out, len)).then_some(None);
        }
        let (settings, (left_spare, right_spare)) = (&self.graph.settings, spares.split_at_mut(stride));
        let mut bench = Bench { len, out, latest: &mut state.latest, settings };
        let counted = |kind: Kind| self.graph.census.note(id, kind).map(|()| kind);
        state.kind = match node {
            Node::Binary(op, left, right) => counted(bench.run(Task::binary(op, lane(left), lane(right)))?)?,
            Node::Unary(op, right) => counted(bench.run(Task::unary(op, lane(right)))?)?,
            Node::MultiplyAdd(left, right, addend) => {
                bench.multiply_add([left, right, addend].map(lane), [left_spare, right_spare])?
            }
            Node::Scan(op, right) => {
                let items = lane(right).items()?;
                let shared = (start / JOB)
                    .checked_sub(1)
                    .filter(|_| start.is_multiple_of(JOB))
                    .and_then(|job| self.graph.carries.get(job));
                let kind = bench.scan(op, shared.copied().or(state.carry.filter(|_| start > 0)), items, left_spare)?;
                state.carry = Items::in_words(kind, out, len).number(len - 1);
                kind
            }
            Node::Leaf(lane) => return Some(Some(lane)),
            Node::Tiled(items) if state.held == (start % items.len(), len) => state.kind,
            Node::Tiled(items)
                if self.revisits_tiles
                    && let Some(kind) = narrow(items, start % items.len(), len, out) =>
            {
                state.held = (start % items.len(), len);
                kind
            }
            Node::Tiled(items) => {
                state.held = (0, 0);
                let from = start % items.len();
                if from + len <= items.len() {
                    return Some(Some(Lane::many(items.slice(from..from + len))));
                }
                Spread::tiled(items).write(start..start + len, bytemuck::cast_slice_mut(out));
                items.kind()
            }
            Node::Rotated(items, width, by) => {
                let piece = |done: usize| {
                    let column = (start + done) % width;
                    let row = start + done - column;
                    items.slice(if column + by < width {
                        row + column + by..row + width
                    } else {
                        row + column + by - width..row + by
                    })
                };
                if piece(0).len() >= len {
                    return Some(Some(Lane::many(piece(0).slice(0..len))));
                }
                splice(len, out, piece)
            }
            Node::Joined([front, back], skipped) => {
                let (kind, edge, range) =
                    (front.kind().join(back.kind()), front.len(), start + skipped..start + skipped + len);
                let parts = [
                    (front, range.start.min(edge)..range.end.min(edge)),
                    (back, range.start.max(edge) - edge..range.end.max(edge) - edge),
                ];
                let mut done = 0;
                for (array, range) in parts.into_iter().filter(|(_, range)| !range.is_empty()) {
                    let items = array.items().slice(range);
                    if items.len() == len && items.kind() == kind {
                        return Some(Some(Lane::many(items)));
                    }
                    done += items.write_at(kind, done, bytemuck::cast_slice_mut(out));
                }
                kind
            }
            Node::Repeated(items, run) if start % run + len <= run => {
                return Some(Some(Lane::item(items, start / run)));
            }
            Node::Repeated(items, run) => {
                Spread::repeated(items, run).write(start..start + len, bytemuck::cast_slice_mut(out));
                items.kind()
            }
            Node::Count(origin) => {
                let first = origin + start as i64;
                let kind = Kind::of_range(first, first + len as i64).max(Kind::I8);
                by_kind!(kind, integers(T) => cast::count_from::<T>(first, slots(out, len)), _ => {});
                kind
            }
            Node::Windows(op, items, width) => {
                if self.fold.is_none() {
                    self.fold = Some(Box::new(Fold::new(op, stride + WIDEST_WINDOW, *settings)?));
                }
                let fold = self.fold.as_mut()?;
                fold.restart(op);
                fold.absorb_windows(items.slice(start..start + len + width - 1), width)?;
                fold.total().write_as(fold.total().kind(), bytemuck::cast_slice_mut(out));
                fold.total().kind()
            }
        };
        Some(None)
    }
}

/// Writes `len` integers from `from` on as bytes, if they fit.
fn narrow(items: Items<'_>, from: usize, len: usize, out: &mut [u64]) -> Option<Kind> {
    let piece = (from + len <= items.len() && items.kind() > Kind::I8).then(|| items.slice(from..from + len))?;
    let fits =
        |wide: Items<'_>, out: &mut [i8]| typed!(Items, wide, integers(wide) => cast::narrow(wide, out), _ => false);
    // A look at the first few spares most arrays a wasted pass.
    (fits(piece.slice(0..len.min(64)), &mut [0; 64]) && fits(piece, slots(out, len))).then_some(Kind::I8)
}

/// Writes `len` items. `piece` gives those that lie side by side from a position on.
fn splice<'a>(len: usize, out: &mut [u64], piece: impl Fn(usize) -> Items<'a>) -> Kind {
    let (mut done, mut kind) = (0, Kind::Bits);
    while done < len {
        let piece = piece(done);
        kind = piece.kind();
        done += piece.slice(0..piece.len().min(len - done)).write_at(kind, done, bytemuck::cast_slice_mut(out));
    }
    kind
}
