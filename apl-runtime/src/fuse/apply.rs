//! One scalar function on one block: picks the element type and the kernel.
//!
//! Integers are tried in their own width and widened on overflow. What no kernel takes goes number by number.

use crate::Settings;
use crate::array::{Element, Items, Kind, by_kind, typed};
use crate::kernel::arithmetic::{self, Side};
use crate::kernel::compare::{self, Table};
use crate::kernel::number::{Real, witnessed};
use crate::kernel::{cast, elementary, scan};
use crate::scalar::{Binary, Comparison, Num, Unary};

/// The values of one block.
#[derive(Clone, Copy)]
pub enum Lane<'a> {
    One(Num),
    Char(u32),
    Many(Items<'a>),
}

impl<'a> Lane<'a> {
    /// A single item stands for every position.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of(items: Items<'a>) -> Self {
        if items.len() == 1 { Lane::item(items, 0) } else { Lane::Many(items) }
    }

    #[inline]
    pub fn item(items: Items<'a>, at: usize) -> Self {
        match items {
            Items::Latin(codes) => Lane::Char(codes[at].into()),
            Items::Chars(codes) => Lane::Char(codes[at]),
            _ => items.number(at).map_or(Lane::Many(items), Lane::One),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn kind(self) -> Kind {
        match self {
            Lane::One(Num::Int(value)) => Kind::of_integer(value),
            Lane::One(Num::Float(_)) => Kind::F64,
            Lane::Char(0..256) => Kind::Latin,
            Lane::Char(_) => Kind::Chars,
            Lane::Many(items) => items.kind(),
        }
    }

    #[inline]
    fn number(self, at: usize) -> Option<Num> {
        match self {
            Lane::One(number) => Some(number),
            Lane::Char(_) => None,
            Lane::Many(items) => items.number(at),
        }
    }

    /// As `T`, which holds it. Items of another type are converted in `spare`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn side<'s, T: Real + Element>(self, spare: &'s mut [u64]) -> Side<'s, T>
    where
        'a: 's,
    {
        match self {
            Lane::One(number) => Side::All(element(number)),
            Lane::Char(code) => Side::All(T::from_i64(code.into())),
            Lane::Many(items) => Side::Each(as_slice(items, spare)),
        }
    }

    /// As bits, if every item is 0 or 1.
    #[inline]
    fn bit_side<'s>(self, spare: &'s mut [u64]) -> Option<Side<'s, u64>>
    where
        'a: 's,
    {
        match self {
            Lane::One(Num::Int(bit @ (0 | 1))) => return Some(Side::All(bit as u64)),
            Lane::Many(Items::Bits(bits)) if let Some(words) = bits.in_place() => return Some(Side::Each(words)),
            Lane::Many(Items::Bits(bits)) => bits.write_to(spare, 0),
            Lane::Many(items) => {
                typed!(Items, items, integers(items) => cast::pack(items, spare), _ => false).then_some(())?
            }
            _ => return None,
        }
        Some(Side::Each(spare))
    }

    fn exceeds_floats(self) -> bool {
        let range = match self {
            Lane::One(Num::Int(value)) => Some((value, value)),
            Lane::Many(items @ Items::I64(_)) => items.range(),
            _ => None,
        };
        range.is_some_and(|(least, greatest)| least.unsigned_abs().max(greatest.unsigned_abs()) > EXACT_FLOATS)
    }
}

/// Every integer up to here is a float too.
const EXACT_FLOATS: u64 = 1 << 53;

#[inline]
pub fn element<T: Real>(number: Num) -> T {
    match number {
        Num::Int(value) => T::from_i64(value),
        Num::Float(value) => T::cast(value),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn slots<T: Element>(words: &mut [u64], len: usize) -> &mut [T] {
    &mut bytemuck::cast_slice_mut(words)[..len]
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn as_slice<'s, T: Real + Element>(items: Items<'s>, spare: &'s mut [u64]) -> &'s [T] {
    T::slice_of(items).unwrap_or_else(|| {
        let converted = slots(spare, items.len());
        items.cast_to(converted);
        converted
    })
}

type FloatKernel = fn(&[f64], &mut [f64]) -> bool;

/// For a function whose left argument picks one of a family.
fn elementary_kernel(op: Binary, which: i64) -> Option<FloatKernel> {
    Some(match (op, which) {
        (Binary::Circular, 1) => elementary::sin_all,
        (Binary::Circular, 2) => elementary::cos_all,
        (Binary::Circular, 7) => elementary::tanh_all,
        (Binary::Circular, -3) => elementary::atan_all,
        (Binary::Logarithm, 2) => elementary::log2_all,
        (Binary::Logarithm, 10) => elementary::log10_all,
        _ => return None,
    })
}

fn wider(kind: Kind) -> Option<Kind> {
    [Kind::I16, Kind::I32, Kind::I64].into_iter().find(|&wider| wider > kind)
}

/// What one operation works with. Each buffer has a word for each of the `len` items.
pub struct Bench<'w> {
    pub len: usize,
    pub out: &'w mut [u64],
    pub spares: [&'w mut [u64]; 2],
    /// The narrowest integer type worth trying. It rises when a block overflows.
    pub narrowest: &'w mut Kind,
    pub settings: &'w Settings,
}

impl Bench<'_> {
    /// Each method fills `out` and returns the type of what it wrote.
    pub fn unary(&mut self, op: Unary, right: Lane<'_>) -> Option<Kind> {
        let (len, tolerance) = (self.len, self.settings.tolerance());
        let Lane::Many(items) = right else {
            return self.one_by_one(true, |at, settings| op.on_number(right.number(at)?, settings));
        };
        let (kind, spare) = (items.kind(), &mut *self.spares[0]);
        let done = match op {
            _ if !kind.is_real() => return None,
            Unary::Negate => return self.binary(Binary::Subtract, Lane::One(Num::Int(0)), right),
            Unary::Reciprocal => return self.binary(Binary::Divide, Lane::One(Num::Int(1)), right),
            Unary::PiTimes => return self.binary(Binary::Multiply, Lane::One(Num::Float(std::f64::consts::PI)), right),
            Unary::Not => self.logic(Table::NOT_RIGHT, Lane::One(Num::Int(0)), right),
            Unary::Floor | Unary::Ceiling if let Items::F64(floats) = items => {
                let direction = if op == Unary::Floor { 1.0 } else { -1.0 };
                arithmetic::round_to_i32(floats, direction, tolerance, slots(self.out, len)).then_some(Kind::I32)
            }
            Unary::Conjugate | Unary::Floor | Unary::Ceiling => {
                items.write_as(kind, bytemuck::cast_slice_mut(self.out));
                Some(kind)
            }
            Unary::Magnitude => by_kind!(kind.max(Kind::I8),
                reals(T) => arithmetic::magnitude::<T>(as_slice(items, spare), slots(self.out, len)).then_some(T::KIND),
                _ => None,
            ),
            Unary::Direction => by_kind!(kind.max(Kind::I8),
                reals(T) => arithmetic::sign::<T>(as_slice(items, spare), slots(self.out, len)).then_some(Kind::I8),
                _ => None,
            ),
            Unary::Exponential => self.on_floats(items, elementary::exp_all),
            Unary::NaturalLogarithm => self.on_floats(items, elementary::ln_all),
            Unary::Factorial => None,
        };
        done.or_else(|| self.one_by_one(kind.is_integer(), |at, settings| op.on_number(items.number(at)?, settings)))
    }

    #[inline]
    pub fn binary(&mut self, op: Binary, left: Lane<'_>, right: Lane<'_>) -> Option<Kind> {
        let kind = left.kind().join(right.kind());
        let logical = matches!(op, Binary::And | Binary::Or | Binary::Nand | Binary::Nor);
        let done = match (op, left, right) {
            _ if !kind.is_real() => return self.characters(op.comparison()?, kind, left, right),
            _ if (kind == Kind::Bits || logical)
                && let Some(table) = op.table() =>
            {
                self.logic(table, left, right)
            }
            (Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Maximum | Binary::Minimum, ..) => {
                self.arithmetic(op, kind, left, right)
            }
            _ if let Some(comparison) = op.comparison() => Some(self.compare(comparison, kind, left, right)),
            (Binary::Divide, ..) if kind == Kind::I64 && (left.exceeds_floats() || right.exceeds_floats()) => None,
            (Binary::Divide, ..) => self.zip(left, right, arithmetic::divide),
            (Binary::Residue, ..) => self.residue(kind, left, right),
            (Binary::Power, Lane::Many(base), Lane::One(exponent)) => self.power(base, exponent),
            (Binary::Power, _, Lane::Many(Items::F64(exponents))) if !exponents.contains(&0.5) => {
                self.zip(left, right, elementary::power_all)
            }
            (_, Lane::One(Num::Int(which)), Lane::Many(items)) if let Some(kernel) = elementary_kernel(op, which) => {
                self.on_floats(items, kernel)
            }
            _ => None,
        };
        done.or_else(|| {
            self.one_by_one(kind.is_integer(), |at, settings| {
                op.on_numbers(left.number(at)?, right.number(at)?, settings)
            })
        })
    }

    pub fn multiply_add(&mut self, left: Lane<'_>, right: Lane<'_>, addend: Lane<'_>) -> Option<Kind> {
        let Lane::Many(Items::F64(left)) = left else { return None };
        let real = right.kind().is_real() && addend.kind().is_real();
        real.then(|| self.zip(right, addend, |right, addend, out| arithmetic::multiply_add(left, right, addend, out)))?
    }

    /// Continues a scan from `carry`, the last result of the block before.
    pub fn scan(&mut self, op: Binary, carry: Option<Num>, items: Items<'_>) -> Option<Kind> {
        let carry = match (carry, op) {
            (Some(carry), _) => carry,
            (None, Binary::Add) => Num::Int(0),
            (None, Binary::Multiply) => Num::Int(1),
            (None, _) => items.number(0)?,
        };
        // Sums of many items seldom stay narrow.
        let least = if op == Binary::Add && items.len() > 4096 { Kind::I32 } else { Kind::Bits };
        self.widening(items.kind().join(Lane::One(carry).kind()).max(least), |bench, kind| {
            by_kind!(kind,
                reals(T) => {
                    let kernel = match op {
                        Binary::Add => scan::sums::<T>,
                        Binary::Multiply => scan::products,
                        Binary::Maximum => scan::maxima,
                        _ => scan::minima,
                    };
                    kernel(element(carry), as_slice(items, bench.spares[0]), slots(bench.out, bench.len))
                },
                _ => false,
            )
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn widening(&mut self, kind: Kind, attempt: impl Fn(&mut Self, Kind) -> bool) -> Option<Kind> {
        let mut kind = kind.max(*self.narrowest).max(Kind::I8);
        while !attempt(self, kind) {
            kind = wider(kind)?;
            *self.narrowest = kind;
        }
        Some(kind)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn zip<T: Real + Element>(
        &mut self,
        left: Lane<'_>,
        right: Lane<'_>,
        kernel: impl FnOnce(Side<T>, Side<T>, &mut [T]) -> bool,
    ) -> Option<Kind> {
        let [left_spare, right_spare] = &mut self.spares;
        kernel(left.side(left_spare), right.side(right_spare), slots(self.out, self.len)).then_some(T::KIND)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn arithmetic(&mut self, op: Binary, kind: Kind, left: Lane<'_>, right: Lane<'_>) -> Option<Kind> {
        self.widening(kind, |bench, kind| {
            by_kind!(kind,
                reals(T) => {
                    op.kernel::<T>().and_then(|kernel| bench.zip(left, right, kernel)).is_some()
                },
                _ => false,
            )
        })
    }

    fn logic(&mut self, table: Table, left: Lane<'_>, right: Lane<'_>) -> Option<Kind> {
        let [left_spare, right_spare] = &mut self.spares;
        let (left, right) = (left.bit_side(left_spare)?, right.bit_side(right_spare)?);
        compare::logic(table, left, right, &mut self.out[..self.len.div_ceil(64)]);
        Some(Kind::Bits)
    }

    fn compare(&mut self, how: Comparison, kind: Kind, left: Lane<'_>, right: Lane<'_>) -> Kind {
        let (left, right) = if how.swapped { (right, left) } else { (left, right) };
        let ([left_spare, right_spare], out) = (&mut self.spares, &mut self.out[..self.len.div_ceil(64)]);
        let flip = if how.negated { u64::MAX } else { 0 };
        by_kind!(kind,
            integers(T) => {
                let kernel = if how.equality { compare::equal::<T> } else { compare::less };
                kernel(left.side(left_spare), right.side(right_spare), flip, out);
            },
            _ => {
                let kernel = if how.equality { compare::tolerant_equal } else { compare::tolerant_less };
                kernel(left.side(left_spare), right.side(right_spare), self.settings.tolerance(), flip, out);
            }
        );
        Kind::Bits
    }

    /// Characters can only be equal or not, and no character equals a number.
    fn characters(&mut self, how: Comparison, kind: Kind, left: Lane<'_>, right: Lane<'_>) -> Option<Kind> {
        fn codes(lane: Lane<'_>, kind: Kind) -> Lane<'_> {
            match lane {
                Lane::Many(Items::Latin(bytes)) if kind == Kind::Latin => {
                    Lane::Many(Items::I8(bytemuck::cast_slice(bytes)))
                }
                Lane::Many(Items::Chars(codes)) => Lane::Many(Items::I32(bytemuck::cast_slice(codes))),
                other => other,
            }
        }
        match kind {
            _ if !how.equality => None,
            Kind::Latin => Some(self.compare(how, Kind::I8, codes(left, kind), codes(right, kind))),
            Kind::Chars => Some(self.compare(how, Kind::I32, codes(left, kind), codes(right, kind))),
            _ => Some(self.compare(how, Kind::I8, Lane::One(Num::Int(0)), Lane::One(Num::Int(1)))),
        }
    }

    fn residue(&mut self, kind: Kind, modulus: Lane<'_>, value: Lane<'_>) -> Option<Kind> {
        let tolerance = self.settings.tolerance();
        match kind {
            Kind::F64 => self.zip(modulus, value, |a, b, out| arithmetic::float_remainder(a, b, tolerance, out)),
            Kind::I64 => self.zip(modulus, value, arithmetic::remainder_i64),
            Kind::I32 => self.zip(modulus, value, arithmetic::remainder_i32),
            _ => self.zip(modulus, value, arithmetic::remainder_i16),
        }
    }

    fn power(&mut self, base: Items<'_>, exponent: Num) -> Option<Kind> {
        let out = slots::<f64>(self.out, self.len);
        let finite = match (base, exponent) {
            (_, Num::Int(2)) => {
                return self.arithmetic(Binary::Multiply, base.kind(), Lane::Many(base), Lane::Many(base));
            }
            (_, Num::Float(0.5)) => return self.on_floats(base, arithmetic::square_root),
            (_, Num::Float(_)) => {
                return self.zip(Lane::Many(base), Lane::One(exponent), elementary::power_all);
            }
            (Items::F64(_), Num::Int(0)) => {
                out.fill(1.0);
                true
            }
            (Items::F64(_), Num::Int(1)) => {
                return self.zip(Lane::Many(base), Lane::One(exponent), arithmetic::multiply::<f64>);
            }
            (Items::F64(_), Num::Int(..0 | 5..)) => {
                return self.zip(Lane::Many(base), Lane::One(exponent), elementary::power_all);
            }
            (Items::F64(base), Num::Int(3)) => arithmetic::map(
                base,
                out,
                #[inline(always)]
                |x| witnessed(x * x * x),
            ),
            (Items::F64(base), Num::Int(4)) => arithmetic::map(
                base,
                out,
                #[inline(always)]
                |x| witnessed((x * x) * (x * x)),
            ),
            _ => false,
        };
        finite.then_some(Kind::F64)
    }

    fn on_floats(&mut self, items: Items<'_>, kernel: FloatKernel) -> Option<Kind> {
        kernel(as_slice(items, self.spares[0]), slots(self.out, self.len)).then_some(Kind::F64)
    }

    /// One integer that overflows makes floats of its whole array, which a block cannot do. So it gives up
    /// when `from_integers` gives a float so large that the difference could show.
    #[inline(never)]
    fn one_by_one(&mut self, from_integers: bool, op: impl Fn(usize, &Settings) -> Option<Num>) -> Option<Kind> {
        let (out, mut kind) = (&mut self.out[..self.len], Kind::I64);
        for at in 0..out.len() {
            let result = op(at, self.settings)?;
            if kind == Kind::I64 && matches!(result, Num::Float(_)) {
                kind = Kind::F64;
                out[..at].iter_mut().for_each(|word| *word = (*word as i64 as f64).to_bits());
            }
            out[at] = if kind == Kind::I64 { element::<i64>(result) as u64 } else { result.float().to_bits() };
        }
        let large = |word: &u64| f64::from_bits(*word).abs() > EXACT_FLOATS as f64;
        (kind == Kind::I64 || !from_integers || !out.iter().any(large)).then_some(kind)
    }
}
