//! Reads the shaders out of archives, and out of the archives in those. Each format has a file here.
//! A nested archive passes through an unnamed temporary file; nothing else is written.

mod rars;
mod seven_zip;
mod seven_zip_memory;
mod tars;
mod zips;

use std::io::{self, BufReader, Read, Seek};

use tempfile::SpooledTempFile;

use super::names;
use super::obstacle::Obstacle;
use super::tree::{self, Interest, Kind, Node, TreeBuilder, components};
use crate::shading::{MAX_SHADER_BYTES, ShaderFile};
use crate::support::language::Text;
use crate::support::{files, untrusted};
use crate::text;

// Each limit holds for one archive, so that passing it costs that archive's row alone.
const MAX_DEPTH: usize = 6;
const MAX_ENTRIES: usize = 500_000;
/// What has to be unpacked, beyond twenty times the archive's own size.
const MAX_UNPACKED: u64 = 2 << 30;
const MAX_SHADER_TEXT: u64 = 256 << 20;
/// The most that a decoder may need for its dictionary. The usual programs ask for no more at their best setting.
const MAX_DICTIONARY: u64 = 256 << 20;
/// Archives within its archives, beyond one for every 128 bytes of its own size.
const MAX_NESTED: u64 = 2000;
/// An archive with no answer yet is given up once this many in it have passed a limit.
const MAX_REFUSALS: usize = 3;

/// Where an archive's bytes are: a file, or the copy of a nested one.
trait Source: Read + Seek + Send {}
impl<T: Read + Seek + Send> Source for T {}

/// An archive that is named on the command line, or lies in a folder.
pub fn open(name: &str, file: impl Read + Seek + Send + 'static, size: u64) -> Kind {
    Unpacker { depth: 1, size, ..Unpacker::default() }
        .unpack(name, Box::new(BufReader::new(file)))
        .0
}

/// An unpacker is one archive being read, with how much of each limit it has used.
#[derive(Default)]
struct Unpacker {
    depth: usize,
    size: u64,
    tree: TreeBuilder,
    entries: usize,
    unpacked: u64,
    shader_text: u64,
    /// The archives directly in it, and those in them.
    own_archives: u64,
    deeper_archives: u64,
    refusals: usize,
    has_answer: bool,
}

impl Unpacker {
    /// Returns what the archive holds, and the number of archives that were opened in it.
    fn unpack(mut self, name: &str, source: Box<dyn Source>) -> (Kind, u64) {
        match untrusted::without_panics(|| self.read(name, source)) {
            Some(Ok(())) => {
                (Kind::Archive(self.tree.finish()), self.own_archives + self.deeper_archives)
            }
            // What a refused archive held is not counted against the class around it.
            Some(Err(obstacle)) => (Kind::Closed(obstacle), 0),
            None => (Kind::Closed(damaged("its decoder gave up")), 0),
        }
    }

    /// The format goes by the content, since students rename archives.
    fn read(&mut self, name: &str, mut source: Box<dyn Source>) -> Result<(), Obstacle> {
        let head = head_of(&mut source)?;
        if names::is_volume(name) || zips::is_split(&mut source)? {
            return Err(Obstacle::Split);
        }
        source.rewind().map_err(damaged)?;
        match head[..] {
            [b'P', b'K', ..] => self.zip(source),
            [b'7', b'z', 0xbc, 0xaf, ..] => self.seven_zip(source),
            [b'R', b'a', b'r', b'!', ..] => self.rar(source),
            [0x1f, 0x8b, ..] => self.gzip(name, source),
            _ if tars::is_tar(&head) => self.tar(source),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Err(Obstacle::Foreign("xz".into())),
            [b'B', b'Z', b'h', ..] => Err(Obstacle::Foreign("bzip2".into())),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Err(Obstacle::Foreign("zstd".into())),
            [] => Err(damaged("the file is empty")),
            _ => Err(damaged("it does not start as an archive does")),
        }
    }

    fn count(&mut self, entries: usize) -> Result<(), Obstacle> {
        self.entries += entries;
        if self.entries > MAX_ENTRIES {
            return Err(Obstacle::TooMuch(text!(
                "{MAX_ENTRIES} entries",
                "至多 {MAX_ENTRIES} 个条目"
            )));
        }
        Ok(())
    }

    fn bytes_left(&self) -> u64 {
        (MAX_UNPACKED + 20 * self.size).saturating_sub(self.unpacked)
    }

    fn charge(&mut self, bytes: u64) -> Result<(), Obstacle> {
        if bytes > self.bytes_left() {
            let gib = MAX_UNPACKED >> 30;
            return Err(Obstacle::TooMuch(text!("{gib} GiB unpacked", "解压后至多 {gib} GiB")));
        }
        self.unpacked += bytes;
        Ok(())
    }

    /// Adds a folder, or a file of which only the name matters.
    fn add_unread(&mut self, path: &str) {
        let mut folders = components(path);
        match folders.pop() {
            Some(name) if !is_folder(path) => self.add_node(&folders, name, Kind::unread(name), 0),
            _ => _ = self.tree.folder(&components(path)),
        }
    }

    /// Adds a file that is of interest, from its data or from why that cannot be had.
    fn add(
        &mut self,
        path: &str,
        interest: Interest,
        size: u64,
        data: Result<&mut dyn Read, Obstacle>,
    ) -> Result<(), Obstacle> {
        let mut folders = components(path);
        let name = folders.pop().unwrap_or_default();
        let kind = if interest == Interest::Archive {
            data.and_then(|data| self.nested(name, data, size)).unwrap_or_else(Kind::Closed)
        } else {
            self.shader_text += size.min(MAX_SHADER_BYTES);
            Kind::of_text(name, data.and_then(|data| shader_file(name, data, size)), interest)
        };
        let refusal = match &kind {
            Kind::Closed(refusal @ Obstacle::TooMuch(_)) => Some(refusal.clone()),
            _ => None,
        };
        self.refusals += usize::from(refusal.is_some());
        self.add_node(&folders, name, kind, size);

        if self.shader_text > MAX_SHADER_TEXT {
            let mib = MAX_SHADER_TEXT >> 20;
            return Err(Obstacle::TooMuch(text!(
                "{mib} MiB of shaders and text",
                "着色器和文本至多 {mib} MiB"
            )));
        }
        if self.deeper_archives > MAX_NESTED + self.size / 128 {
            return Err(Obstacle::TooMuch(text!(
                "{MAX_NESTED} nested archives",
                "至多嵌套 {MAX_NESTED} 个压缩包"
            )));
        }
        match refusal {
            Some(refusal)
                if self.depth > 1 && !self.has_answer && self.refusals >= MAX_REFUSALS =>
            {
                Err(refusal)
            }
            _ => Ok(()),
        }
    }

    fn add_node(&mut self, folders: &[&str], name: &str, kind: Kind, length: u64) {
        let node = Node { name: name.to_owned(), kind, disk: None, length };
        self.has_answer |=
            node.may_hold_answer() && !matches!(node.kind, Kind::Closed(Obstacle::TooMuch(_)));
        self.tree.folder(folders).add(node);
    }

    fn nested(&mut self, name: &str, data: &mut dyn Read, size: u64) -> Result<Kind, Obstacle> {
        if self.depth >= MAX_DEPTH {
            return Err(Obstacle::TooMuch(text!(
                "{MAX_DEPTH} archives deep",
                "至多嵌套 {MAX_DEPTH} 层"
            )));
        }
        // A byte more than it should have, so that its checksum is reached.
        let (copy, _) = copied(data.take(size.saturating_add(1)))?;
        let inner = Self { depth: self.depth + 1, size, ..Self::default() };
        let (kind, archives_in_it) = inner.unpack(name, Box::new(BufReader::new(copy)));
        self.own_archives += 1;
        self.deeper_archives += archives_in_it;
        Ok(kind)
    }
}

fn is_folder(path: &str) -> bool {
    path.ends_with(['/', '\\'])
}

fn interest_in(path: &str, size: u64) -> Option<Interest> {
    let mut folders = components(path);
    let name = folders.pop()?;
    if is_folder(path) { None } else { tree::interest(&folders, name, size) }
}

fn damaged(error: impl ToString) -> Obstacle {
    Obstacle::Damaged(error.to_string())
}

/// `left` counts the files of interest that an archive lists, and that its decoder never came to.
fn ensure_none_left(left: usize) -> Result<(), Obstacle> {
    if left > 0 {
        return Err(damaged(format!(
            "{left} of the files that it lists could not be reached, or share their name with another"
        )));
    }
    Ok(())
}

fn dictionary_too_large() -> Obstacle {
    let mib = MAX_DICTIONARY >> 20;
    Obstacle::TooMuch(text!("{mib} MiB for its dictionary", "字典至多 {mib} MiB"))
}

fn head_of(input: &mut dyn Read) -> Result<Vec<u8>, Obstacle> {
    let mut head = Vec::new();
    input.take(512).read_to_end(&mut head).map_err(damaged)?;
    Ok(head)
}

fn temporary_file() -> SpooledTempFile {
    tempfile::spooled_tempfile(1 << 20)
}

/// A temporary copy that is ready to be read, and its length.
fn copied(data: impl Read) -> Result<(SpooledTempFile, u64), Obstacle> {
    use io::ErrorKind::{NotFound, PermissionDenied, StorageFull};
    let mut copy = temporary_file();
    match io::copy(&mut BufReader::with_capacity(1 << 16, data), &mut copy) {
        Ok(length) => {
            copy.rewind().map_err(damaged)?;
            Ok((copy, length))
        }
        Err(error) if matches!(error.kind(), StorageFull | PermissionDenied | NotFound) => {
            Err(Obstacle::Unreadable(text!(
                "there is no room for a temporary file; free some, and check it again",
                "无法写入临时文件；请腾出空间后重新检查"
            )))
        }
        Err(error) => Err(damaged(error)),
    }
}

fn shader_file(name: &str, data: &mut dyn Read, size: u64) -> Result<ShaderFile, Obstacle> {
    if size > MAX_SHADER_BYTES {
        return Err(Obstacle::Unreadable(
            Text::literal(name).because(&files::too_large(MAX_SHADER_BYTES)),
        ));
    }
    let mut bytes = Vec::new();
    data.take(size + 1).read_to_end(&mut bytes).map_err(damaged)?;
    if bytes.len() as u64 != size {
        return Err(damaged(format!("{name} is not as long as it should be")));
    }
    ShaderFile::decode(name, &bytes)
        .map_err(|error| Obstacle::Unreadable(Text::literal(name).because(&Text::of_error(&error))))
}
