//! Which students a file's name mentions. It notices generously: [`crate::intake::clues`] decides
//! whether a mention is sure. Case is ignored, and part of a longer number is no mention.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::sounds;
use super::students::Student;
use crate::intake::vocabulary::{self, Vocabulary};
use crate::intake::words::{self, Word, is_digits};

/// No number has more parts than this, and no name more words or Chinese characters.
const LONGEST: usize = 8;
/// The letters that a name needs to be found inside a longer word, as `lisi` is in `lisihomework`.
const SHORTEST_INSIDE_A_WORD: usize = 4;

/// Indices into the roster.
pub type Students = BTreeSet<usize>;

/// What a student is mentioned by, from the most telling to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum By {
    /// A long number, or a login with digits in it.
    Number,
    /// A name as the roster has it, with the family name first or last.
    Name,
    /// A login of letters alone, which may as well be part of a name.
    Login,
    /// The name's usual reading.
    Pinyin,
    /// Other characters that sound the same, as 王伍 for 王五, or a rare reading, as `liu` for 陆.
    Sound,
    /// A seat number, which may as well be a week's or a version's.
    ShortNumber,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mention {
    pub by: By,
    /// A mention fits several students if they are namesakes.
    pub students: Students,
    /// The mention as it is written, in lower case and without separators.
    pub text: String,
    /// Where the mention stands, in bytes of the joined words.
    pub span: Range<usize>,
}

/// For each way to write a number or a name, the students who have it.
#[derive(Default)]
pub struct Index {
    by_number: HashMap<String, Students>,
    by_name: HashMap<String, Students>,
    by_pinyin: HashMap<String, Students>,
    by_sound: HashMap<String, Students>,
}

impl Index {
    pub fn new(students: &[Student]) -> Self {
        let mut index = Self::default();
        let mut by_other_order: HashMap<String, Students> = HashMap::new();
        for (i, student) in students.iter().enumerate() {
            for number in [&student.number].into_iter().chain(&student.logins) {
                index.by_number.entry(number_key(number)).or_default().insert(i);
            }
            // `Robert (Bob) Lee` is also `Robert Lee`, and platforms drop accents.
            let names = [&student.name].into_iter().chain(&student.other_names);
            let names = names.flat_map(|name| [name.to_lowercase(), without_brackets(name)]);
            for name in names.flat_map(|name| [words::without_accents(&name), name]) {
                for (turn, order) in in_every_order(&name).into_iter().enumerate() {
                    if order.chars().count() > 1 {
                        for spelling in sounds::usual_spellings(&order, name.chars().next()) {
                            index.by_pinyin.entry(spelling).or_default().insert(i);
                        }
                        for spelling in sounds::every_spelling(&order) {
                            index.by_sound.entry(spelling).or_default().insert(i);
                        }
                    }
                    let names = if turn == 0 { &mut index.by_name } else { &mut by_other_order };
                    names.entry(order).or_default().insert(i);
                }
            }
        }
        for (name, students) in by_other_order {
            index.by_name.entry(name).or_insert(students);
        }
        index
    }

    /// The students who have exactly this number, login or name.
    pub fn called(&self, text: &str) -> Students {
        let by_number = self.by_number.get(&number_key(text));
        let by_name = self.by_name.get(&words::joined(&words::split(text)));
        by_number.into_iter().chain(by_name).flatten().copied().collect()
    }

    /// Whether a word is part of the student's name in some spelling, as `ann` is of Ann Lee.
    pub fn is_part_of_the_name(&self, word: &str, student: usize) -> bool {
        let mut spellings = self.by_name.iter().chain(&self.by_pinyin);
        spellings.any(|(name, students)| students.contains(&student) && name.contains(word))
    }

    /// The mentions in the words of one file's name. Of two that overlap, the longer counts.
    pub fn mentions(&self, words: &[Word], vocabulary: &Vocabulary) -> Vec<Mention> {
        let text = words::joined(words);
        let mut found = self.numbers_in(words);
        for span in name_spans(words, vocabulary) {
            found.extend(self.names_at(&text, span));
        }
        // `shiyan` and 实验 are the lab, although a student may be called 石岩.
        let ordinary = vocabulary.spans_in(words);
        found.retain(|mention| match mention.by {
            By::Number | By::Name => true,
            By::ShortNumber if words.len() == 1 => true,
            By::Sound => !ordinary.iter().any(|span| overlap(span, &mention.span)),
            By::Login | By::Pinyin | By::ShortNumber => !ordinary.contains(&mention.span),
        });
        longest_first(found)
    }

    fn numbers_in(&self, words: &[Word]) -> Vec<Mention> {
        let mut found = Vec::new();
        for run in runs(words.len()) {
            let key = key_of_words(&words[run.clone()]);
            let Some(students) = self.by_number.get(&key) else { continue };
            let by = if is_digits(&key) && words[run.start].text.len() < words::LONG_NUMBER {
                By::ShortNumber
            } else if key.contains(|c: char| c.is_ascii_digit()) {
                By::Number
            } else {
                By::Login
            };
            if is_a_whole_number(words, &run) {
                let text = words::joined(&words[run.clone()]);
                let span = words::span(words, &run);
                found.push(Mention { by, students: students.clone(), text, span });
            }
        }
        found
    }

    fn names_at(&self, joined: &str, span: Range<usize>) -> Vec<Mention> {
        let text = &joined[span.clone()];
        let by_name = self.by_name.get(text).or(self.by_name.get(&words::without_accents(text)));
        let mut keys = vec![(By::Name, by_name), (By::Pinyin, self.by_pinyin.get(text))];
        if text.chars().count() > 1 && keys.iter().all(|(_, students)| students.is_none()) {
            keys.push((By::Sound, self.by_sound.get(text)));
            for spelling in sounds::usual_spellings(text, text.chars().next()) {
                keys.extend(
                    [&self.by_sound, &self.by_name].map(|by| (By::Sound, by.get(&spelling))),
                );
            }
        }
        let found = keys.into_iter().filter_map(|(by, students)| Some((by, students?.clone())));
        found
            .map(|(by, students)| Mention { by, students, text: text.into(), span: span.clone() })
            .collect()
    }
}

/// Where a name may stand: in neighbouring words, anywhere in a Chinese word, and among ordinary
/// words that are run together.
fn name_spans(words: &[Word], vocabulary: &Vocabulary) -> Vec<Range<usize>> {
    let mut spans: Vec<_> = runs(words.len()).map(|run| words::span(words, &run)).collect();
    for (index, word) in words.iter().enumerate() {
        let text = &word.text;
        let offset = words::span(words, &(index..index)).start;
        let borders: Vec<usize> =
            text.char_indices().map(|(at, _)| at).chain([text.len()]).collect();
        if word.is_chinese() {
            let parts = runs(borders.len() - 1);
            spans.extend(parts.map(|run| offset + borders[run.start]..offset + borders[run.end]));
            continue;
        }
        let is_ordinary = |part: &str| part.is_empty() || vocabulary.has(part);
        let ends: Vec<&usize> = borders.iter().filter(|&&at| is_ordinary(&text[at..])).collect();
        for &start in borders.iter().filter(|&&at| is_ordinary(&text[..at])) {
            let far_enough = ends.iter().filter(|&&&end| end >= start + SHORTEST_INSIDE_A_WORD);
            spans.extend(far_enough.map(|&&end| offset + start..offset + end));
        }
    }
    spans
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start < b.end && b.start < a.end
}

/// 王伟东 does not mention 王伟, nor `Li Ming` the login `li`. One text that fits several students in
/// several ways is one mention of them all.
fn longest_first(mut found: Vec<Mention>) -> Vec<Mention> {
    found.sort_by_key(|mention| (std::cmp::Reverse(mention.span.len()), mention.by));
    let mut kept: Vec<Mention> = Vec::new();
    for mention in found {
        let gives_way_to = |other: &Mention| {
            let is_stronger = other.span.len() > mention.span.len() || mention.by == By::Sound;
            is_stronger && overlap(&other.span, &mention.span)
        };
        if let Some(same) = kept.iter_mut().find(|other| other.span == mention.span) {
            same.students.extend(mention.students);
        } else if !kept.iter().any(gives_way_to) {
            kept.push(mention);
        }
    }
    kept.sort_by_key(|mention| mention.span.start);
    kept
}

fn without_brackets(name: &str) -> String {
    let name = words::half_width(name);
    let outside: Vec<&str> = name.split(['(', ')', '[', ']', '【', '】']).step_by(2).collect();
    outside.join(" ")
}

/// A name without separators, first as it is. Platforms differ on whether the family name comes first.
fn in_every_order(name: &str) -> Vec<String> {
    const LONGEST_FAMILY_NAME: usize = 2;
    let words = words::split(name);
    let (mut parts, turns): (Vec<String>, _) = if words.iter().all(Word::is_chinese) {
        (words::joined(&words).chars().map(String::from).collect(), LONGEST_FAMILY_NAME)
    } else {
        (words.into_iter().map(|word| word.text).collect(), LONGEST)
    };
    let mut orders = Vec::new();
    for _ in 0..parts.len().min(turns + 1) {
        orders.push(parts.concat());
        parts.rotate_left(1);
    }
    orders
}

/// A number or a login, whatever separates its parts. A workbook drops the zeros in front, and of an
/// address only the part before the `@` counts.
pub fn number_key(number: &str) -> String {
    key_of_words(&words::split(number.split('@').next().unwrap_or_default()))
}

fn key_of_words(words: &[Word]) -> String {
    if let [only] = words
        && is_digits(&only.text)
    {
        return format!("0{}", only.text.trim_start_matches('0'));
    }
    let mut key = String::new();
    for word in words {
        if !key.is_empty() && !word.is_attached {
            key.push('_');
        }
        key += &word.text;
    }
    key
}

/// Whether these words are not part of a longer login, as `li` is of `li2`, nor the 1 of `lab1`,
/// `1班` or `2026-03-01`.
fn is_a_whole_number(words: &[Word], run: &Range<usize>) -> bool {
    const COUNTED_THINGS: [char; 8] = ['班', '组', '次', '周', '版', '章', '月', '日'];
    let touches = |index: usize| {
        words.get(index).is_some_and(|word| {
            word.is_attached && !word.is_chinese() && !words[index - 1].is_chinese()
        })
    };
    let is_long = |index: usize| words::is_long_number(&words[index].text);
    let starts = !touches(run.start) || is_long(run.start);
    let ends = !touches(run.end) || is_long(run.end - 1);
    let is_a_count = !is_long(run.end - 1)
        && words
            .get(run.end)
            .is_some_and(|next| next.is_attached && next.text.starts_with(COUNTED_THINGS));
    starts
        && ends
        && !is_a_count
        && !vocabulary::is_a_version(words, run.start)
        && !words::is_in_a_date(words, run.start)
}

/// Every run of neighbours among so many items that is short enough to be a number or a name.
fn runs(count: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count)
        .flat_map(move |start| (start + 1..=count.min(start + LONGEST)).map(move |end| start..end))
}
