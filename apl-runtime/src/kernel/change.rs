//! Changes the items at some positions where they lie.

use super::bits::{Bits, low_bits};
use super::compare::Table;
use super::cpu::vectorized;
use super::memory::Allocated;
use super::number::Real;
use super::scratch::Scratch;

/// What a modified assignment does to each item.
#[derive(Clone, Copy)]
pub enum Change {
    Add,
    Subtract,
    Multiply,
    Greater,
    Lesser,
}

/// Changes the cells at these starts in turn, each item by its value or by the only one. If a result overflows, this
/// puts all items back and returns false.
pub fn numbers<T: Real>(
    starts: &[usize],
    cell: usize,
    change: Change,
    values: &[T],
    items: &mut [T],
) -> Allocated<bool> {
    let mut saved = Scratch::<T>::dirty(starts.len() * cell)?;
    // Each value gives way to the item that it changes.
    match *values {
        [only] => saved.fill(only),
        _ => saved.copy_from_slice(values),
    }
    let sound = T::Witness::default();
    let faults = match change {
        Change::Add => exchange(starts, cell, &mut saved, items, T::add),
        Change::Subtract => exchange(starts, cell, &mut saved, items, T::subtract),
        Change::Multiply => exchange(starts, cell, &mut saved, items, T::multiply),
        Change::Greater => exchange(starts, cell, &mut saved, items, |item, value| (item.greater(value), sound)),
        Change::Lesser => exchange(starts, cell, &mut saved, items, |item, value| (item.lesser(value), sound)),
    };
    if faults < sound {
        for (&start, old) in starts.iter().zip(saved.chunks_exact(cell)).rev() {
            items[start..start + cell].copy_from_slice(old);
        }
    }
    Ok(faults >= sound)
}

#[inline(always)]
fn exchange<T: Real>(
    starts: &[usize],
    cell: usize,
    values: &mut [T],
    items: &mut [T],
    op: impl Fn(T, T) -> (T, T::Witness),
) -> T::Witness {
    let step = |faults: T::Witness, (item, value): (&mut T, &mut T)| {
        let (result, witness) = op(*item, *value);
        (*item, *value) = (result, *item);
        faults | witness
    };
    let mut faults = T::Witness::default();
    if cell == 1 {
        for (&start, value) in starts.iter().zip(values) {
            faults = step(faults, (&mut items[start], value));
        }
        return faults;
    }
    for (&start, values) in starts.iter().zip(values.chunks_exact_mut(cell)) {
        faults = items[start..start + cell].iter_mut().zip(values).fold(faults, step);
    }
    faults
}

/// The same for bits, which lie from bit `offset` of `words` on. Each is the left argument of `table`.
pub fn bits(starts: &[usize], cell: usize, table: Table, values: Bits<'_>, offset: usize, words: &mut [u64]) {
    let op = table.on_words();
    let only = (values.len() == 1).then(|| u64::from(values.get(0)).wrapping_neg());
    vectorized!(|_| for (turn, &start) in starts.iter().enumerate() {
        let mut done = 0;
        while done < cell {
            let place = offset + start + done;
            let (word, shift) = (&mut words[place / 64], place % 64);
            let count = (64 - shift).min(cell - done);
            let value = only.unwrap_or_else(|| values.window(turn * cell + done));
            *word ^= (*word ^ op(*word, value << shift)) & low_bits(count) << shift;
            done += count;
        }
    });
}
