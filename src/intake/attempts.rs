//! Gathers each student's pieces, and makes a row of each of their attempts.

use std::collections::{BTreeMap, BTreeSet};

use super::claim::{Claim, Owner};
use super::obstacle::Obstacle;
use super::piece::{Content, Piece};
use super::platforms::Platforms;
use super::tree::{Entry, Kind, Role};
use super::{by_guess, names, pairs};

/// One piece of work, with whatever goes with it.
pub struct Attempt<'a> {
    pub name: String,
    pub claim: Claim,
    pub entries: Vec<Entry<'a>>,
    /// The same student's other attempts, each by the path of its first entry.
    pub see_also: Vec<String>,
    /// What the same student handed in without a fragment shader. A vertex shader there may be for this attempt.
    pub extras: Vec<Entry<'a>>,
}

/// Pieces with the same key are one student's.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Owner(Owner),
    Inferred(String),
    /// The folder that they lie in, and the personal words of their names.
    Words(String, BTreeSet<String>),
    /// The folder of pieces that have no personal words. These may be several students'.
    Nameless(String),
}

/// The attempts in the order of their names, and the paths of what is nobody's.
pub fn gather<'a>(
    pieces: Vec<Piece<'a>>,
    has_roster: bool,
    platforms: &Platforms,
) -> (Vec<Attempt<'a>>, Vec<String>) {
    let (clutter, pieces): (Vec<Piece>, Vec<Piece>) =
        pieces.into_iter().partition(|piece| piece.content == Content::Clutter);
    let mut ignored: Vec<String> = clutter.into_iter().map(|piece| piece.entry.path).collect();

    let digits = by_guess::length_of_student_numbers(&pieces);
    let mut groups: BTreeMap<Key, Vec<Piece>> = BTreeMap::new();
    for piece in pieces {
        groups.entry(key(&piece, digits, platforms)).or_default().push(piece);
    }
    let mut all = Vec::new();
    for (key, group) in groups {
        let is_nameless = matches!(key, Key::Nameless(_));
        let mut attempts = attempts(group, is_nameless, &mut ignored);
        if let [only] = &mut attempts[..]
            && let Some(student) = platforms.student(&only.entries[0].node.name)
            && let Some(section) = only.name.strip_suffix(&only.entries[0].node.name)
        {
            only.name = format!("{section}{student}");
        }
        // With a roster, the answers decide which rows are one student's.
        if !has_roster {
            link(&mut attempts, is_nameless);
        }
        all.extend(attempts);
    }
    // A section's students come after those who are in none.
    all.sort_by_key(|attempt| (attempt.name.matches('/').count(), attempt.name.clone()));
    ignored.sort();
    (all, ignored)
}

/// Lets each attempt of one key know of the others.
fn link(attempts: &mut [Attempt], is_nameless: bool) {
    let firsts: Vec<Entry> = attempts.iter().map(|attempt| attempt.entries[0].clone()).collect();
    for (attempt, own) in attempts.iter_mut().zip(&firsts) {
        for other in firsts.iter().filter(|other| other.path != own.path) {
            // With nothing else to go by, `lab(1).zip` may be a second try at `lab.zip`.
            let is_a_copy =
                names::plain_stem(&other.node.name) == names::plain_stem(&own.node.name);
            if !is_nameless || is_a_copy {
                attempt.see_also.push(other.path.clone());
            }
        }
    }
}

/// `digits` is the length of the numbers that tell this download's students apart.
fn key(piece: &Piece, digits: Option<usize>, platforms: &Platforms) -> Key {
    let by_a_platform = platforms.student(&piece.entry.node.name);
    let folder = piece.entry.folder().to_owned();
    if piece.claim.owner != Owner::Unknown {
        Key::Owner(piece.claim.owner.clone())
    } else if let Some(student) =
        by_a_platform.or_else(|| by_guess::number_of(piece, digits?).cloned())
    {
        Key::Inferred(student)
    } else if piece.words.is_empty() {
        Key::Nameless(folder)
    } else {
        Key::Words(folder, piece.words.clone())
    }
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
            Some(attempt) => attempt.entries.push(work.entry),
            None => attempts.push(Attempt::from(work)),
        }
    }
    for attempt in &mut attempts {
        // Among nameless pieces only `lab_vertex.glsl` is known to go with `lab.zip`.
        let stem = names::stem(&attempt.entries[0].node.name);
        let is_its_own =
            |extra: &&Piece| !is_nameless || names::stem(&extra.entry.node.name).starts_with(&stem);
        attempt.extras =
            extras.iter().filter(is_its_own).map(|extra| extra.entry.clone()).collect();
    }
    for extra in extras {
        let is_vertex = extra.entry.node.role() == Some(Role::Vertex);
        let loose = attempts
            .iter()
            .enumerate()
            .filter(|(_, attempt)| attempt.entries[0].node.role().is_some());
        let beside = loose
            .min_by_key(|(_, attempt)| {
                let fragment = &attempt.entries[0];
                (fragment.folder() != extra.entry.folder(), pairs::distance(fragment, &extra.entry))
            })
            .map(|(index, _)| index);
        match beside {
            Some(index) if is_vertex => attempts[index].entries.push(extra.entry),
            None if is_vertex && is_nameless && !attempts.is_empty() => {
                ignored.push(extra.entry.path)
            }
            _ if is_nameless || attempts.is_empty() => attempts.push(Attempt::from(extra)),
            _ => attempts[0].entries.push(extra.entry),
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
            let [unpacked, packed] = [first, second].map(|entry| {
                let pairs = pairs::all(std::slice::from_ref(entry), &[]).pairs;
                pairs.into_iter().map(|pair| pair.answer.ok()).collect::<Vec<_>>()
            });
            unpacked[0].is_some() && unpacked == packed
        }
        _ => false,
    }
}

impl<'a> From<Piece<'a>> for Attempt<'a> {
    fn from(piece: Piece<'a>) -> Self {
        Self {
            name: piece.name,
            claim: piece.claim,
            entries: vec![piece.entry],
            see_also: Vec::new(),
            extras: Vec::new(),
        }
    }
}
