//! What `check` says of the user's shaders: a mark for each mode, and the current mode's finding.

use nalgebra_glm::{Vec2, vec2};

use super::paint::text::{Font, Span, wrap};
use super::paint::{ACCENT, ALARM, Canvas, Color, DIM, INK, PANEL};
use crate::check::outcome::{ModeMark, Outcome, Status};
use crate::check::{BackgroundCheck, Code, Finding, Severity, groups};
use crate::host::mode::{Classic, Mode};
use crate::host::settings::{Formulas, Settings};
use crate::host::shader::ShaderLibrary;
use crate::shading::Answer;
use crate::support::language::Language;
use crate::text;

const RIGHT: Color = [96, 220, 136, 255];
/// A wrong mode is not in [`ALARM`], which is for what stops the picture.
const WRONG: Color = [255, 104, 104, 255];
const INHERITED: Color = [255, 176, 96, 255];
const UNWRITTEN: Color = [150, 170, 210, 255];
const CURRENT: Color = [58, 66, 86, 255];

/// The finding has at most this many columns and lines.
const MOST_COLUMNS: usize = 84;
const MOST_LINES: usize = 4;

/// The scoreboard marks the user's shaders in the background, and paints the result.
#[derive(Default)]
pub struct Scoreboard {
    pub is_hidden: bool,
    marking: Option<(Answer, BackgroundCheck)>,
    /// The latest outcome, which stays while the next is on its way.
    outcome: Option<Outcome>,
}

impl Scoreboard {
    /// Starts marking the library's solution, if it has one and that is new.
    pub fn mark(&mut self, library: &ShaderLibrary, language: Language) {
        if library.answer() != self.marking.as_ref().map(|(solution, _)| solution) {
            self.marking = library
                .answer()
                .map(|own| (own.clone(), BackgroundCheck::start(own.clone(), language)));
        }
    }

    /// Takes the outcome if it is ready, and returns true once for each.
    pub fn has_arrived(&mut self) -> bool {
        let fresh = self.marking.as_mut().and_then(|(_, check)| check.take());
        let Some(outcome) = fresh else {
            return false;
        };
        self.outcome = Some(outcome);
        true
    }

    pub fn outcome(&self) -> Option<&Outcome> {
        self.outcome.as_ref()
    }

    /// The outcome, unless the shaders have changed since.
    pub fn current_outcome(&self) -> Option<&Outcome> {
        let (_, check) = self.marking.as_ref()?;
        if check.is_running() { None } else { self.outcome.as_ref() }
    }

    pub fn formulas_of(&self, mode: Classic) -> Option<Formulas> {
        self.outcome.as_ref()?.formulas_of(mode)
    }

    /// Whether the panel says something against this mode, or may once the marking is done.
    pub fn has_a_finding_for(&self, mode: Mode) -> bool {
        let (Some((_, check)), Mode::Hand(classic), false) = (&self.marking, mode, self.is_hidden)
        else {
            return false;
        };
        let outcome = self.outcome.as_ref();
        check.is_running() || outcome.is_some_and(|all| !all.of_mode(classic).findings.is_empty())
    }

    pub fn panel(&self, settings: &Settings, font: Font) -> Option<Canvas> {
        if self.is_hidden || self.marking.is_none() {
            return None;
        }
        let outcome = self.current_outcome();
        let pad = font.pad();
        let line = font.height();
        let current = settings.mode.classic();
        let cell = line * 6 / 5;
        let marks_width = 8 * cell + pad;
        let columns =
            font.columns(settings.size.width.saturating_sub(marks_width as u32)).min(MOST_COLUMNS);
        let lines = words(outcome, current, settings.language, columns);

        let height = line * lines.len().max(2) as i32;
        let mut canvas =
            Canvas::new(marks_width + font.lines_width(&lines) + 2 * pad, height + pad, PANEL);
        for (i, mode) in Classic::ALL.into_iter().enumerate() {
            let left = pad + i as i32 * cell;
            let is_current = Some(mode) == current;
            if is_current {
                canvas.fill(left, pad / 2, cell, 2 * line, CURRENT);
            }
            font.write(
                &mut canvas,
                left + (cell - font.advance()) / 2,
                pad / 2,
                &mode.number().to_string(),
                if is_current { INK } else { DIM },
            );
            let mark = outcome.filter(|outcome| outcome.marked).map(|outcome| &outcome.modes[i]);
            sign(
                &mut canvas,
                vec2((left + cell / 2) as f32, (pad / 2 + line * 3 / 2) as f32),
                line as f32,
                mark,
            );
        }
        font.write_lines(&mut canvas, pad + marks_width, pad / 2, &lines);
        Some(canvas)
    }
}

fn says_unwritten(finding: &Finding) -> bool {
    finding.code == Code::NotImplemented && finding.inherited_from.is_none()
}

/// Whether the surface is not in its place and no mode is written, as in the starter.
fn is_untouched(outcome: &Outcome, finding: &Finding) -> bool {
    finding.code == Code::VertexPosition
        && outcome.modes.iter().all(|mode| mode.findings.iter().any(says_unwritten))
}

/// A tick, a cross, an arrow toward the lower mode that is to blame, an empty box for a mode that is
/// not written yet, or a dot while it is not known.
fn sign(canvas: &mut Canvas, centre: Vec2, size: f32, mark: Option<&ModeMark>) {
    let tick = [[-1.0, 0.1, -0.3, 0.8], [-0.3, 0.8, 1.0, -0.8]];
    let empty_box = [
        [-0.8, -0.8, 0.8, -0.8],
        [0.8, -0.8, 0.8, 0.8],
        [0.8, 0.8, -0.8, 0.8],
        [-0.8, 0.8, -0.8, -0.8],
    ];
    let (strokes, color): (&[[f32; 4]], _) = match mark {
        None => (&[[0.0; 4]], DIM),
        Some(mark) if mark.pass => (&tick, RIGHT),
        Some(mark) if mark.findings.iter().any(says_unwritten) => (&empty_box, UNWRITTEN),
        Some(mark) if mark.inherited => {
            (&[[-1.0, 0.0, 1.0, 0.0], [-1.0, 0.0, -0.2, -0.8], [-1.0, 0.0, -0.2, 0.8]], INHERITED)
        }
        Some(_) => (&[[-0.85, -0.85, 0.85, 0.85], [-0.85, 0.85, 0.85, -0.85]], WRONG),
    };
    for &[x0, y0, x1, y1] in strokes {
        canvas.line(
            centre + vec2(x0, y0) * 0.27 * size,
            centre + vec2(x1, y1) * 0.27 * size,
            0.13 * size,
            color,
        );
    }
}

/// The score, then the current mode's finding: its own mistake before an inherited one or a warning.
fn words(
    outcome: Option<&Outcome>,
    current: Option<Classic>,
    language: Language,
    columns: usize,
) -> Vec<Vec<Span>> {
    let Some(outcome) = outcome else {
        return vec![vec![(text!(language, "marking...", "正在评分…"), DIM)]];
    };
    let mark = current.map(|mode| outcome.of_mode(mode));
    let findings = mark.map_or(&[][..], |mark| &mark.findings);

    let shown = findings.iter().min_by_key(|f| {
        (
            f.severity == Severity::Warning,
            !groups::VERTEX.contains(&f.code),
            f.inherited_from.is_some(),
        )
    });
    let (text, color) = match (outcome.status, shown, current) {
        // The error itself stands above.
        (Status::CompileError, ..) => {
            (text!(language, "the shader does not compile", "着色器编译失败"), ALARM)
        }
        (Status::Checked, Some(finding), _) if is_untouched(outcome, finding) => {
            let text = text!(
                language,
                "Begin with vertex.glsl: give gl_Position and texCoords their values, and save. Then go on to fragment.glsl",
                "请从 vertex.glsl 开始：给 gl_Position 和 texCoords 赋值并保存，再去写 fragment.glsl"
            );
            (text, INK)
        }
        (Status::Checked, Some(finding), Some(mode)) if says_unwritten(finding) => {
            let number = mode.number();
            let text = text!(
                language,
                "mode {number} is not written yet, or its result does not reach the colour",
                "模式 {number} 还没有写，或者它的结果没有传到输出"
            );
            (text, INK)
        }
        (Status::Checked, Some(finding), _) => {
            let color = if finding.severity == Severity::Error { INK } else { DIM };
            (format!("{}{}", finding.severity.label(language), finding.brief), color)
        }
        (Status::Checked, None, Some(mode)) => {
            let number = mode.number();
            (text!(language, "mode {number} is right", "模式 {number} 正确"), RIGHT)
        }
        (Status::Checked, None, None) => (String::new(), DIM),
        _ => (outcome.message.clone().unwrap_or_default(), ALARM),
    };
    let mut score = vec![(format!("{}/100", outcome.score), ACCENT)];
    let more = findings.len().saturating_sub(1);
    if more > 0 && !shown.is_some_and(|finding| is_untouched(outcome, finding)) {
        let note = text!(
            language,
            "  {more} more here: see texfilter check",
            "  此模式另有 {more} 条，见 texfilter check"
        );
        score.push((note, DIM));
    }
    let mut lines = Vec::new();
    if outcome.marked {
        lines.push(score);
    }
    for line in wrap(&text, columns).into_iter().take(MOST_LINES) {
        lines.push(vec![(line, color)]);
    }
    lines
}
