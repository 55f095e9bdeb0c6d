//! Everything that is done to one submission, inside the child process.

use std::path::Path;

use anyhow::{Result, anyhow};
use serde::{Deserialize, Serialize};

use super::diagnose::{self, History, ModeRecord, corners};

use super::exam::judge::{self, Method};
use super::exam::levels::Rigour;
use super::exam::pictures::ReportPictures;
use super::exam::rig::Rig;
use super::exam::sample::Observation;
use super::exam::{cases, instrument, vertex};
use super::finding::{Code, Fault, Severity};
use super::outcome::{Convention, ModeMark, Outcome, Status};
use crate::host::gl::Gl;
use crate::host::mode::Classic;
use crate::host::settings::Formulas;
use crate::host::shader::{ASSIGNMENT_UNIFORMS, Answer, MODE_UNIFORMS, ShaderPair, Variable};
use crate::support::language::{Language, Text};
use crate::text;

/// What the parent asks of a child.
#[derive(Serialize, Deserialize)]
pub struct Job {
    pub solution: Answer,
    pub strict: bool,
    pub language: Language,
    pub with_pictures: bool,
}

/// What the exam found in one mode.
#[derive(Clone)]
struct Examined {
    faults: Vec<Fault>,
    conventions: Vec<Convention>,
}

impl Examined {
    fn passing(record: &ModeRecord, method: Method) -> Self {
        Self {
            faults: corners::warnings(record.mode, &record.seen, &method),
            conventions: method.conventions,
        }
    }

    fn failing(record: &ModeRecord) -> Self {
        let mut conventions = Vec::new();
        // Texels without their weights do not tell the two kinds of centre apart for certain.
        if let Some(found) = record.found
            && found.holds_on_all_levels
            && found.reading.has_weights
        {
            conventions.extend(found.reading.addressing.convention());
        }
        Self { faults: record.faults.clone(), conventions }
    }

    fn is_right(&self) -> bool {
        self.faults.iter().all(|fault| fault.code.severity() == Severity::Warning)
    }
}

/// `folder` gets the pictures.
pub fn outcome(job: &Job, folder: &Path) -> Result<Outcome> {
    let gl = Gl::headless()?;
    let outcome = match job.solution.pair().adapted(&gl) {
        Ok((pair, version)) => examine(&gl, job, folder, pair, version),
        Err(error) => Ok(Outcome::without_running(Status::CompileError, &error, job.language)),
    };
    // A lost context also makes shaders fail to compile.
    gl.ensure_alive().and(outcome)
}

fn rig_for(gl: &Gl, pair: &ShaderPair) -> Result<Rig> {
    let program = instrument::for_exam(gl, pair).map_err(|error| {
        anyhow!(
            text!(
                "it compiles, but not with the checker's additions",
                "它能编译，但加上检查代码后不能"
            )
            .because(&error)
        )
    })?;
    Rig::new(gl, program)
}

fn examine(
    gl: &Gl,
    job: &Job,
    folder: &Path,
    own: ShaderPair,
    version: Option<Text>,
) -> Result<Outcome> {
    let (pair, vertex_fault) = behind_a_right_vertex_shader(gl, own.clone())?;
    let mut rig = rig_for(gl, &pair)?;
    let mut answers = exam(&rig, &pair)?;

    // The uniforms of both stages, as they were handed in.
    let plain = own.compile(gl).or_else(|_| pair.compile(gl))?;
    let mut unset = own.unset_uniforms(&plain, &ASSIGNMENT_UNIFORMS);
    if !MODE_UNIFORMS
        .iter()
        .any(|name| plain.has_uniform(name) && unset.iter().all(|(u, _)| u.name != *name))
    {
        let is_number = |(uniform, _): &(Variable, Text)| {
            ["int", "uint", "float"].contains(&uniform.glsl_type.as_str())
        };
        let meant = unset.iter().position(is_number).map(|i| unset.remove(i));
        rig.stand_in = meant.as_ref().map(|(uniform, _)| uniform.name.clone());
        let if_selected = meant.is_some().then(|| exam(&rig, &pair)).transpose()?;
        let why = meant.map_or(
            text!("the shader never reads filteringMode", "着色器没有读取 filteringMode"),
            |(_, why)| why,
        );
        blame_mode_uniform(&mut answers, if_selected, &why);
    }
    let is_old_name = plain.has_uniform(MODE_UNIFORMS[1]) && !plain.has_uniform(MODE_UNIFORMS[0]);
    for answer in &mut answers {
        if !answer.is_right() || vertex_fault.is_some() {
            answer.faults.extend(
                unset.iter().map(|(_, why)| Fault::new(Code::UnsetUniform).detail(why.clone())),
            );
        }
        answer.faults.extend(version.clone().map(|why| Fault::new(Code::Version).detail(why)));
        answer.faults.extend(is_old_name.then(|| Fault::new(Code::TexMode)));
    }

    if job.with_pictures {
        // A wrong vertex shader is what spoils the picture, so it is the one to show.
        let program =
            instrument::for_pictures(gl, &own).or_else(|_| instrument::for_pictures(gl, &pair))?;
        let studio = ReportPictures::new(gl, folder)?;
        let mut seen = Vec::new();
        for (mode, answer) in Classic::ALL.into_iter().zip(&answers) {
            seen.extend(&answer.conventions);
            // Thousands of rounds in every pixel would cost the submission its time, and its mark.
            let ends = answer.faults.iter().all(|fault| fault.code != Code::EndlessLoop);
            studio.write(ends.then_some(&program), mode, &seen)?;
        }
    }
    let marks = Classic::ALL
        .into_iter()
        .zip(answers)
        .map(|(mode, answer)| mark(mode, answer, vertex_fault.as_ref(), job));
    Ok(Outcome::checked(marks.collect()))
}

/// The pair that the filters are examined in, and what is wrong with the submission's own.
fn behind_a_right_vertex_shader(gl: &Gl, own: ShaderPair) -> Result<(ShaderPair, Option<Fault>)> {
    let ours = own.with_right_vertex();
    if let Some(why) = own.unfed_input() {
        return Ok((ours, Some(Fault::new(Code::UnfedInput).detail(why))));
    }
    match vertex::fault(gl, &own)? {
        // It may hand over more than uv.
        None if own.fragment.inputs().len() > 1 => Ok((own, None)),
        // The fragment shader may undo what it does to uv.
        Some(fault) if fault.code == Code::VertexUv => {
            let rig = rig_for(gl, &own)?;
            let cases = cases::all();
            for mode in [Classic::Nearest, Classic::Bilinear] {
                if Method::find(mode, &rig.observe(mode, &cases)?, Rigour::Tight).is_some() {
                    return Ok((own, None));
                }
            }
            Ok((ours, Some(fault)))
        }
        fault => Ok((ours, fault)),
    }
}

fn exam(rig: &Rig, pair: &ShaderPair) -> Result<Vec<Examined>> {
    let isotropic = cases::all();
    let anisotropic = judge::anisotropic_cases(rig)?;
    let mut history = History::default();
    let mut answers = Vec::new();
    for mode in Classic::ALL {
        let seen =
            rig.observe(mode, if mode.is_anisotropic() { &anisotropic } else { &isotropic })?;
        let (examined, record) = judge_mode(mode, seen, &history, rig, pair)?;
        answers.push(examined);
        history.push(record);
    }
    Ok(answers)
}

fn judge_mode(
    mode: Classic,
    seen: Observation,
    history: &History,
    rig: &Rig,
    pair: &ShaderPair,
) -> Result<(Examined, ModeRecord)> {
    if let Some(method) = Method::find(mode, &seen, Rigour::Tight) {
        let record = ModeRecord::of_right_mode(mode, seen, method.addressing);
        return Ok((Examined::passing(&record, method), record));
    }
    let mut record = diagnose::record(mode, seen, history, rig, &pair.fragment)?;
    // The freedom of modes 5–8 does not excuse a mistake that they share with a lower mode.
    let inherits = record.faults.iter().any(|fault| fault.origin.is_some());
    if mode.is_anisotropic()
        && !inherits
        && let Some(method) = Method::find(mode, &record.seen, Rigour::Loose)
    {
        return Ok((Examined::passing(&record, method), record));
    }
    if record.faults.is_empty() {
        record.faults.push(Fault::new(Code::Mismatch));
    }
    Ok((Examined::failing(&record), record))
}

/// A mode that cannot be selected draws some other filter, whose faults would only mislead. It gets
/// the cause instead, with what it would do `if_selected`.
fn blame_mode_uniform(answers: &mut [Examined], if_selected: Option<Vec<Examined>>, why: &Text) {
    let mut first = None;
    for (i, answer) in answers.iter_mut().enumerate().filter(|(_, answer)| !answer.is_right()) {
        let cause = Fault::new(Code::ModeUniform).detail(why.clone());
        match &if_selected {
            Some(selected) => {
                *answer = selected[i].clone();
                answer.faults.insert(0, cause.inherited_from(first));
            }
            None => {
                answer.faults.retain(|fault| {
                    [Code::BuiltinSampler, Code::NotImplemented, Code::EndlessLoop]
                        .contains(&fault.code)
                });
                answer.faults.push(cause);
            }
        }
        first = first.or(Some(Classic::ALL[i]));
    }
}

fn mark(mode: Classic, answer: Examined, vertex_fault: Option<&Fault>, job: &Job) -> ModeMark {
    let is_right = answer.is_right();
    let Examined { mut faults, conventions } = answer;
    if job.strict && is_right {
        let saw = |formulas| conventions.iter().any(|convention| convention.formulas() == formulas);
        faults.extend(saw(Some(Formulas::Course)).then(|| Fault::new(Code::CourseFormulas)));
        faults.extend(saw(None).then(|| Fault::new(Code::Approximation)));
    }
    let costs_marks = |fault: &&Fault| job.strict || fault.code.severity() == Severity::Error;
    let filter_pass =
        !faults.iter().any(|fault| costs_marks(&fault) && fault.code != Code::UnsetUniform);
    // The vertex shader's one mistake is charged to mode 1.
    let origin = (mode != Classic::Nearest).then_some(Classic::Nearest);
    faults.splice(..0, vertex_fault.map(|fault| fault.clone().inherited_from(origin)));

    let pass = filter_pass && vertex_fault.is_none();
    let mut mistakes =
        faults.iter().filter(costs_marks).filter(|fault| fault.code != Code::UnsetUniform);
    ModeMark {
        mode: mode.number(),
        pass,
        filter_pass,
        inherited: !pass && mistakes.all(|fault| fault.origin.is_some()),
        conventions,
        findings: faults.iter().map(|fault| fault.finding(mode, job.language)).collect(),
    }
}
