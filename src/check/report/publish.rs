//! Replaces one run's reports by the next one's, so that nothing is lost.
//!
//! The earlier files are first kept whole in a folder of their own, then removed, and only then do
//! the new ones move in. So whenever a run is stopped, the folder holds the files of one run alone.
//! A hidden list says which files are ours, and no other is touched.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result};

use super::edits;
use super::html::{self, INDEX, REPORT};
use super::markdown::MARKDOWN_REPORT;
use crate::check::outcome::picture_names;
use crate::host::mode::Classic;
use crate::intake::SUMMARY;
use crate::support::files;
use crate::support::language::Text;
use crate::text;

/// The list has a path on each line, with `/` between folder and file.
const LIST: &str = ".texfilter-files";
/// How the names of the folders of earlier results begin.
pub const EARLIER: &str = "earlier-";
/// The name of such a folder until it is whole.
const UNFINISHED_EARLIER: &str = ".texfilter-earlier";

/// Paths are relative to the report folder.
type Paths = BTreeSet<String>;

pub struct Published {
    pub earlier: Option<PathBuf>,
    pub warnings: Vec<Text>,
}

/// The files that an earlier run wrote into `out`, and that are still there.
pub fn earlier_files(out: &Path) -> Paths {
    let mut paths: Paths = match fs::read_to_string(out.join(LIST)) {
        Ok(list) => list.lines().map(String::from).collect(),
        Err(_) => unlisted_files(out),
    };
    paths.retain(|path| {
        let is_inside =
            Path::new(path).components().all(|part| matches!(part, Component::Normal(_)));
        is_inside && out.join(path).is_file()
    });
    paths
}

/// Where there is no list, our files are known by the pages that they lie beside.
fn unlisted_files(out: &Path) -> Paths {
    let mut paths = Paths::new();
    if !html::is_ours(&out.join(INDEX)) {
        return paths;
    }
    paths.extend([INDEX, SUMMARY].map(String::from));
    for folder in names_in(out) {
        if html::is_ours(&out.join(&folder).join(REPORT)) {
            paths.extend(files_of_a_report(&folder));
        }
    }
    paths
}

fn files_of_a_report(folder: &str) -> Vec<String> {
    let mut names = vec![REPORT.to_owned(), MARKDOWN_REPORT.to_owned()];
    names.extend(Classic::ALL.into_iter().flat_map(|mode| picture_names(mode.number())));
    names.iter().map(|name| format!("{folder}/{name}")).collect()
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
}

/// Whether a report can go into `folder` without touching what somebody else put there.
pub fn is_free_for_a_report(out: &Path, folder: &str, earlier: &Paths) -> bool {
    match out.join(folder).symlink_metadata() {
        Err(_) => true,
        Ok(found) => {
            found.is_dir()
                && files_of_a_report(folder)
                    .iter()
                    .all(|path| earlier.contains(path) || !is_taken(&out.join(path)))
        }
    }
}

fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// Moves the files of `draft` into `out`.
pub fn replace(out: &Path, draft: &Path) -> Result<Published> {
    let failure = format!(
        "the new reports are in {}, since they could not be moved into place",
        draft.display()
    );
    let mut listed = earlier_files(out);
    let earlier =
        if listed.is_empty() { None } else { Some(keep(out, &listed).context(failure.clone())?) };
    let mut warnings = earlier.as_ref().map_or(Vec::new(), |kept| lost_edits(out, &listed, kept));
    // One that is open in another program may not be removable. It stays on the list.
    listed.retain(|path| remove(out, path).is_err());

    let mut moves = Vec::new();
    for path in files_in(draft) {
        let target = first_free_name(out, &path);
        if target != path {
            let [wanted, used] = [&path, &target].map(|name| out.join(name).display().to_string());
            warnings.push(text!(
                "{wanted} was left as it is, and this run's is {used}; if it is open in Excel or another program, close it",
                "{wanted} 保持原样，本次结果另存为 {used}；如果它正在 Excel 或其他程序中打开，请先关闭"
            ));
        }
        if edits::is_a_table(&path) {
            edits::remember(out, &draft.join(&path)).context(failure.clone())?;
        }
        listed.insert(target.clone());
        moves.push((path, target));
    }
    write_list(out, &listed).context(failure.clone())?;
    // The class's page comes last, so that all its links work.
    moves.sort_by_key(|(path, _)| path == INDEX);
    for (path, target) in moves {
        create_parent(&out.join(&target)).context(failure.clone())?;
        fs::rename(draft.join(path), out.join(target))
            .map_err(files::explain)
            .context(failure.clone())?;
    }
    let _ = fs::remove_dir_all(draft);
    Ok(Published { earlier, warnings })
}

/// A warning for each table that a person has edited. `kept` is the folder that now has it.
fn lost_edits(out: &Path, paths: &Paths, kept: &Path) -> Vec<Text> {
    let mut warnings = Vec::new();
    for path in paths.iter().filter(|path| edits::is_a_table(path)) {
        if edits::is_edited(out, &out.join(path), &out.join(LIST)) {
            let copy = kept.join(path).display().to_string();
            warnings.push(text!(
                "{path} had been edited, and the new one lacks those edits; carry them over from {copy}",
                "{path} 曾被手工修改，新生成的文件不含这些修改；请从 {copy} 抄录过来"
            ));
        }
    }
    warnings
}

/// Puts `paths` into a new folder `earlier-NNN`, and leaves them where they are as well.
fn keep(out: &Path, paths: &Paths) -> Result<PathBuf> {
    let unfinished = out.join(UNFINISHED_EARLIER);
    let _ = fs::remove_dir_all(&unfinished);
    for path in paths {
        let from = out.join(path);
        let to = unfinished.join(path);
        create_parent(&to)?;
        // A link takes no space. A table may stay behind and be edited further, so it is copied.
        let is_linked = path.contains('/') && fs::hard_link(&from, &to).is_ok();
        if !is_linked {
            fs::copy(&from, &to)
                .map_err(files::explain)
                .with_context(|| format!("cannot keep {}", from.display()))?;
        }
    }
    let numbers = names_in(out)
        .into_iter()
        .filter_map(|name| name.strip_prefix(EARLIER)?.parse::<u32>().ok());
    let folder = out.join(format!("{EARLIER}{:03}", u64::from(numbers.max().unwrap_or(0)) + 1));
    fs::rename(unfinished, &folder).map_err(files::explain)?;
    Ok(folder)
}

/// Removes a file, and its folder if nothing else is in that.
fn remove(out: &Path, path: &str) -> std::io::Result<()> {
    fs::remove_file(out.join(path))?;
    if let Some((folder, _)) = path.split_once('/') {
        let _ = fs::remove_dir(out.join(folder));
    }
    Ok(())
}

/// The files of a draft, which has one level of folders.
fn files_in(draft: &Path) -> Paths {
    let mut paths = Paths::new();
    for name in names_in(draft) {
        if draft.join(&name).is_dir() {
            paths.extend(names_in(&draft.join(&name)).iter().map(|file| format!("{name}/{file}")));
        } else {
            paths.insert(name);
        }
    }
    paths
}

/// `summary.csv`, or else `summary-001.csv`, and so on.
fn first_free_name(out: &Path, path: &str) -> String {
    let (stem, extension) = path.rsplit_once('.').unwrap_or((path, ""));
    let mut name = path.to_owned();
    let mut number = 0;
    while is_taken(&out.join(&name)) {
        number += 1;
        name = format!("{stem}-{number:03}.{extension}");
    }
    name
}

fn write_list(out: &Path, paths: &Paths) -> Result<()> {
    let list: String = paths.iter().map(|path| format!("{path}\n")).collect();
    files::write(&out.join(LIST), list.as_bytes())
}

fn create_parent(path: &Path) -> Result<()> {
    path.parent().map_or(Ok(()), files::create_folder)
}
