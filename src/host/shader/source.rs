//! A shader as it was saved, and as the driver gets it.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::decode::{self, Stray};
use super::tokens::{self, Token};
use crate::support::files;
use crate::text;

/// A thousand times the size of a solution to the assignment.
pub const MAX_SHADER_BYTES: u64 = 4 << 20;

/// A decoded file, under the name that messages give it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ShaderFile {
    pub name: String,
    pub text: String,
}

impl ShaderFile {
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self> {
        let text = decode::decode(bytes);
        decode::ensure_is_text(&text)?;
        Ok(Self { name: name.to_owned(), text })
    }

    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let read = || {
            let mut bytes = Vec::new();
            std::io::copy(&mut files::open(path, MAX_SHADER_BYTES)?, &mut bytes)?;
            Self::decode(&name, &bytes)
        };
        read().map_err(|cause| {
            text!("cannot load shader {name}", "无法加载着色器 {name}").caused_by(&cause)
        })
    }

    pub fn source(&self) -> ShaderSource {
        ShaderSource::new(&self.name, &self.text)
    }
}

/// ASCII GLSL without comments, made of one or more files. Edits never add or remove a line.
#[derive(Clone, Debug)]
pub struct ShaderSource {
    /// What follows `#version`.
    pub(super) version: Option<String>,
    /// The `#extension` lines.
    pub(super) extensions: String,
    /// The host's code, which goes in front of line 1.
    prelude: String,
    pub(super) code: String,
    pub(super) parts: Vec<Part>,
}

/// One file within a [`ShaderSource`].
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub name: String,
    pub lines: usize,
    pub strays: Vec<Stray>,
}

impl ShaderSource {
    pub fn new(name: &str, text: &str) -> Self {
        let (cleaned, strays) = decode::clean(text);
        let mut version = None;
        let mut extensions = String::new();
        let mut code = String::new();
        let mut is_first = true;
        for line in cleaned.lines() {
            if is_first && decode::is_directive(line, "version") && !line.contains('@') {
                version = line.split_once("version").map(|(_, rest)| rest.trim().to_owned());
            } else if decode::is_directive(line, "extension") {
                extensions += &format!("{line}\n");
            } else {
                code += line;
            }
            code.push('\n');
            is_first &= line.trim().is_empty();
        }
        let part = Part { name: name.to_owned(), lines: code.lines().count(), strays };
        Self { version, extensions, prelude: String::new(), code, parts: vec![part] }
    }

    /// What the driver compiles.
    pub(super) fn text(&self) -> String {
        let Self { extensions, prelude, code, .. } = self;
        let version = self.version.as_deref().unwrap_or_default();
        format!("#version {version}\n{extensions}{prelude}#line 1\n{code}")
    }

    pub fn name(&self) -> &str {
        &self.parts[0].name
    }

    pub fn has_version(&self) -> bool {
        self.version.is_some()
    }

    pub fn tokens(&self) -> Vec<Token<'_>> {
        tokens::tokens(&self.code)
    }

    pub fn mentions(&self, word: &str) -> bool {
        self.code.contains(word) && self.tokens().iter().any(|token| token.text == word)
    }

    /// Whether the two differ only in comments and spacing.
    pub fn has_same_code(&self, other: &Self) -> bool {
        let ours = self.tokens();
        let theirs = other.tokens();
        self.version == other.version
            && ours.iter().map(|t| t.text).eq(theirs.iter().map(|t| t.text))
    }

    pub fn followed_by(mut self, next: &Self) -> Self {
        self.extensions.push_str(&next.extensions);
        self.code.push_str(&next.code);
        self.parts.extend_from_slice(&next.parts);
        self
    }

    pub fn with_prelude(mut self, code: &str) -> Self {
        self.prelude.push_str(&decode::clean(code).0);
        self
    }

    /// Replaces spans of the code, which must not overlap. Their line breaks stay.
    pub fn spliced(&self, edits: impl IntoIterator<Item = (Range<usize>, String)>) -> Self {
        let mut edits: Vec<_> = edits.into_iter().collect();
        edits.sort_by_key(|(span, _)| (span.start, span.end));
        let mut code = String::new();
        let mut done = 0;
        for (span, new) in edits {
            if span.start >= done {
                code += &self.code[done..span.start];
                code += &new;
                code.extend(self.code[span.clone()].matches('\n'));
                done = span.end;
            }
        }
        Self { code: code + &self.code[done..], ..self.clone() }
    }

    pub fn renamed(&self, word: &str, new: &str) -> Self {
        let tokens = self.tokens();
        self.spliced(tokens.iter().filter(|t| t.text == word).map(|t| (t.span(), new.to_owned())))
    }

    /// The file that holds a line of the whole, and the line's number there.
    pub(super) fn locate(&self, mut line: usize) -> (&Part, usize) {
        let last = self.parts.len() - 1;
        for part in &self.parts[..last] {
            if line <= part.lines {
                return (part, line);
            }
            line -= part.lines;
        }
        // Drivers report a missing brace just past the end.
        (&self.parts[last], line.min(self.parts[last].lines))
    }

    /// `file:line` for a line of the whole.
    pub fn place(&self, line: usize) -> String {
        let (part, line) = self.locate(line);
        format!("{}:{line}", part.name)
    }
}
