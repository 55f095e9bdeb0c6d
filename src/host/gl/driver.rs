//! What the driver is and what it can do.

use anyhow::{Result, ensure};
use glow::HasContext;
use serde::Serialize;

const ANISOTROPY_EXTENSIONS: [&str; 2] =
    ["GL_EXT_texture_filter_anisotropic", "GL_ARB_texture_filter_anisotropic"];

const SOFTWARE_RENDERERS: [&str; 5] =
    ["llvmpipe", "softpipe", "swiftshader", "software", "basic render"];

/// The driver's names and limits are read once, when the context opens.
#[derive(Clone, Debug, Serialize)]
pub struct Driver {
    pub renderer: String,
    pub vendor: String,
    pub gl_version: String,
    pub glsl_version: String,
    pub software: bool,
    pub anisotropy_extension: Option<&'static str>,
    /// `GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT`, if there is such an extension.
    pub max_anisotropy: Option<f32>,
    pub max_texture_size: u32,
    #[serde(skip)]
    pub extensions: Vec<String>,
}

impl Driver {
    /// The newest GLSL version, as `#version` writes it.
    pub fn newest_glsl(&self) -> u32 {
        let digits = self.glsl_version.chars().filter(char::is_ascii_digit).take(3);
        digits.into_iter().collect::<String>().parse().unwrap_or(0).max(330)
    }

    /// Asks the driver, and checks its version, since macOS ignores the one that was asked for.
    pub(super) fn query(gl: &glow::Context) -> Result<Self> {
        let text = |name| unsafe { gl.get_parameter_string(name) };
        let renderer = text(glow::RENDERER);
        let gl_version = text(glow::VERSION);
        let version = gl.version();
        ensure!(
            !version.is_embedded && (version.major, version.minor) >= (3, 3),
            "{renderer} offers only OpenGL {gl_version}"
        );
        let offered = |name: &&str| gl.supported_extensions().contains(*name);
        let anisotropy_extension = ANISOTROPY_EXTENSIONS.into_iter().find(offered);
        Ok(Self {
            software: SOFTWARE_RENDERERS.iter().any(|name| renderer.to_lowercase().contains(name)),
            renderer,
            vendor: text(glow::VENDOR),
            gl_version,
            glsl_version: text(glow::SHADING_LANGUAGE_VERSION),
            anisotropy_extension,
            max_anisotropy: anisotropy_extension
                .map(|_| unsafe { gl.get_parameter_f32(glow::MAX_TEXTURE_MAX_ANISOTROPY_EXT) }),
            max_texture_size: unsafe { gl.get_parameter_i32(glow::MAX_TEXTURE_SIZE) } as u32,
            extensions: gl.supported_extensions().iter().cloned().collect(),
        })
    }
}
