//! The commands: each reads its arguments, calls the work, and writes.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use image::{ImageFormat, RgbImage};

use super::args::{
    BenchArgs, CheckArgs, Cli, Command, CompareArgs, MeasureArgs, MipsArgs, NewArgs, RenderArgs,
};
use super::starter;
use crate::check::CourseFormulas;
use crate::check::outcome::Outcome;
use crate::host::gl::{self, Driver, Gl, GlVersion};
use crate::host::mode::{Mode, Storage};
use crate::host::render::Renderer;
use crate::host::scene::Shape;
use crate::host::settings::Settings;
use crate::host::shader::ShaderLibrary;
use crate::host::texture::mip;
use crate::images::Size;
use crate::measure::write_up::WriteUp;
use crate::measure::{bench, compare};
use crate::support::choice::Choice;
use crate::support::files;
use crate::support::language::{Language, Text};
use crate::support::table::{Cell, OutputFormat, Report, Table};
use crate::text;
use crate::viewer::inspector::Inspected;
use crate::viewer::paint::text::Font;
use crate::viewer::paint::{self, inspector, labels};
use crate::viewer::{self, Start, reproduce};
use crate::{check, intake};

/// What a bare `texfilter` writes where it cannot open a window.
const MODES_SHEET: &str = "texfilter-modes.png";

const SUBMISSION_FAILED: u8 = 1;

pub fn run(cli: Cli) -> Result<ExitCode> {
    match cli.command {
        None => {
            let start = cli.view.start()?;
            match gl::event_loop() {
                Ok(events) => viewer::run(events, start)?,
                Err(error) if error.is::<gl::NoDisplay>() => modes_sheet(&start)?,
                Err(error) => return Err(error),
            }
        }
        Some(Command::New(args)) => new(&args)?,
        Some(Command::Render(args)) => render(&args)?,
        Some(Command::Mips(args)) => mips(&args)?,
        Some(Command::Info(args)) => info(args.format)?,
        Some(Command::Compare(args)) => compare(&args)?,
        Some(Command::Bench(args)) => bench(&args)?,
        Some(Command::CheckOne { folder }) => check::serve(&folder)?,
        Some(Command::Check(args)) => {
            if !check(&args)? {
                return Ok(ExitCode::from(SUBMISSION_FAILED));
            }
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn warn(warnings: impl IntoIterator<Item = Text>, language: Language) {
    for warning in warnings {
        files::tell(&format!("warning: {}", language.of(&warning)));
    }
}

/// The shaders to draw with. Refuses, before any work is done, to write over them or the texture.
fn shaders_for(outputs: &[PathBuf], settings: &Settings) -> Result<ShaderLibrary> {
    let library = intake::library(settings)?;
    ensure_no_input_among(outputs, settings, &library)?;
    Ok(library)
}

fn ensure_no_input_among(
    outputs: &[PathBuf],
    settings: &Settings,
    library: &ShaderLibrary,
) -> Result<()> {
    let mut inputs = library.paths();
    inputs.extend(settings.texture.path().map(Path::to_owned));
    for output in outputs {
        files::ensure_not_input(output, &inputs)?;
    }
    Ok(())
}

fn write_png(path: &Path, image: &RgbImage) -> Result<()> {
    files::write(path, &files::png(image)?)
}

/// Where a frame shows errors, names the course's formulas that add to them.
fn explain_formulas(renderer: &Renderer, settings: &Settings, checked: Option<&Outcome>) {
    if settings.shows_the_truth()
        && let Some(note) =
            CourseFormulas::in_modes(&settings.modes(), settings, renderer, checked).note()
    {
        files::tell(&settings.language.of(&note));
    }
}

fn new(args: &NewArgs) -> Result<()> {
    let language = args.language.language();
    starter::write(&args.folder, language)?;
    let folder = reproduce::quoted(args.folder.display().to_string());
    let program =
        if std::env::var_os("CARGO_MANIFEST_DIR").is_some() { "cargo run --" } else { "texfilter" };
    let lang = args.language.lang.map_or(String::new(), |lang| format!(" --lang {}", lang.name()));
    let write_up = format!("{program} compare --shaders {folder} --modes 1-8 --out report{lang}");
    files::print(&language.of(&text!(
        "Wrote vertex.glsl and fragment.glsl into {folder}. Fill in vertex.glsl first, and keep this \
         running; it redraws and marks them at every save:\n\n    {program} --shaders {folder}{lang}\n\n\
         When they are done, this writes the pictures and the table for your write-up:\n\n    {write_up}",
        "已在 {folder} 中写入 vertex.glsl 和 fragment.glsl。请先填写 vertex.glsl，并让下面的命令一直运行；\
         每次保存，它都会重画并重新评分：\n\n    {program} --shaders {folder}{lang}\n\n\
         写完之后，下面的命令会生成实验报告所需的图片和表格：\n\n    {write_up}"
    )))
}

fn render(args: &RenderArgs) -> Result<()> {
    let settings = args.view.settings()?;
    let shaders = shaders_for(std::slice::from_ref(&args.out), &settings)?;
    ensure!(
        ImageFormat::from_path(&args.out).ok().is_none_or(|format| format == ImageFormat::Png),
        "cannot write {}: frames are saved as PNG; end the name in .png",
        args.out.display()
    );
    let mut renderer = Renderer::new(&Gl::headless(settings.gl_version())?, &settings, shaders)?;
    let mut frame = renderer.frame(&settings)?;

    let font = Font::for_frame(1.0, settings.size.width);
    let mut panels = Vec::new();
    if args.labels {
        panels = labels::all(&settings, renderer.picture().size(), font, 0);
    }
    let mut checked = None;
    if settings.shows_the_truth() || args.inspect.is_some() {
        checked = compare::check_if_among(&settings.modes(), &renderer, &settings)?;
    }
    let mut findings = None;
    if let Some(pixel) = args.inspect {
        let inspected = Inspected::measure(&mut renderer, &settings, pixel, checked.as_ref())?;
        renderer.gl().ensure_alive()?;
        panels.extend(inspector::panels(&renderer, &settings, &inspected, font, 0));
        findings = Some(serde_json::to_string(&inspected.of_the_pixel(&settings))?);
    }
    if !panels.is_empty() {
        frame = paint::flatten(&frame, &panels);
    }
    write_png(&args.out, &frame)?;
    warn(renderer.take_warnings(), settings.language);
    explain_formulas(&renderer, &settings, checked.as_ref());
    if let Some(json) = findings {
        files::print(&json)?;
    }
    Ok(())
}

fn modes_sheet(start: &Start) -> Result<()> {
    let settings = &start.settings;
    let shaders = shaders_for(&[MODES_SHEET.into()], settings)?;
    let mut renderer = Renderer::new(&Gl::headless(settings.gl_version())?, settings, shaders)?;
    let checked = check::own_shaders(renderer.library(), settings.language)?;
    write_png(
        Path::new(MODES_SHEET),
        &viewer::modes_sheet(&mut renderer, start, checked.as_ref())?,
    )?;
    explain_formulas(&renderer, settings, checked.as_ref());
    warn(renderer.take_warnings(), settings.language);
    files::print(&settings.language.of(&text!(
        "There is no display for a window, so modes 1-8 were drawn into {MODES_SHEET}.",
        "没有可以打开窗口的显示器，已把模式 1 至 8 画在 {MODES_SHEET} 中。"
    )))
}

fn mips(args: &MipsArgs) -> Result<()> {
    let settings = args.texture.settings(Shape::default());
    let picture = settings.texture.load(settings.color_space)?;
    let path = |n: u32| args.out.join(format!("level-{n}.png"));
    let last = picture.size().last_level();
    let paths: Vec<_> = (0..=last).map(path).collect();
    shaders_for(&paths, &settings)?;
    files::create_folder(&args.out)?;
    let mut listing = Vec::new();
    for (path, level) in
        paths.iter().zip(mip::images(&picture.pixels, settings.recipe(Storage::MipChain)))
    {
        files::write(path, &files::png(&level)?)?;
        listing.push(format!("{} {}", path.display(), Size::from(level.dimensions())));
    }
    let language = Language::of_locale();
    warn(picture.warnings, language);
    let stale = path(last + 1);
    if stale.exists() {
        let stale = stale.display();
        let left_over = text!(
            "{stale} and later levels are left from another image",
            "{stale} 及其后的层级是另一张图片留下的"
        );
        warn([left_over], language);
    }
    files::print(&listing.join("\n"))
}

impl Report for Driver {
    fn table(&self) -> Table {
        let absent = || "none".to_owned();
        let rows = [
            ("renderer", self.renderer.clone()),
            ("vendor", self.vendor.clone()),
            ("OpenGL version", self.gl_version.clone()),
            ("GLSL version", self.glsl_version.clone()),
            ("software renderer", if self.software { "yes" } else { "no" }.into()),
            ("anisotropy extension", self.anisotropy_extension.map_or_else(absent, String::from)),
            ("max anisotropy", self.max_anisotropy.map_or_else(absent, |limit| limit.to_string())),
            ("max texture size", self.max_texture_size.to_string()),
        ];
        Table::new(
            &["property", "value"],
            rows.map(|(name, value)| vec![Cell::text(name), Cell::Text(value)]),
        )
    }
}

fn info(format: OutputFormat) -> Result<()> {
    files::print(&Gl::headless(GlVersion::Newest)?.driver().formatted(format)?)
}

/// The modes asked for, or else all that this driver and texture allow.
fn chosen_modes(
    args: &MeasureArgs,
    renderer: &mut Renderer,
    settings: &Settings,
) -> Result<Vec<Mode>> {
    if !args.modes.is_empty() {
        let lists = args.modes.iter().map(|item| Mode::listed(item, &settings.filters));
        return Ok(lists.collect::<Result<Vec<_>>>()?.concat());
    }
    if args.view.filter.mode.is_some() {
        return Ok(settings.modes());
    }
    let mut modes = Vec::new();
    for mode in Mode::all(&settings.filters) {
        if mode == Mode::REFERENCE || matches!(mode, Mode::Solution(_)) {
            continue;
        }
        match renderer.ensure_available(mode) {
            Ok(()) => modes.push(mode),
            Err(why) => warn(
                [text!("left out", "已略过").because(&Text::of_error(&why))],
                settings.language,
            ),
        }
    }
    Ok(modes)
}

fn compare(args: &CompareArgs) -> Result<()> {
    let settings = args.measure.view.settings()?;
    let shaders = intake::library(&settings)?;
    let mut renderer = Renderer::new(&Gl::headless(settings.gl_version())?, &settings, shaders)?;
    let modes = chosen_modes(&args.measure, &mut renderer, &settings)?;
    let write_up = args.out.as_deref().map(|out| WriteUp::new(out, &modes));
    if let Some(write_up) = &write_up {
        ensure_no_input_among(&write_up.paths(), &settings, renderer.library())?;
        write_up.ensure_writable()?;
    }
    let (report, sheets) = compare::run(&mut renderer, &settings, &modes, write_up.is_some())?;
    let mut warnings: Vec<Text> =
        report.marks_warning.iter().chain(&report.ignored_options).cloned().collect();
    if let (Some(write_up), Some(sheets)) = (&write_up, sheets) {
        warnings.extend(write_up.write(&mut renderer, &settings, &report, &sheets)?);
    }
    warn(renderer.take_warnings(), settings.language);
    let format = args.measure.output.format;
    files::print(&report.formatted(format)?)?;
    if format == OutputFormat::Csv {
        report.formulas_note.iter().chain(&report.centres_note).for_each(|note| files::tell(note));
    }
    if let Some(write_up) = &write_up {
        files::tell(&settings.language.of(&write_up.contents()));
    }
    warn(warnings, settings.language);
    Ok(())
}

fn bench(args: &BenchArgs) -> Result<()> {
    let settings = args.measure.view.settings()?;
    let (mut renderer, startup) = bench::start(&settings, shaders_for(&[], &settings)?)?;
    let modes = chosen_modes(&args.measure, &mut renderer, &settings)?;
    let plan = bench::Plan {
        modes,
        frames: args.frames,
        mip_scaling: args.mip_scaling,
        clock: args.clock,
    };
    let report = bench::run(&mut renderer, &settings, plan, startup)?;
    warn(renderer.take_warnings(), settings.language);
    files::print(&report.formatted(args.measure.output.format)?)
}

/// Returns whether every submission that counts passed.
fn check(args: &CheckArgs) -> Result<bool> {
    let language = args.language.language();
    let format = args.output.format;
    let options = check::Options { language, strict: args.strict, timeout: args.timeout };
    let request = check::Request {
        paths: &args.paths,
        roster: args.roster.as_deref(),
        out: args.out.as_deref(),
    };
    let check::Results { marks, mut warnings, published } = check::run(&request, options)?;
    files::print(&marks.formatted(format)?)?;
    let rest = match format {
        OutputFormat::Table => Vec::new(),
        // The CSV has a row for each submission, and no room for the rest.
        OutputFormat::Csv => marks.ending(),
        OutputFormat::Json => marks
            .about_roster()
            .into_iter()
            .chain(marks.about_lost_work())
            .chain(marks.not_final())
            .collect(),
    };
    for paragraph in rest {
        files::tell(&paragraph);
    }
    if let Some(published) = published.transpose()? {
        for note in &published.notes {
            files::tell(&language.of(note));
        }
        warnings.extend(published.warnings);
    }
    warn(warnings, language);
    Ok(marks.submissions.iter().all(|mark| !mark.counts || mark.outcome.passes()))
}
