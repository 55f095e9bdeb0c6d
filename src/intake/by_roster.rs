//! Cuts a download into pieces by the students whom its paths name. [`Clues`] alone say whose a piece
//! is. Work with different claims on it never shares a piece.

use super::claim::{Owner, TellingName};
use super::class::Class;
use super::clues::{Bearer, Clues};
use super::names;
use super::piece::{Content, Piece, Place};
use super::roster::Students;
use super::signs::{is_home, is_somebodys};
use super::tree::{Entry, Kind, Node, Role};

/// The best thing in a piece that could be marked.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Markable {
    NoShader,
    /// Such a shader is marked only where there is no answer, since it may be a library's.
    SomeShader,
    Answer,
}

struct Part<'a> {
    piece: Piece<'a>,
    markable: Markable,
}

/// `folders` lead to the input as it was typed, and to no other input.
pub fn pieces<'a>(input: Entry<'a>, folders: &[String], class: &Class) -> Vec<Piece<'a>> {
    // The grader named these folders, and the input too unless it is one student's hand-in.
    let mut above = Clues::default();
    for folder in folders.iter().filter(|folder| !names::is_project_part(folder)) {
        let clues = Clues::of(folder, Bearer::Folder, class).without_short_numbers();
        if !clues.names_nobody() {
            above = above.and(&clues);
        }
    }
    if is_a_collection(input.node, &above, Place::default(), class) {
        above = Clues::default();
    }
    let mut own = of_name(input.node, Place::default(), class);
    if own.names_nobody() {
        let has_parcels = input.node.children().iter().any(|c| matches!(c.kind, Kind::Archive(_)));
        let may_be_a_hand_in = !has_parcels && !matches!(input.node.kind, Kind::Folder(_));
        own = own.with_strangers(|stranger| may_be_a_hand_in && stranger.sign.is_strong());
    }
    let parts = cut(input, own, &above, Place::default(), class);
    parts.into_iter().map(|part| part.piece).collect()
}

/// `own` is what the entry's name says, and `above` what the path up to it does.
fn cut<'a>(
    entry: Entry<'a>,
    mut own: Clues,
    above: &Clues,
    place: Place,
    class: &Class,
) -> Vec<Part<'a>> {
    let node = entry.node;
    if is_a_collection(node, &own, place, class) {
        own = Clues::default();
    }
    let path = above.clone().and(&own);
    let mut parts = Vec::new();
    for (child, place) in place.children(&entry) {
        let name = of_name(child.node, place, class);
        parts.extend(cut(child, name, &path, place, class));
    }

    let markable = parts.iter().map(|part| part.markable).max().unwrap_or(of_a_file(node));
    let (works, others): (Vec<&Part>, Vec<&Part>) =
        parts.iter().partition(|part| part.markable == markable && markable != Markable::NoShader);
    let has_one_claim = works.iter().all(|work| work.piece.claim == works[0].piece.claim);
    if !has_one_claim || (path.names_nobody() && !is_one_hand_in(node, &works, &others)) {
        for part in &mut parts {
            part.piece.name_after(node, place);
        }
        return parts;
    }

    let mut piece = Piece::new(entry, place);
    // With no shader in it, a folder whose path names nobody is as its report is.
    let is_named = |part: &&&Part| path.names_nobody() && !part.piece.claim.named.is_empty();
    let deciding = works.first().or(others.iter().find(is_named));
    piece.claim =
        deciding.map_or_else(|| path.claim(class.roster), |part| part.piece.claim.clone());
    if !piece.claim.named.is_empty() && piece.content == Content::Clutter {
        piece.content = Content::Extra;
    }
    piece.absorb(parts.into_iter().map(|part| part.piece).collect());
    vec![Part { piece, markable }]
}

fn of_a_file(node: &Node) -> Markable {
    match node.role() {
        _ if node.may_hold_answer() => Markable::Answer,
        Some(Role::Fragment) => Markable::SomeShader,
        _ => Markable::NoShader,
    }
}

fn of_name(node: &Node, place: Place, class: &Class) -> Clues {
    if matches!(node.kind, Kind::Junk) || place.holds_a_project_part(node) {
        return Clues::default();
    }
    let bearer = if matches!(node.kind, Kind::Folder(_)) { Bearer::Folder } else { Bearer::Parcel };
    let clues = Clues::of(&node.name, bearer, class);
    // `3.png` is the third screenshot.
    if names::is_picture(&node.name) { clues.without_short_numbers() } else { clues }
}

/// Whether it holds the work of two students or more, other than those whom its name mentions. That
/// name, `own`, then says nothing: it is a day's, or that of whoever collected the work.
fn is_a_collection(node: &Node, own: &Clues, place: Place, class: &Class) -> bool {
    if own.says_nothing() {
        return false;
    }
    // `张三/1/` and `张三/2/` are versions, but `cg-1.zip` around the whole class holds seats.
    let is_named = !own.clone().without_short_numbers().names_nobody();
    let counts_seats = own.names_nobody() || (!place.is_in_class && !is_named);
    let mut found = Vec::new();
    for child in node.children() {
        hand_ins(child, &Students::new(), counts_seats, class, &mut found);
    }
    let own = own.students();
    found.retain(|(students, _)| !students.is_empty() && students.is_disjoint(&own));
    let mut works = found.iter().filter(|(_, markable)| *markable != Markable::NoShader);
    works.any(|(students, _)| found.iter().any(|(others, _)| students.is_disjoint(others)))
}

/// Each shader and each document in `node`, with the students whom its path mentions last.
fn hand_ins(
    node: &Node,
    named_above: &Students,
    counts_seats: bool,
    class: &Class,
    found: &mut Vec<(Students, Markable)>,
) {
    let is_hand_in = of_a_file(node) != Markable::NoShader || names::is_document(&node.name);
    if !is_hand_in && !node.is_container() {
        return;
    }
    let own = of_name(node, Place::default(), class);
    let own =
        if counts_seats && named_above.is_empty() { own } else { own.without_short_numbers() };
    let named = if own.names_nobody() { named_above } else { &own.students() };
    if !node.is_container() {
        found.push((named.clone(), of_a_file(node)));
    }
    for child in node.children() {
        hand_ins(child, named, counts_seats, class, found);
    }
}

/// Whether a folder or an archive whose path names nobody was handed in as one thing. It was if it is a
/// project, or if it wraps one work and nothing in it seems to be another person's.
fn is_one_hand_in(node: &Node, works: &[&Part], others: &[&Part]) -> bool {
    let is_project = !works.is_empty() && works.iter().all(|work| is_home(work.piece.entry.node));
    if is_project || node.is_texfilter() {
        return true;
    }
    let is_named = |part: &Part| !part.piece.claim.named.is_empty();
    let people = others.iter().filter(|other| {
        let node = other.piece.entry.node;
        let is_handed_in_alone = node.is_container() || names::is_document(&node.name);
        is_named(other) || (is_handed_in_alone && is_somebodys(node))
    });
    let named_works = works.iter().filter(|work| is_named(work));
    let owners: Vec<&Owner> =
        people.chain(named_works).map(|part| &part.piece.claim.owner).collect();
    let has_one_owner = match owners[..] {
        [] | [_] => true,
        [first, ..] => *first != Owner::Unknown && owners.iter().all(|owner| *owner == first),
    };
    works.len() <= 1 && has_one_owner
}

/// Each name of a file or a folder in `node` that mentions students.
pub fn telling_names(node: &Node, class: &Class) -> Vec<TellingName> {
    let own = of_name(node, Place::default(), class).into_telling_name(&node.name);
    let inside = node.children().iter().flat_map(|child| telling_names(child, class));
    own.into_iter().chain(inside).collect()
}
