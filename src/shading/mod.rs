//! Anyone's GLSL as text. Nothing here calls GL.
//!
//! A file is decoded ([`written`]), preprocessed ([`source`]) and edited ([`rewrite`]). [`syntax`] is
//! the one front end, and every edit finds its places in what that found.

mod answer;
mod decode;
mod error;
mod lines;
mod ours;
mod pair;
mod prefix;
mod rewrite;
mod source;
mod syntax;
mod unassigned;
mod written;

pub use answer::Answer;
pub use error::CompileError;
pub use lines::SourceLine;
pub use ours::GlslFile;
pub use pair::{ASSIGNMENT_UNIFORMS, MODE_UNIFORMS, SLIDES_MODE_UNIFORM, ShaderPair, UnsetUniform};
pub use prefix::without_prefixes;
pub use rewrite::{BannedCall, MAX_ROUNDS, Probes, Stage, endless_loop};
pub use source::ShaderSource;
pub use written::{MAX_SHADER_BYTES, ShaderFile, Written};
