//! The macros' Rust side: their forms, the files that they read, and their manners in a user's crate.
#![forbid(unsafe_code)]
#![deny(warnings)]

mod forms;
mod hygiene;
mod libraries;
mod mixed;
mod projects;
mod sizes;
