//! What the command tests and the window tests share: a scratch folder, and the binary run in it.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use image::RgbImage;
use tempfile::TempDir;

pub const FRAGMENT: &str = include_str!("../../glsl/fragment.glsl");
pub const VERTEX: &str = include_str!("../../glsl/vertex.glsl");

/// An empty folder in which the binary runs with no display and no checkout.
pub struct Sandbox {
    pub folder: TempDir,
    pub env: Vec<(&'static str, String)>,
}

impl Sandbox {
    pub fn new() -> Self {
        Self { folder: tempfile::tempdir().unwrap(), env: Vec::new() }
    }

    /// On Linux this draws with Mesa's llvmpipe, whatever card the machine has. It is for the tests
    /// that set Mesa's variables, or need more exactness than OpenGL promises.
    pub fn on_llvmpipe() -> Self {
        Self::new().with_env("LIBGL_ALWAYS_SOFTWARE", "1").with_env("GALLIUM_DRIVER", "llvmpipe")
    }

    /// Mesa then gives this version and refuses any newer one. Its shader cache does not know of
    /// that, and what another version left there can crash it.
    #[cfg(target_os = "linux")]
    pub fn with_gl(version: &str) -> Self {
        Self::on_llvmpipe()
            .with_env("MESA_GL_VERSION_OVERRIDE", version)
            .with_env("MESA_GLSL_VERSION_OVERRIDE", &(version.replace('.', "") + "0"))
            .with_env("MESA_SHADER_CACHE_DISABLE", "true")
    }

    pub fn with_env(mut self, name: &'static str, value: &str) -> Self {
        self.env.push((name, value.into()));
        self
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn command(&self, args: impl IntoIterator<Item: AsRef<OsStr>>) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_texfilter"));
        command.args(args).current_dir(self.folder.path()).env("LC_MESSAGES", "C");
        // On a busy machine a right answer can pass the usual limit, which few tests are about.
        let has = |word: &str| command.get_args().any(|arg| arg == word);
        if has("check") && !has("--timeout") {
            command.args(["--timeout", "600"]);
        }
        for name in ["DISPLAY", "WAYLAND_DISPLAY", "CARGO_MANIFEST_DIR", "LC_ALL", "LANG"] {
            command.env_remove(name);
        }
        // The frames are small, so llvmpipe's optimiser and its threads would take longer than they save.
        command.env("GALLIVM_PERF", "nopt").env("LP_NUM_THREADS", "0");
        // A run is short, and would spend a fifth of its time on faulting in small pages.
        command.env("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1").envs(self.env.clone());
        command
    }

    /// Runs a command line whose arguments have no spaces.
    pub fn run(&self, line: &str) -> assert_cmd::assert::Assert {
        assert_cmd::Command::from_std(self.command(line.split_whitespace())).assert()
    }

    pub fn image(&self, name: &str) -> RgbImage {
        image::open(self.path(name)).unwrap().into_rgb8()
    }

    pub fn render(&self, options: &str) -> RgbImage {
        self.run(&format!("render --out frame.png {options}")).success();
        self.image("frame.png")
    }
}

/// `source` with one piece of text replaced, which must be there.
#[track_caller]
pub fn edited(source: &str, from: &str, to: &str) -> String {
    assert!(source.contains(from), "the shader no longer contains `{from}`");
    source.replace(from, to)
}

/// The share of the pixels in which no channel differs by more than `steps`.
#[track_caller]
pub fn share_within(a: &RgbImage, b: &RgbImage, steps: u8) -> f64 {
    assert_eq!(a.dimensions(), b.dimensions());
    let close =
        a.pixels().zip(b.pixels()).filter(|(a, b)| (0..3).all(|i| a[i].abs_diff(b[i]) <= steps));
    close.count() as f64 / a.pixels().len() as f64
}

pub fn crop(image: &RgbImage, [x, y, width, height]: [u32; 4]) -> RgbImage {
    image::imageops::crop_imm(image, x, y, width, height).to_image()
}
