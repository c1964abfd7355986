//! An open-addressed table from hashes to positions. It keeps the upper half of each hash.
//!
//! Several positions may share a hash, and they are met in the order of their insertion. Tolerant search
//! needs that, and no general hash map promises it.

use super::cpu::vectorized;
use super::memory::Allocated;
use super::scratch::Scratch;

/// Spreads the bits of a key. No two keys give the same hash.
#[inline(always)]
pub fn mix(key: u64) -> u64 {
    let once = key.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (once ^ once >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93)
}

/// The same for a key of 32 bits, in the half that a table keeps.
#[inline(always)]
pub fn mix_half(key: u32) -> u64 {
    let once = key.wrapping_mul(0x9E37_79B1);
    u64::from((once ^ once >> 16).wrapping_mul(0x85EB_CA6B)) << 32
}

/// Keys that are hashed at a time.
pub const BLOCK: usize = 64;

/// Half a hash above a position.
type Slot = u64;

const VACANT: Slot = u64::MAX;

pub struct HashTable {
    slots: Scratch<Slot>,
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
        let slots = Scratch::of_byte(count, VACANT as u8)?;
        Ok(HashTable { slots, shift: u64::BITS - count.ilog2(), taken: 0, tried: 0, most: 0 })
    }

    /// The first position with this hash that `accept` takes, or else the vacant slot that ends the probe.
    #[inline(always)]
    fn probe(&self, hash: u64, mut accept: impl FnMut(u32) -> bool) -> Result<u32, usize> {
        let mut at = (hash >> self.shift) as usize;
        loop {
            // SAFETY: the shift and the mask keep the place below the number of slots.
            match *unsafe { self.slots.get_unchecked(at) } {
                VACANT => return Err(at),
                slot if (slot ^ hash) >> 32 == 0 && accept(slot as u32) => return Ok(slot as u32),
                _ => at = (at + 1) & (self.slots.len() - 1),
            }
        }
    }

    #[inline(always)]
    pub fn find(&self, hash: u64, accept: impl FnMut(u32) -> bool) -> Option<u32> {
        self.probe(hash, accept).ok()
    }

    /// Makes room for up to 64 insertions.
    #[inline(always)]
    pub fn reserve(&mut self, more: usize) -> Allocated<()> {
        if (self.taken + more) * 2 > self.slots.len() {
            self.grow()?;
        }
        self.tried += more;
        Ok(())
    }

    /// What [`Self::find`] gives, or else `position`, which is then inserted in room that has been reserved.
    #[inline(always)]
    pub fn find_or_insert(&mut self, hash: u64, position: u32, accept: impl FnMut(u32) -> bool) -> u32 {
        self.probe(hash, accept).unwrap_or_else(|vacant| {
            self.slots[vacant] = hash >> 32 << 32 | u64::from(position);
            self.taken += 1;
            position
        })
    }

    /// [`Self::find_or_insert`] for keys whose positions count up from `start`, with the table's fields in registers.
    /// `accept` also gets the key's place in the block.
    #[inline(always)]
    pub fn insert_block(
        &mut self,
        hashes: &[u64],
        start: u32,
        accept: impl Fn(usize, u32) -> bool,
        found: &mut [u32; BLOCK],
    ) {
        let (slots, shift, mut taken) = (&mut self.slots[..], self.shift, self.taken);
        let mask = slots.len() - 1;
        for (at, (&hash, found)) in hashes.iter().zip(found).enumerate() {
            let mut place = (hash >> shift) as usize;
            *found = loop {
                // SAFETY: the shift and the mask keep the place below the number of slots.
                let slot = unsafe { slots.get_unchecked_mut(place) };
                if *slot == VACANT {
                    (*slot, taken) = (hash >> 32 << 32 | u64::from(start + at as u32), taken + 1);
                    break start + at as u32;
                }
                if (*slot ^ hash) >> 32 == 0 && accept(at, *slot as u32) {
                    break *slot as u32;
                }
                place = (place + 1) & mask;
            };
        }
        self.taken = taken;
    }

    /// The hashes of up to 64 keys, whose slots start to load meanwhile.
    #[inline(always)]
    pub fn hash_block<T: Copy>(&self, keys: &[T], hashes: &mut [u64; BLOCK], hash: impl Fn(T) -> u64) {
        let slots = &mut hashes[..];
        vectorized!(|_| for (slot, &key) in slots.iter_mut().zip(keys) {
            *slot = hash(key);
        });
        if self.is_large() {
            hashes.iter().for_each(|&hash| self.prefetch(hash));
        }
    }

    /// Whether it has outgrown the first caches.
    #[inline(always)]
    fn is_large(&self) -> bool {
        self.slots.len() > 1 << 14
    }

    /// Starts loading the slot that a later probe for `hash` will read.
    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        super::simd::prefetch(self.slots.as_ptr().wrapping_add((hash >> self.shift) as usize));
    }

    #[cold]
    fn grow(&mut self) -> Allocated<()> {
        // The repeats so far tell how many different keys there are, as shared birthdays would. Collisions cost more
        // than room while the table stays in the cache.
        let expected =
            (self.tried.saturating_mul(self.tried) / (2 * (self.tried.saturating_sub(self.taken) + 1))).min(self.most);
        let wanted = (expected * 2).max((expected * 3).min(1 << 17)).max((self.slots.len() * 4).min(self.most * 2 + 2));
        let mut larger = Self::with_slots(wanted.max(self.slots.len()).next_power_of_two())?;
        // Starting at a gap keeps each run of slots in its order.
        let (wrapped, rest) = self.slots.split_at(self.slots.iter().take_while(|&&slot| slot != VACANT).count());
        for &slot in rest.iter().chain(wrapped).filter(|&&slot| slot != VACANT) {
            if let Err(vacant) = larger.probe(slot, |_| false) {
                larger.slots[vacant] = slot;
            }
        }
        (self.slots, self.shift) = (larger.slots, larger.shift);
        Ok(())
    }
}
