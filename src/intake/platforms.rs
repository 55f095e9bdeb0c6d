//! The names that learning platforms give to what is handed in.

use std::collections::BTreeSet;

use super::roster::Roster;
use super::tree::{Kind, Node};
use super::vocabulary::{self, Vocabulary};
use super::words::is_digits;

/// How one platform names what is handed in.
struct Platform {
    /// Splits a name into what the platform wrote about the student, and the student's own name for
    /// the file.
    split: fn(&str) -> Option<(String, &str)>,
    /// Whether the first part tells students apart without a roster.
    has_an_id: bool,
    /// Whether a download may be this platform's. A shape that nobody types by hand needs no test.
    may_have_made: fn(&[Node], Option<&Roster>) -> bool,
}

/// The first that can split a name does.
#[rustfmt::skip]
const ALL: [Platform; 4] = [
    Platform { split: moodle_parts,      has_an_id: true,  may_have_made: |_, _| true },
    Platform { split: blackboard_parts,  has_an_id: false, may_have_made: |_, _| true },
    Platform { split: brightspace_parts, has_an_id: false, may_have_made: |_, _| true },
    Platform { split: canvas_parts,      has_an_id: true,  may_have_made: is_from_canvas },
];

/// The platforms whose names a download may have.
#[derive(Clone)]
pub struct Platforms(Vec<&'static Platform>);

impl Platforms {
    pub fn of_download(top: &[Node], roster: Option<&Roster>) -> Self {
        Self(ALL.iter().filter(|platform| (platform.may_have_made)(top, roster)).collect())
    }

    /// What a platform wrote about the student, and the student's own name for the file.
    pub fn student_and_file<'a>(&self, name: &'a str) -> Option<(String, &'a str)> {
        self.0.iter().find_map(|platform| (platform.split)(name))
    }

    /// The `name_id` that tells students apart without a roster. Canvas's comes first, since the file
    /// that follows it may have come from Moodle.
    pub fn student(&self, name: &str) -> Option<String> {
        let mut with_ids = self.0.iter().rev().filter(|platform| platform.has_an_id);
        with_ids.find_map(|platform| (platform.split)(name)).map(|(student, _)| student)
    }
}

/// Moodle writes `name_id_assignsubmission_file`.
pub fn moodle_parts(name: &str) -> Option<(String, &str)> {
    let (student, file) = name.split_once("_assignsubmission_")?;
    Some((student.to_owned(), file))
}

/// The student, as `name_id`, and the file's own name in Canvas's `name_id_id_file`. It may have
/// `LATE` after the name.
fn canvas_parts(name: &str) -> Option<(String, &str)> {
    let (student, rest) = name.split_once('_')?;
    let rest = rest.strip_prefix("LATE_").or(rest.strip_prefix("late_")).unwrap_or(rest);
    match rest.splitn(3, '_').collect::<Vec<_>>()[..] {
        [id, upload, file] if is_digits(id) && is_digits(upload) && upload.len() >= 3 => {
            Some((format!("{student}_{id}"), file))
        }
        _ => None,
    }
}

/// Whether the download is Canvas's. People write names of that shape too, such as
/// `cs_2602_2026001_li.zip`, so only all of them together can tell.
fn is_from_canvas(top: &[Node], roster: Option<&Roster>) -> bool {
    let mut names = Vec::new();
    if !collect_canvas_names(top, &mut names) {
        return false;
    }
    // Canvas starts with a student's name, which is seldom a word, and its second number is nobody's.
    let part = |name: &str, n| name.replace("_LATE", "").split('_').nth(n).map(str::to_lowercase);
    let is_a_word = |name: &&&str| part(name, 0).is_some_and(|w| Vocabulary::default().has(&w));
    let is_a_student = |name: &&str| {
        roster.zip(part(name, 2)).is_some_and(|(roster, number)| !roster.called(&number).is_empty())
    };
    if 2 * names.iter().filter(is_a_word).count() > names.len() || names.iter().any(is_a_student) {
        return false;
    }
    // Without a roster, it shows in that nobody's files bear many different names.
    let (students, files): (BTreeSet<String>, Vec<&str>) =
        names.iter().filter_map(|name| canvas_parts(name)).unzip();
    let personal = |file| vocabulary::personal(file).into_iter().filter(|word| !is_digits(word));
    let mut own: BTreeSet<BTreeSet<_>> = files.iter().map(|f| personal(f).collect()).collect();
    let has_plain_names = own.remove(&BTreeSet::new());
    let most = students.len() * if has_plain_names && students.len() > 1 { 2 } else { 1 };
    roster.is_some() || own.len() <= most
}

/// Adds the outermost names of Canvas's shape. Says whether they are most of some folder.
fn collect_canvas_names<'a>(nodes: &'a [Node], names: &mut Vec<&'a str>) -> bool {
    let nodes = nodes.iter().filter(|node| !matches!(node.kind, Kind::Junk));
    let (alike, others): (Vec<_>, Vec<_>) = nodes.partition(|n| canvas_parts(&n.name).is_some());
    names.extend(alike.iter().map(|node| node.name.as_str()));
    let folders = others.iter().filter(|other| collect_canvas_names(other.children(), names));
    folders.count() > 0 || alike.len() > others.len()
}

/// Blackboard writes `title_login_attempt_2026-03-01-20-12-54_file`.
fn blackboard_parts(name: &str) -> Option<(String, &str)> {
    const TIME: &str = "_0000-00-00-00-00-00";
    let shape = name.replace(|c: char| c.is_ascii_digit(), "0");
    let at = shape.find(TIME)?;
    let (title_and_login, _attempt) = name[..at].rsplit_once('_')?;
    Some((title_and_login.to_owned(), &name[at + TIME.len()..]))
}

/// Brightspace writes `id-id - name - date - file`.
fn brightspace_parts(name: &str) -> Option<(String, &str)> {
    let [ids, student, date_and_file] = name.splitn(3, " - ").collect::<Vec<_>>()[..] else {
        return None;
    };
    if !ids.split_once('-').is_some_and(|(user, folder)| is_digits(user) && is_digits(folder)) {
        return None;
    }
    Some((student.to_owned(), date_and_file.split_once(" - ").map_or("", |(_, file)| file)))
}
