//! APL must never take the host program down.

use apl_runtime::prelude::*;
use apl_runtime::{ErrorKind, with_memory_budget};
use std::panic::{AssertUnwindSafe, catch_unwind};

fn on_small_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(2 << 20).spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}

fn kind(result: Result<Array>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind())
}

#[test]
fn what_cannot_be_allocated_is_ws_full() {
    let n = 1e15;
    for result in
        [apl!("⍳n"), apl!("n⍴1.5"), apl!("n↑'a'"), apl!("n/1 2"), apl!("n n n⍴0"), apl!("∘.+⍨⍳1E7"), apl!("n?n")]
    {
        assert_eq!(kind(result), Some(ErrorKind::WsFull));
    }
    assert_eq!(apl!("{1::'caught' ⋄ ⍳⍵}n").unwrap(), Array::from("caught"));
}

#[test]
fn a_budget_counts_what_is_held_at_one_time() {
    with_memory_budget(4 << 20, || {
        assert_eq!(apl!("{≢⌽0.5+⍳⍵}⍣50⊢100000").unwrap(), Array::from(100_000));
        assert_eq!(kind(apl!("{⍵+⍳100000}¨0.5+⍳50")), Some(ErrorKind::WsFull));
        assert_eq!(kind(apl!("{⍵,⍵}⍣99⊢1.5")), Some(ErrorKind::WsFull));
        for small_steps in [apl!("⊂⍣1E9⊢1 2"), apl!("{∇⍵ 1}0"), apl!("{⍺ ⍵}/⍳1E5"), apl!("{⍵ 1}⍣{0}0")]
        {
            assert_eq!(kind(small_steps), Some(ErrorKind::WsFull));
        }
    });
    assert_eq!(apl!("0.5+⍳1E6").unwrap().len(), 1_000_000);
}

#[test]
fn deep_recursion_works_and_endless_recursion_is_an_error() {
    on_small_stack(|| {
        assert_eq!(apl!("{⍵=0:0 ⋄ 1+∇⍵-1}100000").unwrap(), Array::from(100_000));
        assert_eq!(apl!("{⍵=0:0 ⋄ 1+⊃∇¨,⍵-1}100000").unwrap(), Array::from(100_000));
        assert_eq!(kind(apl!("{1+∇⍵}0")), Some(ErrorKind::WsFull));
        assert_eq!(kind(apl!("f←{⌽g¨⍵} ⋄ g←{⌽f ⍵} ⋄ f 1 2")), Some(ErrorKind::WsFull));
    });
}

#[test]
fn tail_calls_take_no_stack() {
    let result =
        with_memory_budget(1 << 20, || apl!("even←{⍵=0:'y' ⋄ odd⊃⍵-1} ⋄ odd←{⍵=0:'n' ⋄ even ⍵-1} ⋄ even 1000001"));
    assert_eq!(result.unwrap(), Array::from('n'));
}

#[test]
fn deep_arrays_are_compared_pervaded_shown_and_dropped() {
    on_small_stack(|| {
        let (a, b) = (apl!("⊂⍣100000⊢1 2").unwrap(), apl!("⊂⍣100000⊢2 3").unwrap());
        assert!(a != b && apl!("a+1").unwrap() == b);
        assert_eq!(apl!("(≡a),(a≡b-1),(∊-a),(⍋b a),a b⍳⊂b").unwrap(), Array::from([100_001, 1, -1, -2, 2, 1, 2]));
        assert_eq!(kind(apl!("⍕a")), Some(ErrorKind::Limit));
        assert!(format!("{a:#}").contains("LIMIT ERROR") && format!("{a:?}").contains("1 2"));
    });
}

#[test]
fn a_long_chain_of_functions_is_called_and_dropped() {
    on_small_stack(|| {
        let step = apl!("1+⍵");
        let chain = (1..100_000).fold(step.clone(), |chain, _| chain.compose(&step));
        assert_eq!(chain.monadic(0).unwrap(), Array::from(100_000));
    });
}

#[test]
fn a_panic_in_a_closure_unwinds_and_leaves_nothing_behind() {
    let fragile = Function::lift(|n: i64| if n == 50_000 { panic!("expected") } else { n });
    let data = Array::from(0..100_000);
    let unwound = catch_unwind(AssertUnwindSafe(|| {
        with_memory_budget(1 << 22, || apl!("⎕IO←0 ⋄ {0::0 ⋄ f¨⍵}data", fn f = &fragile))
    }));
    assert!(unwound.is_err());
    assert_eq!(apl_runtime::primitives::iota(&Array::from(2_000_000)).unwrap().get(&[0]), Some(Array::from(1)));
    assert_eq!((fragile.monadic(7).unwrap(), data), (Array::from(7), Array::from(0..100_000)));
}

#[test]
fn one_function_serves_many_threads() {
    let total = apl!("⎕IO←2|⍵ ⋄ +/0.5×⍳⍵");
    std::thread::scope(|scope| {
        for n in 100_000..100_008i64 {
            let (total, expected) = (&total, (0..n).map(|i| i + n % 2).sum::<i64>() as f64 / 2.0);
            scope.spawn(move || (0..10).for_each(|_| assert_eq!(total.monadic(n).unwrap(), Array::from(expected))));
        }
    });
}

#[test]
fn float_sums_do_not_depend_on_the_number_of_threads() {
    let x: Vec<f64> = (1..400_000).map(|n| f64::from(n).sin() * 1e6).collect();
    let with = |threads| {
        let pool = rayon_core::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| apl!("m←600 600⍴x ⋄ (+/x)(+/x×x)(x+.×x)(+\\x)(+⌿m)(+/m)(m+.×600 9⍴x)").unwrap())
    };
    assert!(with(1) == with(2) && with(1) == with(7));
}
