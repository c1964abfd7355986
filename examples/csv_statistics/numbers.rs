//! Numbers as people and spreadsheets write them.

use crate::table::Column;
use unicode_normalization::UnicodeNormalization;

pub const MISSING: f64 = f64::NAN;

fn is_missing(field: &str) -> bool {
    ["", "-", "–", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none"].contains(&field.to_lowercase().as_str())
}

/// A number's digits and marks, and the currency or unit that stands beside them.
struct Spelling {
    negative: bool,
    digits: String,
    unit: String,
}

fn spelling(field: &str) -> Option<Spelling> {
    let field: String = field.nfkc().collect();
    let start = field.find(|c: char| c.is_ascii_digit() || c == '.' || c == ',')?;
    let end = field.rfind(|c: char| c.is_ascii_digit())? + 1;
    let digits = field.get(start..end)?;
    let before = &field[..start];
    let after = &field[end..];
    let is_plain = |c: char| c.is_ascii_digit() || "., '’".contains(c);
    let mantissa = digits.split(['e', 'E']).next()?;
    let is_sign = |c: char| "+-−¯() ".contains(c);
    if !mantissa.chars().all(is_plain) || before.contains(char::is_alphabetic) {
        return None;
    }
    Some(Spelling {
        negative: before.contains(['-', '−', '¯', '(']) || after == "-",
        digits: digits.into(),
        unit: before.chars().chain(after.chars()).filter(|&c| !is_sign(c)).collect(),
    })
}

impl Spelling {
    /// Any other mark must stand before a group of three digits.
    fn value(&self, decimal_mark: char) -> Option<f64> {
        let (whole, fraction) = self.digits.split_once(decimal_mark).unwrap_or((&self.digits, ""));
        let groups: Vec<&str> = whole.split(['.', ',', ' ', '\'', '’']).collect();
        let leads = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
        if groups.len() > 1 && !(leads && groups[1..].iter().all(|group| group.len() == 3)) {
            return None;
        }
        let point = if fraction.is_empty() { "" } else { "." };
        let size = [&groups.concat(), point, fraction].concat().parse::<f64>().ok().filter(|size| size.is_finite())?;
        Some(if self.negative { -size } else { size })
    }
}

/// The value under whichever decimal mark reads it.
pub fn plain_value(field: &str) -> Option<f64> {
    let spelling = spelling(field)?;
    spelling.value('.').or_else(|| spelling.value(','))
}

pub fn looks_numeric(field: &str) -> bool {
    plain_value(field).is_some()
}

/// `None` for a column of text. One that mostly holds numbers must do so throughout, apart from missing values.
pub fn read(column: &Column, decimal_mark: Option<char>, notes: &mut Vec<String>) -> Result<Option<Vec<f64>>, String> {
    let name = &column.name;
    let given: Vec<&(u64, String)> = column.fields.iter().filter(|(_, field)| !is_missing(field)).collect();
    if given.is_empty() || 2 * given.iter().filter(|(_, field)| looks_numeric(field)).count() < given.len() {
        return Ok(None);
    }
    let mark = decimal_mark.map_or_else(|| find_decimal_mark(&given, name), Ok)?;
    let unit = given.iter().find_map(|(_, field)| spelling(field)).map(|first| first.unit).unwrap_or_default();
    let number = |(line, field): &(u64, String)| {
        let fault = |what: &str| format!("line {line}: {field:?} in column {name:?} {what}");
        match spelling(field) {
            _ if is_missing(field) => Ok(MISSING),
            Some(own) if own.unit != unit => Err(fault("differs in its unit from the column's first number")),
            own => {
                own.and_then(|own| own.value(mark)).ok_or_else(|| fault(&format!("is not a number like -1234{mark}5")))
            }
        }
    };
    if let Some((line, _)) = column.fields.iter().find(|(_, field)| is_missing(field)) {
        let count = column.fields.len() - given.len();
        notes
            .push(format!("column {name:?} has {count} missing, the first on line {line}; its figures leave them out"));
    }
    column.fields.iter().map(number).collect::<Result<_, _>>().map(Some)
}

/// The first field that only one mark can read decides. Failing that, `1.234` has a point and `1,234` is in doubt.
fn find_decimal_mark(fields: &[&(u64, String)], name: &str) -> Result<char, String> {
    let mut doubt = None;
    for (line, field) in fields {
        match spelling(field).map(|own| (own.value('.'), own.value(','))) {
            Some((Some(_), None)) => return Ok('.'),
            Some((None, Some(_))) => return Ok(','),
            _ if field.contains(',') => doubt = doubt.or(Some((line, field))),
            _ => {}
        }
    }
    let Some((line, field)) = doubt else { return Ok('.') };
    Err(format!("line {line}: {field:?} in column {name:?} has two readings; give --decimal-comma or --decimal-point"))
}
