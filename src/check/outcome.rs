//! One submission's marks.

use serde::{Deserialize, Serialize};

use super::finding::{Code, Fault, Finding};
use crate::host::mode::Classic;
use crate::host::settings::Formulas;
use crate::shading::{CompileError, SourceLine};
use crate::support::language::{Language, Text};
use crate::text;

/// The course gives 30 for modes 1–2, 40 for modes 3–4 and 30 for modes 5–8.
const POINTS: [f64; 8] = [15.0, 15.0, 20.0, 20.0, 7.5, 7.5, 7.5, 7.5];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Checked,
    CompileError,
    Timeout,
    Crashed,
    Unreadable,
    /// The shader ran, but what it did may come from the checker's edits.
    Uncertain,
}

/// A choice that a right answer has made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Convention {
    GlCentres,
    CourseCentres,
    CentresBetween,
    SizeMinusOne,
    GlScale,
    CourseScale,
    /// M, the log2 of the longer side, is rounded to a whole number.
    WholeM,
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
    PartialBlend,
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

/// Whose formulas a submission's right modes follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FormulasSeen {
    Gl,
    Course,
    Mixed,
    /// No mode was right enough to tell.
    Unknown,
}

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

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outcome {
    pub status: Status,
    /// Whether there is a mark. If a person must look, the scores are 0 and mean nothing.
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
    /// The lines of a compile error.
    #[serde(skip)]
    pub blamed_lines: Vec<SourceLine>,
    /// A number that fragment shaders with the same code share.
    #[serde(skip)]
    pub fingerprint: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scores {
    pub plain: f64,
    pub follow_through: f64,
}

/// The expected picture of a mode, the actual one and the difference.
pub fn picture_names(mode: i32) -> [String; 3] {
    ["expected", "actual", "difference"].map(|kind| format!("mode-{mode}-{kind}.png"))
}

/// An enum's variant as JSON spells it.
pub fn spelt(variant: impl Serialize) -> String {
    serde_json::to_string(&variant).unwrap_or_default().replace('"', "")
}

fn points(modes: &[ModeMark], earns: fn(&ModeMark) -> bool) -> f64 {
    modes.iter().zip(POINTS).map(|(mode, points)| if earns(mode) { points } else { 0.0 }).sum()
}

fn formulas_seen(modes: &[ModeMark]) -> FormulasSeen {
    let seen: Vec<Formulas> =
        modes.iter().flat_map(|mode| &mode.conventions).filter_map(|c| c.formulas()).collect();
    match (seen.contains(&Formulas::Gl), seen.contains(&Formulas::Course)) {
        (true, true) => FormulasSeen::Mixed,
        (true, false) => FormulasSeen::Gl,
        (false, true) => FormulasSeen::Course,
        (false, false) => FormulasSeen::Unknown,
    }
}

/// One kind of finding, and the modes that have it.
pub struct FindingGroup<'a> {
    pub first: &'a Finding,

    /// The higher modes that have it as their own, and those that inherit it.
    also_in: Vec<i32>,
    heirs: Vec<i32>,
}

impl FindingGroup<'_> {
    pub fn in_words(&self, language: Language) -> String {
        let mut words = format!("{}{}", self.first.severity.label(language), self.first.message);
        if !self.also_in.is_empty() {
            let modes = listed(&self.also_in, language);
            words += &text!(language, " (also in {modes})", "（模式 {modes} 同此）");
        }
        if !self.heirs.is_empty() {
            let modes = listed(&self.heirs, language);
            words += &text!(language, " (inherited by {modes})", "（模式 {modes} 承袭了这个错误）");
        }
        words
    }
}

fn listed(modes: &[i32], language: Language) -> String {
    let numbers: Vec<String> = modes.iter().map(i32::to_string).collect();
    numbers.join(&text!(language, ", ", "、"))
}

impl Outcome {
    /// Whether to run it again alone. A reset of the GPU or a busy moment may have been the doing of
    /// whatever ran beside it.
    pub fn deserves_a_second_try(&self) -> bool {
        matches!(self.status, Status::Crashed | Status::Timeout)
    }

    /// By whose formulas a mode scales its derivatives. One that does not show it goes by the lowest
    /// that does.
    pub fn scale_of(&self, mode: Classic) -> Option<Formulas> {
        let marks = [self.of_mode(mode)].into_iter().chain(&self.modes);
        let mut seen = marks.flat_map(|mark| &mark.conventions);
        seen.find(|seen| matches!(seen, Convention::GlScale | Convention::CourseScale))?.formulas()
    }

    /// The first line of the message, for a cell of a table.
    pub fn brief_message(&self) -> Option<&str> {
        self.message.as_ref()?.lines().next()
    }

    pub fn checked(modes: Vec<ModeMark>) -> Self {
        Self {
            status: Status::Checked,
            marked: true,
            score: points(&modes, |mode| mode.pass),
            follow_through_score: points(&modes, |mode| mode.pass || mode.inherited),
            filter_score: points(&modes, |mode| mode.filter_pass),
            formulas: formulas_seen(&modes),
            message: None,
            modes,
            blamed_lines: Vec::new(),
            fingerprint: None,
        }
    }

    pub fn of_compile_error(error: CompileError, language: Language) -> Self {
        Self {
            blamed_lines: error.lines,
            ..Self::without_running(Status::CompileError, &error.text, language)
        }
    }

    /// A submission that never ran: every mode fails, for the same reason.
    pub fn without_running(status: Status, reason: &Text, language: Language) -> Self {
        let reason = language.of(reason);
        let code = match status {
            Status::CompileError => Code::CompileError,
            Status::Timeout => Code::Timeout,
            Status::Unreadable => Code::Unreadable,
            Status::Uncertain => Code::Uncertain,
            Status::Checked | Status::Crashed => Code::Crashed,
        };
        let mut modes = Vec::new();
        for mode in Classic::ALL {
            let mut finding = Fault::new(code).finding(mode, language);
            finding.message += &format!("\n{reason}");
            modes.push(ModeMark {
                mode: mode.number(),
                pass: false,
                filter_pass: false,
                inherited: false,
                conventions: Vec::new(),
                findings: vec![finding],
            });
        }
        // A compile error is a real zero.
        Self {
            status,
            marked: status == Status::CompileError,
            message: Some(reason),
            ..Self::checked(modes)
        }
    }

    /// The score, and the score with each mistake charged once. An unmarked submission has neither, so
    /// that it cannot be taken for a zero.
    pub fn scores(&self) -> Option<Scores> {
        if self.marked {
            Some(Scores { plain: self.score, follow_through: self.follow_through_score })
        } else {
            None
        }
    }

    /// What orders outcomes from the unmarked to the best. Scores come in halves.
    pub fn rank(&self) -> impl Ord + use<> {
        (self.marked, [self.score, self.follow_through_score].map(|score| (2.0 * score) as u32))
    }

    pub fn of_mode(&self, mode: Classic) -> &ModeMark {
        &self.modes[mode.number() as usize - 1]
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
        let mut remarks: Vec<String> =
            self.findings_by_code().iter().map(|group| group.in_words(language)).collect();
        remarks.extend(self.vertex_note(language));
        remarks
    }

    /// Each kind of finding once, as the lowest mode that has it gives it.
    pub fn findings_by_code(&self) -> Vec<FindingGroup<'_>> {
        let mut groups: Vec<FindingGroup> = Vec::new();
        for mark in &self.modes {
            for finding in &mark.findings {
                // An inherited finding says only which mode to mend, whatever that mode draws.
                let is_alike = |first: &Finding| {
                    first.code == finding.code
                        && (finding.inherited_from.is_some()
                            || first.draws_filter_of == finding.draws_filter_of)
                };
                match groups.iter_mut().find(|group| is_alike(group.first)) {
                    Some(group) if finding.inherited_from.is_some() => group.heirs.push(mark.mode),
                    Some(group) => group.also_in.push(mark.mode),
                    None => groups.push(FindingGroup {
                        first: finding,
                        also_in: Vec::new(),
                        heirs: Vec::new(),
                    }),
                }
            }
        }
        groups
    }

    /// The formulas to hold a mode against: its own, or those of the nearest mode that shows any.
    /// A mode that mixes the two sets is held against the set whose texel centres it uses.
    pub fn formulas_of(&self, mode: Classic) -> Option<Formulas> {
        let showing = self.modes.iter().filter(|mark| !mark.conventions.is_empty());
        showing
            .min_by_key(|mark| (mark.mode > mode.number(), mark.mode.abs_diff(mode.number())))?
            .conventions[0]
            .formulas()
    }

    pub fn vertex_note(&self, language: Language) -> Option<String> {
        let score = self.filter_score;
        let note = text!(
            language,
            "With a right vertex.glsl the filters would earn {score}.",
            "若 vertex.glsl 正确，各过滤函数可得 {score} 分。"
        );
        if score > self.score { Some(note) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Passes,
    PassesWithWarning,
    Fails,
    Inherits,
}

impl ModeMark {
    pub fn standing(&self) -> Standing {
        match (self.pass, self.inherited) {
            (true, _) if self.findings.is_empty() => Standing::Passes,
            (true, _) => Standing::PassesWithWarning,
            (false, false) => Standing::Fails,
            (false, true) => Standing::Inherits,
        }
    }

    pub fn result(&self) -> &'static str {
        match self.standing() {
            Standing::Passes => "pass",
            Standing::PassesWithWarning => "warn",
            Standing::Fails | Standing::Inherits => "FAIL",
        }
    }
}
