//! A 2D texture: its levels, uploaded one by one, and its sampler state.

use anyhow::{Error, Result, ensure};
use glow::{HasContext, PixelPackData, PixelUnpackData, TEXTURE_2D};

use super::{Gl, Rect};
use crate::host::texture::mip::Strip;
use crate::host::texture::{Level, Texel, Wrap};
use crate::images::Size;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TexelFormat {
    R8,
    R16,
    Rgba8,
    Rgba16,
    /// Half floats, which the driver makes from the floats that it is given.
    Rgba16F,
    Rgba32F,
}

impl TexelFormat {
    /// Internal format, layout, channel type and bytes a texel.
    fn parts(self) -> (u32, u32, u32, usize) {
        match self {
            Self::R8 => (glow::R8, glow::RED, glow::UNSIGNED_BYTE, 1),
            Self::R16 => (glow::R16, glow::RED, glow::UNSIGNED_SHORT, 2),
            Self::Rgba8 => (glow::RGBA8, glow::RGBA, glow::UNSIGNED_BYTE, 4),
            Self::Rgba16 => (glow::RGBA16, glow::RGBA, glow::UNSIGNED_SHORT, 8),
            Self::Rgba16F => (glow::RGBA16F, glow::RGBA, glow::FLOAT, 16),
            Self::Rgba32F => (glow::RGBA32F, glow::RGBA, glow::FLOAT, 16),
        }
    }
}

/// `GL_TEXTURE_MIN_FILTER`. The magnification filter follows from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum MinFilter {
    Nearest = glow::NEAREST,
    Linear = glow::LINEAR,
    NearestMipmapNearest = glow::NEAREST_MIPMAP_NEAREST,
    LinearMipmapNearest = glow::LINEAR_MIPMAP_NEAREST,
    LinearMipmapLinear = glow::LINEAR_MIPMAP_LINEAR,
}

impl MinFilter {
    /// The texels that one sample reads.
    pub fn texels(self) -> u32 {
        match self {
            Self::Nearest | Self::NearestMipmapNearest => 1,
            Self::Linear | Self::LinearMipmapNearest => 4,
            Self::LinearMipmapLinear => 8,
        }
    }
}

/// The texture parameters of these names.
#[derive(Clone, Copy, Debug)]
pub struct Sampling {
    pub filter: MinFilter,
    pub wrap: Wrap,
    pub lod_bias: f32,
    pub min_lod: f32,
    pub max_lod: f32,
    pub base_level: u32,
    pub max_level: u32,
    pub max_anisotropy: f32,
}

impl Sampling {
    /// GL's initial state, but for the filter.
    pub fn new(filter: MinFilter) -> Self {
        Self {
            filter,
            wrap: Wrap::Repeat,
            lod_bias: 0.0,
            min_lod: -1000.0,
            max_lod: 1000.0,
            base_level: 0,
            max_level: 1000,
            max_anisotropy: 1.0,
        }
    }
}

pub struct Texture {
    gl: Gl,
    pub(super) name: glow::Texture,
    format: TexelFormat,
}

impl Texture {
    pub fn new(gl: &Gl, format: TexelFormat) -> Result<Self> {
        let name = unsafe { gl.api().create_texture() }.map_err(Error::msg)?;
        let texture = Self { gl: gl.clone(), name, format };
        texture.sample_with(&Sampling::new(MinFilter::Nearest));
        Ok(texture)
    }

    /// A texture with room for one level. Whichever texture was bound to unit 0 is bound there again.
    pub(super) fn for_target(gl: &Gl, size: Size, format: TexelFormat) -> Result<Self> {
        let api = gl.api();
        let bound = unsafe {
            api.active_texture(glow::TEXTURE0);
            api.get_parameter_texture(glow::TEXTURE_BINDING_2D)
        };
        let texture = Self::new(gl, format)?;
        texture.upload(0, size, None)?;
        unsafe { api.bind_texture(TEXTURE_2D, bound) };
        Ok(texture)
    }

    pub fn with_levels(gl: &Gl, levels: &[Level]) -> Result<Self> {
        let texture = Self::new(gl, TexelFormat::Rgba16)?;
        for (n, level) in (0..).zip(levels) {
            texture.upload(n, level.size, Some(bytemuck::cast_slice(&level.texels)))?;
        }
        Ok(texture)
    }

    /// Fills level `n`, or with no bytes only makes room for it.
    pub fn upload(&self, n: u32, size: Size, bytes: Option<&[u8]>) -> Result<()> {
        let limit = self.gl.driver().max_texture_size;
        ensure!(
            size.longer_side() <= limit,
            "{size} is more than this driver's limit of {limit} pixels a side; use a smaller size"
        );
        let (internal, layout, channel, texel_bytes) = self.format.parts();
        ensure!(
            bytes.is_none_or(|bytes| bytes.len() == size.area() * texel_bytes),
            "the texels do not fill a {size} level"
        );
        self.bind(0);
        let width = size.width as i32;
        let height = size.height as i32;
        let data = PixelUnpackData::Slice(bytes);
        let api = self.gl.api();
        unsafe {
            api.tex_image_2d(
                TEXTURE_2D,
                n as i32,
                internal as i32,
                width,
                height,
                0,
                layout,
                channel,
                data,
            );
        }
        self.gl.check()
    }

    /// Fills some rows of a level for which there is room. [`Gl::check`] tells if it failed.
    pub fn upload_strip<T: bytemuck::Pod>(&self, strip: Strip<T>) {
        let Strip { level, first_row, width, texels } = strip;
        let (_, layout, channel, texel_bytes) = self.format.parts();
        let level = level as i32;
        let y = first_row as i32;
        let width = width as i32;
        let rows = (size_of_val(texels) / texel_bytes) as i32 / width;
        let data = PixelUnpackData::Slice(Some(bytemuck::cast_slice(texels)));
        self.bind(0);
        unsafe {
            self.gl
                .api()
                .tex_sub_image_2d(TEXTURE_2D, level, 0, y, width, rows, layout, channel, data)
        }
    }

    /// Gives every texel in an area of level `n` one value. [`Gl::check`] tells if it failed.
    pub fn fill(&self, n: u32, area: Rect, texel: Texel) {
        const STRIP_TEXELS: u32 = 1 << 16;
        let Size { width, height } = area.size;
        let rows_a_strip = STRIP_TEXELS.div_ceil(width).min(height);
        let strip = vec![texel; (width * rows_a_strip) as usize];
        self.bind(0);
        for first_row in (0..height).step_by(rows_a_strip as usize) {
            let data = PixelUnpackData::Slice(Some(bytemuck::cast_slice(&strip)));
            unsafe {
                self.gl.api().tex_sub_image_2d(
                    TEXTURE_2D,
                    n as i32,
                    area.x,
                    area.y + first_row as i32,
                    width as i32,
                    rows_a_strip.min(height - first_row) as i32,
                    glow::RGBA,
                    glow::UNSIGNED_SHORT,
                    data,
                );
            }
        }
    }

    /// The texels in an area of level `n`, bottom row first.
    pub fn read(&self, n: u32, area: Rect) -> Result<Vec<[f32; 4]>> {
        use glow::{COLOR_ATTACHMENT0, READ_FRAMEBUFFER};
        let api = self.gl.api();
        let mut texels = vec![[0.0; 4]; area.size.area()];
        let into = PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut texels)));
        let (x, y, width, height) = area.parts();
        unsafe {
            let framebuffer = api.create_framebuffer().map_err(Error::msg)?;
            api.bind_framebuffer(READ_FRAMEBUFFER, Some(framebuffer));
            let image = Some(self.name);
            api.framebuffer_texture_2d(
                READ_FRAMEBUFFER,
                COLOR_ATTACHMENT0,
                TEXTURE_2D,
                image,
                n as i32,
            );
            api.read_pixels(x, y, width, height, glow::RGBA, glow::FLOAT, into);
            api.delete_framebuffer(framebuffer);
        }
        self.gl.check().map(|()| texels)
    }

    pub fn bind(&self, unit: u32) {
        unsafe {
            self.gl.api().active_texture(glow::TEXTURE0 + unit);
            self.gl.api().bind_texture(TEXTURE_2D, Some(self.name));
        }
    }

    /// Binds the texture to unit 0 with this state, and returns the anisotropy that it now has.
    pub fn sample_with(&self, state: &Sampling) -> f32 {
        let api = self.gl.api();
        let int =
            |name, value: u32| unsafe { api.tex_parameter_i32(TEXTURE_2D, name, value as i32) };
        let float = |name, value| unsafe { api.tex_parameter_f32(TEXTURE_2D, name, value) };
        let wrap = match state.wrap {
            Wrap::Repeat => glow::REPEAT,
            Wrap::Clamp => glow::CLAMP_TO_EDGE,
            Wrap::Mirror => glow::MIRRORED_REPEAT,
        };
        let magnify = match state.filter {
            MinFilter::Nearest | MinFilter::NearestMipmapNearest => glow::NEAREST,
            _ => glow::LINEAR,
        };
        self.bind(0);
        int(glow::TEXTURE_MIN_FILTER, state.filter as u32);
        int(glow::TEXTURE_MAG_FILTER, magnify);
        int(glow::TEXTURE_WRAP_S, wrap);
        int(glow::TEXTURE_WRAP_T, wrap);
        int(glow::TEXTURE_BASE_LEVEL, state.base_level);
        int(glow::TEXTURE_MAX_LEVEL, state.max_level);
        float(glow::TEXTURE_LOD_BIAS, state.lod_bias);
        float(glow::TEXTURE_MIN_LOD, state.min_lod);
        float(glow::TEXTURE_MAX_LOD, state.max_lod);

        // Without the extension the parameter does not exist, and naming it is an error.
        let Some(limit) = self.gl.driver().max_anisotropy else {
            return 1.0;
        };
        float(glow::TEXTURE_MAX_ANISOTROPY_EXT, state.max_anisotropy.min(limit));
        unsafe { api.get_tex_parameter_f32(TEXTURE_2D, glow::TEXTURE_MAX_ANISOTROPY_EXT) }
    }
}

impl Drop for Texture {
    fn drop(&mut self) {
        unsafe { self.gl.api().delete_texture(self.name) }
    }
}
