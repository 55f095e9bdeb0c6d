//! Shaders, from the file to the program, with errors at their true lines.
//!
//! The files here load and compile. [`syntax`] is the one front end, which preprocesses a shader and
//! finds what it declares; [`rewrite`] has every edit, and each of them works from what that found.

mod decode;
mod error;
mod library;
mod log;
mod pair;
mod prepare;
mod rewrite;
mod source;
mod syntax;
mod written;

pub use decode::decode as decode_text;
pub use error::{CompileError, SourceLine};
pub use library::{Answer, GlslFile, ShaderLibrary};
pub use pair::{ASSIGNMENT_UNIFORMS, MODE_UNIFORMS, SLIDES_MODE_UNIFORM, ShaderPair, UnsetUniform};
pub use prepare::{Prepared, Refusal};
pub use rewrite::{BannedCall, MAX_ROUNDS, endless_loop};
pub use source::ShaderSource;
pub use written::{MAX_SHADER_BYTES, ShaderFile, Written};
