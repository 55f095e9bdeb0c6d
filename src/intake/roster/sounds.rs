//! How Chinese names sound, as pinyin without tones.

use pinyin::{ToPinyin, ToPinyinMulti};

/// A name has no more spellings than this, however many readings its characters have.
const MOST_SPELLINGS: usize = 256;

/// Every way to spell a name of the roster. 曾 gives both `zeng` and `ceng`, and 吕 `lv`, `lu` and `lyu`.
pub fn every_spelling(name: &str) -> Vec<String> {
    let mut spellings = vec![String::new()];
    for character in name.chars() {
        let syllables = syllables(character);
        let longer =
            spellings.iter().flat_map(|start| syllables.iter().map(move |s| start.clone() + s));
        spellings = longer.take(MOST_SPELLINGS).collect();
    }
    spellings
}

/// How characters in a file's name are usually read. The first may be a family name, which often
/// has a reading of its own.
pub fn usual_spellings(text: &str) -> Vec<String> {
    let mut characters = text.chars();
    let firsts = characters.next().map_or(Vec::new(), syllables);
    let rest: Option<String> = characters.map(|c| Some(c.to_pinyin()?.plain())).collect();
    let Some(rest) = rest else {
        return Vec::new();
    };
    firsts.into_iter().map(|first| first + &rest).collect()
}

fn syllables(character: char) -> Vec<String> {
    let mut syllables = Vec::new();
    for reading in character.to_pinyin_multi().into_iter().flatten() {
        for umlaut in ["ü", "v", "u", "yu"] {
            let syllable = reading.plain().replace('ü', umlaut);
            if !syllables.contains(&syllable) {
                syllables.push(syllable);
            }
        }
    }
    syllables
}
