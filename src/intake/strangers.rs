//! What in a file's name could be another person, once the roster's students and the ordinary words
//! are taken out.

use std::ops::Range;

use super::class::Class;
use super::roster::{By, Mention};
use super::vocabulary::{PARTICLES, is_an_ordinary_character};
use super::words::{self, Word};
use crate::support::language::Text;
use crate::text;

/// The commonest family names. A rarer one is caught by not being an ordinary character.
const FAMILY_NAMES: &str = "王李张刘陈杨黄赵吴徐孙马朱胡郭何林高罗郑梁谢宋唐许邓韩冯曹彭曾肖萧田董潘袁蔡蒋余于杜叶程魏\
    苏吕丁任卢姚沈钟姜崔谭陆范汪廖石金韦贾夏付傅方邹熊白孟秦邱侯江尹薛闫阎雷龙黎史陶贺毛段郝顾龚邵万覃武钱戴严欧莫孔向常\
    汤康易乔赖文施洪辛柯庄温牛葛樊邢安齐伍庞颜倪聂鲁岳翟殷詹申耿关兰焦俞左柳甘祝宁尚符舒阮纪梅童凌毕单季裴霍涂成苗谷盛曲\
    翁冉骆蓝路游靳管柴蒙鲍华喻祁蒲房滕屈饶解牟艾尤阳穆农司卓古吉缪简车连芦麦褚娄窦戚岑景党宫费卜冷晏席卫米柏宗瞿桂全佟臧闵";

/// Family names that are ordinary characters too. They count before one that is not: 周杰, but not 周三.
const ORDINARY_FAMILY_NAMES: &str = "周章包项应计班";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// A long number that is not on the roster.
    Number,
    /// Chinese characters with a family name among them, or a word of two or three unknown ones.
    ChineseName,
    /// Any other word that is not known. It is far more often a project's than a person's.
    UnknownWord,
    /// A character that is not known, among ordinary ones. It may be a rare family name.
    UnknownCharacter,
    /// A name of the roster with a further character: 张三丰, where there is only 张三.
    LongerName,
}

impl Sign {
    /// Whether it is more often a person than not.
    pub fn is_strong(self) -> bool {
        !matches!(self, Self::UnknownWord | Self::UnknownCharacter)
    }
}

#[derive(Clone, Debug)]
pub struct Stranger {
    pub sign: Sign,
    pub text: String,
}

impl Stranger {
    /// What was seen, for a question. The program does not know that it is a person.
    pub fn in_words(&self) -> Text {
        let text = &self.text;
        match self.sign {
            Sign::Number => {
                text!("the number {text}, which is not on the roster", "名单上没有的号码 {text}")
            }
            Sign::LongerName => {
                text!("a further character on the name: \"{text}\"", "紧挨着姓名的字：“{text}”")
            }
            _ => text!("\"{text}\", which texfilter does not know", "程序不认识的字词“{text}”"),
        }
    }
}

/// The strangers in the words of one name, whose `mentions` have been found.
pub fn among(words: &[Word], mentions: &[Mention], class: &Class) -> Vec<Stranger> {
    let joined = words::joined(words);
    let mut taken: Vec<Range<usize>> =
        mentions.iter().map(|mention| mention.span.clone()).collect();
    let mut strangers = Vec::new();
    for rest in words::rests(words, &taken) {
        if class.has_a_name_like(&joined[rest.clone()]) {
            strangers.push(Stranger { sign: Sign::ChineseName, text: joined[rest].to_owned() });
        }
    }
    taken.extend(class.vocabulary.spans_in(words));
    for rest in words::rests(words, &taken) {
        let text = &joined[rest.clone()];
        if let Some(text) = mentions.iter().find_map(|name| longer_name(name, &rest, words)) {
            strangers.push(Stranger { sign: Sign::LongerName, text });
        } else if let Some(sign) = sign_of(text, words.iter().any(|word| word.text == text), class)
        {
            strangers.push(Stranger { sign, text: text.to_owned() });
        }
    }
    strangers
}

/// The name with a character of `rest`, if that touches it in one Chinese word and may belong to it.
fn longer_name(name: &Mention, rest: &Range<usize>, words: &[Word]) -> Option<String> {
    let joined = words::joined(words);
    let text = &joined[rest.clone()];
    let first = text.chars().next().filter(|&first| words::is_chinese(first))?;
    let follows = name.span.end == rest.start;
    let border = if follows { rest.start } else { rest.end };
    let is_between_words = (0..words.len()).any(|i| words::span(words, &(i..i)).start == border);
    if !matches!(name.by, By::Name | By::Sound) || is_between_words {
        return None;
    }
    let is_alone = text.chars().count() == 1 && !PARTICLES.contains(first);
    // 张三丰重交 may be 张三丰's, 赵六重交 is 赵六's, and hardly any name has four characters.
    let may_go_on = name.text.chars().count() < 3 && !is_an_ordinary_character(first);
    if follows && (is_alone || may_go_on) {
        Some(format!("{}{first}", name.text))
    } else if rest.end == name.span.start && is_alone && !is_an_ordinary_character(first) {
        Some(format!("{first}{}", name.text))
    } else {
        None
    }
}

fn sign_of(text: &str, is_a_whole_word: bool, class: &Class) -> Option<Sign> {
    const LONGEST_CHINESE_NAME: usize = 3;
    let length = text.chars().count();
    let (sign, could_be_a_person) = if text.starts_with(|c: char| c.is_ascii_digit()) {
        (Sign::Number, class.could_be_a_students_number(text))
    } else if has_a_family_name(text) {
        (Sign::ChineseName, true)
    } else if text.contains(is_an_ordinary_character)
        || (text.starts_with(words::is_chinese) && length > LONGEST_CHINESE_NAME)
    {
        (Sign::UnknownCharacter, !text.chars().rev().skip(1).all(is_an_ordinary_character))
    } else if text.starts_with(words::is_chinese) {
        (if is_a_whole_word && length > 1 { Sign::ChineseName } else { Sign::UnknownWord }, true)
    } else {
        // Initials and abbreviations such as `cs` or `sdk` are too short or have no vowel.
        let has_a_vowel = !text.is_ascii() || text.contains(['a', 'e', 'i', 'o', 'u']);
        (Sign::UnknownWord, length > 1 && has_a_vowel && !class.vocabulary.has(text))
    };
    if could_be_a_person { Some(sign) } else { None }
}

/// Whether a family name stands in a text with a character after it, other than in 王老师.
fn has_a_family_name(text: &str) -> bool {
    let characters: Vec<char> = text.split("老师").next().unwrap_or(text).chars().collect();
    characters.windows(2).any(|pair| {
        FAMILY_NAMES.contains(pair[0])
            || (ORDINARY_FAMILY_NAMES.contains(pair[0]) && !is_an_ordinary_character(pair[1]))
    })
}
