//! A matrix that is padded with zeros and cut back to its size is a shifted input.

use super::compile::Shift;
use crate::fuse::Step;
use crate::operate::Known;

/// How far the two ends of an axis have moved from those of the input.
#[derive(Clone, Copy, Default)]
struct Ends {
    now: [i64; 2],
    /// The farthest in that they have been. What lay outside that is lost.
    inmost: [i64; 2],
}

impl Ends {
    fn cut(&mut self, amount: i64) {
        self.now[usize::from(amount < 0)] += amount;
        self.inmost = [self.inmost[0].max(self.now[0]), self.inmost[1].min(self.now[1])];
    }

    fn shift(self) -> Option<i32> {
        let [start, end] = self.now;
        (start == end && self.inmost == [start.max(0), end.min(0)]).then_some(start as i32)
    }
}

/// The step of the input, and its shift.
pub fn shifted_input(steps: &[Step], step: u8) -> Option<(u8, Shift)> {
    let (input, [rows, columns]) = follow(steps, step)?;
    Some((input, Shift { rows: rows.shift()?, columns: columns.shift()?, pads: true }))
}

fn follow(steps: &[Step], step: u8) -> Option<(u8, [Ends; 2])> {
    let Step::Dyadic(f, left, right) = steps[usize::from(step)] else {
        return matches!(steps[usize::from(step)], Step::Input(_)).then_some((step, Default::default()));
    };
    let axis = usize::from(f.glyph() == ',');
    match (f.glyph(), steps[usize::from(left)], steps[usize::from(right)]) {
        (',' | '⍪', Step::Int(0), _) | (',' | '⍪', _, Step::Int(0)) => {
            let is_before = matches!(steps[usize::from(left)], Step::Int(0));
            let (input, mut ends) = follow(steps, if is_before { right } else { left })?;
            ends[axis].now[usize::from(!is_before)] += if is_before { -1 } else { 1 };
            Some((input, ends))
        }
        ('↓', Step::Int(amount), _) => dropped(follow(steps, right)?, &[amount]),
        ('↓', Step::Ints(amounts @ [_, _]), _) => dropped(follow(steps, right)?, amounts),
        _ => None,
    }
}

fn dropped((input, mut ends): (u8, [Ends; 2]), amounts: &[i64]) -> Option<(u8, [Ends; 2])> {
    if !amounts.iter().all(|amount| amount.unsigned_abs() < 64) {
        return None;
    }
    ends.iter_mut().zip(amounts).for_each(|(ends, &amount)| ends.cut(amount));
    Some((input, ends))
}
