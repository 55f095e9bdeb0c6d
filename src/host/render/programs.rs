//! Builds each shader program when it is first needed, and keeps it.

use std::rc::Rc;

use anyhow::{Result, bail, ensure};

use super::Knob;
use crate::host::further::FilterFile;
use crate::host::gl::{Gl, Program};
use crate::host::mode::{Classic, Mode};
use crate::host::settings::Settings;
use crate::host::shader::ShaderLibrary;
use crate::shading::{
    ASSIGNMENT_UNIFORMS, Answer, GlslFile, MODE_UNIFORMS, Probes, ShaderFile, ShaderPair,
    ShaderSource, Written,
};
use crate::support::language::Text;
use crate::{glsl, text};

/// An `int` uniform that selects a branch, and its value.
type Switch = (&'static str, i32);

/// The types and names of the uniforms that every filter is given.
#[rustfmt::skip]
const SAMPLER_UNIFORMS: [(&str, &str); 7] = [
    ("int", "wrapMode"), ("int", "baseLevel"), ("int", "maxLevel"),
    ("float", "lodBias"), ("float", "minLod"), ("float", "maxLod"), ("float", "maxAnisotropy"),
];

/// What a filter's program draws in place of its colour.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Observer {
    Trace,
    Reads,
    Trial,
}

#[derive(PartialEq)]
enum Key {
    Display(GlslFile),
    Filter { family: Mode, observer: Option<Observer>, constants: Vec<Switch> },
}

#[derive(Clone)]
struct Filter {
    pair: ShaderPair,
    /// Whether someone else wrote it, so that its loops had to be bounded.
    is_bounded: bool,
    /// For a `--filter` file, the sampler's options that it does not apply itself.
    unapplied: Unapplied,
}

#[derive(Clone, Default)]
pub struct Unapplied {
    pub knobs: Vec<Knob>,
    /// Whether the sampler can make up for them, which it cannot in a `texelFetch`.
    pub calls_the_sampler: bool,
}

impl Filter {
    fn ours(pair: ShaderPair) -> Self {
        Self { pair, is_bounded: false, unapplied: Unapplied::default() }
    }
}

pub struct Programs {
    gl: Gl,
    library: ShaderLibrary,
    /// The shaders of modes 1–8 are read once, so that every mode comes from the same version of the files.
    assignment: Answer,
    /// The settings that those shaders have no uniform for.
    pub missing_knobs: Vec<Knob>,
    filters: Vec<(Mode, Filter)>,
    built: Vec<(Key, Rc<Program>)>,
    pub warnings: Vec<Text>,
}

/// One mode for all those that share a pair of shaders.
fn family(mode: Mode) -> Mode {
    match mode {
        Mode::Hand(_) => Mode::Hand(Classic::Nearest),
        Mode::Solution(_) => Mode::Solution(Classic::Nearest),
        Mode::Driver(_) => Mode::Driver(Classic::Nearest),
        Mode::Further(_) => mode,
    }
}

impl Programs {
    pub fn new(gl: &Gl, library: ShaderLibrary) -> Result<Self> {
        let gl = gl.clone();
        let assignment = library.assignment()?;
        // Shaders that cannot be read fail later, with their cause.
        let uniforms =
            ShaderPair::new(&gl, &GlslFile::VERTEX.written(), &assignment.fragment.written())
                .map_or(Vec::new(), |pair| pair.used_uniforms());
        Ok(Self {
            gl,
            missing_knobs: Knob::missing_from(&uniforms),
            assignment,
            library,
            filters: Vec::new(),
            built: Vec::new(),
            warnings: Vec::new(),
        })
    }

    pub fn library(&self) -> &ShaderLibrary {
        &self.library
    }

    /// A software renderer runs every branch of an `if` on a uniform, so there mode 1 would cost
    /// as much as all eight. Compiling the switches in as constants removes the dead branches.
    pub fn specialises(&self, settings: &Settings) -> bool {
        self.gl.driver().software && !settings.force_uniform
    }

    /// Fails unless the mode's shaders compile. Returns its fragment shader if that is not ours.
    pub fn bounded_source(&mut self, mode: Mode) -> Result<Option<&ShaderSource>> {
        let filter = self.filter(mode)?;
        Ok(if filter.is_bounded { Some(&filter.pair.fragment) } else { None })
    }

    /// The options that a mode's shader leaves to the sampler.
    pub fn unapplied(&mut self, mode: Mode) -> Result<Unapplied> {
        if let Mode::Driver(_) = mode {
            return Ok(Unapplied { knobs: Knob::OF_THE_SAMPLER.into(), calls_the_sampler: true });
        }
        Ok(self.filter(mode)?.unapplied.clone())
    }

    /// Fails, with the reason, unless the mode's shader has the function that its probes are known by.
    pub fn ensure_probes_show(&mut self, mode: Mode) -> Result<()> {
        let source = &self.filter(mode)?.pair.fragment;
        if let probes @ Probes::ReadsBy(function) = probes_of(mode)
            && !source.shows(probes)
        {
            let name = source.name();
            bail!(text!(
                "cannot follow the probes of {name}: it has no function {function}(uv, ...); \
                 use the assignment's function names",
                "无法追踪 {name} 的探针：其中没有函数 {function}(uv, ...)，请沿用作业中的函数名"
            ));
        }
        Ok(())
    }

    fn filter(&mut self, mode: Mode) -> Result<&Filter> {
        let mode = family(mode);
        if let Some(known) = self.filters.iter().position(|(known, _)| *known == mode) {
            return Ok(&self.filters[known].1);
        }
        let filter = match mode {
            Mode::Hand(_) if !self.assignment.is_built_in() => self.assignment_filter()?,
            Mode::Hand(_) | Mode::Solution(_) => {
                let pair = ShaderPair::new(
                    &self.gl,
                    &GlslFile::VERTEX.written(),
                    &GlslFile::FRAGMENT.written(),
                )?;
                Filter::ours(pair)
            }
            Mode::Driver(_) => {
                self.further_filter(&FilterFile::Ours(glsl!("filters/driver.glsl")))?
            }
            Mode::Further(further) => self.further_filter(&further.shader)?,
        };
        self.filters.push((mode, filter));
        Ok(&self.filters[self.filters.len() - 1].1)
    }

    fn assignment_filter(&mut self) -> Result<Filter> {
        let prepared = self.assignment.prepare(&self.gl)?;
        if let Some(unfed) = prepared.unfed_input {
            return Err(unfed.into());
        }
        self.warnings.extend(prepared.version);
        self.warnings.extend(prepared.not_portable);
        self.warnings.extend(prepared.pair.fragment.use_of_sampler());
        let offered =
            [&ASSIGNMENT_UNIFORMS[..], &[("int", "formulas")], &SAMPLER_UNIFORMS].concat();
        self.warn_of_unset_uniforms(
            &prepared.pair,
            &|name| prepared.influence.matters(name),
            &offered,
        );
        Ok(Filter {
            pair: prepared.pair.map(|stage| stage.bounded().with_all_defined()),
            is_bounded: true,
            unapplied: Unapplied::default(),
        })
    }

    fn further_filter(&mut self, file: &FilterFile) -> Result<Filter> {
        const COMMON: GlslFile = glsl!("filters/common.glsl");
        const WEIGHTS: GlslFile = glsl!("filters/weights.glsl");
        let mut is_edited = false;
        let mut read = |ours: GlslFile| -> Result<Written> {
            let file = self.library.read(ours)?;
            is_edited |= !ours.is(&file);
            Ok(file.written())
        };
        let vertex = read(GlslFile::VERTEX)?;
        let common = read(COMMON)?;
        let (shared, own) = match file {
            FilterFile::Ours(ours) => (common, read(*ours)?),
            FilterFile::OnWeights(ours) => (common.followed_by(&read(WEIGHTS)?), read(*ours)?),
            FilterFile::Users(path) => {
                let own = ShaderFile::read(path)?.written();
                (common.in_core_version(self.version_for(&own)), own)
            }
        };
        let mut pair = ShaderPair::new(&self.gl, &vertex, &shared.followed_by(&own))?;
        if !is_edited && !matches!(file, FilterFile::Users(_)) {
            return Ok(Filter::ours(pair));
        }

        let name = own.name();
        ensure!(
            pair.fragment.count_definitions("main") <= 1,
            text!(
                "{name} has a main(); a filter defines only `vec4 filtered(vec2 uv)`, and a whole \
                 shader goes with --shaders",
                "{name} 中有 main()；过滤器只需定义 `vec4 filtered(vec2 uv)`，完整的着色器请用 --shaders"
            )
        );
        ensure!(
            own.mentions("filtered"),
            text!(
                "{name} does not define `vec4 filtered(vec2 uv)`",
                "{name} 没有定义 `vec4 filtered(vec2 uv)`"
            )
        );
        pair.fragment = pair.fragment.with_names_kept_apart();
        // No mark depends on a filter, so the driver may say which of its inputs and uniforms matter.
        let program = pair.with_unfed_inputs_as_uniforms().compile(&self.gl)?;
        let (pair, unfed) =
            pair.without_idle_inputs(&|name| program.has_uniform(name), &mut self.warnings);
        if let Some(unfed) = unfed {
            return Err(unfed.into());
        }
        let mut unapplied = Unapplied::default();
        if let FilterFile::Users(_) = file {
            let own = [("vec2", "size"), ("int", "pixelFilter"), ("float", "budget")];
            let offered =
                [&ASSIGNMENT_UNIFORMS[MODE_UNIFORMS.len()..], &own, &SAMPLER_UNIFORMS].concat();
            self.warn_of_unset_uniforms(&pair, &|name| program.has_uniform(name), &offered);
            let uniforms = pair.used_uniforms();
            self.warn_of_other_samplers(&uniforms, name);
            unapplied.knobs = Knob::missing_from(&uniforms);
            unapplied.knobs.retain(|knob| Knob::OF_THE_SAMPLER.contains(knob));
            unapplied.calls_the_sampler = pair.fragment.calls_the_sampler();
        }
        Ok(Filter { pair: pair.map(ShaderSource::bounded), is_bounded: true, unapplied })
    }

    /// The `#version` of a `--filter` file, from the 330 that `common.glsl` needs to the driver's newest.
    fn version_for(&mut self, file: &Written) -> u32 {
        const LEAST: u32 = 330;
        let asked = file.version_number().unwrap_or(LEAST);
        let newest = self.gl.driver().newest_glsl();
        if asked > newest {
            let name = file.name();
            self.warnings.push(text!(
                "{name} is compiled as #version {newest} core, since this driver lacks #version {asked}",
                "此驱动不支持 #version {asked}，{name} 已改按 #version {newest} core 编译"
            ));
        }
        asked.clamp(LEAST, newest)
    }

    /// `uniforms` are the types and the names of those that `file` uses.
    fn warn_of_other_samplers(&mut self, uniforms: &[(String, String)], file: &str) {
        for (_, name) in uniforms.iter().filter(|(kind, n)| kind == "sampler2D" && n != "texSlot") {
            self.warnings.push(text!(
                "{file} has the sampler `{name}`, but there is only one texture: it reads that of texSlot",
                "{file} 中有采样器 `{name}`，但这里只有一张纹理：它读到的就是 texSlot 的纹理"
            ));
        }
    }

    fn warn_of_unset_uniforms(
        &mut self,
        pair: &ShaderPair,
        matters: &dyn Fn(&str) -> bool,
        offered: &[(&str, &str)],
    ) {
        self.warnings
            .extend(pair.unset_uniforms(matters, offered).into_iter().map(|unset| unset.why));
    }

    /// The program of a mode, with its switches set.
    pub fn of_mode(
        &mut self,
        settings: &Settings,
        mode: Mode,
        observer: Option<Observer>,
    ) -> Result<Rc<Program>> {
        let switches = switches(settings, mode);
        let constants = if self.specialises(settings) { switches.clone() } else { Vec::new() };
        // The traced function depends on the mode.
        let family = if observer == Some(Observer::Trace) { mode } else { family(mode) };
        let key = Key::Filter { family, observer, constants: constants.clone() };
        let program = self.cached(key, |this| this.build(mode, observer, &constants))?;
        for (name, value) in switches {
            program.set(name, value);
        }
        Ok(program)
    }

    fn build(
        &mut self,
        mode: Mode,
        observer: Option<Observer>,
        constants: &[Switch],
    ) -> Result<Program> {
        let mut pair = self.filter(mode)?.pair.clone();
        if let Some(observer) = observer {
            pair.fragment = self.observed(&pair.fragment, mode, observer)?;
        }
        let mut specialised = pair.clone();
        for &(name, value) in constants {
            specialised.fragment = specialised.fragment.with_constant(name, value);
        }
        // A constant can make valid code invalid, such as an index in a branch never taken.
        Ok(specialised.compile(&self.gl).or_else(|_| pair.compile(&self.gl))?)
    }

    fn observed(
        &self,
        source: &ShaderSource,
        mode: Mode,
        observer: Observer,
    ) -> Result<ShaderSource> {
        let file = match observer {
            Observer::Trace => glsl!("display/trace.glsl"),
            Observer::Reads => glsl!("display/reads.glsl"),
            Observer::Trial => glsl!("display/trial.glsl"),
        };
        let code = self.library.read(file)?.written();
        if observer != Observer::Trace {
            return Ok(source.counted(mode.min_filter().texels()).observed_by(&code));
        }
        Ok(source.traced(probes_of(mode), &code))
    }

    /// A pass that fills its viewport.
    pub fn display(&mut self, fragment: GlslFile) -> Result<Rc<Program>> {
        self.plain(glsl!("display/screen.glsl"), fragment)
    }

    pub fn coverage(&mut self) -> Result<Rc<Program>> {
        self.plain(GlslFile::VERTEX, glsl!("display/coverage.glsl"))
    }

    fn plain(&mut self, vertex: GlslFile, fragment: GlslFile) -> Result<Rc<Program>> {
        self.cached(Key::Display(fragment), |this| {
            let vertex = this.library.read(vertex)?.written();
            let fragment = this.library.read(fragment)?.written();
            Ok(ShaderPair::new(&this.gl, &vertex, &fragment)?.compile(&this.gl)?)
        })
    }

    fn cached(
        &mut self,
        key: Key,
        build: impl FnOnce(&mut Self) -> Result<Program>,
    ) -> Result<Rc<Program>> {
        if let Some((_, program)) = self.built.iter().find(|(built, _)| *built == key) {
            return Ok(program.clone());
        }
        let program = Rc::new(build(self)?);
        self.built.push((key, program.clone()));
        Ok(program)
    }
}

fn probes_of(mode: Mode) -> Probes {
    match mode {
        Mode::Hand(Classic::Nearest) | Mode::Solution(Classic::Nearest) => {
            Probes::ReadsBy("nearest")
        }
        Mode::Hand(_) | Mode::Solution(_) => Probes::ReadsBy("bilinear"),
        Mode::Driver(_) => Probes::Hidden,
        Mode::Further(_) => Probes::Noted,
    }
}

fn switches(settings: &Settings, mode: Mode) -> Vec<Switch> {
    let wrap = ("wrapMode", settings.wrap as i32);
    match mode {
        Mode::Hand(classic) | Mode::Solution(classic) => {
            let [handout, slides] = MODE_UNIFORMS.map(|name| (name, classic.number()));
            vec![handout, slides, ("formulas", settings.formulas as i32), wrap]
        }
        Mode::Driver(_) => Vec::new(),
        Mode::Further(_) => vec![
            wrap,
            ("pixelFilter", settings.pixel_filter as i32),
            ("extCount", settings.ext_count as i32),
            ("extScale", settings.ext_scale as i32),
            ("extPath", settings.ext_path as i32),
        ],
    }
}
