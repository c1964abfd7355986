//! The runtime's operators and other functions, as the IR names them.

macro_rules! callees {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $path:literal,)* } $($open:ident)?) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $($variant,)*
            $($open(&'static str),)?
        }

        impl $name {
            /// Where the runtime has it.
            pub fn path(self) -> &'static str {
                match self {
                    $($name::$variant => $path,)*
                    $($name::$open(path) => path,)?
                }
            }
        }
    };
}

callees! {
    /// An operator with its valence and axis settled.
    Adverb {
        Each "operators::each",
        OuterProduct "operators::outer_product",
        InnerProduct "operators::inner_product",
        Reduce "operators::reduce",
        ReduceFirst "operators::reduce_first",
        ReduceAxis "operators::reduce_axis",
        ReduceOnto "operators::reduce_onto",
        FirstOfReduce "operators::first_of_reduce",
        Windows "operators::windows",
        WindowsFirst "operators::windows_first",
        WindowsAxis "operators::windows_axis",
        Scan "operators::scan",
        ScanFirst "operators::scan_first",
        ScanAxis "operators::scan_axis",
        Key "operators::key",
        Rank "operators::rank",
        RankStack "operators::rank_stack",
        Stencil "operators::stencil",
        At "operators::at",
        AtMask "operators::at_mask",
        AtWhere "operators::at_where",
        Power "operators::power",
        PowerUntil "operators::power_until",
        WithAxis "operators::with_axis",
        EachLoop "loops::each",
        PowerLoop "loops::power",
        UntilLoop "loops::power_until",
        UntilNextLoop "loops::power_until_next",
        FoldLoop "loops::fold_onto",
        InPieces "pieces::run",
    }
}

callees! {
    /// Any other function. One of `System` comes from the table of `⎕` names, and nothing more is known of it.
    Routine {
        Strand "strand",
        Arrange "arrange",
        Block "block",
        Share "share",
        Index "index",
        Choose "choose",
        Last "last",
        Sort "sort",
        SortCells "sort_cells",
        FirstOfGrade "first_of_grade",
        StartOfGrade "start_of_grade",
        ShallowDepth "shallow_depth",
        RoundedQuotient "rounded_quotient",
        ArrayClone "Array::clone",

        Unpack "unpack",
        StateApart "State::Apart",
        StateWhole "State::Whole",
        StatePack "Carried::packed",
        Narrowed "Carried::narrowed",
        StateUnpack "State::unpack",
        StateShares "State::shares",
        StateFirst "State::first",
        StatePick "State::pick",
        PairsOf "Pairs::of",
        PairsReversed "Pairs::reversed",
        Together "",
        OnceNew "Once::default",

        AssignIn "assign_in",
        AssignSquad "assign_squad",
        Modify "modify",
        ModifyFirst "modify_first",
        ModifyPicked "modify_picked",
        Put "put",
        PutFirst "put_first",
        Update "update",
        UpdateNumbers "update_numbers",
        Reuse "reuse",
        Consume "consume",
        Locate "locate",
        Scatter "scatter",
        Refill "refill",

        SharedNew "Shared::new",
        SharedGet "Shared::get",
        SharedSet "Shared::set",
        SharedTake "Shared::take",
        SharedModify "Shared::modify",
        GlobalsNew "Globals::new",
        GlobalsArray "Globals::array",
        GlobalsShared "Globals::shared",
        GlobalsPutArray "Globals::put_array",
        GlobalsPutShared "Globals::put_shared",
        VariableGet "Variable::get",
        VariableSet "Variable::set",
        Unassigned "unassigned",
        Assigned "assigned",
        IsUnassigned "is_unassigned",
        NameClass "name_class",

        Call "call",
        NoResult "no_result",
        Fail "fail",
        ErrorNumbers "error_numbers",
        ErrorNumber "error_number",
        ListedItem "listed_item",
        RavelItem "ravel_item",
        IotaRange "iota_range",
        IotaStart "iota_start",
        IotaCount "iota_count",
        IotaItem "iota_item",
        BranchTarget "branch_target",
        Print "print",
        PrintBare "print_bare",

        Closure "closure",
        Scoped "scoped",
        EachOf "each_of",
        OuterOf "outer_of",
        InnerOf "inner_of",
        RankOf "rank_of",
        PowerOf "power_of",
        AxisOf "axis_of",
        ScanOf "scan_of",
        FunctionClone "Function::clone",
        FunctionConstant "Function::constant",
        FunctionFlip "Function::flip",
        FunctionFork "Function::fork",
        FunctionAtop "Function::atop",
        FunctionCompose "Function::compose",
        FunctionOver "Function::over",
        FunctionBehind "Function::behind",
        FunctionCurryLeft "Function::curry_left",
        FunctionCurryRight "Function::curry_right",

        ItemsNew "Items::new",
        ItemsArray "Items::array",
        ItemsShared "Items::shared",
        ItemsFunction "Items::function",
        ItemsOperator "Items::operator",
    } System
}

callees! {
    /// A function of the runtime's `small` module, apart from those that are named after a primitive.
    Way {
        Monadic "monadic",
        Dyadic "dyadic",
        Last "last",
        Index "index",
        RavelItem "ravel_item",
        IotaRange "iota_range",
        IotaStart "iota_start",
        IotaCount "iota_count",
        IotaItem "iota_item",
        Strand "strand",
        Together "together",
        Parts "parts",
        Unpack "unpack",
        FirstPart "first_part",
        Choose "choose",
        Assign "assign",
        AssignSquad "assign_squad",
        Modify "modify",
        At "at",
        PutAt "put_at",
        Write "write",
        WriteSquad "write_squad",
        Change "change",
        Set "set",
        Append "append",
        FirstOfGrade "first_of_grade",
        Reduce "reduce",
        ReduceNumbers "reduce_numbers",
        Scan "scan",
        Windows "windows",
        OuterProduct "outer_product",
        InnerProduct "inner_product",
        Broadcast "broadcast",
        Each "each",
        EachComposed "each_composed",
        EachJoined "each_joined",
        EachOver "each_over",
        EachOverPairs "each_over_pairs",
        Point "point",
        EachPair "each_pair",
        Rank "rank",
        Power "power",
        PowerUntil "power_until",
        Fold "fold",
        FoldOnto "fold_onto",
    }
}

callees! {
    /// What a step of a plan does.
    Variant {
        Monadic "Monadic",
        Dyadic "Dyadic",
        Reduce "Reduce",
        Scan "Scan",
        Windows "Windows",
        Outer "Outer",
        Inner "Inner",
        Rank "Rank",
        Each "Each",
        Stencil "Stencil",
        Pair "Pair",
        Strand "Strand",
        Index "Index",
        Cell "Cell",
        Last "Last",
        Sort "Sort",
        SortCells "SortCells",
        FirstOfGrade "FirstOfGrade",
    }
}

impl Adverb {
    /// Whether the runtime inlines the operand into its loop.
    pub fn is_loop(self) -> bool {
        use Adverb::*;
        matches!(self, EachLoop | PowerLoop | UntilLoop | UntilNextLoop | FoldLoop)
    }
}
