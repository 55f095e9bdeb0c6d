//! The shaders under `glsl/`, which are built into the binary.

use super::written::{ShaderFile, Written};

/// A file under `glsl/`, with the copy that is built into the binary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GlslFile {
    pub path: &'static str,
    pub embedded: &'static str,
}

/// The [`GlslFile`] at this path under `glsl/`.
#[macro_export]
macro_rules! glsl {
    ($path:literal) => {
        $crate::shading::GlslFile {
            path: $path,
            embedded: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/glsl/", $path)),
        }
    };
}

impl GlslFile {
    pub const VERTEX: Self = glsl!("vertex.glsl");
    pub const FRAGMENT: Self = glsl!("fragment.glsl");

    pub fn built_in(self) -> ShaderFile {
        ShaderFile { name: format!("built-in {}", self.path), text: self.embedded.to_owned() }
    }

    pub fn written(self) -> Written {
        self.built_in().written()
    }

    /// Whether `file` is an unedited copy.
    pub fn is(self, file: &ShaderFile) -> bool {
        self.embedded.lines().eq(file.text.lines())
    }
}
