//! Notices when a shader or a texture is saved. Looking at the paths a few times a second works on every file
//! system, and whether the editor writes in place or renames a new file over the old.

use std::fs::File;
use std::path::PathBuf;
use std::time::{Duration, Instant, SystemTime};

use crate::host::shader::ShaderLibrary;
use crate::host::texture::TextureSource;

const INTERVAL: Duration = Duration::from_millis(150);

/// What tells one state of a file from the next.
#[derive(Clone, PartialEq)]
struct Stamp {
    path: PathBuf,
    /// Its length and its time of change, if it exists.
    version: Option<(u64, Option<SystemTime>)>,
    /// An editor or a virus scanner may hold a file that has just been saved. Once it lets go, that
    /// counts as a save.
    is_held: bool,
}

type Stamps = Vec<Stamp>;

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

/// A file is opened only if it has changed since `before`, or was held then.
fn stamps(watched: &impl Watched, before: &[Stamp]) -> Stamps {
    let mut stamps = Vec::new();
    for path in watched.files() {
        let metadata = path.metadata().ok();
        let version = metadata.as_ref().map(|file| (file.len(), file.modified().ok()));
        let mut stamp = Stamp { path, version, is_held: false };
        if !before.contains(&stamp) && metadata.is_some_and(|file| file.is_file()) {
            stamp.is_held = File::open(&stamp.path).is_err();
        }
        stamps.push(stamp);
    }
    stamps
}

impl<W: Watched> Watcher<W> {
    pub fn new(watched: &W) -> Self {
        let now = stamps(watched, &[]);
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
        let now = stamps(&self.watched, &self.seen);
        let before = std::mem::replace(&mut self.seen, now);
        let is_saved = self.seen == before && self.seen != self.loaded;
        if is_saved {
            self.loaded = before;
        }
        is_saved
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn looks(watcher: &mut Watcher<TextureSource>) -> [bool; 3] {
        [(); 3].map(|()| {
            watcher.next_look = Instant::now();
            watcher.saw_a_save()
        })
    }

    /// A test that runs as root can open any file, so the hold is put into the stamps.
    #[test]
    fn a_file_that_was_held_when_it_was_saved_is_read_once_it_is_free() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut watcher = Watcher::new(&TextureSource::File(file.path().into()));
        assert_eq!(looks(&mut watcher), [false; 3]);
        watcher.seen[0].is_held = true;
        watcher.loaded[0].is_held = true;
        assert_eq!(looks(&mut watcher), [false, true, false]);
    }
}
