//! Parts of a chart that run as a call which returns: the body of a `:Trap`, and a control structure outside any
//! function. Variables come out through cells, and the call's result says which way the part was left.

use super::{Ending, Names, Route, Walk};
use crate::constant::Constant;
use crate::diagnostic::{Class, Offset, Result};
use crate::glyphs::primitive;
use crate::ir::Argument::Borrowed;
use crate::ir::{Block, Callee, Exit, Procedure, Routine, Type, Value};
use crate::lower::Lowering;
use crate::lower::names::RUST;
use crate::lower::namespace::ROOT;
use crate::lower::outline::Detail;
use crate::lower::scope::Binding;
use crate::lower::trail::NOWHERE;
use crate::syntax::chart::{Chart, Step};
use crate::syntax::spell::is_hidden;
use crate::syntax::tree::Statement;
use crate::syntax::usage::Usage;
use std::collections::HashMap;
use std::ops::Range;

/// The variable that holds the value of a structure's last statement.
pub const LAST_VALUE: &str = "last value";

pub struct Enclosure {
    /// The names that the part may assign and that are needed afterwards.
    outputs: Names,
    /// The cells of those that are variables.
    cells: Vec<(String, Value)>,
    /// The variables that may have no value afterwards.
    unsure: Names,
    /// Values from this one on exist only inside.
    first_value: Value,
    departures: Vec<Departure>,
}

/// One way out.
struct Departure {
    to: Step,
    /// The functions that were defined inside.
    functions: Vec<(String, Binding)>,
    outline: Vec<String>,
}

impl Lowering {
    /// Lowers a way out of the part.
    pub(super) fn depart(&mut self, route: &Route<'_>, enclosure: &mut Enclosure, to: Step) -> Result<Exit> {
        for (name, cell) in &enclosure.cells {
            match self.held(self.scope, name) {
                Some(Binding::Shared(own)) if own == *cell => {}
                Some(Binding::Array(value)) => self.set_cell(*cell, value, NOWHERE),
                other => {
                    let value = if let Some(Binding::Unsure(value)) = other { value } else { self.unassigned(NOWHERE) };
                    self.set_cell(*cell, value, NOWHERE);
                    enclosure.unsure.insert(name.clone());
                }
            }
        }
        let mut functions = Vec::new();
        for name in
            enclosure.outputs.iter().filter(|name| route.ways.usage.iter().any(|usage| usage.assigns.contains(*name)))
        {
            let Some(binding) = self.held(self.scope, name).filter(|binding| !binding.is_variable()) else { continue };
            if self.carried(&binding).into_iter().any(|value| value >= enclosure.first_value) {
                let message = format!("`{name}` is made from arrays inside a control structure, and used after it");
                return Class::Nonce.fail(route.chart.at, message, "define it after the structure, or as a dfn");
            }
            functions.push((name.clone(), binding));
        }
        let outline: Vec<String> =
            functions.iter().map(|(name, binding)| format!("{name} {}", self.outline(binding, Detail::Text))).collect();
        let departures = &mut enclosure.departures;
        let known = departures.iter().position(|known| known.to == to && known.outline == outline);
        let position = known.unwrap_or_else(|| {
            departures.push(Departure { to, functions, outline });
            departures.len() - 1
        });
        Ok(Exit::Return(self.program.literal(Constant::int(position as i64 + 1))))
    }

    fn enclosure(&self, outputs: Names, cells: Vec<(String, Value)>, unsure: Names) -> Enclosure {
        Enclosure { outputs, cells, unsure, first_value: Value(self.program.values.len()), departures: Vec::new() }
    }

    /// Lowers the part as a block of its own.
    fn enclosed(
        &mut self,
        route: &Route<'_>,
        region: Range<Step>,
        first: Step,
        enclosure: Enclosure,
    ) -> Result<(Block, Enclosure)> {
        let mut walk = Walk { route, region, ending: Ending::Enclosed(enclosure), variants: HashMap::new() };
        let block = self.apart(|this| this.block(|this| this.go(&mut walk, first)))?;
        let Ending::Enclosed(enclosure) = walk.ending else { unreachable!("a walk keeps its ending") };
        Ok((block, enclosure))
    }

    /// Runs the part, and takes its variables out of their cells.
    fn call_enclosed(&mut self, body: Block, enclosure: &Enclosure) -> Value {
        let procedure = self.add_procedure(Procedure { name: "structure".into(), body, ..Procedure::default() });
        let way = self.emit(Type::Array, Callee::Procedure(procedure), Vec::new(), NOWHERE);
        for (name, cell) in &enclosure.cells {
            let value = self.emit(Type::Array, Callee::Effect(Routine::SharedTake), vec![Borrowed(*cell)], NOWHERE);
            self.program.values[value.0].name = Some(name.clone());
            self.note_place(name);
            self.rebind(
                name,
                Some(if enclosure.unsure.contains(name) { Binding::Unsure(value) } else { Binding::Array(value) }),
            );
        }
        way
    }

    pub(super) fn trap(
        &mut self,
        walk: &mut Walk<'_>,
        numbers: &Statement,
        first: Step,
        body: &Range<Step>,
        handler: Step,
    ) -> Result<Exit> {
        let route = walk.route;
        let at = numbers[0].at();
        let numbers = match self.parse(numbers).and_then(|phrase| self.array(&phrase)) {
            Ok(value) => {
                self.emit(Type::ErrorNumbers, Callee::Runtime(Routine::ErrorNumbers), vec![Borrowed(value)], at)
            }
            Err(error) => return self.defer(error, numbers),
        };
        let enclosure = self.trapped_variables(route, body, handler, at);
        let (block, enclosure) = self.trapped(at, |this| this.enclosed(route, body.clone(), first, enclosure))?;
        let caught = Block { instructions: Vec::new(), exit: Exit::Return(self.program.literal(Constant::int(0))) };
        let exit = Exit::Trap { numbers, unwinds: false, handler: Box::new(caught), body: Box::new(block) };
        let way = self.call_enclosed(Block { instructions: Vec::new(), exit }, &enclosure);
        for (departure, number) in enclosure.departures.into_iter().zip(1..) {
            let number = self.program.literal(Constant::int(number));
            let equal = Callee::Primitive(primitive("=").expect("`=` is a primitive"));
            let is_this = self.emit(Type::Array, equal, vec![Borrowed(way), Borrowed(number)], at);
            let block = self.apart(|this| {
                departure.functions.into_iter().for_each(|(name, binding)| this.rebind(&name, Some(binding)));
                this.block(|this| this.go(walk, departure.to))
            })?;
            self.emit(Type::Unit, Callee::Guard(block), vec![Borrowed(is_this)], at);
        }
        self.go(walk, handler)
    }

    /// Moves what a trap's body assigns into cells, where the handler will find it as the error left it.
    fn trapped_variables(&mut self, route: &Route<'_>, body: &Range<Step>, handler: Step, at: Offset) -> Enclosure {
        let usage = &route.ways.usage[body.clone()];
        let onward = route.chart.nodes[body.clone()].iter().flat_map(|node| node.successors());
        let targets = onward.filter(|step| !body.contains(step)).chain([handler]);
        let mut needed: Names = targets.flat_map(|step| self.live_at(route, step)).collect();
        needed.extend(usage.iter().flat_map(|usage| &usage.latent).cloned());
        let last_value = route.own.get(LAST_VALUE);
        let written = usage.iter().flat_map(|usage| &usage.writes).chain(last_value);
        let outputs: Names = written.filter(|name| needed.contains(*name)).cloned().collect();
        let mut cells = Vec::new();
        let mut unsure = Names::new();
        for name in &outputs {
            let binding = self.scopes[self.scope].names.get(name).cloned();
            let cell = match binding {
                Some(Binding::Array(value) | Binding::Unsure(value)) => self.lasting_cell(name, Some(value), at),
                Some(Binding::Unset) => self.lasting_cell(name, None, at),
                _ => continue,
            };
            if !matches!(binding, Some(Binding::Array(_))) {
                self.may_be_empty.insert(cell);
                unsure.insert(name.clone());
            }
            self.rebind(name, Some(Binding::Shared(cell)));
            cells.push((name.clone(), cell));
        }
        self.enclosure(outputs, cells, unsure)
    }

    /// A control structure outside any function, which ends at `end`. Its value is that of the last statement to run
    /// that is not an assignment.
    pub fn structure_statement(&mut self, chart: &Chart, end: Offset) -> Result<Value> {
        let at = chart.at;
        let written = self.make_own(chart)?;
        let nothing = self.nothing();
        let is_last = end >= self.text().body.end;
        self.rebind(LAST_VALUE, is_last.then_some(Binding::Array(nothing)));
        let mut always_live: Names =
            written.iter().filter(|name| self.read_by_functions.contains(*name)).cloned().collect();
        always_live.extend(is_last.then(|| LAST_VALUE.into()));
        let is_own_text = self.scopes[self.scope].home == ROOT;
        let mut outputs: Names =
            written.iter().filter(|name| !is_own_text || self.is_read_after(name, end)).cloned().collect();
        outputs.extend(always_live.iter().cloned());

        let mut route = self.route(chart, outputs.clone(), always_live, false);
        route.ways.varying.extend(is_last.then(|| LAST_VALUE.into()));
        let mut cells = Vec::new();
        for name in &outputs {
            if matches!(
                self.scopes[self.scope].names.get(name),
                Some(Binding::Array(_) | Binding::Unsure(_) | Binding::Unset)
            ) {
                cells.push((name.clone(), self.lasting_cell(name, None, at)));
            }
        }
        let enclosure = self.enclosure(outputs, cells, Names::new());
        let reach = self.reach;
        self.reach.conditional = true;
        self.structures += 1;
        let lowered = self.enclosed(&route, 0..chart.end(), 0, enclosure);
        self.structures -= 1;
        self.reach = reach;
        let (body, enclosure) = lowered?;
        self.call_enclosed(body, &enclosure);
        self.keep_functions(enclosure.departures, at)?;
        Ok(match self.held(self.scope, LAST_VALUE) {
            Some(Binding::Array(value)) => value,
            _ => nothing,
        })
    }

    /// Gives the current scope each name that a structure may assign, and gives those names.
    fn make_own(&mut self, chart: &Chart) -> Result<Names> {
        let at = chart.at;
        let all = Usage::of_all(chart.statements());
        let usages: Vec<Usage> = chart.statements().map(|statement| Usage::of(statement)).collect();
        let written: Names = all.writes.into_iter().filter(|name| !is_hidden(name)).collect();
        for name in &written {
            let first = usages.iter().find(|usage| usage.writes.contains(name) || usage.reads.contains(name));
            let is_read_first = first.is_some_and(|first| {
                !first.assigns.contains(name) || first.replaces.contains(name) && first.reads.contains(name)
            });
            let is_taken = self.is_namespace(self.scope) || all.assigns.contains(name);
            if self.find(name).is_none() && is_read_first && (self.captures || self.is_made_by_functions(name)) {
                self.resolve(name, at)?;
            }
            let value = match self.find(name) {
                Some((Binding::Array(value), RUST)) => Some(value),
                Some((Binding::Shared(cell), RUST)) if is_taken => Some(self.read_cell(cell, at)),
                Some((Binding::Shared(cell), _)) => {
                    self.lasting.insert(cell);
                    continue;
                }
                None if all.assigns.contains(name) => None,
                _ => continue,
            };
            let binding = match self.is_shared(self.scope, name) {
                true => Binding::Shared(self.lasting_cell(name, value, at)),
                false => value.map_or(Binding::Unset, Binding::Array),
            };
            self.rebind(name, Some(binding));
        }
        Ok(written)
    }

    /// What follows a structure is compiled once, so every way through must agree on the functions.
    fn keep_functions(&mut self, departures: Vec<Departure>, at: Offset) -> Result<()> {
        if let [one, other, ..] = &departures[..] {
            let is_disputed = |line: &&String| one.outline.contains(line) != other.outline.contains(line);
            let disputed = one.outline.iter().chain(&other.outline).find(is_disputed);
            let name = disputed.and_then(|line| line.split(' ').next()).unwrap_or_default();
            let message = format!("which function `{name}` is after this structure depends on the run");
            return Class::Nonce.fail(at, message, "put the structure, and the uses, in a traditional function");
        }
        for (name, binding) in departures.into_iter().flat_map(|departure| departure.functions) {
            self.note_place(&name);
            self.rebind(&name, Some(binding));
        }
        Ok(())
    }
}
