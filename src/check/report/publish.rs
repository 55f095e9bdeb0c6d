//! Replaces one run's reports by the next one's, so that nothing is lost.
//!
//! The earlier files are first kept whole in a folder of their own, then moved aside, and only then do
//! the new ones move in. So whenever a run is stopped, the folder holds the files of one run alone, and
//! if a step fails, the moves are undone. A hidden list says which files are ours, and no other is touched.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result};

use super::edits;
use super::html::{self, INDEX, REPORT};
use super::markdown::MARKDOWN_REPORT;
use crate::check::outcome::picture_names;
use crate::check::questions::{Answers, MEMORY, QUESTIONS, is_a_file_of_questions};
use crate::host::mode::Classic;
use crate::intake::SUMMARY;
use crate::support::files::{self, names_in};
use crate::support::language::Text;
use crate::text;

/// The list has a path on each line, with `/` between folder and file.
const LIST: &str = ".texfilter-files";
/// How the names of the folders of earlier results begin.
pub const EARLIER: &str = "earlier-";
/// The name of such a folder until it is whole.
const UNFINISHED_EARLIER: &str = ".texfilter-earlier";
/// The folder in the draft to which the earlier files are moved aside.
const ASIDE: &str = ".aside";

/// Paths are relative to the report folder.
type Paths = BTreeSet<String>;

#[derive(Default)]
pub struct Published {
    /// Where this run's questions are.
    pub questions: Option<PathBuf>,
    pub notes: Vec<Text>,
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

/// Moves the files of `draft` into `out`, or on any failure none of them.
pub fn replace(out: &Path, draft: &Path, answers: &Answers) -> Result<Published> {
    let mut old = earlier_files(out);
    old.extend(answers.files.iter().map(|(name, _)| name.clone()));
    let mut published = Published::default();
    let mut earlier = None;
    if !old.is_empty() {
        let kept = earlier.insert(keep(out, &old)?);
        published.warnings = lost_edits(out, &old, kept);
        let kept = kept.display();
        published
            .notes
            .push(text!("the earlier results are now in {kept}", "上一次的结果已完整移到 {kept}"));
    }

    let mut moves = Moves::default();
    if let Err(error) = exchange(out, draft, &old, answers, &mut moves, &mut published) {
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
    answers: &Answers,
    moves: &mut Moves,
    published: &mut Published,
) -> Result<()> {
    let mut new: Vec<String> = files_in(draft).into_iter().collect();
    for path in new.iter().filter(|path| edits::is_a_table(path)) {
        edits::remember(out, &draft.join(path))?;
    }
    // The answers are the last to leave and the first to arrive. The class's page comes last, so
    // that all its links work.
    let mut leaving: Vec<&String> = old.iter().collect();
    leaving.sort_by_key(|path| is_a_file_of_questions(path));
    new.sort_by_key(|path| (path != QUESTIONS, path == INDEX));

    let mut listed = Paths::new();
    for path in leaving {
        let has_unread_answers = is_a_file_of_questions(path)
            && !answers
                .files
                .contains(&(path.clone(), fs::read(out.join(path)).unwrap_or_default()));
        // A file that is open in another program may not move. Either kind stays on the list.
        if has_unread_answers || moves.make(out.join(path), draft.join(ASIDE).join(path)).is_err() {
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
        if path == QUESTIONS {
            published.questions = Some(out.join(&target));
        }
        moves.make(draft.join(path), out.join(target))?;
    }
    if draft.join(MEMORY).exists() {
        files::rename(&draft.join(MEMORY), &out.join(MEMORY))?;
    }
    Ok(())
}

/// A warning for each table that a person has edited. `kept` is the folder that now has it.
fn lost_edits(out: &Path, paths: &Paths, kept: &Path) -> Vec<Text> {
    let mut warnings = Vec::new();
    for path in paths.iter().filter(|path| edits::is_a_table(path) && !is_a_file_of_questions(path))
    {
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
    let numbers = names_in(out)
        .into_iter()
        .filter_map(|name| name.strip_prefix(EARLIER)?.parse::<u32>().ok());
    let folder = out.join(format!("{EARLIER}{:03}", u64::from(numbers.max().unwrap_or(0)) + 1));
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
