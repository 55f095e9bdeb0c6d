//! Every command but the window, run as a user runs it, on a real GL with no display.

mod archives;
mod area;
mod assignment;
mod bad_input;
mod blocks;
mod check_class;
mod check_generated;
mod check_intake;
mod check_questions;
mod check_reports;
mod check_roster;
mod check_styles;
mod check_verdicts;
#[path = "../common/mod.rs"]
mod common;
mod disguises;
mod docs;
mod drivers;
#[path = "../../src/support/effort.rs"]
mod effort;
mod further;
mod generator;
mod images;
mod images_rare;
mod inspector;
mod measure;
mod model;
mod mutants;
mod own_filters;
mod shaders;
mod student;
mod support;
mod verdicts;
mod views;
mod write_up;
