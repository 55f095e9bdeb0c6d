//! Thin owners of GL objects. This is the only module with `unsafe`.
//!
//! Every GL call is sound for the same reason: a process has one context, current on the main
//! thread, and each object holds a [`Gl`], which keeps that context alive and cannot leave the
//! thread. Calls that take memory check its length first.

#![allow(unsafe_code)]

mod canary;
mod context;
mod driver;
mod mesh;
mod program;
#[cfg(all(unix, not(target_vendor = "apple")))]
mod system;
mod target;
mod texture;
mod timer;

pub use context::{Gl, GlVersion, NoDisplay, event_loop};
pub use driver::Driver;
pub use mesh::Mesh;
pub use program::{BuildError, BuildStep, Program};
pub use target::{Blend, DrawState, Rect, Target};
pub use texture::{MinFilter, Sampling, TexelFormat, Texture};
