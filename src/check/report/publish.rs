//! Replaces one run's reports by the next one's, so that nothing is lost.
//!
//! The earlier files are first kept whole in a folder of their own, then moved aside, and only then do
//! the new ones move in. So whenever a run is stopped, the folder holds the files of one run alone, and
//! if a step fails, the moves are undone. The files of questions are only copied, and the
//! caller replaces them last.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::edits;
use super::html::INDEX;
use super::ours::{Paths, earlier_files, is_taken, write_list};
use crate::check::questions::earlier::{EARLIER, earlier_folders};
use crate::check::questions::files_of_questions;
use crate::support::files::{self, names_in};
use crate::support::language::Text;
use crate::text;

/// The name of a folder of earlier results until it is whole.
const UNFINISHED_EARLIER: &str = ".texfilter-earlier";
/// The folder in the draft to which the earlier files are moved aside.
const ASIDE: &str = ".aside";

#[derive(Default)]
pub struct Published {
    /// Where this run's questions are.
    pub questions: Vec<PathBuf>,
    pub notes: Vec<Text>,
    pub warnings: Vec<Text>,
}

/// Moves the files of `draft` into `out`, or on any failure none of them. `last_step` runs when all
/// else has moved, and is given the folder that has the earlier results.
pub fn replace(
    out: &Path,
    draft: &Path,
    last_step: impl FnOnce(Option<&Path>, &mut Published) -> Result<()>,
) -> Result<Published> {
    let old = earlier_files(out);
    let to_keep: Paths = old.iter().cloned().chain(files_of_questions(out)).collect();
    let mut published = Published::default();
    let mut earlier = None;
    if !to_keep.is_empty() {
        let kept = earlier.insert(keep(out, &to_keep)?);
        published.warnings = lost_edits(out, &old, kept);
        let kept = kept.display();
        published
            .notes
            .push(text!("the earlier results are now in {kept}", "上一次的结果已完整移到 {kept}"));
    }

    let mut moves = Moves::default();
    let done = exchange(out, draft, &old, &mut moves, &mut published)
        .and_then(|()| last_step(earlier.as_deref(), &mut published));
    if let Err(error) = done {
        // The kept copy is needless only once every file is back.
        if moves.undo().is_ok() {
            let _ = write_list(out, &old);
            let _ = earlier.map(fs::remove_dir_all);
        }
        return Err(error);
    }
    for (folder, _) in old.iter().filter_map(|path| path.split_once('/')) {
        // This fails where anything is left in it.
        let _ = fs::remove_dir(out.join(folder));
    }
    Ok(published)
}

/// The files that have been moved, each from where to where.
#[derive(Default)]
struct Moves(Vec<(PathBuf, PathBuf)>);

impl Moves {
    fn make(&mut self, from: PathBuf, to: PathBuf) -> Result<()> {
        create_parent(&to)?;
        files::rename(&from, &to)?;
        self.0.push((from, to));
        Ok(())
    }

    fn undo(self) -> Result<()> {
        for (from, to) in self.0.iter().rev() {
            create_parent(from)?;
            files::rename(to, from)?;
            let _ = to.parent().map(fs::remove_dir);
        }
        Ok(())
    }
}

/// Moves the `old` files aside, and those of the draft into their place.
fn exchange(
    out: &Path,
    draft: &Path,
    old: &Paths,
    moves: &mut Moves,
    published: &mut Published,
) -> Result<()> {
    let mut new: Vec<String> = files_in(draft).into_iter().collect();
    for path in new.iter().filter(|path| edits::is_a_table(path)) {
        edits::remember(out, &draft.join(path))?;
    }
    // The class's page comes last, so that all its links work.
    new.sort_by_key(|path| path == INDEX);

    let mut listed = Paths::new();
    for path in old {
        // Windows does not move a file that is open in another program. That stays on the list.
        let is_held = cfg!(windows) && files::lock_beside(&out.join(path)).is_some();
        if is_held || moves.make(out.join(path), draft.join(ASIDE).join(path)).is_err() {
            listed.insert(path.clone());
        }
    }

    let targets: Vec<String> = new.iter().map(|path| first_free_name(out, path)).collect();
    listed.extend(targets.iter().cloned());
    write_list(out, &listed)?;
    for (path, target) in new.iter().zip(targets) {
        if target != *path {
            let [wanted, used] = [path, &target].map(|name| out.join(name).display().to_string());
            published.warnings.push(text!(
                "{wanted} was left as it is, and this run's is {used}; if it is open in Excel or another program, close it",
                "{wanted} 保持原样，本次结果另存为 {used}；如果它正在 Excel 或其他程序中打开，请先关闭"
            ));
        }
        moves.make(draft.join(path), out.join(target))?;
    }
    Ok(())
}

/// A warning for each table that a person has edited. `kept` is the folder that now has it.
fn lost_edits(out: &Path, paths: &Paths, kept: &Path) -> Vec<Text> {
    let mut warnings = Vec::new();
    for path in paths.iter().filter(|path| edits::is_a_table(path)) {
        if edits::is_edited(out, &out.join(path)) {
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
    let last = earlier_folders(out).into_keys().next_back().unwrap_or(0);
    let folder = out.join(format!("{EARLIER}{:03}", u64::from(last) + 1));
    let kept = copy_all(out, paths, &unfinished).and_then(|()| files::rename(&unfinished, &folder));
    if kept.is_err() {
        let _ = fs::remove_dir_all(&unfinished);
    }
    kept.map(|()| folder)
}

fn copy_all(out: &Path, paths: &Paths, folder: &Path) -> Result<()> {
    for path in paths {
        let from = out.join(path);
        let to = folder.join(path);
        create_parent(&to)?;
        // A link takes no space. A table may stay behind and be edited further, so it is copied.
        let is_linked = path.contains('/') && fs::hard_link(&from, &to).is_ok();
        if !is_linked {
            fs::copy(&from, &to)
                .map_err(files::explain)
                .with_context(|| format!("cannot keep {}", from.display()))?;
        }
    }
    Ok(())
}

/// The files of a draft that go on the list. It has one level of folders.
fn files_in(draft: &Path) -> Paths {
    let mut paths = Paths::new();
    for name in names_in(draft).into_iter().filter(|name| !name.starts_with('.')) {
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
    let mut names = (0..).map(|number| files::numbered(path, number));
    names.find(|name| !is_taken(&out.join(name))).unwrap_or_default()
}

fn create_parent(path: &Path) -> Result<()> {
    path.parent().map_or(Ok(()), files::create_folder)
}

#[cfg(test)]
mod tests {
    use anyhow::bail;

    use super::*;

    #[test]
    fn a_failure_when_all_else_has_moved_puts_every_file_back() {
        let folder = tempfile::tempdir().unwrap();
        let out = folder.path();
        let draft = out.join(".draft");
        let write_draft = |paths: &[&str], text: &str| {
            let _ = fs::remove_dir_all(&draft);
            for path in paths {
                create_parent(&draft.join(path)).unwrap();
                fs::write(draft.join(path), text).unwrap();
            }
        };
        let read = |path: &str| fs::read_to_string(out.join(path)).unwrap();
        let first = ["a/report.html", "gradebook.csv", "index.html"];
        write_draft(&first, "first");
        replace(out, &draft, |_, _| Ok(())).unwrap();
        fs::write(out.join("questions.xlsx"), "answers").unwrap();

        write_draft(&["b/report.html", "gradebook.csv", "index.html"], "second");
        let failed = replace(out, &draft, |_, _| {
            assert!(read("gradebook.csv") == "second" && !out.join("a/report.html").exists());
            bail!("the disk is full")
        });
        assert_eq!(failed.err().unwrap().to_string(), "the disk is full");
        assert!(
            first.iter().all(|path| read(path) == "first") && read("questions.xlsx") == "answers"
        );
        assert!(earlier_files(out).iter().eq(first));
        assert!(!out.join("b").exists() && earlier_folders(out).is_empty());
    }
}
