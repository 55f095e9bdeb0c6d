//! Has the running shader count what it reads.

use anyhow::Result;

use super::programs::Observer;
use super::{NO_SURFACE, Quantity, Renderer};
use crate::host::gl::Blend;
use crate::host::mode::Mode;
use crate::host::settings::Settings;

/// What a filter takes from the texture for a pixel of the surface, on average.
#[derive(Clone, Copy)]
pub struct Cost {
    /// Texels: 1 for a `texelFetch`, 4 for a bilinear probe and 8 for a trilinear one.
    pub reads: f64,
    /// Calls of a texture function, each of which a GPU serves in about the same time.
    pub fetches: f64,
}

impl Renderer {
    /// What a mode costs, counted by its own shader.
    /// `None` for the driver's sampler, which does not tell. The frame is lost.
    pub fn cost(&mut self, settings: &Settings, mode: Mode) -> Result<Option<Cost>> {
        if let Mode::Driver(_) = mode {
            return Ok(None);
        }
        self.prepare(settings)?;
        let program = self.pass.bind(settings, mode, Quantity::Observed(Observer::Reads))?;
        self.drawn.clear(NO_SURFACE, None);
        self.pass.draw(&self.drawn, &program, None, Blend::Replace);
        let mut pixels = self.drawn.read_floats(settings.size.into());
        pixels.retain(|[reads, ..]| *reads >= 0.0);
        let [reads, fetches] = [0, 1].map(|channel| {
            pixels.iter().map(|pixel| f64::from(pixel[channel])).sum::<f64>()
                / pixels.len().max(1) as f64
        });
        Ok(Some(Cost { reads, fetches }))
    }
}
