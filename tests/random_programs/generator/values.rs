//! Expressions of a wanted type, from the templates of `rules.txt`.

use crate::rules::Group;
use crate::types::{Item, Length, Type};
use crate::writer::Writer;

/// What the letters in one template's holes stand for.
struct Letters {
    wanted: Type,
    u: Item,
    v: Item,
    k: Length,
    l: Length,
    z: Vec<Length>,
    variable: String,
    new_name: String,
}

impl Letters {
    fn axes(&self, letters: &str) -> Vec<Length> {
        let shape = &self.wanted.shape;
        let axes = |letter| match letter {
            's' => shape.clone(),
            'z' => self.z.clone(),
            'x' => vec![shape[0]],
            'y' => vec![shape[shape.len() - 1]],
            'k' => vec![self.k],
            'l' => vec![self.l],
            other => vec![Length::spelled(other)],
        };
        letters.chars().flat_map(axes).collect()
    }

    fn ty(&self, letters: &str) -> Type {
        let item = match &letters[..1] {
            "T" => return self.wanted.item.contents(),
            "V" => return self.v.contents(),
            "t" => self.wanted.item.clone(),
            "u" => self.u.clone(),
            "v" => self.v.clone(),
            "w" => self.wanted.enclosed(),
            _ => letters.chars().next().and_then(Item::simple).unwrap_or_else(|| panic!("`{letters}` is no type")),
        };
        Type { item, shape: self.axes(&letters[1..]) }
    }
}

/// The text as a left argument, or as an item of a strand.
pub fn enclosed(text: String) -> String {
    let is_word = text.chars().all(|letter| letter.is_alphanumeric() || "¯.⍺⍵⍬'".contains(letter));
    if is_word { text } else { format!("({text})") }
}

/// Joins two pieces, with a space where they would otherwise be one token.
fn append(text: &mut String, piece: &str) {
    let is_in_word = |letter: char| letter.is_alphanumeric() || "¯⍺⍵'".contains(letter);
    if text.ends_with(is_in_word) && piece.starts_with(is_in_word) {
        text.push(' ');
    }
    text.push_str(piece);
}

impl Writer<'_> {
    pub fn value(&mut self, wanted: &Type, depth: usize) -> String {
        if self.rng.u16(..1000) < if self.scope.is_guarded { 40 } else { 2 } {
            return self.misfit();
        }
        if depth == 0 || self.fuel == 0 || self.chance(12) {
            return self.leaf(wanted);
        }
        self.fuel -= 1;
        let wanted = self.narrowed(wanted);
        if self.chance(35)
            && let Some(call) = self.call_by_name(&wanted, depth - 1)
        {
            return call;
        }
        if !self.scope.chains_only && self.chance(4) {
            return self.recursion(&wanted, depth - 1);
        }
        let kinds: &[&str] = if self.scope.chains_only { &["chain"] } else { &["chain", "value"] };
        self.by_template(kinds, &wanted, "", depth - 1).unwrap_or_else(|| self.leaf(&wanted))
    }

    pub fn operand(&mut self, wanted: &Type, depth: usize) -> String {
        enclosed(self.value(wanted, depth))
    }

    /// A value of any type, which is likely to cause an error.
    fn misfit(&mut self) -> String {
        let ty = self.any_type();
        format!("⊃⊂{}", self.literal(&ty))
    }

    fn narrowed(&mut self, wanted: &Type) -> Type {
        let item = match wanted.item {
            Item::Real if self.chance(15) => Item::Int,
            Item::Int if self.chance(8) => Item::Bool,
            _ => wanted.item.clone(),
        };
        if !wanted.is_definite() && self.chance(25) { item.with(&[self.length()]) } else { item.with(&wanted.shape) }
    }

    pub fn by_template(&mut self, kinds: &[&str], wanted: &Type, variable: &str, depth: usize) -> Option<String> {
        let groups = self.rules.iter().filter(|group| kinds.contains(&group.kind) && group.serves(wanted));
        let lots: Vec<&Group> = groups.flat_map(|group| std::iter::repeat_n(group, group.weight)).collect();
        let group = self.rng.choice(lots)?;
        let template = self.pick(&group.templates);
        let letters = Letters {
            wanted: wanted.clone(),
            u: self.simple_item(),
            v: self.item(),
            k: self.positive_length(),
            l: self.length(),
            z: self.shape(),
            variable: variable.into(),
            new_name: if template.contains("«.»") { self.new_local() } else { String::new() },
        };
        let mut text = String::new();
        let mut rest = template;
        while let Some((before, after)) = rest.split_once('«') {
            let (hole, after) = after.split_once('»').expect("each hole is closed");
            let is_in_strand = before.ends_with(' ');
            let runs_to_end = after.is_empty() || after.starts_with([')', ']', ';']);
            append(&mut text, before);
            append(&mut text, &self.filling(hole, &letters, runs_to_end && !is_in_strand, depth));
            rest = after;
        }
        append(&mut text, rest);
        Some(text)
    }

    fn filling(&mut self, hole: &str, letters: &Letters, is_bare: bool, depth: usize) -> String {
        let value = match hole.split_at(1) {
            ("$", _) => return letters.variable.clone(),
            (".", _) => return letters.new_name.clone(),
            ("+", _) => return self.scalar_function(&letters.wanted.item).into(),
            ("<", _) => return self.pick(&["<", "≤", "=", "≠", "≥", ">"]).into(),
            ("#", axis) => return letters.axes(axis)[0].to_string(),
            ("{", signature) => {
                let (result, arguments) = signature.trim_end_matches('}').split_once(':').expect("`result:arguments`");
                let arguments: Vec<Type> = arguments.split(',').map(|argument| letters.ty(argument)).collect();
                return self.function(&letters.ty(result), &arguments, depth);
            }
            ("*", _) => self.count(),
            ("@", axes) => {
                let (bound, shape) = axes.split_once(',').expect("`bound,axes`");
                self.indices(letters.axes(bound)[0], &letters.axes(shape), depth)
            }
            _ => self.value(&letters.ty(hole), depth),
        };
        if is_bare { value } else { enclosed(value) }
    }

    /// One that gives this class of item when it is given it.
    pub fn scalar_function(&mut self, item: &Item) -> &'static str {
        match item {
            Item::Bool => self.pick(&["∧", "∨", "≠", "=", "<", "≥"]),
            _ => self.pick(&["+", "+", "+", "-", "-", "×", "×", "⌈", "⌊"]),
        }
    }

    pub fn count(&mut self) -> String {
        if self.chance(60) {
            return self.pick(&["0", "1", "2", "3", "3"]).into();
        }
        format!("4|{}", self.leaf(&Item::Int.scalar()))
    }

    fn indices(&mut self, bound: Length, shape: &[Length], depth: usize) -> String {
        match bound {
            Length::Fixed(length @ 1..) if shape.is_empty() && self.chance(40) => {
                (self.origin + self.rng.usize(..length)).to_string()
            }
            _ => {
                let offset = if self.origin == 1 { "1+" } else { "" };
                // One time in fifty, the last index is outside.
                let bound = if self.chance(2) { format!("(1+{bound})") } else { bound.to_string() };
                format!("{offset}{bound}|{}", self.value(&Item::Int.with(shape), depth.min(1)))
            }
        }
    }
}
