//! Who handed in what: from the paths on the command line to one submission for each attempt.
//!
//! [`disk`] and [`archive`] read a path into a [`tree`]. [`by_roster`], or else [`by_guess`], cuts that
//! into pieces that are each one person's. [`attempts`] gathers each student's pieces, and
//! [`project`] chooses the shaders.

mod archive;
mod attempts;
mod by_guess;
mod by_roster;
mod disk;
mod evidence;
mod names;
mod obstacle;
mod piece;
mod project;
mod roster;
mod signs;
mod tree;
mod words;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use attempts::Attempt;
pub use disk::SUMMARY;
pub use evidence::Owner;
use obstacle::Obstacle;
pub use project::is_unfilled;
pub use roster::{Roster, Student};
use serde::Serialize;
use tree::{Entry, Role};

use crate::host::settings::Settings;
use crate::host::shader::ShaderLibrary;
use crate::shading::{Answer, ShaderFile};
use crate::support::language::Text;
use crate::text;

/// Which files a submission is made of.
#[derive(Clone, Default, Serialize)]
pub struct Origin {
    /// The fragment and the vertex shader that were marked.
    pub source: Option<String>,
    pub vertex_source: Option<String>,
    /// The files and folders of the class that belong to it.
    pub entries: Vec<String>,
    /// The names of the same student's other submissions.
    pub see_also: Vec<String>,
}

/// One attempt by one student, and one row of the results.
pub struct Submission {
    pub name: String,
    pub owner: Owner,
    /// Or what a person must do.
    pub answer: Result<Answer, Text>,
    pub origin: Origin,
    /// Why it may be another student's.
    pub doubts_about_owner: Vec<Text>,
    /// Each different shader and each unopened archive in it that was not marked.
    pub passed_over: Vec<Text>,
    /// What is worth knowing, but cannot change the mark.
    pub notes: Vec<Text>,
    /// What else was handed in, by its path within the submission.
    pub other_files: Vec<String>,
    /// Its entries that are not in an archive.
    pub locations: Vec<PathBuf>,
}

#[derive(Default)]
pub struct Intake {
    pub submissions: Vec<Submission>,
    /// The entries that belong to no submission.
    pub ignored: Vec<String>,
}

impl Submission {
    fn new(name: String, answer: Result<Answer, Text>, origin: Origin) -> Self {
        Self {
            name,
            owner: Owner::Unknown,
            answer,
            origin,
            doubts_about_owner: Vec::new(),
            passed_over: Vec::new(),
            notes: Vec::new(),
            other_files: Vec::new(),
            locations: Vec::new(),
        }
    }

    fn of_attempt(attempt: Attempt) -> Self {
        let Attempt { name, owner, entries, see_also, doubts } = attempt;
        let paths = entries.iter().map(|entry| entry.path.clone()).collect();
        let origin = Origin { entries: paths, see_also, ..Origin::default() };
        let mut submission = match project::choose(&entries) {
            Ok(chosen) => Self {
                passed_over: chosen.passed_over,
                notes: chosen.notes,
                locations: chosen.on_disk,
                ..Self::new(
                    name,
                    Ok(chosen.answer),
                    Origin {
                        source: Some(chosen.source),
                        vertex_source: chosen.vertex_source,
                        ..origin
                    },
                )
            },
            Err(obstacle) => Self::new(name, Err(obstacle.explain()), origin),
        };
        submission.owner = owner;
        submission.doubts_about_owner = doubts;
        submission.other_files = project::other_files(&entries, &submission.origin);
        submission.locations.extend(entries.iter().filter_map(|entry| entry.node.disk.clone()));
        submission
    }

    fn of_our_own_shaders() -> Result<Self> {
        let answer = ShaderLibrary::new(None, Vec::new()).assignment()?;
        let source = Some(answer.fragment.name.clone());
        let vertex_source = answer.vertex.as_ref().map(|vertex| vertex.name.clone());
        Ok(Self::new(
            "texfilter".into(),
            Ok(answer),
            Origin { source, vertex_source, ..Origin::default() },
        ))
    }
}

/// With no paths, texfilter's own shaders are meant. `out` is where reports go.
pub fn gather(paths: &[PathBuf], roster: Option<&Roster>, out: Option<&Path>) -> Result<Intake> {
    let mut intake = Intake::default();
    if paths.is_empty() {
        intake.submissions.push(Submission::of_our_own_shaders()?);
    }
    let mut trees = Vec::new();
    for path in paths {
        let failure = format!("cannot check {}", path.display());
        let tree = disk::read(path, out).context(failure.clone())?;
        // Among several paths it is one student's, who must not stop the rest.
        if path.is_dir() && paths.len() == 1 && roster.is_none() && !tree.has_shader_or_archive() {
            bail!(
                "{failure}: there is no fragment.glsl and no archive in it at any depth; name the shader file"
            );
        }
        trees.push(tree);
    }

    let mut batches = Vec::new();
    for (tree, path) in trees.iter().zip(paths) {
        let input = Entry::of_input(tree, path);
        let mut pieces = match roster {
            Some(roster) => by_roster::pieces(input, &own_folders(path, paths), roster),
            None => by_guess::pieces(input),
        };
        if let [only] = &mut pieces[..] {
            only.stand_alone();
        }
        batches.push(pieces);
    }
    // Only a roster can tell that work under two paths is one student's.
    if roster.is_some() {
        batches = vec![batches.into_iter().flatten().collect()];
    }
    for pieces in batches {
        let (attempts, ignored) = attempts::gather(pieces, roster.is_some());
        intake.submissions.extend(attempts.into_iter().map(Submission::of_attempt));
        intake.ignored.extend(ignored);
    }
    settle_names(&mut intake.submissions);
    Ok(intake)
}

/// The names of the folders that lead to `path` and to no other of `all`, from the outermost.
fn own_folders(path: &Path, all: &[PathBuf]) -> Vec<String> {
    let mut folders = Vec::new();
    for folder in path.ancestors().skip(1) {
        if all.iter().any(|other| other != path && other.starts_with(folder)) {
            break;
        }
        folders.extend(folder.file_name().map(names::of_os));
    }
    folders.reverse();
    folders
}

/// Two of one name, from different places, go by their paths. Then attempts can name each other.
fn settle_names(submissions: &mut [Submission]) {
    let mut counts: HashMap<String, usize> = HashMap::new();
    for submission in submissions.iter() {
        *counts.entry(submission.name.clone()).or_default() += 1;
    }
    let mut name_of_path = HashMap::new();
    for submission in submissions.iter_mut() {
        if let Some(path) = submission.origin.entries.first() {
            if counts[&submission.name] > 1 {
                submission.name.clone_from(path);
            }
            name_of_path.insert(path.clone(), submission.name.clone());
        }
    }
    for other in submissions.iter_mut().flat_map(|submission| &mut submission.origin.see_also) {
        *other = name_of_path[other].clone();
    }
}

/// The shaders to draw with: those of `--shaders`, found as in one student's submission.
pub fn library(settings: &Settings) -> Result<ShaderLibrary> {
    let mut paths: Vec<PathBuf> =
        settings.filters.iter().filter_map(|mode| mode.path()).map(Path::to_owned).collect();
    let Some(path) = &settings.shaders else {
        return Ok(ShaderLibrary::new(None, paths));
    };
    let name = path.display();
    let failure = text!("cannot load shaders from {name}", "无法从 {name} 加载着色器");
    let node = disk::read(path, None).map_err(|cause| failure.caused_by(&cause))?;
    let mut chosen =
        project::choose(&[Entry::of_input(&node, path)]).map_err(|obstacle| match obstacle {
            Obstacle::Unreadable(why) if node.role().is_some() => why,
            Obstacle::OnlyVertex if node.role().is_some() => text!(
                "{name} is a vertex shader; name the fragment shader, or their folder",
                "{name} 是顶点着色器；请指定片元着色器，或它们所在的文件夹"
            ),
            Obstacle::NoShader(_) | Obstacle::OnlyVertex | Obstacle::Document => {
                failure.because(&text!(
                    "it has no fragment.glsl; name the shader file itself",
                    "其中没有 fragment.glsl，请直接指定着色器文件"
                ))
            }
            Obstacle::Several(paths) => {
                let paths = paths.join(", ");
                failure.because(&text!(
                    "it has several ({paths}); name one of them",
                    "其中有多个（{paths}），请指定一个"
                ))
            }
            other => failure.because(&other.explain()),
        })?;
    chosen.answer.fragment.name = chosen.source;
    if let Some((vertex, source)) = chosen.answer.vertex.as_mut().zip(chosen.vertex_source) {
        vertex.name = source;
    }
    paths.extend(chosen.on_disk);
    if path.is_file() {
        paths.push(path.clone());
    }
    Ok(ShaderLibrary::new(Some(chosen.answer), paths))
}

/// What `--shaders` should be for a path that is dropped on the window, unless it is an image.
pub fn dropped_shaders(path: &Path) -> Option<PathBuf> {
    let name = path.file_name()?.to_string_lossy();
    let may_hold_shaders = path.is_dir()
        || tree::interest(&[], &name, u64::MAX).is_some()
        || ShaderFile::read(path).is_ok_and(|file| file.written().has_version());
    if !may_hold_shaders {
        return None;
    }
    // A vertex shader cannot run alone, so it stands for its folder.
    let is_vertex = disk::read(path, None).is_ok_and(|node| node.role() == Some(Role::Vertex));
    match path.parent() {
        Some(folder) if is_vertex => Some(folder.to_owned()),
        _ => Some(path.to_owned()),
    }
}

#[cfg(test)]
mod tests;
