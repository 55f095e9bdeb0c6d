//! Every edit that the host makes to a shader. Each one finds its places in the shader's syntax.
//!
//! | File | Edits |
//! |---|---|
//! | [`portable`], [`version`] | make what some drivers accept into what all do |
//! | [`interface`] | join the two stages, and choose the output |
//! | [`undefined`] | give one meaning to what GLSL leaves open |
//! | [`loops`] | make every loop end |
//! | [`observe`] | make a shader report what it does |

mod interface;
mod loops;
mod observe;
mod portable;
mod undefined;
mod version;

use std::collections::HashMap;
use std::ops::Range;

pub use loops::{MAX_ROUNDS, endless_loop};
pub use observe::BannedCall;
pub use portable::without_prefixes;

use super::source::ShaderSource;
use super::syntax::{Call, Home, Syntax, Token, Variable, tokens};

/// Edits are collected against the tokens as they are, and then applied together. Where several
/// enclose one token, the one that is made first goes outermost.
#[derive(Default)]
struct Edits {
    before: HashMap<usize, String>,
    instead: HashMap<usize, String>,
    after: HashMap<usize, String>,
}

impl Edits {
    fn insert_before(&mut self, at: usize, code: &str) {
        *self.before.entry(at).or_default() += &format!("{code} ");
    }

    fn insert_after(&mut self, at: usize, code: &str) {
        self.after.entry(at).or_default().insert_str(0, &format!(" {code}"));
    }

    fn enclose(&mut self, tokens: &Range<usize>, before: &str, after: &str) {
        if !tokens.is_empty() {
            self.insert_before(tokens.start, before);
            self.insert_after(tokens.end - 1, after);
        }
    }

    fn enclose_call(&mut self, call: &Call, before: &str, after: &str) {
        self.enclose(&(call.mention.at..call.closing + 1), before, after);
    }

    fn replace(&mut self, at: usize, code: &str) {
        self.instead.insert(at, code.to_owned());
    }

    fn replace_all(&mut self, tokens: &Range<usize>, code: &str) {
        for at in tokens.clone() {
            self.replace(at, if at == tokens.start { code } else { "" });
        }
    }
}

impl ShaderSource {
    /// New tokens take the line of the one that they stand beside.
    fn edited(&self, edits: &Edits) -> Self {
        let mut edited = self.clone();
        edited.tokens.clear();
        for (at, token) in self.tokens.iter().enumerate() {
            let own = edits.instead.get(&at).unwrap_or(&token.text);
            for code in
                [edits.before.get(&at), Some(own), edits.after.get(&at)].into_iter().flatten()
            {
                let words = tokens::words(code);
                edited
                    .tokens
                    .extend(words.map(|word| Token { text: word.to_owned(), line: token.line }));
            }
        }
        edited
    }

    /// The text of some tokens.
    fn code(&self, tokens: &Range<usize>) -> String {
        let words: Vec<&str> = self
            .tokens
            .iter()
            .take(tokens.end)
            .skip(tokens.start)
            .map(|t| t.text.as_str())
            .collect();
        words.join(" ")
    }

    /// A variable's declaration by itself, under other qualifiers.
    fn declaration(&self, qualifiers: &str, variable: &Variable) -> String {
        format!(
            "{qualifiers} {} {};",
            self.code(&variable.type_tokens),
            self.code(&variable.declarator)
        )
    }

    /// Replaces the declaration of each global for which `new` gives another. Where one statement
    /// declares several, the others are declared again by themselves.
    fn redeclared(
        &self,
        syntax: &Syntax,
        mut new: impl FnMut(&Variable) -> Option<String>,
    ) -> Self {
        let globals: Vec<&Variable> =
            syntax.variables.iter().filter(|v| v.home == Home::Global).collect();
        let mut edits = Edits::default();
        for together in globals.chunk_by(|a, b| a.statement == b.statement) {
            let mut code = String::new();
            let mut is_changed = false;
            for variable in together {
                let replacement = new(variable);
                is_changed |= replacement.is_some();
                code += &replacement.unwrap_or_else(|| {
                    self.declaration(&self.code(&variable.qualifiers), variable)
                });
            }
            if is_changed {
                edits.replace_all(&together[0].statement, &code);
            }
        }
        self.edited(&edits)
    }
}
