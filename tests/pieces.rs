//! An operator that threads share gives what one thread gives.

use apl_runtime::__private::testing::share_eagerly;
use apl_runtime::prelude::*;
use apl_runtime::{ErrorKind, Result, apl_explanation, with_memory_budget};
use std::sync::LazyLock;

fn on_four_threads<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    share_eagerly();
    rayon_core::ThreadPoolBuilder::new().num_threads(4).build().unwrap().install(work)
}

static ARRAYS: LazyLock<Vec<Array>> = LazyLock::new(|| {
    let all = apl!(
        "big←9007199254740993 ⋄ text←'a quick brown fox jumps over the lazy dog again and again and again'
        a←7 (,3) (1 1⍴2) ⍬ '' (0 3⍴0) (⍳2) (⍳12) (2|⍳12) (0.5×⍳12) (12↑text) (12 3⍴⍳7) (12 2 2⍴text) (3 12⍴⍳5)
        a,←(⍳¨⍳12) (⍳¨12⍴0 1 2) (' '(≠⊆⊢)text) (12⍴1 'a' (2 3) 'bc') (12⍴⊂2 2⍴⍳4) (12⍴1 0J1 2.5) (12 2⍴1 'a' 2)
        a,(12⍴big 1 2) (12⍴big 0.5 1 2 3 4 5 6 'a') (12⍴'' ⍬) (1+200|⍳520) (⍳¨7|⍳520)"
    );
    all.unwrap().iter().collect()
});

/// The value with its fill item, or the error.
fn seen(outcome: Result<Array>) -> String {
    match outcome {
        Ok(value) => format!("{value:?} {:?}", apl!("⊃0⍴⊂value").unwrap()),
        Err(error) => format!("{:?} {}", error.kind(), error.message()),
    }
}

/// A word from Rust keeps the second spelling of each on one thread.
macro_rules! agree {
    ($($shared:literal $alone:literal,)*) => {
        let same = Function::from_monadic(|right| Ok(right.clone()));
        $(
            assert!(apl_explanation!($shared).contains("shared among threads"), "{}", $shared);
            let (shared, alone) = (apl!($shared), apl!($alone, fn same = &same));
            for (left, right) in ARRAYS.iter().flat_map(|left| ARRAYS.iter().map(move |right| (left, right))) {
                if left.len() * right.len() < 10_000 || left == right && !$shared.contains("∘.") {
                    let (found, expected) = (seen(shared.dyadic(left, right)), seen(alone.dyadic(left, right)));
                    assert_eq!(found, expected, "{} on {left:?} and {right:?}", $shared);
                }
            }
        )*
    };
}

#[test]
fn each_agrees() {
    on_four_threads(|| {
        agree! {
            "⍺,¨⍵" "⍺{same ⍺,⍵}¨⍵",
            "⍺{∨/1 4≡¨⊂⍺:⍺ ⍺ ⋄ 2≡⍺:0.5 ⋄ 8≡⍺:0.5 ⋄ ⍵}¨⍵" "⍺{∨/1 4≡¨⊂⍺:⍺ ⍺ ⋄ 2≡⍺:0.5 ⋄ 8≡⍺:0.5 ⋄ same ⍵}¨⍵",
            "⍺⊢⌽¨⍵" "⍺⊢{same⌽⍵}¨⍵",
            "⍺{⍺,⍵}¨⍵" "⍺{same ⍺,⍵}¨⍵",
            "⍺{+/⍺×⍵}¨⍵" "⍺{same+/⍺×⍵}¨⍵",
            "⍺{3≡⍺:'x' ⋄ 2≡⍺:0.5 ⋄ ⍵}¨⍵" "⍺{3≡⍺:'x' ⋄ 2≡⍺:0.5 ⋄ same ⍵}¨⍵",
            "{x←⍵ ⋄ ⍺⊢{(≢x),⍴⍵}¨x}" "{x←⍵ ⋄ ⍺⊢{same(≢x),⍴⍵}¨x}",
            "{⍺⊢⍵{⍺↑⍨≢⍵}¨⍵}" "{⍺⊢⍵{same ⍺↑⍨≢⍵}¨⍵}",
            "{⍺⊢{⍵≡7: ⋄ ÷⍵-9}¨⍵}" "{⍺⊢{⍵≡7: ⋄ same÷⍵-9}¨⍵}",
            "{⍺⊢{0=≡⍵:⍵ ⋄ ⌽∇¨⍵}⍵}" "{⍺⊢{0=≡⍵:same ⍵ ⋄ ⌽∇¨⍵}⍵}",
        }
    });
}

#[test]
fn outer_product_agrees() {
    on_four_threads(|| {
        agree! {
            "⍺∘.{⍺≡⍵:⍺ ⋄ ≢⍵}⍵" "⍺∘.{⍺≡⍵:⍺ ⋄ same≢⍵}⍵",
            "⍺∘.{∪⍺,⍵}⍵" "⍺∘.{same∪⍺,⍵}⍵",
        }
    });
}

#[test]
fn rank_agrees() {
    on_four_threads(|| {
        agree! {
            "⍺({⍺,⍵}⍤1)⍵" "⍺({same ⍺,⍵}⍤1)⍵",
            "⍺({(7⌊⍺)↑⍵}⍤0 1)⍵" "⍺({same(7⌊⍺)↑⍵}⍤0 1)⍵",
            "⍺({⊃⍵⊣⍺}⍤¯1)⍵" "⍺({same⊃⍵⊣⍺}⍤¯1)⍵",
            "⍺({⍺≡2:'ab' ⋄ ⍺≡9:2 2⍴⍵ ⋄ ⍵}⍤0 2)⍵" "⍺({⍺≡2:'ab' ⋄ ⍺≡9:2 2⍴⍵ ⋄ same ⍵}⍤0 2)⍵",
        }
    });
}

#[test]
fn every_thread_has_the_callers_settings() {
    let sums = || apl!("⎕IO←0 ⋄ ⎕CT←0 ⋄ own←{⎕IO←1 ⋄ +/⍳⍵} ⋄ +/{(+/⍳⍵)+(own ⍵)+⍵=⍵×1+1E¯15}¨1+⍳3000").unwrap();
    on_four_threads(|| (0..5).for_each(|_| assert_eq!(sums(), Array::from(3000i64 * 3001 * 6001 / 6))));
}

#[test]
fn effects_keep_an_operator_on_one_thread() {
    for text in [
        apl_explanation!("n←0 ⋄ {n+←⍵ ⋄ n}¨x"),
        apl_explanation!("roll←{?⍵} ⋄ deep←{⍵=0:roll 6 ⋄ 1+∇⍵-1} ⋄ deep¨x"),
        apl_explanation!("{⎕←⍵}¨x"),
        apl_explanation!("{?¨⍵ ⍵}¨x"),
        apl_explanation!("{0::⍵ ⋄ ÷⍵}¨x"),
        apl_explanation!("{⎕EN,⍵}¨x"),
        apl_explanation!("{⎕DL ⍵}¨x"),
    ] {
        assert!(!text.contains("shared among threads"), "{text}");
    }
    assert!(apl_explanation!("{n←0 ⋄ _←{n+←⍵ ⋄ 0}¨⍳⍵ ⋄ n}¨x").contains("shared among threads"));
}

#[test]
fn an_error_stops_endless_items_after_it() {
    let endless = [
        apl!("{⍵=900:÷0×⍵ ⋄ ⍵<900:⍵ ⍵ ⋄ {∇⊂⊃⍵}⊂⍵ ⍵}¨⍳⍵"),
        apl!("{⍵=900:÷0×⍵ ⋄ ⍵<900:⍵ ⍵ ⋄ {∇1⌽⍵}⍳3}¨⍳⍵"),
        apl!("{⍵=900:÷0×⍵ ⋄ ⍵<900:⍵ ⍵ ⋄ {1⌽⍵}⍣≡⍳3}¨⍳⍵"),
        apl!("{⍵=900:÷0×⍵ ⋄ ⍵<900:⍵ ⍵ ⋄ {⍵<2:⍵ ⋄ (∇⍵-1)+∇⍵-2}200}¨⍳⍵"),
        apl!("{⍵=900:÷0×⍵ ⋄ ⍵<900:⍵ ⍵ ⋄ {0=≢⍵:0 ⋄ (∇1↓⍵)+∇1↓⍵}⍳200}¨⍳⍵"),
        apl!("{⍵=900:÷0×⍵ ⋄ ⍵<900:⍵ ⍵ ⋄ {0=≢⍵:0 ⋄ (∇1↓⍵)+∇1↓⍵}200⍴⊂⍵ ⍵}¨⍳⍵"),
    ];
    on_four_threads(|| {
        for f in &endless {
            let first = f.monadic(1000).unwrap_err();
            assert_eq!(first.kind(), ErrorKind::Domain);
            for _ in 0..5 {
                assert_eq!(f.monadic(800).unwrap().len(), 800);
                assert_eq!(f.monadic(1000).unwrap_err().trace().len(), first.trace().len());
            }
        }
    });
}

#[test]
fn the_budget_counts_what_other_threads_make() {
    let grow = apl!("{⍵,{0.5+⍵+⍳1000}¨⍳64}⍣⍵⊢⍬");
    let one_large = apl!("{≢⌽0.5+⍳⍵}¨⍵,15⍴9");
    on_four_threads(|| {
        with_memory_budget(10 << 20, || {
            for _ in 0..10 {
                assert_eq!(grow.monadic(22).unwrap_err().kind(), ErrorKind::WsFull);
                assert_eq!(grow.monadic(8).unwrap().len(), 512);
                assert_eq!(one_large.monadic(500_000).unwrap().len(), 16);
            }
        })
    });
}

#[test]
fn endless_recursion_through_each_is_an_error() {
    let endless = apl!("{⍵=0:0 ⋄ +/∇¨0 0 0 0 0 ⍵ 0 ⍵}");
    let kind = || with_memory_budget(64 << 20, || endless.monadic(1)).unwrap_err().kind();
    assert_eq!(on_four_threads(|| [kind(), kind()]), [ErrorKind::WsFull; 2]);
}

#[test]
fn deep_recursion_through_each_takes_linear_time() {
    assert_eq!(apl!("{⍵=0:0 ⋄ 1++/∇¨0 0 0 0 0 0(⍵-1)0}100000").unwrap(), Array::from(100_000));
}

#[test]
fn a_result_that_cannot_be_had_is_refused_before_any_work() {
    let outcome = on_four_threads(|| with_memory_budget(1 << 30, || apl!("x←⍳2E5 ⋄ x∘.{⍺=⍵:⍬ ⋄ 1}x")));
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::WsFull);
}
