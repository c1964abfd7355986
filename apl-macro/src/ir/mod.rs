//! The program as straight-line blocks of runtime calls, in which each value is defined once.
//!
//! Names, trains and most operators are gone by now. A dfn that was not inlined is a [`Procedure`], which may
//! use values of the blocks around its definition; the emitter passes those as extra arguments.

mod callees;
pub mod small;

pub use callees::{Adverb, Routine, Variant, Way};

use crate::constant::Constant;
use crate::diagnostic::Offset;
use crate::glyphs::{Op, Primitive};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Array,
    Function,
    /// A variable that an inner function modifies.
    Shared,
    /// The numbers of an error guard.
    ErrorNumbers,
    /// A library's definitions.
    Items,
    /// The table of a large program's outermost variables.
    Globals,
    /// A vector of so many items that travel side by side, if it was made as a strand.
    State(usize),
    /// What `x,¨y` gives, for the one loop that reads it.
    Pairs,
    /// The place for a value that does not change in a loop.
    Once,
    /// The results of a region.
    Several,
    Unit,
}

#[derive(Clone, Debug)]
pub struct ValueInfo {
    pub ty: Type,
    /// The first APL name that it had.
    pub name: Option<String>,
    /// A constant has no instruction: each use spells it out.
    pub constant: Option<Constant>,
}

/// A value that comes from Rust.
#[derive(Clone, Debug)]
pub struct Input {
    pub name: String,
    pub value: Value,
    /// Its first use.
    pub at: Offset,
}

#[derive(Debug, Default)]
pub struct Program {
    pub values: Vec<ValueInfo>,
    pub inputs: Vec<Input>,
    pub procedures: Vec<Procedure>,
    /// Copies of procedures and operands that also run on unboxed numbers.
    pub scalar_code: Vec<ScalarCode>,
    /// By their procedures, the copies that regions call.
    pub small_code: BTreeMap<usize, small::Region>,
    pub main: Procedure,
}

#[derive(Clone, Debug, Default)]
pub struct Procedure {
    pub name: String,
    pub parameters: Vec<Value>,
    pub body: Block,
    /// What it gives, if that is a state.
    pub state: Option<usize>,
    /// Whether it assigns system variables, and `⎕RL` among them.
    pub localizes: bool,
    pub localizes_random: bool,
}

#[derive(Clone, Debug)]
pub struct ScalarCode {
    /// Its calls name other scalar code, not procedures.
    pub procedure: Procedure,
    /// Whether it is worth trying on integers alone.
    pub may_stay_exact: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub instructions: Vec<Instruction>,
    pub exit: Exit,
}

#[derive(Clone, Debug, Default)]
pub enum Exit {
    Return(Value),
    #[default]
    NoResult,
    /// Runs the body, and the handler if that fails with one of the numbers.
    Trap {
        numbers: Value,
        /// Whether a failure undoes the body's assignments to system variables, as it does after an error guard.
        unwinds: bool,
        handler: Box<Block>,
        body: Box<Block>,
    },
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub result: Value,
    /// Those after the first, of a multiple assignment or a region.
    pub further: Vec<Value>,
    pub callee: Callee,
    pub arguments: Vec<Argument>,
    pub at: Offset,
    /// Scalar code to try first.
    pub shortcut: Option<Shortcut>,
    /// Whether it is a whole statement that may give no result. Its value is then an empty vector.
    pub is_statement: bool,
}

#[derive(Clone, Debug)]
pub struct Shortcut {
    /// The loop in the runtime's `scalar` module that runs it, and that loop's arrays.
    pub runner: &'static str,
    pub arguments: Vec<Argument>,
    pub code: usize,
}

#[derive(Clone, Debug)]
pub enum Callee {
    /// With one argument or two.
    Primitive(&'static Primitive),
    /// A function of `operators`.
    Operator(Adverb),
    /// Any other runtime function that can fail or has an effect.
    Runtime(Routine),
    /// One that does neither, so an unused call can go.
    Pure(Routine),
    /// One with an effect that cannot fail.
    Effect(Routine),
    /// One that changes its first argument in place, and leaves it whole if it fails. That argument is an owned array,
    /// which is then the result, or a shared variable, or a [`Argument::Place`].
    Edit(Routine),
    Procedure(usize),
    /// Leaves through the block if the argument is 1.
    Guard(Block),
    /// Tries the plan, and otherwise runs the block, which reads only the plan's inputs.
    Plan(Plan, Block),
    /// Tries the small code, and otherwise runs the block.
    Region(small::Region, Block),
    /// Runs the block, unless its argument has the value already.
    Once(Block),
}

#[derive(Clone, Debug)]
pub enum Argument {
    Borrowed(Value),
    /// Moved if this is its last use, and otherwise cloned.
    Owned(Value),
    Optional(Option<Value>),
    List(Vec<Value>),
    OwnedList(Vec<Value>),
    /// The value of a shared variable, where it lies.
    Peek(Value),
    /// The left argument of an operand that changes it in place.
    Place(Value),
    Indices(Vec<Option<Value>>),
    Glyph(&'static Primitive),
    /// A dyadic scalar function, for a call that reuses an argument.
    ScalarFunction(Op),
    /// A primitive's function in the runtime.
    Function(Op),
    /// An operand that borrows what it uses.
    Lambda(Lambda),
    /// An operand that is one plan: that plan, what it reads from outside, and the operand in its plain form.
    Planned(Plan, Vec<Value>, Box<Argument>),
    /// The same as a constant, if it reads nothing from outside.
    Plan(Plan),
    /// A function that owns what it uses: its monadic form, and its dyadic form if that differs.
    Closure(Lambda, Option<Lambda>),
    /// A library's dop: from operands to a function.
    Deriver(Lambda),
    OwnedOptional(Option<Value>),
    Present(Box<Argument>),
    Count(usize),
    Shape(Vec<usize>),
    Flag(bool),
    Text(String),
    Path(&'static str),
    /// The source and a place in it.
    Site(Offset),
    /// The source and several places in it.
    Sites(Vec<Offset>),
    /// Where the runtime notes how long this instruction takes.
    Pace,
    Walk(Walk),
}

/// How an operator goes over its arguments.
#[derive(Clone, Copy, Debug)]
pub enum Walk {
    Items,
    Pairs,
    /// With its ranks.
    Cells(Value),
}

#[derive(Clone, Debug)]
pub struct Lambda {
    /// `⍺`, if it has one, then `⍵`.
    pub parameters: Vec<Value>,
    pub body: Block,
}

/// The runtime's `Plan`. Its inputs are the instruction's arguments.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub steps: Vec<Step>,
    pub sizes: Sizes,
    /// Whether it may be worth a circuit.
    pub has_logic: bool,
    pub compiled: Option<Loop>,
}

/// Some scalar steps of a plan, as one loop on floats. Each number is a step.
#[derive(Clone, Debug)]
pub struct Loop {
    pub links: Vec<Link>,
    /// Those that links read whole.
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
    pub complex: BTreeSet<usize>,
}

#[derive(Clone, Debug)]
pub struct Link {
    pub step: usize,
    pub op: Op,
    pub operands: Vec<usize>,
    /// Whether it is under `∘.` or `⍤`, and so reads its arguments in its own way.
    pub is_spread: bool,
}

/// What tells whether a plan's arrays are large.
#[derive(Clone, Debug, Default)]
pub struct Sizes {
    /// The inputs whose items all flow through some step, as a set.
    pub bulk: u64,
    /// Those that may give `⍳` its length.
    pub counts: u64,
    /// The largest literal that may.
    pub literal_count: u32,
    pub has_outer: bool,
}

#[derive(Clone, Debug)]
pub enum Step {
    Input(usize),
    Literal(Constant),
    /// The runtime's variant, its leading fields, and the steps that it reads.
    Operation {
        variant: Variant,
        glyph: Option<&'static Primitive>,
        /// The fields between the glyph and the operands.
        options: Vec<Argument>,
        operands: Vec<usize>,
    },
}

impl Step {
    pub fn is_same_leaf(&self, other: &Step) -> bool {
        match (self, other) {
            (Step::Input(a), Step::Input(b)) => a == b,
            (Step::Literal(a), Step::Literal(b)) => a == b,
            _ => false,
        }
    }
}

impl Program {
    pub fn value(&mut self, ty: Type) -> Value {
        self.values.push(ValueInfo { ty, name: None, constant: None });
        Value(self.values.len() - 1)
    }

    pub fn literal(&mut self, constant: Constant) -> Value {
        self.values.push(ValueInfo { ty: Type::Array, name: None, constant: Some(constant) });
        Value(self.values.len() - 1)
    }

    pub fn constant(&self, value: Value) -> Option<&Constant> {
        self.values[value.0].constant.as_ref()
    }

    pub fn type_of(&self, value: Value) -> Type {
        self.values[value.0].ty
    }

    /// The main body comes after the procedures.
    pub fn body_mut(&mut self, index: usize) -> &mut Block {
        &mut self.procedures.get_mut(index).unwrap_or(&mut self.main).body
    }

    /// Rewrites each body. The rest of the program stays available meanwhile.
    pub fn rewrite_bodies(&mut self, mut rewrite: impl FnMut(&mut Program, &mut Block)) {
        for index in 0..=self.procedures.len() {
            let mut body = std::mem::take(self.body_mut(index));
            rewrite(self, &mut body);
            *self.body_mut(index) = body;
        }
    }

    /// Rewrites every block, inner ones first.
    pub fn rewrite_blocks(&mut self, mut rewrite: impl FnMut(&mut Program, &mut Block)) {
        self.rewrite_bodies(|program, body| body.walk_mut(&mut |block| rewrite(program, block)));
    }

    /// How often each value is read.
    pub fn use_counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.values.len()];
        for procedure in self.procedures.iter().chain([&self.main]) {
            procedure.body.walk(&mut |block| block.own_uses().for_each(|value| counts[value.0] += 1));
        }
        counts
    }
}

/// Writes a traversal once for shared and for unique references.
macro_rules! traversals {
    ($values:ident, $lambdas:ident, $blocks:ident, $inner:ident, $walk:ident, $iter:ident, $($mut:tt)?) => {
        impl Argument {
            /// The values that it reads itself, apart from those of its lambdas.
            pub fn $values(&$($mut)? self) -> Vec<&$($mut)? Value> {
                match self {
                    Argument::Borrowed(value) | Argument::Owned(value) | Argument::Place(value) | Argument::Peek(value) => vec![value],
                    Argument::Walk(Walk::Cells(ranks)) => vec![ranks],
                    Argument::Optional(value) | Argument::OwnedOptional(value) => value.$iter().collect(),
                    Argument::List(values) | Argument::OwnedList(values) | Argument::Planned(_, values, _) => values.$iter().collect(),
                    Argument::Indices(values) => values.$iter().flatten().collect(),
                    Argument::Present(inner) => inner.$values(),
                    _ => Vec::new(),
                }
            }

            pub fn $lambdas(&$($mut)? self) -> Vec<&$($mut)? Lambda> {
                match self {
                    Argument::Lambda(lambda) | Argument::Deriver(lambda) => vec![lambda],
                    Argument::Closure(monadic, dyadic) => [monadic].into_iter().chain(dyadic).collect(),
                    Argument::Present(inner) | Argument::Planned(.., inner) => inner.$lambdas(),
                    _ => Vec::new(),
                }
            }
        }

        impl Instruction {
            pub fn $blocks(&$($mut)? self) -> impl Iterator<Item = &$($mut)? Block> {
                let own = match &$($mut)? self.callee {
                    Callee::Guard(block) | Callee::Region(_, block) | Callee::Once(block) => Some(block),
                    _ => None,
                };
                self.arguments.$iter().flat_map(Argument::$lambdas).map(|lambda| &$($mut)? lambda.body).chain(own)
            }
        }

        impl Exit {
            pub fn $blocks(&$($mut)? self) -> Vec<&$($mut)? Block> {
                if let Exit::Trap { handler, body, .. } = self { vec![handler, body] } else { Vec::new() }
            }
        }

        impl Block {
            fn $inner(&$($mut)? self) -> impl Iterator<Item = &$($mut)? Block> {
                self.instructions.$iter().flat_map(Instruction::$blocks).chain(self.exit.$blocks())
            }

            /// Visits the blocks inside it at any depth, and then itself.
            pub fn $walk(&$($mut)? self, visit: &mut dyn FnMut(&$($mut)? Block)) {
                self.$inner().for_each(|block| block.$walk(visit));
                visit(self);
            }
        }
    };
}
traversals!(values, lambdas, blocks, inner, walk, iter,);
traversals!(values_mut, lambdas_mut, blocks_mut, inner_mut, walk_mut, iter_mut, mut);

impl Argument {
    pub fn names_impure_glyph(&self) -> bool {
        match self {
            Argument::Glyph(glyph) => !glyph.is_pure(),
            Argument::Present(inner) | Argument::Planned(.., inner) => inner.names_impure_glyph(),
            _ => false,
        }
    }
}

impl Instruction {
    pub fn new(result: Value, callee: Callee, arguments: Vec<Argument>, at: Offset) -> Self {
        Instruction { result, further: Vec::new(), callee, arguments, at, shortcut: None, is_statement: false }
    }

    pub fn results(&self) -> impl Iterator<Item = Value> {
        [self.result].into_iter().chain(self.further.iter().copied())
    }

    /// The values that it reads, apart from those in its blocks.
    pub fn own_uses(&self) -> impl Iterator<Item = Value> {
        self.arguments.iter().flat_map(Argument::values).copied()
    }

    /// A primitive call's operation, and its `⍺` and `⍵`.
    pub fn as_op(&self) -> Option<(Op, Option<Value>, Value)> {
        let (Callee::Primitive(glyph), Some(Argument::Borrowed(right))) = (&self.callee, self.arguments.last()) else {
            return None;
        };
        let left = if let [Argument::Borrowed(left), _] = self.arguments[..] { Some(left) } else { None };
        Some((glyph.meaning(left.is_some())?.op, left, *right))
    }

    pub fn is_scalar_function(&self) -> bool {
        matches!(self.callee, Callee::Primitive(glyph) if glyph.is_scalar(self.arguments.len() == 2))
    }

    pub fn procedure(&self) -> Option<usize> {
        if let Callee::Procedure(index) = self.callee { Some(index) } else { None }
    }

    /// Whether it gives no result when a function that it calls gives none.
    pub fn passes_on_no_result(&self) -> bool {
        match self.callee {
            Callee::Procedure(_) | Callee::Runtime(Routine::Call | Routine::NoResult) => true,
            Callee::Operator(name) => {
                matches!(
                    name,
                    Adverb::EachLoop
                        | Adverb::InPieces
                        | Adverb::PowerLoop
                        | Adverb::Each
                        | Adverb::OuterProduct
                        | Adverb::Rank
                        | Adverb::Power
                )
            }
            _ => false,
        }
    }
}

impl Exit {
    pub fn value(&self) -> Option<Value> {
        if let Exit::Return(value) | Exit::Trap { numbers: value, .. } = self { Some(*value) } else { None }
    }
}

impl Block {
    pub fn own_uses(&self) -> impl Iterator<Item = Value> {
        self.instructions.iter().flat_map(Instruction::own_uses).chain(self.exit.value())
    }

    /// Whether it ends in the results of a region, as a tuple.
    pub fn gives_several(&self) -> bool {
        self.instructions.last().is_some_and(|last| matches!(last.callee, Callee::Pure(Routine::Together)))
    }

    /// The last instruction, if its result is the block's.
    pub fn tail(&self) -> Option<&Instruction> {
        let last = self.instructions.last().filter(|last| last.further.is_empty())?;
        let is_apart = matches!(&last.callee, Callee::Region(_, plain) if plain.gives_several());
        matches!(self.exit, Exit::Return(value) if value == last.result && !is_apart).then_some(last)
    }
}
