//! What is allocated, and when it is freed. The counter is the whole process's, so this is one test.

use apl_runtime::prelude::*;
use peak_alloc::PeakAlloc;

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

/// The most bytes that `work` holds at once.
fn peak<T>(work: impl FnOnce() -> Result<T>) -> usize {
    ALLOCATOR.reset_peak_usage();
    let before = ALLOCATOR.current_usage();
    work().unwrap();
    ALLOCATOR.peak_usage() - before
}

fn memory_is_back_after_a_run() {
    let run = || {
        let life = apl!("↑1 ⍵∨.∧3 4=+/,¯1 0 1∘.⊖¯1 0 1∘.⌽⊂⍵");
        // With a seed, each run leaves blocks of the same sizes in the thread's cache.
        apl!("⎕RL←7 ⋄ {≢⍵}⌸,step⍣20⊢2=?40 40⍴2", fn step = &life).unwrap();
        apl!("n←0 ⋄ f←{n+←1 ⋄ ⍵=0:÷⍵ ⋄ ⊂∇⍵-1} ⋄ f 50").unwrap_err();
    };
    // The first run sets up what a thread keeps.
    run();
    let before = ALLOCATOR.current_usage();
    (0..10).for_each(|_| run());
    assert_eq!(ALLOCATOR.current_usage(), before);
}

fn a_fused_chain_holds_only_its_result() {
    const SLACK: usize = 600_000;
    let x: Vec<f64> = (0..1_000_000).map(f64::from).collect();
    assert!(peak(|| apl!("1+x×2+x×3+x×4")) < 8_000_000 + SLACK);
    assert!(peak(|| apl!("d←x-(+/x)÷≢x ⋄ +/d×d")) < SLACK);
    assert!(peak(|| apl!("(+/×⍨)x-1")) < SLACK);
    assert!(peak(|| apl!("+\\x")) < 8_000_000 + SLACK);
    assert!(peak(|| apl!("(x∘.*0 1 2)+.×1 2 3")) < 8_000_000 + SLACK);
    assert!(peak(|| apl!("⌈/(⌈\\x)-x")) < SLACK);
    assert!(peak(|| apl!("+/2=+⌿0=∘.|⍨⍳4000")) < 4000 * 4000 / 8);
}

fn a_very_large_block_is_kept_only_beside_a_large_array() {
    let before = ALLOCATOR.current_usage();
    let x = apl!("5E6⍴0.5").unwrap();
    assert!(peak(|| apl!("x+1")) >= 40_000_000);
    assert!(peak(|| apl!("x+2")) < 1_000_000);
    // A block of another size takes its place.
    assert!(peak(|| apl!("x,x")) < 45_000_000);
    drop(x);
    assert!(ALLOCATOR.current_usage() < before + 100_000);
}

fn an_operand_that_makes_long_rows_runs_cell_by_cell() {
    assert!(peak(|| apl!("v←⍳10000 ⋄ {+/⍵,v}¨⍳2000")) < 8_000_000);
    assert!(peak(|| apl!("{+/10000↑,⍵}¨0.5+⍳300")) < 8_000_000);
}

fn slices_and_rows_share_their_items() {
    let matrix = apl!("100 10000⍴0.5 1.5").unwrap();
    assert!(peak(|| Ok((matrix.slice(10..90)?, matrix.rows()?))) < 50_000);
}

fn scalars_need_no_heap() {
    let run = || apl!("{⍵<2:⍵ ⋄ (∇⍵-1)+∇⍵-2}n×2", n = 8);
    run().unwrap();
    assert_eq!(peak(run), 0);
}

#[test]
fn memory() {
    memory_is_back_after_a_run();
    scalars_need_no_heap();
    slices_and_rows_share_their_items();
    an_operand_that_makes_long_rows_runs_cell_by_cell();
    a_fused_chain_holds_only_its_result();
    a_very_large_block_is_kept_only_beside_a_large_array();
}
