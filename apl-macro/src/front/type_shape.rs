//! The shape and the items that a Rust type converts to, as far as its spelling tells. An alias or a user's type tells nothing.

use crate::facts::{Axes, Class, Fact};
use crate::rust_tokens::{angled, as_group, find, flattened, is_punct, is_word, list, split_once};
use proc_macro2::{Delimiter, TokenTree};

const SCALARS: [&str; 16] = [
    "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128",
    "usize",
];

enum Form {
    Scalar,
    Text,
    Tuple(usize),
    /// A slice or a `Vec`, with the type of its items.
    List(Vec<TokenTree>),
    /// With its length, if that is a literal.
    Fixed(Vec<TokenTree>, Option<usize>),
    Reference(Vec<TokenTree>),
}

fn form(ty: &[TokenTree]) -> Option<Form> {
    match ty {
        [and, tick, _, rest @ ..] if is_punct(and, '&') && is_punct(tick, '\'') => Some(Form::Reference(rest.into())),
        [and, rest @ ..] if is_punct(and, '&') => Some(Form::Reference(rest.into())),
        [word, rest @ ..] if is_word(word, "mut") => form(rest),
        [word] if SCALARS.iter().any(|scalar| is_word(word, scalar)) => Some(Form::Scalar),
        [word] if is_word(word, "str") || is_word(word, "String") => Some(Form::Text),
        [word, rest @ ..] if is_word(word, "Vec") => Some(Form::List(angled(rest).0.into())),
        [token] if let Some(group) = as_group(token, Delimiter::Bracket) => {
            let inside = flattened(group.stream());
            Some(match split_once(&inside, ';') {
                Some((item, [length])) => Form::Fixed(item.into(), length.to_string().parse().ok()),
                Some((item, _)) => Form::Fixed(item.into(), None),
                None => Form::List(inside),
            })
        }
        [token] => {
            let inside = flattened(as_group(token, Delimiter::Parenthesis)?.stream());
            split_once(&inside, ',').map(|_| Form::Tuple(list(&inside).len()))
        }
        _ => None,
    }
}

pub fn is_known_plain_type(ty: &[TokenTree]) -> bool {
    form(ty).is_some() || matches!(ty, [word] if is_word(word, "Array"))
}

pub fn fact_of(ty: &[TokenTree]) -> Option<Fact> {
    Some(Fact { axes: Some(shape_of(ty)?), class: class_of(ty)? })
}

fn class_of(ty: &[TokenTree]) -> Option<Class> {
    let is = |name: &str| ty.last().is_some_and(|word| is_word(word, name));
    Some(match form(ty)? {
        Form::Scalar if is("bool") => Class::Boolean,
        Form::Scalar if is("char") => Class::Character,
        Form::Scalar if is("f32") || is("f64") => Class::Number,
        Form::Scalar => Class::Whole,
        Form::Text => Class::Character,
        Form::Tuple(_) => Class::Any,
        Form::List(item) | Form::Fixed(item, _) if matches!(form(&item)?, Form::Fixed(..)) => class_of(&item)?,
        Form::List(item) | Form::Fixed(item, _) => Class::of_items(fact_of(&item).unwrap_or(Fact::ANY)),
        Form::Reference(target) => class_of(&target)?,
    })
}

fn shape_of(ty: &[TokenTree]) -> Option<Axes> {
    Some(match form(ty)? {
        Form::Scalar => Vec::new(),
        Form::Text => vec![None],
        Form::Tuple(length) => vec![Some(length)],
        Form::List(item) => [vec![None], cell_of(&item)?].concat(),
        Form::Fixed(item, length) => [vec![length], cell_of(&item)?].concat(),
        Form::Reference(target) => shape_of(&target)?,
    })
}

/// Only fixed arrays add axes to the collection that holds them.
fn cell_of(item: &[TokenTree]) -> Option<Axes> {
    if let Form::Fixed(..) = form(item)? { shape_of(item) } else { Some(Vec::new()) }
}

/// What the `T` of `Result<T, …>` needs: no axes for a scalar, and otherwise only its number of major cells.
pub fn result_shape(result: &[TokenTree]) -> Option<Axes> {
    let start = find(result, |token| is_punct(token, '<'))?;
    if !is_word(result.get(start.checked_sub(1)?)?, "Result") {
        return None;
    }
    match form(list(angled(&result[start..]).0).first()?)? {
        Form::Scalar => Some(Vec::new()),
        Form::Tuple(length) | Form::Fixed(_, Some(length)) => Some(vec![Some(length)]),
        _ => None,
    }
}

#[test]
fn fixed_arrays_add_axes() {
    let shape = |ty: &str| shape_of(&flattened(ty.parse().unwrap()));
    assert_eq!(shape("&'a mut [[f64; 2]]"), Some(vec![None, Some(2)]));
    assert_eq!(shape("Vec<Vec<Point>>"), Some(vec![None]));
    assert_eq!(shape("[&[u8; 2]; N]"), Some(vec![None]));
    assert_eq!(shape("(u8, String)"), Some(vec![Some(2)]));
    assert_eq!(shape("&[Point]"), None);
}

#[test]
fn item_types_give_the_class() {
    let fact = |ty: &str| fact_of(&flattened(ty.parse().unwrap())).unwrap().to_string();
    assert_eq!(fact("&[[u8; 2]]"), "[_, 2] of integers");
    assert_eq!(fact("Vec<String>"), "[_] of ([_] of characters)");
    assert_eq!(fact("&mut bool"), "boolean");
}
