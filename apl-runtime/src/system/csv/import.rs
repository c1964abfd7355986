//! From CSV text to a table or to columns.

use super::dialect::Dialect;
use super::records::{Record, Records};
use crate::error::{ensure, error};
use crate::kernel::memory;
use crate::system::encoding::Encoding;
use crate::system::files;
use crate::system::options::Options;
use crate::system::text::{arguments, is_one_text, shaped, string, strings, texts, vector};
use crate::{Array, Result, primitives};

/// In the order of their codes, from 0.
#[derive(Clone, Copy, PartialEq)]
enum Type {
    Ignored,
    Text,
    Number,
    NumberOrFill,
    NumberOrText,
    NumberOrEmpty,
}

const TYPES: [Type; 6] =
    [Type::Ignored, Type::Text, Type::Number, Type::NumberOrFill, Type::NumberOrText, Type::NumberOrEmpty];

pub fn import(options: &Options, right: &Array) -> Result<Array> {
    let dialect = Dialect::new(options)?;
    let invert = options.integer("Invert", 0)?;
    ensure!((0..=2).contains(&invert), Domain, "Invert must be 0, 1 or 2, not {invert}");
    let limit = options.integer("Records", 0)?;
    ensure!(limit >= 0, Domain, "Records must be 0 or more, not {limit}");
    let ragged = options.boolean("Ragged", false)?;
    let fill = options.get("Fill").cloned().unwrap_or(0.into());
    ensure!(fill.as_number().is_some(), Domain, "Fill must be a number, not {}", fill.brief());

    // Column types are numbers, so text in third place means that the argument is just lines.
    let is_lines =
        right.get(&[2]).is_some_and(|third| third.iter().any(|item| item.as_char().is_some())) && !is_one_text(right);
    let mut parts = if is_lines { vec![right.clone()] } else { arguments(right, 4, "the argument of ⎕CSV")? };
    parts.resize(4, Array::default());
    let has_header = !parts[3].is_empty() && parts[3].single_boolean("the header flag")?;
    let mut types = column_types(&parts[2])?;
    ensure!(invert != 1 || !types.contains(&Type::NumberOrText), Domain, "Invert 1 cannot hold the column type 4");
    let has_a_type_each = parts[2].rank() == 1 && !parts[2].is_empty();
    let mut width = if has_a_type_each { Some(types.len()) } else { Some(dialect.widths.len()).filter(|&n| n > 0) };
    ensure!(!ragged || width.is_some(), Domain, "Ragged needs Widths, or a type for each column");

    let text = source_text(&parts[0], &parts[1])?;
    if width.is_none() {
        width = first_width(&text, &dialect)?;
    }
    let width = width.unwrap_or(0);
    types.resize(width, types[0]);

    let mut records = Records::new(&text, &dialect)?;
    let mut header = None;
    let mut cells = Vec::new();
    let mut height = 0;
    while (limit == 0 || height < limit as usize)
        && let Some(mut record) = records.next(ragged)?
    {
        if record.is_blank && width != 1 && !ragged {
            continue;
        }
        let found = record.fields.len();
        let hint = "see the options Separator and Ragged";
        ensure!(ragged || found == width, Domain, "line {} has {found} fields, not {width}; {hint}", record.line);
        record.fields.resize(width, String::new());
        let kept = (0..width).filter(|&column| types[column] != Type::Ignored);
        if has_header && header.is_none() {
            header = Some(strings(kept.map(|column| record.fields[column].as_str()))?);
            continue;
        }
        for column in kept {
            memory::push(&mut cells, cell(&record, column, types[column], &dialect, &fill)?)?;
        }
        height += 1;
    }
    types.retain(|&own| own != Type::Ignored);
    let data = match invert {
        0 => shaped(&[height, types.len()], cells, fill_item(types.first().copied())?)?,
        _ => columns(&cells, &types, invert == 1)?,
    };
    if has_header { vector(vec![data, header.map_or_else(|| strings([]), Ok)?], Array::default()) } else { Ok(data) }
}

fn column_types(codes: &Array) -> Result<Vec<Type>> {
    if codes.is_empty() {
        return Ok(vec![Type::Text]);
    }
    let known = |code: i64| usize::try_from(code).ok().and_then(|code| TYPES.get(code).copied());
    let from_code = |code: i64| known(code).ok_or_else(|| error!(Domain, "a column type is from 0 to 5, not {code}"));
    codes.integer_list("a column type")?.into_iter().map(from_code).collect()
}

fn source_text(source: &Array, description: &Array) -> Result<String> {
    ensure!(source.as_number().is_none(), Nonce, "⎕CSV takes a file's name, and no tied file");
    let form = description.text("").unwrap_or_default();
    if !is_one_text(source) {
        ensure!(description.is_empty() || form == "N", Domain, "lines of CSV have the description 'N'");
        return Ok(texts(source, "a line of CSV")?.iter().flat_map(|line| [line, "\n"]).collect());
    }
    let text = source.text("a file name or CSV text")?;
    if form == "S" {
        return Ok(text);
    }
    Ok(files::read(&text, Encoding::from_array(description)?)?.0)
}

/// The number of fields in the first record that is not a blank line.
fn first_width(text: &str, dialect: &Dialect) -> Result<Option<usize>> {
    let mut records = Records::new(text, dialect)?;
    while let Some(record) = records.next(false)? {
        if !record.is_blank {
            return Ok(Some(record.fields.len()));
        }
    }
    Ok(None)
}

fn cell(record: &Record, column: usize, wanted: Type, dialect: &Dialect, fill: &Array) -> Result<Array> {
    let field = &record.fields[column];
    let number = if wanted == Type::Text { None } else { dialect.read_number(field) };
    match (number, wanted) {
        (Some(number), _) => Ok(number),
        (None, Type::Text | Type::NumberOrText) => string(field),
        (None, Type::NumberOrFill) => Ok(fill.clone()),
        (None, Type::NumberOrEmpty) if field.trim().is_empty() => Ok(fill.clone()),
        _ => Err(error!(
            Domain,
            "field {} on line {} is `{field}`, which is not a number; see the options Decimal and Thousands, and the \
             column types 3 to 5",
            column + 1,
            record.line
        )),
    }
}

fn fill_item(of: Option<Type>) -> Result<Array> {
    if of.is_none_or(|of| of == Type::Text) { string("") } else { Ok(0.into()) }
}

fn columns(cells: &[Array], types: &[Type], as_matrices: bool) -> Result<Array> {
    let mut columns = Vec::new();
    for (at, &own) in types.iter().enumerate() {
        let items = memory::collect(cells.iter().skip(at).step_by(types.len()).cloned())?;
        let column = vector(items, fill_item(Some(own))?)?;
        columns.push(if as_matrices && own == Type::Text { primitives::mix(&column)? } else { column });
    }
    vector(columns, Array::default())
}
