//! The scalar functions where an argument or the result is complex.

use super::method::Op;
use super::{Binary, Unary};
use crate::array::{Array, Items, Kind, Num, Store, whole};
use crate::context::settings::Settings;
use crate::error::Result;
use crate::kernel::arithmetic::Side;
use crate::kernel::bits::BitVec;
use crate::kernel::complex::magnitude;
use crate::kernel::number::tolerant_floor;
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

const I: Complex64 = Complex64::I;
const ZERO: Complex64 = Complex64::ZERO;
const ONE: Complex64 = Complex64::ONE;

/// The result for one item.
#[derive(Clone, Copy)]
pub enum Value {
    Real(Num),
    Complex(Complex64),
}

impl Value {
    fn complex(self) -> Complex64 {
        match self {
            Value::Real(number) => number.float().into(),
            Value::Complex(z) => z,
        }
    }

    pub fn into_array(self) -> Array {
        match self {
            Value::Real(number) => Array::number(number),
            Value::Complex(z) => Array::complex(z),
        }
    }
}

fn finite(value: Complex64) -> Option<Value> {
    value.is_finite().then_some(Value::Complex(value))
}

fn truth(bit: bool) -> Option<Value> {
    Some(Value::Real(Num::Int(bit.into())))
}

/// The real number that `z` is within tolerance of.
fn real(z: Complex64, tolerance: f64) -> Option<Num> {
    (z.im.abs() <= tolerance * z.re.abs()).then_some(Num::Float(z.re))
}

pub fn unary(op: Unary, z: Complex64, settings: &Settings) -> Option<Value> {
    finite(match op {
        Unary::Conjugate => z.conj(),
        Unary::Negate => -z,
        Unary::Direction => z / z.norm(),
        Unary::Reciprocal => divide(ONE, z, settings),
        Unary::Exponential => exp(z),
        Unary::NaturalLogarithm => ln(z),
        Unary::Magnitude => magnitude(z).into(),
        Unary::Ceiling => -floor(-z, settings.tolerance()),
        Unary::Floor => floor(z, settings.tolerance()),
        Unary::PiTimes => z * PI,
        Unary::Factorial if z.im != 0.0 => log_gamma(z + 1.0).exp(),
        Unary::Not => return real(z, settings.tolerance())?.not(settings).map(Value::Real),
        Unary::Factorial => return None,
    })
}

pub fn binary(op: Binary, a: Complex64, b: Complex64, settings: &Settings) -> Option<Value> {
    let tolerance = settings.tolerance();
    let real = |z: Complex64| real(z, tolerance);
    // On real arguments, only these can have a result that the real function lacks.
    if a.im == 0.0 && b.im == 0.0 && !matches!(op, Binary::Power | Binary::Logarithm | Binary::Circular) {
        return None;
    }
    finite(match op {
        Binary::Add => a + b,
        Binary::Subtract => a - b,
        Binary::Multiply => a * b,
        Binary::Divide => divide(a, b, settings),
        Binary::Power => power(a, b)?,
        Binary::Logarithm => divide(ln(b), ln(a), settings),
        Binary::Residue => residue(a, b, tolerance),
        Binary::Circular => circular(whole(real(a)?)?, b)?,
        Binary::Binomial => binomial(a, b),
        Binary::And => a * b / common_divisor(a, b)?,
        Binary::Or => common_divisor(a, b)?,
        Binary::Equal => return truth(near(a, b, tolerance)),
        Binary::NotEqual => return truth(!near(a, b, tolerance)),
        _ => return op.on_numbers(real(a)?, real(b)?, settings).map(Value::Real),
    })
}

/// A scalar function on `len` flat numbers, each as it would be alone. `None` leaves any error to each item.
pub fn by_numbers(op: Op, sides: [&Array; 2], len: usize) -> Result<Option<Store>> {
    let settings = Settings::current();
    let items = sides.map(Array::items);
    let number = |side: usize, at: usize| match (items[side], super::conformed_position(sides[side], at)) {
        (Items::Complex(items), at) if items[at].im == 0.0 => Some(Value::Real(Num::Float(items[at].re))),
        (Items::Complex(items), at) => Some(Value::Complex(items[at])),
        (items, at) => items.number(at).map(Value::Real),
    };
    let result = |at: usize| {
        let (left, right) = (number(0, at)?, number(1, at)?);
        let real = match (op, left, right) {
            (Op::Unary(op), _, Value::Real(right)) => op.on_number(right, &settings),
            (Op::Binary(op), Value::Real(left), Value::Real(right)) => op.on_numbers(left, right, &settings),
            _ => None,
        };
        real.map(Value::Real).or_else(|| match op {
            Op::Unary(op) => unary(op, right.complex(), &settings),
            Op::Binary(op) => binary(op, left.complex(), right.complex(), &settings),
        })
    };
    let mut store = Store::dirty(Kind::Complex, len)?;
    let mut are_booleans = true;
    for (at, slot) in store.slots::<Complex64>().iter_mut().enumerate() {
        let Some(value) = result(at) else { return Ok(None) };
        are_booleans &= matches!(value, Value::Real(Num::Int(0 | 1)));
        *slot = value.complex();
    }
    let results = store.slots::<Complex64>();
    Ok(Some(if are_booleans { BitVec::from_fn(len, |at| results[at].re == 1.0)?.into() } else { store }))
}

/// `*` or `⍟` of each item, as it would be alone. Returns false unless all the results are finite.
pub fn exponentials_or_logarithms(op: Unary, items: &[Complex64], out: &mut [Complex64], settings: &Settings) -> bool {
    for (slot, &z) in out.iter_mut().zip(items) {
        *slot = match (z.im == 0.0).then(|| op.on_number(Num::Float(z.re), settings)) {
            Some(Some(real)) => real.float().into(),
            _ if op == Unary::Exponential => exp(z),
            _ => ln(z),
        };
    }
    out.iter().all(|z| z.is_finite())
}

/// The same for `⍺*⍵`.
pub fn powers(sides: [Side<'_, Complex64>; 2], out: &mut [Complex64], settings: &Settings) -> bool {
    for (at, slot) in out.iter_mut().enumerate() {
        let (a, b) = (sides[0].at(at), sides[1].at(at));
        let real = (a.im == 0.0 && b.im == 0.0).then(|| Num::Float(a.re).power(Num::Float(b.re), settings));
        match real.flatten().map(|real| real.float().into()).or_else(|| power(a, b)) {
            Some(result) if result.is_finite() => *slot = result,
            _ => return false,
        }
    }
    true
}

pub fn near(a: Complex64, b: Complex64, tolerance: f64) -> bool {
    let same = |a: f64, b: f64| a == b || a.is_nan() && b.is_nan();
    // The sum of the parts' sizes is within a factor of 2 of the magnitude, and far quicker to find.
    if (a - b).l1_norm() > 4.0 * tolerance * a.l1_norm().max(b.l1_norm()) {
        return false;
    }
    same(a.re, b.re) && same(a.im, b.im) || (a - b).norm() <= tolerance * a.norm().max(b.norm()).min(f64::MAX)
}

fn divide(a: Complex64, b: Complex64, settings: &Settings) -> Complex64 {
    match b {
        ZERO if settings.zero_on_division_by_zero() => ZERO,
        ZERO if a == ZERO => ONE,
        _ if b.norm_sqr().is_normal() && (a / b).is_finite() => a / b,
        _ => a.fdiv(b),
    }
}

/// A negative zero would pick the far side of a branch cut.
fn above_cut(z: Complex64) -> Complex64 {
    Complex64::new(z.re, z.im + 0.0)
}

fn ln(z: Complex64) -> Complex64 {
    above_cut(z).ln()
}

fn sqrt(z: Complex64) -> Complex64 {
    above_cut(z).sqrt()
}

/// Drops a part that is only the rounding error of pi, so that `*○0J1` is `¯1`.
fn exp(z: Complex64) -> Complex64 {
    let noise = if z.im.abs() > 1.0 { (z.im.abs() * f64::EPSILON).min(1e-13) } else { 0.0 };
    let clean = |part: f64| if part.abs() < noise { 0.0 } else { part };
    Complex64::new(clean(z.im.cos()), clean(z.im.sin())) * z.re.exp()
}

fn power(base: Complex64, exponent: Complex64) -> Option<Complex64> {
    Some(match exponent {
        _ if base == ZERO => (exponent.re > 0.0).then_some(ZERO)?,
        Complex64 { re: 0.5, im: 0.0 } => sqrt(base),
        Complex64 { re, im: 0.0 } if re.fract() == 0.0 && re.abs() <= 1024.0 => base.powi(re as i32),
        _ => exp(exponent * ln(base)),
    })
}

/// McDonnell's floor: the corner of the unit square that leaves a remainder of magnitude below 1.
/// Dyalog settles a tie by raising the imaginary part.
fn floor(z: Complex64, tolerance: f64) -> Complex64 {
    let corner = Complex64::new(tolerant_floor(z.re, tolerance), tolerant_floor(z.im, tolerance));
    match z - corner {
        rest if rest.re + rest.im < 1.0 - tolerance => corner,
        rest if rest.re <= rest.im + tolerance => corner + I,
        _ => corner + 1.0,
    }
}

fn residue(modulus: Complex64, value: Complex64, tolerance: f64) -> Complex64 {
    if modulus == ZERO {
        return value;
    }
    let times = floor(value / modulus, tolerance);
    if near(times, value / modulus, tolerance) { ZERO } else { value - modulus * times }
}

/// Of the four associates, the one in the first quadrant.
fn common_divisor(mut a: Complex64, mut b: Complex64) -> Option<Complex64> {
    let noise = 1e-13 * a.norm().max(b.norm());
    while b.norm() > noise {
        let quotient = a / b;
        (a, b) = (b, a - b * Complex64::new(quotient.re.round(), quotient.im.round()));
    }
    [a, a * I, -a, -a * I].into_iter().find(|z| z.re > 0.0 && z.im >= 0.0)
}

// The inverse functions use Kahan's formulas, which neither cancel nor overflow. On a branch cut each takes the
// value that a counterclockwise path around the branch point arrives at, so the odd functions stay odd.

fn arcsine(z: Complex64) -> Complex64 {
    let (below, above) = (sqrt(ONE - z), sqrt(ONE + z));
    Complex64::new(z.re.atan2((below * above).re), libm::asinh((below.conj() * above).im))
}

fn arccosine(z: Complex64) -> Complex64 {
    let (below, above) = (sqrt(ONE - z), sqrt(ONE + z));
    Complex64::new(2.0 * below.re.atan2(above.re), libm::asinh((above.conj() * below).im))
}

fn hyperbolic_arccosine(z: Complex64) -> Complex64 {
    let (below, above) = (sqrt(z - 1.0), sqrt(z + 1.0));
    Complex64::new(libm::asinh((below.conj() * above).re), 2.0 * below.im.atan2(above.re))
}

fn hyperbolic_arctangent(z: Complex64) -> Complex64 {
    if z.re < 0.0 {
        return -hyperbolic_arctangent(-z);
    }
    let Complex64 { re: x, im: y } = above_cut(z);
    let distance = (1.0 - x).hypot(y);
    let real = (4.0 * (x / distance) / distance).ln_1p() / 4.0;
    Complex64::new(real, (2.0 * y).atan2((1.0 - x) * (1.0 + x) - y * y) / 2.0)
}

fn circular(which: i64, z: Complex64) -> Option<Complex64> {
    Some(match which {
        0 => sqrt(ONE - z * z),
        1 => z.sin(),
        2 => z.cos(),
        3 => z.tan(),
        4 => sqrt(ONE + z * z),
        5 => z.sinh(),
        6 => z.cosh(),
        7 => z.tanh(),
        8 => sqrt(-ONE - z * z),
        9 => z.re.into(),
        10 => magnitude(z).into(),
        11 => z.im.into(),
        12 => above_cut(z).arg().into(),
        -1 => arcsine(z),
        -2 => arccosine(z),
        -3 => -I * hyperbolic_arctangent(I * z),
        -4 => (z + 1.0) * sqrt((z - 1.0) / (z + 1.0)),
        -5 => -I * arcsine(I * z),
        -6 => hyperbolic_arccosine(z),
        -7 => hyperbolic_arctangent(z),
        -8 => -sqrt(-ONE - z * z),
        -9 => z,
        -10 => z.conj(),
        -11 => z * I,
        -12 => exp(z * I),
        _ => return None,
    })
}

fn binomial(chosen: Complex64, from: Complex64) -> Complex64 {
    let is_pole = |z: Complex64| z.im == 0.0 && z.re < 0.0 && z.re.fract() == 0.0;
    match chosen {
        _ if is_pole(from) => f64::NAN.into(),
        _ if is_pole(chosen) || is_pole(from - chosen) => ZERO,
        Complex64 { re: count @ 0.0..=64.0, im: 0.0 } if count.fract() == 0.0 => {
            (0..count as u32).map(f64::from).fold(ONE, |ways, step| ways * (from - step) / (step + 1.0))
        }
        _ => (log_gamma(from + 1.0) - log_gamma(chosen + 1.0) - log_gamma(from - chosen + 1.0)).exp(),
    }
}

/// Stirling's series, after reflecting and shifting the argument to where the series is accurate.
fn log_gamma(z: Complex64) -> Complex64 {
    const SHIFT: u8 = 12;
    const SERIES: [f64; 6] = [1.0 / 12.0, -1.0 / 360.0, 1.0 / 1260.0, -1.0 / 1680.0, 1.0 / 1188.0, -691.0 / 360360.0];
    if z.re < 0.5 {
        return (PI / (z * PI).sin()).ln() - log_gamma(ONE - z);
    }
    let far = z + f64::from(SHIFT);
    let tail = SERIES.iter().rev().fold(ZERO, |sum, term| sum / (far * far) + term) / far;
    let skipped: Complex64 = (0..SHIFT).map(|step| z + f64::from(step)).product();
    (far - 0.5) * far.ln() - far + TAU.ln() / 2.0 + tail - skipped.ln()
}
