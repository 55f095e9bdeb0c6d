//! Draws the scene with one filter: the mode's program, its uniforms and its sampler state.

use std::rc::Rc;

use anyhow::{Result, bail, ensure};

use super::programs::{Observer, Programs};
use super::textures::{Content, Textures};
use super::trial::{self, Tried};
use super::{Knob, knobs, samples};
use crate::host::gl::{Blend, DrawState, Gl, Mesh, Program, Rect, Sampling, Target, Texture};
use crate::host::mode::{Mode, Storage};
use crate::host::scene::Scene;
use crate::host::settings::{Settings, View};
use crate::host::shader::ShaderLibrary;
use crate::shading::{MAX_ROUNDS, endless_loop};

use crate::host::texture::ripmap;
use crate::support::language::Text;
use crate::text;

/// Our own filters read no more texels a pixel than this over a frame, nor does a pass of the
/// reference.
const USUAL_WORK: u32 = 256;

/// What a filter is asked to draw.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    Color,
    /// The level that is read, which the filter draws from a chain whose texels hold their level's
    /// number.
    Level,
    /// The colour, drawn from the black chain in which the inspector lights texels.
    Weight,
    /// Something about what the filter did.
    Observed(Observer),
}

impl Quantity {
    pub fn of(view: View) -> Self {
        match view {
            View::Color | View::Error | View::Difference => Self::Color,
            View::Level => Self::Level,
            View::Probes => Self::Observed(Observer::Trace),
        }
    }
}

pub struct FilterPass {
    pub gl: Gl,
    pub programs: Programs,
    pub textures: Textures,
    mesh: (Scene, Mesh),
    warnings: Vec<Text>,
    warned: Vec<Text>,
    /// For each mode that is not ours, the settings that it was last tried with and its work a pixel.
    pub tried: Vec<(Settings, u32)>,
}

impl FilterPass {
    pub fn new(gl: &Gl, settings: &Settings, library: ShaderLibrary) -> Result<Self> {
        let mut textures = Textures::new(gl, &settings.texture, settings.color_space)?;
        let mut warnings = textures.take_warnings();
        warnings.extend(settings.filters.iter().filter_map(|mode| mode.name_taken_over()));
        Ok(Self {
            gl: gl.clone(),
            programs: Programs::new(gl, library)?,
            warnings,
            textures,
            mesh: (settings.scene, Mesh::new(gl, &settings.scene.triangles())?),
            warned: Vec::new(),
            tried: Vec::new(),
        })
    }

    /// Brings the texture and the mesh in line with the settings.
    pub fn prepare(&mut self, settings: &Settings) -> Result<()> {
        if !self.textures.is_of(&settings.texture, settings.color_space) {
            self.load(settings)?;
        }
        if self.mesh.0 != settings.scene {
            self.mesh = (settings.scene, Mesh::new(&self.gl, &settings.scene.triangles())?);
        }
        Ok(())
    }

    /// Replaces the textures and returns the old ones.
    pub fn load(&mut self, settings: &Settings) -> Result<Textures> {
        let mut fresh = Textures::new(&self.gl, &settings.texture, settings.color_space)?;
        self.warnings.append(&mut fresh.take_warnings());
        Ok(std::mem::replace(&mut self.textures, fresh))
    }

    pub fn take_warnings(&mut self) -> Vec<Text> {
        self.warnings.drain(..).chain(self.programs.warnings.drain(..)).collect()
    }

    fn warn(&mut self, warning: Text) {
        if !self.warned.contains(&warning) {
            self.warned.push(warning.clone());
            self.warnings.push(warning);
        }
    }

    /// The solution beside a user's shader ignores what that does, or the two would differ through
    /// no mistake.
    pub fn in_force(&self, settings: &Settings, mode: Mode) -> Settings {
        if settings.shows_a_hand_mode() && matches!(mode, Mode::Hand(_) | Mode::Solution(_)) {
            return knobs::without(&self.programs.missing_knobs, settings);
        }
        settings.clone()
    }

    /// Binds the texture with the mode's sampler state, and returns its program, ready to draw.
    pub fn bind(
        &mut self,
        settings: &Settings,
        mode: Mode,
        quantity: Quantity,
    ) -> Result<Rc<Program>> {
        let mode = mode.at_budget(settings.budget);
        let settings = &self.in_force(settings, mode);
        self.ensure_available(mode)?;
        let work = self.work_a_pixel(settings, mode)?;
        let program = self.bind_untried(settings, mode, quantity)?;
        program.expect_work(work);
        Ok(program)
    }

    /// A shader that is not ours is first tried on a few pixels, whenever the settings have changed.
    /// Even a bounded loop takes too long over a whole frame if it never ends by itself.
    fn work_a_pixel(&mut self, settings: &Settings, mode: Mode) -> Result<u32> {
        let Some(source) = self.programs.bounded_source(mode)? else {
            return Ok(USUAL_WORK);
        };
        let subject = settings.only(mode);
        if let Some((_, work)) = self.tried.iter().find(|(tried, _)| *tried == subject) {
            return Ok(*work);
        }
        let source = source.clone();
        let program = self.bind_untried(settings, mode, Quantity::Observed(Observer::Trial))?;
        let work = match trial::run(&self.gl, &program, &self.mesh.1, settings.size)? {
            Tried::EndlessLoop { line } => bail!(endless_loop(&source.locate(line))),
            Tried::Finished { most_work } => most_work.max(USUAL_WORK),
            // A round of a loop, and a fetch in it.
            Tried::NoSurface => 2 * MAX_ROUNDS,
        };
        self.tried.retain(|(tried, _)| tried.mode != mode);
        self.tried.push((subject, work));
        Ok(work)
    }

    fn bind_untried(
        &mut self,
        settings: &Settings,
        mode: Mode,
        quantity: Quantity,
    ) -> Result<Rc<Program>> {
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
            sampling.base_level = settings.base_level;
            sampling.max_level = max_level;
        }
        self.add_unapplied_options(&mut sampling, settings, mode)?;
        let granted = self.texture(settings, mode, quantity)?.sample_with(&sampling);
        let asked = match mode {
            Mode::Driver(_) => settings.max_anisotropy.unwrap_or(anisotropy),
            _ => sampling.max_anisotropy,
        };
        let limit = self.gl.driver().max_anisotropy;
        if let Some(limit) = limit.or(mode.path().map(|_| 1.0)).filter(|&limit| limit < asked) {
            self.warn(text!(
                "anisotropy {asked} is limited to the driver's maximum of {limit}; \
                 {mode} samples with {granted}",
                "各向异性 {asked} 超过了驱动的上限 {limit}，{mode} 实际使用 {granted}"
            ));
        }

        let base_size = full_size.level(settings.base_level).to_f32();
        let observer =
            if let Quantity::Observed(observer) = quantity { Some(observer) } else { None };
        let program = self.programs.of_mode(settings, mode, observer)?;
        program
            .set_matrices(&settings.scene.matrices(settings.size))
            .set("texSlot", 0)
            .set("lodBias", settings.lod_bias)
            .set("minLod", settings.min_lod)
            .set("maxLod", settings.max_lod)
            .set("baseLevel", settings.base_level as i32)
            .set("maxLevel", max_level as i32)
            .set("maxAnisotropy", anisotropy)
            .set("traceSize", base_size);
        if let Mode::Further(_) = mode {
            program.set("size", base_size).set("budget", settings.budget);
        }
        // The passes of the colour go on to later samples; the debug views stay with the first.
        if mode == Mode::REFERENCE {
            samples::upload(&program, settings, 0..samples::FIRST_PASS);
        }
        Ok(program)
    }

    /// The texture from which a mode draws this quantity.
    pub fn texture(
        &mut self,
        settings: &Settings,
        mode: Mode,
        quantity: Quantity,
    ) -> Result<Rc<Texture>> {
        let content = match quantity {
            Quantity::Weight => return self.textures.black(),
            Quantity::Level => Content::Levels,
            Quantity::Color | Quantity::Observed(_) => Content::Colors,
        };
        self.textures.get(settings.recipe(mode.storage()), mode.storage(), content)
    }

    /// Each option acts once: in the shader if that applies it, and otherwise in the sampler.
    fn add_unapplied_options(
        &mut self,
        sampling: &mut Sampling,
        settings: &Settings,
        mode: Mode,
    ) -> Result<()> {
        let unapplied = self.programs.unapplied(mode)?;
        for knob in unapplied.knobs {
            match knob {
                _ if !unapplied.calls_the_sampler => self.warn_if_turned(knob, settings, mode),
                Knob::LodBias => sampling.lod_bias = settings.lod_bias,
                Knob::MinLod => sampling.min_lod = settings.min_lod,
                Knob::MaxLod => sampling.max_lod = settings.max_lod,
                // A file's sampler is trilinear unless a limit is asked for.
                Knob::MaxAnisotropy if mode.path().is_some() && !knob.is_turned(settings) => {}
                Knob::MaxAnisotropy => {
                    sampling.max_anisotropy = mode.anisotropy(settings.max_anisotropy)
                }
                Knob::Formulas | Knob::Wrap => {}
            }
        }
        Ok(())
    }

    fn warn_if_turned(&mut self, knob: Knob, settings: &Settings, mode: Mode) {
        let (option, (_, uniform)) = (knob.option(), knob.uniform());
        if knob.is_turned(settings) {
            self.warn(text!(
                "{option} does not change {mode}, which neither uses `{uniform}` nor calls the sampler",
                "{option} 对 {mode} 不起作用：它既没有使用 `{uniform}`，也没有调用采样器"
            ));
        }
    }

    /// Fails if the probes view cannot be drawn, and warns if it will not say anything.
    pub fn ensure_probes_show(&mut self, mode: Mode) -> Result<()> {
        if let Mode::Driver(_) = mode {
            self.warn(text!(
                "the driver does not tell where its probes are, or how many",
                "驱动不提供探针的位置和个数"
            ));
        }
        self.programs.ensure_probes_show(mode)
    }

    pub fn ensure_available(&self, mode: Mode) -> Result<()> {
        let driver = self.gl.driver();
        ensure!(
            driver.max_anisotropy.is_some() || !mode.is_driver_anisotropic(),
            text!(
                "{mode} needs the extension GL_EXT_texture_filter_anisotropic, which this driver \
             lacks; the hand-written modes 5 to 8 work without it",
                "{mode} 需要扩展 GL_EXT_texture_filter_anisotropic，而此驱动不支持；手写的模式 5 至 8 不受影响"
            )
        );
        if mode.storage() == Storage::Ripmap {
            ripmap::ensure_fits(self.textures.picture().size(), driver.max_texture_size)?;
        }
        Ok(())
    }

    pub fn draw(&self, target: &Target, program: &Program, scissor: Option<Rect>, blend: Blend) {
        self.draw_with(target, program, DrawState { scissor, blend, ..DrawState::default() });
    }

    pub fn draw_with(&self, target: &Target, program: &Program, state: DrawState) {
        let (scene, mesh) = &self.mesh;
        target.draw(program, mesh, DrawState { cull_back_faces: scene.is_one_sided(), ..state });
    }
}
