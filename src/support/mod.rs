//! Chores that have nothing to do with graphics.

pub mod choice;
#[cfg(test)]
pub mod effort;
pub mod files;
pub mod language;
pub mod progress;
#[cfg(test)]
pub mod seeded;
pub mod table;
pub mod unicode;
pub mod untrusted;
pub mod xlsx;
