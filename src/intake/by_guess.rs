//! Without a roster, who handed in what is guessed from the look of the names. No guess here puts a
//! mark beside a student of a roster.
//!
//! A doubt is settled toward one piece too many: a person can dismiss a row, but cannot see one that
//! is missing.

use std::collections::BTreeSet;

use super::piece::{Content, Piece, Place};
use super::signs::{has_project_file, is_home};
use super::tree::{Entry, Kind, Node};
use super::{names, platforms, vocabulary, words};

/// A number of this many digits on a folder is a student's, and not a class's or a course's.
const STUDENT_NUMBER: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Whose {
    OnePerson,
    Several,
}

type Test = fn(&Folder) -> bool;

/// The first test that holds says whose work is in a folder or an archive. If none does, it is several people's.
const RULES: [(Test, Whose); 11] = [
    (is_a_clone_or_moodles, Whose::OnePerson),
    (has_work_under_another_number, Whose::Several),
    (is_named_by_a_number, Whose::OnePerson),
    (is_a_project_of_several_names, Whose::Several),
    (has_a_project_file, Whose::OnePerson),
    (is_a_named_home, Whose::OnePerson),
    (has_no_work_and_one_name, Whose::OnePerson),
    (has_no_work, Whose::Several),
    (wraps_one_named_work, Whose::OnePerson),
    (has_named_work_or_a_stranger, Whose::Several),
    (has_versions_of_one_work, Whose::OnePerson),
];

pub fn pieces(input: Entry) -> Vec<Piece> {
    cut(input, Place::default())
}

fn cut(entry: Entry, place: Place) -> Vec<Piece> {
    let mut parts = Vec::new();
    for (child, place) in place.children(&entry) {
        parts.extend(cut(child, place));
    }
    let folder = Folder::new(entry.node, &parts, place);
    let rule = RULES.iter().find(|(test, _)| test(&folder));
    if let Some((_, Whose::OnePerson)) = rule {
        let mut whole = Piece::new(entry, place);
        whole.absorb(parts);
        return vec![whole];
    }
    for part in &mut parts {
        part.name_after(entry.node, place);
    }
    parts
}

/// A folder or an archive, with its parts sorted in the ways that the rules need.
struct Folder<'a> {
    node: &'a Node,
    place: Place,
    parts: &'a [Piece<'a>],
    works: Vec<&'a Piece<'a>>,
    /// The personal words of its own name, which say nothing new inside it.
    known: BTreeSet<String>,
}

impl<'a> Folder<'a> {
    fn new(node: &'a Node, parts: &'a [Piece<'a>], place: Place) -> Self {
        let mut works: Vec<&Piece> =
            parts.iter().filter(|part| part.content == Content::Work).collect();
        if node.may_hold_answer() {
            works.retain(|work| !is_another_shader_of_the_project(work, node, place));
        }
        let known =
            if place.is_in_class { vocabulary::personal(&node.name) } else { BTreeSet::new() };
        Self { node, place, parts, works, known }
    }

    fn is_named(&self) -> bool {
        !self.known.is_empty()
    }

    fn is_a_group(&self) -> bool {
        self.node.name.contains(['班', '组'])
    }

    fn number(&self) -> Option<&String> {
        if self.is_a_group() {
            return None;
        }
        self.known
            .iter()
            .find(|word| word.len() >= STUDENT_NUMBER && words::is_a_students_number(word))
    }

    fn new_words<'p>(&self, piece: &'p Piece) -> Vec<&'p String> {
        piece.words.iter().filter(|word| !self.known.contains(*word)).collect()
    }

    /// How many different names there are among these parts.
    fn names_among(&self, parts: &[&Piece]) -> usize {
        let names = parts.iter().map(|part| self.new_words(part));
        names.filter(|name| !name.is_empty()).collect::<BTreeSet<_>>().len()
    }

    fn named_extras(&self) -> Vec<&Piece<'a>> {
        let extras = self.parts.iter().filter(|part| part.content == Content::Extra);
        extras.filter(|extra| !self.new_words(extra).is_empty()).collect()
    }

    /// The extras that a student might hand in by themselves, which a screenshot is not.
    fn extras_of_people(&self) -> Vec<&Piece<'a>> {
        let mut extras = self.named_extras();
        extras.retain(|extra| {
            let node = extra.entry.node;
            node.is_container() || names::is_document(&node.name) || has_a_students_number(extra)
        });
        extras
    }

    fn has_numbered_parts(&self) -> bool {
        self.parts.iter().any(has_a_students_number)
    }

    /// `shader/` beside `build/` is one work, and so is an archive beside what it was unpacked to.
    fn has_one_work(&self) -> bool {
        let stems: BTreeSet<String> =
            self.works.iter().map(|work| names::stem(&work.entry.node.name)).collect();
        self.works.iter().all(|work| is_home(work.entry.node))
            || (stems.len() == 1 && (self.works.len() == 1 || self.is_named()))
    }
}

/// `shaders/sky.frag` in a `folder` that has the answer elsewhere. In a class's own folder, a shader
/// that does not read like an answer may still be all that a student handed in.
fn is_another_shader_of_the_project(work: &Piece, folder: &Node, place: Place) -> bool {
    let is_a_students_archive = matches!(folder.kind, Kind::Archive(_)) && place.is_in_class;
    let is_one_persons = is_a_students_archive
        || has_project_file(folder)
        || folder.children().iter().any(|child| is_home(child) && child.may_hold_answer());
    let path_inside =
        work.entry.path.rsplit_once(&format!("{}/", folder.name)).map(|(_, rest)| rest);
    let is_in_a_project_part =
        path_inside.is_some_and(|path| path.split('/').any(names::is_project_part));
    let names_a_person =
        has_a_students_number(work) || work.words.iter().any(|word| !word.is_ascii());
    !work.entry.node.may_hold_answer()
        && !names_a_person
        && (is_one_persons || is_in_a_project_part)
}

fn has_a_students_number(piece: &Piece) -> bool {
    !names::is_picture(&piece.entry.node.name)
        && piece.words.iter().any(|word| words::is_a_students_number(word))
}

/// A clone of texfilter, or `甲_901_assignsubmission_file_/`.
fn is_a_clone_or_moodles(folder: &Folder) -> bool {
    folder.node.is_texfilter() || platforms::moodle_parts(&folder.node.name).is_some()
}

/// `20269901/20269902.zip`: the first has collected the work of others.
fn has_work_under_another_number(folder: &Folder) -> bool {
    let Some(number) = folder.number() else {
        return false;
    };
    let mut words = folder.works.iter().flat_map(|work| &work.words);
    words.any(|word| word.len() == number.len() && words::is_digits(word) && word != number)
}

/// `20269901_甲/`, whatever is in it.
fn is_named_by_a_number(folder: &Folder) -> bool {
    folder.number().is_some()
}

/// The grader's own `CMakeLists.txt` beside `甲.zip` and `乙.zip`.
fn is_a_project_of_several_names(folder: &Folder) -> bool {
    has_a_project_file(folder) && !folder.is_named() && folder.names_among(&folder.works) > 1
}

fn has_a_project_file(folder: &Folder) -> bool {
    has_project_file(folder.node)
}

/// `张三/fragment.glsl` is his, and so is one archive of any name beside it.
fn is_a_named_home(folder: &Folder) -> bool {
    folder.is_named()
        && folder.names_among(&folder.works) == 1
        && folder.works.iter().any(|work| is_home(work.entry.node))
        && !folder.has_numbered_parts()
}

/// `张三.zip` with nothing but reports in it, or a folder with those of one person. Any single file too.
fn has_no_work_and_one_name(folder: &Folder) -> bool {
    let is_a_students_archive = matches!(folder.node.kind, Kind::Archive(_))
        && folder.is_named()
        && !folder.is_a_group()
        && !folder.has_numbered_parts();
    has_no_work(folder)
        && (is_a_students_archive || folder.names_among(&folder.extras_of_people()) < 2)
}

fn has_no_work(folder: &Folder) -> bool {
    folder.works.is_empty()
}

/// `软件2602/学生丁.zip` with `学生丁_报告.docx`, but not with `学生己.docx`.
fn wraps_one_named_work(folder: &Folder) -> bool {
    let extras = if folder.is_named() { folder.extras_of_people() } else { folder.named_extras() };
    let goes_with_it = |extra: &&Piece| {
        folder.new_words(extra).iter().all(|word| folder.works[0].words.contains(*word))
    };
    folder.names_among(&folder.works) > 0
        && folder.has_one_work()
        && extras.iter().all(goes_with_it)
}

/// `甲.zip` beside `乙.zip`, or `补交/fragment.glsl` beside `补交/学生己.docx`.
fn has_named_work_or_a_stranger(folder: &Folder) -> bool {
    let has_no_owner = folder.place.is_in_class && !folder.is_named() && !is_home(folder.node);
    let extras = folder.extras_of_people();
    folder.names_among(&folder.works) > 0
        || extras.iter().any(|extra| has_no_owner || has_a_students_number(extra))
}

/// `old/` beside `shader/`. But `作业.zip` beside `作业(1).zip` is what two students' mail becomes.
fn has_versions_of_one_work(folder: &Folder) -> bool {
    let nodes = || folder.works.iter().map(|work| work.entry.node);
    let has_copies = nodes().any(|node| names::copy_number(&node.name).is_some());
    let archives =
        nodes().filter(|node| matches!(node.kind, Kind::Archive(_) | Kind::Closed(_))).count();
    let are_versions = nodes().any(is_home) || (folder.place.is_in_class && archives < 2);
    folder.has_one_work() || folder.is_named() || (are_versions && !has_copies)
}

// ---- Which pieces are one student's --------------------------------------------------------------

/// The piece's number of this many digits, if it has just one.
pub fn number_of<'a>(piece: &'a Piece, digits: usize) -> Option<&'a String> {
    let mut numbers =
        piece.words.iter().filter(|word| word.len() == digits && words::is_digits(word));
    let first = numbers.next()?;
    if numbers.next().is_some() { None } else { Some(first) }
}

/// The length of the numbers that most works carry and that best tell them apart. Those of classes
/// and days do not.
pub fn length_of_student_numbers(pieces: &[Piece]) -> Option<usize> {
    const LONGEST: usize = 20;
    let works: Vec<&Piece> = pieces.iter().filter(|piece| piece.content == Content::Work).collect();
    let mut best = None;
    for digits in words::LONG_NUMBER..=LONGEST {
        let numbers: Vec<&String> =
            works.iter().filter_map(|work| number_of(work, digits)).collect();
        let distinct: BTreeSet<&String> =
            numbers.iter().copied().filter(|number| !words::may_be_a_date(number)).collect();
        let is_telling = distinct.len() > 1
            && 2 * numbers.len() > works.len()
            && 3 * distinct.len() > 2 * numbers.len();
        if is_telling {
            best = best.max(Some((distinct.len(), digits)));
        }
    }
    best.map(|(_, digits)| digits)
}
