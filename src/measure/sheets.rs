//! The pictures of `compare --out`: one part of the frame enlarged, and each mode's error map.

use anyhow::Result;
use image::{RgbImage, imageops};

use crate::host::mode::{Classic, Mode};
use crate::host::render::{Renderer, ramp};
use crate::host::settings::{Settings, View};
use crate::images::Size;
use crate::support::choice::Choice;
use crate::viewer::paint::labels;
use crate::viewer::paint::sheet::{Tile, sheet};
use crate::viewer::paint::text::Font;

const CROP: Size = Size::new(120, 68);
const ZOOM: u32 = 3;
const COLUMNS: usize = 4;

/// Collects the tiles of both contact sheets, a mode at a time.
pub struct Sheets<'a> {
    truth: &'a RgbImage,
    /// The top left of the crop.
    corner: (u32, u32),
    crops: Vec<Tile>,
    errors: Vec<Tile>,
}

impl<'a> Sheets<'a> {
    /// Crops where trilinear is furthest from the truth, which is where filters differ most.
    pub fn new(renderer: &mut Renderer, settings: &Settings, truth: &'a RgbImage) -> Result<Self> {
        let blurred = renderer.frame(&settings.only(Mode::Hand(Classic::Trilinear)))?;
        let starts =
            |frame: u32, crop: u32| (0..=frame.saturating_sub(crop)).step_by(crop as usize / 4);
        let corners = starts(truth.height(), CROP.height)
            .flat_map(|y| starts(truth.width(), CROP.width).map(move |x| (x, y)));
        let difference = |&corner: &(u32, u32)| {
            let a = crop(&blurred, corner);
            let b = crop(truth, corner);
            a.iter().zip(b.iter()).map(|(a, b)| u64::from(a.abs_diff(*b))).sum::<u64>()
        };
        let corner = corners.max_by_key(difference).unwrap_or((0, 0));
        let picture = enlarged(&crop(truth, corner));
        let note = format!("{}, at {},{}", settings.pixel_filter.name(), corner.0, corner.1);
        let crops = vec![Tile { title: "reference".into(), note, picture }];
        Ok(Self { truth, corner, crops, errors: Vec::new() })
    }

    pub fn add(&mut self, mode: Mode, frame: &RgbImage, psnr: f64) {
        let tile =
            |picture| Tile { title: mode.to_string(), note: format!("{psnr:.1} dB"), picture };
        self.crops.push(tile(enlarged(&crop(frame, self.corner))));
        let map = ramp::error_map(frame, self.truth);
        let shrink = frame.width().div_ceil(480).max(frame.height().div_ceil(480));
        let [width, height] = [frame.width(), frame.height()].map(|side| side.div_ceil(shrink));
        self.errors.push(tile(imageops::thumbnail(&map, width, height)));
    }

    /// `note` goes under both sheets, since both have the PSNR on them.
    pub fn finish(self, settings: &Settings, note: Option<&str>) -> [RgbImage; 2] {
        let error_view = Settings { view: View::Error, ..settings.clone() };
        let legend = labels::legend(&error_view, settings.size, Font::at_scale(1.0));
        [sheet(&self.crops, COLUMNS, None, note), sheet(&self.errors, COLUMNS, legend, note)]
    }
}

fn crop(frame: &RgbImage, (x, y): (u32, u32)) -> RgbImage {
    imageops::crop_imm(frame, x, y, CROP.width, CROP.height).to_image()
}

fn enlarged(image: &RgbImage) -> RgbImage {
    RgbImage::from_fn(image.width() * ZOOM, image.height() * ZOOM, |x, y| {
        *image.get_pixel(x / ZOOM, y / ZOOM)
    })
}
