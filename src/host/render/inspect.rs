//! Asks the running shader what it does at one pixel.

use anyhow::{Result, ensure};
use serde::Serialize;

use super::programs::Observer;
use super::textures::LEVEL_SCALE;
use super::{NO_SURFACE, Quantity, Renderer, samples};
use crate::host::gl::{Blend, Program, Rect};
use crate::host::mode::{Classic, Mode};
use crate::host::settings::{Formulas, Pixel, Settings};
use crate::host::texture::Level;
use crate::images::Size;
use crate::support::choice::Choice;

/// Each probe takes a draw call to read, so of the reference's only the first are shown.
const MAX_PROBES_READ: u32 = 1024;

/// The outputs of `glsl/display/trace.glsl`.
#[derive(Clone, Copy)]
pub(super) enum TraceOutput {
    Summary,
    Derivatives,
    Scale,
    Probe(u32),
}

impl TraceOutput {
    pub(super) fn number(self) -> i32 {
        match self {
            Self::Summary => -1,
            Self::Derivatives => -2,
            Self::Scale => -3,
            Self::Probe(i) => i as i32,
        }
    }
}

/// One place at which a filter read the texture for a pixel.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Probe {
    pub uv: [f32; 2],
    /// The weight is relative to those of the pixel's other probes.
    pub weight: f32,
}

#[derive(Clone, Debug, Serialize)]
pub struct Inspection {
    pub uv: [f32; 2],
    /// The screen derivatives of uv.
    pub dx: [f32; 2],
    pub dy: [f32; 2],
    pub px: f32,
    pub py: f32,
    /// The number of probes; `None` for the driver's sampler.
    pub n: Option<u32>,
    /// The level that is read, after bias and clamps, counted from level 0.
    pub lambda: f32,
    pub probes: Vec<Probe>,
}

/// What a filter takes from the texture for a pixel of the surface, on average.
#[derive(Clone, Copy)]
pub struct Cost {
    /// Texels: 1 for a `texelFetch`, 4 for a bilinear probe and 8 for a trilinear one.
    pub reads: f64,
    /// Calls of a texture function, each of which a GPU serves in about the same time.
    pub fetches: f64,
}

impl Inspection {
    /// Someone else's shader does not tell its Px and Py. They are measured as the course does or as
    /// OpenGL does, whichever gives its N and its level, and where both do as the settings say.
    fn take_the_shaders_scale(&mut self, mode: Classic, settings: &Settings, texture: Size) {
        const CLEARLY_BETTER: f32 = 0.02;
        let lengths = |formulas| {
            let [width, height] = match formulas {
                Formulas::Gl => texture.to_f32(),
                Formulas::Course => [texture.longer_side() as f32; 2],
            };
            [self.dx, self.dy].map(|[u, v]| (u * width).hypot(v * height))
        };
        let misfit = |[px, py]: [f32; 2]| {
            let n = self.n.unwrap_or(1) as f32;
            let ratio = px.max(py) / px.min(py);
            let level = (px.max(py) / n).log2().max(0.0);
            (ratio.ceil().min(mode.limit()) - n).abs() + (level - self.lambda).abs()
        };
        let [set, other] = [settings.formulas, settings.formulas.next()].map(lengths);
        // Modes 1 and 2 have no level, and mode 3 has rounded its own.
        let is_the_other =
            mode >= Classic::Trilinear && misfit(other) + CLEARLY_BETTER < misfit(set);
        [self.px, self.py] = if is_the_other { other } else { set };
    }
}

impl Renderer {
    /// What the shader does at a pixel, or `None` where no surface is. The frame stays as it is.
    pub fn inspect(&mut self, settings: &Settings, pixel: Pixel) -> Result<Option<Inspection>> {
        let Size { width, height } = settings.size;
        ensure!(
            pixel.x < width && pixel.y < height,
            "--inspect {},{} is outside the {} frame; count from 0,0 at the top left",
            pixel.x,
            pixel.y,
            settings.size
        );
        self.prepare(settings)?;
        // The same draw call as the frame's, cut down to one pixel, so that it rounds alike.
        let area =
            Rect { x: pixel.x as i32, y: (height - 1 - pixel.y) as i32, size: Size::new(1, 1) };
        let borrowed = self.drawn.read_floats(area)[0];
        self.drawn.clear(NO_SURFACE, Some(area));
        let found = self.trace(settings, settings.mode_at(pixel), area);
        self.drawn.clear(borrowed, Some(area));
        found
    }

    fn trace(&mut self, settings: &Settings, mode: Mode, area: Rect) -> Result<Option<Inspection>> {
        let program = self.pass.bind(settings, mode, Quantity::Observed(Observer::Trace))?;
        let record = |record: TraceOutput| {
            self.draw_pixel(program.set("traceRecord", record.number()), area)
        };
        let [count, u, v, _] = record(TraceOutput::Summary);
        if count < 0.0 {
            return Ok(None);
        }
        let [dudx, dvdx, dudy, dvdy] = record(TraceOutput::Derivatives);
        let [px, py, ..] = record(TraceOutput::Scale);
        let mut probes = Vec::new();
        for mut i in 0..MAX_PROBES_READ.min(count as u32) {
            if mode == Mode::REFERENCE {
                if i % samples::FIRST_PASS == 0 {
                    samples::upload(&program, settings, i..i + samples::FIRST_PASS);
                }
                i %= samples::FIRST_PASS;
            }
            let [u, v, weight, _] = record(TraceOutput::Probe(i));
            probes.push(Probe { uv: [u, v], weight });
        }

        let program = self.pass.bind(settings, mode, Quantity::Level)?;
        let [level, ..] = self.draw_pixel(&program, area);
        let mut found = Inspection {
            uv: [u, v],
            dx: [dudx, dvdx],
            dy: [dudy, dvdy],
            px,
            py,
            n: if let Mode::Driver(_) = mode { None } else { Some(count as u32) },
            lambda: level * LEVEL_SCALE,
            probes,
        };
        if let Mode::Hand(classic) = mode
            && self.ignores(super::Knob::Formulas, settings)
        {
            found.take_the_shaders_scale(classic, settings, self.picture().size());
        }
        Ok(Some(found))
    }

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

    /// The texels that a mode reads.
    pub fn chain(&mut self, settings: &Settings, mode: Mode) -> &[Level] {
        self.pass.textures.chain(settings.recipe(mode.at_budget(settings.budget).storage()))
    }

    fn draw_pixel(&self, program: &Program, area: Rect) -> [f32; 4] {
        self.pass.draw(&self.drawn, program, Some(area), Blend::Replace);
        self.drawn.read_floats(area)[0]
    }
}
