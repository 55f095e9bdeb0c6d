//! Every command but the window, run as a user runs it, on a real GL with no display.

mod assignment;
mod bad_input;
mod check_class;
mod check_verdicts;
#[path = "../common/mod.rs"]
mod common;
mod docs;
mod further;
mod images;
mod measure;
mod model;
mod shaders;
mod support;
mod views;
