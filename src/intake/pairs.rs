//! The distinct pairs of a fragment and a vertex shader in one hand-in, the likeliest first. All are
//! marked, and where their marks differ the grader is asked.

use std::cmp::Reverse;
use std::path::PathBuf;

use super::obstacle::Obstacle;
use super::project::{self, File, Location};
use super::tree::{Entry, Kind, Role, Shader};
use super::{names, vocabulary};
use crate::shading::{Answer, GlslFile, MODE_UNIFORMS, ShaderFile};
use crate::support::language::Text;
use crate::text;

/// No more pairs of one hand-in are marked.
const MOST_PAIRS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likelihood {
    Likeliest,
    /// Neither its depth nor its name sets it behind the likeliest.
    Tied,
    /// Only those do, which is no evidence: `参考/fragment.glsl` may lie above the student's own.
    Rival,
    /// It is known not to be the work: a backup, a build's copy, another lab's. It matters only if it may be better.
    Lesser,
}

/// Two shaders to mark together, or something that may hide such a pair.
pub struct Pair {
    pub answer: Result<Answer, Obstacle>,
    pub likelihood: Likelihood,
    /// What tells it from the hand-in's other pairs: as a whole path, and within the hand-in.
    pub work: String,
    pub short: String,
    /// The paths of the two shaders.
    pub source: Option<String>,
    pub vertex_source: Option<String>,
    /// The paths of the shaders that are not in an archive.
    pub on_disk: Vec<PathBuf>,
}

pub struct Pairs {
    /// A hand-in has at least one pair.
    pub pairs: Vec<Pair>,
    pub notes: Vec<Text>,
    /// Each fragment shader that is not worth marking.
    pub passed_over: Vec<Text>,
}

#[derive(Clone, Copy)]
struct Candidate<'a> {
    file: &'a File<'a>,
    shader: &'a Shader,
}

/// Whether a fragment shader is the handout, the starter or another lab's: those neither fetch nor differentiate.
pub fn is_unfilled(fragment: &ShaderFile) -> bool {
    let written = fragment.written();
    !written.mentions("texelFetch") && !written.mentions("dFdx")
}

/// Whether a fragment shader shows no sign of work on this lab: it is unfilled, or has no mode.
pub fn is_no_attempt(fragment: &ShaderFile) -> bool {
    let written = fragment.written();
    is_unfilled(fragment) || !MODE_UNIFORMS.iter().any(|name| written.mentions(name))
}

impl Candidate<'_> {
    fn name(&self) -> &str {
        &self.file.entry.node.name
    }

    fn is_beside(&self, other: &Self) -> bool {
        self.file.entry.folder() == other.file.entry.folder()
    }

    fn mentions_any(&self, words: &[&str]) -> bool {
        let written = self.shader.file.as_ref().map(ShaderFile::written);
        written.is_ok_and(|written| words.iter().any(|word| written.mentions(word)))
    }

    fn has_code_of(&self, other: &ShaderFile) -> bool {
        self.shader.file.as_ref().is_ok_and(|file| file.written().has_same_code(&other.written()))
    }

    fn is_same(&self, other: &Self) -> bool {
        other.shader.file.as_ref().is_ok_and(|other| self.has_code_of(other))
    }

    /// An unfilled vertex shader declares the projection, and does not use it. A file that cannot be
    /// read may be filled.
    fn is_unfilled(&self) -> bool {
        self.shader.file.as_ref().is_ok_and(|file| match self.shader.role {
            Role::Vertex => file.written().count("projection") == 1,
            _ => is_unfilled(file),
        })
    }

    /// Whether it came with a clone of texfilter, so that it is not the student's.
    fn is_texfilters(&self) -> bool {
        self.file.location == Location::TexfiltersAnswer
            && [GlslFile::FRAGMENT, GlslFile::VERTEX]
                .iter()
                .any(|ours| self.has_code_of(&ours.built_in()))
    }

    /// Whether a vertex shader has the names of this lab's handout.
    fn is_of_this_lab(&self) -> bool {
        self.mentions_any(&["attr1", "texCoords"])
    }

    /// Whether it is another lab's fragment shader, a build's copy and a backup, the weightiest first.
    fn signs_against(&self) -> [bool; 3] {
        [
            self.shader.role != Role::Vertex && !self.mentions_any(&MODE_UNIFORMS),
            self.file.location == Location::BuildCopy,
            vocabulary::marks_a_backup(&self.file.short),
        ]
    }

    /// What makes a fragment shader less likely than another, the weightiest first.
    fn rank(&self) -> impl Ord + use<> {
        (
            self.signs_against(),
            vocabulary::marks_a_trial(&self.file.short),
            self.file.location,
            !self.name().eq_ignore_ascii_case("fragment.glsl"),
            self.file.short.matches('/').count(),
        )
    }

    /// What makes a vertex shader a less likely partner of `fragment` than another, the weightiest first.
    fn distance_from(&self, fragment: &Self) -> impl Ord + use<> {
        let [own, theirs] = [self, fragment].map(|shader| shader.file.entry.folder().split('/'));
        let shared_folders = own.zip(theirs).take_while(|(a, b)| a == b).count();
        let by_name = distance(&fragment.file.entry, &self.file.entry);
        (Reverse(shared_folders), !self.is_beside(fragment), self.file.location, by_name)
    }

    fn read(&self) -> Result<ShaderFile, Obstacle> {
        Ok(ShaderFile { name: self.name().to_owned(), ..self.shader.file.clone()? })
    }
}

/// How unlike the names of two shaders are. `vertex(1).glsl` goes with `fragment(1).glsl`.
pub fn distance(fragment: &Entry, vertex: &Entry) -> (bool, usize) {
    let [fragment, vertex] = [fragment, vertex].map(|entry| &entry.node.name);
    let is_another_copy = names::copy_number(fragment) != names::copy_number(vertex);
    (is_another_copy, strsim::levenshtein(fragment, &vertex.replace("vertex", "fragment")))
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

/// `entries` are one hand-in. A vertex shader may also lie among the same student's `extras`.
pub fn all(entries: &[Entry], extras: &[Entry]) -> Pairs {
    let files = project::files(entries);
    let mut extras = extras.to_vec();
    extras.retain(|extra| entries.iter().all(|entry| entry.path != extra.path));
    let extra_files = project::files(&extras);
    let mut vertices = candidates(&files, Role::Vertex);
    vertices.extend(candidates(&extra_files, Role::Vertex));

    let fragments = fragments_among(&files);
    let mut notes = Vec::new();
    let mut pairs = distinct_pairs(&fragments, &vertices, &files, &mut notes);
    if let Some(first_left_out) = pairs.get_mut(MOST_PAIRS) {
        first_left_out.answer = Err(Obstacle::Unreadable(text!(
            "only {MOST_PAIRS} pairs of shaders are marked in one hand-in, and it has more; check the others by name",
            "一份作业至多批改 {MOST_PAIRS} 对着色器，而它还有更多；其余的请指定文件单独检查"
        )));
        first_left_out.likelihood = Likelihood::Lesser;
        pairs.truncate(MOST_PAIRS + 1);
    }
    for file in &files {
        let Kind::Closed(obstacle) = &file.entry.node.kind else { continue };
        // Where there is no shader, one unopened archive is reason enough to look.
        let may_hide_more =
            !fragments.is_empty() && !file.short.split('/').any(names::is_a_library);
        if pairs.is_empty() || may_hide_more {
            pairs.push(unopened(file, obstacle, entries));
        }
    }
    if pairs.is_empty() {
        pairs.push(Pair::of_obstacle(why_there_is_none(&files, entries), &entries[0].path, ""));
    }
    pairs[0].likelihood = Likelihood::Likeliest;

    let mut passed_over = Vec::new();
    for other in candidates(&files, Role::Answer) {
        if !other.is_texfilters() && !fragments.iter().any(|f| std::ptr::eq(f.file, other.file)) {
            let path = &other.file.short;
            passed_over.push(text!(
                "{path} is unfilled or another lab's, and was not marked",
                "{path} 尚未填写或属于其他实验，没有批改"
            ));
        }
    }
    Pairs { pairs, notes, passed_over }
}

/// The fragment shaders that may be the answer, the likeliest first. An unfilled one or another
/// lab's counts only where there is nothing else.
fn fragments_among<'a>(files: &'a [File<'a>]) -> Vec<Candidate<'a>> {
    let mut fragments = candidates(files, Role::Answer);
    let is_closed = |file: &File| matches!(file.entry.node.kind, Kind::Closed(_));
    if fragments.is_empty() && !files.iter().any(is_closed) {
        // Deep in a project, a shader that does not read like an answer is a library's.
        fragments = candidates(files, Role::Fragment);
        fragments.retain(|shader| {
            let path = &shader.file.short;
            path.matches('/').count() <= 2 && !path.split('/').any(names::is_a_library)
        });
    }
    prefer(&mut fragments, |fragment| !fragment.is_texfilters());
    prefer(&mut fragments, |fragment| !fragment.is_unfilled());
    fragments.sort_by_cached_key(Candidate::rank);
    fragments
}

/// What a fragment shader may have been written for, the likeliest first. `None` stands for a right
/// vertex shader, where the student's may be meant for something else.
fn partners<'a>(
    fragment: &Candidate,
    vertices: &[Candidate<'a>],
    files: &[File],
) -> Vec<Option<Candidate<'a>>> {
    let is_named_so = |vertex: &Candidate| {
        ["vert", "顶点"].iter().any(|word| names::stem(vertex.name()).contains(word))
    };
    let mut vertices = vertices.to_vec();
    vertices.retain(|vertex| {
        vertex.is_of_this_lab() || vertex.is_beside(fragment) || is_named_so(vertex)
    });
    prefer(&mut vertices, |vertex| {
        vertex.is_of_this_lab() || (vertex.is_beside(fragment) && is_named_so(vertex))
    });
    prefer(&mut vertices, |vertex| !vertex.is_texfilters());
    prefer(&mut vertices, |vertex| !vertex.is_unfilled());
    vertices.sort_by_cached_key(|vertex| vertex.distance_from(fragment));

    let is_in_doubt = vertices.first().is_none_or(|likeliest| {
        is_another_shaders(likeliest, fragment, files)
            || !(likeliest.is_of_this_lab() || is_named_so(likeliest))
    });
    let mut partners: Vec<_> = vertices.into_iter().map(Some).collect();
    if is_in_doubt {
        partners.push(None);
    }
    partners
}

/// Whether a vertex shader lies beside another fragment shader than this one.
fn is_another_shaders(vertex: &Candidate, fragment: &Candidate, files: &[File]) -> bool {
    let mut others = [Role::Answer, Role::Fragment].into_iter().flat_map(|r| candidates(files, r));
    !vertex.is_beside(fragment)
        && others.any(|other| other.is_beside(vertex) && !other.is_same(fragment))
}

/// Each fragment shader with its likeliest partner, and after those with its others.
fn distinct_pairs(
    fragments: &[Candidate],
    vertices: &[Candidate],
    files: &[File],
    notes: &mut Vec<Text>,
) -> Vec<Pair> {
    let mut all = Vec::new();
    for fragment in fragments {
        let partners = partners(fragment, vertices, files).into_iter().enumerate();
        all.extend(partners.map(|(choice, vertex)| (choice, *fragment, vertex)));
    }
    all.sort_by_key(|&(choice, ..)| choice);

    let mut taken: Vec<(Candidate, Option<Candidate>)> = Vec::new();
    let mut pairs = Vec::new();
    for (choice, fragment, vertex) in all {
        let has_the_vertex = |other: &Option<Candidate>| match (other, &vertex) {
            (Some(other), Some(vertex)) => other.is_same(vertex),
            (other, vertex) => other.is_none() && vertex.is_none(),
        };
        if let Some((twin, _)) = taken
            .iter()
            .find(|(other, partner)| other.is_same(&fragment) && has_the_vertex(partner))
        {
            let [copy, original] = [&fragment, twin].map(|shader| &shader.file.short);
            if choice == 0 && fragment.file.location == Location::Own {
                notes.push(text!("{copy} is the same as {original}", "{copy} 与 {original} 相同"));
            }
        } else if pairs.len() <= MOST_PAIRS {
            let signs = fragments[0].signs_against();
            let may_be_its_partner = |vertex: Candidate| {
                vertex.signs_against() <= signs && !is_another_shaders(&vertex, &fragment, files)
            };
            let likelihood = match choice {
                0 if fragment.rank() == fragments[0].rank() => Likelihood::Tied,
                _ if fragment.signs_against() > signs => Likelihood::Lesser,
                1.. if !vertex.is_some_and(may_be_its_partner) => Likelihood::Lesser,
                _ => Likelihood::Rival,
            };
            pairs.push(Pair::new(fragment, vertex, choice == 0, likelihood));
            taken.push((fragment, vertex));
        }
    }
    pairs
}

impl Pair {
    /// With its likeliest partner, a fragment shader is known by its own path alone.
    fn new(
        fragment: Candidate,
        vertex: Option<Candidate>,
        is_usual: bool,
        likelihood: Likelihood,
    ) -> Self {
        let answer = || {
            Ok(Answer { fragment: fragment.read()?, vertex: vertex.map(|v| v.read()).transpose()? })
        };
        let partner = match vertex {
            _ if is_usual => String::new(),
            Some(vertex) => format!(" + {}", vertex.file.short),
            None => " (no vertex shader)".to_owned(),
        };
        let shaders = [Some(fragment), vertex].into_iter().flatten();
        Self {
            answer: answer(),
            likelihood,
            work: format!("{}{partner}", fragment.file.entry.path),
            short: format!("{}{partner}", fragment.file.short),
            source: Some(fragment.file.entry.path.clone()),
            vertex_source: vertex.map(|vertex| vertex.file.entry.path.clone()),
            on_disk: shaders.filter_map(|shader| shader.file.entry.node.disk.clone()).collect(),
        }
    }

    fn of_obstacle(obstacle: Obstacle, work: &str, short: &str) -> Self {
        Self {
            answer: Err(obstacle),
            likelihood: Likelihood::Lesser,
            work: work.to_owned(),
            short: short.to_owned(),
            source: None,
            vertex_source: None,
            on_disk: Vec::new(),
        }
    }
}

fn unopened(file: &File, obstacle: &Obstacle, entries: &[Entry]) -> Pair {
    let obstacle = if entries.iter().any(|entry| entry.path == file.entry.path) {
        obstacle.clone()
    } else {
        Obstacle::Unreadable(Text::literal(&file.short).because(&obstacle.explain()))
    };
    Pair::of_obstacle(obstacle, &file.entry.path, &file.short)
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
