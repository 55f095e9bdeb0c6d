//! Times the frames of several modes, by the GPU's clock or by the wall clock.

use std::time::Instant;

use anyhow::Result;
use clap::ValueEnum;
use serde::Serialize;

use crate::host::gl::{Driver, Gl};
use crate::host::mode::Mode;
use crate::host::render::Renderer;
use crate::host::settings::Settings;
use crate::support::language::Text;
use crate::support::progress::Progress;
use crate::text;

/// Untimed rounds, in which shaders compile and caches fill.
pub const WARM_UP: u32 = 2;

/// On a GPU a frame can take less than the calls around it, so a timing has draws for this long.
const GPU_MS_A_TIMING: f64 = 10.0;
const MOST_DRAWS: f64 = 500.0;

/// The wall clock also counts the calls and the wait, but beyond this ratio one of the two is wrong.
const MOST_DISAGREEMENT: f64 = 2.0;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Clock {
    /// GL_TIME_ELAPSED over many draws
    Gpu,
    /// The time until one draw has finished
    Wall,
}

impl Clock {
    pub fn best_for(driver: &Driver) -> Self {
        if driver.software { Self::Wall } else { Self::Gpu }
    }
}

#[derive(Serialize)]
pub struct Timing {
    pub mode: String,
    pub median_ms: f64,
    /// The interquartile range.
    pub spread_ms: f64,
    /// The median over driver-aniso16's, if the driver has that.
    pub ratio: Option<f64>,
    /// How many frames each timing is the mean of.
    pub draws: u32,
}

/// The value below which a share of the times lies, interpolated.
pub fn quantile(times: &[f64], share: f64) -> f64 {
    let mut sorted = times.to_vec();
    sorted.sort_by(f64::total_cmp);
    let at = share * (sorted.len() - 1) as f64;
    sorted[at as usize] * (1.0 - at.fract()) + sorted[at.ceil() as usize] * at.fract()
}

/// The mean of several draws, in milliseconds.
#[derive(Clone, Copy)]
struct FrameTime {
    by_clock: f64,
    by_wall: f64,
}

fn time_frame(
    renderer: &mut Renderer,
    settings: &Settings,
    clock: Clock,
    draws: u32,
) -> Result<FrameTime> {
    let gl = renderer.gl().clone();
    if settings.mode == Mode::REFERENCE {
        return time(&gl, clock, draws, || converge(renderer, settings, draws));
    }
    // A timer query also counts the time in which the GPU waits for the host's next call.
    let draw = renderer.ready_to_repeat(settings)?;
    time(&gl, clock, draws, || {
        draw(draws);
        Ok(())
    })
}

/// The reference is many passes, each with samples of its own.
fn converge(renderer: &mut Renderer, settings: &Settings, times: u32) -> Result<()> {
    for _ in 0..times {
        renderer.restart_reference();
        renderer.filter(settings)?;
        while renderer.refine(settings)? {}
        renderer.gl().flush();
    }
    Ok(())
}

/// Times `work`, which draws so many frames.
fn time(gl: &Gl, clock: Clock, draws: u32, work: impl FnOnce() -> Result<()>) -> Result<FrameTime> {
    gl.finish();
    let start = Instant::now();
    let on_the_gpu = match clock {
        Clock::Gpu => Some(gl.time_elapsed(work)?),
        Clock::Wall => {
            work()?;
            None
        }
    };
    gl.finish();
    let on_the_wall = start.elapsed();
    let [by_clock, by_wall] = [on_the_gpu.unwrap_or(on_the_wall), on_the_wall]
        .map(|time| time.as_secs_f64() * 1e3 / f64::from(draws));
    Ok(FrameTime { by_clock, by_wall })
}

/// One mode's times, from each round.
pub struct Series {
    pub mode: Mode,
    draws: u32,
    by_clock: Vec<f64>,
    by_wall: Vec<f64>,
}

impl Series {
    pub fn median(&self) -> f64 {
        quantile(&self.by_clock, 0.5)
    }

    pub fn timing(&self, baseline: Option<f64>) -> Timing {
        Timing {
            mode: self.mode.to_string(),
            median_ms: self.median(),
            spread_ms: quantile(&self.by_clock, 0.75) - quantile(&self.by_clock, 0.25),
            ratio: baseline.map(|baseline| self.median() / baseline),
            draws: self.draws,
        }
    }
}

/// Draws one frame of every mode in each round, so that a busy moment slows them all alike.
pub fn time_modes(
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

pub fn clock_warning(all: &[Series]) -> Option<Text> {
    let mut disagreeing = Vec::new();
    for series in all {
        let (mode, gpu) = (series.mode, series.median());
        let wall = quantile(&series.by_wall, 0.5);
        if gpu.max(wall) > MOST_DISAGREEMENT * gpu.min(wall) {
            disagreeing.push(text!(
                "{mode} ({gpu:.3} ms against {wall:.3})",
                "{mode}（{gpu:.3} ms 对 {wall:.3} ms）"
            ));
        }
    }
    if disagreeing.is_empty() {
        return None;
    }
    let Text { english, chinese } = Text::list(&disagreeing);
    Some(text!(
        "The GPU's clock and the wall clock disagree widely for {english}. The driver's timer may be wrong, \
         or the frames too short to time; try a larger --size, or bench --clock wall.",
        "GPU 的计时与实际经过的时间相差很大：{chinese}。可能是驱动的计时器不准，也可能是每帧的耗时太短；\
         可以加大 --size，或改用 bench --clock wall。"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clocks_that_disagree_widely_are_pointed_out() {
        let warning = |gpu, wall| {
            clock_warning(&[Series {
                mode: Mode::REFERENCE,
                draws: 1,
                by_clock: vec![gpu],
                by_wall: vec![wall],
            }])
        };
        assert_eq!(warning(1.0, 1.4), None);
        assert!(warning(0.1, 1.4).unwrap().english.contains("reference (0.100 ms against 1.400)"));
        assert!(warning(9.0, 1.4).is_some());
    }

    #[test]
    fn quantiles_interpolate_between_sorted_times() {
        let times = [9.0, 1.0, 3.0, 5.0];
        assert_eq!([0.25, 0.5, 0.75].map(|share| quantile(&times, share)), [2.5, 4.0, 6.0]);
    }
}
