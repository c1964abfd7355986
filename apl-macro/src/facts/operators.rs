//! An operator's result, and what its operand is called on.

use super::infer::Inference;
use super::primitives::{all_but_first, all_but_last, followed, paired};
use super::{Axes, Class, Fact};
use crate::constant::Constant;
use crate::ir::Argument::{self, Borrowed, Optional};
use crate::ir::{Adverb, Instruction, Value};

/// A value as a frame and a cell.
fn framed(fact: &Fact, rank: Option<i64>) -> (Option<Axes>, Fact) {
    let class = fact.class.shuffled();
    let (Some(axes), Some(rank)) = (&fact.axes, rank) else { return (None, Fact { axes: None, class }) };
    let (frame, cell) = axes.split_at(apl_glyphs::frame_rank(axes.len(), rank));
    (Some(frame.to_vec()), Fact { axes: Some(cell.to_vec()), class })
}

/// The ranks that `⍤` has for `⍺` and `⍵`, if they are in the text.
pub fn literal_ranks(ranks: Option<&Constant>, is_dyadic: bool) -> Option<[i64; 2]> {
    match ranks?.integers()?[..] {
        [all] => Some([all; 2]),
        [left, right] | [_, left, right] if is_dyadic => Some([left, right]),
        [_, single] | [single, _, _] => Some([single; 2]),
        _ => None,
    }
}

/// The array of such items. An empty one has the item of a call on fill items, or 0 if that fails.
fn gathered(axes: Option<Axes>, item: Fact) -> Fact {
    Fact { axes, class: Class::of_items(item) }
}

/// Weakens a fact until it also holds for what `step` makes of it.
fn fixed_point(mut fact: Fact, mut step: impl FnMut(&Fact) -> Option<Fact>) -> Fact {
    loop {
        match step(&fact).map(|next| next.or(&fact)) {
            Some(weaker) if weaker != fact => fact = weaker,
            _ => return fact,
        }
    }
}

impl Inference<'_> {
    pub(super) fn operand(&mut self, f: &Argument, left: Option<&Fact>, right: &Fact) -> Option<Fact> {
        match f {
            Argument::Glyph(glyph) => {
                Some(self.primitive(glyph.meaning(left.is_some())?.op, left.unwrap_or(right).into(), right.into()))
            }
            Argument::Lambda(lambda) => {
                for (&parameter, fact) in lambda.parameters.iter().rev().zip([right, left.unwrap_or(right)]) {
                    self.widen(parameter, fact.clone());
                }
                self.lambda(lambda)
            }
            _ => Some(self.unknown()),
        }
    }

    /// What holds for `state` and for whatever any number of calls make of it.
    fn repeated(&mut self, f: &Argument, left: Option<&Fact>, state: Fact) -> Fact {
        fixed_point(state, |state| self.operand(f, left, state))
    }

    fn optional(&self, value: Option<Value>) -> Option<Option<Fact>> {
        value.map_or(Some(None), |value| self.get(value).map(Some))
    }

    pub(super) fn operator(&mut self, adverb: Adverb, instruction: &Instruction) -> Option<Fact> {
        let Some(&Borrowed(right)) = instruction.arguments.last() else { return self.opaque(instruction) };
        let right = self.get(right)?;
        let item = right.class.item();
        // Where there may be no items, a result may be an identity element or a fill item.
        let has_items = self.is_likely() || right.count().is_some_and(|count| count > 0);
        let or_empty =
            |item: Fact| if has_items || item.class.is_number() && item.rank() == Some(0) { item } else { Fact::ANY };
        Some(match (adverb, &instruction.arguments[..]) {
            (Adverb::Each, [f, Optional(left), _]) => {
                let left = self.optional(*left)?;
                let result = self.operand(f, left.as_ref().map(|left| left.class.item()).as_ref(), &item)?;
                let is_sure = self.is_likely() || left.as_ref().is_none_or(|left| left.count() > Some(0));
                gathered(
                    paired(left.as_ref().unwrap_or(&right), &right),
                    if is_sure { or_empty(result) } else { Fact::ANY },
                )
            }
            (Adverb::OuterProduct, [f, Borrowed(left), _]) => {
                let left = self.get(*left)?;
                let result = self.operand(f, Some(&left.class.item()), &item)?;
                let is_sure =
                    self.is_likely() || left.count() > Some(0) || result.class.is_number() && result.rank() == Some(0);
                gathered(
                    followed(left.axes.as_deref(), right.axes.as_deref()),
                    if is_sure { or_empty(result) } else { Fact::ANY },
                )
            }
            (Adverb::InnerProduct, [f, g, Borrowed(left), _]) => {
                let left = self.get(*left)?;
                let product = self.operand(g, Some(&left.class.item()), &item)?;
                let total = self.total(f, product, has_items);
                gathered(followed(all_but_last(&left), all_but_first(&right)), or_empty(total))
            }
            (Adverb::Reduce | Adverb::ReduceFirst | Adverb::FirstOfReduce, [f, _]) => {
                let total = or_empty(self.total(f, item, has_items));
                match adverb {
                    Adverb::Reduce => gathered(self.reduced(all_but_last(&right)), total),
                    Adverb::ReduceFirst => gathered(self.reduced(all_but_first(&right)), total),
                    _ => total,
                }
            }
            (Adverb::Scan | Adverb::ScanFirst, [f, _]) => gathered(right.axes.clone(), self.total(f, item, true)),
            (Adverb::Windows | Adverb::WindowsFirst, [f, _, _]) => {
                let total = self.total(f, item, self.is_likely());
                let total = if total.is_simple_scalar() && total.class.is_number() { total } else { self.unknown() };
                gathered(right.rank().filter(|&rank| rank > 0).map(|rank| vec![None; rank]), total)
            }
            (Adverb::ReduceOnto, [f, Borrowed(items), _]) => {
                let items = self.get(*items)?;
                // Items that are no vector are joined to the seed, and reduced along their rows.
                if !self.is_likely() && items.rank() != Some(1) {
                    return self.opaque(instruction);
                }
                gathered(Some(Vec::new()), self.repeated(f, Some(&items.class.item()), right))
            }
            (Adverb::Power, [f @ (Argument::Lambda(_) | Argument::Glyph(_)), _, Optional(left), _]) => {
                let left = self.optional(*left)?;
                self.repeated(f, left.as_ref(), right)
            }
            (Adverb::PowerUntil, [f, done, Optional(left), _]) => {
                let left = self.optional(*left)?;
                let state = self.repeated(f, left.as_ref(), right);
                self.operand(done, Some(&state), &state);
                state
            }
            (Adverb::Rank, [f, Borrowed(ranks), Optional(left), _]) => {
                let ranks = literal_ranks(self.program.constant(*ranks), left.is_some());
                let left = self.optional(*left)?.map(|left| framed(&left, ranks.map(|ranks| ranks[0])));
                let (own_frame, cell) = framed(&right, ranks.map(|ranks| ranks[1]));
                let result = self.operand(f, left.as_ref().map(|left| &left.1), &cell)?;
                let frame = match left.map(|left| left.0) {
                    Some(frame) if own_frame.as_ref().is_some_and(Vec::is_empty) => frame,
                    _ => own_frame,
                };
                let has_cells = frame.iter().flatten().all(|length| *length > Some(0)) && frame.is_some();
                if !has_cells && !self.is_likely() {
                    return Some(Fact::ANY);
                }
                Fact { axes: followed(frame.as_deref(), result.axes.as_deref()), class: result.class.shuffled() }
            }
            (Adverb::At | Adverb::AtMask | Adverb::AtWhere, _) => {
                let class = self.opaque(instruction)?.class.or(&right.class.shuffled());
                Fact { axes: right.axes, class }
            }
            _ => return self.opaque(instruction),
        })
    }

    /// What a reduction of such items gives.
    fn total(&mut self, f: &Argument, item: Fact, has_items: bool) -> Fact {
        // A scan, and a reduction that is regrouped, has totals on both sides.
        let total = fixed_point(item, |total| self.operand(f, Some(total), total));
        // The identity element of `⌈` is no boolean.
        if has_items { total } else { total.or(&Fact::scalar(Class::Number)) }
    }

    /// What is reduced is mostly a vector.
    fn reduced(&self, axes: Option<&[Option<usize>]>) -> Option<Axes> {
        axes.map(<[_]>::to_vec).or_else(|| self.is_likely().then(Vec::new))
    }
}
