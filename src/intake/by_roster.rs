//! Cuts a download into pieces by the students whom its paths name. [`Evidence`] alone says whose a
//! piece is. Work that it gives to different owners never shares a piece.

use super::evidence::{self, Evidence, Owner};
use super::names;
use super::piece::{Content, Piece, Place};
use super::roster::{Roster, Students};
use super::signs::{is_home, is_somebodys};
use super::tree::{Entry, Kind, Node, Role};
use crate::text;

/// The best thing in a piece that could be marked.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Holds {
    NoShader,
    /// It is marked only where there is no answer, since it may be a library's.
    SomeShader,
    Answer,
}

struct Part<'a> {
    piece: Piece<'a>,
    holds: Holds,
    /// What the names of the files in it say, short numbers aside.
    of_files: Evidence,
}

/// `folders` lead to the input as it was typed, and to no other input.
pub fn pieces<'a>(input: Entry<'a>, folders: &[String], roster: &Roster) -> Vec<Piece<'a>> {
    let mut above = Evidence::default();
    for folder in folders.iter().filter(|folder| !names::is_project_part(folder)) {
        above = above.and(&Evidence::of(folder, roster).without_short_numbers());
    }
    if is_a_collection(input.node, &above, Place::default(), roster) {
        above = Evidence::default();
    }
    cut(input, &above, Place::default(), roster).into_iter().map(|part| part.piece).collect()
}

/// `above` is what the path says up to the entry.
fn cut<'a>(entry: Entry<'a>, above: &Evidence, place: Place, roster: &Roster) -> Vec<Part<'a>> {
    let node = entry.node;
    let mut own = of_name(node, place, roster);
    if is_a_collection(node, &own, place, roster) {
        own = Evidence::default();
    }
    let path = above.clone().and(&own);
    let mut parts = Vec::new();
    for (child, place) in place.children(&entry) {
        parts.extend(cut(child, &path, place, roster));
    }

    let holds = parts.iter().map(|part| part.holds).max().unwrap_or(of_a_file(node));
    let (works, others): (Vec<&Part>, Vec<&Part>) =
        parts.iter().partition(|part| part.holds == holds && holds != Holds::NoShader);
    let has_one_owner = works.iter().all(|work| work.piece.owner == works[0].piece.owner);
    if !has_one_owner || (path.is_empty() && !is_one_hand_in(node, &works, &others)) {
        for part in &mut parts {
            part.piece.name_after(node, place);
        }
        return parts;
    }

    let mut piece = Piece::new(entry, place);
    (piece.owner, piece.doubts) = match works.first() {
        Some(work) => (work.piece.owner.clone(), work.piece.doubts.clone()),
        None => (path.owner(), path.doubt(roster).into_iter().collect()),
    };
    let of_others = others.iter().fold(Evidence::default(), |all, part| all.and(&part.of_files));
    heed_other_files(&mut piece, &works, &of_others, roster);
    if piece.owner != Owner::Unknown && piece.content == Content::Clutter {
        piece.content = Content::Extra;
    }
    let of_files = own.without_short_numbers().and(&of_others);
    piece.absorb(parts.into_iter().map(|part| part.piece).collect());
    vec![Part { piece, holds, of_files }]
}

fn of_a_file(node: &Node) -> Holds {
    match node.role() {
        _ if node.may_hold_answer() => Holds::Answer,
        Some(Role::Fragment) => Holds::SomeShader,
        _ => Holds::NoShader,
    }
}

fn of_name(node: &Node, place: Place, roster: &Roster) -> Evidence {
    if matches!(node.kind, Kind::Junk) || place.holds_a_project_part(node) {
        return Evidence::default();
    }
    let evidence = Evidence::of(&node.name, roster);
    // `3.png` is the third screenshot.
    if names::is_picture(&node.name) { evidence.without_short_numbers() } else { evidence }
}

/// Whether it holds the work of two students or more, other than those whom its name mentions. That
/// name, `own`, then says nothing: it is a day's, or that of whoever collected the work.
fn is_a_collection(node: &Node, own: &Evidence, place: Place, roster: &Roster) -> bool {
    if own.is_empty() {
        return false;
    }
    // `张三/1/` and `张三/2/` are versions, but `cg-1.zip` around the whole class holds seats.
    let counts_seats = !place.is_in_class && own.clone().without_short_numbers().is_empty();
    let mut found = Vec::new();
    for child in node.children() {
        hand_ins(child, &Students::new(), counts_seats, roster, &mut found);
    }
    let own = own.students();
    found.retain(|(students, _)| !students.is_empty() && students.is_disjoint(&own));
    let mut works = found.iter().filter(|(_, holds)| *holds != Holds::NoShader);
    works.any(|(students, _)| found.iter().any(|(others, _)| students.is_disjoint(others)))
}

/// Each shader and each document in `node`, with the students whom its path mentions last.
fn hand_ins(
    node: &Node,
    named_above: &Students,
    counts_seats: bool,
    roster: &Roster,
    found: &mut Vec<(Students, Holds)>,
) {
    let is_hand_in = of_a_file(node) != Holds::NoShader || names::is_document(&node.name);
    if !is_hand_in && !node.is_container() {
        return;
    }
    let own = of_name(node, Place::default(), roster);
    let own = if counts_seats { own } else { own.without_short_numbers() };
    let named = if own.is_empty() { named_above } else { &own.students() };
    if !node.is_container() {
        found.push((named.clone(), of_a_file(node)));
    }
    for child in node.children() {
        hand_ins(child, named, counts_seats, roster, found);
    }
}

/// Whether a folder or an archive whose path names nobody was handed in as one thing. It was if it is a
/// project, or if it wraps one work and nothing in it seems to be another person's.
fn is_one_hand_in(node: &Node, works: &[&Part], others: &[&Part]) -> bool {
    let is_project = !works.is_empty() && works.iter().all(|work| is_home(work.piece.entry.node));
    if is_project || node.is_texfilter() {
        return true;
    }
    let people = others.iter().filter(|other| {
        let node = other.piece.entry.node;
        let is_handed_in_alone = node.is_container() || names::is_document(&node.name);
        other.piece.owner != Owner::Unknown || (is_handed_in_alone && is_somebodys(node))
    });
    let mut owners: Vec<&Owner> = people.map(|other| &other.piece.owner).collect();
    owners.extend(works.iter().map(|work| &work.piece.owner).filter(|o| **o != Owner::Unknown));
    let has_one_owner = match owners[..] {
        [] | [_] => true,
        [first, ..] => *first != Owner::Unknown && owners.iter().all(|owner| *owner == first),
    };
    // A seat number on a report does not say whose the work beside it is.
    let has_a_seat_alone = works.iter().all(|work| work.piece.owner == Owner::Unknown)
        && others.iter().any(|o| o.piece.owner != Owner::Unknown && o.of_files.is_empty());
    works.len() <= 1 && has_one_owner && !has_a_seat_alone
}

/// The names of other files serve only where the path names nobody. Otherwise they give a doubt.
fn heed_other_files(piece: &mut Piece, works: &[&Part], of_others: &Evidence, roster: &Roster) {
    let strangers = &of_others.students() - &piece.owner.candidates();
    let names = evidence::listed(&strangers, roster);
    if piece.owner != Owner::Unknown {
        let fits_the_owner = of_others.owner().candidates().is_superset(&piece.owner.candidates());
        if !strangers.is_empty() && !fits_the_owner {
            piece
                .doubts
                .push(text!("something in it is named after {names}", "其中有文件以 {names} 命名"));
        }
        return;
    }
    piece.owner = of_others.owner();
    if piece.owner == Owner::Unknown || works.is_empty() {
        return;
    }
    piece.doubts.push(text!(
        "its path names nobody, and only another file in it is named after {names}",
        "其路径中没有学号或姓名，只有其中的另一个文件以 {names} 命名"
    ));
    // `补交/作业.zip` beside `补交/张三.pdf` may be the mail of two students.
    let is_mail =
        |work: &&Part| matches!(work.piece.entry.node.kind, Kind::Archive(_) | Kind::Closed(_));
    if works.iter().any(is_mail) {
        piece.owner = Owner::OneOf(piece.owner.candidates());
    }
}
