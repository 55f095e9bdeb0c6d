//! A whole number as a spreadsheet shows it. Registries keep 00312001 as 312001 under the format
//! `00000000`, and 20260007 as 7 under `"2026"0000`.

use crate::intake::words::is_digits;

/// One piece of a format.
enum Piece {
    /// `0` shows a zero where the number has no digit, and `#` shows nothing.
    Digit {
        or_zero: bool,
    },
    Literal(char),
}

/// `None` unless the number is whole, and the format is digits and literal text alone.
pub fn shown(number: &str, format: &str) -> Option<String> {
    let pieces = pieces(format)?;
    let first_digit = pieces.iter().position(|piece| matches!(piece, Piece::Digit { .. }))?;
    if !is_digits(number) {
        return None;
    }
    // From the right. The first place takes all the digits that are left.
    let mut digits = number.chars().rev();
    let mut reversed = String::new();
    for (index, piece) in pieces.iter().enumerate().rev() {
        match *piece {
            Piece::Literal(character) => reversed.push(character),
            Piece::Digit { or_zero } => reversed.extend(digits.next().or(or_zero.then_some('0'))),
        }
        if index == first_digit {
            reversed.extend(&mut digits);
        }
    }
    Some(reversed.chars().rev().collect())
}

/// The format for positive numbers, which stands before the first `;`.
fn pieces(format: &str) -> Option<Vec<Piece>> {
    let mut pieces = Vec::new();
    let mut characters = format.chars();
    while let Some(character) = characters.next() {
        match character {
            ';' => break,
            '0' | '#' => pieces.push(Piece::Digit { or_zero: character == '0' }),
            '"' => pieces.extend(characters.by_ref().take_while(|&c| c != '"').map(Piece::Literal)),
            '\\' => pieces.extend(characters.next().map(Piece::Literal)),
            // Room of a character's width, and a colour or a locale.
            '_' | '*' => _ = characters.next(),
            '[' => _ = characters.find(|&c| c == ']'),
            '1'..='9' | '-' | ' ' => pieces.push(Piece::Literal(character)),
            _ => return None,
        }
    }
    // Spaces, and a unit such as 号, are no part of a student's number.
    pieces.retain(
        |piece| !matches!(piece, Piece::Literal(c) if !c.is_ascii_alphanumeric() && *c != '-'),
    );
    Some(pieces)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_shown_as_its_format_has_it() {
        for (format, expected) in [
            ("00000000", "00312001"),
            ("0", "312001"),
            ("00000000_ ", "00312001"),
            ("[$-804]00000000_);[Red]\\(0\\)", "00312001"),
            ("##0000000", "0312001"),
            ("\"PB\"00000000", "PB00312001"),
            ("\\2\\6000000", "26312001"),
            ("0000\\-0000\"号\"", "0031-2001"),
        ] {
            assert_eq!(shown("312001", format).as_deref(), Some(expected), "{format}");
        }
        for format in ["General", "@", "0.00", "#,##0", "0.00E+00", "0%", "yyyy-mm-dd"] {
            assert_eq!(shown("312001", format), None, "{format}");
        }
        assert_eq!(shown("3.5", "0000"), None);
    }
}
