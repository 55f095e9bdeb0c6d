//! Which students a file's name mentions, by any of their numbers, logins and names. Case is ignored,
//! and part of a longer number or name is no mention.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::students::Student;
use crate::intake::names::{self, is_digits};
use crate::intake::words::{self, Word};

/// No number has more parts than this, and no name more words or Chinese characters.
const LONGEST: usize = 8;

/// Indices into the roster.
pub type Students = BTreeSet<usize>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum By {
    Name,
    /// A long number, or a login.
    Number,
    /// A seat number, which may as well be a week's or a version's.
    ShortNumber,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mention {
    pub by: By,
    /// Several, if they are namesakes.
    pub students: Students,
}

/// A mention, and where it is: counted in bytes of the name's words.
type Match = (Range<usize>, Mention);

/// For each way to write a number or a name, the students who have it.
#[derive(Default)]
pub struct Index {
    by_number: HashMap<String, Students>,
    by_name: HashMap<String, Students>,
}

impl Index {
    pub fn new(students: &[Student]) -> Self {
        let mut index = Self::default();
        let mut by_other_spelling: HashMap<String, Students> = HashMap::new();
        for (i, student) in students.iter().enumerate() {
            for number in [&student.number].into_iter().chain(&student.logins) {
                let login = number.split('@').next().unwrap_or_default();
                index.by_number.entry(number_key(login)).or_default().insert(i);
            }
            // `Robert (Bob) Lee` is also `Robert Lee`.
            let names = [&student.name].into_iter().chain(&student.other_names);
            for name in names.flat_map(|name| [name.clone(), without_brackets(name)]) {
                let mut parts = name_parts(&name);
                index.by_name.entry(parts.concat()).or_default().insert(i);
                // Platforms differ on whether the family name comes first.
                for _ in 1..parts.len().min(LONGEST) {
                    parts.rotate_left(1);
                    by_other_spelling.entry(parts.concat()).or_default().insert(i);
                }
            }
        }
        for (name, students) in by_other_spelling {
            index.by_name.entry(name).or_insert(students);
        }
        index
    }

    /// `file_name` is one part of a path.
    pub fn mentions(&self, file_name: &str) -> Vec<Mention> {
        let words = words::split(&words::plain_stem(file_name));
        let mut matches = self.numbers_in(&words);
        matches.extend(self.names_in(&words));
        let mut mentions = outermost(&matches);
        if let Some(other) = names::in_the_other_encoding(file_name) {
            mentions.extend(outermost(&self.names_in(&words::split(&words::plain_stem(&other)))));
        }
        mentions
    }

    fn numbers_in(&self, words: &[Word]) -> Vec<Match> {
        let mut matches = Vec::new();
        for run in runs(words) {
            let key = key_of_words(&words[run.clone()]);
            if let Some(students) = self.by_number.get(&key)
                && is_a_whole_number(words, &run)
            {
                let is_short = is_digits(&key) && words[run.start].text.len() < words::LONG_NUMBER;
                let by = if is_short { By::ShortNumber } else { By::Number };
                matches.push((span(words, &run), Mention { by, students: students.clone() }));
            }
        }
        matches
    }

    fn names_in(&self, words: &[Word]) -> Vec<Match> {
        let by_name = |students: &Students| Mention { by: By::Name, students: students.clone() };
        let mut matches = Vec::new();
        for run in runs(words) {
            let key: String = words[run.clone()].iter().map(|word| word.text.as_str()).collect();
            if let Some(students) = self.by_name.get(&key) {
                matches.push((span(words, &run), by_name(students)));
            }
        }
        // Chinese has no spaces, so a name may be any part of a word.
        for (index, word) in words.iter().enumerate().filter(|(_, word)| word.is_chinese()) {
            let text = &word.text;
            let offset = span(words, &(index..index)).start;
            let borders: Vec<usize> =
                text.char_indices().map(|(at, _)| at).chain([text.len()]).collect();
            for run in runs(&borders[1..]) {
                let start = borders[run.start];
                let end = borders[run.end];
                if let Some(students) = self.by_name.get(&text[start..end])
                    && words::stands_by_itself(&text[..start], &text[start..end], &text[end..])
                {
                    matches.push((offset + start..offset + end, by_name(students)));
                }
            }
        }
        matches
    }
}

fn without_brackets(name: &str) -> String {
    let name = words::half_width(name);
    let outside: Vec<&str> = name.split(['(', ')', '[', ']', '【', '】']).step_by(2).collect();
    outside.join(" ")
}

/// The words of a name. A Chinese one is its family name, taken as one character, and the rest.
fn name_parts(name: &str) -> Vec<String> {
    let words = words::split(name);
    if let [only] = &words[..]
        && only.is_chinese()
    {
        let family_length = only.text.chars().next().map_or(0, char::len_utf8);
        return vec![only.text[..family_length].to_owned(), only.text[family_length..].to_owned()];
    }
    words.into_iter().map(|word| word.text).collect()
}

/// A number or a login, whatever separates its parts. A workbook drops the zeros in front.
pub fn number_key(number: &str) -> String {
    key_of_words(&words::split(number))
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

/// Whether these words are not part of a longer login, as `li` is of `li2`, nor the 1 of `lab1` or `1班`.
fn is_a_whole_number(words: &[Word], run: &Range<usize>) -> bool {
    let touches = |index: usize| {
        words.get(index).is_some_and(|word| {
            word.is_attached && !word.is_chinese() && !words[index - 1].is_chinese()
        })
    };
    let is_long = |index: usize| words::is_long_number(&words[index].text);
    let is_of_a_class = words
        .get(run.end)
        .is_some_and(|next| next.is_attached && next.text.starts_with(['班', '组']));
    let starts = !touches(run.start) || is_long(run.start);
    let ends = !touches(run.end) || is_long(run.end - 1);
    starts && ends && !is_of_a_class && !words::is_a_version(words, run.start)
}

/// Every run of neighbours that is short enough to be a number or a name.
fn runs<T>(items: &[T]) -> impl Iterator<Item = Range<usize>> {
    let count = items.len();
    (0..count)
        .flat_map(move |start| (start + 1..=count.min(start + LONGEST)).map(move |end| start..end))
}

fn span(words: &[Word], run: &Range<usize>) -> Range<usize> {
    let [start, end] =
        [run.start, run.end].map(|count| words[..count].iter().map(|word| word.text.len()).sum());
    start..end
}

/// Those that lie within no longer one: the login `li` is not mentioned by the name `Li Ming`.
fn outermost(matches: &[Match]) -> Vec<Mention> {
    let mut mentions = Vec::new();
    for (span, mention) in matches {
        let is_inside = matches
            .iter()
            .any(|(other, _)| other.start <= span.start && span.end <= other.end && other != span);
        if !is_inside {
            mentions.push(mention.clone());
        }
    }
    mentions
}
