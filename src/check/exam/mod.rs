//! Draws known footprints with a submission, and decides whether what it did is permitted.
//!
//! [`instrument`] makes the shader report every texel that it fetches, [`rig`] draws the [`cases`]
//! with it, and [`judge`] holds each [`sample`] against [`reading`], [`levels`] and [`probes`].

pub mod cases;
mod conventions;
pub mod footprint;
pub mod instrument;
pub mod judge;
pub mod levels;
mod model;
#[cfg(test)]
pub mod on_paper;
pub mod pictures;
pub mod probes;
pub mod reading;
pub mod rig;
pub mod sample;
pub mod shortfall;
mod task;
mod transfer;
pub mod untouched;
pub mod vertex;
