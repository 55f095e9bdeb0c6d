//! The reference picture, averaged over many passes so that a window can show it converging.

use anyhow::Result;

use super::samples;
use super::{Quantity, Renderer, background, sides};
use crate::host::gl::{Blend, Target, TexelFormat};
use crate::host::mode::Mode;
use crate::host::settings::{Settings, View};

/// A running mean of the passes drawn so far.
pub struct Reference {
    target: Target,
    /// The settings that the passes so far belong to.
    subject: Settings,
    samples_done: u32,
    /// The total weight of the samples that have been drawn.
    weight: f32,
}

impl Reference {
    pub fn target(&self) -> &Target {
        &self.target
    }
}

/// `settings` without what the reference ignores, so that changing modes does not restart it.
fn subject(settings: &Settings) -> Settings {
    let Settings { divider, formulas, lod_bias, max_anisotropy, budget, .. } = Settings::default();
    Settings {
        divider,
        formulas,
        lod_bias,
        max_anisotropy,
        budget,
        ..settings.only(Mode::REFERENCE)
    }
}

impl Renderer {
    /// How far the reference has converged, from 0 to 1, if the frame shows it.
    pub fn reference_progress(&self, settings: &Settings) -> Option<f32> {
        let is_shown = sides(settings).any(|(mode, _)| mode == Mode::REFERENCE);
        let is_needed = settings.view == View::Error || (settings.view == View::Color && is_shown);
        if !is_needed {
            return None;
        }
        let done = match &self.reference {
            Some(reference) if reference.subject == subject(settings) => reference.samples_done,
            _ => 0,
        };
        Some(done as f32 / samples::total(settings) as f32)
    }

    pub fn restart_reference(&mut self) {
        if let Some(reference) = &mut self.reference {
            reference.samples_done = 0;
        }
    }

    /// Adds one pass to the reference. Returns false if there was none to add.
    pub fn refine(&mut self, settings: &Settings) -> Result<bool> {
        let Some(progress) = self.reference_progress(settings).filter(|&done| done < 1.0) else {
            return Ok(false);
        };
        let mut reference = match self.reference.take() {
            Some(old) if old.target.size == settings.size => old,
            _ => {
                let target = Target::offscreen(self.gl(), settings.size, TexelFormat::Rgba32F)?;
                Reference { target, subject: subject(settings), samples_done: 0, weight: 0.0 }
            }
        };
        let pass =
            samples::next_pass(settings, if progress == 0.0 { 0 } else { reference.samples_done });
        let program = self.pass.bind(settings, Mode::REFERENCE, Quantity::Color)?;
        let weight = samples::upload(&program, settings, pass.clone());
        let blend = if progress == 0.0 {
            reference.subject = subject(settings);
            reference.weight = weight;
            reference.target.clear(background(settings), None);
            Blend::Replace
        } else {
            reference.weight += weight;
            Blend::Share(weight / reference.weight)
        };
        self.pass.draw(&reference.target, &program, None, blend);
        // A pass at a time, so that neither the window nor the driver's watchdog waits long.
        self.gl().finish();
        reference.samples_done = pass.end;
        self.reference = Some(reference);
        Ok(true)
    }
}
