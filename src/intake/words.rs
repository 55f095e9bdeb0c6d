//! What a name says about whose it is.

use std::collections::BTreeSet;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::names::{self, is_digits};

/// Words that say which work, file or version this is, and not whose.
pub const IMPERSONAL: &str = "lab hw homework assignment project task part code submission submissions \
    download class v ver version old new final draft try attempt first second backup bak copy late \
    report writeup readme index fragment frag vertex vert fs vs shader shaders glsl texture filter \
    filtering my notes grades 新 旧 一 二 三 改 版 第 的";
/// Such words in Chinese, which has no spaces between words. The longer of two that overlap is first.
pub const IMPERSONAL_CHINESE: &str = "计算机图形学 课程设计 纹理过滤 源代码 着色器 图形学 最终版 第一版 第二版 第一次 \
    第二次 实验一 作业一 大作业 方案一 方案二 实验 作业 报告 说明 文档 代码 源码 项目 工程 提交 补交 迟交 \
    最终 版本 新版 旧版 备份 副本 修改 片元 片段 顶点 纹理 名单 心得 总结 附件 课设";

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

    fn is_impersonal(&self) -> bool {
        IMPERSONAL.split(' ').any(|word| word == self.text)
    }
}

pub fn is_chinese(c: char) -> bool {
    c.is_alphabetic() && c >= '\u{2e80}'
}

/// A Chinese keyboard's full-width letters, digits and punctuation as ASCII.
pub fn half_width(text: &str) -> String {
    text.chars().map(narrow).collect()
}

fn narrow(c: char) -> char {
    match c {
        '！'..='～' => char::from_u32(u32::from(c) - 0xfee0).unwrap_or(c),
        _ => c,
    }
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

/// The `1` of `lab(1).zip`, which a browser or a mail program adds to a name that is taken.
pub fn copy_number(name: &str) -> Option<String> {
    let name = half_width(name);
    let (number, _) = name.rsplit_once('(')?.1.split_once(')')?;
    if is_digits(number) && number.len() <= 3 { Some(number.to_owned()) } else { None }
}

/// A file's name without its extensions and its copy number.
pub fn plain_stem(name: &str) -> String {
    let stem = half_width(&names::stem(name));
    match copy_number(name) {
        Some(number) => stem.replace(&format!("({number})"), " ").trim().to_owned(),
        None => stem,
    }
}

/// Whether the word at `index` is the 2 of `v2` or `lab 2`.
pub fn is_a_version(words: &[Word], index: usize) -> bool {
    let text = &words[index].text;
    let follows_its_word = index > 0 && {
        let before = &words[index - 1];
        before.is_impersonal() || (words[index].is_attached && is_impersonal_ending(&before.text))
    };
    is_digits(text) && text.len() <= 2 && follows_its_word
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

fn is_impersonal_ending(text: &str) -> bool {
    IMPERSONAL_CHINESE.split(' ').any(|word| text.ends_with(word))
}

/// The words of a file's name that not anyone might use: `06` and `己` of `06_己_实验一_v2(1).zip`,
/// and none of `lab1.zip`.
pub fn personal(name: &str) -> BTreeSet<String> {
    let mut text = plain_stem(name);
    if !text.is_ascii() {
        for word in IMPERSONAL_CHINESE.split(' ') {
            text = text.replace(&format!("的{word}"), " v").replace(word, " v");
        }
    }
    let words = split(&text);
    let mut personal = BTreeSet::new();
    for (index, word) in words.iter().enumerate() {
        if !word.is_impersonal() && !is_a_version(&words, index) {
            personal.insert(word.text.clone());
        }
    }
    personal
}

/// How much a name says about whose work it is, from least to most.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Telling {
    Nothing,
    SomeWord,
    Number,
}

pub fn tells_of_a_person(name: &str) -> Telling {
    let words = personal(name);
    if words.is_empty() || names::is_project_part(name) {
        Telling::Nothing
    } else if words.iter().any(|word| word.len() >= 2 && is_digits(word)) {
        Telling::Number
    } else {
        Telling::SomeWord
    }
}

/// Whether a file's or a folder's name says that it is not the latest: `old/`, `fragment - 副本.glsl`.
pub fn marks_a_backup(name: &str) -> bool {
    const LATIN: [&str; 8] = ["old", "bak", "backup", "copy", "draft", "tmp", "temp", "test"];
    const CHINESE: [&str; 5] = ["旧", "备份", "副本", "草稿", "测试"];
    split(name).iter().any(|word| LATIN.contains(&word.text.as_str()))
        || CHINESE.iter().any(|word| name.contains(word))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_of_one_students_work_have_the_same_personal_words() {
        for name in [
            "06_己.zip",
            "06_己(1).zip",
            "06-己 （2）.tar.gz",
            "06_己_实验一_v2",
            "06己报告.pdf",
            "06己实验1",
        ] {
            assert_eq!(personal(name), ["06", "己"].map(String::from).into(), "{name}");
        }
        assert!(personal("lab01_final.zip").is_empty());
        assert_ne!(personal("student1"), personal("student2"));
        assert_ne!(personal("张立新.pdf"), personal("张立.zip"));
    }
}
