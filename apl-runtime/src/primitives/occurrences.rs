//! How often each of some keys occurs in a long vector, in one pass whatever their number.

use crate::Array;
use crate::array::{Items, Kind, typed};
use crate::kernel::group::{Keys, count_few};
use crate::kernel::memory;

/// `+/keys∘.=,items` for integers or for characters. `None` if the keys lie too far apart for a table.
pub fn occurrences(keys: &Array, items: Items<'_>) -> Option<Vec<i32>> {
    let kind = keys.kind().join(items.kind());
    if items.len() >= i32::MAX as usize || kind > Kind::I32 && !kind.is_char() {
        return None;
    }
    let keys = keys.cast::<i32>().ok()?;
    let (least, greatest) = Items::I32(&keys).range()?;
    let bytes = || keys.iter().map(|&key| key as i8).collect::<Vec<i8>>();
    let by_vectors = typed!(Items, items,
        integers(items) => (Kind::of_range(least, greatest) <= Kind::I8).then(|| count_few(items, &bytes())).flatten(),
        Items::Latin(codes) if greatest < 256 => count_few::<i8>(bytemuck::cast_slice(codes), &bytes()),
        _ => None,
    );
    let span = usize::try_from(greatest - least + 2).ok()?;
    if by_vectors.is_some() || keys.len() < 16 || span > items.len() {
        return by_vectors;
    }
    // The last slot takes every item outside.
    let load = |range: std::ops::Range<usize>, out: &mut [i32]| {
        items.slice(range).cast_to(out);
        out.iter_mut().for_each(|key| *key = (key.wrapping_sub(least as i32) as u32).min(span as u32 - 1) as i32);
    };
    let counts = Keys { len: items.len(), least: 0, span, load: &load }.counts().ok()?;
    memory::collect(keys.iter().map(|&key| counts[(i64::from(key) - least) as usize])).ok()
}
