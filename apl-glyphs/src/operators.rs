//! The primitive operators.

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

/// How many of so many axes lie outside the cells that `⍤` takes with that rank.
#[inline]
pub fn frame_rank(axes: usize, rank: i64) -> usize {
    let size = rank.unsigned_abs().min(axes as u64) as usize;
    if rank < 0 { size } else { axes - size }
}
