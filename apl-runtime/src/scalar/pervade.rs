//! Pervasion: a scalar function reaches every number and character, at any depth.
//!
//! - Two simple scalars: the function itself.
//! - A few flat items: a short kernel.
//! - Other flat arrays, and the values of a list: a kernel.
//! - Anything else, and whatever the kernels decline: item by item, which also finds the error.

use super::method::Op;
use super::{Binary, Given, Lane, Neighbours, Spread, Task, Unary};
use crate::array::typed;
use crate::array::{Array, Items, Kind, Store, is_same_shape, same_shape};
use crate::context::limits::recurse;
use crate::context::settings::Settings;
use crate::error::Result;
use crate::kernel::heap::LARGEST_BLOCK;
use crate::kernel::{compress, memory};

/// The shape of pairing two arrays item by item. An array of one item extends to any shape.
#[inline(always)]
pub fn conform<'a>(left: &'a Array, right: &'a Array) -> Result<&'a [usize]> {
    match (left.shape(), right.shape()) {
        ([], shape) | (shape, []) => Ok(shape),
        (own, other) if is_same_shape(own, other) => Ok(own),
        _ => conform_any(left, right),
    }
}

fn conform_any<'a>(left: &'a Array, right: &'a Array) -> Result<&'a [usize]> {
    match (left.len() == 1, right.len() == 1) {
        (true, true) if left.rank() > right.rank() => Ok(left.shape()),
        (true, _) => Ok(right.shape()),
        (_, true) => Ok(left.shape()),
        _ => same_shape(left.shape(), right.shape()).map(|()| left.shape()),
    }
}

/// Where an argument of [`conform`] has its item for a position of the result.
#[inline(always)]
pub fn conformed_position(array: &Array, at: usize) -> usize {
    if array.len() == 1 { 0 } else { at }
}

/// The item there.
#[inline]
pub fn conformed_item(array: &Array, at: usize) -> Array {
    array.item(conformed_position(array, at))
}

type Monadic<'a> = &'a dyn Fn(&Array) -> Result<Array>;
type Dyadic<'a> = &'a dyn Fn(&Array, &Array) -> Result<Array>;

/// Applies `on_item` one level down.
fn map_items(right: &Array, on_item: Monadic<'_>) -> Result<Array> {
    if right.is_empty() {
        return zip_items(right, right, &|_, _| Ok(Array::int(0)));
    }
    recurse(|| Array::from_fn(right.shape(), |at| on_item(&right.item(at))))
}

fn zip_items(left: &Array, right: &Array, on_items: Dyadic<'_>) -> Result<Array> {
    let shape = conform(left, right)?;
    recurse(|| {
        if shape.contains(&0) {
            // The fill item has the structure that a result would have.
            let fill = lift_dyadic(&left.first_or_fill()?, &right.first_or_fill()?, &|_, _| Ok(Array::int(0)));
            return Ok(Array::empty(shape, fill.unwrap_or(Array::int(0))));
        }
        Array::from_fn(shape, |at| on_items(&conformed_item(left, at), &conformed_item(right, at)))
    })
}

/// For numbers that no kernel has taken, as some of them or of the results are complex.
#[inline(never)]
fn as_complex(op: Op, left: &Array, right: &Array) -> Result<Option<Array>> {
    let shape = conform(left, right)?;
    let len = shape.iter().product();
    if len == 0 || !left.kind().join(right.kind()).is_number() {
        return Ok(None);
    }
    Ok(super::complex::by_numbers(op, [left, right], len)?.map(|store| Array::new(shape, store)))
}

/// Makes a function of simple scalars pervasive.
pub fn lift_monadic(right: &Array, on_scalar: Monadic<'_>) -> Result<Array> {
    if right.is_simple_scalar() { on_scalar(right) } else { map_items(right, &|item| lift_monadic(item, on_scalar)) }
}

pub fn lift_dyadic(left: &Array, right: &Array, on_scalars: Dyadic<'_>) -> Result<Array> {
    if left.is_simple_scalar() && right.is_simple_scalar() {
        return on_scalars(left, right);
    }
    zip_items(left, right, &|left, right| lift_dyadic(left, right, on_scalars))
}

impl Unary {
    #[inline]
    pub fn apply(self, right: &Array) -> Result<Array> {
        match right.as_number().and_then(|right| self.on_number(right, &Settings::current())) {
            Some(result) => Ok(Array::number(result)),
            None => self.pervade(right),
        }
    }

    #[inline(never)]
    fn pervade(self, right: &Array) -> Result<Array> {
        self.on_compact(right).map_or_else(|| self.pervade_any(right), Ok)
    }

    #[inline(never)]
    fn pervade_any(self, right: &Array) -> Result<Array> {
        if right.is_simple_scalar() {
            return self.on_scalar(right, &Settings::current());
        }
        if self.keeps(right.kind()) && !right.is_empty() {
            return right.unchanged();
        }
        if let Some(list) = right.as_list()
            && let Some(values) = self.on_flat(list.values, Neighbours::StandApart)?
        {
            return right.with_values(values);
        }
        if let Some(result) = self.on_flat(right, Neighbours::ShareType)? {
            return Ok(result);
        }
        as_complex(Op::Unary(self), right, right)?.map_or_else(|| map_items(right, &|item| self.apply(item)), Ok)
    }

    /// Whether it leaves every item of that type as it is.
    fn keeps(self, kind: Kind) -> bool {
        match self {
            Unary::Conjugate => !matches!(kind, Kind::Complex | Kind::Nested),
            Unary::Floor | Unary::Ceiling => kind.is_integer(),
            Unary::Magnitude | Unary::Direction => kind == Kind::Bits,
            _ => false,
        }
    }

    /// `None` leaves the work, and any error, to each item.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn on_flat(self, right: &Array, neighbours: Neighbours) -> Result<Option<Array>> {
        if right.is_nested() || right.is_empty() || right.rank() == 0 && right.kind() != Kind::Complex {
            return Ok(None);
        }
        let store = Task::unary(self, Lane::many_of(right)).results(right.len(), neighbours)?;
        Ok(store.map(|store| Array::new(right.shape(), store)))
    }
}

impl Binary {
    /// The result for two integers, if it takes only a few instructions. Callers inline this, and no more.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn on_integers(self, left: &Array, right: &Array) -> Option<Array> {
        let (a, b) = (left.as_integer()?, right.as_integer()?);
        Some(Array::int(match self {
            Binary::Add => a.checked_add(b)?,
            Binary::Subtract => a.checked_sub(b)?,
            Binary::Multiply => a.checked_mul(b)?,
            Binary::Residue if a > 0 => b.rem_euclid(a),
            Binary::Maximum => a.max(b),
            Binary::Minimum => a.min(b),
            Binary::And if (a | b) & !1 == 0 => a & b,
            Binary::Or if (a | b) & !1 == 0 => a | b,
            Binary::Less => (a < b).into(),
            Binary::LessOrEqual => (a <= b).into(),
            Binary::Equal => (a == b).into(),
            Binary::GreaterOrEqual => (a >= b).into(),
            Binary::Greater => (a > b).into(),
            Binary::NotEqual => (a != b).into(),
            _ => return None,
        }))
    }

    #[inline]
    pub fn apply(self, left: &Array, right: &Array) -> Result<Array> {
        if left.is_simple_scalar() && right.is_simple_scalar() {
            self.on_single_items(left, right)
        } else {
            self.pervade(left, right)
        }
    }

    #[inline(never)]
    fn on_single_items(self, left: &Array, right: &Array) -> Result<Array> {
        if let (Some(left), Some(right)) = (left.as_number(), right.as_number())
            && let Some(result) = self.on_numbers(left, right, &Settings::current())
        {
            return Ok(Array::number(result));
        }
        match (self, left.as_char().zip(right.as_char())) {
            (Binary::Equal, Some((left, right))) => Ok(Array::int((left == right).into())),
            (Binary::NotEqual, Some((left, right))) => Ok(Array::int((left != right).into())),
            _ => self.on_scalars(left, right, &Settings::current()),
        }
    }

    /// [`Self::apply`], for arguments that are not both simple scalars.
    #[inline(never)]
    pub fn pervade(self, left: &Array, right: &Array) -> Result<Array> {
        match self.on_compact(left, right) {
            Some(result) => Ok(result),
            None => self.pervade_long(left, right),
        }
    }

    #[inline(never)]
    fn pervade_long(self, left: &Array, right: &Array) -> Result<Array> {
        let has_kernel = self.keeps_type() || self.comparison().is_some();
        match has_kernel
            .then(
                #[inline(always)]
                || self.on_alike(left, right),
            )
            .flatten()
        {
            Some(result) => Ok(result),
            None => self.pervade_any(left, right),
        }
    }

    #[inline(never)]
    fn pervade_any(self, left: &Array, right: &Array) -> Result<Array> {
        let shape = conform(left, right)?;
        let len = if left.len() == 1 { right.len() } else { left.len() };
        if len > 0
            && !left.is_nested()
            && !right.is_nested()
            && let Some(store) =
                Task::binary(self, Lane::of_array(left), Lane::of_array(right)).collect(len, Neighbours::ShareType)?
        {
            return Ok(Array::new(shape, store));
        }
        self.by_items(left, right)
    }

    #[inline(never)]
    fn by_items(self, left: &Array, right: &Array) -> Result<Array> {
        if left.is_simple_scalar() && right.is_simple_scalar() {
            return self.on_scalars(left, right, &Settings::current());
        }
        if let Some(result) = as_complex(Op::Binary(self), left, right)? {
            return Ok(result);
        }
        match self.on_lists(left, right)? {
            Some(result) => Ok(result),
            None => zip_items(left, right, &|left, right| self.apply(left, right)),
        }
    }

    /// Between a list and one that is cut alike, a number for each vector, or one vector for all.
    fn on_lists(self, left: &Array, right: &Array) -> Result<Option<Array>> {
        fn alike<'a>(list: &'a Array, other: &'a Array) -> Option<[&'a Array; 2]> {
            let own = list.as_list()?;
            match other.as_list() {
                Some(others) if own.is_cut_like(others) && is_same_shape(list.shape(), other.shape()) => {
                    Some([own.values, others.values])
                }
                _ => other.is_simple_scalar().then_some([own.values, other]),
            }
        }
        let sides =
            alike(left, right).map(|[a, b]| (left, a, b)).or_else(|| alike(right, left).map(|[b, a]| (right, a, b)));
        if let Some((model, left, right)) =
            sides.filter(|sides| sides.0.as_list().is_some_and(|list| !list.values.is_empty()))
        {
            return self.on_values(left, right)?.map(|values| model.with_values(values)).transpose();
        }
        let is_model =
            |side: &Array| side.as_list().is_some() && conform(left, right).is_ok_and(|shape| shape == side.shape());
        let (model, other, swapped) = if is_model(left) { (left, right, false) } else { (right, left, true) };
        let Some(list) = model.as_list().filter(|list| is_model(model) && !list.values.is_empty()) else {
            return Ok(None);
        };
        let repeated;
        let spread = match (other.items(), list.width()) {
            (Items::Nested(items), Some(width)) if items.len() == 1 => match items.vector(0) {
                Some(vector) if vector.len() == width && vector.kind() != Kind::Nested => Spread::tiled(vector),
                _ => return Ok(None),
            },
            (Items::Nested(_), _) => return Ok(None),
            (one, _) if one.len() == 1 => Spread::tiled(one),
            (each, Some(width)) => Spread::repeated(each, width),
            (each, None) => {
                let lengths = memory::collect((0..list.len()).map(|at| list.range(at).len() as i32))?;
                repeated = typed!(Items, each,
                    reals(each) => Array::filled(list.values.shape(), |out| compress::replicate(&lengths, each, out))?,
                    _ => return Ok(None),
                );
                Spread::tiled(repeated.items())
            }
        };
        let own = Spread::tiled(list.values.items());
        let sides = if swapped { [spread, own] } else { [own, spread] };
        let values = self.spread(sides, list.values.shape(), Neighbours::StandApart)?;
        values.map(|values| model.with_values(values)).transpose()
    }

    /// Between the values of two lists, or those of one and a simple scalar.
    fn on_values(self, left: &Array, right: &Array) -> Result<Option<Array>> {
        if let Some(values) = self.on_compact(left, right) {
            return Ok(Some(values));
        }
        let task = Task::binary(self, Lane::of_array(left), Lane::of_array(right));
        Ok(task.results(left.len().max(right.len()), Neighbours::StandApart)?.map(Array::vector))
    }

    /// [`Self::apply`], which may write over the argument that it is given.
    #[inline(never)]
    pub fn reuse(self, given: Array, side: Given, other: &Array) -> Result<Array> {
        // Shorter arrays come from the cache of blocks, where a fresh one costs less than saving the old items.
        match side {
            _ if given.len() > LARGEST_BLOCK / 16 => self.reuse_long(given, side, other),
            Given::Left => self.apply(&given, other),
            Given::Right => self.apply(other, &given),
        }
    }

    #[inline(never)]
    fn reuse_long(self, mut given: Array, side: Given, other: &Array) -> Result<Array> {
        let apply = |given: &Array, other: &Array| match side {
            Given::Left => self.pervade(given, other),
            Given::Right => self.pervade(other, given),
        };
        let is_long = given.kind().bytes(given.len()) > LARGEST_BLOCK;
        let conforms = other.len() == 1 && other.rank() <= given.rank() || other.shape() == given.shape();
        let suits = is_long && conforms && given.is_reusable() && !given.is_nested() && !other.is_nested();
        let Some(undone) = suits.then(|| self.in_place(&mut given, side, other)).flatten() else {
            return apply(&given, other);
        };
        if undone.is_empty() {
            given.edit(0, |_| Ok(()))?;
            return Ok(given);
        }
        // Some item needs a wider type. The results so far are exact, so they only change theirs.
        let (mut store, mut done) = (Store::with_capacity(given.kind(), given.len())?, 0);
        for range in undone {
            let part = |side: &Array| {
                if side.len() == 1 { side.reshaped(&[]) } else { side.part(range.start, &[range.len()]) }
            };
            store.extend(given.items().slice(done..range.start))?;
            store.append(&apply(&part(&given)?, &part(other)?)?)?;
            done = range.end;
        }
        store.extend(given.items().slice(done..given.len()))?;
        Ok(Array::new(given.shape(), store))
    }
}
