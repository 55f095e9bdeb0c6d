//! `texfilter bench`: the time of each mode, of start-up, and of building the mip chain.

use std::hint::black_box;
use std::time::Instant;

use anyhow::Result;
use clap::ValueEnum;
use image::{RgbaImage, imageops};
use serde::Serialize;

use crate::host::gl::Gl;
use crate::host::mode::{Classic, Mode, Storage};
use crate::host::render::Renderer;
use crate::host::settings::Settings;
use crate::host::shader::ShaderLibrary;
use crate::host::size::Size;
use crate::host::texture::color::quantise;
use crate::host::texture::mip::{self, MipRecipe};
use crate::support::choice::Choice;
use crate::support::progress::Progress;
use crate::support::table::{Cell, Report, Table, printable};

const BASELINE: Mode = Mode::Driver(Classic::Aniso16);
/// Untimed rounds, in which shaders compile and caches fill.
const WARM_UP: u32 = 2;
const SCALING_SIDES: [u32; 4] = [1024, 2048, 4096, 8192];

/// On a GPU a frame can take less than the calls around it, so a timing has draws for this long.
const GPU_MS_A_TIMING: f64 = 10.0;
const MOST_DRAWS: f64 = 500.0;

/// The wall clock also counts the calls and the wait, but beyond this ratio one of the two is wrong.
const MOST_DISAGREEMENT: f64 = 2.0;

/// The clock is what times a frame.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Clock {
    /// GL_TIME_ELAPSED over many draws
    Gpu,
    /// The time until one draw has finished
    Wall,
}

/// The plan says what `bench` is to time, and how.
pub struct Plan {
    pub clock: Option<Clock>,
    pub modes: Vec<Mode>,
    pub frames: u32,
    pub mip_scaling: bool,
}

/// A benchmark is everything that one run of `bench` reports.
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
    note: Option<&'static str>,
    /// Set if the GPU's clock and the wall clock disagree widely.
    clock_warning: Option<String>,
}

/// A timing is how long one mode takes for a frame.
#[derive(Serialize)]
struct Timing {
    mode: String,
    median_ms: f64,
    /// The interquartile range.
    spread_ms: f64,
    /// The median over driver-aniso16's, if the driver has that.
    ratio: Option<f64>,
    /// How many frames each timing is the mean of.
    draws: u32,
}

/// These are the times of the steps that lead to the first frame.
#[derive(Serialize)]
pub struct Startup {
    context_ms: f64,
    load_ms: f64,
    /// With the mip chain, its upload and the shaders' compilation.
    first_frame_ms: f64,
    total_ms: f64,
}

/// This is how long the mip chain of one image takes to build.
#[derive(Serialize)]
struct MipTiming {
    size: String,
    /// Every level, the first included, made ready for upload.
    chain_ms: f64,
    ns_per_texel: f64,
    chain_bytes: usize,
    /// The same levels by repeated `image::imageops::resize` with its triangle filter.
    resize_ms: f64,
    speedup: f64,
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (black_box(work()), start.elapsed().as_secs_f64() * 1e3)
}

/// The value below which a share of the times lies, interpolated.
fn quantile(times: &[f64], share: f64) -> f64 {
    let mut sorted = times.to_vec();
    sorted.sort_by(f64::total_cmp);
    let at = share * (sorted.len() - 1) as f64;
    sorted[at as usize] * (1.0 - at.fract()) + sorted[at.ceil() as usize] * at.fract()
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

/// A frame's time is the mean of several draws, in milliseconds.
#[derive(Clone, Copy)]
struct FrameTime {
    by_clock: f64,
    by_wall: f64,
}

fn draw_frames(renderer: &mut Renderer, settings: &Settings, draws: u32) -> Result<()> {
    for _ in 0..draws {
        renderer.restart_reference();
        renderer.filter(settings)?;
        while renderer.refine(settings)? {}
        // A tile-based GPU would otherwise see that the next draw hides this one, and not shade it.
        renderer.gl().flush();
    }
    Ok(())
}

fn time_frame(
    renderer: &mut Renderer,
    settings: &Settings,
    clock: Clock,
    draws: u32,
) -> Result<FrameTime> {
    let gl = renderer.gl().clone();
    let start = Instant::now();
    let on_the_gpu = match clock {
        Clock::Gpu => Some(gl.time_elapsed(|| draw_frames(renderer, settings, draws))?),
        Clock::Wall => {
            draw_frames(renderer, settings, draws)?;
            None
        }
    };
    gl.finish();
    let on_the_wall = start.elapsed();
    let [by_clock, by_wall] = [on_the_gpu.unwrap_or(on_the_wall), on_the_wall]
        .map(|time| time.as_secs_f64() * 1e3 / f64::from(draws));
    Ok(FrameTime { by_clock, by_wall })
}

/// These are one mode's times, from each round.
struct Series {
    mode: Mode,
    draws: u32,
    by_clock: Vec<f64>,
    by_wall: Vec<f64>,
}

impl Series {
    fn median(&self) -> f64 {
        quantile(&self.by_clock, 0.5)
    }

    fn timing(&self, baseline: Option<f64>) -> Timing {
        Timing {
            mode: self.mode.to_string(),
            median_ms: self.median(),
            spread_ms: quantile(&self.by_clock, 0.75) - quantile(&self.by_clock, 0.25),
            ratio: baseline.map(|baseline| self.median() / baseline),
            draws: self.draws,
        }
    }
}

/// One frame of every mode in each round, so that a busy moment slows them all alike.
fn time_modes(
    renderer: &mut Renderer,
    settings: &Settings,
    modes: &[Mode],
    frames: u32,
    clock: Clock,
    progress: &Progress,
) -> Result<Vec<Series>> {
    let mut all: Vec<Series> = modes
        .iter()
        .map(|&mode| Series { mode, draws: 1, by_clock: Vec::new(), by_wall: Vec::new() })
        .collect();
    for round in 0..WARM_UP + frames {
        progress.step(if round < WARM_UP { "warming up" } else { "timing" });
        for series in &mut all {
            let time = time_frame(renderer, &settings.only(series.mode), clock, series.draws)?;
            if round >= WARM_UP {
                series.by_clock.push(time.by_clock);
                series.by_wall.push(time.by_wall);
            } else if clock == Clock::Gpu {
                // By the wall, since a GPU clock that is wrong would ask for minutes of draws.
                series.draws =
                    (GPU_MS_A_TIMING / time.by_wall).ceil().clamp(1.0, MOST_DRAWS) as u32;
            }
        }
    }
    renderer.gl().ensure_alive()?;
    Ok(all)
}

fn clock_warning(all: &[Series]) -> Option<String> {
    let mut disagreeing = Vec::new();
    for series in all {
        let gpu = series.median();
        let wall = quantile(&series.by_wall, 0.5);
        if gpu.max(wall) > MOST_DISAGREEMENT * gpu.min(wall) {
            disagreeing.push(format!("{} ({gpu:.3} ms against {wall:.3})", series.mode));
        }
    }
    if disagreeing.is_empty() {
        return None;
    }
    Some(format!(
        "The GPU's clock and the wall clock disagree widely for {}. The driver's timer may be wrong, \
         or the frames too short to time; try a larger --size, or --clock wall.",
        disagreeing.join(", ")
    ))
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
    let clock =
        clock.unwrap_or(if renderer.gl().driver().software { Clock::Wall } else { Clock::Gpu });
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
        note: super::driver_caveat(&driver.renderer, &modes),
        clock_warning: clock_warning(&all),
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
        paragraphs.extend(self.note.map(String::from));
        paragraphs.extend(self.clock_warning.clone());
        paragraphs.join("\n\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clocks_that_disagree_widely_are_pointed_out() {
        let warning = |gpu, wall| {
            clock_warning(&[Series {
                mode: BASELINE,
                draws: 1,
                by_clock: vec![gpu],
                by_wall: vec![wall],
            }])
        };
        assert_eq!(warning(1.0, 1.4), None);
        assert!(warning(0.1, 1.4).unwrap().contains("driver-aniso16 (0.100 ms against 1.400)"));
        assert!(warning(9.0, 1.4).is_some());
    }

    #[test]
    fn quantiles_interpolate_between_sorted_times() {
        let times = [9.0, 1.0, 3.0, 5.0];
        assert_eq!([0.25, 0.5, 0.75].map(|share| quantile(&times, share)), [2.5, 4.0, 6.0]);
    }
}
