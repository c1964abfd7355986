//! `⎕DR`. An array's type is the narrowest of Dyalog's that holds its values, however it is stored here.

use super::text::vector;
use crate::error::{ensure, error};
use crate::kernel::memory;
use crate::{Array, Result};
use num_complex::Complex64;

/// Within numbers and within characters, each type holds all that the earlier ones do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Type {
    Bit = 1,
    Int8,
    Int16,
    Int32,
    Float,
    Complex,
    Char8,
    Char16,
    Char32,
    Pointer,
}

const CODES: [(Type, i64); 10] = [
    (Type::Bit, 11),
    (Type::Int8, 83),
    (Type::Int16, 163),
    (Type::Int32, 323),
    (Type::Float, 645),
    (Type::Complex, 1289),
    (Type::Char8, 80),
    (Type::Char16, 160),
    (Type::Char32, 320),
    (Type::Pointer, 326),
];

impl Type {
    fn from_code(code: i64) -> Result<Type> {
        let found = CODES.iter().find(|row| row.1 == code && row.0 != Type::Pointer);
        found.map(|row| row.0).ok_or_else(|| error!(Domain, "⎕DR cannot convert to or from the type {code}"))
    }

    fn code(self) -> i64 {
        CODES.iter().find(|row| row.0 == self).map_or(0, |row| row.1)
    }

    fn bits(self) -> usize {
        self.code() as usize / 10
    }

    fn is_text(self) -> bool {
        (Type::Char8..=Type::Char32).contains(&self)
    }

    fn fill(self) -> Array {
        if self.is_text() { ' '.into() } else { 0.into() }
    }

    fn of_item(item: &Array) -> Type {
        match (item.as_char().map(u32::from), item.as_complex()) {
            (Some(..=0xFF), _) => Type::Char8,
            (Some(..=0xFFFF), _) => Type::Char16,
            (Some(_), _) => Type::Char32,
            (_, None) => Type::Pointer,
            (_, Some(z)) if z.im != 0.0 => Type::Complex,
            (_, Some(z)) if z.re != f64::from(z.re as i32) => Type::Float,
            (_, Some(z)) => match z.re as i32 {
                0 | 1 => Type::Bit,
                -0x80..0x80 => Type::Int8,
                -0x8000..0x8000 => Type::Int16,
                _ => Type::Int32,
            },
        }
    }

    fn of(array: &Array) -> Result<Type> {
        let join = |a: Type, b: Type| if a.is_text() == b.is_text() { a.max(b) } else { Type::Pointer };
        let first = Type::of_item(&crate::primitives::first(array)?);
        Ok(array.iter().map(|item| Type::of_item(&item)).fold(first, join))
    }

    /// An item's bits, from the lowest.
    fn pack(self, item: &Array) -> u128 {
        let z = item.as_complex().unwrap_or_default();
        match self {
            Type::Float | Type::Complex => u128::from(z.re.to_bits()) | u128::from(z.im.to_bits()) << 64,
            _ => item.as_char().map_or(z.re as i128 as u128, u128::from),
        }
    }

    fn unpack(self, bits: u128) -> Result<Array> {
        let item = match self {
            Type::Bit => Some((bits == 1).into()),
            Type::Int8 => Some((bits as i8).into()),
            Type::Int16 => Some((bits as i16).into()),
            Type::Int32 => Some((bits as i32).into()),
            Type::Float | Type::Complex => {
                let z = Complex64::new(f64::from_bits(bits as u64), f64::from_bits((bits >> 64) as u64));
                z.is_finite().then(|| Array::complex(z))
            }
            _ => char::from_u32(bits as u32).map(Array::from),
        };
        item.ok_or_else(|| error!(Domain, "the bits {bits:#x} are no value of the type {}", self.code()))
    }
}

/// `⎕DR ⍵`
pub fn dr(right: &Array) -> Result<Array> {
    Ok(Type::of(right)?.code().into())
}

/// `⍺ ⎕DR ⍵`
pub fn dr_by(left: &Array, right: &Array) -> Result<Array> {
    match left.integer_list("a type")?[..] {
        [to] => reinterpret(right, Type::from_code(to)?),
        [0, to] => convert(right, Type::from_code(to)?),
        [from, to] => convert(&reinterpret(right, Type::from_code(from)?)?, Type::from_code(to)?),
        _ => Err(error!(Length, "⎕DR takes one or two types, not {}", left.len())),
    }
}

fn reinterpret(array: &Array, to: Type) -> Result<Array> {
    let from = Type::of(array)?;
    ensure!(from != Type::Pointer, Domain, "a nested or mixed array has no bits to reinterpret");
    if array.rank() == 0 && from.bits() == to.bits() {
        return to.unpack(from.pack(array) & u128::MAX >> (128 - to.bits()));
    }
    let (&length, frame) = array.shape().split_last().unwrap_or((&1, &[]));
    let row_bits = length.saturating_mul(from.bits());
    ensure!(row_bits % to.bits() == 0, Length, "a row of {row_bits} bits does not hold whole items of {}", to.bits());
    let shape = [frame, &[row_bits / to.bits()]].concat();
    if array.is_empty() {
        return Ok(Array::empty(&shape, to.fill()));
    }
    // The bytes of an item run from the lowest, and the bits of a byte from the highest.
    let mut bytes = memory::filled((array.len() * from.bits()).div_ceil(8), 0u8)?;
    for (at, item) in array.iter().enumerate() {
        match from.bits() / 8 {
            0 => bytes[at / 8] |= (from.pack(&item) as u8) << (7 - at % 8),
            width => bytes[at * width..][..width].copy_from_slice(&from.pack(&item).to_le_bytes()[..width]),
        }
    }
    Array::from_fn(&shape, |at| match to.bits() / 8 {
        0 => to.unpack((bytes[at / 8] >> (7 - at % 8) & 1).into()),
        width => to.unpack(bytes[at * width..][..width].iter().rfold(0, |bits, &byte| bits << 8 | u128::from(byte))),
    })
}

/// The items that the type can hold, and a mask of them.
fn convert(array: &Array, to: Type) -> Result<Array> {
    let array = if array.rank() == 0 { crate::primitives::ravel(array)? } else { array.clone() };
    let fits = |item: &Array| Type::of_item(item).is_text() == to.is_text() && Type::of_item(item) <= to;
    let values = array.map(|item| Ok(if fits(&item) { item } else { to.fill() }))?;
    let mask = Array::from_shape(array.shape(), array.iter().map(|item| fits(&item)).collect::<Vec<bool>>())?;
    vector(vec![values, mask], Array::default())
}
