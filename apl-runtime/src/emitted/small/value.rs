//! A small value, which travels in two registers.

use std::num::NonZeroU64;

/// The most items in a small array.
pub const MOST_ITEMS: usize = 1023;
/// With more integers or characters, the primitives' narrow types win.
pub const MOST_NARROW: usize = 256;
/// The most axes.
pub const AXES: usize = 3;
/// Integers stay below this size, so that floats hold them and their sums exactly.
pub const WHOLE_LIMIT: f64 = (1u64 << 51) as f64;

/// What plain code would store the items as. Here all of them are finite floats.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Class(u8);

impl Class {
    pub const BOOLEAN: Class = Class(0b0001);
    pub const WHOLE: Class = Class(0b0011);
    pub const FLOAT: Class = Class(0b0111);
    pub const CHARACTER: Class = Class(0b1000);
    /// What no small array is, and so what every class that is joined with it becomes.
    pub(super) const MIXED: Class = Class(0b1111);

    /// Each class of numbers has the bits of those that it holds.
    #[inline(always)]
    pub(super) const fn join(self, other: Class) -> Class {
        Class(self.0 | other.0)
    }

    #[inline(always)]
    pub(super) fn is_number(self) -> bool {
        self.0 <= Class::FLOAT.0
    }

    #[inline(always)]
    pub(super) fn is_whole(self) -> bool {
        self.0 <= Class::WHOLE.0
    }

    #[inline(always)]
    pub(super) fn is_mixed(self) -> bool {
        self.0 > Class::CHARACTER.0
    }

    /// Whether this class can have items of that size.
    #[inline(always)]
    pub(super) fn holds(self, size: f64) -> bool {
        size < WHOLE_LIMIT || self == Class::FLOAT && size <= f64::MAX
    }

    /// Whether so many items of this class are better off here than in plain code.
    #[inline(always)]
    pub(super) fn suits(self, len: usize) -> bool {
        len <= MOST_NARROW || self == Class::FLOAT
    }

    /// What pads an array.
    #[inline(always)]
    pub(super) fn fill(self) -> f64 {
        if self.is_number() { 0.0 } else { f64::from(b' ') }
    }
}

/// From bit 4 on: the rank, the number of items, and three lengths. Counts are stored with their low bit flipped, so
/// that a scalar is all zeros and an axis that is not there has the length 1.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape(u64);

/// The bits of one count.
const WIDTH: usize = 10;
const COUNT: u64 = (1 << WIDTH) - 1;
const CLASS: u64 = 0xF;
/// Where the fields start.
const RANK: usize = 4;
const LEN: usize = 6;
const LENGTHS: usize = LEN + WIDTH;
const START: usize = LENGTHS + AXES * WIDTH;

impl Shape {
    pub const SCALAR: Shape = Shape(0);
    const BITS: u64 = (1 << START) - (1 << RANK);

    #[inline(always)]
    pub fn vector(len: usize) -> Option<Shape> {
        (len <= MOST_ITEMS).then_some(Shape((1 << RANK) | ((len as u64 ^ 1) * (1 << LEN | 1 << LENGTHS))))
    }

    #[inline(always)]
    pub fn matrix(rows: usize, columns: usize) -> Option<Shape> {
        Shape::vector(rows)?.followed_by(Shape::vector(columns)?)
    }

    /// From the fields of the lengths.
    #[inline(always)]
    fn new(rank: usize, axes: u64) -> Option<Shape> {
        let [planes, rows, columns] = Shape(axes << LENGTHS).lengths();
        let len = planes * rows * columns;
        let shape = Shape((rank as u64) << RANK | axes << LENGTHS | (len as u64 ^ 1) << LEN);
        (rank <= AXES && len <= MOST_ITEMS).then_some(shape)
    }

    #[inline(always)]
    fn axes(self) -> u64 {
        self.0 >> LENGTHS
    }

    #[inline]
    pub fn of(lengths: &[usize]) -> Option<Shape> {
        lengths.iter().try_fold(Shape::SCALAR, |shape, &length| shape.followed_by(Shape::vector(length)?))
    }

    #[inline(always)]
    pub fn followed_by(self, other: Shape) -> Option<Shape> {
        Shape::new(self.rank() + other.rank(), self.axes() | other.axes() << (WIDTH * self.rank()))
    }

    /// Some of the axes.
    #[inline(always)]
    pub fn part(self, axes: std::ops::Range<usize>) -> Option<Shape> {
        Shape::new(axes.len(), self.axes() >> (WIDTH * axes.start) & ((1 << (WIDTH * axes.len())) - 1))
    }

    /// A scalar becomes a vector.
    #[inline(always)]
    pub fn with_length(self, axis: usize, length: usize) -> Option<Shape> {
        let own = Shape::vector(length)?.axes() << (WIDTH * axis);
        Shape::new(self.rank().max(1), self.axes() & !(COUNT << (WIDTH * axis)) | own)
    }

    #[inline(always)]
    pub fn without(self, axis: usize) -> Option<Shape> {
        let earlier = (1 << (WIDTH * axis)) - 1;
        Shape::new(self.rank().saturating_sub(1), self.axes() & earlier | self.axes() >> WIDTH & !earlier)
    }

    #[inline(always)]
    pub fn rank(self) -> usize {
        (self.0 >> RANK & 3) as usize
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        (self.0 >> LEN & COUNT ^ 1) as usize
    }

    #[inline(always)]
    pub fn length(self, axis: usize) -> usize {
        (self.0 >> (LENGTHS + WIDTH * axis) & COUNT ^ 1) as usize
    }

    #[inline(always)]
    pub fn lengths(self) -> [usize; AXES] {
        [self.length(0), self.length(1), self.length(2)]
    }

    /// The product of the lengths before an axis, its own length, and the product of those after it.
    #[inline(always)]
    pub fn around(self, axis: usize) -> [usize; 3] {
        let [planes, rows, columns] = self.lengths();
        match axis {
            0 => [1, planes, rows * columns],
            1 => [planes, rows, columns],
            _ => [planes * rows, columns, 1],
        }
    }
}

/// A simple scalar, or a simple array whose items are on a desk.
#[derive(Clone, Copy)]
pub struct Small {
    /// From the low end: the class, the shape, and the place on the desk.
    form: NonZeroU64,
    /// A scalar's value. Of an array, no item is larger in size, which spares arithmetic a check of each item.
    pub(super) number: f64,
}

#[inline(always)]
const fn nonzero(form: u64) -> NonZeroU64 {
    match NonZeroU64::new(form) {
        Some(form) => form,
        None => NonZeroU64::MAX,
    }
}

impl Small {
    #[inline(always)]
    pub(super) const fn scalar(class: Class, number: f64) -> Small {
        Small { form: nonzero(class.0 as u64), number }
    }

    /// `shape` is not a scalar's.
    #[inline(always)]
    pub(super) fn array(class: Class, shape: Shape, start: usize, bound: f64) -> Small {
        Small { form: nonzero(u64::from(class.0) | shape.0 | (start as u64) << START), number: bound }
    }

    #[inline(always)]
    pub(super) fn truth(bit: bool) -> Small {
        Small::scalar(Class::BOOLEAN, f64::from(u8::from(bit)))
    }

    #[inline(always)]
    pub(super) fn count(count: usize) -> Small {
        Small::scalar(Class::WHOLE, count as i64 as f64)
    }

    #[inline(always)]
    pub(super) fn class(self) -> Class {
        Class((self.form.get() & CLASS) as u8)
    }

    #[inline(always)]
    pub(super) fn shape(self) -> Shape {
        Shape(self.form.get() & Shape::BITS)
    }

    #[inline(always)]
    pub(super) fn start(self) -> usize {
        (self.form.get() >> START) as usize
    }

    #[inline(always)]
    pub(super) fn rank(self) -> usize {
        self.shape().rank()
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.shape().len()
    }

    #[inline(always)]
    pub(super) fn bound(self) -> f64 {
        self.number.abs()
    }

    #[inline(always)]
    pub(super) fn is_scalar(self) -> bool {
        self.form.get() <= CLASS
    }

    /// Whether it is one number.
    #[inline(always)]
    pub(super) fn is_number(self) -> bool {
        self.form.get() <= u64::from(Class::FLOAT.0)
    }

    #[inline(always)]
    pub(super) fn is_character(self) -> bool {
        self.form.get() == u64::from(Class::CHARACTER.0)
    }

    /// Whether it is one whole number, of any class.
    #[inline(always)]
    pub(super) fn is_index(self) -> bool {
        self.integer().is_some() || self.is_number() && is_whole(self.number)
    }

    /// Its value, if it is one integer.
    #[inline(always)]
    pub(super) fn integer(self) -> Option<i64> {
        (self.form.get() <= u64::from(Class::WHOLE.0)).then(|| to_integer(self.number))
    }
}

/// The integer that a whole item is. Unlike `as`, this vectorises and has no cases.
#[inline(always)]
pub fn to_integer(item: f64) -> i64 {
    use crate::kernel::number::ROUNDER;
    (item + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64
}

/// Whether a float is an integer of a size at which no tolerance reaches the next.
#[inline(always)]
pub fn is_whole(item: f64) -> bool {
    use crate::kernel::number::ROUNDER;
    (item + ROUNDER - ROUNDER == item) & (item.abs() < crate::scalar::EXACT)
}

/// An integer whose size is below 2⁵¹.
#[inline(always)]
pub const fn int(value: i64) -> Small {
    Small::scalar(if value & !1 == 0 { Class::BOOLEAN } else { Class::WHOLE }, value as f64)
}

/// A finite float.
#[inline(always)]
pub const fn float(value: f64) -> Small {
    Small::scalar(Class::FLOAT, value)
}

#[inline(always)]
pub const fn character(value: char) -> Small {
    Small::scalar(Class::CHARACTER, value as u32 as f64)
}
