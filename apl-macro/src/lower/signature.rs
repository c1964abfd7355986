//! Errors that are certain from the Rust types of an `apl_fn!`. Those give ranks, and only some lengths.

use super::Lowering;
use crate::diagnostic::{Class, Offset, Result};
use crate::glyphs::{Meaning, Op};
use crate::ir::Value;

/// The length of each axis, where that is known.
pub type Axes = Vec<Option<usize>>;

#[derive(Clone)]
pub struct Signature {
    /// Those arguments whose types tell their rank.
    pub shapes: Vec<(String, Axes)>,
    /// No axes for one number or character, or the number of major cells that the result must have.
    pub result: Option<Axes>,
}

pub fn spelled(axes: &Axes) -> String {
    let lengths: Vec<String> =
        axes.iter().map(|length| length.map_or("_".into(), |length| length.to_string())).collect();
    format!("[{}]", lengths.join(", "))
}

/// What a scalar function gives. An argument that may have a single item could take the other's shape.
fn paired(left: Axes, right: Axes) -> Option<Axes> {
    match (left.len(), right.len()) {
        (0, _) => Some(right),
        (_, 0) => Some(left),
        (a, b) if a == b => Some(left.into_iter().zip(right).map(|(a, b)| a.filter(|_| a == b)).collect()),
        _ => None,
    }
}

impl Lowering {
    pub(super) fn axes(&self, value: Value) -> Option<Axes> {
        let whole = self.shape(value).map(|shape| shape.into_iter().map(Some).collect());
        whole.or_else(|| self.ranks.get(&value).cloned())
    }

    pub(super) fn declare_axes(&mut self, value: Value, axes: Axes) {
        let shape: Option<Vec<usize>> = axes.iter().copied().collect();
        self.shapes.extend(shape.map(|shape| (value, shape)));
        self.ranks.insert(value, axes);
    }

    /// Carries ranks through the commonest primitives. Without a signature it does nothing, so `apl!` refuses no more.
    pub(super) fn follow_axes(&mut self, meaning: &Meaning, left: Option<Value>, right: Value, result: Value) {
        if self.ranks.is_empty() || self.shapes.contains_key(&result) {
            return;
        }
        let right = self.axes(right);
        let axes = match (meaning.op, left) {
            (_, Some(left)) if meaning.scalar => self.axes(left).zip(right).and_then(|(a, b)| paired(a, b)),
            _ if meaning.scalar => right,
            (Op::Reverse | Op::ReverseFirst | Op::Rotate | Op::RotateFirst, _) => right,
            (Op::Transpose, _) => right.map(|axes| axes.into_iter().rev().collect()),
            (Op::Shape, _) => Some(vec![right.map(|axes| axes.len())]),
            (Op::Ravel | Op::Enlist | Op::GradeUp | Op::GradeDown | Op::WhereIndices, _) => Some(vec![None]),
            _ => None,
        };
        if let Some(axes) = axes {
            self.declare_axes(result, axes);
        }
    }

    pub(super) fn check_result(&self, value: Value, signature: &Signature, at: Offset) -> Result<()> {
        let (Some(axes), Some(wanted)) = (self.axes(value), &signature.result) else { return Ok(()) };
        let cells = axes.first().copied().unwrap_or(Some(1));
        let found = format!("the result has the shape {}", spelled(&axes));
        let help = "change the function's return type, or the APL";
        match wanted[..] {
            [] if axes.len() > 1 => {
                Class::Rank.fail(at, format_args!("{found}, and the function returns a scalar"), help)
            }
            [] if cells.is_some_and(|cells| cells != 1) => {
                Class::Length.fail(at, format_args!("{found}, and the function returns a scalar"), help)
            }
            [Some(length)] if cells.is_some_and(|cells| cells != length) => {
                Class::Length.fail(at, format_args!("{found}, and the function returns {length} items"), help)
            }
            _ => Ok(()),
        }
    }
}
