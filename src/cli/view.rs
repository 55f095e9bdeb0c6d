//! The options of every command that draws, and the [`Settings`] that they become.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use clap::builder::{PathBufValueParser, TypedValueParser};

use super::values;
use crate::host::mode::Mode;
use crate::host::scene::{Camera, Scene, Shape};
use crate::host::settings::{ExtCount, ExtPath, ExtScale, Formulas, PixelFilter, Settings, View};
use crate::host::texture::mip::MipFilter;
use crate::host::texture::{TextureSource, Wrap};
use crate::images::{ColorSpace, Size};
use crate::support::language::Language;
use crate::viewer::{Start, WindowSize};

#[derive(Args)]
#[group(skip)]
pub struct ViewArgs {
    #[command(flatten)]
    pub language: LanguageArgs,
    #[command(flatten)]
    pub filter: FilterArgs,
    #[command(flatten)]
    texture: TextureArgs,
    #[command(flatten)]
    sampler: SamplerArgs,
    #[command(flatten)]
    scene: SceneArgs,
    #[command(flatten)]
    frame: FrameArgs,
    #[command(flatten)]
    further: FurtherArgs,
}

#[derive(Args)]
pub struct LanguageArgs {
    /// The language of the window, the findings, table.md and the starter's comments [default: from the locale]
    #[arg(long, value_enum)]
    pub lang: Option<Language>,
}

impl LanguageArgs {
    pub fn language(&self) -> Language {
        self.lang.unwrap_or_else(Language::of_locale)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Filter")]
pub struct FilterArgs {
    /// 1 to 8, or nearest, bilinear, bilinear-mipmap, trilinear, aniso2, aniso4, aniso8, aniso16;
    /// driver- or solution- before any of those; ripmap, ext, d3d, feline, ewa, footprint, blocks, area,
    /// reference; or the name of a --filter [default: the first --filter, or else 1]
    #[arg(long)]
    pub mode: Option<String>,
    /// Whose formulas modes 1 to 8 follow
    #[arg(long, value_enum, default_value_t)]
    formulas: Formulas,
    /// Your own solution: a fragment shader, or a folder or an archive with one
    #[arg(long, value_name = "PATH")]
    shaders: Option<PathBuf>,
    /// A file that defines vec4 filtered(vec2 uv) becomes a mode, named as the file; may be repeated
    #[arg(long = "filter", value_name = "FILE")]
    filters: Vec<PathBuf>,
    /// Keep filteringMode a uniform on a software renderer too, as it always is on a GPU
    #[arg(long)]
    force_uniform: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Texture")]
pub struct TextureArgs {
    /// checker, bricks, grid, zone-plate, lattice, road, or an image file [default: checker, or road on the road]
    #[arg(long, value_name = "NAME|FILE", value_parser = PathBufValueParser::new().try_map(values::texture))]
    texture: Option<TextureSource>,
    /// Whether filters average light, or the numbers that the image stores
    #[arg(long, value_enum, default_value_t)]
    color_space: ColorSpace,
    /// How each mip level is made from the one before
    #[arg(long, value_enum, default_value_t)]
    mip_filter: MipFilter,
    /// What lies beyond the texture's edges
    #[arg(long, value_enum, default_value_t)]
    wrap: Wrap,
}

#[derive(Args)]
#[command(next_help_heading = "Sampler")]
struct SamplerArgs {
    /// Lowers the limit of aniso2 to aniso16, and sets that of the further modes
    #[arg(long, value_name = "N", value_parser = values::anisotropy, allow_hyphen_values = true)]
    max_anisotropy: Option<f32>,
    /// Added to the level of detail [default: 0]
    #[arg(long, value_name = "X", value_parser = values::number, allow_hyphen_values = true)]
    lod_bias: Option<f32>,
    /// The lowest level of detail [default: -1000]
    #[arg(long, value_name = "X", value_parser = values::number, allow_hyphen_values = true)]
    min_lod: Option<f32>,
    /// The highest level of detail [default: 1000]
    #[arg(long, value_name = "X", value_parser = values::number, allow_hyphen_values = true)]
    max_lod: Option<f32>,
    /// The mip level that counts as the full-size texture [default: 0]
    #[arg(long, value_name = "N", value_parser = values::level, allow_hyphen_values = true)]
    base_level: Option<u32>,
    /// The last mip level that may be read [default: 1000]
    #[arg(long, value_name = "N", value_parser = values::level, allow_hyphen_values = true)]
    max_level: Option<u32>,
}

#[derive(Args)]
#[command(next_help_heading = "Scene and camera (angles in degrees)")]
struct SceneArgs {
    /// What is drawn
    #[arg(long, value_enum, default_value_t)]
    scene: Shape,
    /// The quad's rotation about x [default: -80]
    #[arg(long, value_name = "DEG", value_parser = values::number, allow_hyphen_values = true)]
    tilt: Option<f32>,
    /// The quad's rotation about y [default: 0]
    #[arg(long, value_name = "DEG", value_parser = values::number, allow_hyphen_values = true)]
    turn: Option<f32>,
    /// For flat: u = ax + by + c, v = dx + ey + f [default: 1,0,0,0,1,0]
    #[arg(long, value_name = "a,b,c,d,e,f", value_parser = values::numbers::<6>, allow_hyphen_values = true)]
    uv: Option<[f32; 6]>,
    /// Moves the texture by this much uv
    #[arg(long, value_name = "U,V", value_parser = values::numbers::<2>, allow_hyphen_values = true)]
    scroll: Option<[f32; 2]>,
    /// The camera's position
    #[arg(long, value_name = "X,Y,Z", value_parser = values::numbers::<3>, allow_hyphen_values = true)]
    eye: Option<[f32; 3]>,
    /// Turns the camera right
    #[arg(long, value_name = "DEG", value_parser = values::number, allow_hyphen_values = true)]
    yaw: Option<f32>,
    /// Turns the camera up
    #[arg(long, value_name = "DEG", value_parser = values::number, allow_hyphen_values = true)]
    pitch: Option<f32>,
    /// Leans the camera right
    #[arg(long, value_name = "DEG", value_parser = values::number, allow_hyphen_values = true)]
    roll: Option<f32>,
    /// The vertical field of view
    #[arg(long, value_name = "DEG", value_parser = values::fov, allow_hyphen_values = true)]
    fov: Option<f32>,
}

#[derive(Args)]
#[command(next_help_heading = "Frame")]
struct FrameArgs {
    /// In pixels [default: 1280x720, or less where a window would not fit the monitor]
    #[arg(long, value_name = "WxH", value_parser = values::size, allow_hyphen_values = true)]
    size: Option<Size>,
    /// What is shown
    #[arg(long, value_enum, default_value_t)]
    view: View,
    /// The right side of the frame uses this mode
    #[arg(long, value_name = "MODE")]
    split: Option<String>,
    /// Where the split is, from 0 at the left to 1 at the right [default: 0.5]
    #[arg(long, value_name = "X", value_parser = values::fraction, allow_hyphen_values = true)]
    divider: Option<f32>,
    /// Shows around the surface and through transparent texels [default: 334d66]
    #[arg(long, value_name = "HEX", value_parser = values::color)]
    background: Option<[u8; 3]>,
}

/// The options that only the modes beyond the assignment heed.
#[derive(Args)]
#[command(next_help_heading = "Further modes")]
struct FurtherArgs {
    /// What reference, footprint, blocks and area integrate over
    #[arg(long, value_enum, default_value_t)]
    pixel_filter: PixelFilter,
    /// The reference's samples in every pixel, rounded up to a multiple of 16
    /// [default: by the footprint, up to 2048 for box and 8192 for gaussian]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=65536))]
    samples: Option<u32>,
    /// footprint, blocks and area: read more texels or fewer, from 0.25 to 4. Above 1, footprint is blocks
    #[arg(long, value_name = "X", default_value = "1", value_parser = values::budget, allow_hyphen_values = true)]
    budget: f32,
    /// ext: the number of probes, exact or rounded up to a power of two
    #[arg(long, value_enum, default_value_t)]
    ext_count: ExtCount,
    /// ext: Px and Py as lengths, or as the larger or the sum of |du| and |dv|
    #[arg(long, value_enum, default_value_t)]
    ext_scale: ExtScale,
    /// ext: probes on a straight line in uv, or at their true perspective places
    #[arg(long, value_enum, default_value_t)]
    ext_path: ExtPath,
}

impl TextureArgs {
    pub fn settings(&self, shape: Shape) -> Settings {
        let default = Settings::of_scene(shape);
        Settings {
            texture: self.texture.clone().unwrap_or(default.texture),
            color_space: self.color_space,
            mip_filter: self.mip_filter,
            wrap: self.wrap,
            ..default
        }
    }
}

impl SceneArgs {
    fn scene(&self) -> Scene {
        let default = Scene::new(self.scene);
        Scene {
            shape: self.scene,
            camera: Camera {
                eye: self.eye.map_or(default.camera.eye, Into::into),
                yaw: self.yaw.unwrap_or(default.camera.yaw),
                pitch: self.pitch.unwrap_or(default.camera.pitch),
                roll: self.roll.unwrap_or(default.camera.roll),
                fov: self.fov.unwrap_or(default.camera.fov),
            },
            tilt: self.tilt.unwrap_or(default.tilt),
            turn: self.turn.unwrap_or(default.turn),
            uv: self.uv.unwrap_or(default.uv),
            scroll: self.scroll.unwrap_or(default.scroll),
        }
    }
}

impl ViewArgs {
    /// How the window opens.
    pub fn start(&self) -> Result<Start> {
        let settings = self.settings()?;
        let size = if self.frame.size.is_some() { WindowSize::AsGiven } else { WindowSize::Fitted };
        Ok(Start { settings, size, given_texture: self.texture.texture.clone() })
    }

    pub fn settings(&self) -> Result<Settings> {
        let Self { filter, sampler, frame, further, .. } = self;
        let default = self.texture.settings(self.scene.scene);
        let mut filters = Vec::new();
        for path in &filter.filters {
            filters.push(Mode::of_filter(path, &filters)?);
        }
        let mode = |name: &Option<String>| {
            name.as_ref().map(|name| Mode::named(name, &filters)).transpose()
        };
        let settings = Settings {
            mode: mode(&filter.mode)?.or(filters.first().copied()).unwrap_or(default.mode),
            formulas: filter.formulas,
            shaders: filter.shaders.clone(),
            force_uniform: filter.force_uniform,
            max_anisotropy: sampler.max_anisotropy,
            lod_bias: sampler.lod_bias.unwrap_or(default.lod_bias),
            min_lod: sampler.min_lod.unwrap_or(default.min_lod),
            max_lod: sampler.max_lod.unwrap_or(default.max_lod),
            base_level: sampler.base_level.unwrap_or(default.base_level),
            max_level: sampler.max_level.unwrap_or(default.max_level),
            scene: self.scene.scene(),
            size: frame.size.unwrap_or(default.size),
            view: frame.view,
            split: mode(&frame.split)?,
            divider: frame.divider.unwrap_or(default.divider),
            background: frame.background.unwrap_or(default.background),
            pixel_filter: further.pixel_filter,
            samples: further.samples,
            ext_count: further.ext_count,
            ext_scale: further.ext_scale,
            ext_path: further.ext_path,
            budget: further.budget,
            language: self.language.language(),
            filters,
            ..default
        };
        let Settings { min_lod, max_lod, base_level, max_level, .. } = settings;
        ensure!(min_lod <= max_lod, "--min-lod {min_lod} is above --max-lod {max_lod}; lower it");
        ensure!(
            base_level <= max_level,
            "--base-level {base_level} is above --max-level {max_level}; lower it"
        );
        Ok(settings)
    }
}
