//! The guard against the grader's driver: before a class is marked, so are a few answers whose
//! marks are known.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::{Result, bail};

use super::marking::Job;
use super::outcome::Outcome;
use super::{child, parallel};
use crate::glsl;
use crate::shading::{Answer, GlslFile, ShaderFile};
use crate::support::language::Language;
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
    fn outcome(&self, language: Language) -> Result<Outcome> {
        let mut text = self.file.embedded.to_owned();
        if let Some((right, wrong)) = self.mistake {
            text = text.replace(right, wrong);
        }
        let fragment = ShaderFile { name: self.file.path.into(), text };
        let vertex = if self.file == CARELESS { CARELESS_VERTEX } else { GlslFile::VERTEX };
        let answer = Answer { fragment, vertex: Some(vertex.built_in()) };
        let job = Job { answer, strict: false, language, with_pictures: false };
        Ok(child::run(&job, child::scratch_folder()?.path(), TIMEOUT, &AtomicBool::new(false)))
    }
}

/// Fails, naming the driver and the case, unless every known answer gets its marks.
pub fn ensure_marked_rightly(renderer: &str, language: Language) -> Result<()> {
    let outcomes = parallel::map(&KNOWN_ANSWERS, |_, known| known.outcome(language))?;
    for (known, mut outcome) in KNOWN_ANSWERS.iter().zip(outcomes) {
        if outcome.deserves_a_second_try() {
            outcome = known.outcome(language)?;
        }
        let expected = [known.score, known.follow_through_score];
        let given = [outcome.score, outcome.follow_through_score];
        if !outcome.marked || given != expected {
            let name = known.name;
            let got = outcome.message.unwrap_or(format!("{} / {}", given[0], given[1]));
            let [score, follow_through] = expected;
            bail!(text!(
                "nobody was marked, since {renderer} marks the built-in answer \"{name}\" wrongly: \
                 it should get {score} / {follow_through}, and got: {got}. Update the graphics \
                 driver, or use another computer. On Linux, LIBGL_ALWAYS_SOFTWARE=1 before the \
                 command marks without the graphics card",
                "没有批改任何作业：{renderer} 对内置答案“{name}”的评分有误，应得 {score} / \
                 {follow_through}，实际结果是：{got}。请更新显卡驱动，或换一台电脑。\
                 在 Linux 上，还可以在命令前加上 LIBGL_ALWAYS_SOFTWARE=1，不用显卡来批改"
            ));
        }
    }
    Ok(())
}
