//! Reads the shaders out of zip, tar, tar.gz and 7z archives, and out of the archives in those.
//! A nested archive passes through an unnamed temporary file; nothing else is written.

use std::io::{self, BufReader, Read, Seek};

use flate2::read::MultiGzDecoder;
use zip::result::ZipError;

use super::names;
use super::obstacle::Obstacle;
use super::tree::{Kind, Node, Role, Shader, TreeBuilder, components};
use crate::host::shader::{MAX_SHADER_BYTES, ShaderFile};
use crate::support::files;
use crate::support::language::Text;
use crate::text;

// Each limit holds for one archive, so that passing it costs that archive's row alone.
const MAX_DEPTH: usize = 6;
const MAX_ENTRIES: usize = 500_000;
/// What has to be unpacked, beyond twenty times the archive's own size.
const MAX_UNPACKED: u64 = 2 << 30;
const MAX_SHADER_TEXT: u64 = 256 << 20;
/// Archives within its archives, beyond one for every 128 bytes of its own size.
const MAX_NESTED: u64 = 2000;
/// An archive with no answer yet is given up once this many in it have passed a limit.
const MAX_REFUSALS: usize = 3;

const SHADERS: [&str; 8] = ["glsl", "frag", "fs", "fsh", "vert", "vs", "vsh", "shader"];
const ARCHIVES: [&str; 11] =
    ["zip", "tar", "gz", "tgz", "7z", "rar", "xz", "txz", "bz2", "zst", "zipx"];
/// A longer text file is a log or a list.
const MAX_TXT_BYTES: u64 = 256 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Interest {
    Shader,
    /// A `.txt`, which is a shader only if it reads like an answer.
    Text,
    Archive,
}

/// Whether a file has to be read. `folders` lead to it from the archive or the input.
pub fn interest(folders: &[&str], name: &str, size: u64) -> Option<Interest> {
    // The first folder may be a student's, whatever its name.
    let is_built = folders.iter().skip(1).any(|folder| names::is_build(folder));
    match names::extension(name).as_str() {
        _ if names::is_junk(name) || folders.iter().any(|folder| names::is_junk(folder)) => None,
        extension if SHADERS.contains(&extension) => Some(Interest::Shader),
        _ if is_built => None,
        "txt" if size <= MAX_TXT_BYTES && !names::marks_a_project(name) => Some(Interest::Text),
        extension => ARCHIVES.contains(&extension).then_some(Interest::Archive),
    }
}

pub fn unread(name: &str) -> Kind {
    if names::is_junk(name) { Kind::Junk } else { Kind::Other }
}

pub fn shader_or_text(shader: Shader, interest: Interest) -> Kind {
    let is_glsl = shader.file.as_ref().is_ok_and(|file| file.written().has_version());
    let is_shader = interest == Interest::Shader || (is_glsl && shader.role != Role::Fragment);
    if is_shader { Kind::Shader(shader) } else { Kind::Other }
}

#[derive(Clone, Copy)]
enum Format {
    Zip,
    SevenZip,
    TarGz,
    Tar,
}

/// By content, since students rename archives.
fn format_of(head: &[u8]) -> Result<Format, Obstacle> {
    let foreign = |kind: &str| Err(Obstacle::Foreign(kind.into()));
    match head {
        [b'P', b'K', ..] => Ok(Format::Zip),
        [b'7', b'z', 0xbc, 0xaf, ..] => Ok(Format::SevenZip),
        [0x1f, 0x8b, ..] => Ok(Format::TarGz),
        _ if head.get(257..262) == Some(b"ustar") => Ok(Format::Tar),
        [b'R', b'a', b'r', b'!', ..] => foreign("RAR (.rar)"),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => foreign("xz"),
        [b'B', b'Z', b'h', ..] => foreign("bzip2"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => foreign("zstd"),
        [] => Err(Obstacle::Damaged("the file is empty".into())),
        _ => Err(Obstacle::Damaged("it does not start as an archive does".into())),
    }
}

fn damaged(error: impl ToString) -> Obstacle {
    Obstacle::Damaged(error.to_string())
}

fn head_of(input: &mut dyn Read) -> Result<Vec<u8>, Obstacle> {
    let mut head = Vec::new();
    input.take(512).read_to_end(&mut head).map_err(damaged)?;
    Ok(head)
}

/// An archive that is named on the command line, or lies in a folder.
pub fn open(file: impl Read + Seek, size: u64) -> Kind {
    Unpacker::new(1, size).unpack(BufReader::new(file)).0
}

/// One archive being read.
struct Unpacker {
    depth: usize,
    size: u64,
    tree: TreeBuilder,
    entries: usize,
    unpacked: u64,
    shader_text: u64,
    /// The archives directly in it, and those in them.
    archives: [u64; 2],
    refusals: usize,
    has_answer: bool,
}

impl Unpacker {
    fn new(depth: usize, size: u64) -> Self {
        let tree = TreeBuilder::default();
        Self {
            depth,
            size,
            tree,
            entries: 0,
            unpacked: 0,
            shader_text: 0,
            archives: [0; 2],
            refusals: 0,
            has_answer: false,
        }
    }

    /// With the number of archives that were opened in it.
    fn unpack(mut self, mut input: impl Read + Seek) -> (Kind, u64) {
        let read = head_of(&mut input).and_then(|head| {
            input.rewind().map_err(damaged)?;
            let input: &mut dyn Seekable = &mut input;
            match format_of(&head)? {
                Format::Zip => self.zip(input),
                Format::SevenZip => self.seven_zip(input),
                Format::TarGz => self.tar(&mut MultiGzDecoder::new(input)),
                Format::Tar => self.tar(input),
            }
        });
        match read {
            Ok(()) => (self.tree.finish(Kind::Archive), self.archives[0] + self.archives[1]),
            // What a refused archive held is not counted against the class around it.
            Err(obstacle) => (Kind::Closed(obstacle), 0),
        }
    }

    fn zip(&mut self, input: &mut dyn Seekable) -> Result<(), Obstacle> {
        use zip::CompressionMethod::{Deflate64, Deflated, Stored};
        let unusual = || Obstacle::Foreign("split or unusually compressed zip".into());
        let explain = |error: ZipError| match error {
            ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => Obstacle::Encrypted,
            ZipError::UnsupportedArchive(_) => unusual(),
            other => damaged(other),
        };
        let mut zip = zip::ZipArchive::new(input).map_err(explain)?;
        self.count(zip.len())?;
        for i in 0..zip.len() {
            let entry = zip.by_index_data(i).map_err(explain)?;
            let path = names::decode(entry.name_raw());
            let size = entry.size();
            let is_encrypted = entry.encrypted();
            let is_link = entry.is_symlink();
            let is_usual = matches!(entry.compression(), Stored | Deflated | Deflate64);
            match self.interest_in(&path, size).filter(|_| !is_link) {
                None => self.add(&path, None, size, Ok(&mut io::empty()))?,
                interest => {
                    self.charge(size)?;
                    let file = if is_encrypted {
                        Err(Obstacle::Encrypted)
                    } else if !is_usual {
                        Err(unusual())
                    } else {
                        zip.by_index(i).map_err(explain)
                    };
                    match file {
                        Ok(mut file) => self.add(&path, interest, size, Ok(&mut file))?,
                        Err(obstacle) => self.add(&path, interest, size, Err(obstacle))?,
                    }
                }
            }
        }
        Ok(())
    }

    fn tar(&mut self, input: &mut dyn Read) -> Result<(), Obstacle> {
        let mut tar = tar::Archive::new(input);
        for entry in tar.entries().map_err(damaged)? {
            let mut entry = entry.map_err(damaged)?;
            let mut path = names::decode(&entry.path_bytes());
            let kind = entry.header().entry_type();
            self.count(1)?;
            // Even what is skipped has to be unpacked.
            self.charge(entry.size())?;
            path.extend(kind.is_dir().then_some('/'));
            let interest = self.interest_in(&path, entry.size()).filter(|_| kind.is_file());
            if !kind.is_pax_global_extensions() {
                self.add(&path, interest, entry.size(), Ok(&mut entry))?;
            }
        }
        // The checksum comes after the padding.
        match io::copy(&mut tar.into_inner().take(1 << 20), &mut io::sink()) {
            Err(error) if error.to_string().contains("checksum") => Err(damaged(error)),
            _ => Ok(()),
        }
    }

    fn seven_zip(&mut self, mut input: &mut dyn Seekable) -> Result<(), Obstacle> {
        use sevenz_rust2::{Archive, BlockDecoder, Error, Password};
        let explain = |error: Error| match error {
            Error::UnsupportedCompressionMethod(method) if method.contains("AES") => {
                Obstacle::Encrypted
            }
            Error::PasswordRequired | Error::MaybeBadPassword(_) => Obstacle::Encrypted,
            Error::UnsupportedCompressionMethod(method) => {
                Obstacle::Foreign(format!("7z ({method})"))
            }
            Error::Io(error, _) => damaged(error),
            other => damaged(other),
        };
        let password = Password::empty();
        let archive = Archive::read(&mut input, &password).map_err(explain)?;
        self.count(archive.files.len())?;
        // A block is unpacked as far as its last file of interest.
        let mut wanted = vec![0; archive.blocks.len()];
        for (file, block) in archive.files.iter().zip(&archive.stream_map.file_block_index) {
            let path = file.name.clone() + if file.is_directory { "/" } else { "" };
            match (self.interest_in(&path, file.size), block.filter(|_| file.size > 0)) {
                (Some(_), Some(block)) => {
                    *wanted.get_mut(block).ok_or(damaged("a block is missing"))? += 1
                }
                (interest, _) => self.add(&path, interest, 0, Ok(&mut io::empty()))?,
            }
        }
        for (block, mut left) in wanted.into_iter().enumerate().filter(|(_, wanted)| *wanted > 0) {
            let mut outcome = Ok(());
            let decoder = BlockDecoder::new(1, block, &archive, &password, &mut input);
            let read = decoder.for_each_entries(&mut |file, data| {
                outcome = self.charge(file.size).and_then(|()| {
                    if let Some(interest) =
                        self.interest_in(&file.name, file.size).filter(|_| file.size > 0)
                    {
                        left -= 1;
                        self.add(&file.name, Some(interest), file.size, Ok(data))?;
                    }
                    io::copy(data, &mut io::sink()).map(drop).map_err(damaged)
                });
                Ok(outcome.is_ok() && left > 0)
            });
            read.map_err(explain)?;
            outcome?;
        }
        Ok(())
    }

    fn interest_in(&self, path: &str, size: u64) -> Option<Interest> {
        let parts = components(path);
        let (name, folders) = parts.split_last().filter(|_| !path.ends_with(['/', '\\']))?;
        interest(folders, name, size)
    }

    fn count(&mut self, entries: usize) -> Result<(), Obstacle> {
        self.entries += entries;
        within(self.entries <= MAX_ENTRIES, || {
            text!("{MAX_ENTRIES} entries", "至多 {MAX_ENTRIES} 个条目")
        })
    }

    fn charge(&mut self, bytes: u64) -> Result<(), Obstacle> {
        self.unpacked = self.unpacked.saturating_add(bytes);
        let gib = MAX_UNPACKED >> 30;
        within(self.unpacked <= MAX_UNPACKED + 20 * self.size, || {
            text!("{gib} GiB unpacked", "解压后至多 {gib} GiB")
        })
    }

    fn add(
        &mut self,
        path: &str,
        interest: Option<Interest>,
        size: u64,
        data: Result<&mut dyn Read, Obstacle>,
    ) -> Result<(), Obstacle> {
        let parts = components(path);
        let Some((name, folders)) = parts.split_last().filter(|_| !path.ends_with(['/', '\\']))
        else {
            self.tree.folder(&parts);
            return Ok(());
        };
        let kind = match interest {
            None => unread(name),
            Some(Interest::Archive) => {
                data.and_then(|data| self.nested(data, size)).unwrap_or_else(Kind::Closed)
            }
            Some(interest) => {
                self.shader_text += size.min(MAX_SHADER_BYTES);
                shader_or_text(
                    Shader::new(name, data.and_then(|data| shader_file(name, data, size))),
                    interest,
                )
            }
        };
        let node = Node { name: (*name).to_owned(), kind, disk: None };
        let refusal = if let Kind::Closed(Obstacle::TooMuch(limit)) = &node.kind {
            Some(limit.clone())
        } else {
            None
        };
        self.has_answer |= refusal.is_none() && node.may_hold_answer();
        self.refusals += usize::from(refusal.is_some());
        self.tree.folder(folders).add(node);

        let mib = MAX_SHADER_TEXT >> 20;
        within(self.shader_text <= MAX_SHADER_TEXT, || {
            text!("{mib} MiB of shaders and text", "着色器和文本至多 {mib} MiB")
        })?;
        within(self.archives[1] <= MAX_NESTED + self.size / 128, || {
            text!("{MAX_NESTED} nested archives", "至多嵌套 {MAX_NESTED} 个压缩包")
        })?;
        let gives_up = self.depth > 1 && !self.has_answer && self.refusals >= MAX_REFUSALS;
        refusal.filter(|_| gives_up).map_or(Ok(()), |limit| Err(Obstacle::TooMuch(limit)))
    }

    fn nested(&mut self, data: &mut dyn Read, size: u64) -> Result<Kind, Obstacle> {
        within(self.depth < MAX_DEPTH, || {
            text!("{MAX_DEPTH} archives deep", "至多嵌套 {MAX_DEPTH} 层")
        })?;
        let head = head_of(data)?;
        format_of(&head)?;
        let mut copy = tempfile::spooled_tempfile(1 << 20);
        let mut whole = BufReader::with_capacity(1 << 16, head.chain(data).take(size + 1));
        let no_room = |error: io::Error| match error.kind() {
            io::ErrorKind::StorageFull
            | io::ErrorKind::PermissionDenied
            | io::ErrorKind::NotFound => Obstacle::Unreadable(text!(
                "there is no room for a temporary file; free some, and check it again",
                "无法写入临时文件；请腾出空间后重新检查"
            )),
            _ => damaged(error),
        };
        io::copy(&mut whole, &mut copy).and_then(|_| copy.rewind()).map_err(no_room)?;
        let (kind, within_it) = Self::new(self.depth + 1, size).unpack(BufReader::new(copy));
        self.archives = [self.archives[0] + 1, self.archives[1] + within_it];
        Ok(kind)
    }
}

trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}

fn within(holds: bool, limit: impl Fn() -> Text) -> Result<(), Obstacle> {
    if holds { Ok(()) } else { Err(Obstacle::TooMuch(limit())) }
}

fn shader_file(name: &str, data: &mut dyn Read, size: u64) -> Result<ShaderFile, Obstacle> {
    let unreadable = |why: Text| Obstacle::Unreadable(Text::literal(name).because(&why));
    if size > MAX_SHADER_BYTES {
        return Err(unreadable(files::too_large(MAX_SHADER_BYTES)));
    }
    let mut bytes = Vec::new();
    data.take(size + 1).read_to_end(&mut bytes).map_err(damaged)?;
    if bytes.len() as u64 != size {
        return Err(damaged(format!("{name} is not as long as it should be")));
    }
    ShaderFile::decode(name, &bytes).map_err(|error| unreadable(Text::of_error(&error)))
}
