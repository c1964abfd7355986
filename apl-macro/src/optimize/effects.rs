//! Which code does nothing but give a result, so that it may run on any thread, in any order, or twice.

use crate::flow::{Flow, defined_in, reachable, reversed};
use crate::ir::{Argument, Block, Callee, Exit, Instruction, Program, Routine, Type, Value};
use crate::system_names::RANDOM_LINK;
use std::collections::BTreeSet;

pub struct Effects {
    flow: Flow,
    /// The procedures that have one, or call one that does.
    procedures: BTreeSet<usize>,
}

/// Every routine is named, so that a new one has to be placed.
fn routine_has_effect(routine: Routine, arguments: &[Argument], keeps_settings: bool) -> bool {
    use Routine::*;
    let is_seed = matches!(arguments, [Argument::Path(RANDOM_LINK), ..]);
    match routine {
        VariableGet => is_seed,
        VariableSet => is_seed || !keeps_settings,
        Print | PrintBare | ErrorNumber | Scoped | System(_) => true,
        GlobalsShared | GlobalsPutArray | GlobalsPutShared => true,
        // These reach outside only through a variable or a function value, and those show by their types.
        SharedNew | SharedGet | SharedSet | SharedTake | SharedModify | GlobalsNew | GlobalsArray | Call => false,
        AssignIn | AssignSquad | Modify | ModifyFirst | ModifyPicked | Put | PutFirst => false,
        Update | UpdateNumbers | Reuse | Consume | Locate | Scatter | Refill => false,
        // These only make values.
        Strand | Arrange | Block | Share | Index | Choose | Last | Sort | SortCells | FirstOfGrade => false,
        StartOfGrade | ShallowDepth | RoundedQuotient | ArrayClone | Unpack | Narrowed | Together | OnceNew => false,
        StateApart | StateWhole | StatePack | StateUnpack | StateShares | StateFirst | StatePick => false,
        PairsOf | PairsReversed | Unassigned | Assigned | IsUnassigned | NameClass | NoResult | Fail => false,
        ErrorNumbers | ListedItem | RavelItem | IotaRange | IotaStart | IotaCount | IotaItem | BranchTarget => false,
        Closure | EachOf | OuterOf | InnerOf | RankOf | PowerOf | AxisOf | ScanOf => false,
        FunctionClone | FunctionConstant | FunctionFlip | FunctionFork | FunctionAtop | FunctionCompose => false,
        FunctionOver | FunctionBehind | FunctionCurryLeft | FunctionCurryRight => false,
        ItemsNew | ItemsArray | ItemsShared | ItemsFunction | ItemsOperator => false,
    }
}

/// Leaves out its blocks and its callee. `keeps_settings` says that a change to a setting goes no further.
fn has_own_effect(instruction: &Instruction, keeps_settings: bool) -> bool {
    let in_callee = match &instruction.callee {
        Callee::Primitive(glyph) => !glyph.is_pure(),
        Callee::Plan(_, plain) => plain.instructions.iter().any(|step| has_own_effect(step, keeps_settings)),
        Callee::Runtime(routine) | Callee::Pure(routine) | Callee::Effect(routine) | Callee::Edit(routine) => {
            routine_has_effect(*routine, &instruction.arguments, keeps_settings)
        }
        Callee::Operator(_) | Callee::Procedure(_) | Callee::Guard(_) | Callee::Region(..) | Callee::Once(_) => false,
    };
    in_callee || instruction.arguments.iter().any(Argument::names_impure_glyph)
}

/// A guard that catches an error sets `⎕EN`.
fn any_effect(block: &Block, has_effect: &dyn Fn(&Instruction) -> bool) -> bool {
    let mut found = false;
    block.walk(&mut |block| {
        found |= matches!(block.exit, Exit::Trap { .. }) || block.instructions.iter().any(has_effect)
    });
    found
}

impl Effects {
    pub fn of(program: &Program) -> Effects {
        let flow = Flow::new(program, &program.procedures.iter().collect::<Vec<_>>());
        let has_effect = |&index: &usize| {
            let procedure = &program.procedures[index];
            any_effect(&procedure.body, &|instruction| has_own_effect(instruction, procedure.localizes))
        };
        let procedures = reachable(&reversed(&flow.calls), &(0..program.procedures.len()).filter(has_effect).collect());
        Effects { flow, procedures }
    }

    /// Whether the block has no effect, and reads no outer variable that may change and no function from elsewhere.
    pub fn is_self_contained(&self, program: &Program, block: &Block) -> bool {
        let has_effect = |instruction: &Instruction| {
            has_own_effect(instruction, false)
                || instruction.procedure().is_some_and(|callee| self.procedures.contains(&callee))
        };
        let own = defined_in(block);
        let is_fixed = |value: &Value| {
            own.contains(value)
                || matches!(program.type_of(*value), Type::Array | Type::State(_) | Type::Once | Type::Globals)
        };
        !any_effect(block, &has_effect) && self.flow.reads(program, block).iter().all(is_fixed)
    }

    pub fn reads(&self, program: &Program, block: &Block) -> BTreeSet<Value> {
        self.flow.reads(program, block)
    }
}
