//! Who is who. Every entry of a class goes to exactly one student, or is ignored.
//!
//! Where names leave a doubt, it is settled toward one row too many: a person can dismiss that, but
//! cannot see a row that is missing.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::names::{self, owner};
use super::project::{self, Entry};
use super::tree::{Kind, Node, Role};

/// What a platform or a grader keeps beside the submissions.
const PAPERWORK: [&str; 8] = ["csv", "xls", "xlsx", "json", "xml", "log", "ini", "db"];

pub struct Student<'a> {
    pub name: String,
    pub entries: Vec<Entry<'a>>,
    /// The names of the same student's other submissions.
    pub see_also: Vec<String>,
}

#[derive(Default)]
pub struct Roster<'a> {
    pub students: Vec<Student<'a>>,
    pub ignored: Vec<String>,
}

/// A folder or an archive with work in it, or a loose fragment shader.
fn is_work(node: &Node) -> bool {
    node.may_hold_answer() || node.role() == Some(Role::Fragment)
}

fn is_packed_work(node: &Node) -> bool {
    node.role().is_none() && node.may_hold_answer()
}

fn is_nobodys(node: &Node) -> bool {
    let is_paperwork = || PAPERWORK.contains(&names::extension(&node.name).as_str());
    match node.kind {
        Kind::Junk => true,
        Kind::Other => {
            owner(&node.name).is_empty() || is_paperwork() || names::marks_a_project(&node.name)
        }
        _ => {
            !is_work(node)
                && (names::is_project_part(&node.name)
                    || (node.role().is_some() && owner(&node.name).is_empty()))
        }
    }
}

/// Whether a file that is not work has a student's number on it, and none of `known` has that.
fn is_a_strangers(node: &Node, known: &[&str]) -> bool {
    let own = owner(&node.name);
    let is_known = |number: &str| known.iter().any(|name| name.contains(number));
    let is_picture = ["png", "jpg", "jpeg", "bmp", "gif", "mp4", "dll", "exe"]
        .contains(&names::extension(&node.name).as_str());
    !is_nobodys(node)
        && !names::is_project_part(&node.name)
        && !is_picture
        && own.split(' ').any(|word| names::has_number(word) && !is_known(word))
}

/// Whether these are the files of one project. `known` are the names that lead to them.
fn is_project(nodes: &[Node], known: &[&str]) -> bool {
    let is_part = |node: &&Node| is_packed_work(node) && names::is_project_part(&node.name);
    let is_anothers =
        |node: &&Node| is_packed_work(node) && !is_part(node) && !owner(&node.name).is_empty();
    let anothers = Vec::from_iter(nodes.iter().filter(is_anothers));
    if nodes.iter().any(|node| names::marks_a_project(&node.name)) {
        let is_own = |node: &Node| {
            matches!(node.kind, Kind::Folder(_)) && !names::has_number(&owner(&node.name))
        };
        return nodes.iter().any(is_work)
            && anothers.len() <= 1
            && anothers.iter().all(|node| is_own(node));
    }
    let loose = Vec::from_iter(
        nodes.iter().filter(|node| node.role().is_some_and(|role| role != Role::Vertex)),
    );
    let is_standard = |node: &&Node| node.name.eq_ignore_ascii_case("fragment.glsl");
    let has_home = nodes.iter().any(|node| is_part(&node)) || loose.iter().any(is_standard);
    let are_plain = loose.iter().all(|node| owner(&node.name).is_empty());
    let is_alone = loose.len() == 1
        && !nodes.iter().any(is_packed_work)
        && nodes.iter().all(|n| n.role().is_some() || is_nobodys(n));
    ((has_home && are_plain) || is_alone)
        && anothers.is_empty()
        && !nodes.iter().any(|node| is_a_strangers(node, known) && !is_alone)
}

/// What is left once the wrappers are gone.
struct Unwrapped<'a> {
    /// From the entry inward.
    names: Vec<&'a str>,
    inner: Entry<'a>,
    /// What lay beside the wrappers.
    beside: Vec<Entry<'a>>,
    is_project: bool,
}

fn unwrap<'a>(entry: &Entry<'a>) -> Unwrapped<'a> {
    let (mut names, mut inner, mut beside) =
        (vec![entry.node.name.as_str()], entry.clone(), Vec::<Entry>::new());
    loop {
        let nodes = inner.node.children();
        if nodes.is_empty() || is_project(nodes, &names) {
            let is_project = !beside.iter().any(|other| is_a_strangers(other.node, &names));
            return Unwrapped { names, inner, beside, is_project };
        }
        let (works, rest): (Vec<_>, Vec<_>) =
            inner.children().into_iter().partition(|child| is_work(child.node));
        let wraps = |only: &Entry| {
            let own = owner(&only.node.name);
            let is_its = |other: &Entry| is_nobodys(other.node) || owner(&other.node.name) == own;
            is_packed_work(only.node) && (own.is_empty() || rest.iter().all(is_its))
        };
        match &works[..] {
            [only] if wraps(only) => {
                names.push(&only.node.name);
                inner = only.clone();
                beside.extend(rest);
            }
            _ => return Unwrapped { names, inner, beside, is_project: false },
        }
    }
}

impl<'a> Unwrapped<'a> {
    /// The entries of the class, if it is one.
    fn members(self) -> Vec<Entry<'a>> {
        let is_single = self.inner.node.children().is_empty()
            || is_project(self.inner.node.children(), &self.names);
        [if is_single { vec![self.inner] } else { self.inner.children() }, self.beside].concat()
    }

    /// Within a class: whether this is a section of it, rather than one student with several tries.
    fn is_section(&self) -> bool {
        let (name, is_named_so) = (self.names[0], names::is_section(self.names[0]));
        let nodes =
            self.inner.node.children().iter().chain(self.beside.iter().map(|entry| entry.node));
        let is_telling = |node: &&Node| {
            let is_anyones = is_named_so && !is_nobodys(node);
            // Inside a student's own folder, only another number is another student.
            let is_works = is_work(node)
                && !names::is_project_part(&node.name)
                && !names::has_number(&owner(name));
            is_anyones || is_works || is_a_strangers(node, &self.names)
        };
        let owners: HashSet<_> = nodes.filter(is_telling).map(|node| owner(&node.name)).collect();
        let is_person = |owner: &&String| {
            names::has_number(owner)
                || !owner.is_ascii()
                || owner.len() >= if is_named_so { 1 } else { 3 }
        };
        !self.is_project
            && names::moodle_student(name).is_none()
            && owners.iter().filter(is_person).count() >= 2
    }
}

impl<'a> Roster<'a> {
    /// Adds whatever one path on the command line holds.
    pub fn add_input(&mut self, input: Entry<'a>) {
        let unwrapped = unwrap(&input);
        if !unwrapped.is_project {
            return self.add_class(unwrapped.members(), "");
        }
        // The name that says most about whose it is.
        let rank = |name: &&&str| (names::has_number(&owner(name)), !owner(name).is_empty());
        let is_file = input.node.role().is_some();
        let inner = unwrapped.names[1..]
            .iter()
            .filter(|name| !owner(name).is_empty())
            .min_by_key(|name| !names::has_number(&owner(name)));
        let is_named_well = input.node.disk.as_ref().is_some_and(|path| path.is_file())
            || names::has_number(&owner(&input.node.name));
        let name = match inner {
            Some(name) if !is_named_well || rank(&name) > rank(&&unwrapped.names[0]) => {
                (*name).to_owned()
            }
            _ if is_file => input.path.clone(),
            _ => input.node.name.clone(),
        };
        self.students.push(Student { name, entries: vec![input], see_also: Vec::new() });
    }

    fn add_class(&mut self, entries: Vec<Entry<'a>>, section: &str) {
        let mut students: Vec<Student> = Vec::new();
        let mut extras = Vec::new();
        let mut sections = Vec::new();
        for (name, entries) in by_platform(entries) {
            match &entries[..] {
                [only] if is_nobodys(only.node) => extras.extend(entries),
                [only] if !is_work(only.node) && name == only.node.name => extras.extend(entries),
                [only] if unwrap(only).is_section() => sections.push(only.clone()),
                _ => students.push(Student { name, entries, see_also: Vec::new() }),
            }
        }
        let mut owners = link_resubmissions(&mut students);

        // A vertex shader or a report goes with the work of the same owner.
        for extra in extras {
            let own = owner(&extra.node.name);
            let is_vertex = extra.node.role() == Some(Role::Vertex);
            let works = owners.get(&own).filter(|_| {
                !matches!(extra.node.kind, Kind::Junk) && (is_vertex || !own.is_empty())
            });
            let is_loose = |&i: &usize| students[i].entries[0].node.role().is_some();
            let is_same_try = |&i: &usize| attempt(&students[i].name) == attempt(&extra.node.name);
            let fits = |i: &usize| !is_vertex || is_loose(i);
            match works.and_then(|works| {
                works.iter().copied().filter(fits).min_by_key(|i| !is_same_try(i))
            }) {
                Some(i) => students[i].entries.push(extra),
                None if is_nobodys(extra.node) => self.ignored.push(extra.path),
                None => {
                    owners.entry(own).or_default().push(students.len());
                    students.push(Student {
                        name: extra.node.name.clone(),
                        entries: vec![extra],
                        see_also: Vec::new(),
                    });
                }
            }
        }
        students.sort_by(|a, b| a.name.cmp(&b.name));
        for mut student in students {
            student
                .see_also
                .iter_mut()
                .chain([&mut student.name])
                .for_each(|name| name.insert_str(0, section));
            self.students.push(student);
        }
        for entry in sections {
            self.add_class(unwrap(&entry).members(), &format!("{section}{}/", entry.node.name));
        }
    }
}

/// The `(1)` of a resubmission.
fn attempt(name: &str) -> Option<&str> {
    name.rsplit_once('(').and_then(|(_, rest)| rest.split_once(')')).map(|(number, _)| number)
}

/// Gathers each Moodle or Canvas student's entries. Any other entry stands alone under its name.
fn by_platform(entries: Vec<Entry>) -> Vec<(String, Vec<Entry>)> {
    let canvas = |entry: &Entry| names::canvas_parts(&entry.node.name).map(|(student, _)| student);
    let mut gathered: BTreeMap<String, Vec<Entry>> = BTreeMap::new();
    let mut all = Vec::new();
    for entry in entries {
        let student =
            names::moodle_student(&entry.node.name).map(String::from).or_else(|| canvas(&entry));
        match student.filter(|_| !matches!(entry.node.kind, Kind::Junk)) {
            Some(student) => gathered.entry(student).or_default().push(entry),
            None => all.push((entry.node.name.clone(), vec![entry])),
        }
    }
    let is_only_group = gathered.len() == 1;
    for (student, entries) in gathered {
        // `cs_2026_001_li.zip` looks like Canvas too, but there the rest names the student.
        let names_someone = |entry: &&Entry| {
            names::canvas_parts(&entry.node.name)
                .is_some_and(|(_, file)| owner(file).chars().any(char::is_alphabetic))
        };
        let named = Vec::from_iter(entries.iter().filter(names_someone));
        let works = entries
            .iter()
            .filter(|entry| is_packed_work(entry.node) && canvas(entry).is_some())
            .count();
        let is_lookalike = named.iter().filter(|entry| is_work(entry.node)).count() > 1
            || (is_only_group && named.len() > 1);
        if is_lookalike || works > 1 {
            all.extend(entries.into_iter().map(|entry| (entry.node.name.clone(), vec![entry])));
        } else {
            all.push((student, entries));
        }
    }
    all
}

/// Points the works of one owner at each other, and joins an archive with the folder that it was
/// unpacked to. Returns the students of each owner.
fn link_resubmissions(students: &mut Vec<Student>) -> HashMap<String, Vec<usize>> {
    let mut owners: HashMap<String, Vec<usize>> = HashMap::new();
    let mut kept: Vec<Student> = Vec::new();
    for mut student in students.drain(..) {
        let own = match names::canvas_parts(&student.name) {
            Some((student, file)) if !owner(file).chars().any(char::is_alphabetic) => student,
            _ => owner(&student.name),
        };
        let same_owner = owners.entry(own.clone()).or_default();
        let solution = |student: &Student| {
            project::choose(&student.entries).ok().map(|chosen| chosen.solution)
        };
        let is_unpacked = |&&i: &&usize| {
            let is_folder = matches!(kept[i].entries[0].node.kind, Kind::Folder(_));
            is_folder
                && kept[i].name.to_lowercase() == names::stem(&student.name)
                && solution(&student).is_some_and(|own| Some(own) == solution(&kept[i]))
        };
        if let Some(&folder) = same_owner.iter().find(is_unpacked) {
            kept[folder].entries.append(&mut student.entries);
            continue;
        }
        let plain =
            |name: &str| names::stem(name).split('(').next().unwrap_or_default().trim().to_owned();
        for &other in same_owner.iter() {
            if !own.is_empty() || plain(&kept[other].name) == plain(&student.name) {
                student.see_also.push(kept[other].name.clone());
                kept[other].see_also.push(student.name.clone());
            }
        }
        same_owner.push(kept.len());
        kept.push(student);
    }
    *students = kept;
    owners
}
