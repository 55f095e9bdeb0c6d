//! What `compare --out` writes for a write-up: each mode's frame with its name on it, and one table
//! of reads, memory, quality and time.

use anyhow::Result;
use image::RgbImage;

use super::compare::Comparison;
use super::frame_times::{Clock, WARM_UP, time_modes};
use crate::host::mode::Mode;
use crate::host::render::Renderer;
use crate::host::settings::{PixelFilter, Settings};
use crate::support::progress::Progress;
use crate::support::table::{Cell, Table, markdown_text};
use crate::text;
use crate::viewer::paint::text::Font;
use crate::viewer::paint::{self, INK, Panel};

/// Each time is the median of this many frames.
const TIMED_FRAMES: u32 = 7;

pub fn labelled_frame(
    renderer: &mut Renderer,
    settings: &Settings,
    mode: Mode,
) -> Result<RgbImage> {
    let frame = renderer.frame(&settings.only(mode))?;
    // The picture is shrunk to fit a page, so its letters grow with it.
    let font = Font::for_frame(f64::MAX, settings.size.width);
    let canvas = font.label(&settings.language.of(&mode.title()), INK);
    Ok(paint::flatten(&frame, &[Panel { x: font.pad(), y: font.pad(), canvas }]))
}

/// Times the modes, which are those of `comparison`, and returns the page of Markdown.
pub fn table(
    renderer: &mut Renderer,
    settings: &Settings,
    modes: &[Mode],
    comparison: &Comparison,
) -> Result<String> {
    let language = settings.language;
    let clock = Clock::best_for(renderer.gl().driver());
    let progress = Progress::new((WARM_UP + TIMED_FRAMES) as usize);
    let times = time_modes(renderer, settings, modes, TIMED_FRAMES, clock, &progress)?;

    let mut rows = Vec::new();
    for (series, quality) in times.iter().zip(&comparison.modes) {
        let psnr = match settings.pixel_filter {
            PixelFilter::Box => quality.psnr_box,
            PixelFilter::Gaussian => quality.psnr_gaussian,
        };
        rows.push(vec![
            Cell::Text(language.of(&series.mode.title())),
            Cell::number(quality.reads, 1),
            Cell::number(quality.memory_bytes as f64 / f64::from(1 << 20), 2),
            Cell::number(psnr, 1),
            // A GPU takes hundredths of a millisecond.
            Cell::number(series.median(), if clock == Clock::Gpu { 3 } else { 1 }),
        ]);
    }
    let header = language.pick(
        ["Mode", "Texel reads a pixel", "Memory (MiB)", "PSNR (dB)", "Time (ms)"],
        ["模式", "每像素读取的纹素", "显存（MiB）", "PSNR（dB）", "耗时（ms）"],
    );
    let mut paragraphs = vec![Table::new(&header, rows).markdown()];
    paragraphs.push(conditions(renderer, settings, comparison));
    paragraphs.extend(comparison.note.iter().map(|note| markdown_text(note)));
    paragraphs.extend(comparison.centres_note.iter().map(|note| markdown_text(note)));
    Ok(paragraphs.join("\n\n") + "\n")
}

/// What was drawn and by what, and how to read the figures.
fn conditions(renderer: &Renderer, settings: &Settings, comparison: &Comparison) -> String {
    let Comparison { scene, size, pixel_filter, .. } = comparison;
    let driver = renderer.gl().driver();
    let drawn_by = markdown_text(&driver.renderer);
    let texture = markdown_text(&settings.texture.short_name());
    let texels = renderer.picture().size();
    let mut conditions = text!(
        "Scene: {scene}, {size} pixels, with the texture {texture} ({texels}). Renderer: {drawn_by}. \
         PSNR is against the true average over each pixel ({pixel_filter}), and higher is better.",
        "场景：{scene}，{size} 像素，纹理为 {texture}（{texels}）。渲染器：{drawn_by}。\
         PSNR 以逐像素积分（{pixel_filter}）得到的真值为基准，越高越好。"
    );
    if driver.software {
        conditions = conditions.followed_by(&text!(
            " This is a software renderer: its times do not predict a GPU's.",
            "这是软件渲染器，它的耗时不能用来推断 GPU 上的表现。"
        ));
    }
    settings.language.of(&conditions)
}
