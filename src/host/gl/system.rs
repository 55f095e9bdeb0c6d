//! What a window needs on Linux and the BSDs, checked before winit would panic over it.

use std::os::unix::net::UnixStream;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use winit::event_loop::EventLoopBuilder;
use winit::platform::x11::EventLoopBuilderExtX11;

/// A shared library and the Debian package that holds it.
type Library = (&'static str, &'static str);

const X11: [Library; 6] = [
    ("libX11.so.6", "libx11-6"),
    ("libX11-xcb.so.1", "libx11-xcb1"),
    ("libXcursor.so.1", "libxcursor1"),
    ("libXi.so.6", "libxi6"),
    ("libxkbcommon.so.0", "libxkbcommon0"),
    ("libxkbcommon-x11.so.0", "libxkbcommon-x11-0"),
];

const WAYLAND: [Library; 3] = [
    ("libwayland-client.so.0", "libwayland-client0"),
    ("libwayland-egl.so.1", "libwayland-egl1"),
    ("libxkbcommon.so.0", "libxkbcommon0"),
];

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty())
}

/// The variable outlives its compositor in tmux, over ssh and in containers.
fn wayland_answers() -> bool {
    let folder = PathBuf::from(std::env::var_os("XDG_RUNTIME_DIR").unwrap_or_default());
    let socket = std::env::var_os("WAYLAND_DISPLAY").map(|name| folder.join(name));
    is_set("WAYLAND_SOCKET") || socket.is_some_and(|socket| UnixStream::connect(socket).is_ok())
}

/// Chooses Wayland if it answers, or else X11, and checks that one's libraries.
pub fn choose_display_server(events: &mut EventLoopBuilder<()>) -> Result<()> {
    let needed: &[Library] = if wayland_answers() {
        &WAYLAND
    } else if is_set("DISPLAY") {
        events.with_x11();
        &X11
    } else {
        &[]
    };
    // SAFETY: these are system libraries that winit is about to load in the same way.
    let is_missing = |(file, _): &&Library| unsafe { libloading::Library::new(file) }.is_err();
    let (files, packages): (Vec<_>, Vec<_>) = needed.iter().filter(is_missing).copied().unzip();
    ensure!(
        files.is_empty(),
        "a window needs {}, which cannot be loaded; on Debian or Ubuntu run: sudo apt install {}",
        files.join(" and "),
        packages.join(" ")
    );
    Ok(())
}
