//! A scalar function under `⍤`, as a step that is put off.

use super::recipe::MOST_LAZY_ITEMS;
use super::{Evaluator, Recipe};
use crate::array::{Array, Shape, count};
use crate::fuse::collect::Several;
use crate::operate::shared_axes;
use crate::scalar::{Binary, SharedAxis};

#[derive(Clone, Copy)]
pub enum Argument {
    /// A step that has every axis of the result, or is a scalar.
    Whole(u8),
    /// An array that exists, with each cell of that size repeated so many times, and then all over again.
    Spread { step: u8, cell: usize, times: usize },
}

impl Argument {
    /// `None` if the axes that it lacks lie in more than one place between its own.
    fn new(step: u8, axes: &[SharedAxis], side: usize) -> Option<Self> {
        let has = |axis: &&SharedAxis| axis.sides[side];
        let axes = || axes.iter().filter(|axis| axis.length > 1).rev();
        if axes().all(|axis| has(&axis)) {
            return Some(Argument::Whole(step));
        }
        let cell = axes().take_while(has).map(|axis| axis.length).product();
        let times = axes().skip_while(has).take_while(|axis| !has(axis)).map(|axis| axis.length).product();
        let mut leading = axes().skip_while(has).skip_while(|axis| !has(axis)).skip_while(has);
        leading.all(|axis| !has(&axis)).then_some(Argument::Spread { step, cell, times })
    }
}

impl Evaluator<'_> {
    pub(super) fn broadcast(&mut self, op: Binary, steps: [u8; 2], ranks: &[u8]) -> Option<(Recipe, Shape)> {
        let ranks: Several<&Array> = ranks.iter().map(|&ranks| self.ready(ranks)).collect::<Option<_>>()?;
        let axes = shared_axes(&ranks, [self.shape(steps[0])?, self.shape(steps[1])?])?;
        drop(ranks);
        let shape: Shape = axes.iter().map(|axis| axis.length).collect();
        if !(2..=MOST_LAZY_ITEMS).contains(&count(&shape).ok()?) {
            return None;
        }
        let arguments = [Argument::new(steps[0], &axes, 0)?, Argument::new(steps[1], &axes, 1)?];
        for step in steps {
            // A scan needs its blocks in order, which only a vector is sure to get.
            if self.shape(step)? != &shape[..] {
                self.force(step)?;
            }
        }
        Some((Recipe::Broadcast(op, arguments), shape))
    }
}
