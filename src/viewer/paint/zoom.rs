//! Finds the part in which two frames differ most, enlarges it, and marks where it lies.

use std::ops::Range;

use image::RgbImage;
use nalgebra_glm::vec2;

use super::{ACCENT, Canvas, Panel};
use crate::host::settings::Pixel;
use crate::images::Size;

/// A part of a frame, counted from the top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub x: u32,
    pub y: u32,
    pub size: Size,
}

/// How much two frames of one size differ, in any part of them.
pub struct Differences {
    frame: Size,
    /// For each corner of a pixel, the squared differences of all the channels above and left of it.
    sums: Vec<u64>,
}

impl Differences {
    pub fn between(a: &RgbImage, b: &RgbImage) -> Self {
        let stride = a.width() as usize + 1;
        let mut sums = vec![0; stride];
        for (ours, theirs) in a.rows().zip(b.rows()) {
            let mut in_this_row = 0;
            sums.push(0);
            for (p, q) in ours.zip(theirs) {
                in_this_row += (0..3).map(|i| u64::from(p[i].abs_diff(q[i])).pow(2)).sum::<u64>();
                sums.push(in_this_row + sums[sums.len() - stride]);
            }
        }
        Self { frame: a.dimensions().into(), sums }
    }

    fn sum(&self, Place { x, y, size }: Place) -> u64 {
        let at =
            |x: u32, y: u32| self.sums[y as usize * (self.frame.width as usize + 1) + x as usize];
        let (right, bottom) = (x + size.width, y + size.height);
        at(right, bottom) + at(x, y) - at(right, y) - at(x, bottom)
    }

    /// The root mean square difference of a channel, in 8-bit steps.
    pub fn within(&self, place: Place) -> f64 {
        (self.sum(place) as f64 / (3 * place.size.area()) as f64).sqrt()
    }

    /// The part of this size that differs most, if one fits into these rows.
    pub fn largest(&self, size: Size, rows: Range<u32>) -> Option<Place> {
        let last_x = self.frame.width.checked_sub(size.width)?;
        let last_y = rows.end.min(self.frame.height).checked_sub(size.height)?;
        let places =
            (rows.start..=last_y).flat_map(|y| (0..=last_x).map(move |x| Place { x, y, size }));
        places.max_by_key(|&place| self.sum(place))
    }

    /// The pixel of a part that differs most.
    pub fn largest_pixel(&self, Place { x, y, size }: Place) -> Option<Pixel> {
        let pixels =
            (y..y + size.height).flat_map(|y| (x..x + size.width).map(move |x| Pixel { x, y }));
        pixels.max_by_key(|&Pixel { x, y }| self.sum(Place { x, y, size: Size::new(1, 1) }))
    }
}

impl Place {
    /// This part of the frame, with each pixel as a square of `zoom` pixels a side.
    pub fn enlarged(self, frame: &RgbImage, zoom: u32) -> RgbImage {
        RgbImage::from_fn(self.size.width * zoom, self.size.height * zoom, |x, y| {
            *frame.get_pixel(self.x + x / zoom, self.y + y / zoom)
        })
    }

    /// A line around the part, which lies within `margin` pixels of it.
    pub fn marker(self, margin: i32) -> Panel {
        let [width, height] = self.size.to_f32();
        let mut canvas = Canvas::new(width as i32 + 2 * margin, height as i32 + 2 * margin, [0; 4]);
        let near = margin as f32 / 2.0;
        let [right, bottom] = [width, height].map(|side| side + 3.0 * near);
        let corners =
            [vec2(near, near), vec2(right, near), vec2(right, bottom), vec2(near, bottom)];
        canvas.outline(&corners, near * 0.9, ACCENT);
        Panel { x: self.x as i32 - margin, y: self.y as i32 - margin, canvas }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_difference_is_found_within_the_rows_given() {
        let black = RgbImage::new(20, 20);
        let patches = RgbImage::from_fn(20, 20, |x, y| match (x, y) {
            (3..7, 2..4) => [90; 3].into(),
            (12..16, 15..17) => [30; 3].into(),
            _ => [0; 3].into(),
        });
        let differences = Differences::between(&black, &patches);
        let size = Size::new(4, 2);
        assert_eq!(differences.largest(size, 0..20), Some(Place { x: 3, y: 2, size }));
        let lower = differences.largest(size, 4..20).unwrap();
        assert_eq!((lower.x, lower.y, differences.within(lower)), (12, 15, 30.0));
        assert_eq!(differences.largest(size, 19..20), None);
    }
}
