//! Chooses the shaders that count among one student's files, and says what was passed over.

use std::path::PathBuf;

use super::obstacle::Obstacle;
use super::tree::{Entry, Kind, Role, Shader};
use super::{Origin, names, words};
use crate::shading::{Answer, GlslFile, ShaderFile};
use crate::support::language::Text;
use crate::text;

/// A message names no more files than this.
const MOST_LISTED: usize = 12;
/// What a clone of texfilter has in it, apart from the student's own folder.
const TEXFILTERS_FOLDERS: [&str; 6] = ["glsl", "src", "tests", "docs", "textures", "target"];

pub struct Chosen {
    pub answer: Answer,
    /// The paths of the two shaders.
    pub source: String,
    pub vertex_source: Option<String>,
    /// Those of them that are not in an archive.
    pub on_disk: Vec<PathBuf>,
    /// Each thing that was not marked, and might have got another mark.
    pub passed_over: Vec<Text>,
    pub notes: Vec<Text>,
}

/// How likely a file's place makes it that it is the student's work. The likeliest is first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Own,
    /// The assignment's two shaders in a clone of texfilter, which a student may have written over.
    TexfiltersAnswer,
    BuildCopy,
    /// Any other file of such a clone.
    Texfilters,
}

struct File<'a> {
    entry: Entry<'a>,
    /// Its path within the submission.
    short: String,
    standing: Standing,
}

#[derive(Clone, Copy)]
struct Candidate<'a> {
    file: &'a File<'a>,
    shader: &'a Shader,
}

/// Whether a fragment shader is still the handout or the starter, which neither fetch nor differentiate.
pub fn is_unfilled(fragment: &ShaderFile) -> bool {
    let written = fragment.written();
    !written.mentions("texelFetch") && !written.mentions("dFdx")
}

impl File<'_> {
    fn listed_name(&self) -> String {
        if self.entry.node.is_container() { format!("{}/", self.short) } else { self.short.clone() }
    }
}

impl Candidate<'_> {
    fn name(&self) -> &str {
        &self.file.entry.node.name
    }

    fn is_named(&self, name: &str) -> bool {
        self.name().eq_ignore_ascii_case(name)
    }

    fn is_beside(&self, other: &Self) -> bool {
        self.file.entry.folder() == other.file.entry.folder()
    }

    fn has_code_of(&self, other: &ShaderFile) -> bool {
        self.shader.file.as_ref().is_ok_and(|file| file.written().has_same_code(&other.written()))
    }

    fn is_same(&self, other: &Self) -> bool {
        other.shader.file.as_ref().is_ok_and(|other| self.has_code_of(other))
    }

    /// An unfilled vertex shader declares the projection, and does not use it.
    fn is_filled(&self) -> bool {
        self.shader.file.as_ref().is_ok_and(|file| match self.shader.role {
            Role::Vertex => file.written().count("projection") > 1,
            _ => !is_unfilled(file),
        })
    }

    /// Whether it came with a clone of texfilter, so that it is not the student's.
    fn is_texfilters(&self) -> bool {
        let is_unedited = [GlslFile::FRAGMENT, GlslFile::VERTEX]
            .iter()
            .any(|ours| self.has_code_of(&ours.built_in()));
        self.file.standing == Standing::TexfiltersAnswer && is_unedited
    }

    fn read(&self) -> Result<ShaderFile, Obstacle> {
        Ok(ShaderFile { name: self.name().to_owned(), ..self.shader.file.clone()? })
    }
}

/// Every file of these entries, and every empty folder, the least deep first.
fn files<'a>(entries: &[Entry<'a>]) -> Vec<File<'a>> {
    let mut files = Vec::new();
    for entry in entries {
        let is_whole = entries.len() == 1 && entry.node.is_container();
        let short = if is_whole { String::new() } else { entry.node.name.clone() };
        collect(File { entry: entry.clone(), short, standing: Standing::Own }, &mut files);
    }
    files.sort_by_key(|file| file.short.matches('/').count());
    files
}

fn collect<'a>(file: File<'a>, files: &mut Vec<File<'a>>) {
    let node = file.entry.node;
    for entry in file.entry.children() {
        let name = entry.node.name.as_str();
        let standing = match file.standing {
            Standing::TexfiltersAnswer if entry.node.is_container() => Standing::Texfilters,
            Standing::Own if node.is_texfilter() && name == "glsl" => Standing::TexfiltersAnswer,
            Standing::Own if node.is_texfilter() && TEXFILTERS_FOLDERS.contains(&name) => {
                Standing::Texfilters
            }
            Standing::Own if entry.node.is_container() && names::is_build(name) => {
                Standing::BuildCopy
            }
            inherited => inherited,
        };
        let short =
            if file.short.is_empty() { name.to_owned() } else { format!("{}/{name}", file.short) };
        collect(File { entry, short, standing }, files);
    }
    let is_listed = node.children().is_empty() && !file.short.is_empty();
    if is_listed && !matches!(node.kind, Kind::Junk) && file.standing != Standing::Texfilters {
        files.push(file);
    }
}

fn candidates<'a>(files: &'a [File<'a>], role: Role) -> Vec<Candidate<'a>> {
    let mut candidates = Vec::new();
    for file in files {
        if let Kind::Shader(shader) = &file.entry.node.kind
            && shader.role == role
        {
            candidates.push(Candidate { file, shader });
        }
    }
    candidates
}

/// Keeps those that pass, unless none does.
fn prefer<T>(all: &mut Vec<T>, test: impl Fn(&T) -> bool) {
    if all.iter().any(&test) {
        all.retain(test);
    }
}

fn prefer_the_students_own(all: &mut Vec<Candidate>) {
    let best = all.iter().map(|candidate| candidate.file.standing).min();
    all.retain(|candidate| Some(candidate.file.standing) == best);
}

fn listed(candidates: &[Candidate]) -> Vec<String> {
    candidates.iter().take(MOST_LISTED).map(|candidate| candidate.file.short.clone()).collect()
}

/// `entries` are all that one student handed in.
pub fn choose(entries: &[Entry]) -> Result<Chosen, Obstacle> {
    let files = files(entries);
    let fragment = fragment_among(&files, entries)?;
    let vertex = vertex_for(fragment, candidates(&files, Role::Vertex))?;

    let mut others = candidates(&files, Role::Answer);
    others.extend(other_fragment_shaders(&files));
    others.retain(|other| !std::ptr::eq(other.file, fragment.file) && !other.is_texfilters());
    ensure_no_filled_copy(fragment, &others)?;
    others.retain(|other| {
        other.file.standing != Standing::BuildCopy
            || fragment.file.standing == Standing::BuildCopy
            || has_a_number_of_its_own(&other.file.short, &fragment.file.short)
    });
    let (copies, different): (Vec<Candidate>, Vec<Candidate>) =
        others.into_iter().partition(|other| other.is_same(&fragment));

    let source = &fragment.file.short;
    let mut passed_over = Vec::new();
    if !different.is_empty() {
        let others = listed(&different).join(", ");
        passed_over.push(text!(
            "{source} was marked, and not {others}, which differs",
            "批改的是 {source}，而不是内容不同的 {others}"
        ));
    }
    let closed = files.iter().filter(|file| matches!(file.entry.node.kind, Kind::Closed(_)));
    for File { short, .. } in closed.take(MOST_LISTED) {
        passed_over.push(text!(
            "{short} could not be opened; {source} was marked",
            "{short} 无法打开；批改的是 {source}"
        ));
    }
    let mut notes = Vec::new();
    if !copies.is_empty() {
        let copies = listed(&copies).join(", ");
        notes.push(text!("{copies} is the same as {source}", "{copies} 与 {source} 相同"));
    }
    if vertex.is_none() {
        notes.push(text!("no vertex shader was checked", "没有检查顶点着色器"));
    }
    Ok(Chosen {
        answer: Answer {
            fragment: fragment.read()?,
            vertex: vertex.map(|vertex| vertex.read()).transpose()?,
        },
        source: fragment.file.entry.path.clone(),
        vertex_source: vertex.map(|vertex| vertex.file.entry.path.clone()),
        on_disk: [Some(fragment), vertex]
            .into_iter()
            .flatten()
            .filter_map(|c| c.file.entry.node.disk.clone())
            .collect(),
        passed_over,
        notes,
    })
}

fn fragment_among<'a>(files: &'a [File<'a>], entries: &[Entry]) -> Result<Candidate<'a>, Obstacle> {
    let mut best = candidates(files, Role::Answer);
    if best.is_empty() {
        for file in files {
            match &file.entry.node.kind {
                Kind::Closed(obstacle)
                    if entries.iter().any(|entry| entry.path == file.entry.path) =>
                {
                    return Err(obstacle.clone());
                }
                Kind::Closed(obstacle) => {
                    return Err(Obstacle::Unreadable(
                        Text::literal(&file.short).because(&obstacle.explain()),
                    ));
                }
                _ => {}
            }
        }
        best = other_fragment_shaders(files);
    }
    prefer_the_students_own(&mut best);
    prefer(&mut best, |candidate| candidate.is_named("fragment.glsl"));
    let Some(&fragment) = best.first() else {
        return Err(why_there_is_none(files, entries));
    };
    if best[1..].iter().any(|other| !other.is_same(&fragment)) {
        for candidate in &best {
            candidate.read()?;
        }
        return Err(Obstacle::Several(listed(&best)));
    }
    Ok(fragment)
}

/// Those that do not read like answers. Deep in a project, such a one is a library's.
fn other_fragment_shaders<'a>(files: &'a [File<'a>]) -> Vec<Candidate<'a>> {
    let mut shaders = candidates(files, Role::Fragment);
    shaders.retain(|shader| {
        shader.file.short.matches('/').count() <= 2
            && !shader.file.short.to_lowercase().contains("party")
    });
    shaders
}

fn why_there_is_none(files: &[File], entries: &[Entry]) -> Obstacle {
    if let [only] = entries
        && matches!(only.node.kind, Kind::Other)
    {
        return Obstacle::Document;
    }
    if !files.is_empty() && files.iter().all(|file| file.entry.node.role() == Some(Role::Vertex)) {
        return Obstacle::OnlyVertex;
    }
    Obstacle::NoShader(files.iter().take(4).map(|file| file.short.clone()).collect())
}

/// The work may have been done in a copy, with the handout's or the starter's file left as it was.
fn ensure_no_filled_copy(chosen: Candidate, others: &[Candidate]) -> Result<(), Obstacle> {
    let mut filled = others.to_vec();
    filled.retain(|other| other.is_filled() && !other.is_texfilters());
    if chosen.is_filled() || filled.is_empty() {
        return Ok(());
    }
    filled.insert(0, chosen);
    Err(Obstacle::Several(listed(&filled)))
}

/// One beside the fragment shader, or `vertex.glsl` anywhere. A guess could cost every mark, so
/// among several of other names there is none.
fn vertex_for<'a>(
    fragment: Candidate,
    all: Vec<Candidate<'a>>,
) -> Result<Option<Candidate<'a>>, Obstacle> {
    let mut best = all.clone();
    best.retain(|vertex| vertex.is_beside(&fragment) || vertex.is_named("vertex.glsl"));
    prefer(&mut best, |vertex| vertex.is_beside(&fragment));
    prefer_the_students_own(&mut best);
    prefer(&mut best, |vertex| words::personal(vertex.name()) == words::personal(fragment.name()));
    prefer(&mut best, |vertex| vertex.is_named("vertex.glsl"));
    let Some(&first) = best.first() else {
        return Ok(None);
    };
    if best[1..].iter().all(|other| other.is_same(&first)) {
        // One that has no `projection` at all is written in other terms, and is not unfilled.
        if first.shader.file.as_ref().is_ok_and(|file| file.written().mentions("projection")) {
            ensure_no_filled_copy(first, &all)?;
        }
        Ok(Some(first))
    } else if first.is_named("vertex.glsl") {
        Err(Obstacle::Several(listed(&best)))
    } else {
        Ok(None)
    }
}

/// Whether `path` has a long number that `marked` lacks. `build/231003/fragment.glsl` may then be
/// another student's work, and not a build's copy.
fn has_a_number_of_its_own(path: &str, marked: &str) -> bool {
    words::split(path)
        .iter()
        .any(|word| words::is_long_number(&word.text) && !marked.contains(&word.text))
}

/// What was handed in beside the shaders of `marked`: the documents first, and no build's output.
pub fn other_files(entries: &[Entry], marked: &Origin) -> Vec<String> {
    let mut files = files(entries);
    files.retain(|file| file.standing != Standing::BuildCopy);
    files.retain(|file| {
        ![&marked.source, &marked.vertex_source]
            .iter()
            .any(|source| source.as_ref() == Some(&file.entry.path))
    });
    files.sort_by_key(|file| !names::is_document(&file.short));
    files.iter().map(File::listed_name).collect()
}
