//! GLSL as a list of words and punctuation marks, which is all that the edits need.

use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    /// The byte at which it starts.
    pub at: usize,
    /// Counted from 1.
    pub line: usize,
    pub in_directive: bool,
}

impl Token<'_> {
    pub fn end(self) -> usize {
        self.at + self.text.len()
    }

    pub fn span(self) -> Range<usize> {
        self.at..self.end()
    }

    /// The empty spans before and after it, for insertions.
    pub fn before(self) -> Range<usize> {
        self.at..self.at
    }

    pub fn after(self) -> Range<usize> {
        self.end()..self.end()
    }

    /// How it changes the depth of brackets of any kind.
    pub fn nesting(self) -> i32 {
        match self.text {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }
}

/// `code` is ASCII without comments.
pub fn tokens(code: &str) -> Vec<Token<'_>> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let mut at = 0;
    let mut continues = false;
    let mut tokens = Vec::new();
    for (line, text) in (1..).zip(code.split_inclusive('\n')) {
        let in_directive = continues || text.trim_start().starts_with('#');
        continues = in_directive && text.trim_end().ends_with('\\');
        for run in text.as_bytes().chunk_by(|a, b| is_word(a) && is_word(b)) {
            if !run[0].is_ascii_whitespace() {
                tokens.push(Token { text: &code[at..at + run.len()], at, line, in_directive });
            }
            at += run.len();
        }
    }
    tokens
}

/// Whether `tokens` start with these words. `_` stands for any one token.
pub fn starts_with(tokens: &[Token], pattern: &str) -> bool {
    let mut tokens = tokens.iter();
    pattern.split(' ').all(|word| tokens.next().is_some_and(|t| word == "_" || word == t.text))
}

/// The index of the token at which `pattern` first occurs.
pub fn find(tokens: &[Token], pattern: &str) -> Option<usize> {
    (0..tokens.len()).find(|&i| starts_with(&tokens[i..], pattern))
}

/// The index of the bracket that closes the one at `open`.
pub fn closing(tokens: &[Token], open: usize) -> Option<usize> {
    let mut depth = 0;
    (open..tokens.len()).find(|&i| {
        depth += tokens[i].nesting();
        depth <= 0
    })
}

/// Splits at the commas that are outside all brackets.
pub fn split_at_commas<'a, 'b>(tokens: &'a [Token<'b>]) -> impl Iterator<Item = &'a [Token<'b>]> {
    let mut depth = 0;
    tokens.split(move |token| {
        depth += token.nesting();
        depth == 0 && token.text == ","
    })
}
