//! A shader after the preprocessor: the form that is edited, and that the driver gets.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::decode;
use super::error::{self, CompileError};
use super::lines::{LineMap, SourceLine};
use super::syntax::{self, Syntax, Token};
use super::written::Written;

/// A shader's tokens, each on the line that it came from, between pieces of the host's code.
#[derive(Clone, Debug)]
pub struct ShaderSource {
    /// What follows `#version`.
    pub version: String,
    /// The names of the extensions that it enables.
    pub(super) extensions: Vec<String>,
    /// The host's code in front of the shader and after it. No edit looks into either.
    prelude: String,
    epilogue: String,
    pub(super) tokens: Vec<Token>,
    /// Whether a macro was defined again with another body.
    pub(super) redefines_a_macro: bool,
    pub(super) lines: LineMap,
}

impl ShaderSource {
    /// `offered` are the driver's extensions, which `#ifdef` can ask about.
    pub fn new(written: &Written, offered: &[String]) -> Result<Self, CompileError> {
        let version = written.version.clone().unwrap_or_default();
        let output = syntax::preprocess(&written.code, &version, offered)
            .map_err(|failure| error::from_preprocessor(&failure, written));
        if !written.has_version() && !output.as_ref().is_err_and(|error| error.is_over_limit) {
            return Err(error::no_version(written));
        }
        let output = output?;
        Ok(Self {
            version,
            extensions: output.extensions,
            prelude: String::new(),
            epilogue: String::new(),
            tokens: output.tokens,
            redefines_a_macro: output.redefines_a_macro,
            lines: written.lines.clone(),
        })
    }

    /// Code of the host's that has no directives, under this shader's version and extensions.
    pub(super) fn in_the_same_version(&self, written: &Written) -> Self {
        Self {
            version: self.version.clone(),
            extensions: self.extensions.clone(),
            prelude: String::new(),
            epilogue: String::new(),
            tokens: syntax::tokens::on_line(&written.code, 1),
            redefines_a_macro: false,
            lines: written.lines.clone(),
        }
    }

    pub(super) fn syntax(&self) -> Syntax {
        syntax::parse(&self.tokens)
    }

    /// What the driver compiles.
    pub fn text(&self) -> String {
        let mut text = format!("#version {}\n", self.version);
        for name in &self.extensions {
            // Enabling one that the driver lacks is no error; using what it adds still is.
            text += &format!("#extension {name} : enable\n");
        }
        text + &self.prelude + "#line 1\n" + &syntax::tokens::joined(&self.tokens) + &self.epilogue
    }

    pub fn name(&self) -> &str {
        self.lines.first_name()
    }

    pub fn locate(&self, line: usize) -> SourceLine {
        self.lines.locate(line)
    }

    /// The index of the first token that comes from a later file than the first.
    pub(super) fn end_of_the_first_file(&self) -> usize {
        self.tokens.partition_point(|token| token.line <= self.lines.length_of_the_first())
    }

    pub fn mentions(&self, word: &str) -> bool {
        self.tokens.iter().any(|token| token.text == word)
    }

    pub fn has_only_2d_samplers(&self) -> bool {
        let is_a_sampler = |word: &&str| word.trim_start_matches(['i', 'u']).starts_with("sampler");
        self.tokens
            .iter()
            .map(|token| token.text.as_str())
            .filter(is_a_sampler)
            .all(|word| word == "sampler2D")
    }

    pub fn with_prelude(mut self, code: &str) -> Self {
        self.prelude.push_str(&decode::clean(code).0);
        self
    }

    pub(super) fn with_epilogue(mut self, code: &Written) -> Self {
        self.epilogue += &format!("#line {}\n{}", self.lines.total() + 1, code.code);
        self.lines.append(&code.lines);
        self
    }

    /// A number that two shaders share if they differ only in comments, spacing and their own names.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        let declarations = self.syntax().declarations_by_token();
        for (at, token) in self.tokens.iter().enumerate() {
            match declarations.get(&at) {
                Some(declaration) => declaration.hash(&mut hasher),
                None => token.text.hash(&mut hasher),
            }
        }
        hasher.finish()
    }

    #[cfg(test)]
    pub(super) fn of_test(code: &str) -> Self {
        Self::new(&Written::new("test", &format!("#version 330\n{code}")), &[]).unwrap()
    }

    /// Fails unless the tokens are those of `code`.
    #[cfg(test)]
    #[track_caller]
    pub(super) fn assert_is(&self, code: &str) {
        let ours: Vec<&str> = self.tokens.iter().map(|token| token.text.as_str()).collect();
        assert_eq!(ours.join(" "), syntax::tokens::words(code).collect::<Vec<_>>().join(" "));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fingerprint_ignores_names_but_not_which_variable_is_used() {
        let of = |code| ShaderSource::of_test(code).fingerprint();
        let original = of(
            "struct S { float w; }; float f(S a, float b) { return a.w - b; } int g(int a) { return a; }",
        );
        assert_eq!(
            original,
            of("struct T{float k;};float h(T x,float y){return x.k-y;}/**/int i(int z){return z;}")
        );
        assert_ne!(
            of("float f(float a, float b) { return a - b; }"),
            of("float f(float a, float b) { return b - a; }")
        );
        assert_ne!(
            of("float f(float a) { return floor(a); }"),
            of("float f(float a) { return ceil(a); }")
        );
    }
}
