//! Arithmetic and comparisons on a few items of any types. Setting a long kernel up would take longer than all of this.

use super::{Binary, Lane};
use crate::array::Kind;
use crate::kernel::bits::pack_flags;
use crate::kernel::number::{Real, near, tolerantly_below, witnessed};
use std::array::from_fn;

/// The most items.
pub const SHORT: usize = 16;

/// Writes from two to [`SHORT`] results in the type `work`, or as bits. Returns false on overflow.
#[inline(always)]
pub fn run(op: Binary, sides: [&Lane<'_>; 2], work: Kind, len: usize, out: &mut [u8], tolerance: f64) -> bool {
    let [left, right] = sides;
    macro_rules! by_length {
        ($type:ty) => {
            match len {
                8.. => by_ends::<$type, 8>(op, left, right, len, out, tolerance),
                4.. => by_ends::<$type, 4>(op, left, right, len, out, tolerance),
                _ => by_ends::<$type, 2>(op, left, right, len, out, tolerance),
            }
        };
    }
    match work {
        Kind::I8 | Kind::Latin => by_length!(i8),
        Kind::I16 => by_length!(i16),
        Kind::I32 => by_length!(i32),
        _ => by_length!(f64),
    }
}

/// Whether [`run`] has that function in that type.
#[inline(always)]
pub fn takes(op: Binary, work: Kind) -> bool {
    let has_type = matches!(work, Kind::I8 | Kind::I16 | Kind::I32 | Kind::F64 | Kind::Latin);
    has_type && (op.keeps_type() || op.comparison().is_some() || op == Binary::Divide)
}

/// The first `N` items and the last `N`, which may overlap.
type Ends<T, const N: usize> = [[T; N]; 2];

#[inline(never)]
fn by_ends<T: Real, const N: usize>(
    op: Binary,
    left: &Lane<'_>,
    right: &Lane<'_>,
    len: usize,
    out: &mut [u8],
    tolerance: f64,
) -> bool {
    let (a, b) = (load::<T, N>(left, len), load::<T, N>(right, len));
    let sound = |result: T| (result, T::Witness::default());
    let Some(how) = op.comparison() else {
        return match op {
            Binary::Add => write(a, b, out, T::add),
            Binary::Subtract => write(a, b, out, T::subtract),
            Binary::Multiply => write(a, b, out, T::multiply),
            Binary::Maximum => write(a, b, out, |a, b| sound(a.greater(b))),
            Binary::Minimum => write(a, b, out, |a, b| sound(a.lesser(b))),
            _ => !T::IS_INTEGER && write(a, b, out, quotient),
        };
    };
    let (a, b) = if how.swapped { (b, a) } else { (a, b) };
    let [first, last] = match (how.equality, T::IS_INTEGER) {
        (true, true) => mark(a, b, |a, b| a == b),
        (false, true) => mark(a, b, |a, b| a < b),
        (true, false) => mark(a, b, |a, b| near(a.to_f64(), b.to_f64(), tolerance)),
        (false, false) => mark(a, b, |a, b| tolerantly_below(a.to_f64(), b.to_f64(), tolerance)),
    };
    let word = first | last << (len - N);
    out[..8].copy_from_slice(&(if how.negated { !word } else { word }).to_le_bytes());
    true
}

#[inline(always)]
fn write<T: Real, const N: usize>(
    a: Ends<T, N>,
    b: Ends<T, N>,
    out: &mut [u8],
    op: impl Fn(T, T) -> (T, T::Witness),
) -> bool {
    let mut faults = T::Witness::default();
    for (end, start) in [(0, 0), (1, out.len() - N * size_of::<T>())] {
        let mut results = a[end];
        for lane in 0..N {
            let (result, witness) = op(a[end][lane], b[end][lane]);
            (results[lane], faults) = (result, faults | witness);
        }
        out[start..][..size_of_val(&results)].copy_from_slice(bytemuck::cast_slice(&results));
    }
    faults >= T::Witness::default()
}

#[inline(always)]
fn mark<T: Real, const N: usize>(a: Ends<T, N>, b: Ends<T, N>, test: impl Fn(T, T) -> bool) -> [u64; 2] {
    let mut words = [0; 2];
    for end in 0..2 {
        let mut flags = [false; 8];
        for lane in 0..N {
            flags[lane] = test(a[end][lane], b[end][lane]);
        }
        words[end] = pack_flags(flags);
    }
    words
}

#[inline(always)]
fn quotient<T: Real>(a: T, b: T) -> (T, T::Witness) {
    let (result, witness) = witnessed(a.to_f64() / b.to_f64());
    (T::cast(result), T::witness(witness))
}

/// The bits of each byte, as bytes.
static UNPACKED: [[u8; 8]; 256] = {
    let (mut table, mut at) = ([[0; 8]; 256], 0);
    while at < 256 * 8 {
        table[at / 8][at % 8] = (((at / 8) >> (at % 8)) & 1) as u8;
        at += 1;
    }
    table
};

/// `T` holds the lane's items.
#[inline(always)]
fn load<T: Real, const N: usize>(lane: &Lane<'_>, len: usize) -> Ends<T, N> {
    #[inline(always)]
    fn widened<A: Real, T: Real, const N: usize>(bytes: &[u8]) -> [T; N] {
        let items: [A; N] = bytemuck::pod_read_unaligned(&bytes[..N * size_of::<A>()]);
        from_fn(|lane| T::cast(items[lane]))
    }
    #[inline(always)]
    fn ends<A: Real, T: Real, const N: usize>(bytes: &[u8]) -> Ends<T, N> {
        [widened::<A, T, N>(bytes), widened::<A, T, N>(&bytes[bytes.len() - N * size_of::<A>()..])]
    }
    match lane.kind() {
        _ if lane.is_one() => [[lane.value(); N]; 2],
        Kind::Bits => {
            let word = lane.bits().window(0);
            let unpacked = |word: u64| widened::<i8, T, N>(&UNPACKED[word as usize & 0xFF]);
            [unpacked(word), unpacked(word >> (len - N))]
        }
        Kind::I8 if size_of::<T>() > 1 => ends::<i8, T, N>(lane.bytes()),
        Kind::I16 if size_of::<T>() > 2 => ends::<i16, T, N>(lane.bytes()),
        Kind::I32 if size_of::<T>() > 4 => ends::<i32, T, N>(lane.bytes()),
        Kind::I64 if !T::IS_INTEGER => ends::<i64, T, N>(lane.bytes()),
        _ => ends::<T, T, N>(lane.bytes()),
    }
}
