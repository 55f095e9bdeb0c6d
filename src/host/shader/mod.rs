//! From shaders as text to programs: where they are read from, and what this driver makes of them.

mod compile;
mod influence;
mod library;
mod log;
mod prepare;

pub use library::ShaderLibrary;
pub use prepare::{Prepared, Refusal};
