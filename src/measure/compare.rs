//! `texfilter compare`: each mode against the box and the Gaussian reference.

use anyhow::{Result, ensure};
use image::RgbImage;
use serde::Serialize;

use super::metrics::{self, Mask};
use super::sheets::Sheets;
use crate::check::outcome::Outcome;
use crate::check::{self, CourseFormulas};
use crate::host::mode::Mode;
use crate::host::render::{Knob, Renderer};
use crate::host::settings::{Formulas, PixelFilter, Settings};
use crate::support::choice::Choice;
use crate::support::language::Text;
use crate::support::progress::Progress;
use crate::support::table::{Cell, Report, Table};
use crate::text;
use crate::viewer::reproduce::quoted;

/// Shimmer is measured over this many frames, with the texture moving this many texels in each.
const FRAMES: u8 = 3;
const TEXELS_A_FRAME: f32 = 0.5;

#[derive(Serialize)]
pub struct Comparison {
    renderer: String,
    pub(super) scene: String,
    texture: String,
    pub(super) size: String,
    pub(super) pixel_filter: String,
    samples_box: u32,
    samples_gaussian: u32,
    /// How many pixels the figures against each reference cover.
    pixels_box: usize,
    pixels_gaussian: usize,
    pub(super) modes: Vec<Quality>,
    /// The caveat about the driver's sampler.
    pub(super) note: Option<String>,
    /// Which of the course's formulas the shader has, and how to do without its texel centres.
    pub formulas_note: Option<String>,
    pub centres_note: Option<String>,
    /// The warning that some of the user's modes are wrong, or may be.
    #[serde(skip)]
    pub marks_warning: Option<Text>,
    /// A warning for each option that the user's shader has no uniform for.
    #[serde(skip)]
    pub ignored_options: Vec<Text>,
}

#[derive(Serialize)]
pub(super) struct Quality {
    mode: String,
    pub(super) psnr_box: f64,
    pub(super) psnr_gaussian: f64,
    ssim_box: Option<f64>,
    ssim_gaussian: Option<f64>,
    shimmer: f64,
    pub(super) memory_bytes: usize,
    /// The mean texels read for a pixel of the surface, if the shader can count them.
    pub(super) reads: Option<f64>,
    /// The mean fetches and probes that read them.
    fetches: Option<f64>,
    /// Against the chosen reference, what our own shader gets in this mode with OpenGL's formulas.
    /// It is measured only if some mode has one of the course's.
    pub(super) psnr_opengl: Option<f64>,
    pub(super) fails_check: bool,
}

/// The reference under one pixel filter.
struct Truth {
    mask: Mask,
    samples: u32,
    /// The still picture, then for the chosen pixel filter the frames of the motion.
    frames: Vec<RgbImage>,
}

impl Truth {
    fn draw(
        renderer: &mut Renderer,
        settings: &Settings,
        pixel_filter: PixelFilter,
        mask: Mask,
        progress: &Progress,
    ) -> Result<Self> {
        let count = if pixel_filter == settings.pixel_filter { FRAMES } else { 1 };
        let reference = Settings { pixel_filter, ..settings.only(Mode::REFERENCE) };
        let step = format!("{} reference", pixel_filter.name());
        let frames = motion(renderer, &reference, count, || progress.step(&step))?;
        Ok(Self { mask, samples: reference.sample_count(), frames })
    }

    fn psnr(&self, frame: &RgbImage) -> f64 {
        metrics::psnr(frame, &self.frames[0], &self.mask)
    }

    fn ssim(&self, frame: &RgbImage) -> Option<f64> {
        metrics::ssim(frame, &self.frames[0], &self.mask)
    }
}

/// The first `count` frames of the slow motion.
fn motion(
    renderer: &mut Renderer,
    settings: &Settings,
    count: u8,
    mut before_each: impl FnMut(),
) -> Result<Vec<RgbImage>> {
    let texture = renderer.picture().size();
    let mut frames = Vec::new();
    for n in 0..count {
        before_each();
        let mut moved = settings.clone();
        moved.scene.scroll_by(f32::from(n) * TEXELS_A_FRAME, texture);
        frames.push(renderer.frame(&moved)?);
    }
    Ok(frames)
}

/// What `check` says of the user's shaders, if any of these modes is drawn by them.
pub fn check_if_among(
    modes: &[Mode],
    renderer: &Renderer,
    settings: &Settings,
) -> Result<Option<Outcome>> {
    if !modes.iter().any(|mode| matches!(mode, Mode::Hand(_))) {
        return Ok(None);
    }
    check::own_shaders(renderer.library(), settings.language)
}

fn fails(mode: Mode, checked: Option<&Outcome>) -> bool {
    match (mode, checked) {
        (Mode::Hand(classic), Some(outcome)) => outcome.marked && !outcome.of_mode(classic).pass,
        _ => false,
    }
}

fn marks_warning(modes: &[Mode], checked: Option<&Outcome>, settings: &Settings) -> Option<Text> {
    let shaders = quoted(settings.shaders.as_ref()?.display().to_string());
    if !checked?.marked {
        return Some(text!(
            "the shaders could not be marked, so a wrong mode would go unnoticed; `texfilter check {shaders}` says why",
            "着色器未能评分，即使有模式写错了也无法发现；原因见 `texfilter check {shaders}`"
        ));
    }
    let failing =
        modes.iter().filter(|&&mode| fails(mode, checked)).filter_map(|mode| mode.classic());
    let numbers: Vec<String> = failing.map(|classic| classic.number().to_string()).collect();
    if numbers.is_empty() {
        return None;
    }
    let (english, chinese) = (numbers.join(", "), numbers.join("、"));
    Some(text!(
        "these modes are wrong or not written, so their figures are not those of their filters: {english}; \
         `texfilter check {shaders}` says why",
        "模式 {chinese} 有错或还没有写，测得的数据不能代表相应的过滤；原因见 `texfilter check {shaders}`"
    ))
}

fn ignored_options(modes: &[Mode], renderer: &Renderer, settings: &Settings) -> Vec<Text> {
    let mut warnings = Vec::new();
    for knob in Knob::ALL.into_iter().filter(|knob| knob.is_turned(settings)) {
        if modes.iter().any(|&mode| renderer.ignores(knob, &settings.only(mode))) {
            let (option, (_, uniform)) = (knob.option(), knob.uniform());
            warnings.push(text!(
                "{option} does not change modes 1 to 8 here, since their shader has no uniform {uniform}",
                "{option} 对这里的模式 1 至 8 不起作用，因为它们的着色器没有 uniform {uniform}"
            ));
        }
    }
    warnings
}

/// The same picture from our own shader with OpenGL's formulas, if the mode is a hand-written one.
fn frame_under_opengl(
    renderer: &mut Renderer,
    settings: &Settings,
    mode: Mode,
) -> Result<Option<RgbImage>> {
    let (Mode::Hand(classic) | Mode::Solution(classic)) = mode else {
        return Ok(None);
    };
    let alike = renderer.in_force(&settings.only(mode), mode);
    let ours = Settings { mode: Mode::Solution(classic), formulas: Formulas::Gl, ..alike };
    renderer.frame(&ours).map(Some)
}

/// The figures, and if asked for the sheet of crops and the sheet of error maps.
pub fn run(
    renderer: &mut Renderer,
    settings: &Settings,
    modes: &[Mode],
    with_sheets: bool,
) -> Result<(Comparison, Option<[RgbImage; 2]>)> {
    // Whatever can fail does so before the long wait for the references.
    for &mode in modes {
        renderer.filter(&settings.only(mode))?;
    }
    let corners = renderer.corner_coverage(settings)?;
    let [box_mask, gaussian_mask] = [PixelFilter::Box, PixelFilter::Gaussian]
        .map(|filter| Mask::supported(&corners, settings.size, filter));
    ensure!(
        gaussian_mask.count() > 0,
        "no pixel lies wholly on the surface, so there is nothing to compare; turn the camera \
         toward it or use a larger --size"
    );

    let checked = check_if_among(modes, renderer, settings)?;
    let course = CourseFormulas::in_modes(modes, settings, renderer, checked.as_ref());
    let formulas_note = course.named().map(|note| settings.language.of(&note));

    let progress = Progress::new(usize::from(FRAMES) + 1 + modes.len());
    let square = Truth::draw(renderer, settings, PixelFilter::Box, box_mask, &progress)?;
    let gaussian =
        Truth::draw(renderer, settings, PixelFilter::Gaussian, gaussian_mask, &progress)?;
    let chosen = if settings.pixel_filter == PixelFilter::Box { &square } else { &gaussian };

    let mut sheets = None;
    if with_sheets {
        sheets = Some(Sheets::new(renderer, settings, &chosen.frames[0])?);
    }
    let mut qualities = Vec::new();
    for &mode in modes {
        progress.step(&mode.to_string());
        let frames = motion(renderer, &settings.only(mode), FRAMES, || ())?;
        let still = &frames[0];
        if let Some(sheets) = &mut sheets {
            sheets.add(&settings.language.of(&mode.short_title()), &frames[0], chosen.psnr(still));
        }
        let cost = renderer.cost(&settings.only(mode), mode)?;
        let mut under_opengl = None;
        if formulas_note.is_some() {
            under_opengl = frame_under_opengl(renderer, settings, mode)?;
        }
        qualities.push(Quality {
            mode: mode.to_string(),
            psnr_box: square.psnr(still),
            psnr_gaussian: gaussian.psnr(still),
            ssim_box: square.ssim(still),
            ssim_gaussian: gaussian.ssim(still),
            shimmer: metrics::shimmer(&frames, &chosen.frames, &chosen.mask),
            memory_bytes: mode.storage().bytes(renderer.picture().size()),
            reads: cost.map(|cost| cost.reads),
            fetches: cost.map(|cost| cost.fetches),
            psnr_opengl: under_opengl.map(|frame| chosen.psnr(&frame)),
            fails_check: fails(mode, checked.as_ref()),
        });
    }
    renderer.gl().ensure_alive()?;
    let sheets = sheets.map(|sheets| sheets.finish(settings));
    let driver = renderer.gl().driver();
    let comparison = Comparison {
        renderer: driver.renderer.clone(),
        scene: settings.scene.shape.name(),
        texture: settings.texture.to_string(),
        size: settings.size.to_string(),
        pixel_filter: settings.pixel_filter.name(),
        samples_box: square.samples,
        samples_gaussian: gaussian.samples,
        pixels_box: square.mask.count(),
        pixels_gaussian: gaussian.mask.count(),
        modes: qualities,
        note: super::driver_caveat(renderer, modes)?.map(|note| settings.language.of(&note)),
        formulas_note,
        centres_note: course.advice().map(|note| settings.language.of(&note)),
        marks_warning: marks_warning(modes, checked.as_ref(), settings),
        ignored_options: ignored_options(modes, renderer, settings),
    };
    Ok((comparison, sheets))
}

impl Quality {
    fn row(&self) -> Vec<Cell> {
        vec![
            Cell::text(&self.mode),
            Cell::number(self.psnr_box, 2),
            Cell::number(self.psnr_gaussian, 2),
            Cell::number(self.ssim_box, 4),
            Cell::number(self.ssim_gaussian, 4),
            Cell::number(self.shimmer, 2),
            Cell::number(self.memory_bytes as f64, 0),
            Cell::number(self.reads, 1),
            Cell::number(self.fetches, 1),
        ]
    }
}

impl Report for Comparison {
    fn table(&self) -> Table {
        let header = [
            "mode",
            "psnr_box",
            "psnr_gaussian",
            "ssim_box",
            "ssim_gaussian",
            "shimmer",
            "memory_bytes",
            "reads",
            "fetches",
        ];
        Table::new(&header, self.modes.iter().map(Quality::row))
    }

    fn text(&self) -> String {
        let Self { renderer, scene, size, pixel_filter, .. } = self;
        let texture = crate::support::table::printable(&self.texture);
        format!(
            "{texture} on {scene}, {size}, {renderer}\n\n{}\n\n\
             PSNR (dB) and SSIM: higher is better. Shimmer (8-bit steps): lower is better.\n\
             Reads: texels for a pixel, at 4 a bilinear probe and 8 a trilinear one; the driver does not tell.\n\
             Fetches: calls that read them. A GPU takes about as long for one texel as for a bilinear probe.\n\
             Shimmer is measured against, and footprint, blocks and area aim at, the {pixel_filter} reference (--pixel-filter).{}",
            self.table().aligned(),
            self.note
                .iter()
                .chain(&self.formulas_note)
                .chain(&self.centres_note)
                .map(|note| format!("\n\n{note}"))
                .collect::<String>(),
        )
    }
}
