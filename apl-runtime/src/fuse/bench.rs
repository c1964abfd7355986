//! One scalar function on one block, into a register.

use crate::array::{Element, Items, Kind, Num, by_kind};
use crate::context::settings::Settings;
use crate::kernel::arithmetic::{self, Side};
use crate::kernel::fold::Fold;
use crate::kernel::number::Real;
use crate::kernel::scan;
use crate::scalar::reduce::total_kind;
use crate::scalar::{Binary, Lane, Method, Task, as_slice, element, slots};

/// What one operation works with. Each buffer has a word for each of the `len` items.
pub struct Bench<'w> {
    pub len: usize,
    pub out: &'w mut [u64],
    /// The method that the last block ended on, so that narrower ones which have overflowed are not tried again.
    pub latest: &'w mut Option<Method>,
    pub settings: &'w Settings,
}

impl Bench<'_> {
    /// Each method fills `out` and returns the type of what it wrote.
    ///
    /// A block cannot make floats of its whole array, so it gives up where integers and floats would mix.
    #[inline]
    pub fn run(&mut self, task: Task<'_>) -> Option<Kind> {
        let first = task.method()?;
        let mut method = self.latest.filter(|latest| latest.widens(first)).unwrap_or(first);
        loop {
            let out = &mut bytemuck::cast_slice_mut(self.out)[..method.result.bytes(self.len)];
            if task.run(method, self.len, out, self.settings) {
                return Some(method.result);
            }
            method = task.retry(method).filter(|next| !next.rounds_neighbours())?;
            *self.latest = Some(method);
        }
    }

    pub fn multiply_add(&mut self, lanes: [Lane<'_>; 3], spares: [&mut [u64]; 2]) -> Option<Kind> {
        fn side<'s>(lane: Lane<'s>, spare: &'s mut [u64]) -> Option<Side<'s, f64>> {
            lane.kind().is_real().then(|| {
                lane.items().map_or_else(|| Side::All(lane.value()), |items| Side::Each(as_slice(items, spare)))
            })
        }
        let ([left, right, addend], [one, other]) = (lanes, spares);
        arithmetic::multiply_add(left.floats()?, side(right, one)?, side(addend, other)?, slots(self.out, self.len))
            .then_some(Kind::F64)
    }

    /// Continues a scan from `carry`, the last result of the block before.
    pub fn scan(&mut self, op: Binary, carry: Option<Num>, items: Items<'_>, spare: &mut [u64]) -> Option<Kind> {
        fn run<T: Real + Element>(fold: Fold, carry: Option<Num>, items: &[T], out: &mut [T]) -> Option<Kind> {
            scan::running(fold, carry.map_or(fold.identity(), element), items, out);
            (fold != Fold::Sum || out.last()?.to_f64().is_finite()).then_some(T::KIND)
        }
        let fold = op.fold().filter(|_| items.kind().is_real())?;
        let own = total_kind(fold, items, items.len())?;
        let kind = match carry {
            Some(Num::Int(carry)) if fold == Fold::Sum && own.is_integer() => {
                let reach = items.range().map(|(least, greatest)| least.unsigned_abs().max(greatest.unsigned_abs()))?;
                let bound = (reach * items.len() as u64).checked_add(carry.unsigned_abs())?;
                own.max(Kind::of_integer(bound.try_into().ok()?))
            }
            _ => own.max(carry.map_or(own, |carry| Lane::one(carry).kind())),
        };
        by_kind!(kind, reals(T) => run::<T>(fold, carry, as_slice(items, spare), slots(self.out, self.len)), _ => None)
    }
}
