//! Every edit that the host makes to a shader. Each one finds its places in the shader's syntax.
//!
//! | File | Edits |
//! |---|---|
//! | [`portable`], [`version`] | make what some drivers accept into what all do |
//! | [`interface`] | join the two stages, and choose the output |
//! | [`undefined`] | give one meaning to what GLSL leaves open |
//! | [`valueless`] | give values to the inputs and uniforms that have none |
//! | [`loops`] | make every loop end |
//! | [`appended`] | keep a `--filter` file's names apart from those of `common.glsl` |
//! | [`observe`], [`trace`] | make a shader report what it does |

mod appended;
mod edits;
mod interface;
mod loops;
mod observe;
mod portable;
mod trace;
mod undefined;
mod valueless;
mod version;

pub use loops::{MAX_ROUNDS, endless_loop};
pub use observe::BannedCall;
pub use portable::Stage;
pub use trace::Probes;
