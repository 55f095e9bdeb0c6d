//! Builds each shader program when it is first needed, and keeps it.

use std::rc::Rc;

use anyhow::{Result, ensure};

use crate::host::gl::{Gl, Program};
use crate::host::mode::{Classic, FilterFile, Mode};
use crate::host::settings::Settings;
use crate::host::shader::{
    ASSIGNMENT_UNIFORMS, Answer, GlslFile, MODE_UNIFORMS, ShaderFile, ShaderLibrary, ShaderPair,
    ShaderSource,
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
    EndlessLoop,
}

/// A key tells one built program from all the others.
#[derive(PartialEq)]
enum Key {
    Display(GlslFile),
    Filter { family: Mode, observer: Option<Observer>, constants: Vec<Switch> },
}

/// The shaders of a mode, ready to compile.
#[derive(Clone)]
struct Filter {
    pair: ShaderPair,
    /// Whether it has loops that we did not write, which are then bounded.
    is_bounded: bool,
}

/// This cache holds every shader program that has been built from one library.
pub struct Programs {
    gl: Gl,
    library: ShaderLibrary,
    /// Read once, so that every mode comes from the same version of the files.
    assignment: Answer,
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
        Ok(Self {
            gl,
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

    /// Fails unless the mode's shaders compile. Returns them if their loops had to be bounded.
    pub fn bounded_source(&mut self, mode: Mode) -> Result<Option<&ShaderSource>> {
        self.filter(mode).map(|filter| filter.is_bounded.then_some(&filter.pair.fragment))
    }

    fn filter(&mut self, mode: Mode) -> Result<&Filter> {
        let mode = family(mode);
        let known = self.filters.iter().position(|(known, _)| *known == mode);
        if known.is_none() {
            let filter = match mode {
                Mode::Hand(_) if !self.assignment.is_built_in() => self.assignment_filter()?,
                Mode::Hand(_) | Mode::Solution(_) => {
                    Filter { pair: Answer::built_in().pair(), is_bounded: false }
                }
                Mode::Driver(_) => {
                    self.further_filter(&FilterFile::Ours(glsl!("filters/driver.glsl")))?
                }
                Mode::Further(further) => self.further_filter(&further.shader)?,
            };
            self.filters.push((mode, filter));
        }
        Ok(&self.filters[known.unwrap_or(self.filters.len() - 1)].1)
    }

    fn assignment_filter(&mut self) -> Result<Filter> {
        let (pair, version) = self.assignment.pair().adapted(&self.gl)?;
        if let Some(unfed) = pair.unfed_input() {
            return Err(unfed.into());
        }
        let offered =
            [&ASSIGNMENT_UNIFORMS[..], &[("int", "formulas")], &SAMPLER_UNIFORMS].concat();
        let unset = pair.unset_uniforms(&pair.compile(&self.gl)?, &offered);
        self.warnings.extend(version.into_iter().chain(pair.use_of_sampler()));
        self.warnings.extend(unset.into_iter().map(|(_, warning)| warning));
        Ok(Filter::bounding(pair))
    }

    fn further_filter(&mut self, file: &FilterFile) -> Result<Filter> {
        const COMMON: GlslFile = glsl!("filters/common.glsl");
        let vertex = self.library.read(GlslFile::VERTEX)?;
        let common = self.library.read(COMMON)?;
        let (own, is_ours) = match file {
            FilterFile::Ours(ours) => {
                self.library.read(*ours).map(|own| (own.source(), ours.is(&own)))?
            }
            FilterFile::Users(path) => (ShaderFile::read(path)?.source(), false),
        };
        let pair =
            ShaderPair { vertex: vertex.source(), fragment: common.source().followed_by(&own) };
        if is_ours && COMMON.is(&common) && GlslFile::VERTEX.is(&vertex) {
            return Ok(Filter { pair, is_bounded: false });
        }
        let name = own.name();
        ensure!(
            !own.defines("main"),
            text!(
                "{name} has a main(); a filter defines only `vec4 filtered(vec2 uv)`, and a whole \
                 shader goes with --shaders",
                "{name} 中有 main()；过滤器只需定义 `vec4 filtered(vec2 uv)`，完整的着色器请用 --shaders"
            )
        );
        let program = pair.compile(&self.gl).map_err(|error| {
            match own.mentions("filtered") || !error.english.contains("filtered") {
                true => error,
                false => text!(
                    "{name} does not define `vec4 filtered(vec2 uv)`",
                    "{name} 没有定义 `vec4 filtered(vec2 uv)`"
                ),
            }
        })?;
        if let Some(unfed) = pair.unfed_input() {
            return Err(unfed.into());
        }
        if let FilterFile::Users(_) = file {
            let own = [("vec2", "size"), ("int", "pixelFilter"), ("float", "budget")];
            let offered =
                [&ASSIGNMENT_UNIFORMS[MODE_UNIFORMS.len()..], &own, &SAMPLER_UNIFORMS].concat();
            self.warnings
                .extend(pair.unset_uniforms(&program, &offered).into_iter().map(|(_, text)| text));
        }
        Ok(Filter::bounding(pair))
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
        let program =
            self.cached(Key::Filter { family, observer, constants: constants.clone() }, |this| {
                let ShaderPair { vertex, fragment } = this.filter(mode)?.pair.clone();
                let fragment = this.observed(fragment, mode, observer)?;
                let fix = |source: ShaderSource, &(name, value): &Switch| {
                    source.with_constant(name, value)
                };
                let fixed = constants.iter().fold(fragment.clone(), fix);
                // A constant can make valid code invalid, such as an index in a branch never taken.
                let compile =
                    |fragment| ShaderPair { vertex: vertex.clone(), fragment }.compile(&this.gl);
                Ok(compile(fixed).or_else(|_| compile(fragment))?)
            })?;
        for (name, value) in switches {
            program.set(name, value);
        }
        Ok(program)
    }

    fn observed(
        &self,
        source: ShaderSource,
        mode: Mode,
        observer: Option<Observer>,
    ) -> Result<ShaderSource> {
        let read = |file| self.library.read(file).map(|file| file.source());
        let probe_function = match mode {
            Mode::Hand(Classic::Nearest) | Mode::Solution(Classic::Nearest) => "nearest",
            Mode::Hand(_) | Mode::Solution(_) => "bilinear",
            Mode::Driver(_) | Mode::Further(_) => "noteProbe",
        };
        Ok(match observer {
            None => source,
            Some(Observer::Trace) => {
                source.traced(probe_function, &read(glsl!("display/trace.glsl"))?)?
            }
            Some(Observer::Reads) => {
                source.counted(mode.min_filter().texels(), &read(glsl!("display/reads.glsl"))?)
            }
            Some(Observer::EndlessLoop) => source.observed_by(&read(glsl!("display/loops.glsl"))?),
        })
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
            let [vertex, fragment] = [vertex, fragment].map(|file| this.library.read(file));
            Ok(ShaderPair { vertex: vertex?.source(), fragment: fragment?.source() }
                .compile(&this.gl)?)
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

impl Filter {
    fn bounding(pair: ShaderPair) -> Self {
        let is_bounded = pair.vertex.has_loops() || pair.fragment.has_loops();
        Self { pair: if is_bounded { pair.bounded() } else { pair }, is_bounded }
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
            ("generous", i32::from(settings.budget > 1.0)),
            ("extCount", settings.ext_count as i32),
            ("extScale", settings.ext_scale as i32),
            ("extPath", settings.ext_path as i32),
        ],
    }
}
