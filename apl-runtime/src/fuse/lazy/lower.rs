//! Builds the graph for steps that were put off.

use super::broadcast::Argument;
use super::{Evaluator, NOTHING, Recipe, Slot};
use crate::Array;
use crate::array::{Items, Kind, Num};
use crate::fuse::graph::{Graph, Id, JoinedPart, NODES, Node};
use crate::scalar::{Binary, Lane, Spread};
use std::ops::Range;

pub struct Lowering<'s, 'a> {
    evaluator: &'s Evaluator<'a>,
    pub graph: Graph<'s>,
    /// The nodes of the steps that are in the graph already.
    ids: [Id; 64],
    /// The one column of each outer product that the nodes stand for, and how many there are.
    column: Option<(usize, usize)>,
}

impl<'a> Evaluator<'a> {
    #[inline]
    pub(super) fn lowering(&self) -> Lowering<'_, 'a> {
        Lowering { evaluator: self, graph: Graph::new(), ids: [Id::MAX; 64], column: None }
    }

    #[inline]
    pub(super) fn with_graph<R>(&self, step: u8, work: impl FnOnce(&Graph<'_>) -> Option<R>) -> Option<R> {
        let mut lowering = self.lowering();
        lowering.step(step)?;
        work(&lowering.graph)
    }

    fn has_one_reader(&self, step: u8) -> bool {
        self.steps[usize::from(step)..].iter().filter(|reader| reader.operands() >> step & 1 == 1).count() == 1
    }

    /// If a step adds a real number to another, was put off and has one reader: that other, and the number.
    fn offset_in(&self, step: u8) -> Option<(u8, Num)> {
        let Recipe::Binary(Binary::Add, left, right) = self.recipe(step)? else { return None };
        let with = |base: u8, number: u8| Some((base, self.ready(number)?.as_number()?));
        with(left, right).or_else(|| with(right, left)).filter(|_| self.has_one_reader(step))
    }

    /// If one of two steps is a product that was put off and has no other reader: its factors, then the other step.
    fn product_in(&self, left: u8, right: u8) -> Option<[u8; 3]> {
        [(right, left), (left, right)].into_iter().find_map(|(product, other)| match self.recipe(product)? {
            Recipe::Binary(Binary::Multiply, a, b) if product != other && self.has_one_reader(product) => {
                Some([a, b, other])
            }
            _ => None,
        })
    }
}

impl<'s> Lowering<'s, '_> {
    pub fn push(&mut self, node: Node<'s>) -> Option<Id> {
        (self.graph.nodes.len() + 1 < NODES).then(|| self.graph.push(node))
    }

    /// Later steps give only that column of `width`. They must come from outer products and scalars alone.
    pub fn turn_to_column(&mut self, column: usize, width: usize) {
        self.ids = [Id::MAX; 64];
        self.column = Some((column, width));
    }

    /// Adds the nodes for a step's items.
    pub fn step(&mut self, step: u8) -> Option<Id> {
        let known = self.graph.facts.get(usize::from(self.ids[step as usize]));
        if known.is_none_or(|facts| facts.span != self.graph.span) {
            self.ids[step as usize] = match &self.evaluator.slots[step as usize] {
                Slot::Lazy(recipe, shape) => self.recipe(recipe, shape.iter().product())?,
                _ => {
                    let array = self.evaluator.ready(step).filter(|array| self.column.is_none() || array.len() == 1)?;
                    self.push(Node::Leaf(Lane::of_array(array)))?
                }
            };
        }
        Some(self.ids[step as usize])
    }

    fn items(&self, step: u8) -> Option<Items<'s>> {
        self.evaluator.ready(step).map(Array::items)
    }

    fn pair(&mut self, op: Binary, left: Node<'s>, right: Node<'s>) -> Option<Node<'s>> {
        Some(Node::Binary(op, self.push(left)?, self.push(right)?))
    }

    fn argument(&mut self, argument: Argument) -> Option<Id> {
        let (items, cell, times) = match argument {
            Argument::Whole(step) => return self.step(step),
            Argument::Spread { step, .. } if self.items(step)?.len() == 1 => return self.step(step),
            Argument::Spread { step, cell, times } => (self.items(step)?, cell, times),
        };
        self.push(if cell == items.len() {
            Node::Tiled(items)
        } else {
            Node::Spread(Spread::cells(items, cell, times))
        })
    }

    /// Adds the nodes for one side of a join.
    fn part(&mut self, step: u8, JoinedPart { items, span }: JoinedPart) -> Option<Id> {
        self.within(span, |lowering| match lowering.evaluator.ready(step) {
            Some(array) if array.len() > 1 => lowering.push(Node::Leaf(Lane::many_of(array).slice(items))),
            _ => lowering.step(step),
        })
    }

    #[inline]
    fn within(&mut self, span: Range<usize>, add: impl FnOnce(&mut Self) -> Option<Id>) -> Option<Id> {
        let whole = std::mem::replace(&mut self.graph.span, span);
        let id = add(self);
        self.graph.span = whole;
        id
    }

    /// The nodes for two terms of a step, if it adds a number to an array, or joins such a sum to integers.
    fn terms(&mut self, step: u8, length: usize) -> Option<[Id; 2]> {
        let evaluator = self.evaluator;
        if let Some((base, addend)) = evaluator.offset_in(step) {
            return Some([self.step(base)?, self.push(Node::Leaf(Lane::one(addend)))?]);
        }
        let (Recipe::Joined { mut parts, front, .. }, None) = (evaluator.recipe(step)?, self.column) else {
            return None;
        };
        let side = usize::from(evaluator.ready(parts[0]).is_some());
        let (base, addend) = evaluator.offset_in(parts[side])?;
        if !evaluator.ready(parts[1 - side])?.kind().is_integer() || !evaluator.has_one_reader(step) {
            return None;
        }
        // The other side adds a zero of the same sort.
        let mut addends = [if matches!(addend, Num::Int(_)) { Num::Int(0) } else { Num::Float(0.0) }; 2];
        parts[side] = base;
        addends[side] = addend;
        let [before, after] = JoinedPart::both(self.graph.span.start, front, 0..length);
        let number = |lowering: &mut Self, part: &JoinedPart, number: Num| {
            lowering.within(part.span.clone(), |lowering| lowering.push(Node::Leaf(Lane::one(number))))
        };
        let addends = Node::Joined(number(self, &before, addends[0])?, number(self, &after, addends[1])?);
        let bases = Node::Joined(self.part(parts[0], before)?, self.part(parts[1], after)?);
        Some([self.push(bases)?, self.push(addends)?])
    }

    fn recipe(&mut self, recipe: &'s Recipe, length: usize) -> Option<Id> {
        let run = |items: Items<'s>, start: usize| Node::Leaf(Lane::many(items.slice(start..start + length)));
        let node = match *recipe {
            Recipe::Unary(op, right) => Node::Unary(op, self.step(right)?),
            Recipe::Binary(Binary::Add, left, right) if let Some(found) = self.evaluator.product_in(left, right) => {
                let [a, b, addend] = found.map(|step| self.step(step));
                let is_real = [a?, b?, addend?].iter().all(|&id| self.graph.kind(id) != Kind::Complex);
                match (a?, b?, addend?) {
                    (a, b, addend) | (b, a, addend) if is_real && self.graph.gives_floats(a) => {
                        Node::MultiplyAdd(a, b, addend)
                    }
                    (a, b, addend) => {
                        Node::Binary(Binary::Add, self.push(Node::Binary(Binary::Multiply, a, b))?, addend)
                    }
                }
            }
            Recipe::Binary(op @ (Binary::Maximum | Binary::Minimum), left, right)
                if let Some((other, [base, addend])) = [(left, right), (right, left)]
                    .into_iter()
                    .find_map(|(other, sum)| Some((other, self.terms(sum, length)?))) =>
            {
                Node::ExtremeOfSum(op, [self.step(other)?, base, addend])
            }
            Recipe::Binary(op, left, right) => {
                let right = self.step(right)?;
                Node::Binary(op, self.step(left)?, right)
            }
            Recipe::Member(left, set) => {
                let left = self.step(left)?;
                let set = self.items(set)?;
                let mut any = None;
                for at in 0..set.len() {
                    let member = self.push(Node::Leaf(Lane::item(set, at)))?;
                    let mut found = self.push(Node::Binary(Binary::Equal, left, member))?;
                    if let Some(earlier) = any {
                        found = self.push(Node::Binary(Binary::Or, earlier, found))?;
                    }
                    any = Some(found);
                }
                return any;
            }
            Recipe::Outer(op, left, right) => match (self.items(left)?, self.items(right)?, self.column) {
                (left, right, None) => self.pair(op, Node::Repeated(left, right.len()), Node::Tiled(right))?,
                (left, right, Some((column, width))) if right.len() == width => {
                    self.pair(op, Node::Leaf(Lane::many(left)), Node::Leaf(Lane::item(right, column)))?
                }
                _ => return None,
            },
            _ if self.column.is_some() => return None,
            Recipe::FlippedOuter(op, left, right) => {
                let left = self.items(left)?;
                let right = self.items(right)?;
                self.pair(op, Node::Tiled(left), Node::Repeated(right, left.len()))?
            }
            Recipe::Scan(op, right) => Node::Scan(op, self.step(right)?),
            Recipe::Same(right) => return self.step(right),
            Recipe::Selected(..) | Recipe::Where(_) => return None,
            Recipe::Count(origin) => Node::Count(origin),
            Recipe::Windows(op, right, width) => Node::Windows(op, self.items(right)?, width),
            Recipe::Pairs(op, right, reversed) => {
                let items = self.items(right)?;
                self.pair(op, run(items, reversed.into()), run(items, (!reversed).into()))?
            }
            Recipe::Rotated(right, by) => self.items(right).map(|items| Node::Rotated(items, items.len(), by))?,
            Recipe::RowsRotated(right, width, by) => Node::Rotated(self.items(right)?, width, by),
            Recipe::From(right, start) => run(self.items(right)?, start),
            Recipe::Broadcast(op, [left, right]) => Node::Binary(op, self.argument(left)?, self.argument(right)?),
            Recipe::Joined { parts, front, start } => {
                let [before, after] = JoinedPart::both(self.graph.span.start, front, start..start + length);
                Node::Joined(self.part(parts[0], before)?, self.part(parts[1], after)?)
            }
            Recipe::Framed(matrix, padding, ref frame) => {
                let padding = padding.map_or(Some(&NOTHING), |padding| self.evaluator.ready(padding))?;
                Node::Framed(frame, self.evaluator.ready(matrix)?, padding)
            }
        };
        self.push(node)
    }
}
