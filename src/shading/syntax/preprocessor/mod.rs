//! Follows the directives, drops dead branches and expands macros, keeping each token's line.
//!
//! The crates for this job cannot be told to stop an expansion that grows without end.

mod condition;
mod macros;

use macros::Macros;

use super::failure::{Failure, FailureKind};
use super::limits::{self, MAX_TOKENS};
use super::tokens::{self, Token};
use crate::shading::decode::STRAY;
use crate::text;

pub struct Preprocessed {
    pub tokens: Vec<Token>,
    /// The names of those that it enables or requires.
    pub extensions: Vec<String>,
    pub redefines_a_macro: bool,
}

/// An `#if` whose `#endif` has not come yet.
struct Conditional {
    line: usize,
    branch: Branch,
    has_else: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Live,
    /// No branch has been live so far.
    Waiting,
    /// An earlier branch was live, or the whole is within a dead one.
    Over,
}

#[derive(Default)]
struct Preprocessor {
    macros: Macros,
    conditionals: Vec<Conditional>,
    /// Live code that is not expanded yet, since a macro's arguments may go on in the next line.
    waiting: Vec<Token>,
    tokens: Vec<Token>,
    extensions: Vec<String>,
    first_mistake: Option<Failure>,
}

/// `code` has no comments and no `#version`. `offered` are the names of the driver's extensions.
pub fn preprocess(code: &str, version: &str, offered: &[String]) -> Result<Preprocessed, Failure> {
    let mut preprocessor = Preprocessor::default();
    for definition in predefined_macros(version) {
        preprocessor.macros.define(&definition, 1)?;
    }
    for name in offered {
        preprocessor.macros.define(&format!("{name} 1"), 1)?;
    }
    for (line, text) in joined_lines(code) {
        let result = preprocessor.read(&text, line);
        preprocessor.note(result)?;
    }
    preprocessor.finish()
}

fn predefined_macros(version: &str) -> [String; 4] {
    let mut words = version.split_whitespace();
    let number: u32 = words.next().and_then(|word| word.parse().ok()).unwrap_or(0);
    let profile = match words.next() {
        Some("es") => "GL_ES",
        None if number == 100 => "GL_ES",
        Some("compatibility") => "GL_compatibility_profile",
        _ => "GL_core_profile",
    };
    [
        format!("__VERSION__ {number}"),
        "__FILE__ 0".to_owned(),
        format!("{profile} 1"),
        "GL_FRAGMENT_PRECISION_HIGH 1".to_owned(),
    ]
}

/// Lines that backslashes join count as the first of them.
fn joined_lines(code: &str) -> Vec<(usize, String)> {
    let mut lines: Vec<(usize, String)> = Vec::new();
    let mut goes_on = false;
    for (number, text) in (1..).zip(code.lines()) {
        let continued = text.trim_end().strip_suffix('\\');
        let text = continued.unwrap_or(text);
        match lines.last_mut() {
            Some((_, whole)) if goes_on => *whole += text,
            _ => lines.push((number, text.to_owned())),
        }
        goes_on = continued.is_some();
    }
    lines
}

impl Preprocessor {
    /// Only a limit stops the reading. After a mistake the driver is asked for its opinion of the
    /// whole text, so the rest must be within the limits too.
    fn note(&mut self, result: Result<(), Failure>) -> Result<(), Failure> {
        match result {
            Err(failure) if failure.kind == FailureKind::OverLimit => return Err(failure),
            Err(mistake) => _ = self.first_mistake.get_or_insert(mistake),
            Ok(()) => {}
        }
        Ok(())
    }

    fn is_live(&self) -> bool {
        self.conditionals.last().is_none_or(|conditional| conditional.branch == Branch::Live)
    }

    fn read(&mut self, text: &str, line: usize) -> Result<(), Failure> {
        if let Some(directive) = text.trim_start().strip_prefix('#') {
            let name = tokens::words(directive).next().unwrap_or_default();
            return self.directive(name, &directive.trim_start()[name.len()..], line);
        }
        if self.is_live() {
            self.waiting.extend(tokens::on_line(text, line));
        }
        if self.waiting.len() > MAX_TOKENS { Err(limits::too_many_tokens(line)) } else { Ok(()) }
    }

    fn directive(&mut self, name: &str, rest: &str, line: usize) -> Result<(), Failure> {
        let reason = match name {
            "if" | "ifdef" | "ifndef" => {
                let branch = if self.is_live() { Branch::Waiting } else { Branch::Over };
                self.conditionals.push(Conditional { line, branch, has_else: false });
                return self.next_branch(name, rest, line);
            }
            "elif" | "else" => return self.next_branch(name, rest, line),
            "endif" => return self.conditionals.pop().map(drop).ok_or_else(|| without_if(line)),
            _ if !self.is_live() => return Ok(()),
            "" | "pragma" | "line" => return Ok(()),
            "define" => {
                self.expand_waiting()?;
                return self.macros.define(rest, line);
            }
            "undef" => {
                self.expand_waiting()?;
                self.macros.undefine(rest.trim());
                return Ok(());
            }
            "extension" => {
                let words: Vec<&str> = tokens::words(rest).collect();
                if let [name, ":", "enable" | "require" | "warn"] = words[..]
                    && name != "all"
                {
                    self.extensions.push(name.to_owned());
                }
                return Ok(());
            }
            "version" => {
                text!("#version must come first, and only once", "#version 只能在最前面出现一次")
            }
            "error" => text!("the shader stops itself", "着色器自行中止了编译"),
            _ => text!("there is no such directive", "没有这条预处理指令"),
        };
        Err(Failure::invalid(line, reason))
    }

    fn next_branch(&mut self, name: &str, rest: &str, line: usize) -> Result<(), Failure> {
        let conditional = self.conditionals.last_mut().ok_or_else(|| without_if(line))?;
        if conditional.has_else {
            return Err(Failure::invalid(line, text!("this follows an #else", "前面已有 #else")));
        }
        conditional.has_else = name == "else";
        if conditional.branch != Branch::Waiting {
            conditional.branch = Branch::Over;
            return Ok(());
        }
        let first_word = tokens::words(rest).next().unwrap_or_default();
        let expression = match name {
            "else" => "1",
            "ifdef" => &format!("defined {first_word}"),
            "ifndef" => &format!("!defined {first_word}"),
            _ => rest,
        };
        let expression = self.macros.expand(tokens::on_line(expression, line))?;
        if condition::holds(&expression, &self.macros, line)? {
            conditional.branch = Branch::Live;
        }
        Ok(())
    }

    fn expand_waiting(&mut self) -> Result<(), Failure> {
        for mut token in self.macros.expand(std::mem::take(&mut self.waiting))? {
            if token.text == STRAY {
                let reason = text!("this character is not GLSL", "GLSL 中不能使用这个字符");
                self.note(Err(Failure::invalid(token.line, reason)))?;
            }
            // An argument may come from a later line than the rest of its macro.
            token.line = token.line.max(self.tokens.last().map_or(1, |last| last.line));
            if self.tokens.len() == MAX_TOKENS {
                return Err(limits::too_many_tokens(token.line));
            }
            self.tokens.push(token);
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Preprocessed, Failure> {
        self.expand_waiting()?;
        if let Some(open) = self.conditionals.last() {
            let reason = text!("this has no #endif", "缺少对应的 #endif");
            self.note(Err(Failure::invalid(open.line, reason)))?;
        }
        limits::ensure_kept(&self.tokens)?;
        let mistakes = self.first_mistake.into_iter().chain(self.macros.misuse);
        match mistakes.min_by_key(|mistake| mistake.line) {
            Some(mistake) => Err(mistake),
            None => Ok(Preprocessed {
                tokens: self.tokens,
                extensions: self.extensions,
                redefines_a_macro: self.macros.has_redefinition,
            }),
        }
    }
}

fn without_if(line: usize) -> Failure {
    Failure::invalid(line, text!("this has no #if", "缺少对应的 #if"))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::support::seeded;

    fn expanded(code: &str) -> String {
        let output = preprocess(code, "410 core", &["GL_ARB_offered".into()]).unwrap();
        tokens::joined(&output.tokens).replace(" \n", "\n")
    }

    #[test]
    fn dead_branches_go_whatever_is_in_them() {
        let code = "#if __VERSION__ >= 130 && !defined(GL_ES)\na\n#else\nit's \"@@\" 1.2.3\n#endif\n\
                    #ifdef GL_ARB_offered\nb\n#endif\n#ifdef GL_NV_other\n#include \"c\"\n#endif";
        assert_eq!(expanded(code), "\na\n\n\n\n\nb\n");
    }

    #[test]
    fn a_macro_expands_on_the_line_of_its_use_and_literals_keep_their_spelling() {
        let code =
            "#define F(x, y) x##y * \\\n 1.0lf\n#define N 0x10u\nF(a, b)\nN\nF\n(c, 1) + 1e-3";
        assert_eq!(expanded(code), "\n\n\nab * 1.0lf\n0x10u\n\nc1 * 1.0lf + 1e-3\n");
    }

    /// The cases include the examples of C99 §6.10.3.5.
    #[test]
    fn macros_expand_as_in_c() {
        for (definitions, code, expected) in [
            (
                "M(a, b) (a > b ? a : b)",
                "M(M(1, 2), 3)",
                "((1 > 2 ? 1 : 2) > 3 ? (1 > 2 ? 1 : 2) : 3)",
            ),
            ("F(x) x + 1; G F", "G(2) G", "2 + 1 F"),
            (
                "x 2; f(a) f(x * (a)); z z[0]",
                "f(y + 1) + f(f(z))",
                "f(2 * (y + 1)) + f(2 * (f(2 * (z[0]))))",
            ),
            (
                "t(x, y, z) x ## y ## z",
                "t(1, 2, 3), t(, 4, 5), t(6, , 7), t(, , ), t(8, , )",
                "123, 45, 67, , 8",
            ),
            ("A B; B A; J(a, b) a ## b; K(a, b) J(a, b); N 1", "A J(N, N) K(N, N)", "A NN 11"),
            ("P() 1; Q (x)", "P() Q __LINE__", "1 (x) 3"),
        ] {
            let defined: String =
                definitions.split("; ").map(|d| format!("#define {d}\n")).collect();
            let output = expanded(&(defined + code));
            assert!(tokens::words(&output).eq(tokens::words(expected)), "{code}: {output}");
        }
    }

    #[test]
    fn a_condition_is_arithmetic_on_its_macros() {
        let macros =
            "#define N 16\n#define SUM 1 + 2\n#define TWICE(x) (2 * (x))\n#define HAS defined(N)";
        for condition in [
            "N * 8 > 64 && N % 5 == 1 && N / 3 == 5",
            "SUM * 3 == 7",
            "TWICE(TWICE(N)) == 0x40",
            "HAS && defined TWICE && !defined(NONE) && NONE == 0",
            "1 || 1 / 0",
            "8 - 4 - 2 == 2 && (1 << 3 | 1) == 011 && -1 < 0 && ~0 == -1 && (6 ^ 3 & 1) == 7u",
        ] {
            let code = format!(
                "{macros}\n#if !({condition})\nno\n#elif {condition}\nyes\n#else\nno\n#endif"
            );
            assert_eq!(expanded(&code).trim(), "yes", "{condition}");
        }
    }

    #[test]
    fn only_live_extensions_count_and_a_redefinition_is_noted() {
        let code = "#ifdef GL_NV_a\n#extension GL_NV_a : require\n#endif\n#extension GL_ARB_b : enable\n\
                    #define A 1\n#define A 2\nA";
        let output = preprocess(code, "330", &[]).unwrap();
        assert_eq!(output.extensions, ["GL_ARB_b"]);
        assert!(output.redefines_a_macro && output.tokens[0].text == "2");
    }

    #[test]
    fn a_failure_names_its_line() {
        for (code, line) in [
            ("a\n\n#error no", 3),
            ("\n#if 1.5\n#endif", 2),
            ("\n#if 1 / 0\n#endif", 2),
            ("#define F(a) a\nF(1, 2)", 2),
            ("\n#if 1\na", 2),
            ("#define A @\n\nA", 1),
        ] {
            assert_eq!(preprocess(code, "330", &[]).err().unwrap().line, line, "{code}");
        }
    }

    proptest! {
        #![proptest_config(seeded::config())]

        #[test]
        fn any_text_gives_tokens_on_its_own_lines_or_a_failure(
            code in "(#define |#if |#else|#endif|A|B\\(|x|\\)|,|##|#|1|\\.|\\\\| |\n|\n){0,40}",
        ) {
            let lines = code.lines().count().max(1);
            match preprocess(&code, "330", &[]) {
                Ok(output) => prop_assert!(output.tokens.iter().all(|token| token.line <= lines)),
                Err(failure) => prop_assert!((1..=lines).contains(&failure.line)),
            }
        }
    }
}
