//! Loops over typed slices. Nothing here knows APL, and only this layer may use `unsafe`.
#![allow(unsafe_code)]

pub mod arithmetic;
mod avx512;
pub mod bits;
pub mod cast;
pub mod compare;
pub mod compress;
pub mod copy;
pub mod cpu;
pub mod digits;
pub mod elementary;
pub mod gates;
pub mod gather;
pub mod group;
pub mod hash;
pub mod loan;
pub mod matrix;
pub mod memory;
pub mod number;
mod pages;
pub mod parallel;
#[cfg(feature = "threads")]
mod pool;
pub mod reduce;
pub mod scan;
pub mod search;
pub mod shift;
pub mod simd;
pub mod sort;
pub mod spare;
pub mod stencil;
pub mod transpose;
pub mod windows;
