//! Asks the running shader what it does at one pixel.

use anyhow::{Result, ensure};
use serde::Serialize;

use super::programs::Observer;
use super::textures::LEVEL_SCALE;
use super::{NO_SURFACE, Quantity, Renderer, samples};
use crate::host::gl::{Blend, Program, Rect};
use crate::host::mode::{Mode, Storage};
use crate::host::settings::{Formulas, Pixel, Settings};
use crate::host::texture::footprint::{Footprint, TexelWeight};
use crate::images::Size;
use crate::support::language::Text;
use crate::text;

/// Each probe takes a draw call to read, so of the reference's only the first are shown.
const MAX_PROBES_READ: u32 = 1024;

/// The outputs of `glsl/display/trace.glsl`.
#[derive(Clone, Copy)]
pub(super) enum TraceOutput {
    Count,
    Summary,
    Derivatives,
    Scale,
    Probe(u32),
}

impl TraceOutput {
    pub(super) fn number(self) -> i32 {
        match self {
            Self::Count => -1,
            Self::Summary => -2,
            Self::Derivatives => -3,
            Self::Scale => -4,
            Self::Probe(i) => i as i32,
        }
    }
}

/// One place at which a filter read the texture for a pixel.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Probe {
    pub uv: [f32; 2],
    /// The weight that the filter states, relative to those of its other probes, and otherwise 1.
    pub weight: f32,
}

/// What one filter does at one pixel. A figure that could not be measured is `None`.
#[derive(Clone, Debug, Serialize)]
pub struct Inspection {
    #[serde(flatten)]
    pub footprint: Footprint,
    pub px: f32,
    pub py: f32,
    /// The number of probes.
    pub n: Option<u32>,
    /// The level that is read, after bias and clamps, counted from level 0.
    pub lambda: Option<f32>,
    pub probes: Vec<Probe>,
    pub weights: Option<Vec<TexelWeight>>,
    /// Why there are no weights.
    pub weights_note: Option<String>,
    /// The shares of [`Footprint::skipped`], [`Footprint::outside`] and [`Footprint::far`].
    pub skipped: Option<f32>,
    pub outside: Option<f32>,
    pub far: Option<f32>,
}

impl Inspection {
    /// Gives Px and Py as a shader with these formulas computes them.
    pub fn scale_by(&mut self, formulas: Formulas) {
        let base = self.footprint.base_size();
        let [width, height] = match formulas {
            Formulas::Gl => base.to_f32(),
            Formulas::Course => [base.longer_side() as f32; 2],
        };
        let Footprint { dx, dy, .. } = self.footprint;
        [self.px, self.py] = [dx, dy].map(|[u, v]| (u * width).hypot(v * height));
    }

    fn add_weights(&mut self, weights: Vec<TexelWeight>, is_a_box_chain: bool) {
        self.lambda = mean_level(&weights);
        self.far = Some(self.footprint.far(&weights));
        if is_a_box_chain {
            self.skipped = Some(self.footprint.skipped(&weights));
            self.outside = self.footprint.outside(&weights);
        }
        self.weights = Some(weights);
        // It has read texels, so it has passed by the function that its probes are known by.
        self.n.take_if(|count| *count == 0);
    }
}

/// Weights that add up to nothing have no mean.
fn mean_level(weights: &[TexelWeight]) -> Option<f32> {
    const LEAST_SUM: f32 = 1e-3;
    let finest = weights.iter().map(|texel| texel.level).min()?;
    let sum: f32 = weights.iter().map(|texel| texel.weight).sum();
    let above: f32 = weights.iter().map(|t| (t.level - finest) as f32 * t.weight).sum();
    if sum.abs() < LEAST_SUM { None } else { Some(finest as f32 + above / sum) }
}

impl Renderer {
    /// What a mode does at a pixel, or `None` where no surface is. The frame stays as it is.
    pub fn inspect(
        &mut self,
        settings: &Settings,
        mode: Mode,
        pixel: Pixel,
    ) -> Result<Option<Inspection>> {
        let mode = mode.at_budget(settings.budget);
        self.borrow_pixel(settings, pixel, |this, area| this.inspect_area(settings, mode, area))
    }

    /// Whether the surface covers a pixel. The frame stays as it is.
    pub fn is_on_the_surface(&mut self, settings: &Settings, pixel: Pixel) -> Result<bool> {
        self.borrow_pixel(settings, pixel, |this, area| {
            let program = this.pass.programs.coverage()?;
            program.set_matrices(&settings.scene.matrices(settings.size));
            Ok(this.draw_pixel(&program, area) != NO_SURFACE)
        })
    }

    /// Lends one pixel of the frame to draw in. The frame's own draw call, cut down to that pixel,
    /// rounds as the frame does.
    fn borrow_pixel<T>(
        &mut self,
        settings: &Settings,
        pixel: Pixel,
        work: impl FnOnce(&mut Self, Rect) -> Result<T>,
    ) -> Result<T> {
        let Size { width, height } = settings.size;
        ensure!(
            pixel.x < width && pixel.y < height,
            "--inspect {},{} is outside the {} frame; count from 0,0 at the top left",
            pixel.x,
            pixel.y,
            settings.size
        );
        self.prepare(settings)?;
        let area =
            Rect { x: pixel.x as i32, y: (height - 1 - pixel.y) as i32, size: Size::new(1, 1) };
        let borrowed = self.drawn.read_floats(area)[0];
        self.drawn.clear(NO_SURFACE, Some(area));
        let result = work(self, area);
        self.drawn.clear(borrowed, Some(area));
        result
    }

    fn inspect_area(
        &mut self,
        settings: &Settings,
        mode: Mode,
        area: Rect,
    ) -> Result<Option<Inspection>> {
        let Some((mut found, is_discarded)) = self.trace(settings, mode, area)? else {
            return Ok(None);
        };
        let weights = if is_discarded {
            Err(text!("The filter discards this pixel.", "过滤器丢弃（discard）了这个像素。"))
        } else if let Some(why) = why_outside_the_chain(mode) {
            let program = self.pass.bind(settings, mode, Quantity::Level)?;
            found.lambda = Some(self.draw_pixel(&program, area)[0] * LEVEL_SCALE);
            Err(why)
        } else {
            self.weights(settings, mode, area, &found.footprint)?
        };
        match weights {
            Ok(weights) => found.add_weights(weights, settings.recipe(mode.storage()).is_box()),
            Err(why) => found.weights_note = Some(settings.language.of(&why)),
        }
        Ok(Some(found))
    }

    /// The footprint and the probes, and whether the filter discards the pixel.
    fn trace(
        &mut self,
        settings: &Settings,
        mode: Mode,
        area: Rect,
    ) -> Result<Option<(Inspection, bool)>> {
        let shows_probes =
            !matches!(mode, Mode::Driver(_)) && self.pass.programs.ensure_probes_show(mode).is_ok();
        let program = self.pass.bind(settings, mode, Quantity::Observed(Observer::Trace))?;
        let record = |record: TraceOutput| {
            self.draw_pixel(program.set("traceRecord", record.number()), area)
        };
        let [count, u, v, is_discarded] = record(TraceOutput::Summary);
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

        let footprint = Footprint {
            uv: [u, v],
            dx: [dudx, dvdx],
            dy: [dudy, dvdy],
            texture: self.picture().size(),
            base_level: settings.base_level,
            wrap: self.in_force(settings, mode).wrap,
        };
        let found = Inspection {
            footprint,
            px,
            py,
            n: if shows_probes { Some(count as u32) } else { None },
            lambda: None,
            probes,
            weights: None,
            weights_note: None,
            skipped: None,
            outside: None,
            far: None,
        };
        Ok(Some((found, is_discarded > 0.0)))
    }

    pub(super) fn draw_pixel(&self, program: &Program, area: Rect) -> [f32; 4] {
        self.pass.draw(&self.drawn, program, Some(area), Blend::Replace);
        self.drawn.read_floats(area)[0]
    }
}

/// Why one draw from the chain is not what a mode shows, if it is not.
fn why_outside_the_chain(mode: Mode) -> Option<Text> {
    if mode.storage() == Storage::Ripmap {
        Some(text!(
            "The rip-map reads a texture of its own, so it has no weights in the mip chain.",
            "rip-map 读取的是它自己的纹理，在 mipmap 链上没有权重。"
        ))
    } else if mode == Mode::REFERENCE {
        Some(text!(
            "The reference is the mean of many draws, so its weights are not measured.",
            "真值是多次绘制的平均，因此不测量它的权重。"
        ))
    } else {
        None
    }
}
