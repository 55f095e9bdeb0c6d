//! Whose each hand-in is, once the answers and the names of the files in it are taken into account, and
//! whom it is safe to suggest where that has to be asked.

use super::{Row, best};
use crate::intake::{Claim, Likelihood, Owner, Roster, Students, Submission, TellingName};
use crate::support::language::Text;
use crate::text;

/// The rows of all hand-ins under their owners. Work that is several students' gets a row for each.
pub fn settle(hand_ins: Vec<Vec<Row>>, roster: &Roster) -> Vec<Row> {
    let mut hand_ins: Vec<Vec<Row>> =
        hand_ins.into_iter().map(|rows| with_answered_owners(rows, roster)).collect();
    let mut with_work = Students::new();
    for row in hand_ins.iter().flatten().filter(|row| row.counts && !row.submission.lacks_a_shader)
    {
        if let Owner::Student(student) = row.submission.claim.owner {
            with_work.insert(student);
        }
    }
    for rows in &mut hand_ins {
        ask_whose_it_is(rows, &with_work, roster);
    }
    hand_ins.concat()
}

fn with_answered_owners(rows: Vec<Row>, roster: &Roster) -> Vec<Row> {
    let decisions = rows.iter().filter_map(|row| row.decision.as_ref());
    let given_to: Students = decisions.flat_map(|decision| decision.students.clone()).collect();
    let mut owned = Vec::new();
    for mut row in rows {
        let by_its_path = row.submission.claim.owner.clone();
        let students = match (&row.decision, &by_its_path) {
            (Some(decision), _) => decision.students.clone(),
            (None, &Owner::Student(student))
                if !given_to.is_empty() && !given_to.contains(&student) =>
            {
                row.submission.claim = claim_beside_anothers_pair(student, &given_to, roster);
                Students::new()
            }
            (None, Owner::Student(_)) => Students::new(),
            // An answer about one pair says whose the hand-in is.
            (None, _) => given_to.iter().copied().take(1).collect(),
        };
        row.counts = row.decision.is_none() || !students.is_empty();
        if students.is_empty() {
            owned.push(row);
            continue;
        }
        for student in students {
            row.is_given = by_its_path != Owner::Student(student);
            row.submission.claim = Claim::sure(student);
            owned.push(row.clone());
        }
    }
    owned
}

/// The path may have been mistyped, or the hand-in may hold the work of both.
fn claim_beside_anothers_pair(student: usize, given_to: &Students, roster: &Roster) -> Claim {
    let named = given_to | &Students::from([student]);
    let (name, others) = (&roster.students[student], roster.listed(given_to));
    let doubt = text!(
        "its path names {name}, but an answer gives other shaders in it to {others}",
        "其路径指向 {name}，但有回答把其中的另一份着色器指定给了 {others}"
    );
    Claim { owner: Owner::OneOf(named.clone()), named, doubt: Some(doubt), ..Claim::default() }
}

/// `rows` are one hand-in. `with_work` are the students who have shaders that are surely theirs.
fn ask_whose_it_is(rows: &mut [Row], with_work: &Students, roster: &Roster) {
    let Some(Row { submission, .. }) = rows.iter().find(|row| row.decision.is_none()) else {
        return;
    };
    let has_an_owner = rows.iter().any(|row| row.decision.is_some() && row.counts);
    let by_the_files = claim_by_the_files(submission, with_work, roster).filter(|_| !has_an_owner);
    let claim = by_the_files.unwrap_or(submission.claim.clone());
    if let Owner::Student(_) = claim.owner {
        return;
    }
    let why = claim.doubt.clone().unwrap_or(text!(
        "its path names no student of the roster",
        "其路径中没有名单上的学号或姓名"
    ));
    // An answer also says which pair counts, and between rivals that would be a guess.
    let has_rivals = rows[1..].iter().any(|row| row.submission.likelihood != Likelihood::Lesser);
    let has_an_unmarked_one = rows.len() > 1 && rows.iter().any(|row| !row.outcome.marked);
    let mut suggested = best(rows.iter().enumerate().filter(|(_, row)| row.decision.is_none()));
    if has_rivals || has_an_unmarked_one || suggested.is_some_and(|best| rows[best].is_no_attempt) {
        suggested = None;
    }
    let may_be_a_strangers = !claim.is_among_namesakes && claim.likeliest.len() < 2;
    for (index, row) in rows.iter_mut().enumerate().filter(|(_, row)| row.decision.is_none()) {
        row.submission.claim = claim.clone();
        row.ask(text!("Whose is it? This is asked because ", "这是谁的作业？").followed_by(&why));
        if may_be_a_strangers {
            row.ask(text!(
                "if it is by somebody who is not on the roster, add them to the roster and run again",
                "如果作者不在名单上，请先把该生加入名单，再重新运行"
            ));
        }
        row.ask_to_look_at_it();
        if suggested == Some(index) {
            row.suggestion = roster.listed(&safe_to_suggest(&claim, with_work));
        }
    }
}

/// What the names of its files add to a hand-in's path. They may show a mistyped number or a partner,
/// where they mention a student who has no work. Where the path names nobody, they are all there is.
fn claim_by_the_files(
    submission: &Submission,
    with_work: &Students,
    roster: &Roster,
) -> Option<Claim> {
    let Submission { claim, telling_names, .. } = submission;
    let is_news = |mention: &&Students| {
        claim.named.is_empty()
            || (mention.is_disjoint(&claim.named) && !mention.is_subset(with_work))
    };
    let others_in = |name: &TellingName| -> Students {
        name.mentions.iter().filter(is_news).flatten().copied().collect()
    };
    let others: Students = telling_names.iter().flat_map(others_in).collect();
    let file = &telling_names.iter().find(|name| !others_in(name).is_empty())?.name;
    if submission.lacks_a_shader && !claim.named.is_empty() {
        return None;
    }

    let names = roster.listed(&others);
    let doubt = if claim.named.is_empty() {
        text!(
            "its path names nobody, and only files in it, such as \"{file}\", mention {names}",
            "其路径中没有学号或姓名，只有其中的“{file}”等文件提到 {names}"
        )
    } else {
        text!(
            "files in it, such as \"{file}\", mention {names}, for whom there is no other work",
            "其中的“{file}”等文件提到 {names}，而没有找到属于他们的作业"
        )
    };
    // Only a name that has them all says that they worked together.
    let named = &claim.named | &others;
    let has_them_all = |name: &&TellingName| {
        name.meant.is_superset(&claim.likeliest)
            && name.meant.len() > claim.likeliest.len()
            && telling_names.iter().all(|other| other.meant.is_subset(&name.meant))
    };
    Some(Claim {
        owner: Owner::OneOf(named.clone()),
        named,
        likeliest: telling_names
            .iter()
            .find(has_them_all)
            .map(|name| name.meant.clone())
            .unwrap_or_default(),
        is_among_namesakes: false,
        doubt: Some(Text::list(&claim.doubt.iter().cloned().chain([doubt]).collect::<Vec<_>>())),
    })
}

/// A suggestion that is copied must not replace a score that a student already has.
fn safe_to_suggest(claim: &Claim, with_work: &Students) -> Students {
    if let (Owner::OneOf(namesakes), true) = (&claim.owner, claim.is_among_namesakes) {
        let without_work = namesakes - with_work;
        return if without_work.len() == 1 { without_work } else { Students::new() };
    }
    let is_disputed = claim.likeliest.len() == 1 && claim.likeliest.is_subset(with_work);
    if is_disputed { Students::new() } else { claim.likeliest.clone() }
}
