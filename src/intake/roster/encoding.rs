//! The encoding of a roster that is text.

use anyhow::{Result, ensure};
use encoding_rs::{Encoding, GBK, UTF_8, WINDOWS_1252};

use crate::support::unicode;
use crate::text;

/// The text, and the name of its encoding.
pub fn decode(bytes: &[u8]) -> Result<(String, &'static str)> {
    let encoding = unicode::encoding_of(bytes)
        .or_else(|| declared(bytes))
        .unwrap_or_else(|| if is_western(bytes) { WINDOWS_1252 } else { GBK });
    let text = unicode::decode(bytes, encoding);
    ensure!(
        !text.contains(['\u{fffd}', '\0']),
        text!(
            "it is not text in UTF-8, UTF-16, GBK or Windows-1252; save it as CSV UTF-8",
            "它不是 UTF-8、UTF-16、GBK 或 Windows-1252 文本；请另存为 CSV UTF-8"
        )
    );
    Ok((text, encoding.name()))
}

/// The encoding that `<meta charset="big5">` or `<?xml encoding="gb2312"?>` declares. The bytes are
/// known not to be UTF-8.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(2048)]).to_lowercase();
    let (_, rest) = head.split_once("charset=").or(head.split_once("encoding="))?;
    let label =
        rest.trim_start_matches(['"', '\'']).split(['"', '\'', '>', ' ', ';', '/']).next()?;
    let encoding = Encoding::for_label(label.as_bytes())?;
    if encoding != UTF_8 && encoding.is_ascii_compatible() { Some(encoding) } else { None }
}

/// The `ül` of `Müller` would pass for one character of GBK. But accents come one or two at a time
/// beside plain letters, and a Chinese name has three bytes or more in a row that are not ASCII.
fn is_western(bytes: &[u8]) -> bool {
    const CHINESE_NAME: usize = 3;
    let has_a_chinese_name = bytes.split(u8::is_ascii).any(|run| run.len() >= CHINESE_NAME);
    let has_an_accent = bytes
        .windows(2)
        .any(|pair| pair.iter().any(u8::is_ascii_alphabetic) && !pair.iter().all(u8::is_ascii));
    let is_gbk = GBK.decode_without_bom_handling_and_without_replacement(bytes).is_some();
    !has_a_chinese_name && (has_an_accent || !is_gbk)
}
