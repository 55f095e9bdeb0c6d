//! texfilter in a real window on an X server of its own, with real key presses.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use image::RgbImage;
use x11rb::protocol::xproto::{ConnectionExt, ImageFormat, Window};
use x11rb::rust_connection::RustConnection;

use crate::common::{Sandbox, crop, share_within};

/// Generous, since the machine may be busy. Nothing waits this long unless it is failing.
const PATIENCE: Duration = Duration::from_secs(30);

pub const SCREEN: &str = "1400x900";

/// Stops its process when a test ends, however it ends.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Desktop {
    pub app: Process,
    pub sandbox: Sandbox,
    pub x: RustConnection,
    pub window: Window,
    display: String,
    _server: Process,
}

#[track_caller]
pub fn until<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        if let Some(result) = attempt() {
            return result;
        }
        sleep(Duration::from_millis(30));
    }
    panic!("gave up waiting for {what}");
}

/// An X server and its display name.
pub fn server(screen: &str) -> (Process, String) {
    let args = [
        "-displayfd",
        "1",
        "-screen",
        "0",
        &format!("{screen}x24"),
        "-nolisten",
        "tcp",
        "-noreset",
    ];
    let mut server = Process(
        Command::new("Xvfb")
            .args(args)
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("Xvfb is needed"),
    );
    let mut number = String::new();
    BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
    (server, format!(":{}", number.trim()))
}

/// The middle of the frame, where no overlay may be but the close-up's marker.
pub fn middle(frame: &RgbImage) -> RgbImage {
    let (width, height) = frame.dimensions();
    crop(frame, [width / 4, height / 3, width / 2, height / 3])
}

impl Desktop {
    /// A 640×360 window, unless the options give a size.
    pub fn open(sandbox: Sandbox, options: &str) -> Self {
        let size = if options.contains("--size") { "" } else { "--size 640x360" };
        let command = sandbox.command(format!("{size} {options}").split_whitespace());
        Self::run(sandbox, command, SCREEN)
    }

    pub fn run(sandbox: Sandbox, mut command: Command, screen: &str) -> Self {
        let (_server, display) = server(screen);
        command
            .env("WINIT_X11_SCALE_FACTOR", "1")
            .envs(sandbox.env.clone())
            .env("DISPLAY", &display);
        let [out, err] = ["stdout", "stderr"].map(|name| File::create(sandbox.path(name)).unwrap());
        let app = Process(command.stdout(out).stderr(err).spawn().unwrap());
        let (x, _) = x11rb::connect(Some(&display)).unwrap();
        let mut desktop = Self { app, sandbox, x, window: 0, display, _server };
        desktop.window = until("the window", || {
            desktop.xdotool("search --onlyvisible --name ^(texfilter|minimal):").parse().ok()
        });
        desktop.xdotool("windowfocus --sync WINDOW");
        desktop
    }

    /// `WINDOW` in the arguments stands for ours.
    pub fn xdotool(&self, arguments: &str) -> String {
        let arguments = arguments.replace("WINDOW", &self.window.to_string());
        let output = Command::new("xdotool")
            .args(arguments.split(' '))
            .env("DISPLAY", &self.display)
            .output();
        String::from_utf8(output.expect("xdotool is needed").stdout).unwrap().trim().to_owned()
    }

    pub fn press(&self, keys: &str) {
        self.xdotool(&format!("key {keys}"));
    }

    /// For the tests that compare the middle of the frame, where a close-up would mark its part.
    pub fn without_close_ups(self) -> Self {
        self.press("z");
        self
    }

    pub fn set_layout(&self, layout: &str) {
        let status = Command::new("setxkbmap").arg(layout).env("DISPLAY", &self.display).status();
        assert!(status.expect("setxkbmap is needed").success());
    }

    pub fn point(&self, x: u32, y: u32) {
        self.xdotool(&format!("mousemove --window WINDOW {x} {y}"));
    }

    pub fn drag(&self, from: (u32, u32), to: (u32, u32)) {
        self.point(from.0, from.1);
        self.xdotool("mousedown 1");
        self.point(to.0, to.1);
        self.xdotool("mouseup 1");
    }

    pub fn log(&self, stream: &str) -> String {
        fs::read_to_string(self.sandbox.path(stream)).unwrap()
    }

    pub fn screenshot(&self) -> RgbImage {
        let size = self.x.get_geometry(self.window).unwrap().reply().unwrap();
        let request =
            self.x.get_image(ImageFormat::Z_PIXMAP, self.window, 0, 0, size.width, size.height, !0);
        let rgb = request
            .unwrap()
            .reply()
            .unwrap()
            .data
            .chunks(4)
            .flat_map(|p| [p[2], p[1], p[0]])
            .collect();
        RgbImage::from_raw(size.width.into(), size.height.into(), rgb).unwrap()
    }

    #[track_caller]
    pub fn wait_for_title(&self, start: &str) {
        until(start, || self.xdotool("getwindowname WINDOW").starts_with(start).then_some(()));
    }

    #[track_caller]
    pub fn wait_for_error(&self, text: &str) {
        until(text, || self.log("stderr").contains(text).then_some(()));
    }

    /// Waits until a part of the window is the same as that part of `expected`, and returns it all.
    #[track_caller]
    pub fn wait_for_part(
        &self,
        what: &str,
        expected: &RgbImage,
        part: impl Fn(&RgbImage) -> RgbImage,
    ) -> RgbImage {
        let matches = |shot: &RgbImage| {
            shot.dimensions() == expected.dimensions()
                && share_within(&part(shot), &part(expected), 1) > 0.9995
        };
        until(what, || Some(self.screenshot()).filter(matches))
    }

    /// Waits until the middle of the window is what `render` draws with these options.
    #[track_caller]
    pub fn wait_for(&self, options: &str) -> RgbImage {
        let size = if options.contains("--size") { "" } else { "--size 640x360" };
        self.wait_for_part(options, &self.sandbox.render(&format!("{size} {options}")), middle)
    }

    /// Presses L, and returns the options of the command that is printed.
    pub fn printed_options(&self) -> String {
        let before = self.log("stdout").len();
        self.press("l");
        let line = until("the command", || {
            Some(self.log("stdout")[before..].to_owned()).filter(|l| l.ends_with('\n'))
        });
        line.strip_prefix("texfilter render ").unwrap().split(" --out").next().unwrap().to_owned()
    }
}
