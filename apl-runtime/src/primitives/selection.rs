//! The places that indices select, for reading and for writing.

use super::select::{INDEX, ensure_inside, offset_of, position};
use crate::array::{Array, Copier, Element, Items, Nested, Shape, Store, count, owned, typed};
use crate::context::settings;
use crate::error::{Result, ensure};
use crate::kernel::{memory, number::Real};
use smallvec::SmallVec;

const FEW: usize = 8;
type Starts = SmallVec<[usize; FEW]>;

pub struct Selection {
    pub shape: Shape,
    /// Where each cell starts.
    pub starts: Starts,
    pub cell: usize,
}

impl Selection {
    /// From simple indices, one for each axis.
    pub fn new(shape: &[usize], indices: &[Option<&Array>]) -> Result<Self> {
        ensure!(indices.len() == shape.len(), Rank, "{} indices are given for the shape {shape:?}", indices.len());
        let used = indices.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let mut result = Shape::new();
        for (axis, index) in indices.iter().enumerate() {
            result.extend_from_slice(index.map_or(&shape[axis..=axis], Array::shape));
        }
        let is_empty = count(&result)? == 0;
        let mut starts = SmallVec::from_buf_and_len([0; FEW], usize::from(!is_empty));
        for (axis, index) in indices[..used].iter().enumerate() {
            let (length, stride) = (shape[axis], shape[axis + 1..].iter().product::<usize>());
            match index {
                Some(index) if index.rank() == 0 => {
                    let offset = position(index.single_integer(INDEX)?, length)? * stride;
                    starts.iter_mut().for_each(|start| *start += offset);
                }
                Some(index) if !index.is_empty() => {
                    let index = index.as_integers(INDEX)?;
                    let mut offsets = slots(index.len())?;
                    if !write_positions(index.items(), length, stride, &mut offsets) {
                        ensure_inside(&index, length)?;
                    }
                    match starts[..] {
                        [0] => starts = offsets,
                        _ => starts = refined(&starts, offsets.iter().copied())?,
                    }
                }
                None if !is_empty => starts = refined(&starts, (0..length).map(|at| at * stride))?,
                _ => {}
            }
        }
        Ok(Selection { shape: result, starts, cell: shape[used..].iter().product() })
    }

    /// From a nested index whose items each name one item. `None` if one reaches deeper, or is an error.
    pub fn of_points(shape: &[usize], points: &Array) -> Result<Option<Self>> {
        let Items::Nested(items) = points.items() else { return Ok(None) };
        let mut starts = slots(points.len())?;
        let are_inside = match items {
            _ if shape.len() < 2 || points.is_empty() => false,
            Nested::List(list) => {
                let has_rank = |at: usize| list.range(at).len() == shape.len();
                let is_even = list.width() == Some(shape.len()) || (0..list.len()).all(has_rank);
                is_even
                    && list.values.kind().is_integer()
                    && write_offsets(shape, &list.values.cast::<i64>()?, &mut starts)
            }
            Nested::Boxed(items) => items.iter().zip(&mut starts).all(|(point, start)| {
                let offset = Some(point).filter(|point| point.rank() == 1 && point.kind().is_real());
                offset.and_then(|point| offset_of(point, shape).ok()).map(|offset| *start = offset).is_some()
            }),
        };
        Ok(are_inside.then(|| Selection { shape: owned(points.shape()), starts, cell: 1 }))
    }

    /// Where each selected item lies.
    pub fn offsets(&self) -> impl Iterator<Item = usize> {
        self.starts.iter().flat_map(|&start| start..start + self.cell)
    }

    pub fn read(&self, array: &Array) -> Result<Array> {
        fn flat<T: Element>(items: &[T], starts: &[usize]) -> Result<Store> {
            let mut store = Store::dirty(T::KIND, starts.len())?;
            store.slots().iter_mut().zip(starts).for_each(|(slot, &start)| *slot = items[start]);
            Ok(store)
        }
        if let [start] = self.starts[..] {
            return array.part(start, &self.shape);
        }
        if self.cell == 1 {
            typed!(Items, array.items(),
                elements(items) => return array.derived(&self.shape, flat(items, &self.starts)?),
                Items::Bits(bits) => {
                    let mut store = Store::dirty(array.kind(), self.starts.len())?;
                    for (word, starts) in store.slots::<u64>().iter_mut().zip(self.starts.chunks(64)) {
                        *word = starts.iter().rfold(0, |word, &start| word << 1 | u64::from(bits.get(start)));
                    }
                    return Ok(Array::new(&self.shape, store));
                }
                Items::Nested(Nested::Boxed(items)) if !self.starts.is_empty() => {
                    let mut store = Store::with_capacity(array.kind(), self.starts.len())?;
                    store.put_each(self.starts.len(), |at| items[self.starts[at]].clone());
                    return Ok(Array::new(&self.shape, store));
                }
                _ => {}
            );
        }
        let mut out = Copier::new(array, &self.shape)?;
        self.starts.iter().for_each(|&start| out.copy(start, self.cell));
        out.finish()
    }
}

fn slots(len: usize) -> Result<Starts> {
    Ok(if len <= FEW { SmallVec::from_buf_and_len([0; FEW], len) } else { SmallVec::from_vec(memory::dirty(len)?) })
}

/// Each start plus each of the offsets, of which there is at least one.
#[inline]
fn refined(starts: &[usize], offsets: impl ExactSizeIterator<Item = usize> + Clone) -> Result<Starts> {
    let mut finer = slots(starts.len() * offsets.len())?;
    for (start, row) in starts.iter().zip(finer.chunks_exact_mut(offsets.len())) {
        row.iter_mut().zip(offsets.clone()).for_each(|(slot, offset)| *slot = start + offset);
    }
    Ok(finer)
}

/// From points that lie end to end. Returns false if one is outside.
fn write_offsets(shape: &[usize], coordinates: &[i64], out: &mut [usize]) -> bool {
    let (origin, mut are_inside) = (settings::origin(), true);
    out.fill(0);
    for (axis, &length) in shape.iter().enumerate() {
        for (offset, point) in out.iter_mut().zip(coordinates.chunks_exact(shape.len())) {
            let at = point[axis].wrapping_sub(origin) as u64;
            are_inside &= at < length as u64;
            *offset = offset.wrapping_mul(length).wrapping_add(at as usize);
        }
    }
    are_inside
}

/// From integers along one axis. Returns false if one is outside.
#[inline]
fn write_positions(indices: Items<'_>, length: usize, stride: usize, out: &mut [usize]) -> bool {
    let (origin, mut are_inside) = (settings::origin(), true);
    let mut offset = |index: i64| {
        let at = index.wrapping_sub(origin) as u64;
        are_inside &= at < length as u64;
        (at as usize).wrapping_mul(stride)
    };
    typed!(Items, indices,
        integers(items) => out.iter_mut().zip(items).for_each(|(slot, item)| *slot = offset(item.to_i64())),
        items => out.iter_mut().zip(items.iter()).for_each(|(slot, item)| *slot = offset(item.to_element())),
    );
    are_inside
}
