//! Turns a shader file, however an editor saved it, into text that every driver accepts.

use anyhow::{Result, ensure};
use encoding_rs::GB18030;

use crate::support::unicode;
use crate::text;

/// What stands in cleaned code for a character that GLSL does not allow.
pub const STRAY: &str = "@";

/// A character outside comments that GLSL does not allow. Line and column count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stray {
    pub line: usize,
    pub column: usize,
    pub character: char,
}

impl Stray {
    /// The ASCII character that was probably meant.
    pub fn lookalike(self) -> Option<char> {
        match self.character {
            '！'..='～' => char::from_u32(u32::from(self.character) - 0xfee0),
            '。' => Some('.'),
            '、' => Some(','),
            '【' => Some('['),
            '】' => Some(']'),
            '《' => Some('<'),
            '》' => Some('>'),
            '−' | '–' | '—' => Some('-'),
            '×' => Some('*'),
            other if other.is_whitespace() => Some(' '),
            _ => None,
        }
    }

    pub fn is_full_width(self) -> bool {
        matches!(self.character, '\u{3000}'..='\u{303f}' | '！'..='～')
    }
}

pub fn ensure_is_text(text: &str) -> Result<()> {
    ensure!(
        !text.trim().is_empty(),
        text!("the file is empty; save the shader again", "文件是空的，请重新保存着色器")
    );
    ensure!(
        !text.contains('\0'),
        text!(
            "it is not a text file; name a GLSL fragment shader",
            "这不是文本文件，请指定 GLSL 片元着色器"
        )
    );
    Ok(())
}

/// UTF-8 or UTF-16, with or without a byte-order mark; anything else is taken as GBK. Other
/// legacy code pages then garble only their comments, which are dropped anyway.
pub fn decode(bytes: &[u8]) -> String {
    unicode::decode(bytes, unicode::encoding_of(bytes).unwrap_or(GB18030))
}

/// Blanks the comments, leaving every other token on its line and in its column. Only the rest of a
/// directive moves up, where a comment that spans lines has cut it. A stray character becomes
/// [`STRAY`], which fails wherever it is really compiled.
pub fn clean(text: &str) -> (String, Vec<Stray>) {
    let mut cleaned = String::new();
    let mut strays = Vec::new();
    let mut in_comment = false;
    let mut in_directive = false;
    let mut joins_lines = false;
    let mut in_continued_comment = false;
    let mut line_breaks_owed = 0;
    for (line, original) in (1..).zip(text.lines()) {
        if in_continued_comment {
            in_continued_comment = ends_in_a_backslash(original);
            cleaned.push('\n');
            continue;
        }
        let mut code = String::new();
        let mut characters = original.chars().peekable();
        while let Some(character) = characters.next() {
            match (in_comment, character, characters.peek()) {
                (false, '/', Some('/')) => {
                    in_continued_comment = joins_lines && ends_in_a_backslash(original);
                    break;
                }
                (false, '/', Some('*')) | (true, '*', Some('/')) => {
                    in_comment = !in_comment;
                    characters.next();
                    code.push_str("  ");
                }
                (true, ..) | (_, '\t' | '\u{b}' | '\u{c}', _) => code.push(' '),
                (_, ' '..='~', _) => code.push(character),
                _ => {
                    strays.push(Stray { line, column: code.len() + 1, character });
                    code.push_str(STRAY);
                }
            }
        }
        joins_lines |= makes_backslashes_join_lines(&code);
        // `#line` would make the driver report other lines than the file's.
        if is_directive(&code, "line") {
            code.clear();
        }
        in_directive |= is_directive(&code, "") && !is_directive(&code, "version");
        cleaned += &code;
        // GLSL 3.30 has no backslash to join lines with, so the line breaks wait for the directive's end.
        if in_directive && in_comment {
            line_breaks_owed += 1;
            continue;
        }
        in_directive &= code.trim_end().ends_with('\\');
        cleaned.push('\n');
        if !in_directive {
            cleaned += &"\n".repeat(std::mem::take(&mut line_breaks_owed));
        }
    }
    cleaned += &"\n".repeat(line_breaks_owed);
    (cleaned, strays)
}

/// A backslash at the end of a line takes in the next, even in a comment, from GLSL 4.20 and ES 3.00
/// on, and under the extension that brought that.
fn makes_backslashes_join_lines(line: &str) -> bool {
    if is_directive(line, "extension") {
        return line.contains("GL_ARB_shading_language_420pack") && !line.contains("disable");
    }
    let words: Vec<&str> =
        line.split_once("version").map_or("", |(_, rest)| rest).split_whitespace().collect();
    let number = words.first().and_then(|number| number.parse::<u32>().ok());
    is_directive(line, "version") && (number >= Some(420) || words.contains(&"es"))
}

/// The second byte of a GBK character can be a backslash's. Where an editor has garbled the first,
/// that backslash stands alone after a character of Latin-1 or a replacement character.
fn ends_in_a_backslash(line: &str) -> bool {
    let is_garbled = |c: char| matches!(c, '\u{80}'..='\u{ff}' | char::REPLACEMENT_CHARACTER);
    line.strip_suffix('\\').is_some_and(|rest| !rest.ends_with(is_garbled))
}

pub fn is_directive(line: &str, name: &str) -> bool {
    line.trim_start().strip_prefix('#').is_some_and(|rest| rest.trim_start().starts_with(name))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::support::seeded;

    #[test]
    fn comments_go_and_nothing_moves() {
        let (code, _) = clean("// 作业\n\n#version 330\nint /* a\nb */ x;");
        assert_eq!(code, "\n\n#version 330\nint     \n     x;\n");
    }

    #[test]
    fn a_directive_that_a_comment_cuts_becomes_one_line() {
        assert_eq!(clean("#define A /*\n\n*/ 1\nA").0, "#define A      1\n\n\nA\n");
        assert_eq!(clean("#if 1 /*\n*/ + \\\n2\nA").0, "#if 1      + \\\n2\n\nA\n");
    }

    #[test]
    fn a_gbk_comment_ending_in_a_backslash_byte_ends_there() {
        assert_eq!(clean(&decode(b"// \xd5\x5c\r\nint x;")).0, "\nint x;\n");
    }

    #[test]
    fn a_comment_takes_in_the_next_line_where_the_version_says_so() {
        let keeps = |version: &str, comment: &[u8]| {
            let file = [b"#version ", version.as_bytes(), b"\n// ", comment, b"\r\nint x;\nint y;"]
                .concat();
            let (code, _) = clean(&decode(&file));
            assert!(code.ends_with("\nint y;\n"));
            code.contains("int x;")
        };
        for version in [
            "420 core",
            "460",
            "300 es",
            "330\n#extension GL_ARB_shading_language_420pack : enable",
        ] {
            assert!(!keeps(version, b"a \\") && !keeps(version, b"a \\\nb \\"), "{version}");
            assert!(
                keeps(version, b"a \\ ")
                    && keeps(version, b"\xd5\x5c")
                    && keeps(version, "Õ\\".as_bytes())
            );
        }
        assert!(keeps("410", b"a \\") && keeps("330 core", b"a \\"));
    }

    #[test]
    fn strays_are_found_in_code_only() {
        let (_, strays) = clean("/* ； */\n/*中*/int x；// ；");
        assert_eq!(strays, [Stray { line: 2, column: 11, character: '；' }]);
        assert_eq!(strays[0].lookalike(), Some(';'));
    }

    proptest! {
        #![proptest_config(seeded::config())]

        #[test]
        fn any_bytes_become_ascii_with_the_same_lines(
            bytes in prop::collection::vec(any::<u8>(), 0..300),
        ) {
            let text = decode(&bytes);
            let (code, _) = clean(&text);
            prop_assert!(code.is_ascii() && !code.contains('\0'));
            prop_assert_eq!(code.lines().count(), text.lines().count());
        }

        #[test]
        fn every_encoding_gives_the_same_code(
            lines in prop::collection::vec("[a-z =;]{12,20}(// [纹理过滤誠]{0,6})?", 1..8),
        ) {
            let text = lines.join("\n");
            let crlf = lines.join("\r\n");
            let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
                text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
            };
            for bytes in [
                format!("\u{feff}{crlf}").into_bytes(),
                utf16(&format!("\u{feff}{crlf}"), u16::to_le_bytes),
                utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
                utf16(&text, u16::to_le_bytes),
                GB18030.encode(&crlf).0.into_owned(),
            ] {
                prop_assert_eq!(clean(&decode(&bytes)), clean(&text));
            }
        }
    }
}
