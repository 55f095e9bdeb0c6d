//! One submission's marks.

use serde::{Deserialize, Serialize};

use super::finding::{Code, Fault, Finding};
use crate::host::mode::Classic;
use crate::host::settings::Formulas;
use crate::support::language::{Language, Text};

/// The course gives 30 for modes 1–2, 40 for modes 3–4 and 30 for modes 5–8.
const POINTS: [f64; 8] = [15.0, 15.0, 20.0, 20.0, 7.5, 7.5, 7.5, 7.5];

/// The status says how far a submission's run got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Checked,
    CompileError,
    Timeout,
    Crashed,
    Unreadable,
}

/// A choice that a right answer has made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Convention {
    GlCentres,
    CourseCentres,
    GlScale,
    CourseScale,
    GlRounding,
    CourseRounding,
    GlSpacing,
    CourseSpacing,
    OtherSpacing,
    ApproximateScale,
    RoundedCount,
    EllipseAxes,
    CountRoundedDown,
    CountRoundedToNearest,
    LevelFromRatio,
    WeightedProbes,
    WholeLevel,
    OtherScheme,
}

impl Convention {
    /// The formula set that it belongs to; `None` for a freedom that either may take.
    pub fn formulas(self) -> Option<Formulas> {
        match self {
            Self::GlCentres | Self::GlScale | Self::GlRounding | Self::GlSpacing => {
                Some(Formulas::Gl)
            }
            Self::CourseCentres
            | Self::CourseScale
            | Self::CourseRounding
            | Self::CourseSpacing => Some(Formulas::Course),
            _ => None,
        }
    }
}

/// This says whose formulas a submission's right modes follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FormulasSeen {
    Gl,
    Course,
    Mixed,
    /// No mode was right enough to tell.
    Unknown,
}

/// This is the result of one mode.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ModeMark {
    pub mode: i32,
    pub pass: bool,
    /// Whether it would pass behind a right vertex shader.
    pub filter_pass: bool,
    /// Whether it fails only through the mistake of a lower mode.
    pub inherited: bool,
    pub conventions: Vec<Convention>,
    pub findings: Vec<Finding>,
}

/// An outcome is the result of one submission.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outcome {
    pub status: Status,
    /// False if a person must look. The scores are then 0, and mean nothing.
    pub marked: bool,
    pub score: f64,
    /// The score with each mistake charged once.
    pub follow_through_score: f64,
    /// The score behind a right vertex shader.
    pub filter_score: f64,
    pub formulas: FormulasSeen,
    /// Why the status is not `checked`.
    pub message: Option<String>,
    pub modes: Vec<ModeMark>,
}

/// The expected picture of a mode, the actual one and the difference.
pub fn picture_names(mode: i32) -> [String; 3] {
    ["expected", "actual", "difference"].map(|kind| format!("mode-{mode}-{kind}.png"))
}

/// An enum's variant as JSON spells it.
pub fn spelt(variant: impl Serialize) -> String {
    serde_json::to_string(&variant).unwrap_or_default().replace('"', "")
}

impl Outcome {
    pub fn checked(modes: Vec<ModeMark>) -> Self {
        let score = |passes: fn(&ModeMark) -> bool| {
            modes
                .iter()
                .zip(POINTS)
                .map(|(mode, points)| if passes(mode) { points } else { 0.0 })
                .sum()
        };
        let saw = |set| {
            modes.iter().flat_map(|mode| &mode.conventions).any(|c| c.formulas() == Some(set))
        };
        Self {
            status: Status::Checked,
            marked: true,
            score: score(|mode| mode.pass),
            follow_through_score: score(|mode| mode.pass || mode.inherited),
            filter_score: score(|mode| mode.filter_pass),
            formulas: match (saw(Formulas::Gl), saw(Formulas::Course)) {
                (true, true) => FormulasSeen::Mixed,
                (true, false) => FormulasSeen::Gl,
                (false, true) => FormulasSeen::Course,
                (false, false) => FormulasSeen::Unknown,
            },
            message: None,
            modes,
        }
    }

    /// A submission that never ran: every mode fails, for the same reason.
    pub fn without_running(status: Status, reason: &Text, language: Language) -> Self {
        let reason = language.of(reason);
        let code = match status {
            Status::CompileError => Code::CompileError,
            Status::Timeout => Code::Timeout,
            Status::Unreadable => Code::Unreadable,
            Status::Checked | Status::Crashed => Code::Crashed,
        };
        let failed = |mode: Classic| {
            let mut finding = Fault::new(code).finding(mode, language);
            finding.message += &format!("\n{reason}");
            ModeMark {
                mode: mode.number(),
                pass: false,
                filter_pass: false,
                inherited: false,
                conventions: Vec::new(),
                findings: vec![finding],
            }
        };
        let modes = Classic::ALL.map(failed).to_vec();
        // A compile error is a real zero.
        Self {
            status,
            marked: status == Status::CompileError,
            message: Some(reason),
            ..Self::checked(modes)
        }
    }

    pub fn passes(&self) -> bool {
        self.modes.iter().all(|mode| mode.pass)
    }

    /// What a grader needs to read. A mistake in a shared function is given once, with the other
    /// modes that have it.
    pub fn remarks(&self, language: Language) -> Vec<String> {
        if let Some(message) = &self.message {
            return message.lines().map(String::from).collect();
        }
        let mut kinds: Vec<(&Finding, [Vec<String>; 2])> = Vec::new();
        for (mode, finding) in
            self.modes.iter().flat_map(|m| m.findings.iter().map(|f| (m.mode, f)))
        {
            match kinds.iter_mut().find(|(first, _)| first.code == finding.code) {
                Some((_, others)) => {
                    others[usize::from(finding.inherited_from.is_some())].push(mode.to_string())
                }
                None => kinds.push((finding, Default::default())),
            }
        }
        let remark = |(finding, [same, heirs]): (&Finding, [Vec<String>; 2])| {
            let note = |modes: Vec<String>, english: &str, chinese: &str| match modes.is_empty() {
                true => String::new(),
                false => language.pick(
                    format!(" ({english} {})", modes.join(", ")),
                    format!("（模式 {} {chinese}）", modes.join("、")),
                ),
            };
            let notes =
                note(same, "also in", "同此") + &note(heirs, "inherited by", "承袭了这个错误");
            format!("{}{}{notes}", finding.severity.label(language), finding.message)
        };
        kinds.into_iter().map(remark).chain(self.vertex_note(language)).collect()
    }

    /// The formulas to hold a mode against: its own, or those of the nearest mode that shows any.
    /// Of a mixture, the texel centres matter most.
    pub fn formulas_of(&self, mode: Classic) -> Option<Formulas> {
        let showing = self.modes.iter().filter(|mark| !mark.conventions.is_empty());
        showing
            .min_by_key(|mark| (mark.mode > mode.number(), mark.mode.abs_diff(mode.number())))?
            .conventions[0]
            .formulas()
    }

    pub fn vertex_note(&self, language: Language) -> Option<String> {
        let score = self.filter_score;
        let note = language.pick(
            format!("With a right vertex.glsl the filters would earn {score}."),
            format!("若 vertex.glsl 正确，各过滤函数可得 {score} 分。"),
        );
        (score > self.score).then_some(note)
    }
}

impl ModeMark {
    pub fn result(&self) -> &'static str {
        match (self.pass, self.findings.is_empty()) {
            (true, true) => "pass",
            (true, false) => "warn",
            (false, _) => "FAIL",
        }
    }
}
