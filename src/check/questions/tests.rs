//! The promise of the gradebook, on generated classes: nobody gets less than the best thing that they
//! handed in, or a score for another's work, without a question.
//!
//! Nothing is drawn. Each fragment shader says how many modes it gets right, and a vertex shader may
//! say that it is wrong.

use std::collections::BTreeSet;
use std::path::PathBuf;

use fastrand::Rng;

use super::*;
use crate::check::outcome::{ModeMark, Status};
use crate::intake::tests::{Files, download, pick, zip};
use crate::intake::{self, Student};
use crate::support::effort::Effort;
use crate::support::language::Language;

/// Each name with its family name and its given name in pinyin. The last four are on no roster.
#[rustfmt::skip]
const PEOPLE: [(&str, &str, &str); 28] = [
    ("陈浩", "chen", "hao"), ("陈浩然", "chen", "haoran"), ("曾雨欣", "zeng", "yuxin"), ("吕思远", "lv", "siyuan"),
    ("单文博", "shan", "wenbo"), ("李想", "li", "xiang"), ("周一凡", "zhou", "yifan"), ("高原", "gao", "yuan"),
    ("司马青", "sima", "qing"), ("何实", "he", "shi"), ("黄子轩", "huang", "zixuan"), ("林可", "lin", "ke"),
    ("徐若曦", "xu", "ruoxi"), ("马骁", "ma", "xiao"), ("郭新", "guo", "xin"), ("杨柳", "yang", "liu"),
    ("邓嘉怡", "deng", "jiayi"), ("罗成", "luo", "cheng"), ("宋佳", "song", "jia"), ("方圆", "fang", "yuan"),
    ("唐诗琪", "tang", "shiqi"), ("解放", "xie", "fang"), ("韩冬", "han", "dong"), ("冯程程", "feng", "chengcheng"),
    ("蒋大为", "jiang", "dawei"), ("项羽", "xiang", "yu"), ("揭晓", "jie", "xiao"), ("沈星", "shen", "xing"),
];
const LISTED: usize = 24;

/// In a naming, `#` is the number, `@` the name, `<` and `>` the family and the given name in pinyin,
/// `%` an id that a platform gives, and `~` whatever the student calls the work.
#[rustfmt::skip]
const BY_A_PLATFORM: [&str; 8] = [
    "@_%_assignsubmission_file_/~", "<>_%_7%_~", "<>_LATE_%_7%_~", "Texture Mapping Coursework_#_attempt_2026-03-02-20-12-54_~",
    "%-88104 - @ - Mar 1, 2026 812 PM/~", "2601班-#-@", "@(#)/~", "#/~",
];
#[rustfmt::skip]
const BY_HAND: [&str; 16] = [
    "#_@", "#@~", "@-#-~", "~_#_@", "# @ ~", "@", "@~", "~@", "@_~", "~-@", "#", "#_~", "<>_~", ">_<", "<>#", "~/@",
];
#[rustfmt::skip]
const TITLES: [&str; 40] = [
    "实验一", "第四次作业", "图形学大作业", "纹理滤波", "作业终稿", "第7周", "上机2", "修改后", "重新提交", "补交作业",
    "计算机2班", "软件工程", "纹理采样实验", "课程实验", "代码和报告", "最终版本2", "新建文件夹", "源程序", "3月15日", "迟交抱歉",
    "lab1", "HW3", "CG_Lab", "TextureFiltering", "OpenGL-texture", "assignment 2", "final", "project1_v2", "exp01", "homework_fixed",
    "submit", "20260315", "mipmap", "Graphics Practical", "my_renderer", "pa1", "LearnOpenGL", "code+report", "作业（改）", "各向异性过滤",
];
/// `$` and `&` are another person's number and name, and `^` is their name in pinyin.
#[rustfmt::skip]
const MISLEADING: [&str; 14] = [
    "$_@", "$@~", "$_<>", "~_$_@", "@/$_&", "&/@", "#_@_&", "@和&", "$-@-~", "<>/&", "@/^_~", "~", "#_&", "@$",
];

const VERTEX: &[u8] = b"#version 330\nattr1 projection projection gl_Position";
const WRONG_VERTEX: &[u8] = b"#version 330\nattr1 projection projection gl_Position wrong";
const HANDOUT: &[u8] = b"#version 330\nfilteringMode texture right 0";

fn number(person: usize) -> String {
    (if person < LISTED { 2_026_300_101 } else { 2_024_100_007 } + person).to_string()
}

fn fragment(person: usize, right_modes: usize) -> Vec<u8> {
    format!("#version 330\nfilteringMode texelFetch by {person} right {right_modes}").into()
}

fn outcome(submission: &Submission) -> Outcome {
    let answer = match &submission.answer {
        Ok(answer) => answer,
        Err(why) => return Outcome::without_running(Status::Unreadable, why, Language::En),
    };
    let has_a_wrong_vertex =
        answer.vertex.as_ref().is_some_and(|vertex| vertex.text.ends_with("wrong"));
    let right_modes: i32 = answer.fragment.text.rsplit(' ').next().unwrap().parse().unwrap();
    let mode = |mode| {
        let pass = mode <= right_modes && !has_a_wrong_vertex;
        ModeMark {
            mode,
            pass,
            filter_pass: pass,
            inherited: false,
            conventions: Vec::new(),
            findings: Vec::new(),
        }
    };
    Outcome::checked((1..=8).map(mode).collect())
}

fn filled_in(naming: &str, person: usize, other: usize, random: &mut Rng) -> String {
    let (name, family, given) = PEOPLE[person];
    let (other_name, other_family, other_given) = PEOPLE[other];
    let values = [
        ('#', number(person)),
        ('@', name.into()),
        ('<', family.into()),
        ('>', given.into()),
        ('%', (417_000 + 13 * person).to_string()),
        ('~', pick(random, &TITLES).into()),
        ('$', number(other)),
        ('&', other_name.into()),
        ('^', format!("{other_family}{other_given}")),
    ];
    values.iter().fold(naming.to_owned(), |text, (sign, value)| text.replace(*sign, value))
}

/// The endings of a student's paths with their contents. The best of their work gets `best` modes right.
fn work(
    person: usize,
    best: usize,
    is_ordinary: bool,
    random: &mut Rng,
) -> Vec<(&'static str, Vec<u8>)> {
    let (good, worse) = (&fragment(person, best)[..], &fragment(person, best - 1)[..]);
    let project = |fragment: &[u8], vertex: &[u8], more: &[(&str, &[u8])]| {
        zip(&[&[("lab/shader/fragment.glsl", fragment), ("lab/shader/vertex.glsl", vertex)], more]
            .concat())
    };
    match random.usize(..if is_ordinary { 7 } else { 14 }) {
        0 => vec![(".zip", project(good, VERTEX, &[]))],
        1 => vec![(
            ".zip",
            project(good, VERTEX, &[("lab/build/fragment.glsl", worse), ("报告.pdf", b"")]),
        )],
        2 => vec![(".zip", project(good, VERTEX, &[("框架/shader/fragment.glsl", HANDOUT)]))],
        3 => vec![("/fragment.glsl", good.into()), ("/vertex.glsl", VERTEX.into())],
        4 => vec![("_fragment.glsl", good.into()), ("_vertex.glsl", VERTEX.into())],
        5 => vec![
            (".zip", project(good, VERTEX, &[("lab/shader/fragment - 副本.glsl", worse)])),
            ("_报告.docx", vec![]),
        ],
        6 => vec![(".zip", zip(&[("a/frag.glsl", good), ("b/vert.glsl", VERTEX)]))],
        7 => vec![(".zip", project(worse, VERTEX, &[("lab/out/fragment.glsl", good)]))],
        8 => vec![(".zip", project(HANDOUT, VERTEX, &[("mine.frag", good)]))],
        9 => vec![(".zip", project(good, WRONG_VERTEX, &[])), ("_vertex.glsl", VERTEX.into())],
        10 => vec![(".zip", project(good, WRONG_VERTEX, &[("old/vertex.glsl", VERTEX)]))],
        11 => vec![(".zip", project(worse, VERTEX, &[])), ("(1).zip", project(good, VERTEX, &[]))],
        12 => vec![(
            ".zip",
            zip(&[
                ("lab/fragment.glsl", good),
                ("lab0/fragment.glsl", HANDOUT),
                ("lab0/vertex.glsl", WRONG_VERTEX),
            ]),
        )],
        _ => vec![
            ("/v1/lab.zip", project(good, VERTEX, &[])),
            ("/v2/lab.zip", project(worse, VERTEX, &[])),
        ],
    }
}

pub(super) fn settled(files: &Files, roster: &Roster, random: &mut Rng) -> Settled {
    let folder = tempfile::tempdir().unwrap();
    let input = download(files, folder.path(), random);
    settle(marked(&[input], roster), Vec::new(), Some(roster))
}

pub(super) fn marked(inputs: &[PathBuf], roster: &Roster) -> Vec<Vec<Row>> {
    let row = |submission| {
        let outcome = outcome(&submission);
        Row::new(submission, outcome, tempfile::tempdir().unwrap())
    };
    let hand_ins = intake::gather(inputs, Some(roster), None).unwrap().hand_ins;
    hand_ins.into_iter().map(|hand_in| hand_in.into_iter().map(row).collect()).collect()
}

/// Marks a class in which each sender names their work in one of these ways. Fails if the promise is
/// broken, and returns the number of senders and the paths that are asked about.
fn marked_class(
    namings: &[&str],
    senders: usize,
    is_ordinary: bool,
    random: &mut Rng,
) -> (usize, BTreeSet<String>) {
    let students = (0..LISTED).map(|person| Student {
        number: number(person),
        name: PEOPLE[person].0.into(),
        ..Student::default()
    });
    let roster = Roster::new(students.collect());
    let mut files = Files::new();
    let mut sent = Vec::new();
    for person in 0..senders {
        let other = (person + random.usize(1..senders)) % senders;
        let stem = filled_in(pick(random, namings), person, other, random);
        // Two people cannot have one name for a file, nor share a folder that is named after one of them.
        let top = stem.split('/').next().unwrap().to_lowercase();
        if (person > 0 && random.usize(..5) == 0)
            || files.iter().any(|(path, _)| path.to_lowercase().starts_with(&top))
        {
            continue;
        }
        let best = random.usize(2..=8);
        files.extend(
            work(person, best, is_ordinary, random)
                .into_iter()
                .map(|(ending, bytes)| (format!("{stem}{ending}"), bytes)),
        );
        sent.push((person, best, stem));
    }
    let Settled { rows, scores, .. } = settled(&files, &roster, random);

    let is_by = |row: &Row, person| {
        row.submission
            .answer
            .as_ref()
            .is_ok_and(|answer| answer.fragment.text.contains(&format!(" by {person} ")))
    };
    let right_modes = |row: &Row| row.outcome.modes.iter().filter(|mode| mode.pass).count();
    let mut asked = BTreeSet::new();
    for (person, best, stem) in &sent {
        let own: Vec<&Row> = rows.iter().filter(|row| is_by(row, *person)).collect();
        let Some(row) = own.iter().find(|row| right_modes(row) == *best) else {
            panic!("the best work of {stem} is out of sight");
        };
        for row in &own {
            let owner = &row.submission.claim.owner;
            assert!(
                !matches!(owner, intake::Owner::Student(other) if other != person),
                "{stem} went to {owner:?}"
            );
        }
        let is_about_them = |row: &Row| {
            row.submission.origin.work.contains(stem) || row.submission.claim.named.contains(person)
        };
        let waits_for_an_answer = scores.get(*person).is_none_or(Option::is_none)
            && rows.iter().any(|row| row.question.is_some() && is_about_them(row));
        if waits_for_an_answer || row.question.is_some() {
            asked.insert(stem.clone());
        } else {
            assert_eq!(scores[*person], row.outcome.scores(), "{stem}");
        }
    }
    (sent.len(), asked)
}

fn generators() -> impl Iterator<Item = Rng> {
    (0..Effort::count([16, 50, 200])).map(Rng::with_seed)
}

#[test]
fn no_score_is_wrong_without_a_question() {
    for mut random in generators() {
        marked_class(&[&BY_HAND[..], &MISLEADING].concat(), PEOPLE.len(), false, &mut random);
    }
}

#[test]
fn an_ordinary_platform_download_raises_no_question() {
    for (turn, mut random) in generators().enumerate() {
        let naming = BY_A_PLATFORM[turn % BY_A_PLATFORM.len()];
        let (_, asked) = marked_class(&[naming], random.usize(2..=LISTED), true, &mut random);
        assert!(asked.is_empty(), "{asked:?}");
    }
}

#[test]
fn at_most_eight_in_a_hundred_ordinary_hand_ins_need_a_person() {
    let mut senders = 0;
    let mut asked = Vec::new();
    for mut random in generators() {
        let (count, stems) = marked_class(&BY_HAND, LISTED, true, &mut random);
        senders += count;
        asked.extend(stems);
    }
    println!("{} of {senders} hand-ins are asked about", asked.len());
    assert!(100 * asked.len() <= 8 * senders, "{asked:?}");
}
