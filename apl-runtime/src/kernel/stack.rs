//! How much stack is left, and running on more.
//!
//! `stacker` serves every target, but what it needs to build adds several seconds to a clean build. So the commonest
//! targets switch stacks with `corosensei`.

#[inline(always)]
pub fn address() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr() as usize
}

cfg_select! {
    all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")) => {
        mod switched;
        pub use switched::{grow, remaining};
    }
    _ => {
        pub use stacker::{grow, remaining_stack as remaining};
    }
}
