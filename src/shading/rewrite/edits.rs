//! How an edit is made: tokens are inserted and replaced by their indices.

use std::collections::HashMap;
use std::ops::Range;

use crate::shading::source::ShaderSource;
use crate::shading::syntax::{Call, Home, Syntax, Variable, tokens};

/// Edits are collected against the tokens as they are, and then applied together. Where several
/// enclose one token, the one that is made first goes outermost.
#[derive(Default)]
pub(super) struct Edits {
    before: HashMap<usize, String>,
    pub instead: HashMap<usize, String>,
    pub after: HashMap<usize, String>,
}

impl Edits {
    pub(super) fn insert_before(&mut self, at: usize, code: &str) {
        *self.before.entry(at).or_default() += &format!("{code} ");
    }

    pub(super) fn insert_after(&mut self, at: usize, code: &str) {
        self.after.entry(at).or_default().insert_str(0, &format!(" {code}"));
    }

    pub(super) fn enclose(&mut self, tokens: &Range<usize>, before: &str, after: &str) {
        if !tokens.is_empty() {
            self.insert_before(tokens.start, before);
            self.insert_after(tokens.end - 1, after);
        }
    }

    pub(super) fn enclose_call(&mut self, call: &Call, before: &str, after: &str) {
        self.enclose(&(call.mention.at..call.closing + 1), before, after);
    }

    pub(super) fn replace(&mut self, at: usize, code: &str) {
        self.instead.insert(at, code.to_owned());
    }

    pub(super) fn replace_all(&mut self, tokens: &Range<usize>, code: &str) {
        for at in tokens.clone() {
            self.replace(at, if at == tokens.start { code } else { "" });
        }
    }
}

impl ShaderSource {
    /// Applies the edits. New tokens take the line of the one that they stand beside.
    pub(super) fn edited(&self, edits: &Edits) -> Self {
        let mut edited = self.clone();
        edited.tokens.clear();
        for (at, token) in self.tokens.iter().enumerate() {
            let own = edits.instead.get(&at).unwrap_or(&token.text);
            for code in
                [edits.before.get(&at), Some(own), edits.after.get(&at)].into_iter().flatten()
            {
                edited.tokens.extend(tokens::on_line(code, token.line));
            }
        }
        edited
    }

    /// The text of some tokens.
    pub(super) fn code(&self, tokens: &Range<usize>) -> String {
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
    pub(super) fn declaration(&self, qualifiers: &str, variable: &Variable) -> String {
        format!(
            "{qualifiers} {} {};",
            self.code(&variable.type_tokens),
            self.code(&variable.declarator)
        )
    }

    /// Replaces the declaration of each global for which `new` gives another. Where one statement
    /// declares several, the others are declared again by themselves.
    pub(super) fn redeclared(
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
