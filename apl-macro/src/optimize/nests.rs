//! Unrolls small nested arrays whose outer shape is in the text.
//!
//! In `+/,¯1 0 1∘.⌽⊂⍵` every function only routes whole arrays among a few known places. Doing that routing
//! here leaves three rotations and two additions of plain arrays, which can then be fused.

mod numbers;

pub use numbers::for_numbers;

use crate::constant::Constant;
use crate::diagnostic::Offset;
use crate::facts::Facts;
use crate::glyphs::{Op, Primitive};
use crate::ir::Argument::{self, Borrowed, Glyph, Optional};
use crate::ir::{Adverb, Block, Callee, Exit, Instruction, Lambda, Program, Routine, Type, Value};
use std::collections::HashMap;

/// The most items that are unrolled.
const LARGEST: usize = 27;
/// The most calls that copies of an operand may add up to.
const MOST_COPIED: usize = 36;

#[derive(Clone)]
struct Nest {
    shape: Vec<usize>,
    items: Vec<Value>,
}

impl Nest {
    fn single(item: Value) -> Nest {
        Nest { shape: Vec::new(), items: vec![item] }
    }
}

pub fn unroll(program: &mut Program, certain: &Facts) {
    let mut aliases = HashMap::new();
    program.rewrite_blocks(|program, block| Unroller::new(program, certain, &mut aliases).block(block));
    program.rewrite_blocks(|_, block| rename(block, &aliases));
}

fn resolve(value: &mut Value, aliases: &HashMap<Value, Value>) {
    while let Some(&item) = aliases.get(value) {
        *value = item;
    }
}

fn rename_arguments(instruction: &mut Instruction, aliases: &HashMap<Value, Value>) {
    instruction.arguments.iter_mut().flat_map(Argument::values_mut).for_each(|value| resolve(value, aliases));
}

fn rename(block: &mut Block, aliases: &HashMap<Value, Value>) {
    block.instructions.iter_mut().for_each(|instruction| rename_arguments(instruction, aliases));
    if let Exit::Return(value) = &mut block.exit {
        resolve(value, aliases);
    }
}

/// It serves for one block.
struct Unroller<'p> {
    program: &'p mut Program,
    certain: &'p Facts,
    /// Results that turned out to be an existing value.
    aliases: &'p mut HashMap<Value, Value>,
    /// Whether this is scalar code, which gives up on any variable that is not a single number.
    on_numbers: bool,
    nests: HashMap<Value, Nest>,
    out: Vec<Instruction>,
    at: Offset,
}

impl<'p> Unroller<'p> {
    fn new(program: &'p mut Program, certain: &'p Facts, aliases: &'p mut HashMap<Value, Value>) -> Self {
        Unroller { program, certain, aliases, on_numbers: false, nests: HashMap::new(), out: Vec::new(), at: 0 }
    }

    fn block(mut self, block: &mut Block) {
        for instruction in std::mem::take(&mut block.instructions) {
            self.visit(instruction);
        }
        block.instructions = self.out;
    }

    fn visit(&mut self, mut instruction: Instruction) {
        rename_arguments(&mut instruction, self.aliases);
        self.at = instruction.at;
        let result = instruction.result;
        if let Some((function @ (Op::First | Op::Mix), None, right)) = instruction.as_op()
            && let Some(nest) = self.nests.get(&right).filter(|nest| function == Op::First || nest.shape.is_empty())
        {
            self.aliases.insert(result, nest.items[0]);
            return;
        }
        let nest =
            if self.on_numbers { self.unrolled_numbers(&instruction) } else { self.unrolled_operand(&instruction) };
        let Some(nest) = nest.or_else(|| self.unrolled(&instruction)) else {
            return self.out.push(instruction);
        };
        if self.on_numbers && nest.shape.is_empty() {
            self.aliases.insert(result, nest.items[0]);
            return;
        }
        // This goes too, if only unrolled functions use the result.
        let arguments = vec![Argument::Shape(nest.shape.clone()), Argument::List(nest.items.clone())];
        self.out.push(Instruction::new(result, Callee::Pure(Routine::Arrange), arguments, self.at));
        self.nests.insert(result, nest);
    }

    /// Whether it is its own only item.
    fn is_simple_scalar(&self, value: Value) -> bool {
        let is_tested = self.on_numbers && self.program.constant(value).is_none();
        is_tested || self.certain.of(self.program, value).is_simple_scalar()
    }

    /// A nest, or a simple scalar or a short literal as one.
    fn nest(&mut self, value: Value) -> Option<Nest> {
        if let Some(nest) = self.nests.get(&value) {
            return Some(nest.clone());
        }
        if self.is_simple_scalar(value) {
            return Some(Nest::single(value));
        }
        let numbers =
            self.program.constant(value)?.numbers().filter(|numbers| (1..=LARGEST).contains(&numbers.len()))?;
        let constants: Vec<Constant> = numbers.iter().copied().map(Constant::Number).collect();
        let items: Vec<Value> = constants.into_iter().map(|item| self.program.literal(item)).collect();
        Some(Nest { shape: vec![items.len()], items })
    }

    /// Both arguments as nests, if one of them gains by that.
    fn pair(&mut self, left: Value, right: Value) -> Option<(Nest, Nest)> {
        let gains = |value: Value| self.nests.contains_key(&value) || self.on_numbers && !self.is_simple_scalar(value);
        if gains(left) || gains(right) { self.nest(left).zip(self.nest(right)) } else { None }
    }

    fn call(&mut self, glyph: &'static Primitive, left: Option<Value>, right: Value) -> Value {
        let result = self.program.value(Type::Array);
        let arguments = left.into_iter().chain([right]).map(Borrowed).collect();
        self.out.push(Instruction::new(result, Callee::Primitive(glyph), arguments, self.at));
        result
    }

    /// The body of a straight-line operand, on these arguments.
    fn inlined(&mut self, Lambda { parameters, body }: &Lambda, arguments: &[Value]) -> Option<Value> {
        let mut renamed: HashMap<Value, Value> = parameters.iter().copied().zip(arguments.iter().copied()).collect();
        for mut instruction in body.instructions.iter().cloned() {
            rename_arguments(&mut instruction, &renamed);
            let result = self.program.value(Type::Array);
            renamed.insert(instruction.result, result);
            self.visit(Instruction { result, ..instruction });
        }
        let mut result = body.exit.value()?;
        resolve(&mut result, &renamed);
        resolve(&mut result, self.aliases);
        Some(result)
    }

    fn each_inlined(&mut self, f: &Lambda, Nest { shape, items }: Nest) -> Option<Nest> {
        let items = items.into_iter().map(|item| self.inlined(f, &[item])).collect::<Option<_>>()?;
        Some(Nest { shape, items })
    }

    /// `¨`, `∘.` or `/` of a short dfn over nests and literals.
    fn unrolled_operand(&mut self, instruction: &Instruction) -> Option<Nest> {
        let (Callee::Operator(name), [Argument::Lambda(f), arguments @ ..]) =
            (&instruction.callee, &instruction.arguments[..])
        else {
            return None;
        };
        let is_plain = |call: &Instruction| matches!(call.callee, Callee::Primitive(_) | Callee::Pure(_));
        if f.body.tail().is_none() || !f.body.instructions.iter().all(is_plain) {
            return None;
        }
        let most = MOST_COPIED / f.body.instructions.len();
        let nest = match (*name, arguments) {
            (Adverb::Each, &[Optional(None), Borrowed(right)]) => {
                let nest = self.nest(right).filter(|nest| nest.items.len() <= most)?;
                self.each_inlined(f, nest)?
            }
            (Adverb::OuterProduct, &[Borrowed(left), Borrowed(right)]) => {
                let sides = [self.nest(left)?, self.nest(right)?];
                self.outer(sides, most.min(LARGEST), |this, left, right| this.inlined(f, &[left, right]))?
            }
            (Adverb::Reduce | Adverb::ReduceFirst, &[Borrowed(right)]) => {
                let Nest { mut items, .. } =
                    self.nest(right).filter(|nest| nest.shape.len() == 1 && nest.items.len() <= most)?;
                let last = items.pop()?;
                Nest::single(items.into_iter().try_rfold(last, |total, item| self.inlined(f, &[item, total]))?)
            }
            _ => return None,
        };
        self.at = instruction.at;
        Some(nest)
    }

    fn each(&mut self, glyph: &'static Primitive, left: Option<Value>, right: Value) -> Option<Nest> {
        let Some(left) = left else {
            let Nest { shape, items } = self.nests.get(&right)?.clone();
            return Some(Nest { shape, items: items.into_iter().map(|item| self.call(glyph, None, item)).collect() });
        };
        let (left, right) = self.pair(left, right)?;
        let shape = match (&left.shape[..], &right.shape[..]) {
            ([], shape) | (shape, []) => shape.to_vec(),
            (one, other) => (one == other).then(|| one.to_vec())?,
        };
        let pairs = left.items.iter().cycle().zip(right.items.iter().cycle()).take(shape.iter().product());
        Some(Nest { items: pairs.map(|(&left, &right)| self.call(glyph, Some(left), right)).collect(), shape })
    }

    /// An item for each pair, if there are at most so many.
    fn outer(
        &mut self,
        [left, right]: [Nest; 2],
        most: usize,
        mut item: impl FnMut(&mut Self, Value, Value) -> Option<Value>,
    ) -> Option<Nest> {
        let shape = [left.shape, right.shape].concat();
        if left.items.len() * right.items.len() > most || shape.len() > 4 {
            return None;
        }
        let pairs = left.items.iter().flat_map(|&left| right.items.iter().map(move |&right| (left, right)));
        Some(Nest { shape, items: pairs.map(|(left, right)| item(self, left, right)).collect::<Option<_>>()? })
    }

    fn reduce(&mut self, glyph: &'static Primitive, nest: &Nest, axis: usize) -> Option<Nest> {
        let length = *nest.shape.get(axis)?;
        let after: usize = nest.shape[axis + 1..].iter().product();
        let fold = |at: usize| {
            let run = nest.items[at / after * length * after + at % after..].iter().step_by(after).take(length);
            run.rev().copied().reduce(|total, item| self.call(glyph, Some(item), total))
        };
        let items = (0..nest.items.len() / length).map(fold).collect::<Option<Vec<Value>>>()?;
        Some(Nest { shape: [&nest.shape[..axis], &nest.shape[axis + 1..]].concat(), items })
    }

    fn unrolled(&mut self, instruction: &Instruction) -> Option<Nest> {
        match (&instruction.callee, &instruction.arguments[..], instruction.as_op()) {
            (Callee::Pure(Routine::Strand), [Argument::List(items)], _) if items.len() <= LARGEST => {
                Some(Nest { shape: vec![items.len()], items: items.clone() })
            }
            (_, _, Some((Op::Enclose, _, item))) => (!self.on_numbers).then(|| Nest::single(item)),
            (_, _, Some((Op::Ravel, _, right))) => {
                self.nests.get(&right).map(|nest| Nest { shape: vec![nest.items.len()], items: nest.items.clone() })
            }
            (Callee::Primitive(glyph), _, Some((_, left, right))) if instruction.is_scalar_function() => {
                self.each(glyph, left, right)
            }
            (Callee::Operator(Adverb::Each), &[Glyph(glyph), Optional(left), Borrowed(right)], _) => {
                self.each(glyph, left, right)
            }
            (Callee::Operator(Adverb::OuterProduct), &[Glyph(glyph), Borrowed(left), Borrowed(right)], _) => {
                let sides = self.pair(left, right)?;
                self.outer(sides.into(), LARGEST, |this, left, right| Some(this.call(glyph, Some(left), right)))
            }
            (Callee::Operator(name @ (Adverb::Reduce | Adverb::ReduceFirst)), &[Glyph(glyph), Borrowed(right)], _) => {
                let nest = self.nests.get(&right).filter(|_| glyph.is_scalar(true))?.clone();
                self.reduce(glyph, &nest, if *name == Adverb::Reduce { nest.shape.len().checked_sub(1)? } else { 0 })
            }
            (Callee::Operator(Adverb::InnerProduct), &[Glyph(f), Glyph(g), Borrowed(left), Borrowed(right)], _) => {
                self.pair(left, right).filter(|(left, right)| left.shape.len() == 1 && left.shape == right.shape)?;
                let products = self.each(g, Some(left), right)?;
                self.reduce(f, &products, 0)
            }
            _ => None,
        }
    }
}
