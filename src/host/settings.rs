//! Everything that decides a frame, as one plain value. Arguments and keys only ever change this.

use std::path::PathBuf;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::host::gl::GlVersion;
use crate::support::language::Language;

use crate::host::mode::{Classic, Mode, Storage};
use crate::host::scene::{Scene, Shape};
use crate::host::texture::mip::{MipFilter, MipRecipe};
use crate::host::texture::{TextureSource, Wrap};
use crate::images::{ColorSpace, Size};

// The numbers of these enums are the values of the uniforms of the same names.

/// The course and OpenGL each have their own formulas for modes 1 to 8.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
pub enum Formulas {
    /// OpenGL's and the extension's
    #[default]
    Gl = 0,
    /// As the course teaches them
    Course = 1,
}

/// How much each point near a pixel's centre counts in its true colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum PixelFilter {
    /// The pixel's square
    #[default]
    Box = 0,
    /// A Gaussian of deviation 0.5 pixel, cut at 1.5
    Gaussian = 1,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum View {
    /// The filtered texture
    #[default]
    Color = 0,
    /// One colour for each mip level
    Level = 1,
    /// Probes per pixel
    Probes = 2,
    /// Difference from the reference
    Error = 3,
    /// Difference from the solution- mode of the same number
    Difference = 4,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum ExtCount {
    #[default]
    Exact = 0,
    Pow2 = 1,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum ExtScale {
    #[default]
    Exact = 0,
    Max = 1,
    Sum = 2,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum ExtPath {
    #[default]
    Line = 0,
    Perspective = 1,
}

/// A pixel of the frame, counted from the top left as in an image file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pixel {
    pub x: u32,
    pub y: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub mode: Mode,
    /// The mode right of the divider.
    pub split: Option<Mode>,
    /// The divider's place, from 0 at the left to 1 at the right.
    pub divider: f32,
    pub view: View,
    pub size: Size,
    /// The colour around the surface, as sRGB stores it.
    pub background: [u8; 3],
    pub scene: Scene,

    pub texture: TextureSource,
    pub color_space: ColorSpace,
    pub mip_filter: MipFilter,

    pub wrap: Wrap,
    pub max_anisotropy: Option<f32>,
    pub lod_bias: f32,
    pub min_lod: f32,
    pub max_lod: f32,
    pub base_level: u32,
    pub max_level: u32,

    pub formulas: Formulas,
    pub pixel_filter: PixelFilter,
    /// Samples a pixel in `reference`, if not the default.
    pub samples: Option<u32>,
    /// How many texels `footprint`, `blocks` and `area` read, as a multiple of their default.
    pub budget: f32,
    pub ext_count: ExtCount,
    pub ext_scale: ExtScale,
    pub ext_path: ExtPath,

    pub shaders: Option<PathBuf>,
    /// The modes of `--filter`.
    pub filters: Vec<Mode>,
    /// Keep `filteringMode` a uniform even on a software renderer.
    pub force_uniform: bool,
    pub language: Language,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            mode: Mode::Hand(Classic::Nearest),
            split: None,
            divider: 0.5,
            view: View::default(),
            size: Size::new(1280, 720),
            background: [0x33, 0x4d, 0x66],
            scene: Scene::new(Shape::default()),
            texture: TextureSource::default_for(Shape::default()),
            color_space: ColorSpace::default(),
            mip_filter: MipFilter::default(),
            wrap: Wrap::default(),
            max_anisotropy: None,
            lod_bias: 0.0,
            min_lod: -1000.0,
            max_lod: 1000.0,
            base_level: 0,
            max_level: 1000,
            formulas: Formulas::default(),
            pixel_filter: PixelFilter::default(),
            samples: None,
            budget: 1.0,
            ext_count: ExtCount::default(),
            ext_scale: ExtScale::default(),
            ext_path: ExtPath::default(),
            shaders: None,
            filters: Vec::new(),
            force_uniform: false,
            language: Language::default(),
        }
    }
}

impl Settings {
    /// A scene as `--scene` alone gives it.
    pub fn of_scene(shape: Shape) -> Self {
        let texture = TextureSource::default_for(shape);
        Self { scene: Scene::new(shape), texture, ..Self::default() }
    }

    /// Someone's shaders may be of any `#version`.
    pub fn gl_version(&self) -> GlVersion {
        let has_own_shaders = self.shaders.is_some() || !self.filters.is_empty();
        if has_own_shaders { GlVersion::Newest } else { GlVersion::Baseline }
    }

    pub fn recipe(&self, storage: Storage) -> MipRecipe {
        let filter =
            if storage == Storage::LanczosChain { MipFilter::Lanczos } else { self.mip_filter };
        let fitted_after =
            if storage == Storage::FittedChain { Some(self.base_level) } else { None };
        // A box never looks past the edges, so such a chain need not be rebuilt for another wrap.
        let wrap = if filter == MipFilter::Box && fitted_after.is_none() {
            Wrap::default()
        } else {
            self.wrap
        };
        MipRecipe { color_space: self.color_space, filter, wrap, fitted_after }
    }

    /// The background in the space that is filtered.
    pub fn decoded_background(&self) -> [f32; 3] {
        self.background.map(|stored| self.color_space.decode(stored))
    }

    /// The most samples that the reference takes in a pixel. The Gaussian covers nine
    /// pixels, so it needs more for the same noise.
    pub fn sample_count(&self) -> u32 {
        self.samples.unwrap_or(match self.pixel_filter {
            PixelFilter::Box => 2048,
            PixelFilter::Gaussian => 8192,
        })
    }

    /// The first column of the split's right side.
    pub fn divider_column(&self) -> u32 {
        (self.divider * self.size.width as f32) as u32
    }

    /// The frame's one mode, or the two of the split.
    pub fn modes(&self) -> Vec<Mode> {
        [self.mode].into_iter().chain(self.split).collect()
    }

    pub fn shows_a_hand_mode(&self) -> bool {
        self.modes().iter().any(|mode| matches!(mode, Mode::Hand(_)))
    }

    /// Whether the frame holds a mode against the true picture.
    pub fn shows_the_truth(&self) -> bool {
        self.view == View::Error || self.modes().contains(&Mode::REFERENCE)
    }

    pub fn mode_at(&self, pixel: Pixel) -> Mode {
        match self.split {
            Some(right) if pixel.x >= self.divider_column() => right,
            _ => self.mode,
        }
    }

    /// The same picture in one mode, whole and in colour.
    pub fn only(&self, mode: Mode) -> Self {
        Self { mode, split: None, view: View::Color, ..self.clone() }
    }
}
