//! A name as words and numbers. [`super::vocabulary`] knows what they mean.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

/// A shorter number is more often a class, a year or a version than a student's.
pub const LONG_NUMBER: usize = 5;

/// A run of digits, of letters with case, or of Chinese characters.
pub struct Word {
    pub text: String,
    /// Whether nothing stands between it and the word before, as in `s123`.
    pub is_attached: bool,
}

impl Word {
    pub fn is_chinese(&self) -> bool {
        self.text.starts_with(is_chinese)
    }
}

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn is_chinese(c: char) -> bool {
    c.is_alphabetic() && c >= '\u{2e80}'
}

/// A Chinese keyboard's full-width letters, digits and punctuation as ASCII.
pub fn half_width(text: &str) -> String {
    let narrow = |c: char| match c {
        '！'..='～' => char::from_u32(u32::from(c) - 0xfee0).unwrap_or(c),
        _ => c,
    };
    text.chars().map(narrow).collect()
}

/// The words of any text, in lower case. macOS stores the é of a file's name as an e and an accent,
/// so the two are joined first.
pub fn split(text: &str) -> Vec<Word> {
    let characters: Vec<char> = half_width(text).to_lowercase().nfc().collect();
    let class = |&c: &char| (c.is_alphanumeric(), c.is_ascii_digit(), is_chinese(c));
    let mut words = Vec::new();
    let mut is_attached = false;
    for run in characters.chunk_by(|a, b| class(a) == class(b)) {
        if run[0].is_alphanumeric() {
            words.push(Word { text: run.iter().collect(), is_attached });
        }
        is_attached = run[0].is_alphanumeric();
    }
    words
}

/// The words with nothing between them.
pub fn joined(words: &[Word]) -> String {
    words.iter().map(|word| word.text.as_str()).collect()
}

/// Where a run of the words stands once they are [`joined`], in bytes.
pub fn span(words: &[Word], run: &Range<usize>) -> Range<usize> {
    let [start, end] =
        [run.start, run.end].map(|count| words[..count].iter().map(|word| word.text.len()).sum());
    start..end
}

/// What is left of each word outside the `taken` spans. All are in bytes of the joined words.
pub fn rests(words: &[Word], taken: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut rests = Vec::new();
    for index in 0..words.len() {
        let bytes: Vec<usize> = span(words, &(index..index + 1)).collect();
        let is_free = |at: &usize| !taken.iter().any(|span| span.contains(at));
        for run in bytes.chunk_by(|a, b| is_free(a) == is_free(b)).filter(|run| is_free(&run[0])) {
            rests.push(run[0]..run[0] + run.len());
        }
    }
    rests
}

/// Latin letters as a platform writes them that has only ASCII: `deja` for `déjà`.
pub fn without_accents(text: &str) -> String {
    let letters = text.nfd().filter(|c| !('\u{300}'..='\u{36f}').contains(c));
    // These have their stroke as part of the letter.
    let plain = letters.nfc().collect::<String>().replace('đ', "d").replace('ł', "l");
    plain.replace('ø', "o").replace('ı', "i").replace('ß', "ss").replace('æ', "ae")
}

/// Whether the word at `index` is the month, the day or the time of `2026-03-01-20-12-54`.
pub fn is_in_a_date(words: &[Word], index: usize) -> bool {
    let is_short = |word: &Word| is_digits(&word.text) && word.text.len() <= 2;
    let is_a_year = |word: &Word| word.text.len() == 4 && word.text.starts_with("20");
    let Some(year) = words[..index].iter().rposition(|word| !is_short(word)) else {
        return false;
    };
    let has_a_day = words.get(year + 2).is_some_and(is_short);
    is_short(&words[index]) && is_a_year(&words[year]) && has_a_day
}

pub fn is_long_number(word: &str) -> bool {
    word.len() >= LONG_NUMBER && is_digits(word)
}

pub fn is_a_students_number(word: &str) -> bool {
    is_long_number(word) && !may_be_a_date(word)
}

/// Whether a number can be read as a day, such as 20260301. Some student numbers can, too.
pub fn may_be_a_date(number: &str) -> bool {
    let day = if number.len() == 8 { number.strip_prefix("20") } else { Some(number) };
    day.is_some_and(|day| {
        day.len() == 6 && ("01"..="12").contains(&&day[2..4]) && ("01"..="31").contains(&&day[4..])
    })
}
