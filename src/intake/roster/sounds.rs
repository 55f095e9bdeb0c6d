//! How Chinese names sound, as pinyin without tones.

use pinyin::{ToPinyin, ToPinyinMulti};

/// A name has no more spellings than this, however many readings its characters have.
const MOST_SPELLINGS: usize = 256;

/// The characters that are read otherwise as a family name, each with that reading.
const FAMILY_READINGS: &str = "曾zeng 单shan 解xie 仇qiu 区ou 查zha 朴piao 乐yue 覃qin 翟zhai 缪miao 盖ge \
    尉yu 长zhang 折she 种chong 秘bi 繁po 任ren 沈shen 都du 柏bai 薄bo 卜bu 句gou 召shao 员yun 隗wei 郇huan";

/// The spellings of `text` in its usual readings, or in its own for the `family` name: 曾 gives
/// `zeng` and `ceng`, and 吕 `lv`, `lu` and `lyu`.
pub fn usual_spellings(text: &str, family: Option<char>) -> Vec<String> {
    spellings(text, |character| {
        let own = FAMILY_READINGS.split(' ').find_map(|entry| entry.strip_prefix(character));
        let usual = character.to_pinyin().map(|reading| reading.plain());
        usual.into_iter().chain(own.filter(|_| family == Some(character))).collect()
    })
}

/// The spellings in every reading that a dictionary has, such as `liu` for 陆.
pub fn every_spelling(text: &str) -> Vec<String> {
    spellings(text, |c| c.to_pinyin_multi().into_iter().flatten().map(|r| r.plain()).collect())
}

fn spellings(text: &str, readings: impl Fn(char) -> Vec<&'static str>) -> Vec<String> {
    let mut spellings = vec![String::new()];
    for character in text.chars() {
        let mut syllables = Vec::new();
        for reading in readings(character) {
            syllables.extend(["ü", "v", "u", "yu"].map(|umlaut| reading.replace('ü', umlaut)));
        }
        syllables.dedup();
        let longer =
            spellings.iter().flat_map(|start| syllables.iter().map(move |s| start.clone() + s));
        spellings = longer.take(MOST_SPELLINGS).collect();
    }
    spellings
}
