//! The assignment's host: [`settings`] in, frame out. It knows nothing of the tools beside it.
//!
//! `src/minimal/` draws the default picture of modes 1–8 in one file, and shares no code with this.

pub mod further;
pub mod gl;
pub mod mode;
pub mod render;
pub mod scene;
pub mod settings;
pub mod shader;
pub mod texture;
