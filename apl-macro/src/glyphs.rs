//! The one table of glyphs. The lexer, the error messages and the reference page all come from it.

#[cfg(test)]
mod reference;

/// One valence of a primitive function.
#[derive(Debug, PartialEq)]
pub struct Meaning {
    pub name: &'static str,
    /// Its function in `apl_runtime::primitives`.
    pub function: &'static str,
    pub scalar: bool,
    pub takes_axis: bool,
}

#[derive(Debug, PartialEq)]
pub struct Primitive {
    pub symbol: &'static str,
    /// Its value in `apl_runtime::glyphs`.
    pub constant: &'static str,
    pub monadic: Option<Meaning>,
    pub dyadic: Option<Meaning>,
}

impl Primitive {
    pub fn meaning(&self, dyadic: bool) -> Option<&Meaning> {
        if dyadic { self.dyadic.as_ref() } else { self.monadic.as_ref() }
    }

    /// Whether calling it twice is the same as calling it once.
    pub fn is_pure(&self) -> bool {
        !matches!(self.symbol, "?" | "⎕SIGNAL")
    }

    /// The operator that `/ ⌿ \ ⍀` are when a function stands on their left.
    pub fn as_operator(&self) -> Option<&'static Operator> {
        OPERATORS.iter().find(|operator| operator.symbol == self.symbol)
    }

    /// What the glyph means under that `⎕ML`.
    pub fn migrated(&'static self, level: i64) -> &'static Primitive {
        let applies = |(levels, other): &&(std::ops::RangeInclusive<i64>, Primitive)| {
            other.symbol == self.symbol && levels.contains(&level)
        };
        MIGRATED.iter().find(applies).map_or(self, |(_, other)| other)
    }
}

const fn plain(name: &'static str, function: &'static str) -> Option<Meaning> {
    Some(Meaning { name, function, scalar: false, takes_axis: false })
}

const fn axial(name: &'static str, function: &'static str) -> Option<Meaning> {
    Some(Meaning { name, function, scalar: false, takes_axis: true })
}

const fn scalar(name: &'static str, function: &'static str) -> Option<Meaning> {
    Some(Meaning { name, function, scalar: true, takes_axis: false })
}

const fn row(
    symbol: &'static str,
    constant: &'static str,
    monadic: Option<Meaning>,
    dyadic: Option<Meaning>,
) -> Primitive {
    Primitive { symbol, constant, monadic, dyadic }
}

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    row("+", "PLUS", scalar("Conjugate", "conjugate"), scalar("Plus", "add")),
    row("-", "MINUS", scalar("Negate", "negate"), scalar("Minus", "subtract")),
    row("×", "TIMES", scalar("Direction", "direction"), scalar("Times", "multiply")),
    row("÷", "DIVIDE", scalar("Reciprocal", "reciprocal"), scalar("Divide", "divide")),
    row("*", "STAR", scalar("Exponential", "exponential"), scalar("Power", "power")),
    row("⍟", "LOG", scalar("Natural Logarithm", "natural_logarithm"), scalar("Logarithm", "logarithm")),
    row("|", "STILE", scalar("Magnitude", "magnitude"), scalar("Residue", "residue")),
    row("⌈", "UPSTILE", scalar("Ceiling", "ceiling"), scalar("Maximum", "maximum")),
    row("⌊", "DOWNSTILE", scalar("Floor", "floor"), scalar("Minimum", "minimum")),
    row("○", "CIRCLE", scalar("Pi Times", "pi_times"), scalar("Circular", "circular")),
    row("!", "BANG", scalar("Factorial", "factorial"), scalar("Binomial", "binomial")),
    row("?", "QUERY", plain("Roll", "roll"), plain("Deal", "deal")),
    row("~", "TILDE", scalar("Not", "not"), plain("Without", "without")),
    row("∧", "AND", None, scalar("And", "and")),
    row("∨", "OR", None, scalar("Or", "or")),
    row("⍲", "NAND", None, scalar("Nand", "nand")),
    row("⍱", "NOR", None, scalar("Nor", "nor")),
    row("<", "LESS", None, scalar("Less", "less")),
    row("≤", "LESS_OR_EQUAL", None, scalar("Less Or Equal", "less_or_equal")),
    row("=", "EQUAL", None, scalar("Equal", "equal")),
    row("≥", "GREATER_OR_EQUAL", None, scalar("Greater Or Equal", "greater_or_equal")),
    row(">", "GREATER", None, scalar("Greater", "greater")),
    row("≠", "NOT_EQUAL", plain("Unique Mask", "unique_mask"), scalar("Not Equal", "not_equal")),
    row("≡", "EQUAL_UNDERBAR", plain("Depth", "depth"), plain("Match", "matches")),
    row("≢", "NOT_EQUAL_UNDERBAR", plain("Tally", "tally"), plain("Not Match", "not_matches")),
    row("⍴", "RHO", plain("Shape", "shape"), plain("Reshape", "reshape")),
    row(",", "COMMA", axial("Ravel", "ravel"), axial("Catenate", "catenate")),
    row("⍪", "COMMA_BAR", plain("Table", "table"), axial("Catenate First", "catenate_first")),
    row("⌽", "CIRCLE_STILE", axial("Reverse", "reverse"), axial("Rotate", "rotate")),
    row("⊖", "CIRCLE_BAR", axial("Reverse First", "reverse_first"), axial("Rotate First", "rotate_first")),
    row("⍉", "CIRCLE_SLOPE", plain("Transpose", "transpose"), plain("Reorder Axes", "reorder_axes")),
    row("↑", "UP_ARROW", axial("Mix", "mix"), axial("Take", "take")),
    row("↓", "DOWN_ARROW", axial("Split", "split"), axial("Drop", "drop")),
    row("⊂", "LEFT_SHOE", axial("Enclose", "enclose"), axial("Partitioned Enclose", "partitioned_enclose")),
    row("⊆", "LEFT_SHOE_UNDERBAR", plain("Nest", "nest"), axial("Partition", "partition")),
    row("⊃", "RIGHT_SHOE", plain("First", "first"), plain("Pick", "pick")),
    row("⌷", "SQUAD", plain("Materialise", "same"), axial("Index", "squad")),
    row("⍳", "IOTA", plain("Index Generator", "iota"), plain("Index Of", "index_of")),
    row("⍸", "IOTA_UNDERBAR", plain("Where", "where_indices"), plain("Interval Index", "interval_index")),
    row("∊", "EPSILON", plain("Enlist", "enlist"), plain("Membership", "member_of")),
    row("⍷", "EPSILON_UNDERBAR", None, plain("Find", "find")),
    row("∪", "DOWN_SHOE", plain("Unique", "unique"), plain("Union", "union")),
    row("∩", "UP_SHOE", None, plain("Intersection", "intersection")),
    row("⍋", "DELTA_STILE", plain("Grade Up", "grade_up"), plain("Grade Up By Alphabet", "grade_up_by")),
    row("⍒", "DEL_STILE", plain("Grade Down", "grade_down"), plain("Grade Down By Alphabet", "grade_down_by")),
    row("⊤", "DOWN_TACK", None, plain("Encode", "encode")),
    row("⊥", "UP_TACK", None, plain("Decode", "decode")),
    row("⌹", "DOMINO", plain("Matrix Inverse", "matrix_inverse"), plain("Matrix Divide", "matrix_divide")),
    row("⍕", "THORN", plain("Format", "format"), plain("Format By Specification", "format_by")),
    row("⍎", "HYDRANT", plain("Read Literal Data", "execute"), None),
    row("⊣", "LEFT_TACK", plain("Same", "same"), plain("Left", "left")),
    row("⊢", "RIGHT_TACK", plain("Same", "same"), plain("Right", "right")),
    row("/", "SLASH", None, axial("Replicate", "replicate")),
    row("⌿", "SLASH_BAR", None, axial("Replicate First", "replicate_first")),
    row("\\", "SLOPE", None, axial("Expand", "expand")),
    row("⍀", "SLOPE_BAR", None, axial("Expand First", "expand_first")),
    row("⎕UCS", "QUAD_UCS", plain("Code Points", "unicode"), plain("Code Units", "unicode_encoded")),
    row("⎕C", "QUAD_C", plain("Case Fold", "case_fold"), plain("Case Convert", "case_convert")),
    row("⎕VFI", "QUAD_VFI", plain("Read Numbers", "verify_input"), plain("Read Fields", "verify_input_by")),
    row("⎕SIGNAL", "QUAD_SIGNAL", plain("Signal", "signal"), plain("Signal With Message", "signal_with")),
];

#[rustfmt::skip]
static MIGRATED: &[(std::ops::RangeInclusive<i64>, Primitive)] = &[
    (0..=0, row("∊", "EPSILON_ML0", plain("Type", "type_of"), plain("Membership", "member_of"))),
    (2..=3, row("↑", "UP_ARROW_ML2", plain("First", "first"), axial("Take", "take"))),
    (2..=3, row("⊃", "RIGHT_SHOE_ML2", axial("Mix", "mix"), plain("Pick", "pick"))),
    (2..=3, row("≡", "EQUAL_UNDERBAR_ML2", plain("Depth, Never Negative", "unsigned_depth"), plain("Match", "matches"))),
    (3..=3, row("⊂", "LEFT_SHOE_ML3", axial("Enclose", "enclose"), axial("Partition", "partition"))),
];

pub fn primitive(symbol: &str) -> Option<&'static Primitive> {
    PRIMITIVES.iter().find(|primitive| primitive.symbol == symbol)
}

#[derive(Debug, PartialEq)]
pub struct Operator {
    pub symbol: &'static str,
    pub dyadic: bool,
    pub name: &'static str,
    /// How it is written.
    pub forms: &'static str,
    /// Its functions in `apl_runtime::operators`, or its methods of `Function`.
    pub functions: &'static str,
}

const fn operator(
    symbol: &'static str,
    dyadic: bool,
    name: &'static str,
    forms: &'static str,
    functions: &'static str,
) -> Operator {
    Operator { symbol, dyadic, name, forms, functions }
}

#[rustfmt::skip]
pub static OPERATORS: &[Operator] = &[
    operator("/", false, "Reduce", "f/⍵  n f/⍵", "reduce windows"),
    operator("⌿", false, "Reduce First", "f⌿⍵  n f⌿⍵", "reduce_first windows_first"),
    operator("\\", false, "Scan", "f\\⍵", "scan"),
    operator("⍀", false, "Scan First", "f⍀⍵", "scan_first"),
    operator("¨", false, "Each", "f¨", "each"),
    operator("⍨", false, "Commute, Constant", "f⍨  a⍨", "Function::flip Function::constant"),
    operator("⌸", false, "Key", "f⌸", "key"),
    operator("∘.", false, "Outer Product", "⍺∘.f ⍵", "outer_product"),
    operator(".", true, "Inner Product", "⍺ f.g ⍵", "inner_product"),
    operator("∘", true, "Beside, Bind", "f∘g  a∘f  f∘a", "Function::compose Function::curry_left Function::curry_right"),
    operator("⍤", true, "Atop, Rank", "f⍤g  f⍤n", "Function::atop rank"),
    operator("⍥", true, "Over", "f⍥g", "Function::over"),
    operator("⍛", true, "Behind", "f⍛g", "Function::behind"),
    operator("⍣", true, "Power", "f⍣n  f⍣g", "power power_until"),
    operator("@", true, "At", "f@i  a@i  f@g  a@g", "at at_mask"),
    operator("⌺", true, "Stencil", "f⌺n", "stencil"),
];

pub fn find_operator(symbol: &str) -> Option<&'static Operator> {
    OPERATORS.iter().find(|operator| operator.symbol == symbol)
}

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
