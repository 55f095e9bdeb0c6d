//! The files of one hand-in, each with how likely its place makes it that it is the student's own work.

use super::names;
use super::tree::{Entry, Kind};

/// What a clone of texfilter has in it, apart from the student's own folder.
const TEXFILTERS_FOLDERS: [&str; 5] = ["src", "tests", "docs", "textures", "target"];
/// The folders of its `glsl/`.
const TEXFILTERS_SHADERS: [&str; 4] = ["check", "display", "filters", "rewrite"];

/// Where a file lies in a project. The likeliest place for the student's work is first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Location {
    Own,
    /// The assignment's two shaders in a clone of texfilter, which a student may have written over.
    TexfiltersAnswer,
    BuildCopy,
    /// Any other file of a clone of texfilter.
    Texfilters,
}

pub struct File<'a> {
    pub entry: Entry<'a>,
    /// The file's path within the hand-in.
    pub short: String,
    pub location: Location,
}

/// Every file of these entries, and every empty folder, the least deep first.
pub fn files<'a>(entries: &[Entry<'a>]) -> Vec<File<'a>> {
    let mut files = Vec::new();
    for entry in entries {
        let is_whole = entries.len() == 1 && entry.node.is_container();
        let short = if is_whole { String::new() } else { entry.node.name.clone() };
        collect(File { entry: entry.clone(), short, location: Location::Own }, &mut files);
    }
    files.sort_by_key(|file| file.short.matches('/').count());
    files
}

fn collect<'a>(mut file: File<'a>, files: &mut Vec<File<'a>>) {
    let node = file.entry.node;
    if file.location == Location::Own && node.is_texfilters_glsl() {
        file.location = Location::TexfiltersAnswer;
    }
    for entry in file.entry.children() {
        let name = entry.node.name.as_str();
        let location = match file.location {
            Location::TexfiltersAnswer if TEXFILTERS_SHADERS.contains(&name) => {
                Location::Texfilters
            }
            Location::Own if node.is_texfilter() && TEXFILTERS_FOLDERS.contains(&name) => {
                Location::Texfilters
            }
            Location::Own if entry.node.is_container() && names::is_build(name) => {
                Location::BuildCopy
            }
            inherited => inherited,
        };
        let short =
            if file.short.is_empty() { name.to_owned() } else { format!("{}/{name}", file.short) };
        collect(File { entry, short, location }, files);
    }
    let is_listed = node.children().is_empty() && !(file.short.is_empty() && node.is_container());
    if is_listed && !matches!(node.kind, Kind::Junk) && file.location != Location::Texfilters {
        files.push(file);
    }
}

/// What tells work that has no shaders to mark from other such work: the name of each of its files, and the
/// length of those that were read. `work` is the path of one of the files, or else stands for them all.
pub fn inventory(entries: &[Entry], work: &str) -> String {
    let mut files = files(entries);
    if files.iter().any(|file| file.entry.path == work) {
        files.retain(|file| file.entry.path == work);
    }
    let line = |file: &File| format!("{} {}\n", file.short, file.entry.node.length);
    let mut lines: Vec<String> = files.iter().map(line).collect();
    lines.sort();
    format!("{} files\n{}", lines.len(), lines.concat())
}

/// What was handed in beside the files at the `marked` paths: the documents first, and no build's output.
pub fn other_files(entries: &[Entry], marked: &[&String]) -> Vec<String> {
    let mut files = files(entries);
    files
        .retain(|file| file.location != Location::BuildCopy && !marked.contains(&&file.entry.path));
    files.sort_by_key(|file| !names::is_document(&file.short));
    let listed_name = |file: &File| {
        if file.entry.node.is_container() { format!("{}/", file.short) } else { file.short.clone() }
    };
    files.iter().map(listed_name).collect()
}
