//! Who handed in what: from the paths on the command line to one submission for each pair of shaders.
//!
//! [`disk`] and [`archive`] read a path into a [`tree`]. [`by_roster`], or else [`by_guess`], cuts that
//! into pieces that are each one person's. [`attempts`] gathers each student's pieces into hand-ins, and
//! [`pairs`] finds the shaders in each.

mod archive;
mod attempts;
mod by_guess;
mod by_roster;
mod claim;
mod class;
mod clues;
mod disk;
mod library;
mod names;
mod obstacle;
mod pairs;
mod piece;
mod platforms;
mod project;
mod roster;
mod signs;
mod strangers;
mod submission;
mod tree;
mod vocabulary;
mod words;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use attempts::Attempt;
pub use claim::{Claim, Owner, TellingName};
use class::Class;
pub use disk::SUMMARY;
pub use library::{dropped_shaders, library};
pub use pairs::{Likelihood, is_no_attempt, is_unfilled};
use platforms::Platforms;
pub use roster::rows::Sheet;
pub use roster::workbook::sheets as sheets_of_a_workbook;
pub use roster::{Roster, Student, Students};
pub use submission::{Origin, Submission};
use tree::Entry;

/// The submissions of one attempt by one person: one for each pair of shaders, the likeliest first.
pub type HandIn = Vec<Submission>;

#[derive(Default)]
pub struct Intake {
    pub hand_ins: Vec<HandIn>,
    /// The entries that belong to no hand-in.
    pub ignored: Vec<String>,
}

/// Finds every hand-in. With no paths, texfilter's own shaders are meant. `out` is where reports go.
pub fn gather(paths: &[PathBuf], roster: Option<&Roster>, out: Option<&Path>) -> Result<Intake> {
    let mut intake = Intake::default();
    if paths.is_empty() {
        intake.hand_ins.push(vec![Submission::of_our_own_shaders()?]);
    }
    let mut trees = Vec::new();
    for path in paths {
        let failure = format!("cannot check {}", path.display());
        let tree = disk::read(path, out, roster).context(failure.clone())?;
        // Among several paths it is one student's, who must not stop the rest.
        if path.is_dir() && paths.len() == 1 && roster.is_none() && !tree.has_shader_or_archive() {
            bail!(
                "{failure}: there is no fragment.glsl and no archive in it at any depth; name the shader file"
            );
        }
        trees.push(tree);
    }

    let platforms = Platforms::of_download(&trees, roster);
    let class = roster.map(|roster| Class::new(roster, &trees, platforms.clone()));
    let mut batches = Vec::new();
    for (tree, path) in trees.iter().zip(paths) {
        let input = Entry::of_input(tree, path);
        let mut pieces = match &class {
            Some(class) => by_roster::pieces(input, &own_folders(path, paths), class),
            None => by_guess::pieces(input),
        };
        if let [only] = &mut pieces[..] {
            only.stand_alone();
        }
        batches.push(pieces);
    }
    // Only a roster can tell that work under two paths is one student's.
    if roster.is_some() {
        batches = vec![batches.into_iter().flatten().collect()];
    }
    let mut all = Vec::new();
    for pieces in batches {
        let (attempts, ignored) = attempts::gather(pieces, roster.is_some(), &platforms);
        all.extend(attempts);
        intake.ignored.extend(ignored);
    }
    settle_names(&mut all);
    for attempt in all {
        intake.hand_ins.push(Submission::of_attempt(attempt, paths, class.as_ref()));
    }
    Ok(intake)
}

/// The names of the folders that lead to `path` and to no other of `all`, from the outermost.
fn own_folders(path: &Path, all: &[PathBuf]) -> Vec<String> {
    let mut folders = Vec::new();
    for folder in path.ancestors().skip(1) {
        if all.iter().any(|other| other != path && other.starts_with(folder)) {
            break;
        }
        folders.extend(folder.file_name().map(names::of_os));
    }
    folders.reverse();
    folders
}

/// Two attempts of one name, from different places, go by their paths. Then they can name each other.
fn settle_names(attempts: &mut [Attempt]) {
    let mut counts: HashMap<String, usize> = HashMap::new();
    for attempt in attempts.iter() {
        *counts.entry(attempt.name.clone()).or_default() += 1;
    }
    let mut name_of_path = HashMap::new();
    for attempt in attempts.iter_mut() {
        let path = &attempt.entries[0].path;
        if counts[&attempt.name] > 1 {
            attempt.name.clone_from(path);
        }
        name_of_path.insert(path.clone(), attempt.name.clone());
    }
    for other in attempts.iter_mut().flat_map(|attempt| &mut attempt.see_also) {
        *other = name_of_path[other].clone();
    }
}

#[cfg(test)]
pub mod tests;
