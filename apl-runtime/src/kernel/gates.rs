//! Runs a circuit of bitwise gates over packed booleans, a cache-sized stretch at a time.

use super::bits::Bits;
use super::compare::Table;
use super::cpu::vectorized;
use super::simd::ones;
use super::{memory, parallel};
use std::mem::MaybeUninit;

/// A wire is the number of the gate output that drives it.
pub type Wire = u8;

/// Each gate drives the next free wire, and an adder the next two: the sum, then the carry.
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
}

/// The most wires in a circuit.
pub const WIRES: usize = 64;
/// Bits rotated by `offset` places, which is below their length.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub bits: Bits<'a>,
    pub offset: usize,
}

impl Input<'_> {
    /// The stretch from bit `start`, as far as the input goes: where it lies if possible, or else in `spare`.
    #[inline(always)]
    fn load<'s, const N: usize>(&'s self, start: usize, spare: &'s mut [u64; N]) -> &'s [u64; N] {
        let len = self.bits.len();
        let (wanted, from) = ((N * 64).min(len - start), start + self.offset);
        let from = if from >= len { from - len } else { from };
        let head = self.bits.slice(from..len.min(from + wanted));
        if let Some(words) = head.in_place().and_then(<[u64]>::first_chunk).filter(|_| head.len() == wanted) {
            return words;
        }
        head.write_to(spare, 0);
        self.bits.slice(0..wanted - head.len()).write_to(spare, head.len());
        spare
    }
}

/// Writes the bits on the wire `result` to `out`.
pub fn run(gates: &[Gate], inputs: &[Input<'_>], result: Wire, out: &mut [u64]) {
    if out.len() <= 64 { run_in::<8>(gates, inputs, result, out) } else { run_in::<128>(gates, inputs, result, out) }
}

/// In stretches of `N` words.
fn run_in<const N: usize>(gates: &[Gate], inputs: &[Input<'_>], result: Wire, out: &mut [u64]) {
    #[repr(align(64))]
    struct Aligned<T>(T);
    parallel::each(out.len() * gates.len() / 20, out.chunks_mut(16 * N).enumerate(), |(job, out)| {
        let mut buffers = Aligned([const { MaybeUninit::<[u64; N]>::uninit() }; WIRES]);
        let buffers = memory::freeze(&mut buffers.0);
        vectorized!(|_| for (at, out) in out.chunks_mut(N).enumerate() {
            let mut wires = [&const { [0; N] }; WIRES];
            evaluate(gates, inputs, (job * 16 + at) * N * 64, buffers, &mut wires);
            match out.first_chunk_mut() {
                Some(whole) => *whole = *wires[result as usize],
                None => out.copy_from_slice(&wires[result as usize][..out.len()]),
            }
        });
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
fn add<const N: usize>(a: &[u64; N], b: &[u64; N], c: &[u64; N], sum: &mut [u64; N], carry: &mut [u64; N]) {
    for at in 0..N {
        (sum[at], carry[at]) = (a[at] ^ b[at] ^ c[at], a[at] & b[at] | c[at] & (a[at] ^ b[at]));
    }
}
