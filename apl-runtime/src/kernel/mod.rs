//! Loops over typed slices. Nothing here knows APL, and only this layer may use `unsafe`.
#![allow(unsafe_code)]

pub mod arithmetic;
mod avx2;
mod avx512;
pub mod bit_fold;
pub mod bits;
pub mod buffer;
pub mod cast;
pub mod compare;
pub mod complex;
pub mod compress;
pub mod copy;
pub mod cpu;
pub mod decimal;
pub mod digits;
pub mod elementary;
pub mod few;
pub mod fold;
pub mod gates;
pub mod gather;
pub mod group;
pub mod hash;
pub mod heap;
pub mod matrix;
pub mod memory;
pub mod number;
mod pages;
pub mod parallel;
#[cfg(feature = "threads")]
mod pool;
pub mod reduce;
pub mod repeat;
pub mod reverse;
pub mod runs;
pub mod scan;
pub mod search;
pub mod shift;
pub mod shuffle;
pub mod simd;
pub mod sort;
pub mod spare;
pub mod stencil;
pub mod strips;
pub mod system;
pub mod transpose;
pub mod windows;
