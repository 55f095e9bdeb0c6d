//! The way back: from [`Settings`] to the `render` command that draws them.

use std::path::Path;

use crate::host::settings::{Pixel, Settings};
use crate::support::choice::Choice;

fn absolute(path: &Path) -> String {
    std::path::absolute(path).unwrap_or(path.into()).display().to_string()
}

/// Every option that has a value, as it would be typed.
fn options(settings: &Settings) -> Vec<(&'static str, Option<String>)> {
    fn text(value: impl ToString) -> Option<String> {
        Some(value.to_string())
    }
    fn list(numbers: &[f32]) -> Option<String> {
        text(numbers.iter().map(f32::to_string).collect::<Vec<_>>().join(","))
    }
    let [r, g, b] = settings.background;
    vec![
        ("split", settings.split.and_then(text)),
        ("divider", text(settings.divider)),
        ("formulas", text(settings.formulas.name())),
        ("shaders", settings.shaders.as_deref().map(absolute)),
        ("texture", settings.texture.path().map(absolute).or(text(&settings.texture))),
        ("color-space", text(settings.color_space.name())),
        ("mip-filter", text(settings.mip_filter.name())),
        ("wrap", text(settings.wrap.name())),
        ("max-anisotropy", settings.max_anisotropy.and_then(text)),
        ("lod-bias", text(settings.lod_bias)),
        ("min-lod", text(settings.min_lod)),
        ("max-lod", text(settings.max_lod)),
        ("base-level", text(settings.base_level)),
        ("max-level", text(settings.max_level)),
        ("tilt", text(settings.scene.tilt)),
        ("turn", text(settings.scene.turn)),
        ("uv", list(&settings.scene.uv)),
        ("scroll", list(&settings.scene.scroll)),
        ("eye", list(settings.scene.camera.eye.as_slice())),
        ("yaw", text(settings.scene.camera.yaw)),
        ("pitch", text(settings.scene.camera.pitch)),
        ("roll", text(settings.scene.camera.roll)),
        ("fov", text(settings.scene.camera.fov)),
        ("view", text(settings.view.name())),
        ("background", text(format!("{r:02x}{g:02x}{b:02x}"))),
        ("pixel-filter", text(settings.pixel_filter.name())),
        ("samples", settings.samples.and_then(text)),
        ("budget", text(settings.budget)),
        ("lang", text(settings.language.name())),
        ("ext-count", text(settings.ext_count.name())),
        ("ext-scale", text(settings.ext_scale.name())),
        ("ext-path", text(settings.ext_path.name())),
    ]
}

/// The name and the value of each option that `--scene` alone would not give.
pub fn changed_options(settings: &Settings) -> Vec<(&'static str, String)> {
    let defaults = options(&Settings::of_scene(settings.scene.shape));
    let changed = options(settings).into_iter().filter(|option| !defaults.contains(option));
    changed.filter_map(|(name, value)| Some((name, value?))).collect()
}

pub fn arguments(settings: &Settings, inspect: Option<Pixel>) -> Vec<String> {
    let Settings { mode, size, scene, .. } = settings;
    let mode = mode.to_string();
    let shape = scene.shape.name();
    let size = size.to_string();
    let start = ["texfilter", "render", "--mode", &mode, "--scene", &shape, "--size", &size];
    let mut words = start.map(String::from).to_vec();
    let inspect = inspect.map(|Pixel { x, y }| ("inspect", format!("{x},{y}")));
    for (name, value) in changed_options(settings).into_iter().chain(inspect) {
        words.extend([format!("--{name}"), value]);
    }
    let filters = settings.filters.iter().filter_map(|filter| filter.path());
    words.extend(filters.flat_map(|path| ["--filter".into(), absolute(path)]));
    if settings.force_uniform {
        words.push("--force-uniform".into());
    }
    words.extend(["--out".into(), "texfilter-view.png".into()]);
    words
}

/// One word for the shell.
pub fn quoted(word: String) -> String {
    if word.chars().all(|c| c.is_alphanumeric() || "-_.,/:".contains(c)) {
        word
    } else if cfg!(windows) {
        format!("\"{word}\"")
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

pub fn render_command(settings: &Settings, inspect: Option<Pixel>) -> String {
    arguments(settings, inspect).into_iter().map(quoted).collect::<Vec<_>>().join(" ")
}
