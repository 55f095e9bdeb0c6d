//! The properties that matter most: however a class's work is laid out, no student is lost, and no
//! work goes to another student.
//!
//! The students come first. Each one's shader has a word of its own, which shows whose work a row marked.

use std::io::{Cursor, Write};

use fastrand::Rng;

use super::*;
use crate::support::language::Text;

/// Files are paths in a download, with their contents.
pub type Files = Vec<(String, Vec<u8>)>;

const CHINESE: [&str; 12] = [
    "王伟",
    "王伟东",
    "李娜",
    "李新",
    "张敏",
    "陈文",
    "欧阳明",
    "赵一",
    "刘洋",
    "周备",
    "何实",
    "高原",
];
const ENGLISH: [&str; 12] = [
    "Bin",
    "Ann Lee",
    "Anna Lee",
    "Li Wei",
    "Li Weidong",
    "Bob",
    "Bobby",
    "José Luz",
    "Out",
    "Wu Di",
    "Eve",
    "Mark Final",
];

/// The ways in which platforms and people name work. `#` is the number, `@` the name and
/// `%` a number that the platform gives.
const NAMINGS: [&str; 11] = [
    "#_@",
    "#-@-实验一",
    "@#",
    "计科_2602_#_@",
    "@",
    "#",
    "Lab 1_#_attempt_2026-03-01-20-12-54_lab1",
    "@_%_assignsubmission_file_/lab1",
    "%-88104 - @ - Mar 1, 2026 812 PM/lab1",
    "hw1 (@)",
    "2601班-#-@",
];

/// A student of a generated class, and what they handed in.
struct Pupil {
    student: Student,
    /// The words in their shaders that must each be marked.
    words: Vec<String>,
    /// The paths of their files in the download. They are absent if there is none.
    paths: Vec<String>,
}

pub fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in files {
        zip.start_file(*name, stored).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn shader(word: &str) -> Vec<u8> {
    format!("#version 330\nuniform int filteringMode; texelFetch {word} ;").into()
}

fn project(top: &str, word: &str) -> Vec<u8> {
    zip(&[
        (&format!("{top}CMakeLists.txt"), b""),
        (&format!("{top}shader/fragment.glsl"), &shader(word)),
        (&format!("{top}shader/vertex.glsl"), b"#version 330\ngl_Position"),
        (&format!("{top}build/shader/fragment.glsl"), &shader("stale")),
    ])
}

/// The endings of one student's paths with their contents, and the words of the shaders among them.
fn work(index: usize, random: &mut Rng) -> (Vec<(&'static str, Vec<u8>)>, Vec<String>) {
    let word = format!("first{index}");
    let second = format!("second{index}");
    let (files, shaders) = match random.usize(..16) {
        0 => (vec![(".glsl", shader(&word))], 1),
        1 => (vec![("_frag.glsl", shader(&word)), ("_vert.glsl", b"gl_Position".into())], 1),
        2 => (vec![(".zip", project("实验一/", &word)), ("_报告.docx", vec![])], 1),
        3 => (vec![("/fragment.glsl", shader(&word)), ("/screenshot.png", vec![])], 1),
        4 => (vec![("/lab1.zip", project("", &word)), ("/report.pdf", vec![])], 1),
        12 => (vec![("/附件1.zip", project("", &word)), ("/附件2.pdf", vec![])], 1),
        13 => (vec![("/fragment.glsl", shader(&word)), ("/Newer.rar", b"Rar!".into())], 1),
        5 => (
            vec![("/old/fragment.glsl", shader(&word)), ("/new/fragment.glsl", shader(&second))],
            2,
        ),
        6 => (vec![("/fragment.glsl", shader(&word)), ("/fragment_v2.glsl", shader(&second))], 2),
        7 => (vec![(".zip", project("", &word)), ("_补交.zip", project("", &second))], 2),
        8 => (vec![("/main.cpp", vec![])], 0),
        9 => (vec![(".rar", b"Rar!".into())], 0),
        10 => (vec![(".pdf", vec![])], 0),
        11 => (vec![], 0),
        _ => (vec![(".zip", project(pick(random, &["", "lab/"]), &word))], 1),
    };
    (files, [word, second][..shaders].to_vec())
}

fn class(random: &mut Rng) -> (Vec<Pupil>, Files) {
    let mut names = pick(random, &[CHINESE, ENGLISH]);
    random.shuffle(&mut names);
    let naming = pick(random, &NAMINGS);
    let wrapper = pick(random, &["", "", "实验一/", "download/2026/"]);
    let sections = pick(
        random,
        &[[""; 3], [""; 3], ["软件2601/", "软件2602/", "软件2601/"], ["", "", "补交0315/"]],
    );
    let mut pupils = Vec::new();
    let mut files = Files::new();
    for (index, name) in names.into_iter().take(random.usize(4..=12)).enumerate() {
        let number = (2_026_300_001 + index).to_string();
        let stem = naming
            .replace('#', &number)
            .replace('@', name)
            .replace('%', &(41_700 + index).to_string());
        let (mut handed_in, mut words) = work(index, random);
        // A folder is known for a class, and not for one student's, by the work in it.
        if index < 3 {
            words = vec![format!("first{index}")];
            handed_in = vec![(".zip", project("", &words[0]))];
        }
        let mut paths = Vec::new();
        for (ending, bytes) in handed_in {
            let path = format!("{wrapper}{}{stem}{ending}", sections[index % 3]);
            paths.push(path.clone());
            files.push((path, bytes));
        }
        pupils.push(Pupil {
            student: Student { number, name: name.into(), ..Student::default() },
            words,
            paths,
        });
    }
    for clutter in [".DS_Store", "__MACOSX/._a", "grades.csv", "README.txt", "docs/a.png"] {
        if random.usize(..3) == 0 {
            files.push((format!("{}{clutter}", pick(random, &["", wrapper])), vec![]));
        }
    }
    (pupils, files)
}

fn marks(row: &Submission, word: &str) -> bool {
    row.answer.as_ref().is_ok_and(|answer| answer.fragment.written().mentions(word))
}

fn holds(entries: &[String], input: &str, path: &str) -> bool {
    entries.iter().any(|entry| format!("{input}/{path}/").starts_with(&format!("{entry}/")))
}

/// What is wrong with the rows of one student, if anything.
fn complaint(
    index: usize,
    pupils: &[Pupil],
    rows: &[Submission],
    input: &str,
    has_roster: bool,
) -> Option<&'static str> {
    let is_of = |row: &Submission, pupil: &Pupil| {
        pupil.paths.iter().any(|path| holds(&row.origin.entries, input, path))
    };
    let pupil = &pupils[index];
    let own: Vec<&Submission> = rows.iter().filter(|row| is_of(row, pupil)).collect();
    let hand_ins = own.iter().filter(|row| row.likelihood == Likelihood::Likeliest).count();
    if own.is_empty() && !pupil.paths.is_empty() {
        Some("has no row")
    } else if own.iter().any(|row| pupils.iter().filter(|pupil| is_of(row, pupil)).count() > 1) {
        Some("shares a row")
    } else if has_roster && own.iter().any(|row| row.claim.owner != Owner::Student(index)) {
        Some("is not given their work")
    } else if !pupil.words.iter().all(|word| own.iter().any(|row| marks(row, word))) {
        Some("has a shader that is not marked")
    } else if hand_ins > pupil.words.len().max(1) {
        Some("is split into several rows")
    } else {
        None
    }
}

fn seeds() -> std::ops::Range<u64> {
    0..crate::support::effort::Effort::count([50, 250, 1500])
}

/// Writes the files as a folder or as a zip, and returns its path.
pub fn download(files: &Files, folder: &Path, random: &mut Rng) -> PathBuf {
    let input = folder.join(pick(random, &["class", "class.zip"]));
    if input.ends_with("class") {
        for (path, bytes) in files {
            std::fs::create_dir_all(input.join(path).parent().unwrap()).unwrap();
            std::fs::write(input.join(path), bytes).unwrap();
        }
    } else {
        let files: Vec<(&str, &[u8])> =
            files.iter().map(|(path, bytes)| (path.as_str(), &bytes[..])).collect();
        std::fs::write(&input, zip(&files)).unwrap();
    }

    input
}

#[test]
fn every_student_is_found_or_named_in_any_layout() {
    let mut complaints = Vec::new();
    for seed in seeds() {
        let random = &mut Rng::with_seed(seed);
        let (pupils, files) = class(random);
        let folder = tempfile::tempdir().unwrap();
        let input = download(&files, folder.path(), random);
        let roster = Roster::new(pupils.iter().map(|pupil| pupil.student.clone()).collect());
        for roster in [Some(&roster), None] {
            let Intake { hand_ins, ignored } =
                gather(std::slice::from_ref(&input), roster, None).unwrap();
            let submissions = hand_ins.concat();
            let input = input.to_str().unwrap();
            for (path, _) in &files {
                let homes = hand_ins.iter().map(|pairs| &pairs[0].origin.entries).chain([&ignored]);
                assert_eq!(
                    homes.filter(|entries| holds(entries, input, path)).count(),
                    1,
                    "{path}, seed {seed}"
                );
            }
            for (index, pupil) in pupils.iter().enumerate() {
                if let Some(complaint) =
                    complaint(index, &pupils, &submissions, input, roster.is_some())
                {
                    let rows: Vec<&str> = submissions.iter().map(|row| row.name.as_str()).collect();
                    complaints.push(format!(
                        "seed {seed}, roster {}: {:?} {complaint}: {rows:?}",
                        roster.is_some(),
                        pupil.paths
                    ));
                    break;
                }
            }
        }
    }
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}

/// Names that mention a classmate by accident. `#` and `@` are the student's own number and name, and
/// `?` is a classmate's number.
const MISLEADING: [&str; 10] =
    ["#_@", "?_@", "@-?", "#_@-?", "#_@_?", "补交?/#_@", "?/@", "@/?", "?/#_@", "#/?_lab"];

/// Seat numbers, numbers that read as days, and long ones.
const FIRST_NUMBERS: [usize; 3] = [1, 20_260_301, 2_026_300_001];

#[test]
fn no_work_goes_to_another_student() {
    for seed in seeds() {
        let random = &mut Rng::with_seed(seed);
        let first_number = pick(random, &FIRST_NUMBERS);
        let mut names = pick(random, &[CHINESE, ENGLISH]);
        random.shuffle(&mut names);
        names[1] = names[0];
        let students: Vec<Student> = (first_number..)
            .zip(names)
            .map(|(number, name)| Student {
                number: number.to_string(),
                name: name.into(),
                ..Student::default()
            })
            .collect();

        let mut files = Files::new();
        let mut senders = Vec::new();
        for (index, student) in students.iter().enumerate() {
            // A namesake who gives the other's number cannot be told from them, and `Bin/` may be a build.
            let classmate = &students[random.usize(2..students.len())];
            let naming =
                if index < 2 { pick(random, &["@_#", "@"]) } else { pick(random, &MISLEADING) };
            if random.usize(..4) == 0 || names::is_build(&student.name) {
                continue;
            }
            let stem = naming.replace('#', &student.number).replace('@', &student.name);
            let stem = stem.replace('?', &classmate.number);
            let word = format!("word{index}");
            let (ending, bytes) = if random.bool() {
                (".zip", project("", &word))
            } else {
                ("/fragment.glsl", shader(&word))
            };
            // A folder that two students share is a collection, which only the late work is.
            let top = stem.split('/').next().unwrap();
            let taken = if top.starts_with("补交") { &stem } else { top };
            if files.iter().all(|(path, _)| !path.starts_with(taken)) {
                files.push((format!("{stem}{ending}"), bytes));
                senders.push((index, word));
            }
        }
        let folder = tempfile::tempdir().unwrap();
        let input = download(&files, folder.path(), random);
        let rows = gather(&[input], Some(&Roster::new(students)), None).unwrap().hand_ins.concat();
        for (index, word) in senders {
            let row = rows.iter().find(|row| marks(row, &word));
            let owner = row.map(|row| &row.claim.owner);
            let paths: Vec<&String> = files.iter().map(|(path, _)| path).collect();
            assert!(
                owner.is_some_and(|o| o.may_be(index)),
                "seed {seed}: {index} is {owner:?} in {paths:?}"
            );
        }
    }
}

/// Each row's owner, for files whose shaders are all different.
fn owners(paths: &[&str]) -> Vec<Owner> {
    let files: Files = paths
        .iter()
        .map(|path| (path.to_string(), shader(&path.replace(['/', '.'], ""))))
        .collect();
    let folder = tempfile::tempdir().unwrap();
    let input = download(&files, folder.path(), &mut Rng::with_seed(0));
    let students = (1..).zip(["甲一", "乙二", "丙三"]).map(|(seat, name): (u8, _)| Student {
        number: seat.to_string(),
        name: name.into(),
        ..Student::default()
    });
    let intake = gather(&[input], Some(&Roster::new(students.collect())), None).unwrap();
    intake.hand_ins.iter().map(|pairs| pairs[0].claim.owner.clone()).collect()
}

#[test]
fn a_collection_says_nothing_and_other_files_give_no_owner() {
    use Owner::*;
    assert_eq!(owners(&["甲一/乙二.glsl", "甲一/丙三.glsl"]), [Student(2), Student(1)]);
    assert_eq!(owners(&["cg-1/02.glsl", "cg-1/03.glsl"]), [Student(1), Student(2)]);
    assert_eq!(
        owners(&["甲一/2/a.glsl", "甲一/3/a.glsl"]),
        [OneOf([0, 1].into()), OneOf([0, 2].into())]
    );
    assert_eq!(owners(&["甲一/fragment.glsl", "甲一/乙二.pdf", "甲一/丙三.pdf"]), [Student(0)]);
    assert_eq!(owners(&["x/shader/fragment.glsl", "x/乙二.pdf"]), [Unknown]);
    assert_eq!(owners(&["x/fragment.glsl", "x/乙二.pdf", "x/丙三.pdf"]), [Unknown]);
    assert_eq!(owners(&["x/fragment.glsl", "x/3.pdf", "x/2.png"]), [Unknown]);
    assert_eq!(owners(&["x/作业.rar", "x/乙二.pdf"]), [Unknown]);
    assert_eq!(owners(&["a.glsl", "b.glsl", "乙二.pdf"]), [Unknown, Unknown, Student(1)]);
}

#[test]
fn a_zip_that_is_cut_off_is_damaged_whatever_is_whole_inside_it() {
    let whole = zip(&[("01.zip", &project("", "a")), ("02.zip", &project("", "b"))]);
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("class.zip");
    for length in (0..whole.len() - 22).step_by(37) {
        std::fs::write(&input, &whole[..length]).unwrap();
        let rows = gather(std::slice::from_ref(&input), None, None).unwrap().hand_ins.concat();
        let why = rows[0].answer.as_ref().err().map(Text::to_string).unwrap_or_default();
        assert!(rows.len() == 1 && why.contains("damaged"), "at {length}: {why}");
    }
}

#[test]
fn without_a_roster_a_projects_other_shaders_make_no_rows() {
    let other: &[u8] = b"#version 330\nvoid main() {}";
    for places in [
        ["shaders/sky.frag", "shaders/sea.frag"],
        ["Lab0/phong.frag", "Lab2/toon.fs"],
        ["lab/a.frag", "b.frag"],
    ] {
        let project = |word| {
            zip(&[
                ("Texturing/fragment.glsl", &shader(word)),
                (places[0], other),
                (places[1], other),
            ])
        };
        let files =
            vec![("Ann.zip".to_owned(), project("a")), ("2026002_乙.zip".to_owned(), project("b"))];
        let folder = tempfile::tempdir().unwrap();
        let input = download(&files, folder.path(), &mut Rng::with_seed(0));
        let rows = gather(&[input], None, None).unwrap().hand_ins.concat();
        let names: Vec<&str> = rows.iter().map(|row| row.name.as_str()).collect();
        assert_eq!(names, ["2026002_乙.zip", "Ann.zip"], "{places:?}");
    }
}
