//! A shader as its author wrote it, before the preprocessor and before any edit.

use std::path::Path;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::decode::{self, Stray};
use super::lines::LineMap;
use super::syntax::tokens;
use crate::support::files;
use crate::text;

/// A thousand times the size of a solution to the assignment.
pub const MAX_SHADER_BYTES: u64 = 4 << 20;

/// Decoded text, under the name that messages give it.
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
        let file =
            files::read(path, MAX_SHADER_BYTES).and_then(|bytes| Self::decode(&name, &bytes));
        file.map_err(|cause| {
            text!("cannot load shader {name}", "无法加载着色器 {name}").caused_by(&cause)
        })
    }

    pub fn written(&self) -> Written {
        Written::new(&self.name, &self.text)
    }
}

/// The code of one or more files as it was written, in ASCII and with its comments blanked.
#[derive(Clone, Debug)]
pub struct Written {
    /// What follows `#version`, whose own line is blank in `code`.
    pub(super) version: Option<String>,
    pub(super) code: String,
    /// The stray characters, whose lines count through all the files.
    pub(super) strays: Vec<Stray>,
    pub(super) lines: LineMap,
}

impl Written {
    pub fn new(name: &str, text: &str) -> Self {
        let (cleaned, strays) = decode::clean(text);
        let mut lines: Vec<&str> = cleaned.lines().collect();
        let mut version = None;
        if let Some(first) = lines.iter_mut().find(|line| !line.trim().is_empty())
            && decode::is_directive(first, "version")
            && !first.contains(decode::STRAY)
        {
            version = first.split_once("version").map(|(_, rest)| rest.trim().to_owned());
            *first = "";
        }
        let code = lines.join("\n") + "\n";
        Self { version, code, strays, lines: LineMap::of_file(name, lines.len()) }
    }

    pub fn name(&self) -> &str {
        self.lines.first_name()
    }

    pub fn has_version(&self) -> bool {
        self.version.is_some()
    }

    /// The number after `#version`.
    pub fn version_number(&self) -> Option<u32> {
        self.version.as_ref()?.split_whitespace().next()?.parse().ok()
    }

    pub fn in_core_version(self, number: u32) -> Self {
        Self { version: Some(format!("{number} core")), ..self }
    }

    pub fn followed_by(mut self, next: &Self) -> Self {
        let before = self.lines.total();
        self.strays
            .extend(next.strays.iter().map(|stray| Stray { line: before + stray.line, ..*stray }));
        self.code.push_str(&next.code);
        self.lines.append(&next.lines);
        self
    }

    /// What a driver is given for the shader untouched.
    pub fn text(&self) -> String {
        format!("#version {}\n#line 1\n{}", self.version.as_deref().unwrap_or_default(), self.code)
    }

    /// How often a word stands in the code, whether or not the preprocessor would keep it.
    pub fn count(&self, word: &str) -> usize {
        tokens::split(&self.code).filter(|piece| *piece == word).count()
    }

    pub fn mentions(&self, word: &str) -> bool {
        self.code.contains(word) && self.count(word) > 0
    }

    /// Whether the two differ only in comments and spacing.
    pub fn has_same_code(&self, other: &Self) -> bool {
        self.version == other.version && tokens::words(&self.code).eq(tokens::words(&other.code))
    }
}
