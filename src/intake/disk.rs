//! Reads a file or a folder into a tree.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::obstacle::Obstacle;
use super::roster::Roster;
use super::tree::{self, Interest, Kind, MAX_FOLDERS, Node, TreeBuilder, components};
use super::{archive, names};
use crate::shading::ShaderFile;
use crate::support::files;
use crate::support::language::Text;

/// The file that marks a folder as an earlier run's reports.
pub const SUMMARY: &str = "summary.csv";

/// `out` is where reports go, which is never taken for a student.
pub fn read(path: &Path, out: Option<&Path>, roster: Option<&Roster>) -> Result<Node> {
    let metadata = path.metadata().map_err(files::explain)?;
    let named = if path.file_name().is_some() { path.to_owned() } else { path.canonicalize()? };
    let name = names::of_os(named.file_name().unwrap_or(path.as_os_str()));
    let kind = if metadata.is_dir() {
        folder(path, &mut Vec::new(), out.and_then(|out| out.canonicalize().ok()).as_deref())?
    } else if names::is_document(&name) || names::is_picture(&name) {
        Kind::Other
    } else if names::is_archive(&name) {
        file(path, &name, Interest::Archive)
    } else {
        // Named on the command line, any other file is taken for a shader.
        file(path, &name, Interest::Shader)
    };
    let mut node = node(name, kind, path.to_owned());
    hide_dot_files(&mut node, roster);
    Ok(node)
}

fn node(name: String, kind: Kind, path: PathBuf) -> Node {
    let was_read = matches!(kind, Kind::Shader(_) | Kind::Archive(_) | Kind::Closed(_));
    let file = path.metadata().ok().filter(|metadata| was_read && metadata.is_file());
    Node { name, kind, disk: Some(path), length: file.map_or(0, |file| file.len()) }
}

/// `.history/` is an editor's, but `.张三.zip` is a hand-in.
fn hide_dot_files(node: &mut Node, roster: Option<&Roster>) {
    let (Kind::Folder(children) | Kind::Archive(children)) = &mut node.kind else { return };
    for child in children {
        let is_hidden = child.name.starts_with('.') && child.name != "..";
        if is_hidden && !roster.is_some_and(|roster| roster.is_mentioned_in(&child.name)) {
            child.kind = Kind::Junk;
        }
        hide_dot_files(child, roster);
    }
}

fn unreadable(error: anyhow::Error) -> Obstacle {
    Obstacle::Unreadable(Text::of_error(&error))
}

fn file(path: &Path, name: &str, interest: Interest) -> Kind {
    if interest != Interest::Archive {
        return Kind::of_text(name, ShaderFile::read(path).map_err(unreadable), interest);
    }
    open_archive(path, name).unwrap_or_else(|error| Kind::Closed(unreadable(error)))
}

fn open_archive(path: &Path, name: &str) -> Result<Kind> {
    // Opening a pipe would wait for ever, and this refuses one.
    files::open(path, u64::MAX)?;
    Ok(archive::open(name, File::open(path)?, path.metadata()?.len()))
}

/// `above` are the folders from the input down to this one.
fn folder(path: &Path, above: &mut Vec<String>, out: Option<&Path>) -> Result<Kind> {
    let mut tree = TreeBuilder::default();
    for entry in path.read_dir().map_err(files::explain)? {
        let path = entry.map_err(files::explain)?.path();
        // `unzip` leaves a path with backslashes as one name.
        let whole_name = names::of_os(path.file_name().unwrap_or_default());
        let mut folders = components(&whole_name);
        let name = if whole_name.ends_with('\\') { None } else { folders.pop() };
        let Some(name) = name else {
            tree.folder(&folders);
            continue;
        };
        let kind = if path.is_dir() {
            subfolder(&path, name, above, out)
        } else {
            let all: Vec<&str> =
                above.iter().map(String::as_str).chain(folders.iter().copied()).collect();
            let size = path.metadata().map_or(0, |metadata| metadata.len());
            match tree::interest(&all, name, size) {
                Some(interest) => file(&path, name, interest),
                None => Kind::unread(name),
            }
        };
        tree.folder(&folders).add(node(name.to_owned(), kind, path));
    }
    Ok(Kind::Folder(tree.finish()))
}

fn subfolder(path: &Path, name: &str, above: &mut Vec<String>, out: Option<&Path>) -> Kind {
    // A link is followed only where a student's folder would be, since links can form a loop.
    let is_followed = above.len() < MAX_FOLDERS && (above.is_empty() || !path.is_symlink());
    if names::is_junk(name) || !is_followed {
        return Kind::unread(name);
    }
    above.push(name.to_owned());
    let kind = folder(path, above, out).unwrap_or_else(|error| Kind::Closed(unreadable(error)));
    above.pop();

    let node = Node { name: String::new(), kind, disk: None, length: 0 };
    let holds_reports = path.join(SUMMARY).is_file()
        || (out.is_some() && path.canonicalize().ok().as_deref() == out);
    if holds_reports && !node.has_shader_or_archive() { Kind::Junk } else { node.kind }
}
