//! Gathers each student's pieces, and makes a row of each of their attempts.
//!
//! The roster says whose a piece is. For the pieces that it does not, or with no roster, the class
//! list is inferred from Moodle's or Canvas's names, or from the kind of number that most pieces carry.

use std::collections::{BTreeMap, BTreeSet};

use super::class::{Content, Piece};
use super::obstacle::Obstacle;
use super::roster::Owner;
use super::tree::{Entry, Kind, Role};
use super::{names, project, words};
use crate::support::language::Text;

/// One piece of work, with whatever goes with it.
pub struct Attempt<'a> {
    pub name: String,
    pub owner: Owner,
    pub entries: Vec<Entry<'a>>,
    /// The same student's other attempts, each by the path of its first entry.
    pub see_also: Vec<String>,
    pub doubts: Vec<Text>,
}

/// Pieces with the same key are one student's.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Student(usize),
    /// The `name_id` that a platform puts in front.
    Platform(String),
    Number(String),
    /// The folder that they lie in, and the personal words of their names.
    Words(String, BTreeSet<String>),
    /// The folder of pieces that have no personal words. These may be several students'.
    Nameless(String),
}

/// The attempts in the order of their names, and the paths of what is nobody's.
pub fn gather(pieces: Vec<Piece>, has_roster: bool) -> (Vec<Attempt>, Vec<String>) {
    let (clutter, pieces): (Vec<Piece>, Vec<Piece>) =
        pieces.into_iter().partition(|piece| piece.content == Content::Clutter);
    let mut ignored: Vec<String> = clutter.into_iter().map(|piece| piece.entry.path).collect();

    let is_canvas = is_canvas(&pieces);
    let digits = length_of_student_numbers(&pieces);
    let mut groups: BTreeMap<Key, Vec<Piece>> = BTreeMap::new();
    for piece in pieces {
        groups.entry(key(&piece, is_canvas, digits)).or_default().push(piece);
    }
    let mut all = Vec::new();
    for (key, group) in groups {
        let is_nameless = matches!(key, Key::Nameless(_));
        let mut attempts = attempts(group, is_nameless, &mut ignored);
        if let [only] = &mut attempts[..] {
            only.name = name_on_the_platform(only, is_canvas).unwrap_or(only.name.clone());
        }
        link(&mut attempts, is_nameless, has_roster);
        all.extend(attempts);
    }
    // A section's students come after those who are in none.
    all.sort_by_key(|attempt| (attempt.name.matches('/').count(), attempt.name.clone()));
    ignored.sort();
    (all, ignored)
}

/// Lets each attempt of one key know of the others.
fn link(attempts: &mut [Attempt], is_nameless: bool, has_roster: bool) {
    let firsts: Vec<Entry> = attempts.iter().map(|attempt| attempt.entries[0].clone()).collect();
    for (attempt, own) in attempts.iter_mut().zip(&firsts) {
        for other in firsts.iter().filter(|other| other.path != own.path) {
            // With nothing else to go by, `lab(1).zip` may be a second try at `lab.zip`.
            let is_a_copy = !has_roster
                && words::plain_stem(&other.node.name) == words::plain_stem(&own.node.name);
            if !is_nameless || is_a_copy {
                attempt.see_also.push(other.path.clone());
            }
        }
    }
}

fn key(piece: &Piece, is_canvas: bool, digits: Option<usize>) -> Key {
    let folder = piece.entry.folder().to_owned();
    if let Owner::Student(student) = piece.owner {
        Key::Student(student)
    } else if let Some(student) = platform_student(&piece.entry.node.name, is_canvas) {
        Key::Platform(student)
    } else if let Some(number) = digits.and_then(|digits| number_of(piece, digits)) {
        Key::Number(number.clone())
    } else if piece.words.is_empty() {
        Key::Nameless(folder)
    } else {
        Key::Words(folder, piece.words.clone())
    }
}

fn platform_student(name: &str, is_canvas: bool) -> Option<String> {
    match words::canvas_parts(name) {
        Some((student, _)) if is_canvas => Some(student),
        _ => words::moodle_student(name).map(String::from),
    }
}

fn name_on_the_platform(attempt: &Attempt, is_canvas: bool) -> Option<String> {
    let own = &attempt.entries[0].node.name;
    let section = attempt.name.strip_suffix(own.as_str())?;
    Some(format!("{section}{}", platform_student(own, is_canvas)?))
}

/// Whether most names are Canvas's. `cs_2602_2026001_li.zip` looks like one, but in such a class
/// every file has a name of its own at the end, and on Canvas students' files have names like `lab1.zip`.
fn is_canvas(pieces: &[Piece]) -> bool {
    let parts: Vec<(String, &str)> =
        pieces.iter().filter_map(|piece| words::canvas_parts(&piece.entry.node.name)).collect();
    let mut students_of_file: BTreeMap<BTreeSet<String>, BTreeSet<&String>> = BTreeMap::new();
    for (student, file) in &parts {
        let mut personal = words::personal(file);
        personal.retain(|word| !names::is_digits(word));
        students_of_file.entry(personal).or_default().insert(student);
    }
    let students: BTreeSet<&String> = parts.iter().map(|(student, _)| student).collect();
    let named_files = students_of_file.keys().filter(|personal| !personal.is_empty()).count();
    let has_common_names = students_of_file
        .iter()
        .any(|(personal, students)| personal.is_empty() || students.len() > 1);
    let is_one_name_each = named_files <= students.len();
    2 * parts.len() > pieces.len()
        && (is_one_name_each
            || (has_common_names && students.len() > 1 && named_files <= 2 * students.len()))
}

/// Its one number of this many digits.
fn number_of<'a>(piece: &'a Piece, digits: usize) -> Option<&'a String> {
    let mut numbers =
        piece.words.iter().filter(|word| word.len() == digits && names::is_digits(word));
    let first = numbers.next()?;
    if numbers.next().is_some() { None } else { Some(first) }
}

/// The length of the numbers that most works carry and that best tell them apart. Those of classes
/// and days do not.
fn length_of_student_numbers(pieces: &[Piece]) -> Option<usize> {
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

/// One attempt for each work among pieces of one key. A report or a vertex shader goes with a work.
fn attempts<'a>(
    pieces: Vec<Piece<'a>>,
    is_nameless: bool,
    ignored: &mut Vec<String>,
) -> Vec<Attempt<'a>> {
    let has_answer = pieces.iter().any(|piece| piece.entry.node.may_hold_answer());
    let (works, extras): (Vec<Piece>, Vec<Piece>) = pieces.into_iter().partition(|piece| {
        let is_another_shader = has_answer && !is_nameless && !piece.entry.node.may_hold_answer();
        piece.content == Content::Work && !is_another_shader
    });
    let mut attempts: Vec<Attempt> = Vec::new();
    for work in works {
        match attempts.iter_mut().find(|attempt| is_the_same_work(&attempt.entries[0], &work.entry))
        {
            Some(attempt) => attempt.add(work),
            None => attempts.push(Attempt::from(work)),
        }
    }
    for extra in extras {
        let is_vertex = extra.entry.node.role() == Some(Role::Vertex);
        let loose = attempts
            .iter()
            .enumerate()
            .filter(|(_, attempt)| attempt.entries[0].node.role().is_some());
        let beside = loose
            .min_by_key(|(_, attempt)| distance_between(&attempt.entries[0], &extra.entry))
            .map(|(index, _)| index);
        match beside {
            Some(index) if is_vertex => attempts[index].add(extra),
            None if is_vertex && is_nameless && !attempts.is_empty() => {
                ignored.push(extra.entry.path)
            }
            _ if is_nameless || attempts.is_empty() => attempts.push(Attempt::from(extra)),
            _ => attempts[0].add(extra),
        }
    }
    attempts
}

/// Whether they are an archive and the folder that it was unpacked to, or volumes of one archive.
fn is_the_same_work(first: &Entry, second: &Entry) -> bool {
    if names::stem(&first.node.name) != names::stem(&second.node.name) {
        return false;
    }
    match (&first.node.kind, &second.node.kind) {
        (Kind::Closed(Obstacle::Split), Kind::Closed(_))
        | (Kind::Closed(_), Kind::Closed(Obstacle::Split)) => true,
        (Kind::Folder(_), Kind::Archive(_)) => {
            let [unpacked, packed] =
                [first, second].map(|entry| project::choose(std::slice::from_ref(entry)).ok());
            unpacked.zip(packed).is_some_and(|(unpacked, packed)| unpacked.answer == packed.answer)
        }
        _ => false,
    }
}

/// How unlike the names of a fragment and a vertex shader are. `vertex(1).glsl` goes with `fragment(1).glsl`.
fn distance_between(fragment: &Entry, vertex: &Entry) -> (bool, usize) {
    let is_another_copy =
        words::copy_number(&fragment.node.name) != words::copy_number(&vertex.node.name);
    (
        is_another_copy,
        strsim::levenshtein(&fragment.path, &vertex.path.replace("vertex", "fragment")),
    )
}

impl<'a> From<Piece<'a>> for Attempt<'a> {
    fn from(piece: Piece<'a>) -> Self {
        Self {
            name: piece.name,
            owner: piece.owner,
            entries: vec![piece.entry],
            see_also: Vec::new(),
            doubts: piece.doubts,
        }
    }
}

impl<'a> Attempt<'a> {
    fn add(&mut self, piece: Piece<'a>) {
        self.entries.push(piece.entry);
        for doubt in piece.doubts {
            if !self.doubts.contains(&doubt) {
                self.doubts.push(doubt);
            }
        }
    }
}
