//! One pixel's parallelogram on the texture, and how a filter's weights compare with the true ones.
//!
//! A base texel's true weight is its bilinear tent, averaged over the parallelogram. A texel of a
//! coarser level shares its weight evenly among the base texels under it.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use nalgebra_glm::DVec2;
use serde::Serialize;

use super::Wrap;
use crate::images::Size;

/// The parallelogram is integrated at the points of a Fibonacci lattice: this many, with this stride.
/// That gives a share to about 0.001.
const LATTICE: (u32, u32) = (2584, 1597);
/// A footprint that crosses more rows of texels than this is not followed row by row.
const MOST_ROWS: f64 = (1 << 18) as f64;

/// How much one texel counts in a pixel. Levels count from 0, and y from the bottom row.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct TexelWeight {
    pub level: u32,
    pub x: u32,
    pub y: u32,
    pub weight: f32,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Footprint {
    pub uv: [f32; 2],
    /// The screen derivatives of uv.
    pub dx: [f32; 2],
    pub dy: [f32; 2],
    /// The size of level 0.
    #[serde(skip)]
    pub texture: Size,
    #[serde(skip)]
    pub base_level: u32,
    #[serde(skip)]
    pub wrap: Wrap,
}

fn extent(size: Size) -> DVec2 {
    DVec2::new(size.width.into(), size.height.into())
}

/// The share of the weights, by their size, that `part_of` gives of each texel.
fn share(weights: &[TexelWeight], part_of: impl Fn(&TexelWeight) -> f64) -> f32 {
    let size = |texel: &TexelWeight| f64::from(texel.weight.abs());
    let part: f64 = weights.iter().map(|texel| size(texel) * part_of(texel)).sum();
    (part / weights.iter().map(size).sum::<f64>()).clamp(0.0, 1.0) as f32
}

impl Footprint {
    pub fn base_size(&self) -> Size {
        self.texture.level(self.base_level)
    }

    /// A uv or a difference of two, in base texels.
    pub fn in_texels(&self, [u, v]: [f32; 2]) -> DVec2 {
        DVec2::new(u.into(), v.into()).component_mul(&extent(self.base_size()))
    }

    /// Where a point of the pixel lies, in base texels. The pixel runs from −½ to ½ on both axes.
    pub fn point(&self, x: f64, y: f64) -> DVec2 {
        self.in_texels(self.uv) + self.in_texels(self.dx) * x + self.in_texels(self.dy) * y
    }

    pub fn corners(&self) -> [DVec2; 4] {
        [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)].map(|(x, y)| self.point(x, y))
    }

    /// The width or the height of its bounding box, whichever is more, in base texels.
    pub fn length(&self) -> f64 {
        (self.in_texels(self.dx).abs() + self.in_texels(self.dy).abs()).max()
    }

    /// How many base texels one texel of a level is wide and high.
    pub fn texel_size(&self, level: u32) -> DVec2 {
        extent(self.base_size()).component_div(&extent(self.texture.level(level)))
    }

    /// The texel of a level that lies at a point, which is in base texels and may be anywhere.
    pub fn texel_at(&self, point: DVec2, level: u32) -> [u32; 2] {
        let Size { width, height } = self.texture.level(level);
        let index = point.component_div(&self.texel_size(level)).map(f64::floor);
        [(index.x, width), (index.y, height)]
            .map(|(i, side)| self.wrap.apply(i as i64, side) as u32)
    }

    pub fn texel_under_the_centre(&self, level: u32) -> [u32; 2] {
        self.texel_at(self.in_texels(self.uv), level)
    }

    /// Whether a texel lies further from the pixel than any filter has reason to read: beyond twice
    /// the footprint's length, and three texels of its own level.
    pub fn is_far(&self, texel: &TexelWeight) -> bool {
        let Size { width, height } = self.texture.level(texel.level);
        let centre = self.texel_under_the_centre(texel.level);
        let size = self.texel_size(texel.level);
        [(texel.x, width), (texel.y, height)].into_iter().enumerate().any(
            |(axis, (index, side))| {
                let mut apart = index.abs_diff(centre[axis]);
                if self.wrap == Wrap::Repeat {
                    apart = apart.min(side - apart);
                }
                (f64::from(apart) - 3.0) * size[axis] > 2.0 * self.length()
            },
        )
    }

    /// The share of the filter's weight that [is far](Self::is_far).
    pub fn far(&self, weights: &[TexelWeight]) -> f32 {
        share(weights, |texel| f64::from(self.is_far(texel)))
    }

    /// The share of the true weight that lies on base texels which the filter does not read.
    pub fn skipped(&self, weights: &[TexelWeight]) -> f32 {
        let read: HashSet<(u32, [u32; 2])> =
            weights.iter().map(|t| (t.level, [t.x, t.y])).collect();
        let levels: BTreeSet<u32> = weights.iter().map(|texel| texel.level).collect();
        let is_read = |centre: DVec2| {
            levels.iter().any(|&level| read.contains(&(level, self.texel_at(centre, level))))
        };
        let (count, stride) = LATTICE;
        let mut skipped = 0.0;
        for i in 0..count {
            let [x, y] =
                [i, i * stride % count].map(|i| (f64::from(i) + 0.5) / f64::from(count) - 0.5);
            let point = self.point(x, y);
            let first = point.map(|p| (p - 0.5).floor() + 0.5);
            for (right, up) in [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)] {
                let centre = first + DVec2::new(right, up);
                if !is_read(centre) {
                    skipped += (point - centre).map(|apart| 1.0 - apart.abs()).product();
                }
            }
        }
        (skipped / f64::from(count)).clamp(0.0, 1.0) as f32
    }

    /// The share of the filter's weight that lies on base texels whose true weight is 0.
    pub fn outside(&self, weights: &[TexelWeight]) -> Option<f32> {
        let touched = self.touched_columns()?;
        Some(share(weights, |texel| {
            let size = self.texel_size(texel.level);
            let [columns, rows] = [(texel.x, size.x), (texel.y, size.y)]
                .map(|(index, side)| f64::from(index) * side..f64::from(index + 1) * side);
            let mut inside = 0.0;
            let under_it = touched.iter().enumerate().take(rows.end.ceil() as usize);
            for (row, runs) in under_it.skip(rows.start as usize) {
                let width: f64 = runs.iter().map(|run| overlap(run, &columns)).sum();
                inside += width * overlap(&(row as u32..row as u32 + 1), &rows);
            }
            1.0 - inside / size.product()
        }))
    }

    /// For each row of the base level, the columns whose true weight is not 0, in runs that do not overlap.
    fn touched_columns(&self) -> Option<Vec<Vec<Range<u32>>>> {
        let corners = self.corners();
        let is_finite = corners.iter().all(|corner| corner.sum().is_finite());
        let heights = hull(corners.map(|corner| corner.y));
        if !is_finite || heights.end - heights.start > MOST_ROWS {
            return None;
        }
        let Size { width, height } = self.base_size();
        let mut rows = vec![Vec::new(); height as usize];
        for row in under_a_tent(heights) {
            let centre = row as f64 + 0.5;
            let columns = under_a_tent(width_between(&corners, centre - 1.0, centre + 1.0));
            rows[self.wrap.apply(row, height)].extend(wrapped(columns, self.wrap, width));
        }
        Some(rows.into_iter().map(merged).collect())
    }
}

fn overlap(run: &Range<u32>, other: &Range<f64>) -> f64 {
    (f64::from(run.end).min(other.end) - f64::from(run.start).max(other.start)).max(0.0)
}

/// From the least of the values to the greatest.
fn hull(values: impl IntoIterator<Item = f64>) -> Range<f64> {
    let nothing = f64::INFINITY..f64::NEG_INFINITY;
    values.into_iter().fold(nothing, |hull, value| hull.start.min(value)..hull.end.max(value))
}

/// The texels whose tents reach into a stretch of one axis. Texel i's reaches from i − ½ to i + 1½.
fn under_a_tent(stretch: Range<f64>) -> Range<i64> {
    (stretch.start - 0.5).floor() as i64..(stretch.end + 0.5).ceil() as i64
}

/// The values of x that a convex outline has between two heights.
fn width_between(corners: &[DVec2; 4], low: f64, high: f64) -> Range<f64> {
    let mut values = Vec::new();
    for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        if (low..=high).contains(&from.y) {
            values.push(from.x);
        }
        for height in [low, high] {
            if (from.y < height) != (to.y < height) {
                values.push(from.x + (to.x - from.x) * (height - from.y) / (to.y - from.y));
            }
        }
    }
    hull(values)
}

/// Where a run of indices lies once it is wrapped into the texture.
fn wrapped(run: Range<i64>, wrap: Wrap, side: u32) -> Vec<Range<u32>> {
    let period = i64::from(side);
    let mut runs = Vec::new();
    let mut start = run.start;
    // Two whole repetitions have every index.
    let end =
        if wrap == Wrap::Clamp { run.end } else { run.end.min(start.saturating_add(2 * period)) };
    while start < end {
        let room = period - start.rem_euclid(period);
        let stop = if wrap == Wrap::Clamp { end } else { end.min(start.saturating_add(room)) };
        let [a, b] = [start, stop - 1].map(|index| wrap.apply(index, side) as u32);
        runs.push(a.min(b)..a.max(b) + 1);
        start = stop;
    }
    runs
}

fn merged(mut runs: Vec<Range<u32>>) -> Vec<Range<u32>> {
    runs.sort_by_key(|run| run.start);
    let mut merged: Vec<Range<u32>> = Vec::new();
    for run in runs {
        match merged.last_mut() {
            Some(last) if run.start <= last.end => last.end = last.end.max(run.end),
            _ => merged.push(run),
        }
    }
    merged
}

#[cfg(test)]
mod tests {
    use super::*;

    /// On a texture of 64×64, with everything in texels.
    fn footprint(centre: [f32; 2], dx: [f32; 2], dy: [f32; 2], wrap: Wrap) -> Footprint {
        let [uv, dx, dy] = [centre, dx, dy].map(|texels| texels.map(|x| x / 64.0));
        Footprint { uv, dx, dy, texture: Size::new(64, 64), base_level: 0, wrap }
    }

    fn only(level: u32, x: u32, y: u32) -> [TexelWeight; 1] {
        [TexelWeight { level, x, y, weight: 1.0 }]
    }

    #[track_caller]
    fn assert_shares(footprint: Footprint, weights: &[TexelWeight], skipped: f32, outside: f32) {
        let found = [footprint.skipped(weights), footprint.outside(weights).unwrap()];
        assert!(
            (found[0] - skipped).abs() < 2e-3 && (found[1] - outside).abs() < 1e-6,
            "{found:?}"
        );
    }

    /// A tent has 3/4 of its area over its own texel, on each axis.
    #[test]
    fn a_pixel_that_is_one_texel_has_seven_sixteenths_of_its_weight_on_the_neighbours() {
        let square = footprint([10.5, 20.5], [1.0, 0.0], [0.0, 1.0], Wrap::Repeat);
        assert_shares(square, &only(0, 10, 20), 7.0 / 16.0, 0.0);
        assert_shares(square, &only(0, 12, 20), 1.0, 1.0);
        // That texel lies over the columns 8 to 15 and the rows 16 to 23, of which 3×3 have weight.
        assert_shares(square, &only(3, 1, 2), 0.0, 55.0 / 64.0);
    }

    /// The pixel is 2×8 texels around the texture's corner. Its tents reach 2 columns and 5 rows to each side.
    #[test]
    fn the_true_weights_wrap() {
        let corner = |wrap| footprint([0.0, 0.0], [2.0, 0.0], [0.0, 8.0], wrap);
        assert_shares(corner(Wrap::Repeat), &only(3, 7, 7), 0.75, 54.0 / 64.0);
        for wrap in [Wrap::Clamp, Wrap::Mirror] {
            assert_shares(corner(wrap), &only(3, 0, 0), 0.0, 54.0 / 64.0);
            assert_shares(corner(wrap), &only(3, 7, 7), 1.0, 1.0);
        }
    }

    /// The tents that reach a diagonal through texel centres are its own and those beside them.
    #[test]
    fn a_thin_diagonal_touches_three_texels_in_a_row() {
        let diagonal = footprint([12.0, 12.0], [0.0, 0.0], [16.0, 16.0], Wrap::Repeat);
        assert_eq!(diagonal.outside(&only(3, 1, 1)), Some(1.0 - 22.0 / 64.0));
    }

    #[test]
    fn a_texel_across_the_edge_is_near_only_if_the_texture_repeats() {
        let far = |wrap| footprint([0.5, 9.0], [1.0, 0.0], [0.0, 1.0], wrap).far(&only(0, 63, 9));
        assert_eq!([Wrap::Repeat, Wrap::Clamp, Wrap::Mirror].map(far), [0.0, 1.0, 1.0]);
    }
}
