//! What belongs to one call stays with it, and what threads share changes a step at a time.

use apl_runtime::prelude::*;
use apl_runtime::{ErrorKind, with_memory_budget};
use std::collections::HashSet;
use std::sync::{Arc, Barrier, OnceLock, mpsc};

fn in_threads<T: Send>(work: impl Fn() -> T + Sync) -> Vec<T> {
    std::thread::scope(|scope| [(); 4].map(|()| scope.spawn(&work)).map(|thread| thread.join().unwrap()).into())
}

#[test]
fn modified_assignment_is_one_step() {
    let by_primitive = apl!("count←0 ⋄ {count+←⍵ ⋄ count}");
    let by_dfn = apl!("count←0 ⋄ plus←{⍵=0:⍺ ⋄ 1+⍺∇⍵-1} ⋄ {count plus∘⊢←⍵ ⋄ count}");
    let by_index = apl!("counts←0 0 ⋄ {counts[2]+←⍵ ⋄ 2⊃counts}");
    for bump in [by_primitive, by_dfn, by_index] {
        in_threads(|| (0..5000).for_each(|_| drop(bump.monadic(1).unwrap())));
        assert_eq!(bump.monadic(0).unwrap(), Array::from(20_000));
    }
}

#[test]
fn modifiers_that_modify_each_other_do_not_wait_for_ever() {
    let cross = apl!("a←b←0 ⋄ f←{b+←0 ⋄ ⍺+⍵} ⋄ g←{a+←0 ⋄ ⍺+⍵} ⋄ {a f∘⊢←⍵ ⋄ b g∘⊢←⍵ ⋄ a⌊b}");
    in_threads(|| (0..2000).for_each(|_| drop(cross.monadic(1).unwrap())));
    assert_eq!(cross.monadic(0).unwrap(), Array::from(8000));
}

#[test]
fn threads_never_draw_the_same_numbers_from_one_seed() {
    let draw = apl!("⎕RL←7 ⋄ {?⍵}");
    let drawn =
        in_threads(|| (0..2000).map(|_| draw.monadic(1i64 << 52).unwrap().to::<i64>().unwrap()).collect::<Vec<_>>());
    assert_eq!(drawn.concat().into_iter().collect::<HashSet<_>>().len(), 8000);
}

#[test]
fn a_nested_call_leaves_the_seed_alone() {
    let (noisy, quiet) = (Function::from_monadic(|_| apl!("?1000")), Function::constant(0));
    let after = |f: &Function| apl!("⎕RL←7 ⋄ _←f 0 ⋄ ?5⍴1E6", fn f = f).unwrap();
    assert_eq!(after(&noisy), after(&quiet));
}

#[test]
fn a_job_that_runs_while_a_closure_waits_has_no_budget() {
    let (sender, receiver) = mpsc::channel();
    let wait = Function::from_monadic(|right| {
        let sender = sender.clone();
        rayon_core::spawn(move || sender.send(apl!("≢⌽0.5+⍳1E6")).unwrap());
        assert_eq!(rayon_core::yield_now(), Some(rayon_core::Yield::Executed));
        Ok(right.clone())
    });
    let pool = rayon_core::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    pool.install(|| with_memory_budget(1 << 20, || apl!("f 0", fn f = &wait))).unwrap();
    assert_eq!(receiver.recv().unwrap().unwrap(), Array::from(1_000_000));
}

#[test]
fn what_another_thread_drops_is_refunded() {
    let (sender, receiver) = mpsc::sync_channel(0);
    let dropper = std::thread::spawn(move || receiver.into_iter().count());
    with_memory_budget(10 << 20, || (0..100).for_each(|n| sender.send(apl!("n+0.5+⍳1E5").unwrap()).unwrap()));
    drop(sender);
    assert_eq!(dropper.join().unwrap(), 100);
}

#[test]
fn a_borrowed_slice_is_copied_within_the_budget() {
    let x = vec![0.5; 1_000_000];
    with_memory_budget(1 << 20, || {
        assert_eq!(apl!("+/x").unwrap(), Array::from(500_000));
        for copy in [apl!("⊂x"), apl!("x 1"), apl!("x"), apl!("{⍵ ⍵}⍣2⊢x")] {
            assert_eq!(copy.unwrap_err().kind(), ErrorKind::WsFull);
        }
    });
}

#[test]
fn entering_a_state_twice_is_an_error() {
    static ITSELF: OnceLock<Function> = OnceLock::new();
    let step = |_: &mut (), right: &Array| {
        if *right == Array::from(0) { Ok(7.into()) } else { ITSELF.get().unwrap().monadic(0) }
    };
    let f = ITSELF.get_or_init(|| Function::with_state((), step));
    assert_eq!(f.monadic(1).unwrap_err().kind(), ErrorKind::Domain);
    assert_eq!(f.monadic(0).unwrap(), Array::from(7));
}

#[test]
fn an_error_stops_the_items_that_other_threads_have() {
    let result = apl!("{⍵=150000:÷0×⍵ ⋄ ⍵>150000:∇⍵ ⋄ ⍵}¨⍳300000");
    assert_eq!(result.unwrap_err().kind(), ErrorKind::Domain);
}

#[test]
fn a_busy_pool_survives_many_short_lived_callers() {
    let threads = rayon_core::current_num_threads();
    let (busy, free) = (Arc::new(Barrier::new(threads + 1)), Arc::new(Barrier::new(threads + 1)));
    for _ in 0..threads {
        let (busy, free) = (busy.clone(), free.clone());
        rayon_core::spawn(move || _ = (busy.wait(), free.wait()));
    }
    busy.wait();
    let x = apl!("0.5+⍳130000").unwrap();
    for _ in 0..20_000 {
        std::thread::scope(|scope| _ = scope.spawn(|| assert_eq!(apl!("⊃1⌽x").unwrap(), Array::from(2.5))));
    }
    free.wait();
    // This runs on each thread once it has no other job.
    assert_eq!(rayon_core::broadcast(|_| 1).len(), threads);
}

/// No stack of that size can be mapped, so the pool's threads fail to start. The harness then uses its main thread.
#[cfg(target_pointer_width = "64")]
#[test]
fn work_stays_on_the_caller_if_no_thread_can_start() {
    const NAME: &str = "work_stays_on_the_caller_if_no_thread_can_start";
    if std::env::var_os("RUST_MIN_STACK").is_some() {
        return assert_eq!(apl!("+/⌽0.5+⍳1E6").unwrap(), Array::from(500_001_000_000i64));
    }
    let mut itself = std::process::Command::new(std::env::current_exe().unwrap());
    let run = itself.args([NAME, "--test-threads=1"]).env("RUST_MIN_STACK", (1u64 << 56).to_string()).output().unwrap();
    assert!(String::from_utf8_lossy(&run.stdout).contains("1 passed"), "{run:?}");
}
