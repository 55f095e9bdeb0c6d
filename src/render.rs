//! Settings in, frame out: the one draw path of every command.
//!
//! A filter draws into a float target, in the space that it filters in. The present pass then
//! composites, applies the view, and encodes into an 8-bit target.

mod inspect;
mod programs;
pub mod ramp;
mod reference;
mod textures;

use std::collections::HashSet;

use anyhow::{Result, ensure};
use image::RgbImage;
pub use inspect::Inspection;
use programs::Programs;
use reference::Reference;
use textures::{Content, Textures};

use crate::gl::{Blend, Format, Gl, Mesh, Pass, Program, Rect, Sampling, Target, Texture};
use crate::glsl;
use crate::mode::{Mode, Storage};
use crate::scene::{self, Scene, Shape};
use crate::settings::{Settings, View};
use crate::shader::Library;
use crate::size::Size;
use crate::texture::color::ColorSpace;
use crate::texture::{Picture, Source, ripmap};

/// What a filter is asked to draw.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Quantity {
    Color,
    /// The same filter on a chain whose texels hold their level's number.
    Level,
    /// The traced filter, which draws what it did.
    Trace,
}

/// Marks the pixels of a level or a trace that no surface covers.
const NO_SURFACE: [f32; 4] = [-1.0; 4];

pub struct Renderer {
    painter: Painter,
    screen: Mesh,
    drawn: Target,
    shown: Target,
    reference: Option<Reference>,
}

/// What it takes to draw the scene with a filter, into any target.
struct Painter {
    gl: Gl,
    programs: Programs,
    textures: Textures,
    mesh: (Scene, Mesh),
    warnings: Vec<String>,
    warned: HashSet<String>,
}

impl Renderer {
    pub fn new(gl: &Gl, settings: &Settings) -> Result<Self> {
        let mut textures = Textures::new(gl, &settings.texture)?;
        let painter = Painter {
            gl: gl.clone(),
            programs: Programs::new(gl, settings.shaders.as_deref())?,
            warnings: textures.take_warnings(),
            textures,
            mesh: (settings.scene, Mesh::new(gl, &settings.scene.triangles())?),
            warned: HashSet::new(),
        };
        Ok(Self {
            painter,
            screen: Mesh::new(gl, &scene::viewport())?,
            drawn: Target::offscreen(gl, settings.size, Format::Rgba32F)?,
            shown: Target::offscreen(gl, settings.size, Format::Rgba8)?,
            reference: None,
        })
    }

    pub fn gl(&self) -> &Gl {
        &self.painter.gl
    }

    pub fn library(&self) -> &Library {
        self.painter.programs.library()
    }

    pub fn picture(&self) -> &Picture {
        self.painter.textures.picture()
    }

    /// The frame as the user sees it.
    pub fn shown(&self) -> &Target {
        &self.shown
    }

    /// What the user should hear since the last call. Each warning is given once.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.painter.warnings)
    }

    /// Whether `filteringMode` is compiled in as a constant.
    pub fn specialises(&self, settings: &Settings) -> bool {
        self.painter.programs.specialises(settings)
    }

    /// Fails if this driver, or the size of this texture, rules the mode out.
    pub fn ensure_available(&self, mode: Mode) -> Result<()> {
        self.painter.ensure_available(mode)
    }

    /// The finished frame.
    pub fn frame(&mut self, settings: &Settings) -> Result<RgbImage> {
        self.prepare(settings)?;
        while self.refine(settings)? {}
        self.draw(settings)?;
        Ok(self.shown.read_image(settings.size.into()))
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
        let (quantity, empty) = match settings.view {
            View::Color | View::Error => (Quantity::Color, background(settings)),
            View::Level => (Quantity::Level, NO_SURFACE),
            View::Probes => (Quantity::Trace, NO_SURFACE),
        };
        self.drawn.clear(empty, None);
        for (mode, area) in sides(settings).filter(|(mode, _)| !is_accumulated(settings, *mode)) {
            let program = self.painter.bind(settings, mode, quantity)?;
            program.set("traceRecord", inspect::Record::Summary.number());
            self.painter.draw(&self.drawn, &program, Some(area), Blend::Replace);
        }
        self.gl().check()
    }

    /// The second half of [`Self::draw`].
    pub fn present(&mut self, settings: &Settings) -> Result<()> {
        let program = self.painter.programs.display(glsl!("display/present.glsl"))?;
        let [r, g, b, _] = background(settings);
        let colors = ramp::of(settings.view).map_or_else(Vec::new, |ramp| ramp.colors());
        program
            .set("drawn", 0)
            .set("reference", 1)
            .set("view", settings.view as i32)
            .set("srgb", settings.color_space == ColorSpace::Srgb)
            .set("opaque", self.painter.textures.is_opaque())
            .set("background", [r, g, b])
            .set("levelScale", textures::LEVEL_SCALE)
            .set("ramp", colors.as_slice())
            .set("rampLength", colors.len() as i32)
            .set("unknown", ramp::to_unit(ramp::UNKNOWN));
        let reference = self.reference.as_ref().map_or(&self.drawn, Reference::target);
        reference.bind_as_texture(1);
        for (mode, area) in sides(settings) {
            if is_accumulated(settings, mode) { reference } else { &self.drawn }.bind_as_texture(0);
            self.shown.draw(
                &program,
                &self.screen,
                Pass { scissor: Some(area), ..Pass::default() },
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
        let program = self.painter.programs.display(glsl!("display/overlay.glsl"))?;
        let texture = Texture::new(self.gl(), Format::Rgba8)?;
        texture.upload(0, size, Some(rgba))?;
        let viewport =
            Some(Rect { x, y: target.size.height as i32 - y - size.height as i32, size });
        target.draw(
            &program,
            &self.screen,
            Pass { viewport, blend: Blend::Over, ..Pass::default() },
        );
        Ok(())
    }

    /// Reads the shaders again and draws with them, or on any failure keeps the old ones.
    pub fn reload_shaders(&mut self, settings: &Settings) -> Result<()> {
        let mut fresh = Programs::new(self.gl(), settings.shaders.as_deref())?;
        fresh.ensure_assignment_compiles()?;
        let old = std::mem::replace(&mut self.painter.programs, fresh);
        self.restart_reference();
        self.draw(settings).inspect_err(|_| self.painter.programs = old)
    }

    /// Reads the texture again and draws with it, or on any failure keeps the old one.
    pub fn reload_texture(&mut self, settings: &Settings) -> Result<()> {
        let old = self.painter.load(&settings.texture)?;
        self.restart_reference();
        self.draw(settings).inspect_err(|_| self.painter.textures = old)
    }

    /// Whether the surface covers each pixel corner, from one pixel outside the frame on every
    /// side: a grid of (width + 3) × (height + 3), top row first.
    pub fn corner_coverage(&mut self, settings: &Settings) -> Result<Vec<bool>> {
        self.prepare(settings)?;
        let grid = Size::new(settings.size.width + 3, settings.size.height + 3);
        if settings.scene.shape == Shape::Flat {
            return Ok(vec![true; grid.area()]);
        }
        let ([w, h], [grid_w, grid_h]) = (settings.size.to_f32(), grid.to_f32());
        let mut matrices = settings.scene.matrices(settings.size);
        matrices.projection.append_nonuniform_scaling_mut(&[w / grid_w, h / grid_h, 1.0].into());
        let program = self.painter.programs.coverage()?;
        let target = Target::offscreen(self.gl(), grid, Format::Rgba8)?;
        target.clear([0.0; 4], None);
        self.painter.draw(&target, program.set_matrices(&matrices), None, Blend::Replace);
        Ok(target.read_image(grid.into()).pixels().map(|pixel| pixel[0] > 0).collect())
    }

    /// Brings the texture, the mesh and the targets in line with the settings.
    fn prepare(&mut self, settings: &Settings) -> Result<()> {
        let gl = self.gl().clone();
        if *self.painter.textures.source() != settings.texture {
            self.painter.load(&settings.texture)?;
        }
        if self.painter.mesh.0 != settings.scene {
            self.painter.mesh = (settings.scene, Mesh::new(&gl, &settings.scene.triangles())?);
        }
        if self.shown.size != settings.size {
            let drawn = Target::offscreen(&gl, settings.size, Format::Rgba32F)?;
            self.shown = Target::offscreen(&gl, settings.size, Format::Rgba8)?;
            self.drawn = drawn;
        }
        Ok(())
    }
}

impl Painter {
    /// Replaces the textures and returns the old ones.
    fn load(&mut self, source: &Source) -> Result<Textures> {
        let mut fresh = Textures::new(&self.gl, source)?;
        self.warnings.append(&mut fresh.take_warnings());
        Ok(std::mem::replace(&mut self.textures, fresh))
    }

    fn warn(&mut self, warning: String) {
        if self.warned.insert(warning.clone()) {
            self.warnings.push(warning);
        }
    }

    /// Binds the texture with the mode's sampler state, and returns its program, ready to draw.
    fn bind(
        &mut self,
        settings: &Settings,
        mode: Mode,
        quantity: Quantity,
    ) -> Result<programs::Shared> {
        self.ensure_available(mode)?;
        let full_size = self.textures.picture().size();
        let last_level = full_size.last_level();
        ensure!(
            settings.base_level <= last_level,
            "--base-level {} does not exist: the levels of a {full_size} texture are 0 to {last_level}",
            settings.base_level
        );
        let max_level = settings.max_level.min(last_level);
        let anisotropy = mode.anisotropy(settings.max_anisotropy);

        let mut sampling = Sampling { wrap: settings.wrap, ..Sampling::new(mode.min_filter()) };
        if mode.storage() != Storage::Ripmap {
            (sampling.base_level, sampling.max_level) = (settings.base_level, max_level);
        }
        // Only the driver's modes leave these to the sampler; the rest apply them in GLSL.
        if let Mode::Driver(_) = mode {
            sampling.lod_bias = settings.lod_bias;
            (sampling.min_lod, sampling.max_lod) = (settings.min_lod, settings.max_lod);
            sampling.max_anisotropy = anisotropy;
        }
        let content = if quantity == Quantity::Level { Content::Levels } else { Content::Colors };
        let granted =
            self.textures.get(settings.recipe(), mode.storage(), content)?.sample_with(&sampling);
        if let Mode::Driver(_) = mode {
            let asked = settings.max_anisotropy.unwrap_or(anisotropy);
            if let Some(limit) = self.gl.driver().max_anisotropy.filter(|&limit| limit < asked) {
                self.warn(format!(
                    "anisotropy {asked} is limited to the driver's maximum of {limit}; \
                     {mode} samples with {granted}"
                ));
            }
            if quantity == Quantity::Trace {
                self.warn("the driver does not tell where its probes are, or how many".into());
            }
        }

        let base_size = full_size.level(settings.base_level).to_f32();
        let passes = if mode == Mode::REFERENCE { reference::passes(settings) } else { 1 };
        let program = self.programs.filter(settings, mode, quantity == Quantity::Trace)?;
        program
            .set_matrices(&settings.scene.matrices(settings.size))
            .set("texSlot", 0)
            .set("lodBias", settings.lod_bias)
            .set("minLod", settings.min_lod)
            .set("maxLod", settings.max_lod)
            .set("baseLevel", settings.base_level as i32)
            .set("maxLevel", max_level as i32)
            .set("maxAnisotropy", anisotropy)
            .set("traceSize", base_size)
            .set("tracePasses", passes as f32);
        if let Mode::Further(_) = mode {
            program
                .set("size", base_size)
                .set("samples", reference::samples(settings.pixel_filter, 0).as_slice());
        }
        Ok(program)
    }

    fn ensure_available(&self, mode: Mode) -> Result<()> {
        let driver = self.gl.driver();
        ensure!(
            driver.max_anisotropy.is_some() || !mode.is_driver_anisotropic(),
            "{mode} needs the extension GL_EXT_texture_filter_anisotropic, which this driver \
             lacks; the hand-written modes 5 to 8 work without it"
        );
        if mode.storage() == Storage::Ripmap {
            ripmap::ensure_fits(self.textures.picture().size(), driver.max_texture_size)?;
        }
        Ok(())
    }

    fn draw(&self, target: &Target, program: &Program, scissor: Option<Rect>, blend: Blend) {
        let (scene, mesh) = &self.mesh;
        let pass = Pass { viewport: None, scissor, blend, cull_back_faces: scene.is_one_sided() };
        target.draw(program, mesh, pass);
    }
}

/// The background as an opaque colour in the space that is filtered.
fn background(settings: &Settings) -> [f32; 4] {
    let [r, g, b] = settings.background.map(|stored| settings.color_space.decode(stored));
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
