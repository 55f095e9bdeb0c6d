//! Where each shader comes from: `--shaders`, the checkout's `glsl/`, or the binary itself.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::shading::{Answer, GlslFile, ShaderFile};

#[derive(Clone, Debug, Default)]
pub struct ShaderLibrary {
    checkout: Option<PathBuf>,
    answer: Option<Answer>,
    /// The user's files that programs are built from.
    own_paths: Vec<PathBuf>,
}

/// A student's own folder may be called `glsl` too, so a checkout is known by what only it has.
fn is_a_checkout(root: &Path) -> bool {
    let manifest = std::fs::read_to_string(root.join("Cargo.toml")).unwrap_or_default();
    let is_our_crate = manifest.lines().any(|line| line.trim() == "name = \"texfilter\"");
    is_our_crate || root.join("glsl/filters/common.glsl").is_file()
}

impl ShaderLibrary {
    pub fn new(answer: Option<Answer>, own_paths: Vec<PathBuf>) -> Self {
        // `cargo run` names the checkout even when it is typed in a subfolder.
        let roots =
            [Some(PathBuf::new()), std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from)];
        let checkout = roots.into_iter().flatten().find(|root| is_a_checkout(root));
        Self { checkout: checkout.map(|root| root.join("glsl")), answer, own_paths }
    }

    pub fn answer(&self) -> Option<&Answer> {
        self.answer.as_ref()
    }

    /// Reads one of our files: from the checkout if there is one, so that it can be edited.
    pub fn read(&self, file: GlslFile) -> Result<ShaderFile> {
        let path = self.checkout.as_ref().map(|folder| folder.join(file.path));
        path.filter(|path| path.is_file())
            .map_or_else(|| Ok(file.built_in()), |path| ShaderFile::read(&path))
    }

    /// The shaders of modes 1–8.
    pub fn assignment(&self) -> Result<Answer> {
        match &self.answer {
            Some(answer) => Ok(answer.clone()),
            None => Ok(Answer {
                fragment: self.read(GlslFile::FRAGMENT)?,
                vertex: Some(self.read(GlslFile::VERTEX)?),
            }),
        }
    }

    /// Every file on disk that a program may be built from.
    pub fn paths(&self) -> Vec<PathBuf> {
        let folders =
            self.checkout.iter().flat_map(|root| ["", "filters", "display"].map(|f| root.join(f)));
        let entries = folders.filter_map(|folder| folder.read_dir().ok()).flatten().flatten();
        let ours = entries
            .map(|entry| entry.path())
            .filter(|p| p.extension().is_some_and(|e| e == "glsl"));
        let mut paths: Vec<_> = ours.chain(self.own_paths.clone()).collect();
        paths.sort();
        paths
    }
}
