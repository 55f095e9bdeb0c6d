//! The encoding of a roster that is text.

use anyhow::{Result, ensure};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};

use crate::support::unicode;
use crate::text;

/// The text, and the name of its encoding.
pub fn decode(bytes: &[u8]) -> Result<(String, &'static str)> {
    let encoding =
        unicode::encoding_of(bytes).or_else(|| declared(bytes)).unwrap_or_else(|| guessed(bytes));
    let text = unicode::decode(bytes, encoding);
    ensure!(
        !text.contains(['\u{fffd}', '\0']),
        text!(
            "it is not text in any usual encoding; save it as CSV UTF-8",
            "它不是任何常见编码的文本；请另存为 CSV UTF-8"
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

fn guessed(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}
