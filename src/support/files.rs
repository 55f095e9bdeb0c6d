//! Opens inputs with clear errors, and writes outputs without ever damaging a file.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{EncodableLayout, ImageBuffer, PixelWithColorType};
use tempfile::{NamedTempFile, TempPath};

use super::language::{Language, Text};
use crate::text;

/// Opens a regular file of at most `max_bytes`.
pub fn open(path: &Path, max_bytes: u64) -> Result<impl Read + use<>> {
    let metadata = fs::metadata(path).map_err(explain)?;
    ensure!(
        !metadata.is_dir(),
        text!("it is a folder; name a file in it", "这是文件夹，请指定其中的文件")
    );
    ensure!(
        metadata.is_file(),
        text!("it is not a regular file; name one that is", "这不是普通文件，请另选一个")
    );
    ensure!(metadata.len() <= max_bytes, too_large(max_bytes));
    Ok(File::open(path).map_err(explain)?.take(max_bytes))
}

/// Reads all of a regular file of at most `max_bytes`.
pub fn read(path: &Path, max_bytes: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    open(path, max_bytes)?.read_to_end(&mut bytes).map_err(explain)?;
    Ok(bytes)
}

pub fn too_large(max_bytes: u64) -> Text {
    let limit = max_bytes >> 20;
    text!(
        "it is too large: the limit is {limit} MiB; check that it is the right file",
        "文件太大，上限是 {limit} MiB；请确认没有选错文件"
    )
}

pub fn explain(error: io::Error) -> anyhow::Error {
    anyhow!(match error.kind() {
        ErrorKind::NotFound =>
            text!("no such file or folder; check the path", "没有这个文件或文件夹，请检查路径"),
        ErrorKind::PermissionDenied =>
            text!("permission denied; check the access rights", "没有访问权限"),
        ErrorKind::StorageFull =>
            text!("the disk is full; free some space", "磁盘已满，请腾出空间"),
        // The kind alone, since the full error may name a temporary file.
        kind => text!("{kind}; choose another path", "{kind}；请换一个路径"),
    })
}

pub fn create_folder(path: &Path) -> Result<()> {
    let failure = || format!("cannot create folder {}", path.display());
    ensure!(!path.is_file(), "{}: it is a file; choose another path", failure());
    fs::create_dir_all(path).map_err(explain).with_context(failure)
}

/// Refuses an output that is one of the command's inputs, under whatever name.
pub fn ensure_not_input(output: &Path, inputs: &[PathBuf]) -> Result<()> {
    let Ok(target) = output.canonicalize() else {
        return Ok(());
    };
    let is_target = |input: &PathBuf| input.canonicalize().is_ok_and(|input| input == target);
    ensure!(
        !inputs.iter().any(is_target),
        "writing {} would overwrite an input of this command; choose another output",
        output.display()
    );
    Ok(())
}

/// The CRC-32 in eight hex digits.
pub fn checksum(bytes: &[u8]) -> String {
    format!("{:08x}", crc([bytes]))
}

/// The CRC-32 of the parts, one after another.
pub fn crc<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> u32 {
    let mut crc = flate2::Crc::new();
    parts.into_iter().for_each(|part| crc.update(part));
    crc.sum()
}

pub fn png<P>(image: &ImageBuffer<P, Vec<P::Subpixel>>) -> Result<Vec<u8>>
where
    P: PixelWithColorType,
    [P::Subpixel]: EncodableLayout,
{
    let mut bytes = Vec::new();
    let encoder =
        PngEncoder::new_with_quality(&mut bytes, CompressionType::Fast, FilterType::Adaptive);
    image.write_with_encoder(encoder)?;
    Ok(bytes)
}

/// Replaces `path` in one step, so a failed or interrupted run leaves the old file whole.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_all(&[(path.to_owned(), bytes)])
}

/// Replaces none of the files until all are on the disk, and then each in one step, in their order.
pub fn write_all(files: &[(PathBuf, impl AsRef<[u8]>)]) -> Result<()> {
    let failure = |path: &Path| format!("cannot write {}", path.display());
    let mut drafts = Vec::new();
    for (path, bytes) in files {
        let draft = Draft::new(path, bytes.as_ref()).with_context(|| failure(path))?;
        drafts.extend(draft.map(|draft| (draft, path)));
    }
    for (draft, path) in drafts {
        draft.publish().with_context(|| failure(path))?;
    }
    Ok(())
}

/// Fails as [`write`] would, as far as that shows without touching the file.
pub fn ensure_writable(path: &Path) -> Result<()> {
    let tried = target_of(path).and_then(|(target, _)| draft_beside(&target, &[]).map_err(explain));
    tried.map(drop).with_context(|| format!("cannot write {}", path.display()))
}

/// The file that writing to `path` replaces, and what is there now.
fn target_of(path: &Path) -> Result<(PathBuf, Option<Metadata>)> {
    // Write through a symbolic link rather than over it.
    let target = path.canonicalize().unwrap_or_else(|_| in_full(path));
    match fs::metadata(&target).ok() {
        Some(old) if old.is_dir() => bail!("it is a folder; name a file"),
        Some(old) if old.is_file() && old.permissions().readonly() => {
            bail!("it is read-only; choose another path")
        }
        existing => Ok((target, existing)),
    }
}

/// What is about to take a file's place.
struct Draft {
    file: TempPath,
    target: PathBuf,
}

impl Draft {
    /// A device or a pipe must never be replaced. It is written to at once, and has no draft.
    fn new(path: &Path, bytes: &[u8]) -> Result<Option<Self>> {
        let (target, existing) = target_of(path)?;
        if existing.as_ref().is_some_and(|old| !old.is_file()) {
            fs::write(path, bytes).map_err(explain)?;
            return Ok(None);
        }
        let draft = draft_beside(&target, bytes).map_err(explain)?;
        if let Some(old) = existing {
            draft.as_file().set_permissions(old.permissions()).map_err(explain)?;
        }
        Ok(Some(Self { file: draft.into_temp_path(), target }))
    }

    fn publish(self) -> Result<()> {
        patiently(&self.target, || fs::rename(&self.file, &self.target)).map_err(explain)?;
        // There is nothing left to delete.
        let _ = self.file.keep();
        Ok(())
    }
}

pub fn rename(from: &Path, to: &Path) -> Result<()> {
    let failure = || format!("cannot move {} to {}", from.display(), to.display());
    patiently(from, || fs::rename(from, to)).map_err(explain).with_context(failure)
}

/// Windows denies a rename while a virus scanner reads the new files, which can take half a minute.
/// So it does while Excel has the file open, and `held` is the one that the user is told of.
fn patiently(held: &Path, rename: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    let patience = Duration::from_secs(if cfg!(windows) { 30 } else { 0 });
    let explain_the_wait = || {
        let (file, seconds) = (held.display(), patience.as_secs());
        tell(&text!(
            Language::of_locale(),
            "{file} is in use; trying again for up to {seconds} s. If it is open in Excel or another program, close it",
            "{file} 正被占用，将继续尝试至多 {seconds} 秒；如果它在 Excel 或其他程序中打开着，请先关闭"
        ));
    };
    with_retries(patience, std::thread::sleep, explain_the_wait, rename)
}

/// Each pause is twice the last, up to a second. `after_a_second` is called once, if it takes so long.
fn with_retries(
    patience: Duration,
    mut pause: impl FnMut(Duration),
    after_a_second: impl FnOnce(),
    mut action: impl FnMut() -> io::Result<()>,
) -> io::Result<()> {
    const SHARING_VIOLATION: i32 = 32;
    let is_denied = |error: &io::Error| {
        error.kind() == ErrorKind::PermissionDenied
            || error.raw_os_error() == Some(SHARING_VIOLATION)
    };
    let mut after_a_second = Some(after_a_second);
    let mut waited = Duration::ZERO;
    loop {
        match action() {
            Err(error) if is_denied(&error) && waited < patience => {
                if let Some(say) = after_a_second.take_if(|_| waited >= Duration::from_secs(1)) {
                    say();
                }
                let length = waited.clamp(Duration::from_millis(10), Duration::from_secs(1));
                pause(length);
                waited += length;
            }
            done => return done,
        }
    }
}

/// The file beside it by which Excel, WPS or LibreOffice shows that it has a document open.
pub fn lock_beside(path: &Path) -> Option<PathBuf> {
    let name = path.file_name()?.to_string_lossy();
    let mut locks = vec![format!("~${name}"), format!(".~lock.{name}#")];
    // WPS on Linux puts `.~` before the name, or in the place of its first one or two characters.
    locks.extend((0..=2).map(|lost| format!(".~{}", name.chars().skip(lost).collect::<String>())));
    locks.into_iter().map(|lock| path.with_file_name(lock)).find(|lock| lock.exists())
}

/// `summary.csv` for 0, then `summary-001.csv` and so on.
pub fn numbered(plain: &str, number: u32) -> String {
    match plain.rsplit_once('.') {
        Some((stem, extension)) if number > 0 => format!("{stem}-{number:03}.{extension}"),
        _ => plain.to_owned(),
    }
}

/// Whether a name is `plain`, with or without such a number.
pub fn is_a_version_of(name: &str, plain: &str) -> bool {
    let number = name.rsplit(['-', '.']).nth(1).and_then(|digits| digits.parse().ok());
    name == numbered(plain, number.unwrap_or(0))
}

/// The names in a folder, or none if it cannot be read.
pub fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
}

/// For `name.png`, writes to the first of `name-001.png`, `name-002.png`, … that does not exist.
pub fn write_numbered(plain: &Path, bytes: &[u8]) -> Result<PathBuf> {
    let failure =
        |error| explain(error).context(format!("cannot write beside {}", plain.display()));
    let mut draft = draft_beside(&in_full(plain), bytes).map_err(failure)?;
    let name = plain.file_name().unwrap_or_default().to_string_lossy();
    let mut number = 0;
    loop {
        number += 1;
        let path = plain.with_file_name(numbered(&name, number));
        match draft.persist_noclobber(in_full(&path)) {
            Ok(_) => return Ok(path),
            Err(taken) if taken.error.kind() == ErrorKind::AlreadyExists => draft = taken.file,
            Err(failed) => return Err(failure(failed.error)),
        }
    }
}

/// The path with its folder in canonical form. On Windows that is `\\?\C:\…`, the only form in which
/// a draft can be moved to a path of over 260 characters.
fn in_full(path: &Path) -> PathBuf {
    match (folder_of(path).canonicalize(), path.file_name()) {
        (Ok(folder), Some(name)) if cfg!(windows) => folder.join(name),
        _ => path.to_owned(),
    }
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(parent) if !parent.as_os_str().is_empty() => parent,
        _ => Path::new("."),
    }
}

fn draft_beside(path: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    // `create_new` gives the usual permissions, where tempfile's own are private.
    let draft = tempfile::Builder::new()
        .prefix(".texfilter-")
        .make_in(folder_of(path), |path| File::create_new(path))?;
    draft.as_file().write_all(bytes)?;
    Ok(draft)
}

/// Prints a result. Unlike `println!` it does not panic when the reader has gone.
pub fn print(text: &str) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "{text}").and_then(|()| out.flush()).map_err(|error| {
        anyhow!(
            "cannot write to standard output ({}); redirect it to a file to keep the result",
            error.kind()
        )
    })
}

/// Prints progress or a warning. There is nowhere to report it if that fails.
pub fn tell(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_denied_is_tried_again_and_for_as_long_as_asked() {
        let attempt = |kind: ErrorKind, failures: u32| {
            let (mut calls, mut waited) = (0, Duration::ZERO);
            let action = || {
                calls += 1;
                if calls <= failures { Err(kind.into()) } else { Ok(()) }
            };
            let mut is_told = false;
            let patience = Duration::from_secs(30);
            let result = with_retries(patience, |pause| waited += pause, || is_told = true, action);
            (waited.as_secs(), is_told, result.is_ok())
        };
        assert_eq!(attempt(ErrorKind::PermissionDenied, 2), (0, false, true));
        // Eight pauses make 1.28 s, and the ninth is a whole second.
        assert_eq!(attempt(ErrorKind::PermissionDenied, 9), (2, true, true));
        assert_eq!(attempt(ErrorKind::PermissionDenied, 999), (30, true, false));
        assert_eq!(attempt(ErrorKind::NotFound, 2), (0, false, false));
    }

    #[test]
    fn each_office_suites_lock_is_known() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("marks.xlsx");
        for lock in
            ["~$marks.xlsx", ".~lock.marks.xlsx#", ".~marks.xlsx", ".~arks.xlsx", ".~rks.xlsx"]
        {
            assert_eq!(lock_beside(&file), None);
            fs::write(folder.path().join(lock), "").unwrap();
            assert_eq!(lock_beside(&file), Some(folder.path().join(lock)));
            fs::remove_file(folder.path().join(lock)).unwrap();
        }
    }
}
