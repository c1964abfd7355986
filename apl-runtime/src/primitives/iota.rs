//! Making indices.

use super::{example, replicate};
use crate::array::{Items, Kind, Shape, Store, by_kind, count};
use crate::context::settings;
use crate::error::ensure;
use crate::kernel::{cast, compress, memory, short};
use crate::{Array, Result};

/// `⍳⍵`: the first `right` indices, or for a vector the index of each item of an array of that shape.
#[doc = example!(iota(4) => "1 2 3 4")]
pub fn iota(right: &Array) -> Result<Array> {
    if let Some(len @ 0..0x7FFF_FFFF) = right.as_integer() {
        return counting(settings::origin(), len as usize);
    }
    let shape = right.lengths("a length")?;
    match shape[..] {
        [len] => counting(settings::origin(), len),
        _ => index_vectors(&shape, count(&shape).map(|_| &shape)?, |at| at),
    }
}

pub fn counting(first: i64, len: usize) -> Result<Array> {
    count(&[len])?;
    Ok(by_kind!(Kind::of_range(first, first + (len as i64 - 1)).max(Kind::I8),
        integers(T) => Array::filled::<T>(&[len], |out| cast::count_from(first, out))?,
        _ => Array::default(),
    ))
}

/// Positions up to `most`. In the narrowest type that holds that.
pub fn narrowed(shape: &[usize], positions: Vec<i32>, most: usize) -> Result<Array> {
    Ok(match Kind::of_integer(most as i64).max(Kind::I8) {
        kind if kind < Kind::I32 => Array::new(shape, Store::converted(Items::I32(&positions), kind)?),
        _ => Array::new(shape, positions),
    })
}

/// An array of shape `frame` whose items are the indices into `shape` of the offsets that `offset` gives.
fn index_vectors(shape: &[usize], frame: &[usize], offset: impl Fn(usize) -> usize) -> Result<Array> {
    let index = Shape::from_elem(0, shape.len());
    if frame.contains(&0) {
        return Ok(Array::empty(frame, Array::of_lengths(&index)));
    }
    let (origin, rank) = (settings::origin(), shape.len());
    let mut indices = memory::dirty::<i64>(count(&[count(frame)?, rank])?)?;
    for (at, index) in indices.chunks_mut(rank.max(1)).enumerate() {
        let mut rest = offset(at);
        for (slot, length) in index.iter_mut().zip(shape).rev() {
            (*slot, rest) = ((rest % length) as i64 + origin, rest / length);
        }
    }
    Array::vector(Store::narrowest(indices)?).cut_evenly(frame, rank)
}

/// `⍸⍵`: the index of each item, as often as that item says.
#[doc = example!(where_indices([0, 1, 0, 2]) => "2 4 4")]
pub fn where_indices(right: &Array) -> Result<Array> {
    if right.rank() == 1 {
        return positions(settings::origin(), right);
    }
    let offsets = positions(0, right)?;
    let offsets = offsets.cast::<i64>()?;
    index_vectors(right.shape(), &[offsets.len()], |at| offsets[at] as usize)
}

fn positions(first: i64, counts: &Array) -> Result<Array> {
    if let Some((mask, len)) = counts.short_mask()
        && let Some(store) = Store::moved(Kind::I8, len, |out| short::positions(mask, first as u8, out))
    {
        return Ok(store.into_vector());
    }
    let packed = if counts.bits().is_some() { None } else { counts.as_bits()? };
    if let Some(mask) = packed.as_deref().unwrap_or(counts).bits()
        && mask.len() < i32::MAX as usize
    {
        let kind = Kind::of_integer(mask.len() as i64).max(Kind::I8);
        let write = |out: &mut [u8]| match kind {
            Kind::I8 => compress::positions::<i8>(mask, first as i32, bytemuck::cast_slice_mut(out)),
            Kind::I16 => compress::positions::<i16>(mask, first as i32, bytemuck::cast_slice_mut(out)),
            _ => compress::positions::<i32>(mask, first as i32, bytemuck::cast_slice_mut(out)),
        };
        return Ok(Store::with_slack(kind, mask.count_ones(), compress::SLACK, write)?.into_vector());
    }
    let counts = counts.as_integers("a count")?.reshaped(&[counts.len()])?;
    let least = counts.items().range().map_or(0, |range| range.0);
    ensure!(least >= 0, Domain, "a count must be 0 or more, not {}", Array::int(least));
    replicate(&counts, &counting(first, counts.len())?)
}

/// `⍸⍣¯1`: how often each index occurs in an ordered list of them.
pub fn where_inverse(right: &Array) -> Result<Array> {
    right.ensure_list("the indices")?;
    if let Some((least, greatest @ ..0x7FFF_FFFF)) = right.items().range()
        && least >= settings::origin()
        && (1..0x7FFF_FFFF).contains(&right.len())
        && let indices = right.cast::<i32>()?
        && indices.is_sorted()
    {
        let mut counts = memory::filled((greatest + 1 - settings::origin()) as usize, 0i32)?;
        for run in indices.chunk_by(|a, b| a == b) {
            counts[(i64::from(run[0]) - settings::origin()) as usize] = run.len() as i32;
        }
        return Ok(Array::vector(Store::narrowest(counts)?));
    }
    let mut shape = Shape::from_elem(0, right.first_or_fill()?.len());
    for index in right.items().iter() {
        for (length, at) in shape.iter_mut().zip(index.lengths("an index")?) {
            *length = (at + 1 - settings::origin() as usize).max(*length);
        }
    }
    let (mut counts, mut latest) = (memory::filled(count(&shape)?, 0i32)?, 0);
    for index in right.items().iter() {
        let offset = super::select::offset_of(&index, &shape)?;
        ensure!(offset >= latest, Domain, "the indices must be in ascending order");
        (counts[offset], latest) = (counts[offset] + 1, offset);
    }
    Ok(Array::new(&shape, Store::narrowest(counts)?))
}

/// `⍳⍣¯1`
pub fn iota_inverse(right: &Array) -> Result<Array> {
    let shape = super::shape(right)?;
    ensure!(iota(&shape)? == *right, Domain, "{} is not a result of ⍳", right.brief());
    Ok(shape)
}
