//! Undoing functions, for `⍣` with a negative count.

use super::derived::scan_axis;
use super::{Derived, Function, Repr, solve};
use crate::context::limits::recurse;
use crate::error::error;
use crate::glyphs::{DOWN_ARROW, PLUS, SLASH, SLOPE, STAR, TIMES};
use crate::operate::{Callable, Known};
use crate::primitives::{self, take::slab};
use crate::{Array, Error, Result, operate as operators};

fn no_inverse(f: &Function<'_>) -> Error {
    error!(Domain, "{} has no inverse here", f.primitive().map_or("the function", |primitive| primitive.name))
}

impl<'a> Function<'a> {
    /// The `x` for which `left f x` is `result`.
    pub(super) fn undo_right(&self, left: Option<&Array>, result: &Array) -> Result<Array> {
        let found = match (&self.0, left) {
            (Repr::Primitive(primitive), None) => {
                primitive.ops[0].and_then(solve::inverse).map(|inverse| inverse(result))
            }
            (Repr::Primitive(primitive), Some(left)) => {
                primitive.ops[1].and_then(solve::for_right).map(|solve| solve(left, result))
            }
            (Repr::Derived(derived), _) => recurse(|| derived.undo(left, result)).transpose(),
        };
        found.unwrap_or_else(|| Err(no_inverse(self)))
    }

    /// The glyphs of `f∘g`.
    fn glyphs_beside(&self) -> Option<(char, char)> {
        let Repr::Derived(derived) = &self.0 else { return None };
        match &**derived {
            Derived::Beside(f, g) => Some((f.glyph(), g.glyph())),
            Derived::Closure(_, Some(f)) | Derived::Scoped(f, _) => f.glyphs_beside(),
            _ => None,
        }
    }

    /// The `x` for which `x f right` is `result`.
    fn undo_left(&self, right: &Array, result: &Array) -> Result<Array> {
        let found = match &self.0 {
            Repr::Primitive(primitive) => primitive.ops[1].and_then(solve::for_left).map(|solve| solve(right, result)),
            Repr::Derived(derived) => recurse(|| derived.undo_left(right, result)).transpose(),
        };
        found.unwrap_or_else(|| Err(no_inverse(self)))
    }
}

impl Derived<'_> {
    fn undo(&self, left: Option<&Array>, y: &Array) -> Result<Option<Array>> {
        let result = match (self, left) {
            (Derived::Closure(_, Some(f)), _) => f.undo(left, y),
            (Derived::Scoped(f, scope), _) => scope.run(|| f.undo(left, y)),
            (Derived::CurryLeft(bound, f), None) => f.undo(Some(bound), y),
            (Derived::CurryRight(f, bound), None) => f.undo_left(bound, y),
            (Derived::Flip(f), Some(left)) => f.undo_left(left, y),
            (Derived::Flip(f), None) => match f.glyph() {
                '+' => primitives::divide(y, &Array::int(2)),
                '×' => primitives::power(y, &Array::float(0.5)),
                '⌈' | '⌊' | '∧' | '∨' | '⊢' | '⊣' => Ok(y.clone()),
                '*' => primitives::exponential(&solve::lambert(&primitives::natural_logarithm(y)?)?),
                _ => match f.glyphs_beside() {
                    Some(('×', '*')) => solve::lambert(y),
                    Some(('×', '⍟')) => primitives::exponential(&solve::lambert(y)?),
                    _ => return Ok(None),
                },
            },
            (Derived::Beside(f, g), _) => g.undo(None, &f.undo(left, y)?),
            (Derived::Atop(f, g), _) => g.undo(left, &f.undo(None, y)?),
            (Derived::Over(f, g), _) => {
                g.undo(None, &f.undo(left.map(|left| g.call(None, left)).transpose()?.as_ref(), y)?)
            }
            (Derived::Behind(f, g), Some(left)) => g.undo(Some(&f.call(None, left)?), y),
            (Derived::Fork(f, g, h), _) if let Some(known) = f.as_constant() => h.undo(left, &g.undo(Some(known), y)?),
            (Derived::Fork(f, g, h), _) if let Some(known) = h.as_constant() => f.undo(left, &g.undo_left(known, y)?),
            (Derived::Inverse(f), _) => f.call(left, y),
            (Derived::Each(f), _) => operators::each(&f.inverse(), left, y),
            (Derived::Rank(f, ranks), _) => operators::rank(&f.inverse(), ranks, left, y),
            (Derived::Power(f, times), _) => operators::power(&f.inverse(), times, left, y.shared()?),
            (Derived::Outer(f), Some(left)) if y.shape().starts_with(left.shape()) && !left.is_empty() => {
                operators::each(&f.inverse(), Some(&left.item(0).enclosed()), &y.part(0, &y.shape()[left.rank()..])?)
            }
            (Derived::Inner(f, g), Some(left)) if (f.glyph(), g.glyph()) == ('+', '×') => {
                primitives::matrix_divide(y, left)
            }
            (Derived::Scan(f, along, axis), None) if matches!(f.glyph(), '+' | '-' | '×' | '÷' | '=' | '≠') => {
                undo_scan(f, scan_axis(*along, axis.as_ref()).of(y.rank())?, y)
            }
            (Derived::Axis(f, axis), _) => match (f.glyph(), left) {
                ('⌽' | '⊖', _) => {
                    operators::with_axis(f, axis, left.map(primitives::negate).transpose()?.as_ref(), y)
                }
                ('⊂' | '↓', None) => primitives::mix::mix_axes(axis, y),
                ('↑', None) if axis.len() == 1 => {
                    operators::with_axis(&DOWN_ARROW, &primitives::ceiling(axis)?, None, y)
                }
                ('/' | '⌿', Some(_)) => operators::with_axis(&SLOPE, axis, left, y),
                ('\\' | '⍀', Some(_)) => operators::with_axis(&SLASH, axis, left, y),
                (_, Some(left)) if f.binary().is_some() => {
                    operators::pair_axes(axis, left, y).and_then(|(left, y)| f.undo(Some(&left), &y))
                }
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        result.map(Some)
    }

    fn undo_left(&self, right: &Array, y: &Array) -> Result<Option<Array>> {
        let result = match self {
            Derived::Closure(_, Some(f)) => f.undo_left(right, y),
            Derived::Scoped(f, scope) => scope.run(|| f.undo_left(right, y)),
            Derived::Flip(f) => f.undo(Some(right), y),
            Derived::Beside(f, g) => f.undo_left(&g.call(None, right)?, y),
            Derived::Atop(f, g) => g.undo_left(right, &f.undo(None, y)?),
            Derived::Over(f, g) => g.undo(None, &f.undo_left(&g.call(None, right)?, y)?),
            Derived::Behind(f, g) => f.undo(None, &g.undo_left(right, y)?),
            Derived::Each(f) => operators::each(&f.flip().inverse(), Some(right), y),
            Derived::Outer(f) if y.shape().ends_with(right.shape()) && !right.is_empty() => {
                let frame = &y.shape()[..y.rank() - right.rank()];
                let firsts = Array::from_fn(frame, |at| Ok(y.items().get(at * right.len())))?;
                operators::each(&f.flip().inverse(), Some(&right.item(0).enclosed()), &firsts)
            }
            Derived::Inner(f, g) if (f.glyph(), g.glyph()) == ('+', '×') => primitives::transpose(
                &primitives::matrix_divide(&primitives::transpose(y)?, &primitives::transpose(right)?)?,
            ),
            _ => return Ok(None),
        };
        result.map(Some)
    }
}

/// Each item but the first is undone by the total before it. `-\` is `+\` with every second item negated,
/// and `÷\` is to `×\` likewise.
fn undo_scan(f: &Function<'_>, axis: usize, totals: &Array) -> Result<Array> {
    let Some(&length @ 2..) = totals.shape().get(axis) else { return Ok(totals.clone()) };
    let given = Array::int(axis as i64 + crate::context::settings::origin());
    if let '-' | '÷' = f.glyph() {
        let (plain, apply_sign) = if f.glyph() == '-' { (&PLUS, &TIMES) } else { (&TIMES, &STAR) };
        let signs = Array::from_fn(&[length], |at| Ok(Array::int(if at % 2 == 0 { 1 } else { -1 })))?;
        return operators::with_axis(apply_sign, &given, Some(&undo_scan(plain, axis, totals)?), &signs);
    }
    let run = |start: usize, len: usize| slab(totals, axis, start, len);
    let rest = f.undo(Some(&run(0, length - 1)?), &run(1, length - 1)?)?;
    primitives::join::catenate_along(crate::array::Axis::Given(&given), &run(0, 1)?, &rest)
}
