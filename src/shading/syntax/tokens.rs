//! GLSL text as a list of names, numbers and operators, and back.

/// The longest first.
const OPERATORS: [&str; 22] = [
    "<<=", ">>=", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "^^", "+=", "-=",
    "*=", "/=", "%=", "&=", "|=", "^=", "##",
];

/// One name, number or operator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub text: String,
    /// The line that it was written on, or on which its macro was used. Counted from 1.
    pub line: usize,
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
}

pub fn is_number(text: &str) -> bool {
    text.strip_prefix('.').unwrap_or(text).starts_with(|c: char| c.is_ascii_digit())
}

/// Every piece of code that has no comments: its tokens, and each character of space between them.
pub fn split(mut code: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (piece, rest) = code.split_at(first_length(code)?);
        code = rest;
        Some(piece)
    })
}

/// The tokens alone.
pub fn words(code: &str) -> impl Iterator<Item = &str> {
    split(code).filter(|piece| !piece.trim().is_empty())
}

pub fn on_line(code: &str, line: usize) -> Vec<Token> {
    words(code).map(|word| Token { text: word.to_owned(), line }).collect()
}

fn first_length(code: &str) -> Option<usize> {
    let first = code.chars().next()?;
    if is_name(code) {
        return Some(
            code.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count(),
        );
    }
    if is_number(code) {
        return Some(number_length(code.as_bytes()));
    }
    let operator = OPERATORS.iter().find(|operator| code.starts_with(**operator));
    Some(operator.map_or(first.len_utf8(), |operator| operator.len()))
}

/// A number has at most one point, and a sign only after the `e` of a decimal.
fn number_length(code: &[u8]) -> usize {
    let is_hex = code.starts_with(b"0x") || code.starts_with(b"0X");
    let mut has_point = false;
    for (i, &byte) in code.iter().enumerate() {
        let continues = match byte {
            b'.' => !std::mem::replace(&mut has_point, true),
            b'+' | b'-' => !is_hex && code[i - 1].eq_ignore_ascii_case(&b'e'),
            _ => byte.is_ascii_alphanumeric(),
        };
        if !continues {
            return i;
        }
    }
    code.len()
}

/// The text of some tokens, each on its own line.
pub fn joined(tokens: &[Token]) -> String {
    let mut text = String::new();
    let mut line = 1;
    for token in tokens {
        while line < token.line {
            text.push('\n');
            line += 1;
        }
        text += &token.text;
        text.push(' ');
    }
    text + "\n"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_operators_are_kept_whole() {
        let split: Vec<&str> = words("a1+++.5e-3f<<=0x1E-2 v.x 1.0lf 2.0.xx").collect();
        assert_eq!(
            split,
            [
                "a1", "++", "+", ".5e-3f", "<<=", "0x1E", "-", "2", "v", ".", "x", "1.0lf", "2.0",
                ".", "xx"
            ]
        );
    }
}
