//! Operators and their operands as steps of small code.

use super::translate::{Translator, primitive, source};
use crate::facts::literal_ranks;
use crate::glyphs::Op;
use crate::ir::Argument::{self, Borrowed, Glyph, Optional, Path};
use crate::ir::small::{Action, Code, Operand, Step};
use crate::ir::{Adverb, Callee, Instruction, Type, Way};
use crate::optimize::idioms::Broadcast;
use std::borrow::Cow;

/// The instruction with its operand in plain form.
fn unplanned(instruction: &Instruction) -> Cow<'_, Instruction> {
    let Some(Argument::Planned(.., plain)) = instruction.arguments.first() else { return Cow::Borrowed(instruction) };
    let mut instruction = instruction.clone();
    instruction.arguments[0] = Argument::clone(plain);
    Cow::Owned(instruction)
}

fn along(is_first: bool) -> Operand {
    Operand::Plain(Path(if is_first { "Along::First" } else { "Along::Last" }))
}

impl Translator<'_> {
    fn function(&mut self, f: &Argument, is_dyadic: bool) -> Option<Operand> {
        match f {
            Argument::Planned(.., plain) => self.function(plain, is_dyadic),
            Argument::Lambda(lambda)
                if !lambda.body.instructions.iter().any(|call| matches!(call.callee, Callee::Guard(_))) =>
            {
                let alpha = lambda.parameters.first().copied().filter(|_| lambda.parameters.len() == 2);
                Some(Operand::Function([alpha, lambda.parameters.last().copied()], self.block(&lambda.body)?))
            }
            Glyph(glyph) => {
                let [alpha, omega, result] = [(); 3].map(|()| self.program.value(Type::Array));
                let alpha = is_dyadic.then_some(alpha);
                let arguments: Vec<Argument> = alpha.into_iter().chain([omega]).map(Borrowed).collect();
                let steps = vec![Step { results: vec![result], action: primitive(glyph, &arguments, result)? }];
                Some(Operand::Function([alpha, Some(omega)], Code { steps, results: vec![result] }))
            }
            _ => None,
        }
    }

    pub fn operator(&mut self, adverb: Adverb, instruction: &Instruction, steps: &mut Vec<Step>) -> Option<Action> {
        use Operand::Value as Whole;
        if let Some(Broadcast { glyph, ranks, arguments: [left, right], .. }) = Broadcast::of(&unplanned(instruction)) {
            let stack =
                ranks.iter().map(|&ranks| literal_ranks(self.program.constant(ranks), true)).collect::<Option<_>>()?;
            let op = Operand::Plain(Argument::ScalarFunction(glyph.meaning(true)?.op));
            return Some(Action::Call(Way::Broadcast, vec![op, Operand::RankStack(stack), Whole(left), Whole(right)]));
        }
        let glyph = |f: &Argument| matches!(f, Glyph(f) if f.is_pure()).then(|| Operand::Plain(f.clone()));
        let is_first = matches!(adverb, Adverb::ReduceFirst | Adverb::ScanFirst | Adverb::WindowsFirst);
        let (way, operands) = match (adverb, &instruction.arguments[..]) {
            (Adverb::Reduce | Adverb::ReduceFirst, [f @ Glyph(primitive), Borrowed(right)])
                if primitive.is_scalar(true) =>
            {
                let op = Operand::Plain(Argument::ScalarFunction(primitive.meaning(true)?.op));
                (Way::ReduceNumbers, vec![op, glyph(f)?, along(is_first), Whole(*right)])
            }
            (Adverb::Reduce | Adverb::ReduceFirst, [f @ Glyph(_), Borrowed(right)]) => {
                (Way::Reduce, vec![glyph(f)?, along(is_first), Whole(*right)])
            }
            (Adverb::Scan | Adverb::ScanFirst, [f, Borrowed(right)]) => {
                (Way::Scan, vec![glyph(f)?, along(is_first), Whole(*right)])
            }
            (Adverb::Windows | Adverb::WindowsFirst, [f, Borrowed(left), Borrowed(right)]) => {
                (Way::Windows, vec![glyph(f)?, along(is_first), Whole(*left), Whole(*right)])
            }
            (Adverb::OuterProduct, [f @ Glyph(_), Borrowed(left), Borrowed(right)]) => {
                (Way::OuterProduct, vec![glyph(f)?, Whole(*left), Whole(*right)])
            }
            (Adverb::OuterProduct, [f, Borrowed(left), Borrowed(right)]) => {
                (Way::EachPair, vec![Whole(*left), Whole(*right), self.function(f, true)?])
            }
            (Adverb::InnerProduct, [f, g, Borrowed(left), Borrowed(right)]) => {
                (Way::InnerProduct, vec![glyph(f)?, glyph(g)?, Whole(*left), Whole(*right)])
            }
            (Adverb::Each | Adverb::EachLoop, [f, Optional(left), Borrowed(right)]) => {
                let f = self.function(f, left.is_some()).filter(|f| self.takes_arrays(f))?;
                (Way::Each, vec![Operand::Optional(*left), Whole(*right), f])
            }
            (Adverb::Rank, [f, Borrowed(ranks), Optional(left), Borrowed(right)]) => {
                let ranks = Operand::Ranks(literal_ranks(self.program.constant(*ranks), left.is_some())?);
                (Way::Rank, vec![ranks, Operand::Optional(*left), Whole(*right), self.function(f, left.is_some())?])
            }
            (Adverb::Power | Adverb::PowerLoop, [f, Borrowed(times), Optional(left), Borrowed(right)]) => (
                Way::Power,
                vec![Whole(*times), Operand::Optional(*left), Whole(*right), self.function(f, left.is_some())?],
            ),
            (
                Adverb::PowerUntil | Adverb::UntilLoop | Adverb::UntilNextLoop,
                [f, done, Optional(left), Borrowed(right)],
            ) => {
                let functions = [self.function(f, left.is_some())?, self.function(done, true)?];
                (Way::PowerUntil, [Operand::Optional(*left), Whole(*right)].into_iter().chain(functions).collect())
            }
            (Adverb::FoldLoop | Adverb::ReduceOnto, [f, items, Borrowed(seed)]) => {
                (Way::FoldOnto, vec![source(items)?, Whole(*seed), self.function(f, true)?])
            }
            (Adverb::FirstOfReduce | Adverb::Reduce | Adverb::ReduceFirst, [f, items]) => {
                (Way::Fold, vec![source(items)?, self.function(f, true)?])
            }
            (Adverb::At | Adverb::AtWhere, [f, Borrowed(places), .., Optional(left), Borrowed(right)]) => {
                let marked = Action::Primitive(Op::WhereIndices, vec![Whole(*places)]);
                let indices = Whole(if adverb == Adverb::At { *places } else { self.add(marked, steps) });
                match self.function(f, left.is_some())? {
                    Operand::Function(own, code)
                        if code.steps.is_empty() && !own.contains(&code.results.first().copied()) =>
                    {
                        (Way::PutAt, vec![Whole(*code.results.first()?), indices, Whole(*right)])
                    }
                    f => (Way::At, vec![indices, Operand::Optional(*left), Whole(*right), f]),
                }
            }
            _ => return None,
        };
        let action = Action::Call(way, operands);
        let encloses =
            matches!(way, Way::Fold | Way::FoldOnto) && !matches!(adverb, Adverb::FoldLoop | Adverb::FirstOfReduce);
        Some(if encloses { Action::Primitive(Op::Enclose, vec![Whole(self.add(action, steps))]) } else { action })
    }

    /// A loop of `¨` as the one step of a region. It reads its arguments where they lie, and makes its result itself.
    pub fn each_over(&mut self, instruction: &Instruction) -> Option<Step> {
        let (Callee::Operator(Adverb::EachLoop), [f, Optional(left), Borrowed(right)]) =
            (&instruction.callee, &instruction.arguments[..])
        else {
            return None;
        };
        let f = self.function(f, left.is_some()).filter(|_| !instruction.is_statement)?;
        if self.program.type_of(*right) == Type::Pairs {
            let action = Action::Call(Way::EachOverPairs, vec![Operand::Source(*right), f]);
            return Some(Step { results: vec![instruction.result], action });
        }
        let sides = [left.unwrap_or(*right), *right].map(Operand::Source);
        let operands = [Operand::Plain(Argument::Flag(left.is_some()))].into_iter().chain(sides).chain([f]);
        Some(Step { results: vec![instruction.result], action: Action::Call(Way::EachOver, operands.collect()) })
    }

    fn takes_arrays(&self, f: &Operand) -> bool {
        let Operand::Function(parameters, _) = f else { return false };
        parameters.iter().flatten().all(|&parameter| self.program.type_of(parameter) == Type::Array)
    }
}
