//! Values that use no template: variables, made to fit if need be, and literals.

use crate::types::{Item, Length, Type};
use crate::values::enclosed;
use crate::writer::{Variable, Writer};

const INTEGERS: [&str; 12] = ["0", "1", "1", "2", "2", "3", "4", "5", "10", "¯1", "¯3", "100"];
const LIMITS: [&str; 8] =
    ["127", "¯128", "32767", "2147483647", "¯2147483648", "3037000500", "9007199254740993", "9223372036854775807"];
const REALS: [&str; 7] = ["0.5", "¯0.25", "1.5", "2.75", "¯3.5", "0.125", "2"];

impl Writer<'_> {
    pub fn leaf(&mut self, wanted: &Type) -> String {
        let variables = self.scope.variables.clone();
        let fitting: Vec<Variable> = variables.iter().filter(|variable| variable.ty.fits(wanted)).cloned().collect();
        let variable = match self.rng.u8(..10) {
            0..2 => None,
            2..8 if !fitting.is_empty() => self.pick_recent(&fitting),
            2..5 => None,
            _ => self.pick_recent(&variables),
        };
        match variable {
            Some(variable) if wanted.item.is_simple() || variable.ty.item.fits(&wanted.item) => {
                self.converted(variable.name, &variable.ty, wanted)
            }
            _ => self.literal(wanted),
        }
    }

    fn converted(&mut self, text: String, ty: &Type, wanted: &Type) -> String {
        if !ty.item.fits(&wanted.item) {
            let (function, converted) = match (&ty.item, &wanted.item) {
                (Item::Enclosed(inner), _) => ("⊃", (**inner).clone()),
                (Item::Char, _) => ("⎕UCS ", Item::Int.with(&ty.shape)),
                (_, Item::Bool) => ("1<", Item::Bool.with(&ty.shape)),
                (Item::Real, _) => ("⌊", Item::Int.with(&ty.shape)),
                _ => ("⎕UCS 97+26|", Item::Char.with(&ty.shape)),
            };
            return self.converted(format!("{function}{text}"), &converted, wanted);
        }
        match wanted.shape[..] {
            _ if ty.has_shape(&wanted.shape) => text,
            [] if ty.item.is_simple() => format!("⊃{text}"),
            [Length::Any] => format!(",{text}"),
            [length] if ty.shape.len() < 2 && self.chance(50) => format!("{length}↑{text}"),
            _ => format!("{}⍴{text}", spelled(&wanted.shape)),
        }
    }

    pub fn literal(&mut self, wanted: &Type) -> String {
        let (count, is_whole) = match wanted.shape[..] {
            [] => return self.literal_scalar(&wanted.item),
            [Length::Any] if wanted.item == Item::Int && self.chance(30) => return "⍬".into(),
            [Length::Any] => (self.rng.usize(2..6), true),
            [Length::Fixed(length @ 2..)] => (length, true),
            _ => (self.rng.usize(2..6), false),
        };
        let items: Vec<String> = (0..count).map(|_| self.literal_item(&wanted.item)).collect();
        let strand = if wanted.item == Item::Char { items.concat().replace("''", "") } else { items.join(" ") };
        if is_whole { strand } else { format!("{}⍴{strand}", spelled(&wanted.shape)) }
    }

    fn literal_scalar(&mut self, item: &Item) -> String {
        let text = self.literal_item(item);
        if item.is_simple() { text } else { format!("⊂{text}") }
    }

    /// An item of a strand.
    fn literal_item(&mut self, item: &Item) -> String {
        match item {
            Item::Bool => self.pick(&["0", "1"]).into(),
            Item::Int if self.chance(3) => self.pick(&LIMITS).into(),
            Item::Int => self.pick(&INTEGERS).into(),
            Item::Real => self.pick(&REALS).into(),
            Item::Char => self.pick(&["'a'", "'b'", "'c'", "' '", "'⍴'"]).into(),
            Item::Enclosed(inner) => enclosed(self.leaf(inner)),
        }
    }
}

fn spelled(shape: &[Length]) -> String {
    let lengths: Vec<String> = shape.iter().map(Length::to_string).collect();
    if lengths.is_empty() { "⍬".into() } else { lengths.join(" ") }
}
