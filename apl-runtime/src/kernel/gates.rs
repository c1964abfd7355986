//! Runs a circuit of bitwise gates over packed booleans, a cache-sized stretch at a time.

use super::bits::{Bits, low_bits};
use super::compare::Table;
use super::cpu::vectorized;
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
    Logic(Table, Wire, Wire),
    Adder(Wire, Wire, Wire),
}

/// The most wires in a circuit.
pub const WIRES: usize = 64;
/// Words in a stretch.
const STRETCH: usize = 64;

/// Bits rotated by `offset` places, which is below their length.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub bits: Bits<'a>,
    pub offset: usize,
}

impl Input<'_> {
    /// Copies the stretch from bit `start`, as far as the input goes.
    #[inline(always)]
    fn load(&self, start: usize, out: &mut [u64; STRETCH]) {
        let len = self.bits.len();
        let (wanted, from) = ((STRETCH * 64).min(len - start), start + self.offset);
        let from = if from >= len { from - len } else { from };
        let head = self.bits.slice(from..len.min(from + wanted));
        match head.in_place().and_then(<[u64]>::first_chunk) {
            Some(words) => *out = *words,
            None => head.write_to(out, 0),
        }
        self.bits.slice(0..wanted - head.len()).write_to(out, head.len());
    }

    /// The whole of an input of at most 64 bits.
    fn word(&self) -> u64 {
        let word = self.bits.window(0) & low_bits(self.bits.len());
        word >> self.offset | word.unbounded_shl((self.bits.len() - self.offset) as u32)
    }
}

/// Writes the bits on the wire `result` to `out`.
pub fn run(gates: &[Gate], inputs: &[Input<'_>], result: Wire, out: &mut [u64]) {
    if let [word] = out {
        let mut wires = [MaybeUninit::uninit(); WIRES];
        let wires = memory::freeze::<[u64; 1]>(&mut wires);
        evaluate(gates, wires, |input, wire| wire[0] = inputs[input].word());
        *word = wires[result as usize][0];
        return;
    }
    const JOB: usize = STRETCH * 32;
    parallel::each(out.len() * gates.len() / 12, out.chunks_mut(JOB).enumerate(), |(job, out)| {
        #[repr(align(64))]
        struct Aligned([MaybeUninit<[u64; STRETCH]>; WIRES]);
        let mut wires = Aligned([MaybeUninit::uninit(); WIRES]);
        let wires = memory::freeze(&mut wires.0);
        vectorized!(|_| for (at, out) in out.chunks_mut(STRETCH).enumerate() {
            let start = (job * JOB + at * STRETCH) * 64;
            evaluate(
                gates,
                wires,
                #[inline(always)]
                |input, wire| inputs[input].load(start, wire),
            );
            out.copy_from_slice(&wires[result as usize][..out.len()]);
        });
    });
}

#[inline(always)]
fn evaluate<const N: usize>(gates: &[Gate], wires: &mut [[u64; N]], load: impl Fn(usize, &mut [u64; N])) {
    let mut driven = 0;
    for &gate in gates {
        let (done, free) = wires.split_at_mut(driven);
        driven += 1;
        match gate {
            Gate::Load(input) => load(input as usize, &mut free[0]),
            Gate::Constant(bit) => free[0] = [u64::from(bit).wrapping_neg(); N],
            Gate::Logic(table, a, b) => {
                let (op, a, b, out) = (table.on_words(), &done[a as usize], &done[b as usize], &mut free[0]);
                for at in 0..N {
                    out[at] = op(a[at], b[at]);
                }
            }
            Gate::Adder(a, b, c) => {
                let (a, b, c) = (&done[a as usize], &done[b as usize], &done[c as usize]);
                let [sum, carry, ..] = free else { return };
                for at in 0..N {
                    let (a, b, c) = (a[at], b[at], c[at]);
                    (sum[at], carry[at]) = (a ^ b ^ c, a & b | c & (a ^ b));
                }
                driven += 1;
            }
        }
    }
}
