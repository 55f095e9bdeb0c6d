//! What was handed in, with archives opened: every name, but the text of shaders alone.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::names;
use super::obstacle::Obstacle;
use crate::shading::{MODE_UNIFORMS, ShaderFile};

/// Deeper folders are joined into one name.
pub const MAX_FOLDERS: usize = 48;
/// A longer text file is a log or a list.
const MAX_TXT_BYTES: u64 = 256 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A fragment shader for the assignment, by its name or its code.
    Answer,
    /// Any other fragment shader.
    Fragment,
    Vertex,
}

/// A file that looks like a shader, with its text if that could be read.
pub struct Shader {
    pub role: Role,
    pub file: Result<ShaderFile, Obstacle>,
}

pub enum Kind {
    Folder(Vec<Node>),
    Archive(Vec<Node>),
    Shader(Shader),
    /// An archive or a folder that could not be opened.
    Closed(Obstacle),
    Junk,
    Other,
}

pub struct Node {
    pub name: String,
    pub kind: Kind,
    /// The node's path on disk, unless it lies in an archive.
    pub disk: Option<PathBuf>,
    /// The bytes of a file that was read as a shader or an archive, and otherwise 0.
    pub length: u64,
}

/// A node, with the path that names it in reports.
#[derive(Clone)]
pub struct Entry<'a> {
    pub node: &'a Node,
    pub path: String,
}

/// Why a file has to be read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Interest {
    Shader,
    /// A `.txt`, which is a shader only if it reads like an answer.
    Text,
    Archive,
}

/// Whether a file has to be read. `folders` lead to it from the archive or the input.
pub fn interest(folders: &[&str], name: &str, size: u64) -> Option<Interest> {
    if names::is_junk(name) || folders.iter().any(|folder| names::is_junk(folder)) {
        return None;
    }
    if names::is_shader(name) {
        return Some(Interest::Shader);
    }
    if names::is_archive(name) {
        return Some(Interest::Archive);
    }
    // The first folder may be a student's, whatever its name.
    let is_built = folders.iter().skip(1).any(|folder| names::is_build(folder));
    let is_short_text = names::extension(name) == "txt" && size <= MAX_TXT_BYTES;
    if is_short_text && !is_built && !names::marks_a_project(name) {
        return Some(Interest::Text);
    }
    None
}

impl Kind {
    pub fn unread(name: &str) -> Self {
        if names::is_junk(name) { Self::Junk } else { Self::Other }
    }

    /// The kind of a file that was read as a shader, or as text that may be one.
    pub fn of_text(name: &str, file: Result<ShaderFile, Obstacle>, interest: Interest) -> Self {
        let written = file.as_ref().ok().map(ShaderFile::written);
        let mentions = |word: &str| written.as_ref().is_some_and(|written| written.mentions(word));
        let role = if mentions("gl_Position") {
            Role::Vertex
        } else if MODE_UNIFORMS.into_iter().any(mentions)
            || mentions("texelFetch")
            || name.eq_ignore_ascii_case("fragment.glsl")
        {
            Role::Answer
        } else if names::is_of_a_vertex_shader(name) {
            Role::Vertex
        } else {
            Role::Fragment
        };
        let is_glsl = written.is_some_and(|written| written.has_version());
        if interest == Interest::Shader || (is_glsl && role != Role::Fragment) {
            Self::Shader(Shader { role, file })
        } else {
            Self::Other
        }
    }
}

impl Node {
    pub fn is_container(&self) -> bool {
        matches!(self.kind, Kind::Folder(_) | Kind::Archive(_))
    }

    pub fn children(&self) -> &[Node] {
        match &self.kind {
            Kind::Folder(children) | Kind::Archive(children) => children,
            _ => &[],
        }
    }

    pub fn child(&self, name: &str) -> Option<&Node> {
        self.children().iter().find(|child| child.name == name)
    }

    pub fn role(&self) -> Option<Role> {
        if let Kind::Shader(shader) = &self.kind { Some(shader.role) } else { None }
    }

    /// Whether it, or anything in it, passes a test.
    fn has(&self, test: fn(&Node) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.has(test))
    }

    /// Whether an answer is in it, or may be in an archive that could not be opened.
    pub fn may_hold_answer(&self) -> bool {
        self.has(|node| node.role() == Some(Role::Answer) || matches!(node.kind, Kind::Closed(_)))
    }

    pub fn has_shader_or_archive(&self) -> bool {
        self.has(|node| matches!(node.kind, Kind::Shader(_) | Kind::Archive(_) | Kind::Closed(_)))
    }

    /// Whether it is a copy of texfilter's own repository, or of its `glsl/`.
    pub fn is_texfilter(&self) -> bool {
        self.is_texfilters_glsl() || self.child("glsl").is_some_and(Self::is_texfilters_glsl)
    }

    pub fn is_texfilters_glsl(&self) -> bool {
        self.child("filters").is_some_and(|filters| filters.child("common.glsl").is_some())
    }
}

impl<'a> Entry<'a> {
    pub fn of_input(node: &'a Node, path: &Path) -> Self {
        Self { node, path: names::of_os(path.as_os_str()) }
    }

    pub fn children(&self) -> Vec<Entry<'a>> {
        let folder = self.path.trim_end_matches(['/', '\\']);
        self.node
            .children()
            .iter()
            .map(|node| Entry { node, path: format!("{folder}/{}", node.name) })
            .collect()
    }

    /// The path of the folder or the archive that it lies in.
    pub fn folder(&self) -> &str {
        self.path.rsplit_once('/').map_or("", |(folder, _)| folder)
    }
}

/// The builder collects files by their paths, in any order.
#[derive(Default)]
pub struct TreeBuilder {
    folders: BTreeMap<String, TreeBuilder>,
    files: Vec<Node>,
}

/// The parts of a path, whichever slash it has. Nothing is ever written under them.
pub fn components(path: &str) -> Vec<&str> {
    path.splitn(MAX_FOLDERS, ['/', '\\']).filter(|part| !["", "."].contains(part)).collect()
}

impl TreeBuilder {
    pub fn folder(&mut self, path: &[&str]) -> &mut Self {
        let mut folder = self;
        for name in path {
            folder = folder.folders.entry((*name).to_owned()).or_default();
        }
        folder
    }

    pub fn add(&mut self, node: Node) {
        self.files.push(node);
    }

    /// The nodes, in the order of their names.
    pub fn finish(self) -> Vec<Node> {
        let mut nodes = self.files;
        for (name, builder) in self.folders {
            let kind =
                if names::is_junk(&name) { Kind::Junk } else { Kind::Folder(builder.finish()) };
            nodes.push(Node { name, kind, disk: None, length: 0 });
        }
        // A library or a build can have thousands of files, whose names would only take memory.
        for node in nodes.iter_mut().filter(|node| names::is_project_part(&node.name)) {
            let matters =
                node.has_shader_or_archive() || node.has(|node| names::is_document(&node.name));
            if !matters && let Kind::Folder(children) = &mut node.kind {
                children
                    .retain(|child| child.has(|node| names::may_bear_a_persons_name(&node.name)));
            }
        }
        nodes.sort_by(|a, b| a.name.cmp(&b.name));
        nodes
    }
}
