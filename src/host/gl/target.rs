//! Where pixels go: offscreen targets, the window, and the draw call.

use anyhow::{Error, Result, ensure};
use glow::{FRAMEBUFFER, HasContext, PixelPackData};
use image::RgbImage;

use super::{Gl, Mesh, Program, TexelFormat, Texture};
use crate::images::Size;

/// The most texel reads and rounds of loops in one draw call. Windows resets a GPU whose draw takes
/// two seconds, and one that manages 10^9 of them a second does these in a quarter of one.
const MOST_WORK_A_DRAW: u64 = 1 << 28;

/// An area of pixels, counted from the bottom left as GL does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    pub x: i32,
    pub y: i32,
    pub size: Size,
}

impl From<Size> for Rect {
    fn from(size: Size) -> Self {
        Self { x: 0, y: 0, size }
    }
}

impl Rect {
    /// Cuts the area into strips of whole rows, as few as keep each within [`MOST_WORK_A_DRAW`].
    fn strips(self, work_a_pixel: u32) -> impl Iterator<Item = Self> {
        let Size { width, height } = self.size;
        let work_a_row = (u64::from(width) * u64::from(work_a_pixel)).max(1);
        let rows = (MOST_WORK_A_DRAW / work_a_row).max(1) as u32;
        (0..height).step_by(rows as usize).map(move |first| Self {
            y: self.y + first as i32,
            size: Size::new(width, rows.min(height - first)),
            ..self
        })
    }

    pub(super) fn parts(self) -> (i32, i32, i32, i32) {
        (self.x, self.y, self.size.width as i32, self.size.height as i32)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub enum Blend {
    #[default]
    Replace,
    /// The new pixels are premultiplied and go on top.
    Over,
    /// The new pixels count for this share, and the old ones for the rest.
    Share(f32),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct DrawState {
    /// Where clip space lands; the whole target if `None`.
    pub viewport: Option<Rect>,
    pub scissor: Option<Rect>,
    pub blend: Blend,
    pub cull_back_faces: bool,
    /// For timing: how many more times to make the draw call, with nothing but a flush between.
    pub repeats: u32,
}

/// What a draw call draws into: a texture, or the window.
pub struct Target {
    gl: Gl,
    pub size: Size,
    /// The framebuffer and its texture. The window has none.
    offscreen: Option<(glow::Framebuffer, Texture)>,
}

impl Target {
    /// The texture that was bound stays bound, so that no draw reads the target that it writes.
    pub fn offscreen(gl: &Gl, size: Size, format: TexelFormat) -> Result<Self> {
        let texture = Texture::for_target(gl, size, format)?;
        let api = gl.api();
        let image = Some(texture.name);
        let name = unsafe { api.create_framebuffer() }.map_err(Error::msg)?;
        let target = Self { gl: gl.clone(), size, offscreen: Some((name, texture)) };
        target.bind(None);
        let status = unsafe {
            api.framebuffer_texture_2d(
                FRAMEBUFFER,
                glow::COLOR_ATTACHMENT0,
                glow::TEXTURE_2D,
                image,
                0,
            );
            api.check_framebuffer_status(FRAMEBUFFER)
        };
        ensure!(
            status == glow::FRAMEBUFFER_COMPLETE,
            "the driver cannot draw a {size} frame; use a smaller --size"
        );
        Ok(target)
    }

    pub fn window(gl: &Gl, size: Size) -> Self {
        Self { gl: gl.clone(), size, offscreen: None }
    }

    fn framebuffer(&self) -> Option<glow::Framebuffer> {
        self.offscreen.as_ref().map(|(name, _)| *name)
    }

    fn bind(&self, scissor: Option<Rect>) {
        let (x, y, width, height) = scissor.unwrap_or(self.size.into()).parts();
        self.switch(glow::SCISSOR_TEST, scissor.is_some());
        unsafe {
            self.gl.api().bind_framebuffer(FRAMEBUFFER, self.framebuffer());
            self.gl.api().scissor(x, y, width, height);
        }
    }

    fn switch(&self, capability: u32, on: bool) {
        let api = self.gl.api();
        unsafe { if on { api.enable(capability) } else { api.disable(capability) } }
    }

    /// Makes what was drawn here readable by the next shader.
    pub fn bind_as_texture(&self, unit: u32) {
        if let Some((_, texture)) = &self.offscreen {
            texture.bind(unit);
        }
    }

    pub fn clear(&self, color: [f32; 4], area: Option<Rect>) {
        self.bind(area);
        unsafe { self.gl.api().clear_buffer_f32_slice(glow::COLOR, 0, &color) }
    }

    pub fn draw(&self, program: &Program, mesh: &Mesh, pass: DrawState) {
        let api = self.gl.api();
        let (x, y, width, height) = pass.viewport.unwrap_or(self.size.into()).parts();
        self.switch(glow::CULL_FACE, pass.cull_back_faces);
        self.switch(glow::BLEND, !matches!(pass.blend, Blend::Replace));
        unsafe {
            api.viewport(x, y, width, height);
            match pass.blend {
                Blend::Replace => {}
                Blend::Over => api.blend_func(glow::ONE, glow::ONE_MINUS_SRC_ALPHA),
                Blend::Share(share) => {
                    api.blend_color(0.0, 0.0, 0.0, share);
                    api.blend_func(glow::CONSTANT_ALPHA, glow::ONE_MINUS_CONSTANT_ALPHA);
                }
            }
        }
        program.bind();
        let area = pass.scissor.unwrap_or(self.size.into());
        for strip in area.strips(program.work_a_pixel.get()) {
            self.bind(Some(strip));
            mesh.draw();
            for _ in 0..pass.repeats {
                // A tile-based GPU would otherwise see that this draw hides the last, and not shade that.
                self.gl.flush();
                mesh.draw();
            }
            // Draws that are submitted together count as one for the driver's watchdog.
            if strip != area {
                self.gl.flush();
            }
        }
    }

    pub fn copy_to(&self, other: &Target) {
        let api = self.gl.api();
        let (.., w, h) = Rect::from(self.size).parts();
        other.bind(None);
        unsafe {
            api.bind_framebuffer(glow::READ_FRAMEBUFFER, self.framebuffer());
            api.blit_framebuffer(0, 0, w, h, 0, 0, w, h, glow::COLOR_BUFFER_BIT, glow::NEAREST);
        }
    }

    /// Reads pixels, where `T` is four channels of the GL type `channel`.
    fn read<T: bytemuck::Pod>(&self, area: Rect, channel: u32) -> Vec<T> {
        let mut pixels = vec![T::zeroed(); area.size.area()];
        let (x, y, width, height) = area.parts();
        let into = PixelPackData::Slice(Some(bytemuck::cast_slice_mut(&mut pixels)));
        self.bind(None);
        unsafe { self.gl.api().read_pixels(x, y, width, height, glow::RGBA, channel, into) };
        pixels
    }

    /// The pixels of an area, bottom row first.
    pub fn read_floats(&self, area: Rect) -> Vec<[f32; 4]> {
        self.read(area, glow::FLOAT)
    }

    /// The pixels of an area, as an upright image.
    pub fn read_image(&self, area: Rect) -> RgbImage {
        let Size { width, height } = area.size;
        let pixels: Vec<[u8; 4]> = self.read(area, glow::UNSIGNED_BYTE);
        let mut image = RgbImage::new(width, height);
        let row_length = width.max(1) as usize;
        let rows_upward = image.as_chunks_mut().0.rchunks_mut(row_length);
        for (image_row, row) in rows_upward.zip(pixels.chunks(row_length)) {
            for (pixel, &[r, g, b, _]) in image_row.iter_mut().zip(row) {
                *pixel = [r, g, b];
            }
        }
        image
    }
}

impl Drop for Target {
    fn drop(&mut self) {
        if let Some(name) = self.framebuffer() {
            unsafe { self.gl.api().delete_framebuffer(name) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strips_cover_every_row_once_and_none_is_too_heavy() {
        let area = Rect { x: 3, y: 5, size: Size::new(1280, 720) };
        assert!(area.strips(256).eq([area]));
        let mut next_row = area.y;
        for strip in area.strips(16_000) {
            assert_eq!((strip.x, strip.y, strip.size.width), (3, next_row, 1280));
            assert!(strip.size.area() as u64 * 16_000 <= MOST_WORK_A_DRAW);
            next_row += strip.size.height as i32;
        }
        assert_eq!(next_row, 725);
    }
}
