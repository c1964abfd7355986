//! Kernels for up to [`SHORT`] items, which take no loop and no branch that depends on the length.
//!
//! They read and write whole rooms, and work on 32-bit integers or on floats whatever the items' width. They need AVX2.
//! Each gives `None` without it and on anything unusual, and its caller then has a kernel for any length.
#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]

#[cfg(target_arch = "x86_64")]
mod floats;
#[cfg(target_arch = "x86_64")]
mod integers;
#[cfg(target_arch = "x86_64")]
mod lanes;
#[cfg(target_arch = "x86_64")]
mod order;
#[cfg(target_arch = "x86_64")]
mod select;

use super::buffer::Room;
use super::compare::Table;
use super::cpu::{Level, guarded};
use super::fold::Fold;

pub const SHORT: usize = 16;

/// What a room holds: an item for each position, or one value for all.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Format {
    Bits,
    I8,
    I16,
    I32,
    I64,
    F64,
    Complex,
    U8,
    /// Below 2²¹.
    U32,
    Other,
    OneBit,
    /// Of 32 bits.
    OneInteger,
    OneCode,
    OneFloat,
}

/// A set of formats.
#[derive(Clone, Copy)]
pub struct Formats(u32);

impl Formats {
    pub const BITS: Formats = Formats::of(Format::Bits, Format::OneBit);
    pub const INTEGERS: Formats =
        Formats::BITS.and(Formats::of(Format::I8, Format::I16)).and(Formats::of(Format::I32, Format::OneInteger));
    pub const REALS: Formats = Formats::INTEGERS.and(Formats::of(Format::F64, Format::OneFloat));
    pub const CODES: Formats = Formats::of(Format::U8, Format::U32).and(Formats::of(Format::OneCode, Format::OneCode));

    #[inline(always)]
    pub const fn of(one: Format, other: Format) -> Self {
        Formats(1 << one as u32 | 1 << other as u32)
    }

    const fn and(self, other: Formats) -> Self {
        Formats(self.0 | other.0)
    }

    #[inline(always)]
    pub fn are(self, all: Formats) -> bool {
        self.0 & !all.0 == 0
    }
}

#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub format: Format,
    pub room: &'a Room,
}

impl<'a> Side<'a> {
    #[inline(always)]
    pub fn one(format: Format, word: u64, room: &'a mut Room) -> Self {
        room[0] = word;
        Side { format, room }
    }

    #[inline(always)]
    pub fn integer(value: i64, room: &'a mut Room) -> Option<Self> {
        let format = if value & !1 == 0 { Format::OneBit } else { Format::OneInteger };
        i32::try_from(value).is_ok().then(|| Side::one(format, value as u64, room))
    }

    #[inline(always)]
    pub fn is(self, all: Formats) -> bool {
        Formats::of(self.format, self.format).are(all)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Op {
    Add,
    Subtract,
    Multiply,
    Divide,
    Residue,
    Maximum,
    Minimum,
    Less,
    LessOrEqual,
    Equal,
    GreaterOrEqual,
    Greater,
    NotEqual,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum UnaryOp {
    Magnitude,
    Sign,
    Floor,
    Ceiling,
}

/// The item in row `r` and column `c` of a result is the one at `start + r × down + (c + turn) % width × across`.
/// There are from 1 to [`SHORT`] columns, and `turn` is less.
#[derive(Clone, Copy)]
pub struct Walk {
    pub start: u8,
    pub width: u8,
    pub down: i8,
    pub across: i8,
    pub turn: u8,
}

impl Walk {
    #[inline(always)]
    pub fn new(start: usize, width: usize, down: isize, across: isize) -> Self {
        Walk { start: start as u8, width: width as u8, down: down as i8, across: across as i8, turn: 0 }
    }
}

/// For each of some queries, its first position among the known keys, or their number.
#[derive(Clone, Copy)]
pub struct Found {
    pub places: [u8; 2 * SHORT],
    /// A bit for each query that has a match, and for each whose place is its own position. Later bits are arbitrary.
    pub present: u64,
    pub own: u64,
}

/// By a table, as not every CPU has an instruction for it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn count_ones(mask: u16) -> usize {
    static ONES: [u8; 256] = {
        let (mut ones, mut byte) = ([0; 256], 0usize);
        while byte < 256 {
            ones[byte] = byte.count_ones() as u8;
            byte += 1;
        }
        ones
    };
    usize::from(ONES[usize::from(mask & 0xFF)]) + usize::from(ONES[usize::from(mask >> 8)])
}

macro_rules! kernels {
    ($($(#[$doc:meta])* $module:ident::$name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub fn $name($($argument: $type),*) -> Option<$result> {
            #[inline(always)]
            fn run($($argument: $type),*) -> Option<Option<$result>> {
                guarded!(Level::Avx2, true, $module::$name($($argument),*))
            }
            run($($argument),*)?
        }
    )*};
}

kernels! {
    /// On a whole room of bits.
    integers::logic(table: Table, left: Side<'_>, right: Side<'_>, out: &mut Room) -> Format;
    /// On integers or code points. The result is as wide as it must be, and no narrower than an argument.
    integers::on_integers(op: Op, left: Side<'_>, right: Side<'_>, len: usize, out: &mut Room) -> Format;
    floats::on_floats(op: Op, left: Side<'_>, right: Side<'_>, len: usize, tolerance: f64, out: &mut Room) -> Format;
    integers::of_integers(op: UnaryOp, side: Side<'_>, len: usize, out: &mut Room) -> Format;
    floats::of_floats(op: UnaryOp, side: Side<'_>, len: usize, tolerance: f64, out: &mut Room) -> Format;
    /// The running totals of integers.
    integers::scan(fold: Fold, side: Side<'_>, len: usize, out: &mut Room) -> Format;
    integers::total(fold: Fold, side: Side<'_>, len: usize) -> i32;

    select::walk(source: Side<'_>, walk: Walk, len: usize, out: &mut Room) -> ();
    /// The items where the mask is set, which are `len`.
    select::compress(source: Side<'_>, mask: u16, len: usize, out: &mut Room) -> ();
    /// The positions of the ones, counted from `first`.
    select::positions(mask: u16, first: u8, out: &mut Room) -> ();
    /// The items at `len` integer positions, unless one is outside the `bounds`, whose start is that of the source.
    select::gather(source: Side<'_>, positions: Side<'_>, bounds: [u8; 2], len: usize, out: &mut Room) -> ();

    /// Writes as bytes the positions, counted from `first`, that sort the items. Equal ones keep their order.
    order::grade(side: Side<'_>, len: usize, descending: bool, first: u8, out: &mut Room) -> ();
    order::sort(side: Side<'_>, len: usize, descending: bool, out: &mut Room) -> ();
    /// Among integers, code points or floats. Floats match under any tolerance that APL allows.
    order::search(known: Side<'_>, count: usize, queries: Side<'_>, len: usize) -> Found;
}
