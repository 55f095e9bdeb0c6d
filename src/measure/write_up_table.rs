//! The table of a write-up: each mode's reads, memory, quality and time, and how to read them.

use anyhow::Result;

use super::compare::Comparison;
use super::frame_times::{Clock, WARM_UP, clock_warning, time_modes};
use crate::host::mode::Mode;
use crate::host::render::Renderer;
use crate::host::settings::{PixelFilter, Settings};
use crate::support::progress::Progress;
use crate::support::table::{Cell, Table, markdown_text};
use crate::text;
use crate::viewer::reproduce;

/// Each time is the median of this many frames.
const TIMED_FRAMES: u32 = 7;

/// Times the modes, which are those of `comparison`, and returns the page of Markdown.
pub fn page(
    renderer: &mut Renderer,
    settings: &Settings,
    modes: &[Mode],
    comparison: &Comparison,
) -> Result<String> {
    let language = settings.language;
    let clock = Clock::best_for(renderer.gl().driver());
    let progress = Progress::new((WARM_UP + TIMED_FRAMES) as usize);
    let times = time_modes(renderer, settings, modes, TIMED_FRAMES, clock, &progress)?;

    let mut header = language.pick(
        vec!["Mode", "Texel reads a pixel", "Memory (MiB)", "PSNR (dB)"],
        vec!["模式", "每像素读取的纹素", "显存（MiB）", "PSNR（dB）"],
    );
    let is_beside_opengl = comparison.formulas_note.is_some();
    if is_beside_opengl {
        header.push(language.pick("PSNR with OpenGL's formulas (dB)", "OpenGL 公式的 PSNR（dB）"));
    }
    header.push(language.pick("Time (ms)", "耗时（ms）"));

    let mut rows = Vec::new();
    for (series, quality) in times.iter().zip(&comparison.modes) {
        let psnr = match settings.pixel_filter {
            PixelFilter::Box => quality.psnr_box,
            PixelFilter::Gaussian => quality.psnr_gaussian,
        };
        let cross = if quality.fails_check { " ✗" } else { "" };
        let mut row = vec![
            Cell::Text(language.of(&series.mode.title()) + cross),
            Cell::number(quality.reads, 1),
            Cell::number(quality.memory_bytes as f64 / f64::from(1 << 20), 2),
            Cell::number(psnr, 1),
        ];
        if is_beside_opengl {
            row.push(Cell::number(quality.psnr_opengl, 1));
        }
        // A GPU takes hundredths of a millisecond.
        row.push(Cell::number(series.median(), if clock == Clock::Gpu { 3 } else { 1 }));
        rows.push(row);
    }

    let mut paragraphs = vec![Table::new(&header, rows).markdown()];
    if comparison.modes.iter().any(|quality| quality.fails_check) {
        paragraphs.push(text!(
            language,
            "A mode with a cross fails `texfilter check`, so its figures are not those of that filter.",
            "带叉号的模式没有通过 `texfilter check`，它的数据不能代表相应的过滤。"
        ));
    }
    paragraphs.push(conditions(renderer, settings, comparison));
    paragraphs.extend(changed_options(settings));
    for ignored in &comparison.ignored_options {
        paragraphs.push(markdown_text(&language.of(&ignored.followed_by(&text!(".", "。")))));
    }
    let clocks = clock_warning(&times).map(|warning| language.of(&warning));
    for note in [&clocks, &comparison.note, &comparison.formulas_note].into_iter().flatten() {
        paragraphs.push(markdown_text(note));
    }
    Ok(paragraphs.join("\n\n") + "\n")
}

/// The sentence that names each option which is not at its default, if any is not.
fn changed_options(settings: &Settings) -> Option<String> {
    // The conditions name the first two, and the others change no figure.
    const LEFT_OUT: [&str; 7] =
        ["texture", "pixel-filter", "shaders", "lang", "split", "divider", "view"];
    let mut changed = reproduce::changed_options(settings);
    changed.retain(|(name, _)| !LEFT_OUT.contains(name));
    let mut typed: Vec<String> =
        changed.iter().map(|(name, value)| format!("`--{name} {value}`")).collect();
    if settings.force_uniform {
        typed.push("`--force-uniform`".to_owned());
    }
    if typed.is_empty() {
        return None;
    }
    let (english, chinese) = (typed.join(", "), typed.join("、"));
    Some(text!(
        settings.language,
        "These settings are not the defaults: {english}.",
        "以下设置不是默认值：{chinese}。"
    ))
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
         PSNR is against the true average over each pixel ({pixel_filter}), and higher is better. \
         Memory is for the levels that the mode reads, in RGBA16 texels of 8 bytes; 8-bit RGB takes 3/8 of it.",
        "场景：{scene}，{size} 像素，纹理为 {texture}（{texels}）。渲染器：{drawn_by}。\
         PSNR 以逐像素积分（{pixel_filter}）得到的真值为基准，越高越好。\
         显存只计该模式要读取的层级，按 RGBA16 格式（每纹素 8 字节）计算，8 位的 RGB 只需它的 3/8。"
    );
    if driver.software {
        conditions = conditions.followed_by(&text!(
            " This is a software renderer: its times do not predict a GPU's.",
            "这是软件渲染器，它的耗时不能用来推断 GPU 上的表现。"
        ));
    }
    settings.language.of(&conditions)
}
