//! The folder that `compare --out` writes for a write-up, and what becomes of an earlier run's files.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use image::RgbImage;

use super::compare::Comparison;
use super::weights_sheet::weights_sheet;
use super::write_up_table;
use crate::host::mode::Mode;
use crate::host::render::Renderer;
use crate::host::settings::Settings;
use crate::support::files;
use crate::support::language::Text;
use crate::text;
use crate::viewer::paint::text::Font;
use crate::viewer::paint::{self, INK, Panel};

const TABLE: &str = "table.md";
const SHEETS: [&str; 2] = ["crops.png", "errors.png"];
const WEIGHTS: &str = "weights.png";
const FRAMES: &str = "frames";

/// What starts the table's last line, which no Markdown viewer shows.
const SEAL: &str = "\n<!-- texfilter checksum ";

pub struct WriteUp<'a> {
    out: &'a Path,
    modes: &'a [Mode],
}

impl<'a> WriteUp<'a> {
    pub fn new(out: &'a Path, modes: &'a [Mode]) -> Self {
        Self { out, modes }
    }

    /// Every file that is going to be written.
    pub fn paths(&self) -> Vec<PathBuf> {
        let mut paths: Vec<PathBuf> = self.modes.iter().map(|&mode| self.frame(mode)).collect();
        paths.extend([TABLE, SHEETS[0], SHEETS[1], WEIGHTS].map(|name| self.out.join(name)));
        paths
    }

    fn frame(&self, mode: Mode) -> PathBuf {
        self.out.join(FRAMES).join(format!("{mode}.png"))
    }

    /// Makes the folders. Whatever stands in the way then shows before the long wait for the figures.
    pub fn ensure_writable(&self) -> Result<()> {
        files::create_folder(self.out)?;
        files::create_folder(&self.out.join(FRAMES))?;
        self.paths().iter().try_for_each(|path| files::ensure_writable(path))
    }

    /// Writes every file, and returns the warnings about those of an earlier run.
    pub fn write(
        &self,
        renderer: &mut Renderer,
        settings: &Settings,
        comparison: &Comparison,
        sheets: &[RgbImage; 2],
    ) -> Result<Vec<Text>> {
        for (name, sheet) in SHEETS.iter().zip(sheets) {
            files::write(&self.out.join(name), &files::png(sheet)?)?;
        }
        for &mode in self.modes {
            files::write(
                &self.frame(mode),
                &files::png(&labelled_frame(renderer, settings, mode)?)?,
            )?;
        }
        let weights = weights_sheet(renderer, settings, self.modes)?;
        files::write(&self.out.join(WEIGHTS), &files::png(&weights)?)?;
        let page = write_up_table::page(renderer, settings, self.modes, comparison)?;
        let kept = self.keep_an_edited_table()?;
        files::write(&self.out.join(TABLE), sealed(&page).as_bytes())?;
        Ok(kept.into_iter().chain(self.frames_left_over()).collect())
    }

    pub fn contents(&self) -> Text {
        let out = self.out.display();
        let [crops, errors] = SHEETS;
        text!(
            "Wrote into {out}: {TABLE}, each mode's picture in {FRAMES}/, {crops} and {errors}.",
            "已写入 {out}：表格 {TABLE}，各模式的画面 {FRAMES}/，局部放大图 {crops} 和误差图 {errors}。"
        )
    }

    /// A table that has no checksum may have been edited too, and is kept.
    fn keep_an_edited_table(&self) -> Result<Option<Text>> {
        let path = self.out.join(TABLE);
        if !path.is_file() {
            return Ok(None);
        }
        let table = path.display();
        let old = fs::read(&path)
            .map_err(files::explain)
            .with_context(|| format!("cannot read {table}"))?;
        let text = String::from_utf8_lossy(&old);
        if text.rsplit_once(SEAL).is_some_and(|(page, _)| sealed(page) == text) {
            return Ok(None);
        }
        let kept = files::write_numbered(&path, &old)?;
        let kept = kept.display();
        Ok(Some(text!(
            "{table} had been edited, and is kept as {kept}; the new table does not have those edits",
            "{table} 被修改过，已另存为 {kept}；新的表格不含这些修改"
        )))
    }

    fn frames_left_over(&self) -> Option<Text> {
        let folder = self.out.join(FRAMES);
        let mut names = files::names_in(&folder);
        let written = self.paths();
        names.retain(|name| name.ends_with(".png") && !written.contains(&folder.join(name)));
        if names.is_empty() {
            return None;
        }
        names.sort();
        let (folder, names) = (folder.display(), names.join(", "));
        Some(text!(
            "these pictures in {folder} are left from another run, and may show other shaders or another texture: {names}",
            "{folder} 中的这些图片是以前的运行留下的，所用的着色器或纹理可能不同：{names}"
        ))
    }
}

/// The page with its own checksum below it, by which a later run tells whether it has been edited.
fn sealed(page: &str) -> String {
    format!("{page}{SEAL}{} -->\n", files::checksum(page.as_bytes()))
}

fn labelled_frame(renderer: &mut Renderer, settings: &Settings, mode: Mode) -> Result<RgbImage> {
    let frame = renderer.frame(&settings.only(mode))?;
    // The picture is shrunk to fit a page, so its letters grow with it.
    let font = Font::for_frame(f64::MAX, settings.size.width);
    let canvas = font.label(&settings.language.of(&mode.title()), INK);
    Ok(paint::flatten(&frame, &[Panel { x: font.pad(), y: font.pad(), canvas }]))
}
