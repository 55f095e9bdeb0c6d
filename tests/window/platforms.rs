//! Monitors, display servers and drivers other than the usual.

use std::fs::{self, File};
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use x11rb::protocol::xproto::ConnectionExt;

use crate::common::Sandbox;
use crate::desktop::{self, Desktop, Process, until};

#[test]
fn the_default_size_fits_a_laptop_and_a_given_one_is_kept() {
    let laptop = |options: &[&str]| {
        let sandbox = Sandbox::on_llvmpipe().with_env("WINIT_X11_SCALE_FACTOR", "1.5");
        let command = sandbox.command(options);
        let desktop = Desktop::run(sandbox, command, "1920x1080");
        desktop.x.get_geometry(desktop.window).unwrap().reply().unwrap()
    };
    // At 150 % the title bar takes 48 pixels, and the taskbar 72.
    let fitted = laptop(&[]);
    assert!(
        fitted.y as u16 + 48 + fitted.height <= 1080 - 72 && fitted.height >= 720,
        "{}",
        fitted.height
    );
    assert_eq!(fitted.width * 9, fitted.height * 16);
    assert_eq!(laptop(&["--size", "1280x720"]).width, 1920);
}

#[test]
fn a_stale_wayland_display_falls_back_to_x11() {
    let sandbox = Sandbox::on_llvmpipe()
        .with_env("WAYLAND_DISPLAY", "wayland-gone")
        .with_env("XDG_RUNTIME_DIR", "/tmp");
    Desktop::open(sandbox, "--mode 4").wait_for("--mode 4");
}

#[test]
fn the_window_opens_where_glx_is_held_to_indirect_rendering() {
    let sandbox = Sandbox::on_llvmpipe().with_env("LIBGL_ALWAYS_INDIRECT", "1");
    Desktop::open(sandbox, "--mode 4").wait_for("--mode 4");

    let (_server, display) = desktop::server(desktop::SCREEN);
    let without_egl = Sandbox::on_llvmpipe()
        .with_env("DISPLAY", &display)
        .with_env("LIBGL_ALWAYS_INDIRECT", "1")
        .with_env("__EGL_VENDOR_LIBRARY_FILENAMES", "/nonexistent");
    let run = without_egl.run("").code(2);
    assert!(String::from_utf8_lossy(&run.get_output().stderr).contains("unset LIBGL_ALWAYS"));
}

#[test]
fn the_window_runs_on_wayland() {
    let mut sandbox = Sandbox::on_llvmpipe().with_env("WAYLAND_DISPLAY", "test");
    sandbox.env.push(("XDG_RUNTIME_DIR", sandbox.path("").display().to_string()));
    fs::set_permissions(sandbox.path(""), fs::Permissions::from_mode(0o700)).unwrap();
    let mut weston = Command::new("weston");
    weston.args(["--backend=headless-backend.so", "--use-pixman", "--no-config", "--socket=test"]);
    weston.envs(sandbox.env.clone()).env_remove("WAYLAND_DISPLAY").stderr(Stdio::null());
    let _weston = Process(weston.spawn().expect("weston is needed"));
    until("the compositor", || sandbox.path("test").exists().then_some(()));

    // The protocol's log shows each frame that is handed over, and a save asks for one more.
    sandbox.write("mine.glsl", crate::common::FRAGMENT);
    let mut command = sandbox.command(["--size", "320x180", "--shaders", "mine.glsl"]);
    command.env("WAYLAND_DEBUG", "client").stderr(File::create(sandbox.path("log")).unwrap());
    let mut app = Process(command.spawn().unwrap());
    let log = || fs::read_to_string(sandbox.path("log")).unwrap();
    until("a frame", || log().contains(", 320, 180, 1280, ").then_some(()));
    sandbox.write("mine.glsl", include_str!("../fixtures/student.glsl"));
    until("another frame", || {
        log().split_once("shaders reloaded")?.1.contains(".commit()").then_some(())
    });
    assert!(app.0.try_wait().unwrap().is_none());

    sandbox.write("libwayland-egl.so.1", "");
    let refused = sandbox.with_env("LD_LIBRARY_PATH", ".").run("").code(2);
    assert!(
        String::from_utf8_lossy(&refused.get_output().stderr)
            .contains("apt install libwayland-egl1")
    );
}

/// The only way to a context on Windows and macOS.
#[test]
fn without_egl_commands_draw_in_a_hidden_window() {
    let (_server, display) = desktop::server(desktop::SCREEN);
    let hidden = Sandbox::on_llvmpipe()
        .with_env("DISPLAY", &display)
        .with_env("__EGL_VENDOR_LIBRARY_FILENAMES", "/nonexistent");
    assert!(
        hidden.render("--mode 8 --size 320x180")
            == Sandbox::on_llvmpipe().render("--mode 8 --size 320x180")
    );
}

#[test]
fn an_old_gl_under_a_display_is_explained() {
    let (_server, display) = desktop::server(desktop::SCREEN);
    let run = Sandbox::with_gl("3.1").with_env("DISPLAY", &display).run("").code(2);
    assert!(String::from_utf8_lossy(&run.get_output().stderr).contains("too old"));
}
