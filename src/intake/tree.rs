//! What was handed in, with archives opened: every name, but the text of shaders alone.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;

use super::names;
use super::obstacle::Obstacle;
use crate::host::shader::{MODE_UNIFORMS, ShaderFile};
use crate::support::language::Text;

/// Deeper folders are joined into one name.
pub const MAX_FOLDERS: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A fragment shader for the assignment, by its name or its code.
    Answer,
    /// Any other fragment shader.
    Fragment,
    Vertex,
}

pub struct Shader {
    pub role: Role,
    pub file: Result<ShaderFile, Obstacle>,
}

pub enum Kind {
    Folder(Vec<Node>),
    Archive(Vec<Node>),
    /// A folder or an archive with no shader or archive in it, and a few of its files' names.
    Bare(Vec<String>),
    Shader(Shader),
    /// An archive or a folder that could not be opened.
    Closed(Obstacle),
    Junk,
    Other,
}

pub struct Node {
    pub name: String,
    pub kind: Kind,
    /// `None` inside an archive.
    pub disk: Option<PathBuf>,
}

impl Shader {
    pub fn new(name: &str, file: Result<ShaderFile, Obstacle>) -> Self {
        let source = file.as_ref().ok().map(ShaderFile::written);
        let mentions = |word: &&str| source.as_ref().is_some_and(|source| source.mentions(word));
        let lower = name.to_lowercase();
        let is_named_vertex = ["vert", "vs", "vsh"].contains(&names::extension(name).as_str())
            || (["vertex", "顶点"].iter().any(|word| lower.contains(word))
                && !lower.contains("frag"));
        let role = if mentions(&"gl_Position") {
            Role::Vertex
        } else if MODE_UNIFORMS.iter().chain(&["texelFetch"]).any(mentions)
            || lower == "fragment.glsl"
        {
            Role::Answer
        } else if is_named_vertex {
            Role::Vertex
        } else {
            Role::Fragment
        };
        Self { role, file }
    }

    pub fn decoded(name: &str, file: Result<ShaderFile>) -> Self {
        Self::new(name, file.map_err(|error| Obstacle::Unreadable(Text::of_error(&error))))
    }
}

impl Node {
    pub fn children(&self) -> &[Node] {
        match &self.kind {
            Kind::Folder(children) | Kind::Archive(children) => children,
            _ => &[],
        }
    }

    pub fn role(&self) -> Option<Role> {
        if let Kind::Shader(shader) = &self.kind { Some(shader.role) } else { None }
    }

    /// Whether an answer is in it, or may be in an archive that could not be opened.
    pub fn may_hold_answer(&self) -> bool {
        self.role() == Some(Role::Answer)
            || matches!(self.kind, Kind::Closed(_))
            || self.children().iter().any(Self::may_hold_answer)
    }
}

/// Collects entries by their paths.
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
        path.iter().fold(self, |folder, name| folder.folders.entry((*name).to_owned()).or_default())
    }

    pub fn add(&mut self, node: Node) {
        self.files.push(node);
    }

    /// `container` is `Kind::Folder` or `Kind::Archive`.
    pub fn finish(self, container: fn(Vec<Node>) -> Kind) -> Kind {
        let folder = |(name, builder): (String, Self)| {
            let kind =
                if names::is_junk(&name) { Kind::Junk } else { builder.finish(Kind::Folder) };
            Node { name, kind, disk: None }
        };
        let mut children: Vec<_> = self.folders.into_iter().map(folder).chain(self.files).collect();
        children.sort_by(|a, b| a.name.cmp(&b.name));
        if children
            .iter()
            .any(|child| !matches!(child.kind, Kind::Bare(_) | Kind::Junk | Kind::Other))
        {
            return container(children);
        }
        let files = children.into_iter().flat_map(|child| match child.kind {
            Kind::Bare(names) => names,
            Kind::Other => vec![child.name],
            _ => Vec::new(),
        });
        Kind::Bare(files.take(4).collect())
    }
}
