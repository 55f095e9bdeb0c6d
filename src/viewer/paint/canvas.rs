//! A premultiplied image to paint on, with y running down. Whatever falls outside is cut off.

use image::{Rgb, RgbImage};
use nalgebra_glm::{self as glm, Vec2};

use super::{Color, opaque};
use crate::images::Size;

/// A premultiplied image to paint on.
#[derive(Clone)]
pub struct Canvas {
    size: Size,
    pixels: Vec<[u8; 4]>,
}

fn scaled(channel: u8, by: u8) -> u8 {
    ((u32::from(channel) * u32::from(by) + 127) / 255) as u8
}

fn premultiplied([r, g, b, alpha]: Color) -> [u8; 4] {
    [r, g, b, 255].map(|channel| scaled(channel, alpha))
}

impl From<&RgbImage> for Canvas {
    fn from(image: &RgbImage) -> Self {
        Self {
            size: image.dimensions().into(),
            pixels: image.pixels().map(|p| opaque(p.0)).collect(),
        }
    }
}

impl Canvas {
    pub fn new(width: i32, height: i32, color: Color) -> Self {
        let size = Size::new(width.max(1) as u32, height.max(1) as u32);
        Self { size, pixels: vec![premultiplied(color); size.area()] }
    }

    pub fn from_fn(width: i32, height: i32, color: impl Fn(i32, i32) -> Color) -> Self {
        let mut canvas = Self::new(width, height, [0; 4]);
        let width = canvas.width();
        for (i, pixel) in (0..).zip(&mut canvas.pixels) {
            *pixel = premultiplied(color(i % width, i / width));
        }
        canvas
    }

    pub fn size(&self) -> Size {
        self.size
    }

    pub fn width(&self) -> i32 {
        self.size.width as i32
    }

    pub fn height(&self) -> i32 {
        self.size.height as i32
    }

    pub fn bytes(&self) -> &[u8] {
        self.pixels.as_flattened()
    }

    pub fn to_rgb(&self) -> RgbImage {
        let mut image = RgbImage::new(self.size.width, self.size.height);
        for (to, &[r, g, b, _]) in image.pixels_mut().zip(&self.pixels) {
            *to = Rgb([r, g, b]);
        }
        image
    }

    fn cover(&mut self, x: i32, y: i32, top: [u8; 4]) {
        if (0..self.width()).contains(&x) && (0..self.height()).contains(&y) {
            let pixel = &mut self.pixels[y as usize * self.size.width as usize + x as usize];
            *pixel = std::array::from_fn(|i| top[i].saturating_add(scaled(pixel[i], 255 - top[3])));
        }
    }

    /// Paints a share `coverage` of one pixel.
    pub fn blend(&mut self, x: i32, y: i32, [r, g, b, alpha]: Color, coverage: f32) {
        self.cover(
            x,
            y,
            premultiplied([r, g, b, (f32::from(alpha) * coverage.clamp(0.0, 1.0)) as u8]),
        );
    }

    pub fn paste(&mut self, other: &Canvas, left: i32, top: i32) {
        for (i, &pixel) in (0..).zip(&other.pixels) {
            self.cover(left + i % other.width(), top + i / other.width(), pixel);
        }
    }

    pub fn fill(&mut self, left: i32, top: i32, width: i32, height: i32, color: Color) {
        self.paste(&Self::new(width, height, color), left, top);
    }

    /// A smooth line with round ends; a disc if both ends are the same point.
    pub fn line(&mut self, from: Vec2, to: Vec2, width: f32, color: Color) {
        let reach = width / 2.0 + 0.5;
        let low = glm::min2(&from, &to).add_scalar(-reach);
        let high = glm::max2(&from, &to).add_scalar(reach);
        let along = to - from;
        for y in (low.y as i32).max(0)..=(high.y as i32).min(self.height()) {
            for x in (low.x as i32).max(0)..=(high.x as i32).min(self.width()) {
                let offset = glm::vec2(x as f32 + 0.5, y as f32 + 0.5) - from;
                let t = (offset.dot(&along) / along.norm_squared().max(1e-9)).clamp(0.0, 1.0);
                self.blend(x, y, color, reach - (offset - along * t).norm());
            }
        }
    }

    /// A closed outline with a dark rim, so that it shows on any texture.
    pub fn outline(&mut self, corners: &[Vec2], width: f32, color: Color) {
        self.thin_outline(corners, width * 2.2, [0, 0, 0, 255]);
        self.thin_outline(corners, width, color);
    }

    /// A closed outline without a rim.
    pub fn thin_outline(&mut self, corners: &[Vec2], width: f32, color: Color) {
        for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            self.line(from, to, width, color);
        }
    }

    /// The outline of an upright square.
    pub fn square(&mut self, centre: Vec2, side: f32, width: f32, color: Color) {
        let corners = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)];
        self.outline(&corners.map(|(x, y)| centre + glm::vec2(x, y) * side), width, color);
    }
}
