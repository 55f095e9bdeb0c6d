//! One thing to mark, with all that is known about where it came from.

use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;

use super::attempts::Attempt;
use super::claim::{Claim, TellingName};
use super::class::Class;
use super::pairs::{self, Likelihood, Pairs};
use super::{HandIn, by_roster, names, project};
use crate::host::shader::ShaderLibrary;
use crate::shading::Answer;
use crate::support::language::Text;
use crate::text;

/// Which files a submission is made of.
#[derive(Clone, Default, Serialize)]
pub struct Origin {
    /// The path by which the gradebook and the questions know it.
    pub work: String,
    /// The fragment and the vertex shader that were marked.
    pub source: Option<String>,
    pub vertex_source: Option<String>,
    /// The files and folders of the class that belong to it.
    pub entries: Vec<String>,
    /// The names of the same student's other submissions.
    pub see_also: Vec<String>,
}

/// One pair of shaders of one hand-in, or something in it that cannot be marked.
#[derive(Clone)]
pub struct Submission {
    /// The hand-in's name.
    pub name: String,
    pub claim: Claim,
    /// The shaders, or else what a person must do.
    pub answer: Result<Answer, Text>,
    /// Whether it is known to have no fragment shader, as a report has none.
    pub lacks_a_shader: bool,
    pub likelihood: Likelihood,
    pub origin: Origin,
    /// The end of `origin.work`: within the hand-in, and within the path on the command line.
    pub work_in_hand_in: String,
    pub work_in_input: String,
    /// The index of the path on the command line in which it lies, unless it is all of that path.
    pub input: Option<usize>,
    /// Where there are no shaders to mark, a list of what there is instead.
    pub inventory: String,
    /// Each other shader and each unopened archive of the hand-in, and why it has no row.
    pub passed_over: Vec<Text>,
    /// What is worth knowing, but cannot change the mark.
    pub notes: Vec<Text>,
    /// What else was handed in, by its path within the hand-in.
    pub other_files: Vec<String>,
    pub telling_names: Vec<TellingName>,
    /// The hand-in's entries that are not in an archive.
    pub locations: Vec<PathBuf>,
}

impl Submission {
    /// A submission for each pair of shaders in an attempt. `inputs` are the paths on the command
    /// line.
    pub(super) fn of_attempt(
        attempt: Attempt,
        inputs: &[PathBuf],
        class: Option<&Class>,
    ) -> HandIn {
        let Attempt { name, claim, entries, see_also, extras } = attempt;
        let Pairs { pairs, notes, passed_over } = pairs::all(&entries, &extras);
        let mut telling_names = Vec::new();
        if let Some(class) = class {
            for entry in &entries {
                telling_names.extend(by_roster::telling_names(entry.node, class));
            }
        }
        let mut hand_in = Vec::new();
        for pair in pairs {
            let mut notes = notes.clone();
            if pair.answer.as_ref().is_ok_and(|answer| answer.vertex.is_none()) {
                notes.push(text!("no vertex shader was checked", "没有检查顶点着色器"));
            }
            let (source, vertex_source) =
                if pair.answer.is_ok() { (pair.source, pair.vertex_source) } else { (None, None) };
            let origin = Origin {
                work: pair.work,
                source,
                vertex_source,
                entries: entries.iter().map(|entry| entry.path.clone()).collect(),
                see_also: see_also.clone(),
            };
            let marked: Vec<&String> = origin.source.iter().chain(&origin.vertex_source).collect();
            let (input, work_in_input) = place_among(inputs, &origin.work);
            let inventory = if pair.answer.is_ok() {
                String::new()
            } else {
                project::inventory(&entries, &origin.work)
            };
            let mut locations = pair.on_disk;
            locations.extend(entries.iter().filter_map(|entry| entry.node.disk.clone()));
            hand_in.push(Self {
                name: name.clone(),
                claim: claim.clone(),
                lacks_a_shader: pair.answer.as_ref().is_err_and(|why| why.is_lack_of_a_shader()),
                answer: pair.answer.map_err(|obstacle| obstacle.explain()),
                likelihood: pair.likelihood,
                work_in_hand_in: pair.short,
                work_in_input,
                input,
                inventory,
                notes,
                passed_over: passed_over.clone(),
                other_files: project::other_files(&entries, &marked),
                telling_names: telling_names.clone(),
                origin,
                locations,
            });
        }
        hand_in
    }

    pub(super) fn of_our_own_shaders() -> Result<Self> {
        let answer = ShaderLibrary::new(None, Vec::new()).assignment()?;
        let source = Some(answer.fragment.name.clone());
        let vertex_source = answer.vertex.as_ref().map(|vertex| vertex.name.clone());
        Ok(Self {
            name: "texfilter".into(),
            claim: Claim::default(),
            origin: Origin {
                work: answer.fragment.name.clone(),
                source,
                vertex_source,
                ..Origin::default()
            },
            answer: Ok(answer),
            lacks_a_shader: false,
            likelihood: Likelihood::Likeliest,
            work_in_hand_in: String::new(),
            work_in_input: String::new(),
            input: None,
            inventory: String::new(),
            notes: Vec::new(),
            passed_over: Vec::new(),
            other_files: Vec::new(),
            telling_names: Vec::new(),
            locations: Vec::new(),
        })
    }
}

/// The input that holds this work and its path there, or else only its name.
fn place_among(inputs: &[PathBuf], work: &str) -> (Option<usize>, String) {
    for (index, input) in inputs.iter().enumerate() {
        let input = names::of_os(input.as_os_str());
        let rest = work.strip_prefix(input.trim_end_matches(['/', '\\']));
        if let Some(within) = rest.and_then(|rest| rest.strip_prefix('/')) {
            return (Some(index), within.to_owned());
        }
    }
    (None, work.rsplit(['/', '\\']).next().unwrap_or(work).to_owned())
}
