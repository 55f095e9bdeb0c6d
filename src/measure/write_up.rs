//! The folder that `compare --out` writes for a write-up, and what becomes of an earlier run's files.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use image::RgbImage;

use super::compare::Comparison;
use super::sheets::road_sheet;
use super::weights_sheet::weights_sheet;
use super::write_up_table;
use crate::host::mode::Mode;
use crate::host::render::Renderer;
use crate::host::settings::Settings;
use crate::support::language::{Language, Text};
use crate::support::table::{markdown_text, url_part};
use crate::support::{files, unicode};
use crate::text;
use crate::viewer::paint::text::Font;
use crate::viewer::paint::{self, INK, Panel};

const TABLE: &str = "table.md";
const ROAD: &str = "road.png";
const WEIGHTS: &str = "weights.png";
const CROPS: &str = "crops.png";
const ERRORS: &str = "errors.png";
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
        paths.extend([ROAD, WEIGHTS, CROPS, ERRORS, TABLE].map(|name| self.out.join(name)));
        paths
    }

    fn frame(&self, mode: Mode) -> PathBuf {
        self.out.join(FRAMES).join(frame_name(mode))
    }

    /// Makes the folders. Whatever stands in the way then shows before the long wait for the figures.
    pub fn ensure_writable(&self) -> Result<()> {
        files::create_folder(self.out)?;
        files::create_folder(&self.out.join(FRAMES))?;
        self.paths().iter().try_for_each(|path| files::ensure_writable(path))
    }

    /// Measures and draws all that is left, and only then replaces the files. Returns the warnings
    /// about those of an earlier run.
    pub fn write(
        &self,
        renderer: &mut Renderer,
        settings: &Settings,
        comparison: &Comparison,
        [crops, errors]: &[RgbImage; 2],
    ) -> Result<Vec<Text>> {
        let table = write_up_table::page(renderer, settings, self.modes, comparison)?;
        let mut contents = Vec::new();
        for &mode in self.modes {
            contents
                .push((self.frame(mode), files::png(&labelled_frame(renderer, settings, mode)?)?));
        }
        let weights = weights_sheet(renderer, settings, self.modes)?;
        let road = road_sheet(renderer, settings, self.modes)?;
        for (name, sheet) in [(ROAD, &road), (WEIGHTS, &weights), (CROPS, crops), (ERRORS, errors)]
        {
            contents.push((self.out.join(name), files::png(sheet)?));
        }
        renderer.gl().ensure_alive()?;
        let page = table + &self.pictures(settings.language);
        contents.push((self.out.join(TABLE), sealed(&page).into_bytes()));

        let kept = self.keep_an_edited_table()?;
        files::write_all(&contents)?;
        Ok(kept.into_iter().chain(self.frames_left_over()).collect())
    }

    /// The Markdown that shows each picture under its title.
    fn pictures(&self, language: Language) -> String {
        let mut pictures = Vec::new();
        for &mode in self.modes {
            pictures.push((mode.title(), format!("{FRAMES}/{}", url_part(&frame_name(mode)))));
        }
        let sheets = [
            (text!("The same road in each mode", "各模式下的同一段公路"), ROAD),
            (
                text!(
                    "The texels that each mode reads for one pixel",
                    "各模式为同一个像素读取的纹素"
                ),
                WEIGHTS,
            ),
            (text!("One part of each frame, enlarged", "各模式画面的局部放大"), CROPS),
            (
                text!("Each frame's difference from the true picture", "各模式的画面与真值之差"),
                ERRORS,
            ),
        ];
        pictures.extend(sheets.map(|(title, name)| (title, name.to_owned())));
        let mut markdown = String::new();
        for (title, link) in pictures {
            let title = markdown_text(&language.of(&title));
            markdown += &format!("\n{title}\n\n![]({link})\n");
        }
        markdown
    }

    pub fn contents(&self) -> Text {
        let out = self.out.display();
        text!(
            "Wrote into {out}: {TABLE}, which shows each mode's picture in {FRAMES}/, {ROAD}, {WEIGHTS}, {CROPS} and {ERRORS}.",
            "已写入 {out}：表格 {TABLE}，其中依次展示各模式的画面 {FRAMES}/、公路 {ROAD}、权重图 {WEIGHTS}、局部放大图 {CROPS} 和误差图 {ERRORS}。"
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
        // An editor or Git may change the line ends, or add a byte-order mark.
        let text = unicode::decode(&old, encoding_rs::UTF_8);
        if text
            .rsplit_once(SEAL)
            .is_some_and(|(page, _)| sealed(page).trim_end() == text.trim_end())
        {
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

fn frame_name(mode: Mode) -> String {
    format!("{mode}.png")
}

fn labelled_frame(renderer: &mut Renderer, settings: &Settings, mode: Mode) -> Result<RgbImage> {
    let frame = renderer.frame(&settings.only(mode))?;
    // The picture is shrunk to fit a page, so its letters grow with it.
    let font = Font::for_frame(f64::MAX, settings.size.width);
    let canvas = font.label(&settings.language.of(&mode.title()), INK);
    Ok(paint::flatten(&frame, &[Panel { x: font.pad(), y: font.pad(), canvas }]))
}
