//! Text files, however an editor saved them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// UTF-8 or UTF-16, with or without a byte-order mark. `None` for a legacy code page.
pub fn encoding_of(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return Some(encoding);
    }
    // Text that is mostly ASCII has a zero in most of its 16-bit units, on one side of them.
    let third_of_units = bytes.len() / 6;
    let [even, odd] =
        [0, 1].map(|side| bytes.iter().skip(side).step_by(2).filter(|&&b| b == 0).count());
    match (even > third_of_units, odd > third_of_units) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ if str::from_utf8(bytes).is_ok() => Some(UTF_8),
        _ => None,
    }
}

/// The text with `\n` at the end of each line, and no mark at either end.
pub fn decode(bytes: &[u8], encoding: &'static Encoding) -> String {
    let text = encoding.decode_with_bom_removal(bytes).0;
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}
