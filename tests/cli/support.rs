//! Helpers and fixtures of the command tests.

use std::collections::HashSet;

use assert_cmd::assert::Assert;
use fastrand::Rng;
use image::{RgbImage, Rgba, RgbaImage};
use serde_json::Value;

use crate::common::Sandbox;
use crate::effort::Effort;

pub const STUDENT: &str = include_str!("../fixtures/student.glsl");
pub const FROM_STARTER: &str = include_str!("../fixtures/from_starter.glsl");
/// An attempt at the lab that does not compile.
pub const BROKEN: &str =
    "#version 330 core\nvoid main() {\n    oops;\n    texelFetch(filteringMode);\n}\n";
pub const SLIPS: &str = include_str!("../fixtures/slips.glsl");

pub fn stdout(run: &Assert) -> String {
    String::from_utf8_lossy(&run.get_output().stdout).into_owned()
}

pub fn stderr(run: &Assert) -> String {
    String::from_utf8_lossy(&run.get_output().stderr).into_owned()
}

#[track_caller]
pub fn json(run: &Assert) -> Value {
    serde_json::from_str(&stdout(run)).unwrap_or_else(|error| panic!("{error}: {}", stderr(run)))
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// Status 2, and one error that holds `cause`.
#[track_caller]
pub fn assert_refused(run: Assert, cause: &str) {
    let message = stderr(&run);
    run.code(2).stdout("");
    assert!(message.contains(cause), "no `{cause}` in: {message}");
    assert_eq!(message.lines().filter(|line| line.starts_with("error")).count(), 1, "{message}");
}

/// Fails unless every one of `parts` is in `text`, and each first stands after the one before it.
#[track_caller]
pub fn assert_in_order(text: &str, parts: &[&str]) {
    let places: Vec<usize> = parts
        .iter()
        .map(|part| text.find(part).unwrap_or_else(|| panic!("no `{part}` in: {text}")))
        .collect();
    assert!(places.is_sorted(), "{parts:?} are at {places:?}");
}

/// The codes of a submission's findings in one mode.
pub fn codes(mark: &Value, mode: usize) -> Vec<&str> {
    let findings = mark["modes"][mode - 1]["findings"].as_array().unwrap();
    findings.iter().map(|finding| finding["code"].as_str().unwrap()).collect()
}

pub fn failing_modes(mark: &Value) -> Vec<usize> {
    (1..=8).filter(|mode| mark["modes"][mode - 1]["pass"] == false).collect()
}

/// The modes that fail by a mistake of their own.
pub fn charged_modes(mark: &Value) -> Vec<usize> {
    let mut modes = failing_modes(mark);
    modes.retain(|mode| mark["modes"][mode - 1]["inherited"] == false);
    modes
}

/// One of `choices`.
pub fn pick<'a, T>(random: &mut Rng, choices: &'a [T]) -> &'a T {
    &choices[random.usize(..choices.len())]
}

/// Whether to run each written case, as `.ci/run` does, and not only a few.
pub fn is_exhaustive() -> bool {
    Effort::asked() >= Effort::Exhaustive
}

/// Every case in the exhaustive run, and every case of a short list. Otherwise one of each
/// `kind`, such as a finding's code.
pub fn sampled<T: Clone>(cases: &[T], kind: impl Fn(&T) -> Option<String>) -> Vec<T> {
    const SHORT: usize = 8;
    if is_exhaustive() || cases.len() <= SHORT {
        return cases.to_vec();
    }
    one_of_each_kind(cases, kind)
}

/// The first case of each `kind`, and every fourth of those that have no kind.
pub fn one_of_each_kind<T: Clone>(cases: &[T], kind: impl Fn(&T) -> Option<String>) -> Vec<T> {
    let mut kinds = HashSet::new();
    let mut sample = Vec::new();
    for (index, case) in cases.iter().enumerate() {
        let is_taken = match kind(case) {
            Some(kind) => kinds.insert(kind),
            None => index % 4 == 0,
        };
        if is_taken {
            sample.push(case.clone());
        }
    }
    sample
}

/// Every mode with every case in the exhaustive run. Otherwise each mode gets one case, in turn.
pub fn sampled_within_each<M: Copy, C: Copy>(
    modes: impl IntoIterator<Item = M>,
    cases: &[C],
) -> Vec<(M, C)> {
    let mut sample = Vec::new();
    for (turn, mode) in modes.into_iter().enumerate() {
        for (index, &case) in cases.iter().enumerate() {
            if is_exhaustive() || index == turn % cases.len() {
                sample.push((mode, case));
            }
        }
    }
    sample
}

pub fn psnr(a: &RgbImage, b: &RgbImage) -> f64 {
    let squares = a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2));
    10.0 * (255.0 * 255.0 * a.len() as f64 / squares.sum::<f64>()).log10()
}

/// Opaque random colours.
pub fn noise(width: u32, height: u32) -> RgbaImage {
    let mut random = Rng::with_seed(u64::from(width * 31 + height));
    RgbaImage::from_fn(width, height, |_, _| {
        Rgba([random.u8(..), random.u8(..), random.u8(..), 255])
    })
}

/// The first four columns of each line of `out/gradebook.csv`.
pub fn gradebook(sandbox: &Sandbox) -> Vec<String> {
    let text = sandbox.read("out/gradebook.csv");
    let lines = text.strip_prefix('\u{feff}').unwrap().lines();
    lines.map(|line| line.split(',').take(4).collect::<Vec<_>>().join(",")).collect()
}

/// Each row's name, status and score.
pub fn summary(rows: &[Value]) -> Vec<String> {
    let line = |row: &Value| format!("{} {} {}", row["name"], row["status"], row["score"]);
    rows.iter().map(|row| line(row).replace('"', "")).collect()
}

impl Sandbox {
    /// Mesa's other software renderer.
    #[cfg(target_os = "linux")]
    pub fn on_softpipe() -> Self {
        Self::on_llvmpipe().with_env("GALLIUM_DRIVER", "softpipe")
    }

    /// The submissions that `check` reports.
    pub fn rows(&self, options: &str) -> Vec<Value> {
        let marks = json(&self.run(&format!("check --format json {options}")));
        marks["submissions"].as_array().unwrap().clone()
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn save(&self, name: &str, image: &RgbaImage) {
        image.save(self.path(name)).unwrap();
    }

    /// What `render --inspect` finds.
    pub fn inspect(&self, options: &str) -> Value {
        json(&self.run(&format!("render --out inspected.png {options}")).success())
    }
}
