//! Everything that is done to one submission, inside the child process.

use std::path::Path;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::exam::judge::Method;
use super::exam::levels::Rigour;
use super::exam::pictures::ReportPictures;
use super::exam::rig::Rig;
use super::exam::{cases, instrument, untouched, vertex};
use super::finding::{Code, Fault, Severity};
use super::groups;
use super::modes::{self, Examined};
use super::outcome::{Convention, ModeMark, Outcome, Status};
use crate::host::gl::{Gl, GlVersion, Program};
use crate::host::mode::Classic;
use crate::host::settings::Formulas;
use crate::host::shader::{Prepared, Refusal};
use crate::shading::{
    ASSIGNMENT_UNIFORMS, Answer, CompileError, SLIDES_MODE_UNIFORM, ShaderPair, ShaderSource,
    UnsetUniform,
};
use crate::support::language::{Language, Text};
use crate::text;

#[derive(Serialize, Deserialize)]
pub struct Job {
    pub answer: Answer,
    pub strict: bool,
    pub language: Language,
    pub with_pictures: bool,
}

/// The pair of shaders in which a submission's filters are examined.
struct Subject {
    pair: ShaderPair,
    /// Whether the vertex shader is the submission's, and not ours in its place.
    has_own_vertex: bool,
    vertex_fault: Option<Fault>,
}

/// Marks one submission. `folder` gets the pictures.
pub fn outcome(job: &Job, folder: &Path) -> Result<Outcome> {
    let gl = Gl::headless(GlVersion::Newest)?;
    let outcome = match job.answer.prepare(&gl) {
        Ok(prepared) => examine(&gl, job, &prepared, folder),
        Err(Refusal::Invalid(error)) => Ok(Outcome::of_compile_error(error, job.language)),
        Err(Refusal::NotUnderstood(why)) => Ok(uncertain(&why, job)),
        Err(Refusal::OverLimit(error)) => Ok(over_a_limit(error, job)),
        Err(Refusal::DriverTooOld { error, asked }) => Ok(for_a_newer_driver(error, asked, job)),
    };
    // A lost context also makes shaders fail to compile.
    gl.ensure_alive()?;
    let source = ShaderSource::new(&job.answer.fragment.written(), &[]).ok();
    Ok(Outcome { fingerprint: source.map(|source| source.fingerprint()), ..outcome? })
}

fn uncertain(why: &Text, job: &Job) -> Outcome {
    let advice = text!(
        "the fault may be texfilter's, so there is no mark; mark it by hand",
        "问题可能出在 texfilter，因此没有评分；请人工批改"
    );
    Outcome::without_running(Status::Uncertain, &advice.because(why), job.language)
}

fn over_a_limit(error: CompileError, job: &Job) -> Outcome {
    let advice = text!(
        "it is not safe to compile, so there is no mark; mark it by hand",
        "无法安全地编译，因此没有评分；请人工批改"
    );
    Outcome {
        blamed_lines: error.lines,
        ..Outcome::without_running(Status::Unreadable, &advice.because(&error.text), job.language)
    }
}

fn for_a_newer_driver(error: CompileError, asked: u32, job: &Job) -> Outcome {
    let advice = text!(
        "it does not compile here, but this driver lacks its #version {asked}, so there is no mark; check it on a newer driver, or mark it by hand",
        "它在这里不能编译，但此驱动不支持它的 #version {asked}，因此没有评分；请在较新的驱动上检查，或人工批改"
    );
    Outcome {
        blamed_lines: error.lines,
        ..Outcome::without_running(Status::Uncertain, &advice.because(&error.text), job.language)
    }
}

fn examine(gl: &Gl, job: &Job, prepared: &Prepared, folder: &Path) -> Result<Outcome> {
    let subject = subject(gl, prepared)?;
    let mut rig = Rig::new(gl, &subject.pair)?;
    let mut modes = modes::examine(&rig, &subject.pair.fragment)?;
    if let Some(why) = doubt_about_the_edits(gl, prepared, &subject, &rig, &modes)? {
        return Ok(uncertain(&why, job));
    }

    let Prepared { pair, influence, .. } = prepared;
    let mut unset = pair.unset_uniforms(&|name| influence.matters(name), &ASSIGNMENT_UNIFORMS);
    if pair.mode_uniform().is_none() {
        blame_mode_uniform(&mut modes, &mut unset, &mut rig, &subject)?;
    }
    for examined in &mut modes {
        if !examined.is_right() || subject.vertex_fault.is_some() {
            for uniform in unset.iter().filter(|u| influence.matters_in(&u.name, examined.mode)) {
                examined.faults.push(Fault::new(Code::UnsetUniform).detail(uniform.why.clone()));
            }
        }
        examined.faults.extend(warnings_for_every_mode(prepared));
    }

    if job.with_pictures {
        draw_pictures(gl, prepared, &subject, &modes, folder)?;
    }
    let marks =
        modes.into_iter().map(|examined| mark(examined, subject.vertex_fault.as_ref(), job));
    Ok(Outcome::checked(marks.collect()))
}

/// The rig's triangles are not the assignment's quad, and a vertex shader need only be right for
/// that. So ours takes its place, unless the fragment shader depends on the submission's own.
fn subject(gl: &Gl, prepared: &Prepared) -> Result<Subject> {
    let own = &prepared.pair;
    let vertex_fault = match &prepared.unfed_input {
        Some(why) => Some(Fault::new(Code::UnfedInput).detail(why.clone())),
        None => vertex::fault(gl, own)?,
    };
    let needs_own_vertex = match &vertex_fault {
        None => own.fragment.reads_more_than_uv(),
        // The fragment shader may undo what it does to uv, or find uv in another input.
        Some(fault) if fault.code == Code::VertexUv => has_a_right_first_mode(gl, own)?,
        Some(_) => false,
    };
    if needs_own_vertex {
        return Ok(Subject { pair: own.clone(), has_own_vertex: true, vertex_fault: None });
    }
    Ok(Subject { pair: own.with_right_vertex(), has_own_vertex: false, vertex_fault })
}

fn has_a_right_first_mode(gl: &Gl, pair: &ShaderPair) -> Result<bool> {
    let rig = Rig::new(gl, pair)?;
    for mode in [Classic::Nearest, Classic::Bilinear] {
        if Method::find(mode, &rig.observe(mode, &cases::all())?, Rigour::Tight).is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Why the marks that would be lost may be lost through the checker's edits, if they may.
fn doubt_about_the_edits(
    gl: &Gl,
    prepared: &Prepared,
    subject: &Subject,
    rig: &Rig,
    modes: &[Examined],
) -> Result<Option<Text>> {
    if let (Some(_), Some([own_vertex, _])) = (&subject.vertex_fault, &prepared.untouched)
        && prepared.unfed_input.is_none()
        && vertex::is_right_untouched(gl, own_vertex, &prepared.pair)?
    {
        return Ok(Some(text!(
            "the vertex shader is wrong with the checker's additions, and right without them",
            "顶点着色器加上检查代码后结果错误，不加则正确"
        )));
    }
    if modes.iter().all(Examined::is_right) {
        return Ok(None);
    }
    let program = least_edited(gl, prepared, subject)?;
    // A driver may make anything of a shader that reads an unassigned variable, in any of its pixels.
    let is_undefined = !subject.pair.fragment.never_assigned().is_empty()
        || modes.iter().any(|examined| examined.seen.reads_unassigned());
    let mut assigned = None;
    for examined in modes.iter().filter(|examined| !examined.is_right()) {
        let mut agrees = untouched::agrees(rig, &program, examined.mode, &examined.seen)?;
        if !agrees && is_undefined {
            if assigned.is_none() {
                assigned = subject.pair.map(ShaderSource::with_all_defined).compile(gl).ok();
            }
            if let Some(program) = &assigned {
                agrees = untouched::agrees(rig, program, examined.mode, &examined.seen)?;
            }
        }
        if !agrees {
            let number = examined.mode.number();
            return Ok(Some(text!(
                "mode {number} draws one thing with the checker's additions, and another without them",
                "模式 {number} 加上检查代码后画出的结果与不加时不同"
            )));
        }
    }
    Ok(None)
}

/// The shaders as they were written, or else with only what this driver needs to compile them.
fn least_edited(gl: &Gl, prepared: &Prepared, subject: &Subject) -> Result<Program> {
    if let Some([own_vertex, fragment]) = &prepared.untouched {
        let vertex =
            if subject.has_own_vertex { own_vertex.text() } else { subject.pair.vertex.text() };
        if let Ok(program) = Program::new(gl, &vertex, &fragment.text()) {
            return Ok(program);
        }
    }
    Ok(subject.pair.compile(gl)?)
}

/// A mode that cannot be selected draws some other filter, whose faults would only mislead. It gets
/// the cause instead, with what it would do if the uniform that seems meant for it were set.
fn blame_mode_uniform(
    modes: &mut [Examined],
    unset: &mut Vec<UnsetUniform>,
    rig: &mut Rig,
    subject: &Subject,
) -> Result<()> {
    let mut failing: Vec<&mut Examined> =
        modes.iter_mut().filter(|examined| !examined.is_right()).collect();
    let Some(meant) =
        unset.iter().position(|uniform| uniform.is_scalar).map(|index| unset.remove(index))
    else {
        let why = text!("the shader never reads filteringMode", "着色器没有读取 filteringMode");
        for examined in failing {
            examined.faults.retain(|fault| groups::WHATEVER_THE_MODE.contains(&fault.code));
            examined.faults.push(Fault::new(Code::ModeUniform).detail(why.clone()));
        }
        return Ok(());
    };

    rig.stand_in = Some(meant.name);
    let mut origin = None;
    for if_selected in modes::examine(rig, &subject.pair.fragment)? {
        if let Some(examined) =
            failing.iter_mut().find(|examined| examined.mode == if_selected.mode)
        {
            **examined = if_selected;
            let cause = Fault::new(Code::ModeUniform).detail(meant.why.clone());
            examined.faults.insert(0, cause.inherited_from(origin));
            origin = origin.or(Some(examined.mode));
        }
    }
    Ok(())
}

fn warnings_for_every_mode(prepared: &Prepared) -> Vec<Fault> {
    let mut warnings = Vec::new();
    if let Some(why) = &prepared.version {
        warnings.push(Fault::new(Code::Version).detail(why.clone()));
    }
    if !prepared.not_portable.is_empty() {
        warnings.push(Fault::new(Code::NotPortable).detail(Text::list(&prepared.not_portable)));
    }
    if prepared.pair.mode_uniform() == Some(SLIDES_MODE_UNIFORM) {
        warnings.push(Fault::new(Code::TexMode));
    }
    warnings
}

fn draw_pictures(
    gl: &Gl,
    prepared: &Prepared,
    subject: &Subject,
    modes: &[Examined],
    folder: &Path,
) -> Result<()> {
    // A wrong vertex shader is what spoils the picture, so it is the one to show.
    let program = instrument::for_pictures(gl, &prepared.pair)
        .or_else(|_| instrument::for_pictures(gl, &subject.pair))?;
    let pictures = ReportPictures::new(gl, folder)?;
    let mut conventions = Vec::new();
    for examined in modes {
        conventions.extend(&examined.conventions);
        // Thousands of rounds in every pixel would cost the submission its time, and its mark.
        let is_endless = examined.faults.iter().any(|fault| fault.code == Code::EndlessLoop);
        program.expect_work(examined.seen.most_work());
        pictures.write(
            if is_endless { None } else { Some(&program) },
            examined.mode,
            &conventions,
        )?;
    }
    Ok(())
}

fn mark(examined: Examined, vertex_fault: Option<&Fault>, job: &Job) -> ModeMark {
    let is_right = examined.is_right();
    let Examined { mode, mut faults, conventions, .. } = examined;
    faults.sort_by_key(|fault| groups::CORNERS.contains(&fault.code));
    if job.strict && is_right {
        faults.extend(departures_from_opengl(&conventions));
    }
    let filter_pass = !faults.iter().any(|fault| costs_marks(fault, job));
    if let Some(fault) = vertex_fault {
        // The vertex shader's one mistake is charged to mode 1.
        let origin = if mode == Classic::Nearest { None } else { Some(Classic::Nearest) };
        faults.insert(0, fault.clone().inherited_from(origin));
    }
    let pass = filter_pass && vertex_fault.is_none();
    let has_own_mistake =
        faults.iter().any(|fault| costs_marks(fault, job) && fault.origin.is_none());
    ModeMark {
        mode: mode.number(),
        pass,
        filter_pass,
        inherited: !pass && !has_own_mistake,
        conventions,
        findings: faults.iter().map(|fault| fault.finding(mode, job.language)).collect(),
    }
}

/// An unset uniform is only a likely cause of the other faults.
fn costs_marks(fault: &Fault, job: &Job) -> bool {
    fault.code != Code::UnsetUniform && (job.strict || fault.severity == Severity::Error)
}

fn departures_from_opengl(conventions: &[Convention]) -> Vec<Fault> {
    let mut faults = Vec::new();
    if conventions.iter().any(|convention| convention.formulas() == Some(Formulas::Course)) {
        faults.push(Fault::new(Code::CourseFormulas));
    }
    if conventions.iter().any(|convention| convention.formulas().is_none()) {
        faults.push(Fault::new(Code::Approximation));
    }
    faults
}

/// Elsewhere a context needs the main thread, which a unit test does not have.
#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use crate::shading::{GlslFile, ShaderFile};

    /// NVIDIA's NaN has every bit of its fraction set.
    #[test]
    fn making_a_power_exact_keeps_a_nan_and_mends_the_last_bits() {
        use crate::host::gl::{DrawState, Mesh, Target, TexelFormat};
        let gl = Gl::headless(GlVersion::Newest).unwrap();
        let fragment = format!(
            "#version 330\n{} uniform uint bits; out vec4 color;
             void main() {{ color = vec4(texfilterExact(uintBitsToFloat(bits))); }}",
            crate::glsl!("rewrite/exact.glsl").embedded
        );
        let vertex = crate::glsl!("display/screen.glsl").written().text();
        let program = Program::new(&gl, &vertex, &fragment).unwrap();
        let size = crate::images::Size::new(1, 1);
        let target = Target::offscreen(&gl, size, TexelFormat::Rgba32F).unwrap();
        let mesh = Mesh::new(&gl, &crate::host::scene::viewport()).unwrap();
        let exact = |bits: u32| {
            target.draw(program.set("bits", bits), &mesh, DrawState::default());
            target.read_floats(size.into())[0][0]
        };
        assert!(exact(0x7fff_ffff).is_nan());
        assert_eq!(exact(8f32.to_bits() - 3), 8.0);
    }

    #[test]
    fn an_edit_that_breaks_a_right_answer_leaves_it_unmarked() {
        let gl = Gl::headless(GlVersion::Newest).unwrap();
        let answer = Answer {
            fragment: GlslFile::FRAGMENT.built_in(),
            vertex: Some(GlslFile::VERTEX.built_in()),
        };
        let job = Job { answer, strict: false, language: Language::En, with_pictures: false };
        let status_with = |broken: &dyn Fn(&ShaderPair) -> ShaderPair, job: &Job| {
            let mut prepared = job.answer.prepare(&gl).ok().unwrap();
            prepared.pair = broken(&prepared.pair);
            examine(&gl, job, &prepared, Path::new("")).unwrap().status
        };
        let in_fragment = |pair: &ShaderPair| ShaderPair {
            fragment: pair.fragment.with_built_in_replaced("dFdy", "dFdx"),
            vertex: pair.vertex.clone(),
        };
        let in_vertex = |pair: &ShaderPair| ShaderPair {
            vertex: pair.vertex.with_built_in_replaced("1.0", "2.0"),
            fragment: pair.fragment.clone(),
        };
        assert_eq!(status_with(&in_fragment, &job), Status::Uncertain);
        assert_eq!(status_with(&in_vertex, &job), Status::Uncertain);

        // The same mistake is marked when it is the student's.
        let text = GlslFile::FRAGMENT.embedded.replace("dFdy", "dFdx");
        let answer = Answer { fragment: ShaderFile { name: "own".into(), text }, vertex: None };
        assert_eq!(status_with(&ShaderPair::clone, &Job { answer, ..job }), Status::Checked);
    }
}
