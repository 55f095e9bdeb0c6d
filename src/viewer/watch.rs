//! Notices when a shader is saved. Looking at the paths a few times a second works on every file
//! system, and whether the editor writes in place or renames a new file over the old.

use std::path::PathBuf;
use std::time::{Duration, Instant, SystemTime};

use crate::host::shader::ShaderLibrary;

const INTERVAL: Duration = Duration::from_millis(150);

/// The length and the time of change of each watched file that exists.
type Stamps = Vec<(PathBuf, Option<(u64, Option<SystemTime>)>)>;

pub struct Watcher {
    library: ShaderLibrary,
    loaded: Stamps,
    seen: Stamps,
    pub next_look: Instant,
}

fn stamps(library: &ShaderLibrary) -> Stamps {
    let mut stamps = Vec::new();
    for path in library.paths() {
        let state = path.metadata().ok().map(|file| (file.len(), file.modified().ok()));
        stamps.push((path, state));
    }
    stamps
}

impl Watcher {
    pub fn new(library: &ShaderLibrary) -> Self {
        let now = stamps(library);
        Self { library: library.clone(), loaded: now.clone(), seen: now, next_look: Instant::now() }
    }

    /// Adds the files of a library that was just read, which may be others than before.
    pub fn follow(&mut self, library: &ShaderLibrary) {
        if library.paths() != self.library.paths() {
            *self = Self::new(library);
        }
    }

    /// Returns true once for each save, when the files have stopped changing.
    pub fn saw_a_save(&mut self) -> bool {
        if Instant::now() < self.next_look {
            return false;
        }
        self.next_look = Instant::now() + INTERVAL;
        let before = std::mem::replace(&mut self.seen, stamps(&self.library));
        let is_saved = self.seen == before && self.seen != self.loaded;
        if is_saved {
            self.loaded = before;
        }
        is_saved
    }
}
