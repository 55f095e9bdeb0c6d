//! What other drivers do and Mesa's does not: contexts of one version, and a reset after a long draw.

use crate::common::{FRAGMENT, Sandbox, edited};
use crate::support::assert_refused;

#[cfg(target_os = "linux")]
#[test]
#[ignore = "is slow; .ci/run runs it"]
fn the_context_steps_down_to_what_the_driver_has() {
    use crate::support::{codes, json};
    for (version, has_410) in [("4.5", true), ("4.1", true), ("3.3", false)] {
        let sandbox = Sandbox::with_gl(version);
        assert!(
            json(&sandbox.run("info --format json").success())
                .to_string()
                .contains(&format!("\"{version} (Core"))
        );
        sandbox.write("s.glsl", edited(FRAGMENT, "#version 330", "#version 410"));
        let mark = &sandbox.rows("s.glsl")[0];
        assert_eq!(mark["score"], 100.0);
        assert_eq!(codes(mark, 1).contains(&"version"), !has_410, "{version}");
    }
    assert_refused(Sandbox::with_gl("3.2").run("check"), "3.3");
}

#[cfg(target_os = "linux")]
#[test]
fn what_only_a_newer_driver_compiles_is_not_a_zero() {
    let shader = edited(
        &edited(FRAGMENT, "#version 330", "#version 450"),
        "void main",
        "subroutine void unused(); void main",
    );
    for (version, expected, found) in
        [("4.5", "s.glsl checked 100.0", &[][..]), ("3.3", "s.glsl uncertain 0.0", &["uncertain"])]
    {
        let sandbox = Sandbox::with_gl(version);
        sandbox.write("s.glsl", &shader);
        let rows = sandbox.rows("s.glsl");
        assert_eq!(crate::support::summary(&rows), [expected]);
        assert_eq!(crate::support::codes(&rows[0], 1), found);
    }
}

/// Modes 3 and 4 lose their 20 points each.
#[cfg(target_os = "linux")]
#[test]
fn a_queried_level_is_marked_on_a_driver_that_has_only_the_extension() {
    let shader = edited(FRAGMENT, "#version 330", "#version 410");
    let sandbox = Sandbox::with_gl("3.3");
    sandbox
        .write("s.glsl", edited(&shader, "log2(max(P.x, P.y))", "textureQueryLod(texSlot, uv).y"));
    assert_eq!(crate::support::summary(&sandbox.rows("s.glsl")), ["s.glsl checked 60.0"]);
}

/// The loop ends only on a texture that is smaller than ours, such as the trial's own target.
#[test]
fn the_trial_for_endless_loops_runs_on_the_real_texture() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "s.glsl",
        edited(FRAGMENT, "// 2, 4, 8, 16", "\nwhile (size.x > 64.0) color *= 0.5;"),
    );
    assert_refused(sandbox.run("render --shaders s.glsl --size 64x36 --out x.png"), "this loop");
}

/// A thousand rounds and as many fetches in each of 448 × 400 pixels are more than one draw may have.
#[test]
fn a_heavy_frame_is_whole_although_it_is_drawn_in_strips() {
    let sandbox = Sandbox::new();
    let heavy = "\nfor (int i = 0; i < 1000; i++) color.a = max(color.a, texelFetch(texSlot, ivec2(i % 64), 0).a);";
    sandbox.write("s.glsl", edited(FRAGMENT, "// 2, 4, 8, 16", heavy));
    let view = "--scene flat --size 448x400 --mode 1";
    assert!(sandbox.render(&format!("{view} --shaders s.glsl")) == sandbox.render(view));
}
