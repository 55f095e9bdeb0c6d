//! `texfilter bench`: the time of each mode, of start-up, and of building the mip chain.

use std::hint::black_box;
use std::time::Instant;

use anyhow::Result;
use image::{RgbaImage, imageops};
use serde::Serialize;

pub use super::frame_times::Clock;
use super::frame_times::{Series, Timing, WARM_UP, clock_warning, quantile, time_modes};
use crate::host::gl::Gl;
use crate::host::mode::{Classic, Mode, Storage};
use crate::host::render::Renderer;
use crate::host::settings::Settings;
use crate::host::shader::ShaderLibrary;
use crate::host::texture::color::quantise;
use crate::host::texture::mip::{self, MipRecipe};
use crate::images::Size;
use crate::support::choice::Choice;
use crate::support::progress::Progress;
use crate::support::table::{Cell, Report, Table, printable};

const BASELINE: Mode = Mode::Driver(Classic::Aniso16);
const SCALING_SIDES: [u32; 4] = [1024, 2048, 4096, 8192];

pub struct Plan {
    pub clock: Option<Clock>,
    pub modes: Vec<Mode>,
    pub frames: u32,
    pub mip_scaling: bool,
}

#[derive(Serialize)]
pub struct Benchmark {
    renderer: String,
    software: bool,
    /// Whether `filteringMode` was compiled in as a constant.
    specialised: bool,
    clock: Clock,
    scene: String,
    texture: String,
    size: String,
    frames: u32,
    modes: Vec<Timing>,
    startup: Startup,
    /// The texture's own chain, then those of `--mip-scaling`.
    mips: Vec<MipTiming>,
    note: Option<String>,
    /// The warning that the GPU's clock and the wall clock disagree widely, if they do.
    clock_warning: Option<String>,
}

/// The times of the steps that lead to the first frame.
#[derive(Serialize)]
pub struct Startup {
    context_ms: f64,
    load_ms: f64,
    /// The first frame includes the mip chain, its upload and the shaders' compilation.
    first_frame_ms: f64,
    total_ms: f64,
}

#[derive(Serialize)]
struct MipTiming {
    size: String,
    /// The time to make every level, the first included, ready for upload.
    chain_ms: f64,
    ns_per_texel: f64,
    chain_bytes: usize,
    /// The time for the same levels by repeated `image::imageops::resize` with its triangle filter.
    resize_ms: f64,
    speedup: f64,
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (black_box(work()), start.elapsed().as_secs_f64() * 1e3)
}

/// Starts up as every command does, with a stopwatch.
pub fn start(settings: &Settings, shaders: ShaderLibrary) -> Result<(Renderer, Startup)> {
    let (gl, context_ms) = timed(|| Gl::headless(settings.gl_version()));
    let (renderer, load_ms) = timed(|| Renderer::new(&gl?, settings, shaders));
    let mut renderer = renderer?;
    let (frame, first_frame_ms) = timed(|| renderer.frame(&settings.only(settings.mode)));
    frame?;
    let total_ms = context_ms + load_ms + first_frame_ms;
    Ok((renderer, Startup { context_ms, load_ms, first_frame_ms, total_ms }))
}

fn chain_by_resizing(image: &RgbaImage) -> Vec<RgbaImage> {
    let mut levels: Vec<RgbaImage> = Vec::new();
    for Size { width, height } in Size::from(image.dimensions()).chain().skip(1) {
        let finer = levels.last().unwrap_or(image);
        levels.push(imageops::resize(finer, width, height, imageops::Triangle));
    }
    levels
}

fn time_mips(image: &RgbaImage, recipe: MipRecipe) -> MipTiming {
    let size = Size::from(image.dimensions());
    let by_hand = || mip::stream(image, recipe, quantise, |strip| _ = black_box(strip));
    let by_resize = || chain_by_resizing(image);
    let (ours, theirs): (Vec<_>, Vec<_>) =
        (0..3).map(|_| (timed(by_hand).1, timed(by_resize).1)).unzip();
    let chain_ms = quantile(&ours, 0.5);
    let resize_ms = quantile(&theirs, 0.5);
    MipTiming {
        size: size.to_string(),
        chain_ms,
        ns_per_texel: chain_ms * 1e6 / size.area() as f64,
        chain_bytes: Storage::MipChain.bytes(size),
        resize_ms,
        speedup: resize_ms / chain_ms,
    }
}

pub fn run(
    renderer: &mut Renderer,
    settings: &Settings,
    plan: Plan,
    startup: Startup,
) -> Result<Benchmark> {
    let Plan { mut modes, frames, mip_scaling, clock } = plan;
    let clock = clock.unwrap_or(Clock::best_for(renderer.gl().driver()));
    if !modes.contains(&BASELINE) && renderer.ensure_available(BASELINE).is_ok() {
        modes.push(BASELINE);
    }
    let sides = if mip_scaling { &SCALING_SIDES[..] } else { &[] };
    let progress = Progress::new((WARM_UP + frames) as usize + sides.len());

    let all = time_modes(renderer, settings, &modes, frames, clock, &progress)?;
    let baseline = all.iter().find(|series| series.mode == BASELINE).map(Series::median);

    let image = &renderer.picture().pixels;
    let mut mips = vec![time_mips(image, settings.recipe(Storage::MipChain))];
    for &side in sides {
        progress.step(&format!("mip chain of {side}x{side}"));
        let tiled = RgbaImage::from_fn(side, side, |x, y| {
            *image.get_pixel(x % image.width(), y % image.height())
        });
        mips.push(time_mips(&tiled, settings.recipe(Storage::MipChain)));
    }

    let driver = renderer.gl().driver();
    Ok(Benchmark {
        renderer: driver.renderer.clone(),
        software: driver.software,
        specialised: renderer.specialises(settings),
        clock,
        scene: settings.scene.shape.name(),
        texture: settings.texture.to_string(),
        size: settings.size.to_string(),
        frames,
        modes: all.iter().map(|series| series.timing(baseline)).collect(),
        startup,
        mips,
        note: super::driver_caveat(renderer, &modes)?.map(|note| note.english),
        clock_warning: clock_warning(&all).map(|warning| warning.english),
    })
}

fn row(name: &str, numbers: &[Option<f64>], decimals: usize) -> Vec<Cell> {
    let mut row = vec![Cell::text(name)];
    row.extend(numbers.iter().map(|&number| Cell::number(number, decimals)));
    row
}

impl MipTiming {
    fn row(&self) -> Vec<Cell> {
        let mebibytes = self.chain_bytes as f64 / f64::from(1 << 20);
        row(
            &self.size,
            &[self.chain_ms, self.ns_per_texel, mebibytes, self.resize_ms, self.speedup].map(Some),
            1,
        )
    }
}

impl Report for Benchmark {
    fn table(&self) -> Table {
        let rows = self.modes.iter().map(|timing| {
            row(&timing.mode, &[Some(timing.median_ms), Some(timing.spread_ms), timing.ratio], 3)
        });
        Table::new(&["mode", "median_ms", "spread_ms", "ratio"], rows)
    }

    fn text(&self) -> String {
        let Self { renderer, scene, size, frames, .. } = self;
        let Startup { context_ms, load_ms, first_frame_ms, total_ms } = self.startup;
        let clock = match self.clock {
            Clock::Gpu => "the GPU's (GL_TIME_ELAPSED), over many draws",
            Clock::Wall => "wall time, one draw at a time",
        };
        let mip_header = ["mip chain", "chain_ms", "ns_per_texel", "MiB", "resize_ms", "speedup"];
        let mut paragraphs = vec![
            format!("{} on {scene}, {size}, {frames} frames, {renderer}", printable(&self.texture)),
            self.table().aligned(),
            Table::new(&mip_header, self.mips.iter().map(MipTiming::row)).aligned(),
            format!(
                "Start-up: {total_ms:.0} ms (context {context_ms:.0}, loading {load_ms:.0}, first frame {first_frame_ms:.0}).\n\
                 Clock: {clock}. Ratios are to driver-aniso16; the spread is the interquartile range."
            ),
        ];
        if self.software {
            paragraphs
                .push("This is a software renderer: its times do not predict a GPU's.".into());
        }
        paragraphs.extend(self.note.clone());
        paragraphs.extend(self.clock_warning.clone());
        paragraphs.join("\n\n")
    }
}
