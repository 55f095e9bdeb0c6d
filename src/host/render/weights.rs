//! Measures the weight of each texel in one pixel, whatever draws it.
//!
//! A filter's colour is a weighted sum of texels. So on a black chain in which a part is lit, the
//! colour is the weight of that part. Red, green and blue light three parts at once. A part that has
//! weight is cut into three, and so on down to single texels. Only the texture changes: the draw is
//! the frame's own, and rounds as it does.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

use anyhow::Result;
use nalgebra_glm::Vec3;

use super::textures::BLACK;
use super::{Quantity, Renderer};
use crate::host::gl::{Program, Rect, Texture};
use crate::host::mode::Mode;
use crate::host::settings::Settings;
use crate::host::texture::Texel;
use crate::host::texture::footprint::{Footprint, TexelWeight};
use crate::images::Size;
use crate::support::language::Text;
use crate::text;

/// How far from the pixel to look, in texels of each level. Lighting a large level takes long, so the
/// search widens only while weight is missing. The last reach takes in any texture.
const REACHES: [u32; 4] = [24, 192, 1536, 1 << 16];
/// The weights are complete if they add up to 1 this well.
const MISSING_WEIGHT: f32 = 1e-3;
/// Less than this is the rounding of floats, as where `a + t * (b - a)` subtracts a texel again.
const LEAST_WEIGHT: f32 = 3e-7;
/// The weights must give a colour to one step of 8 bits, or more in proportion where they extrapolate.
const COLOR_ERROR: f32 = 1.0 / 255.0;
/// A search gives up after this many draws, which are enough for about as many texels.
const MOST_DRAWS: usize = 4096;
/// The real texels are read back in squares of this side.
const TILE: u32 = 16;

/// A rectangle of texels on one level.
#[derive(Clone)]
struct Part {
    level: u32,
    columns: Range<u32>,
    rows: Range<u32>,
}

impl Part {
    fn of_texel(texel: &TexelWeight) -> Self {
        let TexelWeight { level, x, y, .. } = *texel;
        Self { level, columns: x..x + 1, rows: y..y + 1 }
    }

    fn area(&self) -> Rect {
        let size = Size::new(self.columns.len() as u32, self.rows.len() as u32);
        Rect { x: self.columns.start as i32, y: self.rows.start as i32, size }
    }

    /// Cuts it across its longer side.
    fn thirds(&self) -> Vec<Self> {
        let cut = |range: &Range<u32>| {
            let at = |third: u32| range.start + range.len() as u32 * third / 3;
            [at(0)..at(1), at(1)..at(2), at(2)..at(3)].into_iter().filter(|part| !part.is_empty())
        };
        if self.columns.len() >= self.rows.len() {
            cut(&self.columns).map(|columns| Self { columns, ..self.clone() }).collect()
        } else {
            cut(&self.rows).map(|rows| Self { rows, ..self.clone() }).collect()
        }
    }
}

/// The indices within `reach` of `centre`, on an axis whose ends are joined.
fn around(centre: u32, reach: u32, side: u32) -> Vec<Range<u32>> {
    let length = (2 * reach + 1).min(side);
    let start = if length == side { 0 } else { (centre + side - reach) % side };
    let ranges = [start..side.min(start + length), 0..(start + length).saturating_sub(side)];
    ranges.into_iter().filter(|range| !range.is_empty()).collect()
}

/// The texels of these levels that lie within `reach` of the pixel's centre.
fn parts_near(footprint: &Footprint, levels: Range<u32>, reach: u32) -> Vec<Part> {
    let mut parts = Vec::new();
    for level in levels {
        let Size { width, height } = footprint.texture.level(level);
        let [x, y] = footprint.texel_under_the_centre(level);
        for columns in around(x, reach, width) {
            for rows in around(y, reach, height) {
                parts.push(Part { level, columns: columns.clone(), rows });
            }
        }
    }
    parts
}

/// One pixel of a filter, ready to be drawn from the black chain.
struct Darkroom<'a> {
    renderer: &'a Renderer,
    program: &'a Program,
    black: &'a Texture,
    pixel: Rect,
}

impl Darkroom<'_> {
    /// The pixel's colour while each part has its colour. The chain is black again afterwards.
    fn color_with(&self, lit: &[(Part, Texel)]) -> Vec3 {
        for (part, color) in lit {
            self.black.fill(part.level, part.area(), *color);
        }
        let [red, green, blue, _] = self.renderer.draw_pixel(self.program, self.pixel);
        for (part, _) in lit {
            self.black.fill(part.level, part.area(), BLACK);
        }
        Vec3::new(red, green, blue)
    }

    /// Each texel in these parts that has weight, or `None` if there are too many.
    fn search(&self, mut parts: Vec<Part>) -> Option<Vec<TexelWeight>> {
        const FULL: u16 = u16::MAX;
        const CHANNELS: [Texel; 3] = [[FULL, 0, 0, FULL], [0, FULL, 0, FULL], [0, 0, FULL, FULL]];
        let mut found = Vec::new();
        for _ in 0..MOST_DRAWS {
            if parts.is_empty() {
                found.sort_by_key(|texel: &TexelWeight| (texel.level, texel.y, texel.x));
                return Some(found);
            }
            let next = parts.split_off(parts.len().saturating_sub(CHANNELS.len()));
            let lit: Vec<(Part, Texel)> = next.into_iter().zip(CHANNELS).collect();
            for ((part, _), &weight) in lit.iter().zip(&self.color_with(&lit)) {
                if weight.is_nan() || weight.abs() < LEAST_WEIGHT {
                    continue;
                }
                if part.area().size.area() > 1 {
                    parts.extend(part.thirds());
                } else {
                    let (x, y) = (part.columns.start, part.rows.start);
                    found.push(TexelWeight { level: part.level, x, y, weight });
                }
            }
        }
        None
    }

    /// Whether the weights predict the pixel when their texels have colours that follow no pattern.
    /// The real ones may all be black, which any weights would predict.
    fn predicts_speckles(&self, weights: &[TexelWeight]) -> bool {
        const STEPS: [u16; 3] = [40_503, 27_145, 47_975];
        let mut lit = Vec::new();
        let mut colors = Vec::new();
        for (texel, index) in weights.iter().zip(1u16..) {
            let [r, g, b] = STEPS.map(|step| step.wrapping_mul(index));
            lit.push((Part::of_texel(texel), [r, g, b, u16::MAX]));
            colors.push(Vec3::from([r, g, b].map(f32::from)) / f32::from(u16::MAX));
        }
        gives(weights, &colors, self.color_with(&lit))
    }
}

/// Whether the weighted sum of the texels' colours is the one that was drawn.
fn gives(weights: &[TexelWeight], colors: &[Vec3], drawn: Vec3) -> bool {
    let sum: Vec3 = weights.iter().zip(colors).map(|(texel, color)| color * texel.weight).sum();
    let magnitude: f32 = weights.iter().map(|texel| texel.weight.abs()).sum();
    (sum - drawn).iter().all(|error| error.abs() <= COLOR_ERROR * magnitude.max(1.0))
}

/// What the real chain holds at each of these texels.
fn colors_of(weights: &[TexelWeight], chain: &Texture, size: Size) -> Result<Vec<Vec3>> {
    let mut tiles = HashMap::new();
    let mut colors = Vec::new();
    for &TexelWeight { level, x, y, .. } in weights {
        let Size { width, height } = size.level(level);
        let (left, bottom) = (x - x % TILE, y - y % TILE);
        let tile = Part {
            level,
            columns: left..width.min(left + TILE),
            rows: bottom..height.min(bottom + TILE),
        };
        let texels = match tiles.entry((level, left, bottom)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(chain.read(level, tile.area())?),
        };
        let [r, g, b, _] = texels[(y - bottom) as usize * tile.columns.len() + (x - left) as usize];
        colors.push(Vec3::new(r, g, b));
    }
    Ok(colors)
}

impl Renderer {
    /// The weights of a mode at the pixel `area`, or else why it has none. They are given only if,
    /// applied to the real chain, they make the pixel that is drawn.
    pub(super) fn weights(
        &mut self,
        settings: &Settings,
        mode: Mode,
        area: Rect,
        footprint: &Footprint,
    ) -> Result<Result<Vec<TexelWeight>, Text>> {
        let no_weighted_sum = text!(
            "The pixel is no weighted sum of texels, so it has no weights to show.",
            "这个像素不是纹素的加权和，因此没有权重可以显示。"
        );
        let program = self.pass.bind(settings, mode, Quantity::Color)?;
        let [red, green, blue, _] = self.draw_pixel(&program, area);
        let drawn = Vec3::new(red, green, blue);
        let chain = self.pass.texture(settings, mode, Quantity::Color)?;

        let program = self.pass.bind(settings, mode, Quantity::Weight)?;
        let black = self.pass.texture(settings, mode, Quantity::Weight)?;
        let darkroom = Darkroom { renderer: self, program: &program, black: &black, pixel: area };
        let in_the_dark = darkroom.color_with(&[]);
        if !in_the_dark.iter().all(|channel| channel.abs() < LEAST_WEIGHT) {
            return Ok(Err(no_weighted_sum));
        }

        let size = footprint.texture;
        let levels = settings.base_level..settings.max_level.min(size.last_level()) + 1;
        let mut weights = Vec::new();
        for reach in REACHES {
            let Some(found) = darkroom.search(parts_near(footprint, levels.clone(), reach)) else {
                return Ok(Err(text!(
                    "The filter reads too many texels for their weights to be measured.",
                    "过滤器读取的纹素太多，无法测量它们的权重。"
                )));
            };
            weights = found;
            let sum: f32 = weights.iter().map(|texel| texel.weight).sum();
            if (sum - 1.0).abs() < MISSING_WEIGHT || 2 * reach >= size.longer_side() {
                break;
            }
        }

        if !darkroom.predicts_speckles(&weights)
            || !gives(&weights, &colors_of(&weights, &chain, size)?, drawn)
        {
            return Ok(Err(no_weighted_sum));
        }
        if weights.is_empty() {
            return Ok(Err(text!(
                "No texel of the texture reaches this pixel.",
                "没有任何纹素对这个像素起作用。"
            )));
        }
        Ok(Ok(weights))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_goes_on_past_an_edge_and_lights_no_texel_twice() {
        assert_eq!(around(50, 2, 100), [Range { start: 48, end: 53 }]);
        assert_eq!(around(1, 2, 100), [99..100, 0..4]);
        assert_eq!(around(99, 2, 100), [97..100, 0..2]);
        assert_eq!(around(1, 2, 4), [Range { start: 0, end: 4 }]);
    }
}
