//! The way back: from [`Settings`] to the `render` command that draws them.

use std::path::Path;

use crate::choice::Choice;
use crate::scene::Scene;
use crate::settings::{Pixel, Settings};

/// Every option that has a value, as it would be typed.
fn options(s: &Settings) -> Vec<(&'static str, Option<String>)> {
    fn text(value: impl ToString) -> Option<String> {
        Some(value.to_string())
    }
    let list =
        |numbers: &[f32]| text(numbers.iter().map(f32::to_string).collect::<Vec<_>>().join(","));
    let absolute =
        |path: &Path| std::path::absolute(path).unwrap_or(path.into()).display().to_string();
    let [r, g, b] = s.background;
    vec![
        ("split", s.split.and_then(text)),
        ("divider", text(s.divider)),
        ("formulas", text(s.formulas.name())),
        ("shaders", s.shaders.as_deref().map(absolute)),
        ("texture", s.texture.path().map(absolute).or(text(&s.texture))),
        ("color-space", text(s.color_space.name())),
        ("mip-filter", text(s.mip_filter.name())),
        ("wrap", text(s.wrap.name())),
        ("max-anisotropy", s.max_anisotropy.and_then(text)),
        ("lod-bias", text(s.lod_bias)),
        ("min-lod", text(s.min_lod)),
        ("max-lod", text(s.max_lod)),
        ("base-level", text(s.base_level)),
        ("max-level", text(s.max_level)),
        ("tilt", text(s.scene.tilt)),
        ("turn", text(s.scene.turn)),
        ("uv", list(&s.scene.uv)),
        ("scroll", list(&s.scene.scroll)),
        ("eye", list(s.scene.camera.eye.as_slice())),
        ("yaw", text(s.scene.camera.yaw)),
        ("pitch", text(s.scene.camera.pitch)),
        ("roll", text(s.scene.camera.roll)),
        ("fov", text(s.scene.camera.fov)),
        ("view", text(s.view.name())),
        ("background", text(format!("{r:02x}{g:02x}{b:02x}"))),
        ("pixel-filter", text(s.pixel_filter.name())),
        ("samples", s.samples.and_then(text)),
        ("ext-count", text(s.ext_count.name())),
        ("ext-scale", text(s.ext_scale.name())),
        ("ext-path", text(s.ext_path.name())),
    ]
}

fn arguments(settings: &Settings, inspect: Option<Pixel>) -> Vec<String> {
    let Settings { mode, size, scene, .. } = settings;
    let start =
        format!("texfilter render --mode {mode} --scene {} --size {size}", scene.shape.name());
    let mut words: Vec<String> = start.split(' ').map(String::from).collect();
    let defaults = options(&Settings { scene: Scene::new(scene.shape), ..Settings::default() });
    let inspect = ("inspect", inspect.map(|Pixel { x, y }| format!("{x},{y}")));
    for option in
        options(settings).into_iter().filter(|option| !defaults.contains(option)).chain([inspect])
    {
        if let (name, Some(value)) = option {
            words.extend([format!("--{name}"), value]);
        }
    }
    words.extend(settings.force_uniform.then(|| "--force-uniform".into()));
    words.extend(["--out".into(), "texfilter-view.png".into()]);
    words
}

fn quoted(word: String) -> String {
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

#[cfg(test)]
mod tests {
    use clap::{CommandFactory, Parser};

    use super::*;
    use crate::cli::{Cli, Command};

    fn parse(words: impl IntoIterator<Item = String>) -> Settings {
        match Cli::parse_from(words).command {
            Some(Command::Render(args)) => args.view.settings().unwrap(),
            _ => panic!("not a render command"),
        }
    }

    #[test]
    fn every_view_option_survives_the_round_trip() {
        let here = std::env::current_dir().unwrap();
        let line = "texfilter render --out x.png --mode ewa --split driver-aniso4 --divider 0.3 \
            --formulas course --force-uniform --texture grid --color-space raw --mip-filter lanczos \
            --wrap mirror --max-anisotropy 3 --lod-bias -0.1 --min-lod -1 --max-lod 4 --base-level 1 \
            --max-level 5 --scene floor --tilt -7 --turn 8 --uv -1,2,3,4,5,6 --scroll -0.1,1e-7 \
            --eye -1,2,3 --yaw -4 --pitch 0 --roll 6 --fov 70 --size 30x20 --view error \
            --background 0a0b0c --pixel-filter gaussian --samples 32 --ext-count pow2 \
            --ext-scale sum --ext-path perspective --shaders";
        for option in Cli::command().get_arguments() {
            assert!(line.contains(&format!("--{}", option.get_long().unwrap())), "{option}");
        }
        let settings = parse(line.split(' ').map(String::from).chain([here.display().to_string()]));
        assert_eq!(parse(arguments(&settings, None)), settings);
    }
}
