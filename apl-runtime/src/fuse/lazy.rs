//! Walks a plan and puts off each step that a graph can do, until a later step needs its items.

use super::apply::Lane;
use super::graph::{Graph, Id, NODES, Node};
use super::machine::WIDEST_WINDOW;
use super::plan::{Along, Step};
use crate::array::{Items, Kind, Shape, count, joined};
use crate::kernel::simd::ones;
use crate::scalar::{Binary, Num, Unary};
use crate::{Array, Error, primitives, settings};
use smallvec::SmallVec;

/// An array that would have more items is made for real, so that it is refused and does not take hours.
const MOST_LAZY_ITEMS: usize = 1 << if usize::BITS == 64 { 35 } else { 27 };
/// From this many items, an array is worth freeing before the plan ends.
const LARGE: usize = 1024;

/// How to make an array that has been put off. Each `u8` is a step.
#[derive(Clone, Copy)]
enum Recipe {
    Unary(Unary, u8),
    Binary(Binary, u8, u8),
    Scan(Binary, u8),
    /// The same items in another shape.
    Same(u8),
    /// The items of the second where the first has ones. The shape is theirs.
    Selected(u8, u8),
    Count(i64),
    // The rest read arrays that exist.
    Outer(Binary, u8, u8),
    Windows(Binary, u8, usize),
    /// The function of each item and its neighbour, or the other way round if true.
    Pairs(Binary, u8, bool),
    Rotated(u8, usize),
    From(u8, usize),
}

enum Slot<'a> {
    Input(&'a Array),
    Ready(Array),
    Lazy(Recipe, Shape),
}

pub struct Evaluator<'a> {
    steps: &'a [(Step, u32)],
    inputs: &'a [&'a Array],
    slots: SmallVec<[Slot<'a>; 32]>,
}

/// Stands where an array is no longer, or not yet, needed.
pub static NOTHING: Array = Array::int(0);

impl<'a> Evaluator<'a> {
    #[inline]
    pub fn new(steps: &'a [(Step, u32)], inputs: &'a [&'a Array]) -> Self {
        Evaluator { steps, inputs, slots: SmallVec::new() }
    }

    /// An error comes with its step's byte in the source.
    pub fn plain(&mut self) -> Result<Array, (Error, u32)> {
        for &(step, offset) in self.steps {
            let slot = self.at_once(step).map_err(|error| match step {
                Step::Sort(_, grade, right) if self.ready(right).is_some_and(|array| array.rank() == 0) => {
                    (error, grade)
                }
                _ => (error, offset),
            })?;
            self.keep(slot);
        }
        Ok(self.take_last())
    }

    #[inline]
    pub fn fused(&mut self) -> Option<Array> {
        for &(step, _) in self.steps {
            let slot = match step {
                Step::Input(input) => Slot::Input(self.inputs[input]),
                Step::Int(literal) => Slot::Ready(Array::int(literal)),
                _ => self.put_off(step)?,
            };
            self.keep(slot);
        }
        self.force(self.slots.len() as u8 - 1)?;
        Some(self.take_last())
    }

    #[inline]
    fn take_last(&mut self) -> Array {
        match self.slots.pop() {
            Some(Slot::Ready(result)) => result,
            Some(Slot::Input(result)) => result.clone(),
            _ => Array::default(),
        }
    }

    #[inline]
    fn at_once(&self, step: Step) -> crate::Result<Slot<'a>> {
        Ok(match step {
            Step::Input(input) => Slot::Input(self.inputs[input]),
            _ => Slot::Ready(step.run(self.inputs, |operand| self.ready(operand).unwrap_or(&NOTHING))?),
        })
    }

    #[inline]
    fn keep(&mut self, slot: Slot<'a>) {
        let large = matches!(&slot, Slot::Ready(array) if array.rank() > 0 && array.len() >= LARGE);
        self.slots.push(slot);
        if large {
            self.free_unneeded();
        }
    }

    fn free_unneeded(&mut self) {
        let newest = self.slots.len() - 1;
        let mut needed = self.steps[newest + 1..].iter().fold(1 << newest, |set, (step, _)| set | step.operands());
        for (at, slot) in self.slots.iter_mut().enumerate().rev() {
            match slot {
                _ if needed >> at & 1 == 0 => *slot = Slot::Input(&NOTHING),
                Slot::Lazy(..) => needed |= self.steps[at].0.operands(),
                _ => {}
            }
        }
    }

    #[inline]
    fn ready(&self, step: u8) -> Option<&Array> {
        match &self.slots[step as usize] {
            Slot::Input(array) => Some(array),
            Slot::Ready(array) => Some(array),
            Slot::Lazy(..) => None,
        }
    }

    /// The shape of a step's items, if a graph can take them.
    #[inline]
    fn shape(&self, step: u8) -> Option<&[usize]> {
        match &self.slots[step as usize] {
            Slot::Lazy(Recipe::Selected(..), _) => None,
            Slot::Lazy(_, shape) => Some(shape),
            _ => self.ready(step).filter(|array| Node::accepts(array)).map(Array::shape),
        }
    }

    /// As [`Self::shape`], for more than one item.
    #[inline]
    fn long_shape(&self, step: u8) -> Option<&[usize]> {
        self.shape(step).filter(|shape| shape.iter().any(|&length| length > 1))
    }

    fn integer(&self, step: u8) -> Option<i64> {
        if let Num::Int(value) = self.ready(step)?.as_number()? { Some(value) } else { None }
    }

    /// `None` abandons fusion.
    #[inline]
    fn put_off(&mut self, step: Step) -> Option<Slot<'a>> {
        if let Some((recipe, shape)) = self.chained(step) {
            return Some(Slot::Lazy(recipe, shape));
        }
        match step {
            Step::Reduce(f, along, right) if self.ready(right).is_none() => {
                if let Some(op) = f.binary().filter(|op| op.regroups())
                    && let Some(result) = self.reduce(op, along, right)
                {
                    return Some(Slot::Ready(result));
                }
            }
            // Rotating by nothing is common among neighbours.
            Step::Dyadic(f, left, right) if matches!(f.glyph(), '⌽' | '⊖') && self.integer(left) == Some(0) => {
                if let Some(shape) = self.long_shape(right) {
                    return Some(Slot::Lazy(Recipe::Same(right), Shape::from_slice(shape)));
                }
            }
            _ => {}
        }
        ones(step.operands()).try_for_each(|operand| self.force(operand as u8))?;
        match self.sourced(step) {
            Some((recipe, shape)) => Some(Slot::Lazy(recipe, shape)),
            None => self.at_once(step).ok(),
        }
    }

    /// A recipe for a step whose operands may themselves be put off.
    #[inline]
    fn chained(&self, step: Step) -> Option<(Recipe, Shape)> {
        let (recipe, shape) = match step {
            Step::Dyadic(f, left, right) if let Some(op) = f.binary() => {
                let shape = match (self.shape(left)?, self.shape(right)?) {
                    ([], _) => self.long_shape(right)?,
                    (_, []) => self.long_shape(left)?,
                    (one, other) => self.long_shape(left).filter(|_| one.iter().eq(other))?,
                };
                (Recipe::Binary(op, left, right), shape)
            }
            Step::Monadic(f, right) if let Some(op) = f.unary() => (Recipe::Unary(op, right), self.long_shape(right)?),
            Step::Monadic(f, right) if f.glyph() == ',' => {
                return Some((Recipe::Same(right), Shape::from_slice(&[self.long_shape(right)?.iter().product()])));
            }
            Step::Dyadic(f, mask, values) if matches!(f.glyph(), '/' | '⌿') => {
                let shape =
                    self.long_shape(values).filter(|&shape| shape.len() == 1 && self.shape(mask) == Some(shape))?;
                (Recipe::Selected(mask, values), shape)
            }
            Step::Scan(f, _, right) => {
                let op = f.binary().filter(|op| op.scans())?;
                (Recipe::Scan(op, right), self.long_shape(right).filter(|shape| shape.len() == 1)?)
            }
            _ => return None,
        };
        Some((recipe, Shape::from_slice(shape)))
    }

    /// A recipe for a step whose operands exist.
    fn sourced(&self, step: Step) -> Option<(Recipe, Shape)> {
        let vector = |len: usize| (len > 1).then(|| Shape::from_slice(&[len]));
        let length = |step: u8| if let [len] = self.long_shape(step)? { Some(*len) } else { None };
        let (recipe, shape) = match step {
            Step::Monadic(f, right) if f.glyph() == '⍳' => {
                (Recipe::Count(settings::origin()), vector(self.integer(right)?.try_into().ok()?)?)
            }
            Step::Outer(f, left, right) => {
                (Recipe::Outer(f.binary()?, left, right), joined(self.long_shape(left)?, self.long_shape(right)?))
            }
            Step::Windows(f, _, left, right) => {
                let (op, signed) = (f.binary()?, self.integer(left)?);
                let width = usize::try_from(signed.unsigned_abs()).ok()?;
                let regrouped =
                    (3..=WIDEST_WINDOW).contains(&width) && op.regroups() && self.ready(right)?.kind().is_real();
                let recipe = if width == 2 {
                    Recipe::Pairs(op, right, signed < 0)
                } else {
                    regrouped.then_some(Recipe::Windows(op, right, width))?
                };
                (recipe, vector((length(right)? + 1).checked_sub(width)?)?)
            }
            Step::Dyadic(f, left, right) => {
                let (amount, shape) = (self.integer(left)?, self.long_shape(right)?);
                let size = usize::try_from(amount.unsigned_abs()).ok().filter(|&size| size <= shape[0])?;
                match (f.glyph(), shape) {
                    ('⊖', _) | ('⌽', [_]) => {
                        let rows = if amount < 0 { shape[0] - size } else { size % shape[0] };
                        (Recipe::Rotated(right, rows * shape[1..].iter().product::<usize>()), Shape::from_slice(shape))
                    }
                    ('↓', [len]) => (Recipe::From(right, if amount < 0 { 0 } else { size }), vector(len - size)?),
                    ('↑', [len]) => (Recipe::From(right, if amount < 0 { len - size } else { 0 }), vector(size)?),
                    _ => return None,
                }
            }
            _ => return None,
        };
        (count(&shape).ok()? <= MOST_LAZY_ITEMS).then_some((recipe, shape))
    }

    /// Adds the nodes for a step's items. `ids` has those of the steps that are in the graph already.
    fn lower<'s>(&'s self, step: u8, graph: &mut Graph<'s>, ids: &mut [Id; 64]) -> Option<Id> {
        if ids[step as usize] != Id::MAX {
            return Some(ids[step as usize]);
        }
        let items = |step: u8| self.ready(step).map(Array::items);
        let run = |items: Items<'s>, start: usize, len: usize| Node::Leaf(Lane::Many(items.slice(start..start + len)));
        let node = match &self.slots[step as usize] {
            Slot::Lazy(recipe, shape) => match *recipe {
                Recipe::Unary(op, right) => Node::Unary(op, self.lower(right, graph, ids)?),
                Recipe::Binary(Binary::Add, left, right) if let Some(found) = self.product_in(left, right) => {
                    let [a, b, addend] = found.map(|step| self.lower(step, graph, ids));
                    match (a?, b?, addend?) {
                        (a, b, addend) | (b, a, addend) if graph.gives_floats(a) => Node::MultiplyAdd(a, b, addend),
                        (a, b, addend) => {
                            Node::Binary(Binary::Add, graph.push(Node::Binary(Binary::Multiply, a, b)), addend)
                        }
                    }
                }
                Recipe::Binary(op, left, right) => {
                    let right = self.lower(right, graph, ids)?;
                    Node::Binary(op, self.lower(left, graph, ids)?, right)
                }
                Recipe::Scan(op, right) => Node::Scan(op, self.lower(right, graph, ids)?),
                Recipe::Same(right) => return self.lower(right, graph, ids),
                Recipe::Selected(..) => return None,
                Recipe::Count(origin) => Node::Count(origin),
                Recipe::Outer(op, left, right) => {
                    let left = graph.push(Node::Repeated(items(left)?, items(right)?.len()));
                    Node::Binary(op, left, graph.push(Node::Tiled(items(right)?)))
                }
                Recipe::Windows(op, right, width) => Node::Windows(op, items(right)?, width),
                Recipe::Pairs(op, right, reversed) => Node::Binary(
                    op,
                    graph.push(run(items(right)?, reversed.into(), shape[0])),
                    graph.push(run(items(right)?, (!reversed).into(), shape[0])),
                ),
                Recipe::Rotated(right, by) => Node::Rotated(items(right)?, by),
                Recipe::From(right, start) => run(items(right)?, start, shape[0]),
            },
            _ => Node::Leaf(Lane::of(items(step)?)),
        };
        ids[step as usize] = graph.push(node);
        (graph.nodes.len() < NODES).then_some(ids[step as usize])
    }

    /// If one of two steps is a product that was put off and has no other reader: its factors, then the other step.
    fn product_in(&self, left: u8, right: u8) -> Option<[u8; 3]> {
        let readers = |step: u8| self.steps.iter().filter(|(reader, _)| reader.operands() >> step & 1 == 1).count();
        [(right, left), (left, right)].into_iter().find_map(|(product, other)| match self.slots[product as usize] {
            Slot::Lazy(Recipe::Binary(Binary::Multiply, a, b), _) if product != other && readers(product) == 1 => {
                Some([a, b, other])
            }
            _ => None,
        })
    }

    #[inline]
    fn graph(&self, step: u8) -> Option<Graph<'_>> {
        let mut graph = Graph::new();
        self.lower(step, &mut graph, &mut [Id::MAX; 64])?;
        Some(graph)
    }

    /// Makes a step's array, if it was put off.
    #[inline]
    fn force(&mut self, step: u8) -> Option<()> {
        if let Slot::Lazy(recipe, _) = self.slots[step as usize] {
            self.slots[step as usize] = Slot::Ready(self.make(step, recipe)?);
        }
        Some(())
    }

    fn make(&mut self, step: u8, recipe: Recipe) -> Option<Array> {
        match recipe {
            Recipe::Selected(mask, values) => {
                self.force(mask)?;
                if self.ready(values).is_none()
                    && let Items::Bits(mask) = self.ready(mask)?.items()
                {
                    return self.graph(values)?.collect_where(mask);
                }
                self.force(values)?;
                primitives::replicate(self.ready(mask)?, self.ready(values)?).ok()
            }
            // The primitive shares the items, where a graph would copy them.
            Recipe::Same(right) if let Some(array) = self.ready(right) => array.reshaped(self.shape(step)?).ok(),
            Recipe::From(right, start) => self.ready(right)?.part(start, self.shape(step)?).ok(),
            _ => self.graph(step)?.collect(self.shape(step)?),
        }
    }

    #[inline]
    fn reduce(&self, op: Binary, along: Along, right: u8) -> Option<Array> {
        let Slot::Lazy(recipe, shape) = &self.slots[right as usize] else { return None };
        // Short rows make poor blocks, so such an outer product is made transposed.
        if let (Recipe::Outer(f, rows, columns), &[height @ LARGE..=usize::MAX, width @ ..=63]) = (*recipe, &shape[..])
        {
            let mut graph = Graph::of(Node::Repeated(self.ready(columns)?.items(), height));
            graph.push(Node::Tiled(self.ready(rows)?.items()));
            graph.push(Node::Binary(f, 1, 0));
            return graph.reduce(op, &[width, height], usize::from(along == Along::First), None);
        }
        let Recipe::Selected(mask, values) = *recipe else {
            return self.graph(right)?.reduce(op, shape, if along == Along::First { 0 } else { shape.len() - 1 }, None);
        };
        if self.ready(mask).is_some_and(|mask| mask.kind() != Kind::Bits) {
            return None;
        }
        // Each gets a node of its own that nothing else reads, so its register lasts to the end of the block.
        let (mut graph, mut ids) = (Graph::new(), [Id::MAX; 64]);
        let (mask, values) = (self.lower(mask, &mut graph, &mut ids)?, self.lower(values, &mut graph, &mut ids)?);
        let mask = graph.push(Node::Unary(Unary::Conjugate, mask));
        graph.push(Node::Unary(Unary::Conjugate, values));
        (graph.nodes.len() <= NODES).then(|| graph.reduce(op, shape, 0, Some(mask)))?
    }
}
