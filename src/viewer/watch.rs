//! Notices when a shader or a texture is saved. Looking at the paths a few times a second works on every file
//! system, and whether the editor writes in place or renames a new file over the old.

use std::path::PathBuf;
use std::time::{Duration, Instant, SystemTime};

use crate::host::shader::ShaderLibrary;
use crate::host::texture::TextureSource;

const INTERVAL: Duration = Duration::from_millis(150);

/// The length and the time of change of each watched file that exists.
type Stamps = Vec<(PathBuf, Option<(u64, Option<SystemTime>)>)>;

/// Something that is read from files.
pub trait Watched: Clone {
    fn files(&self) -> Vec<PathBuf>;
}

impl Watched for ShaderLibrary {
    fn files(&self) -> Vec<PathBuf> {
        self.paths()
    }
}

impl Watched for TextureSource {
    fn files(&self) -> Vec<PathBuf> {
        self.path().into_iter().map(PathBuf::from).collect()
    }
}

pub struct Watcher<W> {
    watched: W,
    loaded: Stamps,
    seen: Stamps,
    pub next_look: Instant,
}

fn stamps(watched: &impl Watched) -> Stamps {
    let mut stamps = Vec::new();
    for path in watched.files() {
        let state = path.metadata().ok().map(|file| (file.len(), file.modified().ok()));
        stamps.push((path, state));
    }
    stamps
}

impl<W: Watched> Watcher<W> {
    pub fn new(watched: &W) -> Self {
        let now = stamps(watched);
        Self { watched: watched.clone(), loaded: now.clone(), seen: now, next_look: Instant::now() }
    }

    /// Turns to the files of something that was just read, if they are others than before.
    pub fn follow(&mut self, watched: &W) {
        if watched.files() != self.watched.files() {
            *self = Self::new(watched);
        }
    }

    /// Returns true once for each save, when the files have stopped changing.
    pub fn saw_a_save(&mut self) -> bool {
        if Instant::now() < self.next_look {
            return false;
        }
        self.next_look = Instant::now() + INTERVAL;
        let before = std::mem::replace(&mut self.seen, stamps(&self.watched));
        let is_saved = self.seen == before && self.seen != self.loaded;
        if is_saved {
            self.loaded = before;
        }
        is_saved
    }
}
