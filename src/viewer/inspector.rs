//! The inspector: which pixel it shows, and what has been measured there.

use anyhow::Result;

use crate::check::outcome::Outcome;
use crate::host::mode::Mode;
use crate::host::render::{Inspection, Knob, Renderer};
use crate::host::settings::{Pixel, Settings};

/// What the frame's one filter does at a pixel, or what both filters of a split do there.
pub struct Inspected {
    pub pixel: Pixel,
    /// From left to right. Where there is no surface, nothing is found.
    pub filters: Vec<(Mode, Option<Inspection>)>,
}

impl Inspected {
    /// `checked` is what `check` says of the user's shaders. They do not tell their Px and Py, but
    /// the checker has seen by which formulas they choose a level.
    pub fn measure(
        renderer: &mut Renderer,
        settings: &Settings,
        pixel: Pixel,
        checked: Option<&Outcome>,
    ) -> Result<Self> {
        let mut filters = Vec::new();
        for mode in settings.modes() {
            let mut found = renderer.inspect(settings, mode, pixel)?;
            if let (Some(found), Mode::Hand(classic)) = (&mut found, mode)
                && renderer.ignores(Knob::Formulas, settings)
                && let Some(scale) = checked.and_then(|outcome| outcome.scale_of(classic))
            {
                found.scale_by(scale);
            }
            filters.push((mode, found));
        }
        Ok(Self { pixel, filters })
    }

    /// That of the filter which draws the pixel in this frame.
    pub fn of_the_pixel(&self, settings: &Settings) -> Option<&Inspection> {
        let drawn_by = settings.mode_at(self.pixel);
        self.filters.iter().find(|(mode, _)| *mode == drawn_by)?.1.as_ref()
    }
}

/// Which pixel the window's inspector shows.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Aim {
    #[default]
    Off,
    /// This one, until the pointer comes onto the surface.
    Waiting(Pixel),
    Following,
    Pinned(Pixel),
}

#[derive(Default)]
pub struct Inspector {
    pub aim: Aim,
    /// The latest measurement, and the settings that it holds for.
    measured: Option<(Settings, Inspected)>,
}

impl Inspector {
    /// To be called when the same settings would give another result: after a save, or new marks.
    pub fn forget(&mut self) {
        self.measured = None;
    }

    /// Measures only if the pixel or the settings have changed.
    pub fn at(
        &mut self,
        renderer: &mut Renderer,
        settings: &Settings,
        pixel: Pixel,
        checked: Option<&Outcome>,
    ) -> Result<&Inspected> {
        let measured = match self.measured.take() {
            Some(old) if old.0 == *settings && old.1.pixel == pixel => old,
            _ => (settings.clone(), Inspected::measure(renderer, settings, pixel, checked)?),
        };
        Ok(&self.measured.insert(measured).1)
    }
}
