//! What a download is cut into. Every file ends up in exactly one piece.

use std::collections::BTreeSet;

use super::claim::Claim;
use super::signs::{is_home, is_somebodys, is_work, looks_like_a_project};
use super::tree::{Entry, Node};
use super::{names, vocabulary, words};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// The piece has, or may have, a fragment shader.
    Work,
    /// The piece has no fragment shader, but is somebody's: a report, a vertex shader, a folder of
    /// other files.
    Extra,
    /// The piece is nobody's.
    Clutter,
}

/// A file, a folder or an archive that is all one person's.
pub struct Piece<'a> {
    pub entry: Entry<'a>,
    pub content: Content,
    pub claim: Claim,
    /// The personal words of its name. A student's number may also come from a folder inside it.
    pub words: BTreeSet<String>,
    /// What its row is called: `一班/01_甲.zip`.
    pub name: String,
    /// The names of the folders that wrap its work, from the outermost.
    wrappers: Vec<&'a str>,
}

/// What lies around a node.
#[derive(Clone, Copy, Default)]
pub struct Place {
    /// Whether other people's entries lie beside it or above it. If not, it only wraps the class.
    pub is_in_class: bool,
    is_in_project: bool,
}

impl Place {
    /// The entries in one that has this place, each with its own.
    pub fn children<'a>(self, entry: &Entry<'a>) -> Vec<(Entry<'a>, Self)> {
        let nodes = entry.node.children();
        let works = nodes.iter().filter(|child| is_work(child)).count();
        let people = nodes.iter().filter(|child| is_somebodys(child)).count();
        let is_in_project = looks_like_a_project(entry.node);
        let mut children = Vec::new();
        for child in entry.children() {
            let is_in_class =
                self.is_in_class || works > 1 || (people > 1 && is_somebodys(child.node));
            children.push((child, Self { is_in_class, is_in_project }));
        }
        children
    }

    /// In a project `bin/` is a build, and in a class it is a student called Bin.
    pub fn holds_a_project_part(self, node: &Node) -> bool {
        names::is_project_part(&node.name) && (self.is_in_project || !names::is_build(&node.name))
    }
}

impl<'a> Piece<'a> {
    /// A piece on which nobody has a claim yet.
    pub fn new(entry: Entry<'a>, place: Place) -> Self {
        let node = entry.node;
        let is_own_folder = node.is_container() && !place.holds_a_project_part(node);
        let content = if is_work(node) {
            Content::Work
        } else if node.role().is_some() || is_own_folder || is_somebodys(node) {
            Content::Extra
        } else {
            Content::Clutter
        };
        let words = if is_home(node) { BTreeSet::new() } else { vocabulary::personal(&node.name) };
        Self {
            name: node.name.clone(),
            entry,
            content,
            claim: Claim::default(),
            words,
            wrappers: Vec::new(),
        }
    }

    /// Puts the name of its `folder` in front of that of a piece that stays apart from the others there.
    pub fn name_after(&mut self, folder: &Node, place: Place) {
        if place.is_in_class {
            self.name = format!("{}/{}", folder.name, self.name);
        }
    }

    /// Takes the number and the name of the one work among the `parts` that lie in it.
    pub fn absorb(&mut self, parts: Vec<Self>) {
        let mut works = parts.into_iter().filter(|part| part.content == Content::Work);
        let (Some(only), None) = (works.next(), works.next()) else {
            return;
        };
        if !self.words.iter().any(|word| words::is_long_number(word)) {
            self.words
                .extend(only.words.into_iter().filter(|word| words::is_a_students_number(word)));
        }
        if only.entry.node.is_container() {
            self.wrappers = [vec![only.entry.node.name.as_str()], only.wrappers].concat();
        }
    }

    /// Gives an input that is all one piece a row, whatever it holds. The row takes the name on the way
    /// to the work that says most about whose it is.
    pub fn stand_alone(&mut self) {
        let node = self.entry.node;
        let tells = |name: &&str| {
            let words = vocabulary::personal(name);
            let has_a_number = words.iter().any(|word| word.len() >= 2 && words::is_digits(word));
            (has_a_number, !words.is_empty() && !names::is_project_part(name))
        };
        let from_the_innermost = self.wrappers.iter().copied().rev().chain([node.name.as_str()]);
        let best = from_the_innermost.max_by_key(tells).unwrap_or_default();
        self.name = if node.role().is_some() { self.entry.path.clone() } else { best.to_owned() };
        if self.content == Content::Clutter {
            self.content = Content::Extra;
        }
    }
}
