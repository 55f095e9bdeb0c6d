//! What a student hands in.

use serde::{Deserialize, Serialize};

use super::ours::GlslFile;
use super::written::ShaderFile;

/// Someone's shaders for the assignment, which take the place of ours in modes 1–8.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    pub fragment: ShaderFile,
    pub vertex: Option<ShaderFile>,
}

impl Answer {
    pub fn is_built_in(&self) -> bool {
        GlslFile::FRAGMENT.is(&self.fragment)
            && self.vertex.as_ref().is_none_or(|v| GlslFile::VERTEX.is(v))
    }
}
