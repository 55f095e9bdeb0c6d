//! Shader source: decoded, edited and compiled, with errors at their true lines.

mod decode;
mod edit;
mod error;
mod interface;
mod library;
mod log;
mod loops;
mod pair;
mod source;
mod tokens;
mod version;

pub use edit::SAMPLING_FUNCTIONS;
pub use interface::Variable;
pub use library::{Answer, GlslFile, ShaderLibrary};
pub use loops::endless_loop;
pub use pair::{ASSIGNMENT_UNIFORMS, MODE_UNIFORMS, ShaderPair};
pub use source::{MAX_SHADER_BYTES, ShaderFile, ShaderSource};
pub use tokens::{closing, split_at_commas};
