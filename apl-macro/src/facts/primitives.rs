//! A primitive's result, by its rules in the glyph table.

use super::{Axes, Class, Fact};
use crate::constant::Constant;
use crate::glyphs::{ClassRule, Op, ShapeRule};

/// An argument. A literal one also tells the lengths that it stands for.
#[derive(Clone, Copy)]
pub struct Known<'a> {
    pub fact: &'a Fact,
    pub constant: Option<&'a Constant>,
}

impl<'a> From<&'a Fact> for Known<'a> {
    fn from(fact: &'a Fact) -> Self {
        Known { fact, constant: None }
    }
}

impl Known<'_> {
    /// The axes whose lengths are its items.
    fn as_axes(self) -> Option<Axes> {
        match self.constant.and_then(Constant::integers) {
            Some(counts) => Some(counts.into_iter().map(|count| count.unsigned_abs().try_into().ok()).collect()),
            None => self.fact.count().filter(|&count| count < 16).map(|count| vec![None; count]),
        }
    }
}

/// What a scalar function gives. An argument that may have a single item could take the other's shape.
pub fn paired(left: &Fact, right: &Fact) -> Option<Axes> {
    match (&left.axes, &right.axes) {
        _ if left.rank() == Some(0) || right.is_never_single() => right.axes.clone(),
        _ if right.rank() == Some(0) || left.is_never_single() => left.axes.clone(),
        (Some(own), Some(others)) if own.len() == others.len() => left.or(right).axes,
        _ => None,
    }
}

pub fn followed(front: Option<&[Option<usize>]>, back: Option<&[Option<usize>]>) -> Option<Axes> {
    Some([front?, back?].concat()).filter(|axes| axes.len() < 16)
}

pub fn all_but_last(fact: &Fact) -> Option<&[Option<usize>]> {
    fact.axes.as_deref().map(|axes| &axes[..axes.len().saturating_sub(1)])
}

pub fn all_but_first(fact: &Fact) -> Option<&[Option<usize>]> {
    fact.axes.as_deref().map(|axes| &axes[axes.len().min(1)..])
}

/// A monadic call has `⍵` for `⍺` too.
pub fn result(op: Op, left: Known<'_>, right: Known<'_>) -> Fact {
    let (shape_rule, class_rule) = op.rules();
    let alpha = left.fact;
    let omega = right.fact;
    match shape_rule {
        ShapeRule::Paired => pervaded(op, alpha, omega),
        ShapeRule::Item if op == Op::First => omega.part(0),
        ShapeRule::Item if alpha.count() == Some(1) => omega.class.item(),
        ShapeRule::Item if omega.class.is_simple() => Fact { axes: None, class: omega.class.clone() },
        ShapeRule::Item => Fact::ANY,
        _ => Fact { axes: axes(op, shape_rule, left, right), class: class(op, class_rule, alpha, omega) },
    }
}

fn pervaded(op: Op, left: &Fact, right: &Fact) -> Fact {
    let class = match (&left.class, &right.class) {
        (Class::Any, _) | (_, Class::Any) => Class::Any,
        (own, other) if !own.is_simple() || !other.is_simple() => {
            Class::of_items(pervaded(op, &own.item(), &other.item()))
        }
        (Class::Complex, _) | (_, Class::Complex) if op == Op::Magnitude => Class::Inexact,
        (Class::Complex, _) | (_, Class::Complex) if keeps_complex(op) => Class::Complex,
        (Class::Inexact, _) | (_, Class::Inexact) if op.spreads_floats() => Class::Inexact,
        _ => class(op, op.rules().1, left, right),
    };
    Fact { axes: paired(left, right), class }
}

fn keeps_complex(op: Op) -> bool {
    use Op::*;
    matches!(op, Add | Subtract | Multiply | Divide | Power | Negate | Conjugate | Reciprocal | Exponential | PiTimes)
}

fn axes(op: Op, rule: ShapeRule, left: Known<'_>, right: Known<'_>) -> Option<Axes> {
    let alpha = left.fact;
    let omega = right.fact;
    match rule {
        ShapeRule::Scalar => Some(Vec::new()),
        ShapeRule::Vector => Some(vec![None]),
        ShapeRule::Matrix => Some(vec![None; 2]),
        ShapeRule::Left => alpha.axes.clone(),
        ShapeRule::Right => omega.axes.clone(),
        ShapeRule::Reversed => Some(omega.axes.clone()?.into_iter().rev().collect()),
        ShapeRule::Cells if op == Op::Drop && omega.rank()? == 0 => Some(vec![None; left.as_axes()?.len()]),
        ShapeRule::Cells => Some(vec![None; omega.rank()?.max(1)]),
        ShapeRule::Ravelled => Some(vec![omega.count()]),
        ShapeRule::Axes => Some(vec![omega.rank()]),
        ShapeRule::Tallied => Some(vec![omega.axes.as_ref().and_then(|axes| *axes.first()?)]),
        ShapeRule::CountedByRight => right.as_axes(),
        ShapeRule::CountedByLeft => left.as_axes(),
        ShapeRule::Taken => match left.as_axes() {
            Some(leading) => followed(Some(&leading), Some(omega.axes.as_ref()?.get(leading.len()..).unwrap_or(&[]))),
            None => Some(vec![None; omega.rank().filter(|&rank| rank > 0)?]),
        },
        ShapeRule::Joined => match alpha.rank()?.max(omega.rank()?) {
            0 | 1 => Some(vec![alpha.count().zip(omega.count()).and_then(|(own, other)| own.checked_add(other))]),
            rank => Some(vec![None; rank]),
        },
        ShapeRule::Sought => {
            Some(omega.axes.as_ref()?.get(..(omega.rank()? + 1).checked_sub(alpha.rank()?)?)?.to_vec())
        }
        ShapeRule::Both => followed(alpha.axes.as_deref(), omega.axes.as_deref()),
        ShapeRule::Inner => followed(all_but_last(alpha), all_but_first(omega)),
        // The items of an empty array may have another shape than its fill item.
        ShapeRule::Mixed => followed(omega.axes.as_deref(), Some(&vec![None; omega.class.item().rank()?])),
        ShapeRule::Split if op == Op::Split => all_but_last(omega).map(<[_]>::to_vec),
        ShapeRule::Split => (omega.rank()? == 1).then(|| vec![None]),
        ShapeRule::Indexed if alpha.class.is_simple() => Some(omega.axes.as_ref()?.get(alpha.count()?..)?.to_vec()),
        _ => None,
    }
}

fn class(op: Op, rule: ClassRule, left: &Fact, right: &Fact) -> Class {
    let either = || left.class.shuffled().or(&right.class.shuffled());
    match rule {
        ClassRule::Boolean => Class::Boolean,
        ClassRule::Whole => Class::Whole,
        ClassRule::Logic if either() == Class::Boolean => Class::Boolean,
        ClassRule::Logic | ClassRule::Arithmetic if matches!(either(), Class::Boolean | Class::Whole) => Class::Whole,
        ClassRule::Logic | ClassRule::Arithmetic | ClassRule::Number => Class::Number,
        ClassRule::Inexact => Class::Inexact,
        ClassRule::Character => Class::Character,
        ClassRule::Simple => Class::Simple,
        ClassRule::Left => left.class.shuffled(),
        ClassRule::Right => right.class.shuffled(),
        ClassRule::Either => either(),
        ClassRule::Enclosed => Class::of_items(right.clone()),
        ClassRule::Pieces => match right.axes.as_deref() {
            Some([.., length]) if op == Op::Split => Class::of_items(Fact::vector(*length, right.class.shuffled())),
            Some([_]) => Class::of_items(Fact::vector(None, right.class.shuffled())),
            _ => Class::of_items(Fact { axes: None, class: right.class.shuffled() }),
        },
        ClassRule::Inside => right.class.item().class.shuffled(),
        ClassRule::Leaves if right.class.is_simple() => right.class.clone(),
        ClassRule::Leaves => Class::Simple,
        ClassRule::Indices => match if op == Op::Iota { right.count() } else { right.rank() } {
            Some(1) => Class::Whole,
            Some(axes) => Class::of_items(Fact::vector(Some(axes), Class::Whole)),
            None => Class::of_items(Fact { axes: None, class: Class::Whole }),
        },
        ClassRule::Unknown => Class::Any,
    }
}
