//! Who handed in what: from the paths on the command line to one submission for each student.

mod archive;
mod class;
mod disk;
mod names;
mod obstacle;
mod project;
mod tree;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use class::{Roster, Student};
pub use disk::SUMMARY;
use obstacle::Obstacle;
use project::Entry;
use serde::Serialize;
use tree::{Kind, Node, Role};

use crate::host::settings::Settings;
use crate::host::shader::{Answer, ShaderFile, ShaderLibrary};
use crate::support::language::Text;
use crate::text;

/// Where a submission comes from.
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

pub struct Submission {
    pub name: String,
    /// Or what a person must do.
    pub solution: Result<Answer, Text>,
    pub origin: Origin,
    pub notes: Vec<Text>,
    /// Its entries that are not in an archive.
    pub locations: Vec<PathBuf>,
}

#[derive(Default)]
pub struct Intake {
    pub submissions: Vec<Submission>,
    /// The entries that belong to no submission.
    pub ignored: Vec<String>,
}

impl From<Student<'_>> for Submission {
    fn from(Student { name, entries, see_also }: Student) -> Self {
        let paths = entries.iter().map(|entry| entry.path.clone()).collect();
        let mut origin = Origin { entries: paths, see_also, ..Origin::default() };
        let mut notes = Vec::new();
        let mut locations: Vec<_> =
            entries.iter().filter_map(|entry| entry.node.disk.clone()).collect();
        let solution =
            project::choose(&entries).map_err(|obstacle| obstacle.explain()).map(|chosen| {
                (origin.source, origin.vertex_source, notes) =
                    (Some(chosen.source), chosen.vertex_source, chosen.notes);
                locations.extend(chosen.on_disk);
                chosen.solution
            });
        notes.extend(origin.see_also.iter().map(|other| {
            text!(
                "{other} seems to be from the same student; decide which one counts",
                "{other} 似乎是同一名学生的另一次提交，请确定以哪次为准"
            )
        }));
        Self { name, solution, origin, notes, locations }
    }
}

fn entry<'a>(node: &'a Node, path: &Path) -> Entry<'a> {
    Entry { node, path: names::decode(path.as_os_str().as_encoded_bytes()) }
}

/// With no paths, texfilter's own shaders are meant. `out` is where reports go.
pub fn gather(paths: &[PathBuf], out: Option<&Path>) -> Result<Intake> {
    let mut intake = Intake::default();
    if paths.is_empty() {
        let solution = ShaderLibrary::new(None, Vec::new()).assignment()?;
        let source = Some(solution.fragment.name.clone());
        let vertex_source = solution.vertex.clone().map(|v| v.name);
        let origin = Origin { source, vertex_source, ..Origin::default() };
        let name = "texfilter".into();
        let notes = Vec::new();
        let locations = Vec::new();
        intake.submissions.push(Submission {
            name,
            solution: Ok(solution),
            origin,
            notes,
            locations,
        });
    }
    for path in paths {
        let failure = || format!("cannot check {}", path.display());
        let node = disk::read(path, out).with_context(failure)?;
        // Among several paths it is one student's, who must not stop the rest.
        if path.is_dir() && matches!(node.kind, Kind::Bare(_)) && paths.len() == 1 {
            bail!(
                "{}: there is no fragment.glsl and no archive in it at any depth; name the shader file",
                failure()
            );
        }
        let mut roster = Roster::default();
        roster.add_input(entry(&node, path));
        intake.submissions.extend(roster.students.into_iter().map(Submission::from));
        intake.ignored.extend(roster.ignored);
    }
    // Two of one name, from different places, go by their paths.
    let mut counts: HashMap<String, usize> = HashMap::new();
    intake
        .submissions
        .iter()
        .for_each(|submission| *counts.entry(submission.name.clone()).or_default() += 1);
    for submission in
        intake.submissions.iter_mut().filter(|submission| counts[&submission.name] > 1)
    {
        submission.name = submission.origin.entries[0].clone();
    }
    Ok(intake)
}

/// The shaders to draw with: those of `--shaders`, found as in one student's submission.
pub fn library(settings: &Settings) -> Result<ShaderLibrary> {
    let mut paths: Vec<_> =
        settings.filters.iter().filter_map(|mode| Some(mode.path()?.to_owned())).collect();
    let Some(path) = &settings.shaders else {
        return Ok(ShaderLibrary::new(None, paths));
    };
    let name = path.display();
    let failure = text!("cannot load shaders from {name}", "无法从 {name} 加载着色器");
    let node = disk::read(path, None).map_err(|cause| failure.caused_by(&cause))?;
    let mut chosen = project::choose(&[entry(&node, path)]).map_err(|obstacle| match obstacle {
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
    chosen.solution.fragment.name = chosen.source;
    if let Some((vertex, source)) = chosen.solution.vertex.as_mut().zip(chosen.vertex_source) {
        vertex.name = source;
    }
    paths.extend(chosen.on_disk.into_iter().chain(path.is_file().then(|| path.clone())));
    Ok(ShaderLibrary::new(Some(chosen.solution), paths))
}

/// What `--shaders` should be for a path that is dropped on the window, unless it is an image.
pub fn dropped_shaders(path: &Path) -> Option<PathBuf> {
    let name = path.file_name()?.to_string_lossy();
    let is_glsl = || ShaderFile::read(path).is_ok_and(|file| file.written().has_version());
    (path.is_dir() || archive::interest(&[], &name, u64::MAX).is_some() || is_glsl())
        .then_some(())?;
    // A vertex shader cannot run alone, so it stands for its folder.
    let is_vertex = disk::read(path, None).is_ok_and(|node| node.role() == Some(Role::Vertex));
    Some(path.parent().filter(|_| is_vertex).unwrap_or(path).to_owned())
}
