//! Settings in, frame out: the one draw path of every command.
//!
//! A filter draws into a float target, in the space that it filters in. The present pass then
//! composites, applies the view, and encodes into an 8-bit target.

mod cost;
mod filter_pass;
mod inspect;
mod knobs;
mod programs;
pub mod ramp;
mod reference;
mod samples;
mod textures;
mod trial;
mod weights;

use std::rc::Rc;

use anyhow::{Result, bail};
use filter_pass::{FilterPass, Quantity};
use image::RgbImage;
pub use inspect::{Inspection, Probe};
pub use knobs::Knob;
use programs::Programs;
use reference::Reference;

use crate::host::gl::{Blend, DrawState, Gl, Mesh, Program, Rect, Target, TexelFormat, Texture};
use crate::host::mode::{Classic, Mode};
use crate::host::scene::{self, Shape};
use crate::host::settings::{Settings, View};
use crate::host::shader::ShaderLibrary;
use crate::images::{ColorSpace, Picture, Size};
use crate::support::language::Text;
use crate::{glsl, text};

/// Marks the pixels of a level or a trace that no surface covers.
const NO_SURFACE: [f32; 4] = [-1.0; 4];

/// The renderer turns settings into a frame, and keeps what the next frame can reuse.
pub struct Renderer {
    pass: FilterPass,
    screen: Mesh,
    drawn: Target,
    shown: Target,
    reference: Option<Reference>,
    /// What the difference view subtracts.
    solution: Option<Target>,
}

impl Renderer {
    pub fn new(gl: &Gl, settings: &Settings, library: ShaderLibrary) -> Result<Self> {
        Ok(Self {
            pass: FilterPass::new(gl, settings, library)?,
            screen: Mesh::new(gl, &scene::viewport())?,
            drawn: Target::offscreen(gl, settings.size, TexelFormat::Rgba32F)?,
            shown: Target::offscreen(gl, settings.size, TexelFormat::Rgba8)?,
            reference: None,
            solution: None,
        })
    }

    pub fn gl(&self) -> &Gl {
        &self.pass.gl
    }

    pub fn library(&self) -> &ShaderLibrary {
        self.pass.programs.library()
    }

    pub fn picture(&self) -> &Picture {
        self.pass.textures.picture()
    }

    /// The frame as the user sees it.
    pub fn shown(&self) -> &Target {
        &self.shown
    }

    /// What the user should hear since the last call. Each warning is given once.
    pub fn take_warnings(&mut self) -> Vec<Text> {
        self.pass.take_warnings()
    }

    /// Whether `filteringMode` is compiled in as a constant.
    pub fn specialises(&self, settings: &Settings) -> bool {
        self.pass.programs.specialises(settings)
    }

    /// The settings that the shader of modes 1–8 has no uniform for.
    pub fn missing_knobs(&self) -> &[Knob] {
        &self.pass.programs.missing_knobs
    }

    /// Whether the frame shows modes 1–8 from a shader that has no uniform for this setting.
    pub fn ignores(&self, knob: Knob, settings: &Settings) -> bool {
        settings.shows_a_hand_mode() && self.missing_knobs().contains(&knob)
    }

    /// The settings less those that have no effect on one of the frame's modes.
    pub fn in_force(&self, settings: &Settings, mode: Mode) -> Settings {
        self.pass.in_force(settings, mode)
    }

    /// Fails if this driver, or the size of this texture, rules the mode out.
    pub fn ensure_available(&self, mode: Mode) -> Result<()> {
        self.pass.ensure_available(mode)
    }

    /// The finished frame.
    pub fn frame(&mut self, settings: &Settings) -> Result<RgbImage> {
        self.prepare(settings)?;
        while self.refine(settings)? {}
        self.draw(settings)?;
        let frame = self.shown.read_image(settings.size.into());
        self.gl().ensure_alive().map(|()| frame)
    }

    /// Draws a frame, with the reference as far as it has converged. On failure the frame that
    /// was shown before is left as it is.
    pub fn draw(&mut self, settings: &Settings) -> Result<()> {
        self.filter(settings)?;
        self.present(settings)
    }

    /// The first half of [`Self::draw`], which is all that differs between modes.
    pub fn filter(&mut self, settings: &Settings) -> Result<()> {
        self.prepare(settings)?;
        if self.reference_progress(settings) == Some(0.0) {
            self.refine(settings)?;
        }
        if settings.view == View::Difference {
            self.draw_solution(settings)?;
        }
        let quantity = Quantity::of(settings.view);
        let empty = if quantity == Quantity::Color { background(settings) } else { NO_SURFACE };
        self.drawn.clear(empty, None);
        for (mode, area) in sides(settings).filter(|(mode, _)| !is_accumulated(settings, *mode)) {
            let program = self.bind_view(settings, mode)?;
            self.pass.draw(&self.drawn, &program, Some(area), Blend::Replace);
        }
        self.gl().check()
    }

    /// Binds all that the settings' one mode needs. The function that is returned then clears the
    /// frame and draws it so many times over, with next to no other call.
    pub fn ready_to_repeat(&mut self, settings: &Settings) -> Result<impl Fn(u32)> {
        self.prepare(settings)?;
        let program = self.pass.bind(settings, settings.mode, Quantity::Color)?;
        let (pass, target, background) = (&self.pass, &self.drawn, background(settings));
        Ok(move |times: u32| {
            target.clear(background, None);
            pass.draw_with(
                target,
                &program,
                DrawState { repeats: times - 1, ..DrawState::default() },
            );
        })
    }

    /// The program that draws a mode in the settings' view.
    fn bind_view(&mut self, settings: &Settings, mode: Mode) -> Result<Rc<Program>> {
        if settings.view == View::Probes {
            self.pass.ensure_probes_show(mode)?;
        }
        let program = self.pass.bind(settings, mode, Quantity::of(settings.view))?;
        program.set("traceRecord", inspect::TraceOutput::Count.number());
        Ok(program)
    }

    fn draw_solution(&mut self, settings: &Settings) -> Result<()> {
        let target = match self.solution.take() {
            Some(old) if old.size == settings.size => old,
            _ => Target::offscreen(self.gl(), settings.size, TexelFormat::Rgba32F)?,
        };
        let target = self.solution.insert(target);
        target.clear(background(settings), None);
        for (mode, area) in sides(settings) {
            let Some(classic) = mode.classic() else {
                bail!(text!(
                    "{mode} has no solution to differ from; the difference view is for modes 1 to 8",
                    "{mode} 没有对应的参考解答；差异视图只适用于模式 1 至 8"
                ));
            };
            let program = self.pass.bind(settings, Mode::Solution(classic), Quantity::Color)?;
            self.pass.draw(target, &program, Some(area), Blend::Replace);
        }
        Ok(())
    }

    /// The second half of [`Self::draw`].
    pub fn present(&mut self, settings: &Settings) -> Result<()> {
        let program = self.pass.programs.display(glsl!("display/present.glsl"))?;
        let colors = ramp::of(settings.view).map_or_else(Vec::new, |ramp| ramp.colors());
        program
            .set("drawn", 0)
            .set("reference", 1)
            .set("view", settings.view as i32)
            .set("srgb", settings.color_space == ColorSpace::Srgb)
            .set("opaque", self.pass.textures.is_opaque())
            .set("background", settings.decoded_background())
            .set("levelScale", textures::LEVEL_SCALE)
            .set("ramp", colors.as_slice())
            .set("rampLength", colors.len() as i32)
            .set("unknown", ramp::to_unit(ramp::UNKNOWN));
        let reference = self.reference.as_ref().map_or(&self.drawn, Reference::target);
        match &self.solution {
            Some(solution) if settings.view == View::Difference => solution.bind_as_texture(1),
            _ => reference.bind_as_texture(1),
        }
        for (mode, area) in sides(settings) {
            let source = if is_accumulated(settings, mode) { reference } else { &self.drawn };
            source.bind_as_texture(0);
            self.shown.draw(
                &program,
                &self.screen,
                DrawState { scissor: Some(area), ..DrawState::default() },
            );
        }
        Ok(())
    }

    /// Draws premultiplied RGBA over a target, with its top left corner at `(x, y)` from the top.
    pub fn draw_panel(
        &mut self,
        target: &Target,
        (x, y): (i32, i32),
        size: Size,
        rgba: &[u8],
    ) -> Result<()> {
        let program = self.pass.programs.display(glsl!("display/overlay.glsl"))?;
        let texture = Texture::new(self.gl(), TexelFormat::Rgba8)?;
        texture.upload(0, size, Some(rgba))?;
        let viewport =
            Some(Rect { x, y: target.size.height as i32 - y - size.height as i32, size });
        target.draw(
            &program,
            &self.screen,
            DrawState { viewport, blend: Blend::Over, ..DrawState::default() },
        );
        Ok(())
    }

    /// Draws with other shaders, or on any failure keeps the old ones.
    pub fn reload_shaders(&mut self, settings: &Settings, library: ShaderLibrary) -> Result<()> {
        let mut fresh = Programs::new(self.gl(), library)?;
        for mode in [Mode::Hand(Classic::Nearest)].iter().chain(&settings.filters) {
            fresh.bounded_source(*mode)?;
        }
        self.pass.tried.clear();
        let old = std::mem::replace(&mut self.pass.programs, fresh);
        let drawn = self.draw_afresh(settings);
        if drawn.is_err() {
            self.pass.programs = old;
            self.pass.tried.clear();
        }
        drawn
    }

    /// Reads the texture again and draws with it, or on any failure keeps the old one.
    pub fn reload_texture(&mut self, settings: &Settings) -> Result<()> {
        let old = self.pass.load(settings)?;
        let drawn = self.draw_afresh(settings);
        if drawn.is_err() {
            self.pass.textures = old;
        }
        drawn
    }

    /// Draws with new shaders or texels. Each side's filter is tried before anything is thrown
    /// away, since a converging reference presents the old targets again.
    fn draw_afresh(&mut self, settings: &Settings) -> Result<()> {
        self.try_filters(settings)?;
        self.restart_reference();
        self.draw(settings)
    }

    /// Builds and tries each side's filter, without drawing the frame.
    pub fn try_filters(&mut self, settings: &Settings) -> Result<()> {
        self.pass.prepare(settings)?;
        for (mode, _) in sides(settings) {
            self.bind_view(settings, mode)?;
        }
        Ok(())
    }

    /// Whether the surface covers each pixel corner, from one pixel outside the frame on every
    /// side: a grid of (width + 3) × (height + 3), top row first.
    pub fn corner_coverage(&mut self, settings: &Settings) -> Result<Vec<bool>> {
        self.prepare(settings)?;
        let grid = Size::new(settings.size.width + 3, settings.size.height + 3);
        if settings.scene.shape == Shape::Flat {
            return Ok(vec![true; grid.area()]);
        }
        let [w, h] = settings.size.to_f32();
        let [grid_w, grid_h] = grid.to_f32();
        let mut matrices = settings.scene.matrices(settings.size);
        matrices.projection.append_nonuniform_scaling_mut(&[w / grid_w, h / grid_h, 1.0].into());
        let program = self.pass.programs.coverage()?;
        let target = Target::offscreen(self.gl(), grid, TexelFormat::Rgba8)?;
        target.clear([0.0; 4], None);
        self.pass.draw(&target, program.set_matrices(&matrices), None, Blend::Replace);
        Ok(target.read_image(grid.into()).pixels().map(|pixel| pixel[0] > 0).collect())
    }

    /// Brings the texture, the mesh and the targets in line with the settings.
    fn prepare(&mut self, settings: &Settings) -> Result<()> {
        let gl = self.gl().clone();
        self.pass.prepare(settings)?;
        if self.shown.size != settings.size {
            let drawn = Target::offscreen(&gl, settings.size, TexelFormat::Rgba32F)?;
            self.shown = Target::offscreen(&gl, settings.size, TexelFormat::Rgba8)?;
            self.drawn = drawn;
        }
        Ok(())
    }
}

/// The background as an opaque colour in the space that is filtered.
fn background(settings: &Settings) -> [f32; 4] {
    let [r, g, b] = settings.decoded_background();
    [r, g, b, 1.0]
}

/// The whole frame, or the two sides of the split.
fn sides(settings: &Settings) -> impl Iterator<Item = (Mode, Rect)> {
    let Size { width, height } = settings.size;
    let columns =
        |from: u32, to: u32| Rect { x: from as i32, y: 0, size: Size::new(to - from, height) };
    let divider = settings.split.map_or(width, |_| settings.divider_column());
    let right = settings.split.map(|mode| (mode, columns(divider, width)));
    [(settings.mode, columns(0, divider))].into_iter().chain(right)
}

/// Whether this mode's pixels come from the reference's own target.
fn is_accumulated(settings: &Settings, mode: Mode) -> bool {
    mode == Mode::REFERENCE && matches!(settings.view, View::Color | View::Error)
}
