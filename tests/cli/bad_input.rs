//! Bad arguments and a lacking machine: one message, status 2, and nothing lost.

use std::fs;

use crate::common::{FRAGMENT, Sandbox};
use crate::support::{assert_refused, noise, stdout};

#[test]
fn bad_options_are_refused_with_their_cause() {
    let sandbox = Sandbox::new();
    for (options, cause) in [
        ("--mode trilnear", "did you mean 'trilinear'"),
        ("--mode 9", "use 1 to 8"),
        ("--texture chekker", "did you mean 'checker'"),
        ("--texture gone.png", "no such file"),
        ("--texture .", "is a folder"),
        ("--size 0x10", "at least 1x1"),
        ("--size 99999999999x1", "too large"),
        ("--size 16000x16000", "too large"),
        ("--size -5x5", "WIDTHxHEIGHT"),
        ("--lod-bias NaN", "finite"),
        ("--yaw inf", "finite"),
        ("--budget 5", "from 0.25 to 4"),
        ("--fov 180", "from 0.01 to 179"),
        ("--max-anisotropy 0.5", "at least 1"),
        ("--uv 1,2,3", "6 numbers"),
        ("--background red", "hex"),
        ("--min-lod 3 --max-lod -1", "above --max-lod"),
        ("--base-level 3 --max-level 2", "above --max-level"),
        ("--base-level 10", "0 to 9"),
        ("--base-level -1", "whole number"),
        ("--size 8x8 --inspect 8,0", "outside"),
    ] {
        assert_refused(sandbox.run(&format!("render --out x.png {options}")), cause);
    }
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 0);
}

#[test]
fn an_unwritable_output_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("file", "kept");
    sandbox.write("folder.png/inside", "kept");
    for (line, cause) in [
        ("render --size 8x8 --out gone/x.png", "no such file or folder"),
        ("render --size 8x8 --out folder.png", "is a folder"),
        ("render --size 8x8 --out x.jpg", "end the name in .png"),
        ("mips --out file", "is a file"),
        ("compare --out file/sub", "cannot create folder"),
        ("check --out file", "is a file"),
    ] {
        assert_refused(sandbox.run(line), cause);
    }
}

#[test]
fn no_command_overwrites_its_input() {
    let sandbox = Sandbox::new();
    sandbox.write("fragment.glsl", FRAGMENT);
    for name in ["level-1.png", "texfilter-modes.png", "crops.png"] {
        sandbox.save(name, &noise(4, 4));
    }
    for line in [
        "render --texture level-1.png --out ./level-1.png",
        "render --shaders . --out fragment.glsl",
        "mips --texture level-1.png --out .",
        "compare --texture crops.png --out .",
    ] {
        assert_refused(sandbox.run(line), "would overwrite an input");
    }
    assert!(!sandbox.path("level-0.png").exists());
    // Elsewhere this would open a window.
    #[cfg(target_os = "linux")]
    assert_refused(sandbox.run("--texture texfilter-modes.png"), "would overwrite an input");
}

#[test]
fn a_failed_run_leaves_the_old_output() {
    let sandbox = Sandbox::new();
    sandbox.write("x.png", "old");
    sandbox.write("s.glsl", "#version 330\nnonsense");
    assert_refused(sandbox.run("render --shaders s.glsl --out x.png"), "s.glsl:2");
    assert_eq!(fs::read(sandbox.path("x.png")).unwrap(), b"old");
}

/// The limit on file size stops the process in the middle of writing.
#[cfg(unix)]
#[test]
fn a_run_killed_while_writing_leaves_the_old_output() {
    let sandbox = Sandbox::new();
    sandbox.write("level-0.png", "old");
    let line = "ulimit -f 8; exec \"$0\" mips --texture bricks --out .";
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", line, env!("CARGO_BIN_EXE_texfilter")]).current_dir(sandbox.path(""));
    assert!(!shell.output().unwrap().status.success());
    assert_eq!(fs::read(sandbox.path("level-0.png")).unwrap(), b"old");
}

#[test]
fn a_closed_pipe_is_one_message() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Sandbox::new().command(["info"]).stdout(writer).output().unwrap();
    assert_refused(assert_cmd::assert::Assert::new(output), "standard output");
}

#[cfg(target_os = "linux")]
#[test]
fn a_missing_or_old_gl_is_explained() {
    let old = Sandbox::with_gl("3.1");
    let none = Sandbox::new().with_env("__EGL_VENDOR_LIBRARY_FILENAMES", "/nonexistent");
    for line in ["", "info", "render --out x.png", "check"] {
        assert_refused(old.run(line), "too old");
        assert_refused(none.run(line), "no usable OpenGL 3.3 driver");
    }
    none.run("mips --out levels").success();
}

#[cfg(target_os = "linux")]
#[test]
fn a_missing_x_library_is_named_with_its_package() {
    let sandbox =
        Sandbox::new().with_env("LD_LIBRARY_PATH", ".").with_env("DISPLAY", "/nonexistent");
    sandbox.write("libxkbcommon-x11.so.0", "");
    assert_refused(sandbox.run(""), "libxkbcommon-x11-0");
}

#[test]
fn help_is_grouped_and_has_examples() {
    let help = stdout(&Sandbox::new().run("--help").success());
    for part in ["Filter:", "Texture:", "Sampler:", "Frame:", "Examples:", "Exit status"] {
        assert!(help.contains(part), "{part}");
    }
}
