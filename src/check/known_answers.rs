//! The guard against the grader's driver: with a class, a few answers whose marks are known are
//! marked too.

use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::{Result, bail};

use super::marking::Job;
use super::outcome::{Outcome, Status};
use super::{child, parallel};
use crate::glsl;
use crate::host::gl::Gl;
use crate::shading::{Answer, GlslFile, ShaderFile};
use crate::support::language::{Language, Text};
use crate::text;

/// `--timeout` is for students' shaders. These get ample time, however short that is.
const TIMEOUT: Duration = Duration::from_secs(120);

/// A built-in shader with at most one edit, and the marks that follow from it.
struct KnownAnswer {
    name: &'static str,
    file: GlslFile,
    /// The text to find, and what to put there.
    mistake: Option<(&'static str, &'static str)>,
    score: f64,
    follow_through_score: f64,
}

/// A right answer that follows the slides, and leans on everything that the checker has to define.
pub const CARELESS: GlslFile = glsl!("check/careless.glsl");
const CARELESS_VERTEX: GlslFile = glsl!("check/careless_vertex.glsl");

const KNOWN_ANSWERS: [KnownAnswer; 4] = [
    KnownAnswer {
        name: "OpenGL's formulas",
        file: GlslFile::FRAGMENT,
        mistake: None,
        score: 100.0,
        follow_through_score: 100.0,
    },
    KnownAnswer {
        name: "the slides' formulas",
        file: CARELESS,
        mistake: None,
        score: 100.0,
        follow_through_score: 100.0,
    },
    KnownAnswer {
        name: "reversed weights",
        file: CARELESS,
        mistake: Some(("t = fract(p)", "t = 1.0 - fract(p)")),
        score: 15.0,
        follow_through_score: 85.0,
    },
    KnownAnswer {
        name: "probes in one place",
        file: CARELESS,
        mistake: Some(("offset * longer", "0.0 * longer")),
        score: 70.0,
        follow_through_score: 70.0,
    },
];

impl KnownAnswer {
    fn answer(&self) -> Answer {
        let mut text = self.file.embedded.to_owned();
        if let Some((right, wrong)) = self.mistake {
            text = text.replace(right, wrong);
        }
        let fragment = ShaderFile { name: self.file.path.into(), text };
        let vertex = if self.file == CARELESS { CARELESS_VERTEX } else { GlslFile::VERTEX };
        Answer { fragment, vertex: Some(vertex.built_in()) }
    }

    fn outcome(&self, language: Language) -> Result<Outcome> {
        let job = Job { answer: self.answer(), strict: false, language, with_pictures: false };
        Ok(child::run(&job, child::scratch_folder()?.path(), TIMEOUT, &AtomicBool::new(false)))
    }

    fn complaint(&self, renderer: &str, got: &str) -> Text {
        let Self { name, score, follow_through_score: follow_through, .. } = self;
        text!(
            "nobody was marked, since {renderer} marks the built-in answer \"{name}\" wrongly: \
             it should get {score} / {follow_through}, and got: {got}. Update the graphics \
             driver, or use another computer. On Linux, LIBGL_ALWAYS_SOFTWARE=1 before the \
             command marks without the graphics card",
            "没有批改任何作业：{renderer} 对内置答案“{name}”的评分有误，应得 {score} / \
             {follow_through}，实际结果是：{got}。请更新显卡驱动，或换一台电脑。\
             在 Linux 上，还可以在命令前加上 LIBGL_ALWAYS_SOFTWARE=1，不用显卡来批改"
        )
    }
}

/// Tries as much of the driver as the class's marks rest on: its compiler always, and its drawing
/// once a submission has been drawn.
pub struct DriverGuard {
    renderer: String,
    language: Language,
    drawing: OnceLock<Result<(), Text>>,
}

impl DriverGuard {
    /// Fails unless the right answers compile.
    pub fn new(gl: &Gl, language: Language) -> Result<Self> {
        let renderer = gl.driver().renderer.clone();
        for known in KNOWN_ANSWERS.iter().filter(|known| known.mistake.is_none()) {
            if known.answer().prepare(gl).is_err() {
                let got = text!(language, "it does not compile", "无法编译");
                bail!(known.complaint(&renderer, &got));
            }
        }
        Ok(Self { renderer, language, drawing: OnceLock::new() })
    }

    /// Fails, naming the driver and the case, if this outcome rests on drawing that cannot be trusted.
    pub fn vouch_for(&self, outcome: &Outcome) -> Result<()> {
        if matches!(outcome.status, Status::CompileError | Status::Unreadable) {
            return Ok(());
        }
        let try_drawing = || self.ensure_marked_rightly().map_err(|error| Text::of_error(&error));
        Ok(self.drawing.get_or_init(try_drawing).clone()?)
    }

    fn ensure_marked_rightly(&self) -> Result<()> {
        let outcomes = parallel::map(&KNOWN_ANSWERS, |_, known| known.outcome(self.language))?;
        for (known, mut outcome) in KNOWN_ANSWERS.iter().zip(outcomes) {
            if outcome.deserves_a_second_try() {
                outcome = known.outcome(self.language)?;
            }
            let given = [outcome.score, outcome.follow_through_score];
            if !outcome.marked || given != [known.score, known.follow_through_score] {
                let got = outcome.message.unwrap_or(format!("{} / {}", given[0], given[1]));
                bail!(known.complaint(&self.renderer, &got));
            }
        }
        Ok(())
    }
}
