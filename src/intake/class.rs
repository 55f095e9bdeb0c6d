//! Cuts what was handed in into pieces that are each one person's. Every node is classified once,
//! from the pieces inside it, and ends up in exactly one piece.
//!
//! With a roster, the outermost name that tells decides. Where names leave a doubt, it is settled
//! toward one piece too many: a person can dismiss a row, but cannot see one that is missing.

use std::collections::BTreeSet;

use super::roster::{Owner, Roster};
use super::signs::{has_project_file, is_a_project, is_home, is_somebodys, is_work};
use super::tree::{Entry, Kind};
use super::{names, words};
use crate::support::language::Text;
use crate::text;

/// A number of this many digits on a folder is a student's, and not a class's or a course's.
const STUDENT_NUMBER: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// It has, or may have, a fragment shader.
    Work,
    /// It has none, but it is somebody's: a report, a vertex shader, a folder of other files.
    Extra,
    /// It is nobody's.
    Clutter,
}

/// A file, a folder or an archive that is all one person's.
pub struct Piece<'a> {
    pub entry: Entry<'a>,
    pub content: Content,
    pub owner: Owner,
    /// The personal words of its name. A student's number may also come from a folder inside it.
    pub words: BTreeSet<String>,
    /// What its row is called: `一班/01_甲.zip`.
    pub name: String,
    /// The names of the folders that wrap its work, from the outermost.
    wrappers: Vec<&'a str>,
    pub doubts: Vec<Text>,
}

#[derive(Clone, Copy, Default)]
struct Place {
    /// Whether other people's entries lie beside it or above it. If not, it only wraps the class.
    is_in_class: bool,
    is_in_project: bool,
}

/// The pieces of one path on the command line.
pub fn pieces<'a>(input: Entry<'a>, roster: Option<&Roster>) -> Vec<Piece<'a>> {
    let mut pieces = cut(input, Place::default(), roster);
    if let [only] = &mut pieces[..] {
        only.name = only.name_as_an_input();
        if only.content == Content::Clutter {
            only.content = Content::Extra;
        }
    }
    pieces
}

fn cut<'a>(entry: Entry<'a>, place: Place, roster: Option<&Roster>) -> Vec<Piece<'a>> {
    let node = entry.node;
    let mut whole = Piece::new(entry, place, roster);
    let works = node.children().iter().filter(|child| is_work(child)).count();
    let people = node.children().iter().filter(|child| is_somebodys(child)).count();
    let is_project = is_a_project(node);
    let mut parts = Vec::new();
    for child in whole.entry.children() {
        let is_in_class =
            place.is_in_class || works > 1 || (people > 1 && is_somebodys(child.node));
        parts.extend(cut(child, Place { is_in_class, is_in_project: is_project }, roster));
    }

    if whole.is_one_persons(&parts, place) {
        whole.absorb(parts, roster);
        return vec![whole];
    }
    if place.is_in_class {
        for part in &mut parts {
            part.name = format!("{}/{}", node.name, part.name);
        }
    }
    parts
}

/// The students that these pieces are given to.
fn students<'a>(pieces: impl Iterator<Item = &'a Piece<'a>>) -> BTreeSet<usize> {
    pieces
        .filter_map(
            |piece| if let Owner::Student(student) = piece.owner { Some(student) } else { None },
        )
        .collect()
}

impl<'a> Piece<'a> {
    fn new(entry: Entry<'a>, place: Place, roster: Option<&Roster>) -> Self {
        let node = entry.node;
        // In a project `bin/` is a build, and in a class it is a student called Bin.
        let is_part = names::is_project_part(&node.name)
            && (place.is_in_project || !names::is_build(&node.name));
        let (owner, doubt) = match roster {
            Some(roster) if !is_part && !matches!(node.kind, Kind::Junk) => {
                roster.owner_of(&node.name)
            }
            _ => (Owner::Unknown, None),
        };
        let is_extra =
            node.role().is_some() || (node.is_container() && !is_part) || is_somebodys(node);
        let content = if is_work(node) {
            Content::Work
        } else if is_extra || owner != Owner::Unknown {
            Content::Extra
        } else {
            Content::Clutter
        };
        let words = if is_home(node) { BTreeSet::new() } else { words::personal(&node.name) };
        Self {
            name: node.name.clone(),
            entry,
            content,
            owner,
            words,
            wrappers: Vec::new(),
            doubts: doubt.into_iter().collect(),
        }
    }

    /// Whether the `parts` that lie in this piece are all one person's.
    fn is_one_persons(&self, parts: &[Piece], place: Place) -> bool {
        let node = self.entry.node;
        let works: Vec<&Piece> =
            parts.iter().filter(|part| part.content == Content::Work).collect();
        if let Owner::Student(own) = self.owner {
            // Unless it is a collection that happens to be named after whoever made it.
            return students(works.iter().copied()).iter().filter(|&&other| other != own).count()
                < 2;
        }
        if students(parts.iter()).len() > 1 {
            return false;
        }
        if node.is_texfilter() || words::moodle_student(&node.name).is_some() {
            return true;
        }

        // The words of its own name say nothing new inside it.
        let known = if place.is_in_class { words::personal(&node.name) } else { BTreeSet::new() };
        let class_word = node.name.contains(['班', '组']);
        let number = known.iter().find(|word| {
            word.len() >= STUDENT_NUMBER && names::is_digits(word) && !words::may_be_a_date(word)
        });
        if let (Some(number), false) = (number, class_word) {
            return !parts.iter().any(|part| part.has_another_number_like(number));
        }
        let people: BTreeSet<Vec<&String>> =
            works.iter().map(|work| work.new_words(&known)).filter(|new| !new.is_empty()).collect();
        if has_project_file(node) {
            return people.len() < 2 || !known.is_empty();
        }
        let has_numbers = parts.iter().any(Piece::has_a_students_number);
        // `张三/fragment.glsl` is his, and so is one archive of any name beside it.
        if !known.is_empty()
            && people.len() == 1
            && works.iter().any(|work| is_home(work.entry.node))
        {
            return !has_numbers;
        }
        let extras: Vec<&Piece> = parts
            .iter()
            .filter(|part| part.content == Content::Extra && !part.new_words(&known).is_empty())
            .collect();
        let mut persons = extras.iter().filter(|extra| extra.stands_for_a_person());
        if works.is_empty() {
            // A class may have nothing but reports in it, and so may one student's folder.
            let is_a_students_archive = matches!(node.kind, Kind::Archive(_))
                && !known.is_empty()
                && !class_word
                && !has_numbers;
            let names: BTreeSet<_> = persons.map(|extra| extra.new_words(&known)).collect();
            return is_a_students_archive || names.len() < 2;
        }
        // An archive beside the folder that it was unpacked to is one work.
        let stem = names::stem(&works[0].entry.node.name);
        let is_one_work = works.iter().all(|work| is_home(work.entry.node))
            || works.iter().all(|work| {
                names::stem(&work.entry.node.name) == stem
                    && (works.len() == 1 || !known.is_empty())
            });
        if !people.is_empty() {
            // `软件2602/学生丁.zip` does not make `学生己.docx` beside it hers.
            let is_all_hers = if known.is_empty() {
                extras.iter().all(|extra| extra.goes_with(works[0], &known))
            } else {
                persons.all(|extra| extra.goes_with(works[0], &known))
            };
            return is_one_work && is_all_hers;
        }
        let has_no_owner = place.is_in_class && known.is_empty() && !is_home(node);
        let has_a_stranger = persons.any(|extra| has_no_owner || extra.has_a_students_number());
        !has_a_stranger && (is_one_work || !known.is_empty() || are_versions(&works, place))
    }

    fn new_words(&self, known: &BTreeSet<String>) -> Vec<&String> {
        self.words.iter().filter(|word| !known.contains(*word)).collect()
    }

    /// Whether it is the kind of thing that a student hands in by itself, as a screenshot is not.
    fn stands_for_a_person(&self) -> bool {
        let node = self.entry.node;
        node.is_container() || names::is_document(&node.name) || self.has_a_students_number()
    }

    fn has_a_students_number(&self) -> bool {
        let is_students =
            |word: &String| words::is_long_number(word) && !words::may_be_a_date(word);
        !names::is_picture(&self.entry.node.name) && self.words.iter().any(is_students)
    }

    fn has_another_number_like(&self, number: &str) -> bool {
        let is_another =
            |word: &String| word.len() == number.len() && names::is_digits(word) && word != number;
        self.content == Content::Work && self.words.iter().any(is_another)
    }

    /// Whether its name has nothing in it that the name of `work` lacks.
    fn goes_with(&self, work: &Piece, known: &BTreeSet<String>) -> bool {
        self.new_words(known).iter().all(|word| work.words.contains(*word))
    }

    /// Takes what the parts inside it say about whose it is.
    fn absorb(&mut self, parts: Vec<Piece<'a>>, roster: Option<&Roster>) {
        let named: Vec<usize> = students(parts.iter())
            .into_iter()
            .filter(|&s| self.owner != Owner::Student(s))
            .collect();
        let named_by_work = students(parts.iter().filter(|part| part.content == Content::Work));
        if let (Some(roster), Some(&other)) = (roster, named.first()) {
            let student = &roster.students[other];
            if let Owner::Student(_) = self.owner {
                self.doubts.push(text!(
                    "something in it is named after {student}",
                    "其中有文件以 {student} 命名"
                ));
            } else {
                self.owner = Owner::Student(other);
                if self.content == Content::Work && named_by_work.is_empty() {
                    self.doubts.push(text!(
                        "it is taken for the work of {student}, although only another file in it is named so",
                        "已算作 {student} 的作业，但只有其中的另一个文件以此命名"
                    ));
                }
            }
            self.content =
                if self.content == Content::Work { Content::Work } else { Content::Extra };
        }
        let mut works = parts.into_iter().filter(|part| part.content == Content::Work);
        if let (Some(only), None) = (works.next(), works.next()) {
            if self.owner == Owner::Unknown {
                self.owner = only.owner.clone();
            }
            if self.doubts.is_empty() {
                self.doubts = only.doubts;
            }
            if !self.words.iter().any(|word| words::is_long_number(word)) {
                self.words.extend(
                    only.words
                        .into_iter()
                        .filter(|word| words::is_long_number(word) && !words::may_be_a_date(word)),
                );
            }
            if only.entry.node.is_container() {
                self.wrappers = [vec![only.entry.node.name.as_str()], only.wrappers].concat();
            }
        }
    }

    /// Of an input that is one student's: the name along the way to the work that says most about whose.
    fn name_as_an_input(&self) -> String {
        let node = self.entry.node;
        if node.role().is_some() {
            return self.entry.path.clone();
        }
        let mut best = node.name.as_str();
        for &name in &self.wrappers {
            if words::tells_of_a_person(name) > words::tells_of_a_person(best) {
                best = name;
            }
        }
        best.to_owned()
    }
}

/// Whether works with no names on them are one person's versions, such as `old/` beside `shader/`.
/// `作业.zip` beside `作业(1).zip` is what two students' mail becomes.
fn are_versions(works: &[&Piece], place: Place) -> bool {
    let nodes = || works.iter().map(|work| work.entry.node);
    let has_copies = nodes().any(|node| words::copy_number(&node.name).is_some());
    let archives =
        nodes().filter(|node| matches!(node.kind, Kind::Archive(_) | Kind::Closed(_))).count();
    !has_copies && (nodes().any(is_home) || (place.is_in_class && archives < 2))
}
