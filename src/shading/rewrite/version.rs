//! Moves a shader to a `#version` that this driver has.

use crate::shading::source::ShaderSource;

/// Every core driver has the versions from this one on.
const OLDEST_CORE: u32 = 140;
/// The host's own additions to a shader are written in this version.
const HOSTS: u32 = 330;
/// Before this version only an extension has `textureQueryLod`, and spells it otherwise.
const FIRST_WITH_QUERY_LOD: u32 = 400;

/// What GLSL 4 added that a solution may use.
const LATER_FEATURES: [&str; 10] = [
    "separate_shader_objects",
    "shading_language_420pack",
    "explicit_uniform_location",
    "gpu_shader5",
    "gpu_shader_fp64",
    "derivative_control",
    "shading_language_packing",
    "texture_gather",
    "texture_query_lod",
    "texture_query_levels",
];

impl ShaderSource {
    /// The number after `#version`, or 0 if there is none.
    pub(super) fn version_number(&self) -> u32 {
        self.version.split_whitespace().next().and_then(|word| word.parse().ok()).unwrap_or(0)
    }

    /// Whether a core driver whose newest GLSL is `newest` need not accept it. Some take ES and
    /// some do not, and a mark must not depend on that.
    pub fn has_foreign_version(&self, newest: u32) -> bool {
        let profile = self.version.split_whitespace().nth(1).unwrap_or("core");
        let number = self.version_number();
        let exists = [OLDEST_CORE, 150, HOSTS].contains(&number)
            || ((400..=newest).contains(&number) && number.is_multiple_of(10));
        profile != "core" || !exists
    }

    /// GLSL 3.30 only adds to the core versions before it.
    pub fn in_330_at_least(&self) -> Self {
        let mut raised = self.clone();
        if self.version_number() < HOSTS {
            raised.version = format!("{HOSTS} core");
        }
        raised
    }

    pub fn in_version(&self, number: u32) -> Self {
        let mut moved = self.clone();
        moved.version = format!("{number} core");
        moved.extensions.extend(LATER_FEATURES.map(|name| format!("GL_ARB_{name}")));
        if number < FIRST_WITH_QUERY_LOD {
            return moved.with_built_in_replaced("textureQueryLod", "textureQueryLOD");
        }
        moved
    }
}
