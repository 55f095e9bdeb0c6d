//! A roster together with what its download has in common. What stands in the roster's own cells or
//! in many students' paths is the class's, and no person.

use std::collections::{BTreeMap, BTreeSet};

use super::names;
use super::platforms::Platforms;
use super::roster::{By, Mention, Roster, Students};
use super::tree::Node;
use super::vocabulary::Vocabulary;
use super::words::{self, Word, is_digits};

/// A word in the paths of this many students is the class's.
const MANY: usize = 3;

pub struct Class<'a> {
    pub roster: &'a Roster,
    pub vocabulary: Vocabulary,
    pub platforms: Platforms,
    /// How many digits the roster's long numbers have.
    number_lengths: BTreeSet<usize>,
    /// How many digits the numbers have that most students' paths carry beside the roster's, such as a
    /// platform's own ids.
    other_number_lengths: BTreeSet<usize>,
}

/// For each word that is no student's, the students in whose paths it stands.
type Census = BTreeMap<String, BTreeSet<Students>>;

impl<'a> Class<'a> {
    pub fn new(roster: &'a Roster, inputs: &[Node], platforms: Platforms) -> Self {
        let numbers = roster.students.iter().flat_map(|student| words::split(&student.number));
        let mut class = Self {
            roster,
            vocabulary: Vocabulary { of_the_class: roster.other_words.clone() },
            platforms,
            number_lengths: numbers
                .map(|word| word.text)
                .filter(|word| words::is_long_number(word))
                .map(|number| number.len())
                .collect(),
            other_number_lengths: BTreeSet::new(),
        };
        let mut census = Census::new();
        let mut everyone = BTreeSet::new();
        for input in inputs {
            class.count(input, &[], &mut census, &mut everyone);
        }

        // Two are many only where they are all that handed in.
        let many = everyone.len().clamp(2, MANY);
        let mut by_length: BTreeMap<usize, BTreeSet<Students>> = BTreeMap::new();
        for (word, students) in census {
            if students.len() >= many {
                class.vocabulary.of_the_class.insert(word);
            } else if words::is_long_number(&word) {
                by_length.entry(word.len()).or_default().extend(students);
            }
        }
        for (length, students) in by_length {
            if students.len() >= MANY && 2 * students.len() > everyone.len() {
                class.other_number_lengths.insert(length);
            }
        }
        class
    }

    /// Counts the words of each path as far as its first name that mentions a student. `above` are
    /// those of the folders around `node`.
    fn count(
        &self,
        node: &Node,
        above: &[String],
        census: &mut Census,
        everyone: &mut BTreeSet<Students>,
    ) {
        let words = words::split(&names::plain_stem(&node.name));
        let mut mentions = self.mentions(&words);
        mentions.retain(|mention| mention.by != By::ShortNumber);
        // Pinyin that many paths have is a word, so it is counted as well.
        let written = mentions.iter().filter(|mention| mention.by <= By::Name);
        let taken: Vec<_> = written.map(|mention| mention.span.clone()).collect();
        let joined = words::joined(&words);
        let mut path = above.to_vec();
        path.extend(words::rests(&words, &taken).into_iter().map(|rest| joined[rest].to_owned()));

        let Some(clearest) = mentions.iter().min_by_key(|mention| mention.by) else {
            for child in node.children() {
                self.count(child, &path, census, everyone);
            }
            return;
        };
        everyone.insert(clearest.students.clone());
        for word in path {
            census.entry(word).or_default().insert(clearest.students.clone());
        }
    }

    pub fn mentions(&self, words: &[Word]) -> Vec<Mention> {
        self.roster.index.mentions(words, &self.vocabulary)
    }

    /// Whether digits that are not on the roster could be the number of a student who is not either.
    pub fn could_be_a_students_number(&self, digits: &str) -> bool {
        const DATE: usize = "20260301".len();
        let is_a_time = words::may_be_a_date(&digits[..digits.len().min(DATE)]);
        is_digits(digits)
            && words::is_long_number(digits)
            && !self.number_lengths.is_empty()
            && !self.other_number_lengths.contains(&digits.len())
            && (!is_a_time || self.number_lengths.contains(&digits.len()))
    }

    /// Whether a word differs from a name of the roster in its last character alone, as 学生戊 from 学生甲.
    pub fn has_a_name_like(&self, word: &str) -> bool {
        let start = |name: &str| name.char_indices().last().map(|(at, _)| name[..at].to_owned());
        word.starts_with(words::is_chinese)
            && word.chars().count() > 2
            && self.roster.students.iter().any(|student| start(&student.name) == start(word))
    }
}
