//! One step for two that have a nested array between them, which small code could not hold.

use super::translate::Translator;
use crate::glyphs::Op;
use crate::ir::small::Operand::{self, Function, Optional, Plain, Value as Whole};
use crate::ir::small::{Action, Code, Need, Step};
use crate::ir::{Argument, Value, Way};

/// How many steps back the first of the two may be.
const REACH: usize = 4;

/// A step of `¨`, taken apart.
#[derive(Clone)]
struct Each {
    way: Way,
    left: Option<Value>,
    right: Value,
    parameters: [Option<Value>; 2],
    code: Code,
}

impl Each {
    fn of(step: &Step) -> Option<Each> {
        let Action::Call(way @ (Way::Each | Way::EachComposed), operands) = &step.action else { return None };
        let [Optional(left), Whole(right), Function(parameters, code)] = &operands[..] else { return None };
        Some(Each { way: *way, left: *left, right: *right, parameters: *parameters, code: code.clone() })
    }

    /// A call of `way`, with one more operand in front.
    fn into_call(self, way: Way, first: Option<Operand>) -> Action {
        let own = [Optional(self.left), Whole(self.right), Function(self.parameters, self.code)];
        Action::Call(way, first.into_iter().chain(own).collect())
    }

    /// The argument that is not `value`, then the parameter for `value` and the one for that other.
    fn beside(&self, value: Value) -> Option<(Option<Value>, Value, Option<Value>)> {
        let [alpha, omega] = self.parameters;
        match self.left {
            _ if self.right == value => Some((self.left, omega?, alpha)),
            Some(left) if left == value => Some((Some(self.right), alpha?, omega)),
            _ => None,
        }
    }
}

fn step(result: Value, action: Action) -> Step {
    Step { results: vec![result], action }
}

/// The argument of a step that calls this plain function.
fn plain_call(step: &Step, op: Op) -> Option<Value> {
    match (&step.action, step.operands()) {
        (Action::Call(Way::Monadic, _), &[Plain(Argument::Function(own)), Whole(right)]) if own == op => Some(right),
        _ => None,
    }
}

/// Whether the step is `⊃,/items`.
fn joins(step: &Step, items: Value) -> bool {
    match (&step.action, step.operands()) {
        (Action::Call(Way::Fold, _), [Operand::Source(own), Function([Some(alpha), Some(omega)], code)]) => {
            let [Step { action: Action::Primitive(Op::Catenate, sides), results }] = &code.steps[..] else {
                return false;
            };
            let is_plain = matches!(sides[..], [Whole(left), Whole(right)] if [left, right] == [*alpha, *omega]);
            *own == items && is_plain && *results == code.results
        }
        _ => false,
    }
}

impl Translator<'_> {
    /// Adds a step, or one that also stands for an earlier step that only it reads.
    pub fn push(&mut self, mut step: Step, steps: &mut Vec<Step>) {
        let mut passes_variables = false;
        for position in (0..steps.len()).rev().take(REACH) {
            let earlier = &steps[position];
            let uses_variables = self.may_use_variables(std::slice::from_ref(earlier));
            if matches!(earlier.action, Action::Guard(..)) {
                break;
            }
            if let [between] = earlier.results[..]
                && self.uses.get(between.0) == Some(&1)
                && step.needs().iter().any(|&(value, _)| value == between)
                && !(uses_variables && passes_variables)
                && let Some(action) =
                    self.merged(earlier, between, &step).or_else(|| self.at_point(position, between, &step, steps))
            {
                steps.remove(position);
                step.action = action;
                break;
            }
            passes_variables |= uses_variables;
        }
        steps.push(step);
    }

    /// `array[⊂point]`, to read or to write, as `point⌷array`.
    fn at_point(&mut self, position: usize, between: Value, second: &Step, steps: &mut Vec<Step>) -> Option<Action> {
        let first = &steps[position];
        let (Action::Primitive(Op::Enclose, _), &[Whole(point)]) = (&first.action, first.operands()) else {
            return None;
        };
        let (Action::Call(way, _), [array, Operand::Indices(indices), rest @ ..]) = (&second.action, second.operands())
        else {
            return None;
        };
        let source = match (way, array) {
            _ if indices[..] != [Some(between)] => return None,
            (Way::Index, _) => array.clone(),
            (Way::Assign, &Whole(array)) => Operand::Source(array),
            (Way::Write, &(Operand::Target(variable) | Operand::LastTarget(variable))) => Operand::Variable(variable),
            _ => return None,
        };
        let point = Whole(self.add(Action::Call(Way::Point, vec![Whole(point), source]), steps));
        let way = match way {
            Way::Index => return Some(Action::Primitive(Op::Squad, vec![point, array.clone()])),
            Way::Assign => Way::AssignSquad,
            _ => Way::WriteSquad,
        };
        Some(Action::Call(way, [array.clone(), point].into_iter().chain(rest.iter().cloned()).collect()))
    }

    fn merged(&mut self, first: &Step, between: Value, second: &Step) -> Option<Action> {
        let is_between = |operands: &[Operand]| matches!(operands, [Whole(value)] if *value == between);
        let joined = |each: Each, needs_vectors: bool| {
            each.into_call(Way::EachJoined, Some(Plain(Argument::Flag(needs_vectors))))
        };
        match (Each::of(first), Each::of(second), &first.action, &second.action) {
            (Some(inner), Some(outer), ..) => self.composed(inner, between, outer),
            (Some(each), ..) if plain_call(second, Op::Mix) == Some(between) => {
                Some(each.into_call(Way::Rank, Some(Operand::Ranks([0, 0]))))
            }
            (Some(each), .., Action::Primitive(Op::Enlist, operands)) if is_between(operands) => {
                Some(joined(each, false))
            }
            (Some(each), ..) if joins(second, between) => Some(joined(each, true)),
            (_, Some(each), Action::Primitive(Op::Enclose, operands), _) => {
                let (&[Whole(item)], (Some(other), own, parameter)) = (&operands[..], each.beside(between)?) else {
                    return None;
                };
                let mut each = Each { left: None, right: other, parameters: [None, parameter], ..each };
                each.code.steps.insert(0, step(own, Action::Same(item)));
                let way = each.way;
                Some(each.into_call(way, None))
            }
            (_, Some(mut each), ..) if each.left.is_none() && each.right == between => {
                each.right = plain_call(first, Op::Split)?;
                let enclosure = Action::Primitive(Op::Enclose, vec![Whole(*each.code.results.first()?)]);
                each.code.results = vec![self.add(enclosure, &mut each.code.steps)];
                Some(each.into_call(Way::Rank, Some(Operand::Ranks([1, 1]))))
            }
            _ => None,
        }
    }

    /// The outer operand's other argument, if it has one, must be a scalar.
    fn composed(&self, mut inner: Each, between: Value, outer: Each) -> Option<Action> {
        let (other, own, parameter) = outer.beside(between)?;
        let has_axes = other.is_some_and(|other| self.fact(other).rank() > Some(0));
        if has_axes || self.may_use_variables(&inner.code.steps) && self.may_use_variables(&outer.code.steps) {
            return None;
        }
        let steps = &mut inner.code.steps;
        steps.push(step(own, Action::Same(*inner.code.results.first()?)));
        if let Some(other) = other {
            steps.push(step(parameter?, Action::Primitive(Op::Enclose, vec![Whole(other)])));
        }
        steps.extend(outer.code.steps);
        inner.code.results = outer.code.results;
        Some(inner.into_call(Way::EachComposed, None))
    }

    /// If two operands do, their calls must keep their order.
    fn may_use_variables(&self, steps: &[Step]) -> bool {
        let uses_one = |step: &Step| {
            step.procedure().is_some()
                || step.needs().iter().any(|&(_, need)| need >= Need::Variable)
                || step.inner().iter().any(|code| self.may_use_variables(&code.steps))
        };
        self.has_journals && steps.iter().any(uses_one)
    }
}
