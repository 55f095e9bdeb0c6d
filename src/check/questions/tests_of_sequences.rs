//! What a grader does from one run to the next, in random sequences. After each run, the scores are
//! those that the latest answers mean, or a question is open. Nothing is drawn.

use std::fs;
use std::path::PathBuf;

use fastrand::Rng;
use tempfile::TempDir;

use super::line::Line;
use super::sheet::QuestionFile;
use super::tests::marked;
use super::*;
use crate::intake::Student;
use crate::intake::tests::pick;
use crate::support::effort::Effort;

const NAMES: [&str; 4] = ["陈浩", "林可", "宋佳", "陆洋"];
/// The folder of a hand-in, with the student whose it surely is. The others are asked about.
#[rustfmt::skip]
const FOLDERS: [(&str, Option<usize>); 6] = [
    ("26001", Some(0)), ("26002", Some(1)), ("26003", Some(2)), ("26004", Some(3)), ("26001_林可", None), ("26003_陆洋", None),
];
const ANSWERS: [&str; 6] = ["26001", "26002", "26003", "26004", "-", "-"];
/// What a browser adds to the name of a download.
const VERSIONS: [&str; 3] = ["", "(1)", "(2)"];
/// The score of a shader that gets so many modes right.
const SCORES: [f64; 5] = [0.0, 15.0, 30.0, 50.0, 70.0];

/// One hand-in, as the grader knows it under whatever name its download has.
#[derive(Clone)]
struct Work {
    folder: usize,
    /// How many modes it gets right. Two works with the same number have the same shader.
    contents: usize,
    /// The latest answer about it, and the number of the step in which that was typed.
    answer: Option<(String, usize)>,
}

/// A path on the command line: a class's download, or one student's own folder.
struct Input {
    /// What its names start with, and the number of the one that it has now.
    stem: String,
    version: usize,
    is_given: bool,
    is_a_class: bool,
    works: Vec<Work>,
}

impl Input {
    fn path(&self) -> String {
        let name = format!("{}{}", self.stem, VERSIONS[self.version]);
        if self.is_a_class { name } else { format!("{name}/{}", FOLDERS[self.works[0].folder].0) }
    }

    fn path_of(&self, work: &Work) -> String {
        let folder =
            if self.is_a_class { format!("/{}", FOLDERS[work.folder].0) } else { String::new() };
        format!("{}{folder}/fragment.glsl", self.path())
    }
}

/// A line's path, without what tells it from the same work's other lines.
fn without_versions(path: &str) -> String {
    let path = path.split(" [").next().unwrap().to_owned();
    VERSIONS[1..].iter().fold(path, |path, version| path.replace(version, ""))
}

/// A line of the sheet: the visible cells that matter, and the hidden one.
struct Cells {
    work: String,
    answer: String,
    stamp: String,
}

struct Grader {
    random: Rng,
    roster: Roster,
    root: TempDir,
    inputs: Vec<Input>,
    sheet: Vec<Cells>,
    step: usize,
    /// What has been done, for the message of a failure.
    story: String,
}

impl Grader {
    fn new(seed: u64) -> Self {
        let student = |(number, name): (u32, &str)| Student {
            number: number.to_string(),
            name: name.into(),
            ..Student::default()
        };
        let roster = Roster::new((26001..).zip(NAMES).map(student).collect());
        let root = tempfile::tempdir().unwrap();
        let random = Rng::with_seed(seed);
        let mut grader = Self {
            random,
            roster,
            root,
            inputs: Vec::new(),
            sheet: Vec::new(),
            step: 0,
            story: String::new(),
        };
        for (stem, is_a_class) in
            [("download", true), ("homework", true), ("mail", false), ("late", false)]
        {
            let mut folders: Vec<usize> = (0..FOLDERS.len()).collect();
            grader.random.shuffle(&mut folders);
            folders.truncate(if is_a_class { 3 } else { 1 });
            let work = |folder| Work {
                folder,
                contents: grader.random.usize(1..SCORES.len()),
                answer: None,
            };
            let works = folders.into_iter().map(work).collect();
            let is_given = grader.inputs.is_empty() || grader.random.bool();
            grader.inputs.push(Input {
                stem: stem.into(),
                version: 0,
                is_given,
                is_a_class,
                works,
            });
        }
        grader
    }

    fn in_full(&self, path: &str) -> String {
        format!("{}/{path}", self.root.path().display())
    }

    /// Types into a line, which is also what the grader now means about its work.
    fn answer(&mut self, line: usize, answer: &str) {
        if self.sheet[line].answer == answer {
            return;
        }
        self.step += 1;
        self.story += &format!("{} <- \"{answer}\"\n", self.sheet[line].work);
        let erased = std::mem::replace(&mut self.sheet[line].answer, answer.into());
        let root = self.in_full("");
        let path = self.sheet[line].work.replace(&root, "");
        for input in &mut self.inputs {
            for at in 0..input.works.len() {
                let own_path = input.path_of(&input.works[at]);
                let work = &mut input.works[at];
                let is_own = |cells: &&Cells| cells.work == root.clone() + &own_path;
                // The work may have its answer only on a line that bears an older name.
                let takes_back_its_answer = without_versions(&path) == without_versions(&own_path)
                    && work.answer.as_ref().is_some_and(|(own, _)| *own == erased)
                    && self.sheet.iter().find(is_own).is_none_or(|own| own.answer.is_empty());
                if path == own_path || takes_back_its_answer {
                    work.answer =
                        if answer.is_empty() { None } else { Some((answer.to_owned(), self.step)) };
                }
            }
        }
    }

    /// A line whose work is no longer there can only be cleared.
    fn answer_the_open_questions(&mut self, settled: &Settled) {
        for (line, question) in
            settled.questions.iter().enumerate().filter(|(_, asked)| asked.is_open)
        {
            let answer = match question.row {
                None => "",
                Some(_) if !question.answer.is_empty() => "-",
                Some(_) => pick(&mut self.random, &ANSWERS),
            };
            self.answer(line, answer);
        }
    }

    fn do_something(&mut self, settled: &Settled) {
        let input = self.random.usize(..self.inputs.len());
        let with_work: Vec<usize> =
            (0..self.sheet.len()).filter(|&line| settled.questions[line].row.is_some()).collect();
        match (self.random.usize(..8), self.random.choice(with_work)) {
            (0, Some(line)) => {
                let correction = pick(&mut self.random, &ANSWERS);
                self.answer(line, correction);
            }
            (1, Some(line)) => self.answer(line, ""),
            (2, _) => self.random.shuffle(&mut self.sheet),
            (3, _) => {
                self.story += "sorted without the hidden column\n";
                let stamps: Vec<String> =
                    self.sheet.iter().map(|line| line.stamp.clone()).collect();
                self.random.shuffle(&mut self.sheet);
                self.sheet.iter_mut().zip(stamps).for_each(|(line, stamp)| line.stamp = stamp);
            }
            (4 | 5, _) => self.inputs[input].version = self.random.usize(..3),
            (6, _) if input > 0 || self.inputs[1].is_given => {
                self.inputs[input].is_given ^= true;
                self.inputs[0].is_given |= !self.inputs[1].is_given;
            }
            _ => self.receive_again(input),
        }
    }

    /// A hand-in of the first download also comes in another input.
    fn receive_again(&mut self, input: usize) {
        let work =
            Work { answer: None, ..self.random.choice(&self.inputs[0].works).unwrap().clone() };
        let Input { works, is_a_class, stem, .. } = &mut self.inputs[input];
        if !*is_a_class {
            *stem += "-2";
            *works = vec![work];
        } else if works.iter().all(|other| other.folder != work.folder) {
            works.push(work);
        }
    }

    fn run(&mut self) -> Settled {
        let mut paths = Vec::new();
        for input in self.inputs.iter().filter(|input| input.is_given) {
            for work in &input.works {
                let path = PathBuf::from(self.in_full(&input.path_of(work)));
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(
                    path,
                    format!("#version 330\nfilteringMode texelFetch right {}", work.contents),
                )
                .unwrap();
                self.story += &format!("  {}={}", input.path_of(work), work.contents);
            }
            paths.push(self.in_full(&input.path()).into());
        }
        let line = |cells: &Cells| Line {
            place: Text::default(),
            work: cells.work.clone(),
            score: None,
            typed: cells.answer.clone(),
            students: None,
            stamp: Stamp::parse(&cells.stamp),
        };
        let lines = self.sheet.iter().map(line).collect();
        let file =
            QuestionFile { name: QUESTIONS.into(), bytes: Vec::new(), lines, has_additions: false };
        let mut hand_ins = marked(&paths, &self.roster);
        let kept = Answers::of_files(vec![file], &self.roster).unwrap().attach(&mut hand_ins);
        let settled = settle(hand_ins, kept, Some(&self.roster));

        self.sheet.clear();
        self.story += "\n";
        for Question { work, answer, stamp, is_open, text, .. } in &settled.questions {
            self.story += &format!("    {work} \"{answer}\" open={is_open} {text}\n");
            self.sheet.push(Cells {
                work: work.clone(),
                answer: answer.clone(),
                stamp: stamp.as_ref().unwrap().to_string(),
            });
        }
        settled
    }

    /// A download that goes while a copy of it comes cannot be told from one that is renamed. So work
    /// may take a later answer that was given about the same shader in the same folder.
    fn accept_what_was_followed(&mut self) {
        let all: Vec<Work> = self.inputs.iter().flat_map(|input| input.works.clone()).collect();
        let root = self.in_full("");
        for input in self.inputs.iter_mut().filter(|input| input.is_given) {
            for at in 0..input.works.len() {
                let path = root.clone() + &input.path_of(&input.works[at]);
                let work = &mut input.works[at];
                let Some(line) =
                    self.sheet.iter().find(|line| line.work == path && !line.answer.is_empty())
                else {
                    continue;
                };
                let twins = all
                    .iter()
                    .filter(|twin| (twin.folder, twin.contents) == (work.folder, work.contents));
                let answers = twins.filter_map(|twin| twin.answer.clone());
                let followed = answers.filter(|(answer, _)| *answer == line.answer);
                if work.answer.as_ref().is_none_or(|(own, _)| *own != line.answer) {
                    work.answer = work
                        .answer
                        .take()
                        .into_iter()
                        .chain(followed)
                        .max_by_key(|(_, step)| *step);
                }
            }
        }
    }

    /// The scores that a student may have where no question is open: that of the latest answer which
    /// names them, or else that of any work which bears their number.
    fn meant_for(&self, student: usize) -> Vec<f64> {
        let works =
            || self.inputs.iter().filter(|input| input.is_given).flat_map(|input| &input.works);
        let step_of = |work: &Work| {
            work.answer
                .as_ref()
                .filter(|(answer, _)| answer == ANSWERS[student])
                .map(|(_, step)| *step)
        };
        if let Some(latest) =
            works().filter(|work| step_of(work).is_some()).max_by_key(|work| step_of(work))
        {
            return vec![SCORES[latest.contents]];
        }
        let own =
            works().filter(|work| work.answer.is_none() && FOLDERS[work.folder].1 == Some(student));
        own.map(|work| SCORES[work.contents]).collect()
    }

    /// Returns whether the gradebook is final.
    fn assert_promise_is_kept(&self, settled: &Settled) -> bool {
        if settled.questions.iter().any(|question| question.is_open) {
            return false;
        }
        let story = self.story.replace(&self.in_full(""), "");
        for (student, scores) in settled.scores.iter().enumerate() {
            let (number, score, meant) =
                (ANSWERS[student], scores.map(|scores| scores.plain), self.meant_for(student));
            let is_meant = meant.iter().all(|&meant| score == Some(meant))
                && score.is_some() != meant.is_empty();
            assert!(is_meant, "{story}{number} has {score:?}, and not {meant:?}");
            let is_named = self.sheet.iter().any(|line| line.answer == number);
            assert!(
                score.is_some() || !is_named,
                "{story}{number} has neither a score nor a question"
            );
        }
        true
    }
}

#[test]
fn a_score_is_what_the_latest_answers_mean_or_a_question_is_open() {
    const RUNS: usize = 24;
    let sequences = Effort::count([10, 60, 600]);
    let mut final_gradebooks = 0;
    for seed in 0..sequences {
        let mut grader = Grader::new(seed);
        for _ in 0..RUNS {
            let settled = grader.run();
            grader.accept_what_was_followed();
            let is_final = grader.assert_promise_is_kept(&settled);
            final_gradebooks += usize::from(is_final);
            if is_final || grader.random.usize(..4) == 0 {
                grader.do_something(&settled);
            } else {
                grader.answer_the_open_questions(&settled);
            }
        }
    }
    // Asking for ever would keep the promise too.
    assert!(3 * final_gradebooks > RUNS * sequences as usize, "only {final_gradebooks} are final");
}
