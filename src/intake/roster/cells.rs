//! What one cell of a roster says: a number, a name, or a label that is neither.

use crate::intake::words::{self, is_digits};

/// A line with one of these in the place of its number or its name is no student's.
const LABELS: [&str; 14] = [
    "total",
    "count",
    "average",
    "mean",
    "teacher",
    "instructor",
    "signature",
    "signed",
    "date",
    "notes",
    // Canvas puts these under its header, and at the end.
    "points possible",
    "test student",
    "student, test",
    "manual posting",
];
const CHINESE_LABELS: [&str; 16] = [
    "合计", "总计", "小计", "人数", "平均", "教师", "老师", "主任", "签名", "签字", "制表", "审核",
    "备注", "说明", "日期", "统计",
];
/// What a registry adds to a name in brackets.
const STATUSES: [&str; 14] = [
    "重修", "补修", "补考", "缓考", "免修", "免听", "旁听", "留级", "休学", "复学", "retake",
    "repeat", "resit", "audit",
];

pub fn is_a_label(cell: &str) -> bool {
    cell.contains([':', '：'])
        || (cell.starts_with('共') && cell.ends_with('人'))
        || LABELS.contains(&cell.to_lowercase().as_str())
        || CHINESE_LABELS.iter().any(|label| cell.contains(label))
}

/// A number, a login or an address, without what a spreadsheet adds to it.
pub fn identifier(cell: &str) -> Option<String> {
    // Moodle's grading worksheet has `Participant 41700`.
    let participant = ["Participant", "参与者"].iter().find_map(|word| cell.strip_prefix(word));
    let text = as_typed(participant.map_or(cell, str::trim));
    let is_one = text.is_ascii()
        && text.contains(char::is_alphanumeric)
        && !text.contains(|c: char| c.is_whitespace() || c == ':');
    if is_one { Some(text) } else { None }
}

/// A number without what a spreadsheet has added to it in `="007"`, `'007`, `7.0` or `2,026,001`.
fn as_typed(cell: &str) -> String {
    let text = words::half_width(cell);
    let mut text = text.trim_start_matches(['=', '\'', '"', '#']).trim_end_matches('"');
    if let Some((whole, zeros)) = text.rsplit_once(['.', ','])
        && ["0", "00"].contains(&zeros)
        && whole.ends_with(|c: char| c.is_ascii_digit())
    {
        text = whole;
    }
    let groups: Vec<&str> = text.split(|c: char| c.is_whitespace() || ",.'’".contains(c)).collect();
    if groups.iter().all(|group| is_digits(group))
        && groups[1..].iter().all(|group| group.len() == 3)
    {
        return groups.concat();
    }
    text.to_owned()
}

/// A number as a spreadsheet writes a large one: `2.026E+11`.
pub struct Scientific {
    /// The digits that are written: `2026` in that example.
    pub digits: String,
    /// How many digits the number has in full: 12.
    pub length: usize,
}

pub fn scientific(number: &str) -> Option<Scientific> {
    let (mantissa, exponent) = number.split_once(['e', 'E'])?;
    let digits = mantissa.replacen(['.', ','], "", 1);
    if !is_digits(&digits) || !number.contains(['.', '+', ',']) {
        return None;
    }
    let whole_digits = mantissa.find(['.', ',']).unwrap_or(mantissa.len());
    Some(Scientific { digits, length: whole_digits + usize::from(exponent.parse::<u8>().ok()?) })
}

/// A name without the registry's marks: `张三` of `*张三(重修)`.
pub fn name(cell: &str) -> Option<String> {
    let mut name = cell.trim_matches(|c: char| c.is_whitespace() || "*＊△▲☆★\"".contains(c));
    if let Some((before, note)) = name.rsplit_once(['(', '（', '[', '【'])
        && STATUSES.iter().any(|status| note.to_lowercase().starts_with(status))
    {
        name = before.trim_end();
    }
    let first = name.chars().find(|c| c.is_alphanumeric())?;
    if first.is_alphabetic() { Some(name.to_owned()) } else { None }
}
