//! Jumps to the places where a chart's ways meet.

use super::{Names, Route, Walk};
use crate::diagnostic::{Class, Result};
use crate::ir::{Argument, Callee, Exit, Procedure, Type};
use crate::lower::Lowering;
use crate::lower::outline::Detail;
use crate::lower::scope::{Binding, Body};
use crate::lower::trail::NOWHERE;
use crate::syntax::chart::Step;

/// Once a place has this many procedures, a variable that only some ways assign is checked at run time.
const MOST_EXACT: usize = 2;
const MOST_VARIANTS: usize = 64;

/// How one name stands at a join.
#[derive(Clone, PartialEq)]
enum Slot {
    /// Nothing reads it before it is assigned again.
    Dead,
    /// The scope does not have it.
    Outer,
    Unset,
    Array,
    Unsure,
    /// A function of this outline, whose values are passed.
    Passed(String),
    /// A cell or a function that stays as it is.
    Kept(String),
}

impl Slot {
    fn is_variable(&self) -> bool {
        matches!(self, Slot::Unset | Slot::Array | Slot::Unsure)
    }

    fn accepts(&self, other: &Slot) -> bool {
        self == other || *self == Slot::Unsure && other.is_variable()
    }
}

pub struct Variant {
    /// One for each name that varies.
    slots: Vec<Slot>,
    migration_level: i64,
    procedure: usize,
}

impl Lowering {
    /// The names that may be read from a step on, also by the local functions that may be called.
    pub(super) fn live_at(&self, route: &Route<'_>, step: Step) -> Names {
        let mut live = Names::new();
        let mut pending: Vec<String> = route.ways.live[step].iter().chain(&route.always_live).cloned().collect();
        while let Some(name) = pending.pop() {
            let local = self.scopes[self.scope].names.get(&name).filter(|_| route.prints);
            let mut definitions = local.map(Binding::definitions).unwrap_or_default();
            if !live.insert(name) {
                continue;
            }
            while let Some(definition) = definitions.pop() {
                let free = match &definition.body {
                    Body::Dfn(dfn) => &dfn.survey.free,
                    Body::Traditional(function) => &function.survey.free,
                    Body::Tacit(f) => {
                        definitions.extend(Binding::Function(f.clone()).definitions());
                        continue;
                    }
                };
                pending.extend(self.dynamic.reached_by(free));
                pending.extend(free.iter().cloned());
            }
        }
        live
    }

    fn slot(&self, route: &Route<'_>, name: &str, live: &Names) -> Slot {
        let Some(binding) = self.scopes[self.scope].names.get(name) else {
            return if live.contains(name) { Slot::Outer } else { Slot::Dead };
        };
        let stays =
            matches!(binding, Binding::Shared(_)) || !binding.is_variable() && !route.ways.replaced.contains(name);
        match binding {
            _ if stays => Slot::Kept(format!("{} {:?}", self.outline(binding, Detail::Text), self.carried(binding))),
            _ if !live.contains(name) => Slot::Dead,
            Binding::Unset => Slot::Unset,
            Binding::Array(_) => Slot::Array,
            Binding::Unsure(_) => Slot::Unsure,
            _ => Slot::Passed(self.outline(binding, Detail::Text)),
        }
    }

    pub(super) fn jump(&mut self, walk: &mut Walk<'_>, step: Step) -> Result<Exit> {
        let route = walk.route;
        let live = self.live_at(route, step);
        let mut slots: Vec<Slot> = route.ways.varying.iter().map(|name| self.slot(route, name, &live)).collect();
        let variants = walk.variants.entry(step).or_default();
        let known = variants.iter().find(|variant| {
            variant.migration_level == self.migration_level
                && variant.slots.iter().zip(&slots).all(|(has, now)| has.accepts(now))
        });
        let procedure = match known {
            Some(variant) => {
                slots.clone_from(&variant.slots);
                Some(variant.procedure)
            }
            None if variants.len() >= MOST_VARIANTS => {
                let at = route.chart.nodes[step].statement().map_or(route.chart.at, |statement| statement[0].at());
                let help = "functions are settled at compile time: a loop cannot keep building on one";
                return Class::Limit.fail(at, "the local functions can be too many different things here", help);
            }
            None => {
                if variants.len() >= MOST_EXACT {
                    widen(&mut slots, variants);
                }
                None
            }
        };
        let passed = self.passed(route, &slots);
        let arguments = passed.iter().flat_map(|(_, binding)| self.carried(binding)).map(Argument::Owned).collect();
        let procedure = match procedure {
            Some(known) => known,
            None => self.apart(|this| this.variant(walk, step, slots, &passed))?,
        };
        Ok(Exit::Return(self.emit(Type::Array, Callee::Procedure(procedure), arguments, NOWHERE)))
    }

    /// The bindings that a jump hands over, as the slots want them.
    fn passed<'r>(&mut self, route: &'r Route<'_>, slots: &[Slot]) -> Vec<(&'r str, Binding)> {
        let mut passed = Vec::new();
        for (name, slot) in route.ways.varying.iter().zip(slots) {
            let binding = match (slot, self.scopes[self.scope].names.get(name).cloned()) {
                (Slot::Unsure, Some(Binding::Unset)) => Binding::Unsure(self.unassigned(NOWHERE)),
                (Slot::Unsure, Some(Binding::Array(value))) => Binding::Unsure(value),
                (Slot::Unsure | Slot::Array | Slot::Passed(_), Some(binding)) => binding,
                _ => continue,
            };
            passed.push((name.as_str(), binding));
        }
        passed
    }

    fn variant(
        &mut self,
        walk: &mut Walk<'_>,
        step: Step,
        slots: Vec<Slot>,
        passed: &[(&str, Binding)],
    ) -> Result<usize> {
        let route = walk.route;
        for (name, _) in route.ways.varying.iter().zip(&slots).filter(|(_, slot)| **slot == Slot::Dead) {
            self.rebind(name, route.own.contains(name).then_some(Binding::Unset));
        }
        let mut parameters = Vec::new();
        for (name, binding) in passed {
            let binding = self.received(name, binding, &mut parameters);
            self.rebind(name, Some(binding));
        }
        let procedure = self.add_procedure(Procedure { name: "step".into(), parameters, ..Procedure::default() });
        walk.variants.entry(step).or_default().push(Variant {
            slots,
            migration_level: self.migration_level,
            procedure,
        });
        self.program.procedures[procedure].body = self.block(|this| this.run(walk, step))?;
        Ok(procedure)
    }
}

/// Makes unsure each variable that stands otherwise in an earlier variant.
fn widen(slots: &mut [Slot], variants: &[Variant]) {
    for (position, slot) in slots.iter_mut().enumerate() {
        if slot.is_variable() && variants.iter().any(|variant| variant.slots[position] != *slot) {
            *slot = Slot::Unsure;
        }
    }
}
