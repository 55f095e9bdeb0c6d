//! Helpers and fixtures of the command tests.

use assert_cmd::assert::Assert;
use image::{Rgba, RgbaImage};
use serde_json::Value;

use crate::common::Sandbox;

pub const STUDENT: &str = include_str!("../fixtures/student.glsl");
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

/// The codes of a submission's findings in one mode.
pub fn codes(mark: &Value, mode: usize) -> Vec<&str> {
    let findings = mark["modes"][mode - 1]["findings"].as_array().unwrap();
    findings.iter().map(|finding| finding["code"].as_str().unwrap()).collect()
}

pub fn failing_modes(mark: &Value) -> Vec<usize> {
    (1..=8).filter(|mode| mark["modes"][mode - 1]["pass"] == false).collect()
}

/// Opaque random colours, the same on every run.
pub fn noise(width: u32, height: u32) -> RgbaImage {
    let mut state = u64::from(width * 31 + height);
    RgbaImage::from_fn(width, height, |_, _| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let [r, g, b, ..] = state.to_be_bytes();
        Rgba([r, g, b, 255])
    })
}

impl Sandbox {
    pub fn save(&self, name: &str, image: &RgbaImage) {
        image.save(self.path(name)).unwrap();
    }

    /// What `render --inspect` finds.
    pub fn inspect(&self, options: &str) -> Value {
        json(&self.run(&format!("render --out inspected.png {options}")).success())
    }
}
