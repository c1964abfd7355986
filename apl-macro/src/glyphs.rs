//! The glyphs as the lexer and the error messages need them: the shared table, their keys and their look-alikes.

#[cfg(test)]
mod reference;

pub use apl_glyphs::{ClassRule, Meaning, Op, Operator, PRIMITIVES, Primitive, ShapeRule, find_operator, primitive};
#[cfg(test)]
pub use apl_glyphs::{MIGRATED, OPERATORS};

/// Each of Dyalog's keys, then the glyph that it gives after a backtick.
const KEYBOARD: &str = "`⋄ 1¨ 2¯ 3< 4≤ 5= 6≥ 7> 8≠ 9∨ 0∧ -× =÷ q? w⍵ e∊ r⍴ t~ y↑ u↓ i⍳ o○ p* [← ]→ \\⊢ a⍺ s⌈ d⌊ f_ g∇ h∆ \
    j∘ k' l⎕ ;⍎ '⍕ z⊂ x⊃ c∩ v∪ b⊥ n⊤ m| ,⍝ .⍀ /⌿ ~⌺ !⌶ #⍒ $⍋ %⌽ ^⍉ &⊖ *⍟ (⍱ )⍲ _! +⌹ E⍷ T⍨ I⍸ O⍥ P⍣ {⍞ }⍬ |⊣ F⍛ J⍤ \
    K⌸ L⌷ :≡ \"≢ Z⊆ <⍪ >⍙ ?⍠";

/// Characters that are read as the glyph after them.
const LOOK_ALIKES: &str = "∈∊ ⋆* ∗* ∣| −- ∼~ ◊⋄ ^∧ ⋀∧ ⋁∨";

/// Characters that word processors and keyboards put in the place of the glyph after them.
const MISTAKES: &str = "ρ⍴ ι⍳ ω⍵ α⍺ ε∊ ϵ∊ ‘' ’' “' ”' –- —- ¦| ‾¯";

fn pairs(table: &'static str) -> impl Iterator<Item = (char, char)> {
    table.split(' ').filter_map(|pair| pair.chars().next().zip(pair.chars().nth(1)))
}

fn second_of(table: &'static str, first: char) -> Option<char> {
    pairs(table).find(|pair| pair.0 == first).map(|pair| pair.1)
}

pub fn typed_with(key: char) -> Option<char> {
    second_of(KEYBOARD, key)
}

pub fn key_for(glyph: char) -> Option<char> {
    pairs(KEYBOARD).find(|pair| pair.1 == glyph).map(|pair| pair.0)
}

pub fn canonical(c: char) -> char {
    if c.is_ascii() && c != '^' { c } else { second_of(LOOK_ALIKES, c).unwrap_or(c) }
}

pub fn mistaken_for(c: char) -> Option<char> {
    if c.is_ascii() { None } else { second_of(MISTAKES, c) }
}
