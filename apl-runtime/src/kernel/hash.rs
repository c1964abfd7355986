//! An open-addressed table from 64-bit hashes to positions.
//!
//! Several positions may share a hash, and they are met in the order of their insertion. Tolerant search
//! needs that, and no general hash map promises it.

use super::memory::{self, Allocated};

/// Spreads the bits of a key. No two keys give the same hash.
#[inline(always)]
pub fn mix(key: u64) -> u64 {
    let once = key.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (once ^ once >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93)
}

const VACANT: u32 = u32::MAX;

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Slot {
    hash: u64,
    position: u32,
}

pub struct HashTable {
    slots: Vec<Slot>,
    shift: u32,
    taken: usize,
    /// The insertions tried so far, and the most that there will be.
    tried: usize,
    most: usize,
}

impl HashTable {
    /// A table for up to `most` positions. It starts small, as many of them may turn out to be repeats.
    pub fn new(most: usize) -> Allocated<Self> {
        Ok(HashTable { most, ..Self::with_slots((most * 4).clamp(8, 4096).next_power_of_two())? })
    }

    fn with_slots(count: usize) -> Allocated<Self> {
        let slots = memory::filled(count, Slot { hash: 0, position: VACANT })?;
        Ok(HashTable { slots, shift: u64::BITS - count.ilog2(), taken: 0, tried: 0, most: 0 })
    }

    /// The first position with this hash that `accept` takes, or else the vacant slot that ends the probe.
    #[inline(always)]
    fn probe(&self, hash: u64, mut accept: impl FnMut(u32) -> bool) -> Result<u32, usize> {
        let mut at = (hash >> self.shift) as usize;
        loop {
            let Slot { hash: stored, position } = self.slots[at];
            match position {
                VACANT => return Err(at),
                _ if stored == hash && accept(position) => return Ok(position),
                _ => at = (at + 1) & (self.slots.len() - 1),
            }
        }
    }

    #[inline(always)]
    pub fn find(&self, hash: u64, accept: impl FnMut(u32) -> bool) -> Option<u32> {
        self.probe(hash, accept).ok()
    }

    /// What [`Self::find`] gives, or else `position`, which is then inserted.
    #[inline(always)]
    pub fn find_or_insert(&mut self, hash: u64, position: u32, accept: impl FnMut(u32) -> bool) -> Allocated<u32> {
        self.tried += 1;
        match self.probe(hash, accept) {
            Ok(found) => return Ok(found),
            Err(vacant) => self.slots[vacant] = Slot { hash, position },
        }
        self.taken += 1;
        if self.taken * 2 > self.slots.len() {
            self.grow()?;
        }
        Ok(position)
    }

    /// Starts loading the slot that a later probe for `hash` will read.
    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        super::simd::prefetch(self.slots.as_ptr().wrapping_add((hash >> self.shift) as usize));
    }

    #[cold]
    fn grow(&mut self) -> Allocated<()> {
        // Hardly a repeat so far promises few later, so the table goes to its full size at once.
        let expected = if self.taken > 8000 && self.tried < self.taken + self.taken / 32 { self.most } else { 0 };
        let mut larger =
            Self::with_slots((self.slots.len() * 4).max(expected * 2).min(self.most * 2 + 2).next_power_of_two())?;
        // Starting at a gap keeps each run of slots in its order.
        let (wrapped, rest) = self.slots.split_at(self.slots.iter().take_while(|slot| slot.position != VACANT).count());
        for &slot in rest.iter().chain(wrapped).filter(|slot| slot.position != VACANT) {
            if let Err(vacant) = larger.probe(slot.hash, |_| false) {
                larger.slots[vacant] = slot;
            }
        }
        (self.slots, self.shift) = (larger.slots, larger.shift);
        Ok(())
    }
}
