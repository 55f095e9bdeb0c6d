//! Reads a file or a folder into a tree.

use std::ffi::OsStr;
use std::fs::File;
use std::path::Path;

use anyhow::Result;

use super::archive::{self, Interest};
use super::names;
use super::obstacle::Obstacle;
use super::tree::{Kind, MAX_FOLDERS, Node, Shader, TreeBuilder, components};
use crate::host::shader::ShaderFile;
use crate::support::files;
use crate::support::language::Text;

/// The file that marks a folder as an earlier run's reports.
pub const SUMMARY: &str = "summary.csv";

/// Named on the command line, any other file is taken for a shader.
const DOCUMENTS: [&str; 9] = ["pdf", "doc", "docx", "ppt", "pptx", "wps", "png", "jpg", "mp4"];

/// `unzip` leaves a name's GBK bytes as they are.
fn name_of(name: &OsStr) -> String {
    if cfg!(unix) {
        names::decode(name.as_encoded_bytes())
    } else {
        name.to_string_lossy().into_owned()
    }
}

/// `out` is where reports go, which is never taken for a student.
pub fn read(path: &Path, out: Option<&Path>) -> Result<Node> {
    let metadata = path.metadata().map_err(files::explain)?;
    let named = if path.file_name().is_some() { path.to_owned() } else { path.canonicalize()? };
    let name = name_of(named.file_name().unwrap_or(path.as_os_str()));
    let kind = if metadata.is_dir() {
        folder(path, &mut Vec::new(), out.and_then(|out| out.canonicalize().ok()).as_deref())?
    } else if DOCUMENTS.contains(&names::extension(&name).as_str()) {
        Kind::Other
    } else {
        let is_archive =
            archive::interest(&[], name.trim_start_matches('.'), 0) == Some(Interest::Archive);
        file(path, &name, if is_archive { Interest::Archive } else { Interest::Shader })
    };
    Ok(Node { name, kind, disk: Some(path.to_owned()) })
}

fn closed(error: anyhow::Error) -> Kind {
    Kind::Closed(Obstacle::Unreadable(Text::of_error(&error)))
}

fn file(path: &Path, name: &str, interest: Interest) -> Kind {
    if interest != Interest::Archive {
        return archive::shader_or_text(Shader::decoded(name, ShaderFile::read(path)), interest);
    }
    // Opening a pipe would wait for ever.
    let opened =
        files::open(path, u64::MAX).and_then(|_| Ok((File::open(path)?, path.metadata()?.len())));
    opened.map_or_else(closed, |(file, size)| archive::open(file, size))
}

/// `above` are the folders from the input down to this one.
fn folder(path: &Path, above: &mut Vec<String>, out: Option<&Path>) -> Result<Kind> {
    let mut tree = TreeBuilder::default();
    for entry in path.read_dir().map_err(files::explain)? {
        let path = entry.map_err(files::explain)?.path();
        // `unzip` also leaves a path with backslashes as one name.
        let whole_name = name_of(path.file_name().unwrap_or_default());
        let parts = components(&whole_name);
        let Some((&name, folders)) = parts.split_last().filter(|_| !whole_name.ends_with('\\'))
        else {
            tree.folder(&parts);
            continue;
        };
        // A link is followed only where a student's folder would be, since links can form a loop.
        let is_followed = above.len() < MAX_FOLDERS && (above.is_empty() || !path.is_symlink());
        let kind = if !path.is_dir() {
            let all: Vec<_> =
                above.iter().map(String::as_str).chain(folders.iter().copied()).collect();
            let size = path.metadata().map_or(0, |metadata| metadata.len());
            archive::interest(&all, name, size)
                .map_or_else(|| archive::unread(name), |interest| file(&path, name, interest))
        } else if names::is_junk(name) || !is_followed {
            archive::unread(name)
        } else {
            above.push(name.to_owned());
            let kind = folder(&path, above, out).unwrap_or_else(closed);
            above.pop();
            let holds_reports =
                || path.join(SUMMARY).is_file() || path.canonicalize().ok().as_deref() == out;
            if matches!(kind, Kind::Bare(_)) && holds_reports() { Kind::Junk } else { kind }
        };
        tree.folder(folders).add(Node { name: name.to_owned(), kind, disk: Some(path) });
    }
    Ok(tree.finish(Kind::Folder))
}
