//! The procedures that have a copy in small code, with what each needs and gains.

use super::gain::{MOST, ROUNDS};
use super::translate::Translator;
use crate::flow::{Cycles, LONGEST_CYCLE, finishing_order, reachable, reversed};
use crate::ir::Value;
use crate::ir::small::{Code, Needs, Region, Step};
use crate::optimize::heat::Heat;
use std::collections::{BTreeMap, BTreeSet, HashSet};

pub struct Copies {
    pub regions: BTreeMap<usize, Region>,
    pub calls: Vec<BTreeSet<usize>>,
    gains: Vec<i32>,
}

pub fn calls_of(code: &Code) -> BTreeSet<usize> {
    code.all_steps().filter_map(Step::procedure).collect()
}

pub fn defined_by(code: &Code) -> HashSet<Value> {
    code.all_steps().flat_map(Step::defined).collect()
}

fn copy(translator: &mut Translator<'_>, index: usize) -> Option<Code> {
    let procedure = translator.program.procedures[index].clone();
    let takes_small = procedure.parameters.iter().all(|&parameter| translator.may_be_small(parameter));
    if procedure.localizes || !takes_small {
        return None;
    }
    translator.block(&procedure.body).filter(|code| translator.is_sound(code))
}

impl Copies {
    pub fn of(translator: &mut Translator<'_>, heat: &Heat) -> Copies {
        let count = translator.program.procedures.len();
        let codes: Vec<Option<Code>> =
            (0..count).map(|index| heat.is_hot(index).then(|| copy(translator, index))?).collect();
        let calls: Vec<BTreeSet<usize>> = codes.iter().map(|code| code.iter().flat_map(calls_of).collect()).collect();
        let jumps: Vec<BTreeSet<usize>> =
            codes.iter().map(|code| code.iter().flat_map(Code::tail_calls).collect()).collect();
        let (cycles, callers) = (Cycles::of(&jumps), reversed(&calls));
        let is_unfit = |&index: &usize| codes[index].is_none() || cycles.through(index).len() > LONGEST_CYCLE;
        let unfit = reachable(&callers, &(0..count).filter(is_unfit).collect());
        let fit = codes.into_iter().enumerate().filter(|(index, _)| !unfit.contains(index));
        let regions =
            fit.filter_map(|(index, code)| Some((index, Region { code: code?, ..Region::default() }))).collect();
        let mut copies = Copies { regions, calls, gains: vec![0; count] };

        let mut stale: BTreeSet<usize> = copies.regions.keys().copied().collect();
        while let Some(index) = stale.pop_last() {
            let mut needs = copies.needs(translator, &copies.regions[&index].code);
            needs.retain(|value, _| !translator.program.procedures[index].parameters.contains(value));
            if let Some(region) = copies.regions.get_mut(&index).filter(|region| region.needs != needs) {
                region.needs = needs;
                stale.extend(callers[index].difference(&unfit));
            }
        }
        for index in finishing_order(&copies.calls) {
            let Some(Region { code, .. }) = copies.regions.get(&index) else { continue };
            let mut made = defined_by(code);
            made.extend(&translator.program.procedures[index].parameters);
            let gain = copies.gain(translator, &code.steps, &made).saturating_add(6).clamp(-MOST, MOST);
            copies.gains[index] = if heat.is_recursive(index) { gain * ROUNDS } else { gain };
        }
        copies
    }

    /// What the code reads from outside itself.
    pub fn needs(&self, translator: &Translator<'_>, code: &Code) -> Needs {
        let own = defined_by(code);
        let mut needs = code.reads(&|callee| &self.regions[&callee].needs);
        needs.retain(|&value, _| !own.contains(&value) && translator.program.constant(value).is_none());
        needs
    }

    pub fn gain(&self, translator: &Translator<'_>, steps: &[Step], made: &HashSet<Value>) -> i32 {
        steps.iter().map(|step| translator.gain(step, made, &|callee| self.gains[callee])).fold(0, i32::saturating_add)
    }

    pub fn has_all(&self, code: &Code) -> bool {
        calls_of(code).iter().all(|callee| self.regions.contains_key(callee))
    }
}
