//! One scalar function on one block, into a register.

use crate::array::{Element, Items, Kind, Num, by_kind};
use crate::context::settings::Settings;
use crate::kernel::arithmetic::{self, Side};
use crate::kernel::fold::Fold;
use crate::kernel::number::Real;
use crate::kernel::{complex, scan};
use crate::scalar::reduce::total_kind;
use crate::scalar::{Binary, Lane, Method, Task, as_slice, element, slots};

/// What one operation works with. Each buffer has room for `len` items of any type that the graph has.
pub struct Bench<'w> {
    pub len: usize,
    pub out: &'w mut [u64],
    /// The method that the last block ended on, so that narrower ones which have overflowed are not tried again.
    pub latest: &'w mut Option<Method>,
    pub settings: &'w Settings,
}

impl Bench<'_> {
    /// Writes a result straight to an array of that `kind`, and says whether it could.
    #[inline]
    pub fn run_into(&mut self, task: Task<'_>, kind: Kind, out: &mut [u8]) -> bool {
        let method = self.first_method(&task).filter(|method| method.result == kind);
        method.is_some_and(|method| task.run(method, self.len, out, self.settings))
    }

    #[inline]
    fn first_method(&self, task: &Task<'_>) -> Option<Method> {
        let first = task.method()?;
        Some(self.latest.filter(|latest| latest.widens(first)).unwrap_or(first))
    }

    /// Each method fills `out` and returns the type of what it wrote.
    ///
    /// A block cannot make floats of its whole array, so it gives up where integers and floats would mix.
    #[inline]
    pub fn run(&mut self, task: Task<'_>) -> Option<Kind> {
        let mut method = self.first_method(&task)?;
        loop {
            let out = &mut bytemuck::cast_slice_mut(self.out)[..method.result.bytes(self.len)];
            if task.run(method, self.len, out, self.settings) {
                return Some(method.result);
            }
            method = task.retry(method).filter(|next| !next.rounds_neighbours())?;
            *self.latest = Some(method);
        }
    }

    /// The maximum or minimum of one lane and the sum of two.
    pub fn extreme_of_sum(
        &mut self,
        op: Binary,
        [left, right, addend]: [Lane<'_>; 3],
        spare: &mut [u64],
    ) -> Option<Kind> {
        let len = self.len;
        let settings = self.settings;
        let out = bytemuck::cast_slice_mut(self.out);
        if extreme_of_sum_into(op, &[left, right, addend], left.kind(), &mut out[..left.kind().bytes(len)]) {
            return Some(left.kind());
        }
        let kind =
            Bench { len, out: spare, latest: &mut None, settings }.run(Task::binary(Binary::Add, right, addend))?;
        self.run(Task::binary(op, left, Lane::in_words(kind, spare, len)))
    }

    /// The product of complex numbers and as many real ones, which need not be made complex first.
    pub fn scale(&mut self, lanes: [Lane<'_>; 2], spare: &mut [u64]) -> Option<Kind> {
        let ([Items::Complex(numbers), factors] | [factors, Items::Complex(numbers)]) =
            [lanes[0].items()?, lanes[1].items()?]
        else {
            return None;
        };
        let fits = factors.kind().is_real() && numbers.len() == self.len;
        (fits && complex::scale(numbers, as_slice(factors, spare), slots(self.out, self.len))).then_some(Kind::Complex)
    }

    pub fn multiply_add(&mut self, lanes: [Lane<'_>; 3], spares: [&mut [u64]; 2]) -> Option<Kind> {
        fn side<'s>(lane: Lane<'s>, spare: &'s mut [u64]) -> Option<Side<'s, f64>> {
            lane.kind().is_real().then(|| {
                lane.items().map_or_else(|| Side::All(lane.value()), |items| Side::Each(as_slice(items, spare)))
            })
        }
        let [left, right, addend] = lanes;
        let [one, other] = spares;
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

/// [`Bench::extreme_of_sum`] in one loop, if the first two have that `kind` and it holds the sums. Says whether it could.
#[inline]
pub fn extreme_of_sum_into(op: Binary, [left, right, addend]: &[Lane<'_>; 3], kind: Kind, out: &mut [u8]) -> bool {
    let has_kind = |lane: &Lane<'_>| !lane.is_one() && lane.kind() == kind;
    if !has_kind(left) || !has_kind(right) || !addend.is_one() || addend.kind() > kind {
        return false;
    }
    by_kind!(kind,
        reals(T) => {
            let left = bytemuck::cast_slice(left.bytes());
            let right = bytemuck::cast_slice(right.bytes());
            arithmetic::extreme_of_sum::<T>(op == Binary::Maximum, left, right, addend.value(), bytemuck::cast_slice_mut(out))
        },
        _ => false,
    )
}
