//! One pixel's weights as a picture: the texels of every level, under the outline of its footprint.
//!
//! The scale follows from the footprint and the style alone, so the pictures of different filters compare.

use std::f64::consts::TAU;
use std::ops::Range;

use nalgebra_glm::{self as glm, DVec2, Vec2, vec2};

use super::text::Font;
use super::{ACCENT, Canvas, Color, DIM, INK, opaque};
use crate::host::render::{Inspection, Probe};
use crate::host::texture::footprint::{Footprint, TexelWeight};

pub const FOOTPRINT: Color = ACCENT;
pub const ELLIPSE: Color = [80, 220, 255, 255];
pub const WEIGHT: Color = [255, 84, 132, 255];
pub const PROBE: Color = INK;

/// The colours from no weight to the most, and likewise for weights below zero.
const NO_WEIGHT: [u8; 3] = [26, 29, 39];
const POSITIVE: [[u8; 3]; 4] = [NO_WEIGHT, [140, 40, 84], [244, 76, 124], [255, 178, 196]];
const NEGATIVE: [[u8; 3]; 4] = [NO_WEIGHT, [36, 66, 140], [60, 120, 240], [160, 196, 255]];
const GRID: Color = [255, 255, 255, 14];
const CELL_BORDER: Color = [10, 8, 16, 90];
const SHADE: Color = [10, 8, 16, 190];

/// The picture is at least this many base texels wide.
const LEAST_TEXELS_ACROSS: f64 = 4.0;
/// A texel gets a border if it is this many pixels wide.
const LEAST_BORDERED: usize = 5;
const MOST_NUMBERS: usize = 4;
/// More probes than this would hide the weights.
const MOST_PROBES_OVER_WEIGHTS: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// With room for the coarse texels of modes 3 and 4.
    Assignment,
    /// Closer, and with the ellipse that most of the further filters go by.
    Further,
}

impl Style {
    /// The picture's width, in lengths of the footprint.
    fn lengths_across(self) -> f64 {
        match self {
            Self::Assignment => 2.5,
            Self::Further => 1.3,
        }
    }
}

/// Between base texels, and the pixels of the picture.
struct Projection {
    footprint: Footprint,
    side: i32,
    /// The pixels to a base texel.
    zoom: f64,
}

/// Where a texel shows: its runs of columns and of rows, of which a small texture has several.
struct Cell {
    texel: TexelWeight,
    runs: [Vec<Range<i32>>; 2],
}

impl Projection {
    fn new(footprint: Footprint, side: i32, style: Style) -> Self {
        let across = (style.lengths_across() * footprint.length()).max(LEAST_TEXELS_ACROSS);
        Self { footprint, side, zoom: f64::from(side) / across }
    }

    fn place(&self, texels: DVec2) -> Vec2 {
        let offset = (texels - self.footprint.point(0.0, 0.0)) * self.zoom;
        vec2(offset.x as f32, -offset.y as f32).add_scalar(self.side as f32 / 2.0)
    }

    /// The column of this level that each column of the picture shows, and the row that each row does.
    fn indices(&self, level: u32) -> Vec<[u32; 2]> {
        let index = |i: i32| {
            let offset = (f64::from(i) + 0.5 - f64::from(self.side) / 2.0) / self.zoom;
            let point = self.footprint.point(0.0, 0.0) + DVec2::new(offset, -offset);
            self.footprint.texel_at(point, level)
        };
        (0..self.side).map(index).collect()
    }

    /// The texels that are in sight. `weights` are in the order of their levels.
    fn cells(&self, weights: &[TexelWeight]) -> Vec<Cell> {
        let mut cells = Vec::new();
        for of_a_level in weights.chunk_by(|a, b| a.level == b.level) {
            let indices = self.indices(of_a_level[0].level);
            for &texel in of_a_level {
                let runs =
                    [(0, texel.x), (1, texel.y)].map(|(axis, own)| runs_of(own, axis, &indices));
                if runs.iter().all(|on_an_axis| !on_an_axis.is_empty()) {
                    cells.push(Cell { texel, runs });
                }
            }
        }
        cells
    }
}

fn runs_of(index: u32, axis: usize, indices: &[[u32; 2]]) -> Vec<Range<i32>> {
    let mut runs = Vec::new();
    let mut start = 0;
    for run in indices.chunk_by(|a, b| a[axis] == b[axis]) {
        let end = start + run.len() as i32;
        if run[0][axis] == index {
            runs.push(start..end);
        }
        start = end;
    }
    runs
}

impl Cell {
    fn copies(&self) -> impl Iterator<Item = [&Range<i32>; 2]> {
        let [columns, rows] = &self.runs;
        columns.iter().flat_map(move |columns| rows.iter().map(move |rows| [columns, rows]))
    }

    /// The centre and the size of the copy that is nearest to the middle.
    fn nearest_copy(&self, side: i32) -> [Vec2; 2] {
        let [x, y] = self.runs.each_ref().map(|runs| {
            let nearest = runs.iter().min_by_key(|run| (run.start + run.end - side).abs());
            nearest.map_or([0.0; 2], |run| [(run.start + run.end) as f32 / 2.0, run.len() as f32])
        });
        [vec2(x[0], y[0]), vec2(x[1], y[1])]
    }
}

/// Whether the probes are worth drawing: a lone one at the centre would only hide its texels.
pub fn shows_probes(found: &Inspection) -> bool {
    let count = found.probes.len();
    if found.weights.is_some() {
        (2..=MOST_PROBES_OVER_WEIGHTS).contains(&count)
    } else {
        count > 0
    }
}

/// A square picture of `side` pixels.
pub fn picture(found: &Inspection, style: Style, side: i32, font: Font) -> Canvas {
    let footprint = found.footprint;
    let projection = Projection::new(footprint, side, style);
    let weights = found.weights.as_deref().unwrap_or_default();
    let cells = projection.cells(weights);
    let stroke = font.height() as f32 / 14.0;

    let mut canvas = densities(&cells, &projection);
    draw_borders(&mut canvas, &cells, &projection);
    if style == Style::Further {
        // The image of the circle inside the pixel.
        let on_circle = |i: u8| (f64::from(i) * TAU / 64.0).sin_cos();
        let points = (0..64).map(on_circle).map(|(y, x)| footprint.point(x / 2.0, y / 2.0));
        let points: Vec<Vec2> = points.map(|point| projection.place(point)).collect();
        canvas.thin_outline(&points, 0.7 * stroke, ELLIPSE);
    }
    let corners = footprint.corners().map(|corner| projection.place(corner));
    // Yellow alone is lost on the brightest texels.
    canvas.thin_outline(&corners, 1.9 * stroke, CELL_BORDER);
    canvas.thin_outline(&corners, stroke, FOOTPRINT);
    if shows_probes(found) {
        draw_probes(&mut canvas, &found.probes, &projection, stroke);
    }
    draw_numbers(&mut canvas, &cells, weights.len(), font);
    if weights.iter().any(|texel| footprint.is_far(texel)) {
        let map = whole_texture(&footprint, weights, side * 2 / 5, stroke);
        canvas.paste(&map, font.pad() / 2, side - map.height() - font.pad() / 2);
    }
    canvas
}

/// Each texel's weight, spread over its area and added up through the levels.
fn densities(cells: &[Cell], projection: &Projection) -> Canvas {
    let side = projection.side;
    let mut densities = vec![0.0f32; (side * side) as usize];
    for cell in cells {
        let area = projection.footprint.texel_size(cell.texel.level).product() as f32;
        for [columns, rows] in cell.copies() {
            for y in rows.clone() {
                let row = (y * side + columns.start) as usize..(y * side + columns.end) as usize;
                densities[row].iter_mut().for_each(|density| *density += cell.texel.weight / area);
            }
        }
    }
    let most = densities.iter().fold(f32::MIN_POSITIVE, |most, density| most.max(density.abs()));
    Canvas::from_fn(side, side, |x, y| color_of(densities[(y * side + x) as usize] / most))
}

/// `share` is from −1 to 1. Any weight at all is told from none.
fn color_of(share: f32) -> Color {
    const FAINTEST: f32 = 0.09;
    if share == 0.0 {
        return opaque(NO_WEIGHT);
    }
    let ramp = if share > 0.0 { POSITIVE } else { NEGATIVE };
    let position = (FAINTEST + (1.0 - FAINTEST) * share.abs().sqrt()) * (ramp.len() - 1) as f32;
    let below = (position as usize).min(ramp.len() - 2);
    opaque(std::array::from_fn(|channel| {
        let [low, high] = [below, below + 1].map(|stop| f32::from(ramp[stop][channel]));
        (low + (high - low) * (position - below as f32)) as u8
    }))
}

/// The base level's grid where there is room for it, and a border around each texel that has weight.
fn draw_borders(canvas: &mut Canvas, cells: &[Cell], projection: &Projection) {
    let side = projection.side;
    if projection.zoom >= 2.0 * LEAST_BORDERED as f64 {
        let indices = projection.indices(projection.footprint.base_level);
        for (at, pair) in (1..).zip(indices.windows(2)) {
            if pair[0][0] != pair[1][0] {
                canvas.fill(at, 0, 1, side, GRID);
            }
            if pair[0][1] != pair[1][1] {
                canvas.fill(0, at, side, 1, GRID);
            }
        }
    }
    for [columns, rows] in cells.iter().flat_map(Cell::copies) {
        if columns.len().min(rows.len()) >= LEAST_BORDERED {
            canvas.fill(columns.start, rows.start, columns.len() as i32, 1, CELL_BORDER);
            canvas.fill(columns.start, rows.start, 1, rows.len() as i32, CELL_BORDER);
        }
    }
}

/// A probe's area shows the weight that the filter states for it.
fn draw_probes(canvas: &mut Canvas, probes: &[Probe], projection: &Projection, stroke: f32) {
    let heaviest = probes.iter().map(|probe| probe.weight).fold(0.0, f32::max);
    let largest = stroke * (8.0 / (probes.len() as f32).sqrt()).clamp(1.0, 3.0);
    for probe in probes {
        let at = projection.place(projection.footprint.in_texels(probe.uv));
        let diameter = (largest * (probe.weight / heaviest).sqrt()).max(0.7 * stroke);
        canvas.line(at, at, diameter + stroke, SHADE);
        canvas.line(at, at, diameter, PROBE);
    }
}

/// The weights of the heaviest level, if that has few texels. A number that does not fit into its
/// texel stands apart with a line to it, unless there are further texels that the line would cross.
fn draw_numbers(canvas: &mut Canvas, cells: &[Cell], texels_in_all: usize, font: Font) {
    let weight_of = |level: &&[Cell]| level.iter().map(|cell| cell.texel.weight.abs()).sum::<f32>();
    let levels = cells.chunk_by(|a, b| a.texel.level == b.texel.level);
    let heaviest = levels.max_by(|a, b| weight_of(a).total_cmp(&weight_of(b)));
    let Some(cells) = heaviest.filter(|cells| cells.len() <= MOST_NUMBERS) else {
        return;
    };
    let side = canvas.width();
    let copies: Vec<[Vec2; 2]> = cells.iter().map(|cell| cell.nearest_copy(side)).collect();
    let middle = copies.iter().map(|[centre, _]| centre).sum::<Vec2>() / cells.len() as f32;
    let mut free_corners = vec![vec2(1.0, -1.0), vec2(-1.0, -1.0), vec2(1.0, 1.0), vec2(-1.0, 1.0)];
    for (cell, [centre, size]) in cells.iter().zip(copies) {
        let label = number_label(cell.texel.weight, font);
        let label_size = Vec2::from(label.size().to_f32());
        let mut at = centre;
        if size.x < label_size.x || size.y < label_size.y {
            if texels_in_all > MOST_NUMBERS {
                continue;
            }
            let away = centre - middle;
            free_corners.sort_by(|a, b| b.dot(&away).total_cmp(&a.dot(&away)));
            at = middle + free_corners.remove(0).component_mul(&vec2(0.27, 0.17)) * side as f32;
            at = glm::clamp_vec(
                &at,
                &(label_size / 2.0),
                &(-label_size / 2.0).add_scalar(side as f32),
            );
            let toward = (centre - at).try_normalize(1e-3).unwrap_or_default();
            canvas.line(at + toward * 0.6 * label_size.x, centre - toward * size.x / 2.0, 1.0, DIM);
        }
        let corner = at - label_size / 2.0;
        canvas.paste(&label, corner.x as i32, corner.y as i32);
    }
}

fn number_label(weight: f32, font: Font) -> Canvas {
    let text = if weight.abs() < 10.0 { format!("{weight:.2}") } else { format!("{weight:.0}") };
    let margin = font.pad() / 3;
    let mut label = Canvas::new(font.width(&text) + 2 * margin, font.height(), SHADE);
    font.write(&mut label, margin, 0, &text, INK);
    label
}

/// A map of the whole texture, with the pixel and the texels that are read.
fn whole_texture(footprint: &Footprint, weights: &[TexelWeight], side: i32, stroke: f32) -> Canvas {
    let margin = 3.0 * stroke;
    let shape = Vec2::from(footprint.texture.to_f32());
    let extent = shape / shape.max() * (side as f32 - 2.0 * margin);
    let size = extent.add_scalar(2.0 * margin);
    let mut canvas = Canvas::new(size.x as i32, size.y as i32, SHADE);
    let place = |u: f32, v: f32| vec2(u * extent.x, (1.0 - v) * extent.y).add_scalar(margin);
    let place_of = |level: u32, [x, y]: [u32; 2]| {
        let [width, height] = footprint.texture.level(level).to_f32();
        place((x as f32 + 0.5) / width, (y as f32 + 0.5) / height)
    };
    let corners = [place(0.0, 0.0), place(1.0, 0.0), place(1.0, 1.0), place(0.0, 1.0)];
    canvas.thin_outline(&corners, 0.7 * stroke, DIM);
    for texel in weights {
        let at = place_of(texel.level, [texel.x, texel.y]);
        canvas.line(at, at, 3.5 * stroke, WEIGHT);
    }
    let pixel = place_of(0, footprint.texel_under_the_centre(0));
    canvas.line(pixel, pixel, 3.5 * stroke, FOOTPRINT);
    canvas
}
