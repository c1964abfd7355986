//! Runs a circuit of bitwise gates over packed booleans, a cache-sized stretch at a time.

use super::bits::{Bits, low_bits};
use super::compare::Table;
use super::cpu::vectorized;
use super::simd::ones;
use super::{memory, parallel};
use std::mem::MaybeUninit;

/// A wire is the number of the gate output that drives it.
pub type Wire = u8;

/// Each gate drives the next free wires: most one, and those that add one for each digit, lowest first.
#[derive(Clone, Copy)]
pub enum Gate {
    /// The input of that number.
    Load(u8),
    Constant(bool),
    /// One whose wire nothing reads.
    Unused,
    Logic(Table, Wire, Wire),
    /// Whether one set of wires is all ones and another all zeros, or the negation of that.
    Pattern {
        ones: u64,
        zeros: u64,
        negated: bool,
    },
    Adder(Wire, Wire, Wire),
    /// Adds nine wires with no stores in between.
    Counter([Wire; 9]),
}

impl Gate {
    pub fn outputs(self) -> usize {
        match self {
            Gate::Adder(..) => 2,
            Gate::Counter(_) => 4,
            _ => 1,
        }
    }
}

/// The most wires in a circuit.
pub const WIRES: usize = 64;
/// Bits that are read from `offset` places further on, which is less than their length either way.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub words: &'a [u64],
    pub len: usize,
    pub offset: isize,
    /// Whether they go round at the ends. If not, zeros lie beyond.
    pub wraps: bool,
}

impl Input<'_> {
    /// The stretch from bit `start`, as far as the input goes: where it lies if possible, or else in `spare`.
    #[inline(always)]
    fn load<'s, const N: usize>(&'s self, start: usize, spare: &'s mut [u64; N]) -> &'s [u64; N] {
        if N == 1 {
            let (word, (turn, keep)) = (self.words[0] & low_bits(self.len), self.turn());
            let parts = [word.unbounded_shr((self.len - turn) as u32), word.unbounded_shl(turn as u32)];
            spare[0] = (parts[0] * u64::from(keep[0])) | (parts[1] * u64::from(keep[1]));
            return spare;
        }
        let Some(from) = start.checked_add_signed(self.offset).filter(|from| from + N * 64 <= self.len) else {
            self.load_edge(start, spare);
            return spare;
        };
        let (words, shift) = (&self.words[from / 64..], from % 64);
        match (words.first_chunk(), words.get(1..).and_then(<[u64]>::first_chunk)) {
            (Some(words), _) if shift == 0 => return words,
            (Some(low), Some(high)) => funnel(low, high, shift, spare),
            _ => self.load_edge(start, spare),
        }
        spare
    }

    /// How many positions come from the end of the bits, before the others from their start, and which of the two
    /// parts are kept.
    #[inline(always)]
    fn turn(&self) -> (usize, [bool; 2]) {
        let turn = if self.offset < 0 { self.offset.unsigned_abs() } else { self.len - self.offset as usize };
        (turn, [self.wraps || self.offset >= 0, self.wraps || self.offset < 0])
    }

    #[inline(never)]
    fn load_edge(&self, start: usize, spare: &mut [u64]) {
        let (len, (turn, keep)) = (self.len, self.turn());
        let end = len.min(start + spare.len() * 64);
        let parts =
            [len - turn + start.min(turn)..len - turn + end.min(turn), start.max(turn) - turn..end.max(turn) - turn];
        if !self.wraps {
            spare.fill(0);
        }
        for (part, at) in [(0, 0), (1, parts[0].len())].into_iter().filter(|&(part, _)| keep[part]) {
            Bits::new(self.words, len).slice(parts[part].clone()).write_to(spare, at);
        }
    }
}

/// Writes the bits on the wire `result` to `out`.
pub fn run(gates: &[Gate], inputs: &[Input<'_>], result: Wire, out: &mut [u64]) {
    match out.len() {
        ..=1 => run_in::<1>(gates, inputs, result, 0, out),
        2..=8 => run_in::<8>(gates, inputs, result, 0, out),
        len => parallel::each(len * gates.len() / 20, out.chunks_mut(JOB).enumerate(), |(job, out)| {
            run_in::<128>(gates, inputs, result, job * JOB, out);
        }),
    }
}

/// Words that a thread takes at a time.
const JOB: usize = 2048;

/// From word `first`, in stretches of `N` words.
fn run_in<const N: usize>(gates: &[Gate], inputs: &[Input<'_>], result: Wire, first: usize, out: &mut [u64]) {
    let mut buffers = memory::Aligned([const { MaybeUninit::<[u64; N]>::uninit() }; WIRES]);
    let buffers = memory::freeze(&mut buffers.0);
    vectorized!(|_| for (at, out) in out.chunks_mut(N).enumerate() {
        let mut wires = [&const { [0; N] }; WIRES];
        evaluate(gates, inputs, (first + at * N) * 64, buffers, &mut wires);
        match out.first_chunk_mut() {
            Some(whole) => *whole = *wires[result as usize],
            None => out.copy_from_slice(&wires[result as usize][..out.len()]),
        }
    });
}

/// Points each wire at its bits from `start` on.
#[inline(always)]
fn evaluate<'s, const N: usize>(
    gates: &[Gate],
    inputs: &'s [Input<'_>],
    start: usize,
    buffers: &'s mut [[u64; N]],
    wires: &mut [&'s [u64; N]; WIRES],
) {
    let (mut buffers, mut driven) = (buffers.iter_mut(), 0);
    for &gate in gates {
        let Some(out) = buffers.next() else { return };
        wires[driven] = match gate {
            Gate::Load(input) => inputs[input as usize].load(start, out),
            Gate::Constant(true) => &const { [u64::MAX; N] },
            Gate::Constant(false) | Gate::Unused => &const { [0; N] },
            Gate::Logic(table, a, b) => {
                logic(table, wires[a as usize], wires[b as usize], out);
                out
            }
            Gate::Pattern { ones, zeros, negated } => {
                pattern([ones, zeros], negated, wires, out);
                out
            }
            Gate::Adder(a, b, c) => {
                let Some(carry) = buffers.next() else { return };
                add(wires[a as usize], wires[b as usize], wires[c as usize], out, carry);
                wires[driven] = out;
                driven += 1;
                carry
            }
            Gate::Counter(terms) => {
                let (Some(twos), Some(fours), Some(eights)) = (buffers.next(), buffers.next(), buffers.next()) else {
                    return;
                };
                count(terms.map(|term| wires[term as usize]), out, twos, fours, eights);
                wires[driven..driven + 3].copy_from_slice(&[out, twos, fours]);
                driven += 3;
                eights
            }
        };
        driven += 1;
    }
}

// As parameters, the references promise the compiler that outputs do not overlap inputs.

#[inline(always)]
fn logic<const N: usize>(table: Table, a: &[u64; N], b: &[u64; N], out: &mut [u64; N]) {
    let op = table.on_words();
    for at in 0..N {
        out[at] = op(a[at], b[at]);
    }
}

#[inline(always)]
fn pattern<const N: usize>(sets: [u64; 2], negated: bool, wires: &[&[u64; N]; WIRES], out: &mut [u64; N]) {
    let mut all = [u64::MAX; N];
    for wire in ones(sets[0]) {
        for (all, word) in all.iter_mut().zip(wires[wire]) {
            *all &= word;
        }
    }
    for wire in ones(sets[1]) {
        for (all, word) in all.iter_mut().zip(wires[wire]) {
            *all &= !word;
        }
    }
    for at in 0..N {
        out[at] = all[at] ^ u64::from(negated).wrapping_neg();
    }
}

#[inline(always)]
fn funnel<const N: usize>(low: &[u64; N], high: &[u64; N], shift: usize, out: &mut [u64; N]) {
    for at in 0..N {
        out[at] = low[at] >> shift | high[at] << (64 - shift);
    }
}

/// The sum and the carry.
#[inline(always)]
fn full_adder(a: u64, b: u64, c: u64) -> (u64, u64) {
    (a ^ b ^ c, a & b | c & (a | b))
}

#[inline(always)]
fn add<const N: usize>(a: &[u64; N], b: &[u64; N], c: &[u64; N], sum: &mut [u64; N], carry: &mut [u64; N]) {
    for at in 0..N {
        (sum[at], carry[at]) = full_adder(a[at], b[at], c[at]);
    }
}

#[inline(always)]
fn count<const N: usize>(
    terms: [&[u64; N]; 9],
    ones: &mut [u64; N],
    twos: &mut [u64; N],
    fours: &mut [u64; N],
    eights: &mut [u64; N],
) {
    for at in 0..N {
        let three = |first: usize| full_adder(terms[first][at], terms[first + 1][at], terms[first + 2][at]);
        let (a, b, c) = (three(0), three(3), three(6));
        let (low, high) = (full_adder(a.0, b.0, c.0), full_adder(a.1, b.1, c.1));
        let middle = low.1 & high.0;
        (ones[at], twos[at], fours[at], eights[at]) = (low.0, low.1 ^ high.0, high.1 ^ middle, high.1 & middle);
    }
}
