//! The pictures of `compare --out`: one part of the frame enlarged, each mode's error map, and the road.

use anyhow::Result;
use image::{RgbImage, imageops};

use crate::host::mode::{Classic, Mode};
use crate::host::render::{Renderer, ramp};
use crate::host::scene::{Scene, Shape};
use crate::host::settings::{Settings, View};
use crate::host::texture::TextureSource;
use crate::images::Size;
use crate::text;
use crate::viewer::paint::labels;
use crate::viewer::paint::sheet::{Tile, sheet};
use crate::viewer::paint::text::Font;
use crate::viewer::paint::zoom::{Differences, Place};
use crate::viewer::wording::Labelled;

const CROP: Size = Size::new(120, 68);
const ZOOM: u32 = 3;
const MOST_COLUMNS: usize = 4;

/// A strip up the middle of the road, as a window of 1280×720 shows it, and the rows of it that are sky.
const ROAD_STRIP: Size = Size::new(184, 720);
const SKY_ROWS: u32 = 226;

/// Collects the tiles of both contact sheets, a mode at a time.
pub struct Sheets<'a> {
    truth: &'a RgbImage,
    place: Place,
    crops: Vec<Tile>,
    errors: Vec<Tile>,
}

impl<'a> Sheets<'a> {
    /// Crops where trilinear is furthest from the truth, which is where filters differ most.
    pub fn new(renderer: &mut Renderer, settings: &Settings, truth: &'a RgbImage) -> Result<Self> {
        let blurred = renderer.frame(&settings.only(Mode::Hand(Classic::Trilinear)))?;
        let size = Size::new(CROP.width.min(truth.width()), CROP.height.min(truth.height()));
        let largest = Differences::between(&blurred, truth).largest(size, 0..truth.height());
        let place = largest.unwrap_or(Place { x: 0, y: 0, size });
        let language = settings.language;
        let pixel_filter = language.of(&settings.pixel_filter.label());
        let Place { x, y, .. } = place;
        let reference = Tile {
            title: text!(language, "reference", "真值"),
            note: text!(language, "{pixel_filter}, at {x},{y}", "{pixel_filter}，位于 {x},{y}"),
            picture: place.enlarged(truth, ZOOM),
        };
        Ok(Self { truth, place, crops: vec![reference], errors: Vec::new() })
    }

    pub fn add(&mut self, title: &str, frame: &RgbImage, psnr: f64) {
        let tile =
            |picture| Tile { title: title.to_owned(), note: format!("{psnr:.1} dB"), picture };
        self.crops.push(tile(self.place.enlarged(frame, ZOOM)));
        let map = ramp::error_map(frame, self.truth);
        let shrink = frame.width().div_ceil(480).max(frame.height().div_ceil(480));
        let [width, height] = [frame.width(), frame.height()].map(|side| side.div_ceil(shrink));
        self.errors.push(tile(imageops::thumbnail(&map, width, height)));
    }

    pub fn finish(self, settings: &Settings) -> [RgbImage; 2] {
        let error_view = Settings { view: View::Error, ..settings.clone() };
        let legend = labels::legend(&error_view, settings.size, Font::at_scale(1.0));
        [(self.crops, None), (self.errors, legend)]
            .map(|(tiles, legend)| sheet(&tiles, even_columns(tiles.len()), legend))
    }
}

/// Each mode on the road, which has its own texture unless another was asked for.
pub fn road_sheet(
    renderer: &mut Renderer,
    settings: &Settings,
    modes: &[Mode],
) -> Result<RgbImage> {
    let mut road =
        Settings { scene: Scene::new(Shape::Road), size: ROAD_STRIP, ..settings.clone() };
    if settings.texture == TextureSource::default_for(settings.scene.shape) {
        road.texture = TextureSource::default_for(Shape::Road);
    }
    let Size { width, height } = ROAD_STRIP;
    let mut tiles = Vec::new();
    for &mode in modes {
        let frame = renderer.frame(&road.only(mode))?;
        tiles.push(Tile {
            title: settings.language.of(&mode.short_title()),
            note: String::new(),
            picture: imageops::crop_imm(&frame, 0, SKY_ROWS, width, height - SKY_ROWS).to_image(),
        });
    }
    Ok(sheet(&tiles, Classic::ALL.len(), None))
}

/// Shares the tiles out among the rows, so that nine stand in three rows of three.
pub fn even_columns(tiles: usize) -> usize {
    let rows = tiles.div_ceil(MOST_COLUMNS);
    tiles.div_ceil(rows.max(1)).max(1)
}
