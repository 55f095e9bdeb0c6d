//! Chooses the shaders that count among one student's files.

use std::path::PathBuf;

use super::names;
use super::obstacle::Obstacle;
use super::tree::{Kind, Node, Role, Shader};
use crate::host::shader::{Answer, ShaderFile};
use crate::support::language::Text;
use crate::text;

/// A file or a folder, and the path that names it in reports.
#[derive(Clone)]
pub struct Entry<'a> {
    pub node: &'a Node,
    pub path: String,
}

impl<'a> Entry<'a> {
    pub fn children(&self) -> Vec<Entry<'a>> {
        let child = |node: &'a Node| Entry {
            node,
            path: format!("{}/{}", self.path.trim_end_matches(['/', '\\']), node.name),
        };
        self.node.children().iter().map(child).collect()
    }
}

pub struct Chosen {
    pub solution: Answer,
    /// The paths of the two shaders.
    pub source: String,
    pub vertex_source: Option<String>,
    /// Those of them that are not in an archive.
    pub on_disk: Vec<PathBuf>,
    /// What was passed over.
    pub notes: Vec<Text>,
}

struct Candidate<'a> {
    entry: Entry<'a>,
    shader: &'a Shader,
    /// Within the submission.
    short: String,
    is_build_copy: bool,
}

impl Candidate<'_> {
    fn is_named(&self, name: &str) -> bool {
        self.entry.node.name.eq_ignore_ascii_case(name)
    }

    fn folder(&self) -> &str {
        self.entry.path.rsplit_once('/').map_or("", |(folder, _)| folder)
    }

    fn is_same(&self, other: &Self) -> bool {
        matches!((&self.shader.file, &other.shader.file), (Ok(a), Ok(b)) if a.written().has_same_code(&b.written()))
    }

    /// The handout's unfilled shader fetches nothing.
    fn is_attempt(&self) -> bool {
        self.shader.file.as_ref().is_ok_and(|file| file.written().mentions("texelFetch"))
    }

    fn file(&self) -> Result<ShaderFile, Obstacle> {
        self.shader
            .file
            .clone()
            .map(|file| ShaderFile { name: self.entry.node.name.clone(), ..file })
    }
}

#[derive(Default)]
struct Found<'a> {
    shaders: Vec<Candidate<'a>>,
    closed: Vec<(String, &'a Obstacle)>,
    others: Vec<String>,
}

impl<'a> Found<'a> {
    fn visit(&mut self, entry: &Entry<'a>, short: String, is_build_copy: bool) {
        match &entry.node.kind {
            Kind::Shader(shader) => {
                self.shaders.push(Candidate { entry: entry.clone(), shader, short, is_build_copy })
            }
            Kind::Closed(obstacle) => self.closed.push((short, obstacle)),
            Kind::Bare(names) => self.others.extend_from_slice(names),
            Kind::Other => self.others.push(short),
            Kind::Junk => {}
            Kind::Folder(_) | Kind::Archive(_) => {
                for child in entry.children() {
                    let is_build =
                        !child.node.children().is_empty() && names::is_build(&child.node.name);
                    let short = if short.is_empty() {
                        child.node.name.clone()
                    } else {
                        format!("{short}/{}", child.node.name)
                    };
                    self.visit(&child, short, is_build_copy || is_build);
                }
            }
        }
    }

    fn of(&self, role: Role) -> Vec<&Candidate<'a>> {
        let mut all: Vec<_> = self.shaders.iter().filter(|c| c.shader.role == role).collect();
        all.sort_by_key(|candidate| candidate.short.matches('/').count());
        all
    }
}

/// Keeps those that pass, unless none does.
fn prefer<T>(all: &mut Vec<T>, test: impl Fn(&T) -> bool) {
    if all.iter().any(&test) {
        all.retain(test);
    }
}

fn listed(candidates: &[&Candidate]) -> Vec<String> {
    candidates.iter().take(12).map(|candidate| candidate.short.clone()).collect()
}

/// `entries` are all that one student handed in.
pub fn choose(entries: &[Entry]) -> Result<Chosen, Obstacle> {
    let mut found = Found::default();
    for entry in entries {
        let is_whole = entries.len() == 1 && !entry.node.children().is_empty();
        found.visit(entry, if is_whole { String::new() } else { entry.node.name.clone() }, false);
    }
    let answers = found.of(Role::Answer);
    let mut best = answers.clone();
    if best.is_empty() {
        if let Some((path, obstacle)) = found.closed.first() {
            let is_itself = entries.len() == 1 && entries[0].node.children().is_empty();
            let within = || Obstacle::Unreadable(Text::literal(path).because(&obstacle.explain()));
            return Err(if is_itself { (*obstacle).clone() } else { within() });
        }
        // Deep in a project, a shader that is no answer is a library's.
        best = found.of(Role::Fragment);
        best.retain(|c| {
            c.short.matches('/').count() <= 2 && !c.short.to_lowercase().contains("party")
        });
    }
    prefer(&mut best, |candidate| !candidate.is_build_copy);
    prefer(&mut best, |candidate| candidate.is_named("fragment.glsl"));
    let Some(&fragment) = best.first() else {
        return Err(match (entries, found.of(Role::Vertex).is_empty()) {
            ([only], _) if matches!(only.node.kind, Kind::Other) => Obstacle::Document,
            (_, false) if found.others.is_empty() => Obstacle::OnlyVertex,
            _ => Obstacle::NoShader(found.others.into_iter().take(4).collect()),
        });
    };
    if best[1..].iter().any(|other| !other.is_same(fragment)) {
        best.iter().try_for_each(|candidate| candidate.file().map(drop))?;
        return Err(Obstacle::Several(listed(&best)));
    }
    let others: Vec<_> =
        answers.into_iter().filter(|&other| !std::ptr::eq(other, fragment)).collect();
    let (copies, different): (Vec<_>, Vec<_>) =
        others.into_iter().partition(|other| other.is_same(fragment));
    // The work may have been done in a copy, with the handout's file left as it was.
    let is_handout = || {
        fragment.shader.file.as_ref().is_ok_and(|file| file.written().mentions("texture"))
            && !fragment.is_attempt()
    };
    if different.iter().any(|other| other.is_attempt()) && is_handout() {
        return Err(Obstacle::Several(listed(&[&[fragment], &different[..]].concat())));
    }

    let vertex = vertex_for(fragment, found.of(Role::Vertex))?;
    let mut notes = Vec::new();
    let source = &fragment.short;
    if !different.is_empty() {
        let others = listed(&different).join(", ");
        notes.push(text!(
            "{source} was marked, and not {others}, which differs",
            "批改的是 {source}，而不是内容不同的 {others}"
        ));
    }
    let copies = listed(&copies.into_iter().filter(|copy| !copy.is_build_copy).collect::<Vec<_>>())
        .join(", ");
    notes.extend(
        (!copies.is_empty())
            .then(|| text!("{copies} is the same as {source}", "{copies} 与 {source} 相同")),
    );
    for (path, _) in found.closed.iter().take(4) {
        notes.push(text!(
            "{path} could not be opened; {source} was marked",
            "{path} 无法打开；批改的是 {source}"
        ));
    }
    Ok(Chosen {
        solution: Answer {
            fragment: fragment.file()?,
            vertex: vertex.map(Candidate::file).transpose()?,
        },
        source: fragment.entry.path.clone(),
        vertex_source: vertex.map(|vertex| vertex.entry.path.clone()),
        on_disk: [Some(fragment), vertex]
            .into_iter()
            .flatten()
            .filter_map(|c| c.entry.node.disk.clone())
            .collect(),
        notes,
    })
}

/// One beside the fragment shader, or `vertex.glsl` anywhere. A guess could cost every mark, so
/// among several of other names there is none.
fn vertex_for<'a, 'b>(
    fragment: &Candidate,
    mut all: Vec<&'a Candidate<'b>>,
) -> Result<Option<&'a Candidate<'b>>, Obstacle> {
    all.retain(|vertex| vertex.folder() == fragment.folder() || vertex.is_named("vertex.glsl"));
    prefer(&mut all, |vertex| vertex.folder() == fragment.folder());
    prefer(&mut all, |vertex| !vertex.is_build_copy);
    let owner = |candidate: &Candidate| names::owner(&candidate.entry.node.name);
    prefer(&mut all, |vertex| owner(vertex) == owner(fragment));
    prefer(&mut all, |vertex| vertex.is_named("vertex.glsl"));
    let Some((&first, rest)) = all.split_first() else {
        return Ok(None);
    };
    match rest.iter().all(|other| other.is_same(first)) {
        true => Ok(Some(first)),
        false if first.is_named("vertex.glsl") => Err(Obstacle::Several(listed(&all))),
        false => Ok(None),
    }
}
