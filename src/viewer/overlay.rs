//! The text around the picture: the status line and the messages. It keeps to the edges.

use std::time::{Duration, Instant};

use super::controls;
use super::wording::{self, Labelled};
use crate::host::mode::Mode;
use crate::host::render::{Knob, Renderer};
use crate::host::settings::{Settings, View};
use crate::support::language::{Language, Text};
use crate::text;
use crate::viewer::paint::text::{Font, Span, wrap};
use crate::viewer::paint::{ACCENT, ALARM, Canvas, Color, DIM, INK, Panel};
use unicode_width::UnicodeWidthStr;

/// A line of text that goes away by itself.
struct Message {
    text: String,
    color: Color,
    until: Instant,
}

#[derive(Default)]
pub struct Overlay {
    pub show_help: bool,
    /// Why the saved shader is not the one running. It stays until that is mended.
    pub shader_error: Option<String>,
    /// What must be known to read the picture. It stays for as long as it holds.
    pub note: Option<String>,
    /// Names the first keys to try. It stays until a key is pressed.
    pub hint: Option<String>,
    pub frame_time: Duration,
    message: Option<Message>,
    language: Language,
}

impl Overlay {
    pub fn new(language: Language) -> Self {
        Self { language, ..Self::default() }
    }

    fn show(&mut self, text: String, color: Color, seconds: u64) {
        self.message =
            Some(Message { text, color, until: Instant::now() + Duration::from_secs(seconds) });
    }

    pub fn show_the_hint(&mut self, has_own_shaders: bool) {
        let hint = match has_own_shaders {
            false => text!(
                "Press 1-8 to change the filter, O for the road, I to see why, H for help",
                "按 1 至 8 切换过滤模式，按 O 前往公路，按 I 查看原因，按 H 查看帮助"
            ),
            true => text!(
                "Save to redraw. 1-8: filter, O: the road, I: why, E: beside the solution, D: difference, H: help",
                "保存即重画。1 至 8 切换模式，O 公路，I 查看原因，E 与参考解答并排，D 显示差异，H 帮助"
            ),
        };
        self.hint = Some(self.language.of(&hint));
    }

    pub fn say(&mut self, text: &Text) {
        self.show(self.language.of(text), INK, 3);
    }

    pub fn complain(&mut self, text: String) {
        self.show(text, ALARM, 8);
    }

    pub fn dismiss(&mut self) {
        self.message = None;
    }

    /// Drops a message whose time is up, and returns whether there was one.
    pub fn expire(&mut self) -> bool {
        self.message.take_if(|message| message.until <= Instant::now()).is_some()
    }

    /// The status line at the bottom left, with the scoreboard and any messages stacked above it.
    pub fn footer(
        &self,
        renderer: &Renderer,
        settings: &Settings,
        scoreboard: Option<Canvas>,
        font: Font,
    ) -> Vec<Panel> {
        let columns = font.columns(settings.size.width);
        let most_lines = (settings.size.height as i32 / 4 / font.height()).max(2) as usize;
        let paragraph = |text: &str, color: Color| {
            let lines = wrap(text, columns).into_iter().take(most_lines);
            font.panel(&lines.map(|line| vec![(line, color)]).collect::<Vec<_>>())
        };
        let mut canvases = vec![font.panel(&[self.status(renderer, settings, columns)])];
        canvases.extend(scoreboard);
        canvases.extend(self.hint.as_ref().map(|hint| paragraph(hint, ACCENT)));
        canvases.extend(self.note.as_ref().map(|note| paragraph(note, INK)));
        canvases.extend(self.shader_error.as_ref().map(|error| paragraph(error, ALARM)));
        canvases
            .extend(self.message.as_ref().map(|message| paragraph(&message.text, message.color)));

        let mut panels = Vec::new();
        let mut y = settings.size.height as i32 - font.pad() / 2;
        for canvas in canvases {
            y -= canvas.height() + font.pad() / 2;
            panels.push(Panel { x: font.pad(), y, canvas });
        }
        panels
    }

    /// The status line has as much as fits: the mode with its key, the frame time, the formulas, the texture, then
    /// whatever else is not at its default.
    fn status(&self, renderer: &Renderer, settings: &Settings, columns: usize) -> Vec<Span> {
        let time = match renderer.reference_progress(settings).filter(|&done| done < 1.0) {
            Some(done) => {
                format!("{} {:.0}%", text!(self.language, "converging", "收敛中"), done * 100.0)
            }
            None => format!("{:.1} ms", self.frame_time.as_secs_f32() * 1e3),
        };
        let texture: String = settings.texture.short_name().chars().take(24).collect();
        let mut parts = Vec::new();
        parts.extend(formulas_in_force(renderer, settings).map(|label| self.language.of(&label)));
        parts.push(format!("{texture} {}", renderer.picture().size()));
        parts.extend(
            settings
                .shaders
                .as_ref()
                .and_then(|path| Some(path.file_name()?.to_string_lossy().into())),
        );
        let in_force = renderer.in_force(settings, settings.mode);
        parts.extend(changed_settings(&in_force).iter().map(|part| self.language.of(part)));

        let mode = self.language.of(&settings.mode.short_title());
        let mut room = columns.checked_sub(mode.width() + time.width() + 3);
        let mut spans = vec![(mode, ACCENT)];
        for part in parts {
            room = room.and_then(|room| room.checked_sub(part.width() + 3));
            if room.is_some() {
                spans.extend([(" · ".into(), DIM), (part, INK)]);
            }
        }
        spans.extend([(" · ".into(), DIM), (time, DIM)]);
        spans
    }
}

/// The formulas, and whom they apply to where the user's shader has no such switch.
fn formulas_in_force(renderer: &Renderer, settings: &Settings) -> Option<Text> {
    let label = settings.formulas.label();
    if !settings.modes().iter().any(|mode| matches!(mode, Mode::Hand(_) | Mode::Solution(_))) {
        None
    } else if !renderer.ignores(Knob::Formulas, settings) || !matches!(settings.mode, Mode::Hand(_))
    {
        Some(label)
    } else if controls::shows_solution(settings) {
        Some(text!("solution", "参考解答").because(&label))
    } else {
        None
    }
}

/// A few words on each setting that is not at its default.
fn changed_settings(settings: &Settings) -> Vec<Text> {
    let default = Settings::default();
    let mut changed = Vec::new();
    if settings.view != View::Color {
        changed.push(settings.view.label());
    }
    if settings.wrap != default.wrap {
        changed.push(settings.wrap.label());
    }
    if settings.lod_bias != default.lod_bias {
        changed.push(wording::bias(settings));
    }
    if settings.max_anisotropy.is_some() {
        changed.push(wording::limit(settings));
    }
    if settings.color_space != default.color_space {
        changed.push(settings.color_space.label());
    }
    if settings.mip_filter != default.mip_filter {
        changed.push(settings.mip_filter.label());
    }
    if settings.pixel_filter != default.pixel_filter {
        changed.push(settings.pixel_filter.label());
    }
    changed
}
