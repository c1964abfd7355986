//! Outer and inner products.
//!
//! - Outer, with a scalar function on flat arrays: one graph.
//! - `+.×` on matrices: GEMM, for integers too while floats hold every sum exactly.
//! - `⌊.+` and its kin on matrices of finite numbers: a tiled kernel on floats.
//! - Logic on bits: the count of ones in each pair of packed rows.
//! - Other scalar functions on flat arrays: a reduced graph for each row of the left argument.
//! - Anything else: `f/x g¨y` for each pair of vectors.

use super::{each, empty_result, example, reduce};
use crate::array::{Around, Items, Kind, Store, count, joined};
use crate::error::ensure;
use crate::fuse::{Graph, Lane, Node};
use crate::kernel::bits::Bits;
use crate::kernel::compare::Table;
use crate::kernel::{matrix, memory, parallel, reduce::sum_products};
use crate::primitives::{join::end_to_end, transpose::move_axis};
use crate::scalar::Binary;
use crate::{Array, Function, Result, Settings};

/// `⍺∘.f ⍵`: `f` on every pairing of an item of `left` with an item of `right`.
#[doc = example!(outer_product(&TIMES, &Array::from([1, 2]), &Array::from([3, 4])) => "3 4\n6 8")]
pub fn outer_product(f: &Function<'_>, left: &Array, right: &Array) -> Result<Array> {
    let (shape, (rows, columns)) = (joined(left.shape(), right.shape()), (left.items(), right.items()));
    if count(&shape)? == 0 {
        return empty_result(&shape, f.call(Some(&left.first_or_fill()?), &right.first_or_fill()?));
    }
    if let Some(op) = f.binary().filter(|_| Node::accepts(left) && Node::accepts(right))
        && let Some(result) = Graph::pair(op, Node::Repeated(rows, columns.len()), Node::Tiled(columns)).collect(&shape)
    {
        return Ok(result);
    }
    Array::from_fn(&shape, |at| f.call(Some(&rows.get(at / columns.len())), &columns.get(at % columns.len())))
}

/// `⍺ f.g ⍵`: `f/` of `g` between each row of `left` and each column of `right`.
#[doc = example!(inner_product(&PLUS, &TIMES, &Array::from([[1, 2], [3, 4]]), &Array::from([10, 1])) => "12 34")]
pub fn inner_product(f: &Function<'_>, g: &Function<'_>, left: &Array, right: &Array) -> Result<Array> {
    let (&row_length, frame) = left.shape().split_last().unwrap_or((&1, &[]));
    let (shape, column_length) = (joined(frame, right.cell_shape()), right.tally());
    let agree = row_length == column_length || left.len() == 1 || right.len() == 1;
    ensure!(agree, Length, "the shapes {:?} and {:?} have no inner axis in common", left.shape(), right.shape());
    let len = count(&shape)?;
    if let (Some(f), Some(g)) = (f.binary(), g.binary())
        && row_length == column_length
        && row_length > 1
        && Node::accepts(left)
        && Node::accepts(right)
        && let Some(result) = flat_product(f, g, left, right, row_length)?
    {
        return result.reshaped(&shape);
    }
    let (columns, width) = (
        if right.rank() > 1 { move_axis(right, 0, right.rank() - 1)? } else { right.clone() },
        count(right.cell_shape())?,
    );
    let vector = |array: &Array, at: usize, len: usize| match array.shape() {
        [] => Ok(array.clone()),
        _ if array.is_empty() => Array::repeated(&[len], &array.fill()?),
        _ => array.part(at * len, &[len]),
    };
    let item = |row: usize, column: usize| {
        reduce(f, &each(g, Some(&vector(left, row, row_length)?), &vector(&columns, column, column_length)?)?)?
            .first_or_fill()
    };
    if len == 0 { empty_result(&shape, item(0, 0)) } else { Array::from_fn(&shape, |at| item(at / width, at % width)) }
}

fn flat_product(f: Binary, g: Binary, left: &Array, right: &Array, inner: usize) -> Result<Option<Array>> {
    if let (Binary::Add, Binary::Multiply, Items::F64(left), Items::F64(right), ..=1024) =
        (f, g, left.items(), right.items(), inner)
        && left.len() == inner
        && right.len() == inner
    {
        return Ok(Some(sum_products(left, right)).filter(|sum| sum.is_finite()).map(Array::float));
    }
    let (rows, columns) = (left.len() / inner, right.len() / inner);
    if let (Items::Bits(bits), Kind::Bits, Some(table)) = (left.items(), right.kind(), g.table())
        && matches!(f, Binary::Add | Binary::Or | Binary::And | Binary::NotEqual)
        && let Items::Bits(transposed) = move_axis(right, 0, right.rank() - 1)?.items()
    {
        return bit_product(f, table, bits, transposed, inner).map(Some);
    }
    if rows.min(columns) > 1
        && let Some(product) = float_product(f, g, left, right, inner)?
    {
        return Ok(Some(product));
    }
    if !f.regroups() {
        return Ok(None);
    }
    if rows == 1 && columns > 1 {
        let graph = Graph::pair(g, Node::Repeated(left.items(), columns), Node::Leaf(Lane::Many(right.items())));
        return Ok(graph.reduce(f, &[inner, columns], 0, None));
    }
    if columns == 1 {
        let whole = |array| Node::Leaf(Lane::Many(Array::items(array)));
        let (shape, column) =
            if rows == 1 { (&[inner][..], whole(right)) } else { (&[rows, inner][..], Node::Tiled(right.items())) };
        return Ok(Graph::pair(g, whole(left), column).reduce(f, shape, shape.len() - 1, None));
    }
    count(&[rows, columns]).and_then(|len| Ok(memory::admit::<u8>(len)?))?;
    let (mut results, settings) = (memory::collect((0..rows).map(|_| Store::default()))?, Settings::current());
    let work = |(): &mut (), (row, result): (usize, &mut Store)| {
        let row = Node::Repeated(left.items().slice(row * inner..(row + 1) * inner), columns);
        let graph = settings.apply(|| Graph::pair(g, row, Node::Leaf(Lane::Many(right.items()))));
        graph
            .reduce_columns(f, Around { before: 1, length: inner, after: columns })
            .map(|totals| *result = totals)
            .ok_or(())
    };
    if parallel::try_each(rows.saturating_mul(right.len()) / 8, results.iter_mut().enumerate(), || (), work).is_err() {
        return Ok(None);
    }
    let results = memory::collect(results.into_iter().map(Array::vector))?;
    end_to_end(&[rows, columns], results.iter()).map(Some)
}

/// Writes a product of floats, and says whether it is right.
type Kernel = fn(&[f64], &[f64], usize, &mut [f64]) -> memory::Allocated<bool>;

fn kernel(f: Binary, g: Binary) -> Option<Kernel> {
    use Binary::{Add, Maximum, Minimum, Multiply};
    /// No sum or product of two such floats overflows, and without NaN an extreme is one instruction.
    fn is_tame(items: &[f64]) -> bool {
        items.iter().fold(true, |all, item| all & (item.abs() < 1e150))
    }
    macro_rules! tiled {
        ($identity:expr, |$total:ident, $a:ident, $b:ident| $step:expr) => {
            |left, right, inner, out| {
                Ok(is_tame(left) && is_tame(right) && {
                    matrix::general_product(
                        left,
                        right,
                        inner,
                        out,
                        $identity,
                        #[inline(always)]
                        |$total, $a, $b| $step,
                    )?;
                    true
                })
            }
        };
    }
    let kernel: Kernel = match (f, g) {
        (Add, Multiply) => |left, right, inner, out| Ok(matrix::product(left, right, inner, out)),
        (Minimum, Add) => tiled!(f64::INFINITY, |total, a, b| lesser(total, a + b)),
        (Maximum, Add) => tiled!(f64::NEG_INFINITY, |total, a, b| greater(total, a + b)),
        (Maximum, Multiply) => tiled!(f64::NEG_INFINITY, |total, a, b| greater(total, a * b)),
        (Minimum, Maximum) => tiled!(f64::INFINITY, |total, a, b| lesser(total, greater(a, b))),
        (Maximum, Minimum) => tiled!(f64::NEG_INFINITY, |total, a, b| greater(total, lesser(a, b))),
        _ => return None,
    };
    Some(kernel)
}

#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// Integers go through floats too, while those hold every result exactly.
fn float_product(f: Binary, g: Binary, left: &Array, right: &Array, inner: usize) -> Result<Option<Array>> {
    let Some(kernel) = kernel(f, g).filter(|_| f == Binary::Add || right.len() / inner >= 16) else { return Ok(None) };
    let size = |array: &Array| {
        array.items().range().map(|(least, greatest)| least.unsigned_abs().max(greatest.unsigned_abs()) as f64)
    };
    let bound = size(left).zip(size(right)).map(|(a, b)| match (f, g) {
        (Binary::Add, _) => a * b * inner as f64,
        (_, Binary::Multiply) => a * b,
        _ => a + b,
    });
    if !left.kind().join(right.kind()).is_real() || bound.is_some_and(|bound| bound >= 2f64.powi(53)) {
        return Ok(None);
    }
    let mut product = memory::dirty(count(&[left.len() / inner, right.len() / inner])?)?;
    let finite = kernel(&left.cast()?, &right.cast()?, inner, &mut product)?;
    let Some(bound) = bound else { return Ok(finite.then(|| Array::vector(product))) };
    let kind = Kind::of_integer(bound as i64).max(Kind::I8);
    let integers = Store::written::<crate::Error>(kind, product.len(), &mut |bytes| {
        Items::F64(&product).write_as(kind, bytes);
        Ok(())
    });
    integers.map(Array::vector).map(Some)
}

/// Each row of `rows` with each row of `columns`.
fn bit_product(f: Binary, table: Table, rows: Bits<'_>, columns: Bits<'_>, inner: usize) -> Result<Array> {
    crate::primitives::lookup::ensure_positions_fit(inner)?;
    let mut counts = memory::dirty(count(&[rows.len() / inner, columns.len() / inner])?)?;
    matrix::count_pairs(table, rows, columns, inner, &mut counts)?;
    let counts = Array::vector(counts);
    match f {
        Binary::Or => Binary::Less.apply(&Array::int(0), &counts),
        Binary::And => Binary::Equal.apply(&Array::int(inner as i64), &counts),
        Binary::NotEqual => Binary::Residue.apply(&Array::int(2), &counts),
        _ => Ok(counts),
    }
}
