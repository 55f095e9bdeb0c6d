//! Expands macros and drops dead branches with `pp-rs`, keeping each token's spelling and line.
//!
//! `pp-rs` knows neither `##`, nor every literal, nor the line on which a macro was used. So what
//! it would refuse passes through it as a numbered name, and so does the start of every line.

use pp_rs::pp::Preprocessor;
use pp_rs::token::{Location, PreprocessorError, TokenValue};

use super::tokens::{self, Token};
use crate::shading::decode::{STRAY, is_directive};

const STAND_IN: &str = "texfilterStandIn";
/// Macros that expand to more tokens than this would not compile in any useful time.
const MAX_TOKENS: usize = 1 << 20;

#[derive(Default)]
pub struct Preprocessed {
    pub tokens: Vec<Token>,
    /// The names of those that it enables or requires.
    pub extensions: Vec<String>,
    pub redefines_a_macro: bool,
}

#[derive(Debug)]
pub struct Failure {
    pub line: usize,
    pub reason: &'static str,
    is_redefinition: bool,
}

/// Something that passes through `pp-rs` as a name.
#[derive(PartialEq)]
enum StandIn {
    Literal(String),
    Paste,
    /// The start of this line, and a stray character on this line.
    Line(usize),
    Stray(usize),
}

/// The text that `pp-rs` is given.
#[derive(Default)]
struct Input {
    text: String,
    stand_ins: Vec<StandIn>,
    /// For each line of the shader, the byte of `text` at which it starts.
    line_starts: Vec<usize>,
}

/// `code` has no comments and no `#version`. `offered` are the names of the driver's extensions.
pub fn preprocess(code: &str, version: &str, offered: &[String]) -> Result<Preprocessed, Failure> {
    let mut predefined = predefined_macros(version);
    for name in offered.iter().filter(|name| code.contains(name.as_str())) {
        predefined += &format!("#define {name} 1\n");
    }
    match Input::new(&predefined, code, false).run() {
        Err(failure) if failure.is_redefinition => {
            let output = Input::new(&predefined, code, true).run()?;
            Ok(Preprocessed { redefines_a_macro: true, ..output })
        }
        result => result,
    }
}

fn predefined_macros(version: &str) -> String {
    let mut words = version.split_whitespace();
    let number: u32 = words.next().and_then(|word| word.parse().ok()).unwrap_or(0);
    let profile = match words.next() {
        Some("es") => "GL_ES",
        None if number == 100 => "GL_ES",
        Some("compatibility") => "GL_compatibility_profile",
        _ => "GL_core_profile",
    };
    format!(
        "#define __VERSION__ {number}\n#define __FILE__ 0\n#define {profile} 1\n#define GL_FRAGMENT_PRECISION_HIGH 1\n"
    )
}

impl Input {
    fn new(predefined: &str, code: &str, allows_redefinition: bool) -> Self {
        let mut input = Self { text: predefined.to_owned(), ..Self::default() };
        let mut whole = String::new();
        let mut first_line = 1;
        for (line, text) in (1..).zip(code.lines()) {
            // All the lines that backslashes join start where the first does.
            input.line_starts.push(input.text.len());
            match text.trim_end().strip_suffix('\\') {
                Some(continued) => whole += continued,
                None => {
                    input.add_line(
                        &(std::mem::take(&mut whole) + text),
                        first_line,
                        allows_redefinition,
                    );
                    first_line = line + 1;
                }
            }
        }
        input
    }

    fn add_line(&mut self, text: &str, line: usize, allows_redefinition: bool) {
        let words: Vec<&str> = tokens::words(text).collect();
        match words[..] {
            [] | ["#"] => return,
            _ if is_directive(text, "pragma") => return,
            ["#", "define", name, ..] if allows_redefinition => {
                self.text += &format!("#undef {name}\n")
            }
            // Nothing may come between a macro's name and its arguments, or be taken for one.
            ["#" | "(" | ")", ..] => {}
            _ => self.add_stand_in(StandIn::Line(line)),
        }
        for piece in tokens::split(text) {
            match piece {
                "__LINE__" => self.text += &line.to_string(),
                "##" => self.add_stand_in(StandIn::Paste),
                STRAY => self.add_stand_in(StandIn::Stray(line)),
                _ if is_understood(piece) => self.text += piece,
                _ => self.add_stand_in(StandIn::Literal(piece.to_owned())),
            }
        }
        self.text.push('\n');
    }

    fn add_stand_in(&mut self, stand_in: StandIn) {
        // A macro may be defined again with the same body, so equal literals get one number.
        let known = match stand_in {
            StandIn::Line(_) => None,
            _ => self.stand_ins.iter().position(|other| *other == stand_in),
        };
        self.text += &format!(" {STAND_IN}{} ", known.unwrap_or(self.stand_ins.len()));
        if known.is_none() {
            self.stand_ins.push(stand_in);
        }
    }

    fn spelling(&self, location: Location) -> &str {
        self.text.get(location.start as usize..location.end as usize).unwrap_or_default()
    }

    fn run(&self) -> Result<Preprocessed, Failure> {
        let mut output = Preprocessed::default();
        let mut line = 1;
        let mut pastes = false;
        for (count, item) in Preprocessor::new(&self.text).enumerate() {
            let token = item.map_err(|(error, location)| self.failure(&error, location))?;
            if count > MAX_TOKENS {
                return Err(Failure::at(line, "the macros expand without end"));
            }
            match &token.value {
                TokenValue::Extension(extension) => {
                    let words: Vec<&str> =
                        extension.tokens.iter().map(|t| self.spelling(t.location)).collect();
                    if let [name, ":", "enable" | "require" | "warn"] = words[..]
                        && name != "all"
                    {
                        output.extensions.push(name.to_owned());
                    }
                    continue;
                }
                TokenValue::Version(_) => {
                    return Err(Failure::at(
                        self.line_of(token.location),
                        "#version must come first, and only once",
                    ));
                }
                _ => {}
            }
            let mut text = self.spelling(token.location);
            let number =
                text.strip_prefix(STAND_IN).and_then(|digits| digits.parse::<usize>().ok());
            match number.and_then(|number| self.stand_ins.get(number)) {
                Some(StandIn::Literal(literal)) => text = literal,
                Some(StandIn::Stray(line)) => {
                    return Err(Failure::at(*line, "this character is not GLSL"));
                }
                Some(StandIn::Line(start)) => {
                    line = line.max(*start);
                    continue;
                }
                Some(StandIn::Paste) => {
                    pastes = true;
                    continue;
                }
                // A line that starts with a parenthesis has no stand-in.
                None => line = line.max(self.line_of(token.location)),
            }
            match output.tokens.last_mut() {
                Some(last) if std::mem::take(&mut pastes) => last.text += text,
                _ => output.tokens.push(Token { text: text.to_owned(), line }),
            }
        }
        Ok(output)
    }

    fn line_of(&self, location: Location) -> usize {
        self.line_starts.partition_point(|&start| start <= location.start as usize).max(1)
    }

    fn failure(&self, error: &PreprocessorError, location: Location) -> Failure {
        use PreprocessorError::*;
        let reason = match error {
            ErrorDirective => "the shader stops itself",
            UnknownDirective => "there is no such directive",
            TooFewDefineArguments | TooManyDefineArguments => {
                "the macro has another number of parameters"
            }
            UnfinishedBlock => "this has no #endif",
            ElifOutsideOfBlock | ElseOutsideOfBlock | EndifOutsideOfBlock => "this has no #if",
            ElifAfterElse | MoreThanOneElse => "this follows an #else",
            _ => "the preprocessor cannot read this line",
        };
        Failure { line: self.line_of(location), reason, is_redefinition: *error == DefineRedefined }
    }
}

impl Failure {
    fn at(line: usize, reason: &'static str) -> Self {
        Self { line, reason, is_redefinition: false }
    }
}

/// Whether `pp-rs` reads this piece of code. Of the numbers it needs only the integers, for `#if`.
fn is_understood(piece: &str) -> bool {
    if !tokens::is_number(piece) {
        return !piece.starts_with(['"', '\'', '\\', '$', '`']);
    }
    let digits = piece.trim_end_matches(['u', 'U']).to_lowercase();
    match digits.strip_prefix("0x") {
        Some(hex) => u32::from_str_radix(hex, 16).is_ok(),
        None => u32::from_str_radix(&digits, if digits.starts_with('0') { 8 } else { 10 }).is_ok(),
    }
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
        for (code, line) in [("a\n\n#error no", 3), ("\n#if 1\na", 2), ("#define A @\n\nA", 1)] {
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
