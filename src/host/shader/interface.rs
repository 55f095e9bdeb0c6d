//! What a shader takes in and gives out, read from its declarations.

use std::ops::Range;

use super::source::ShaderSource;
use super::tokens::{Token, closing, find, split_at_commas};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Qualifier {
    In,
    Out,
    Uniform,
}

/// A global that crosses the shader's border.
#[derive(Clone, Debug)]
pub struct Variable {
    pub qualifier: Qualifier,
    pub glsl_type: String,
    /// As the code writes it: `uv`, or `block.uv`.
    pub name: String,
    /// What the other stage must call it: its name, or its block's.
    pub link: String,
    pub location: Option<String>,
    pub is_initialised: bool,
    /// Whether anything but its declaration mentions it.
    pub is_used: bool,
    /// The whole declaration, and the qualifier within it.
    pub(super) statement: Range<usize>,
    pub(super) keyword: Range<usize>,
}

const ADJECTIVES: [&str; 8] =
    ["lowp", "mediump", "highp", "flat", "smooth", "noperspective", "centroid", "invariant"];

/// The statements outside all functions, each with its semicolon.
fn global_statements<'a, 'b>(tokens: &'a [Token<'b>]) -> Vec<&'a [Token<'b>]> {
    let mut statements = Vec::new();
    let mut start = 0;
    let mut i = 0;
    while i < tokens.len() {
        if tokens[i].text == "{" {
            let is_function = i > 0 && tokens[i - 1].text == ")";
            i = closing(tokens, i).unwrap_or(tokens.len());
            start = if is_function { i + 1 } else { start };
        } else if tokens[i].text == ";" {
            statements.push(&tokens[start..=i]);
            start = i + 1;
        }
        i += 1;
    }
    statements
}

/// The type, the name and whether it has an initialiser, for each of `type a, b = 1`.
fn declarators<'a>(tokens: &[Token<'a>]) -> Vec<(&'a str, &'a str, bool)> {
    let start = tokens.iter().take_while(|token| ADJECTIVES.contains(&token.text)).count();
    let Some((kind, names)) = tokens[start..].split_first() else {
        return Vec::new();
    };
    let one = |part: &[Token<'a>]| Some((kind.text, part.first()?.text, find(part, "=").is_some()));
    split_at_commas(names).filter_map(one).collect()
}

impl ShaderSource {
    pub fn variables(&self) -> Vec<Variable> {
        let all = self.tokens();
        let code: Vec<_> = all.iter().copied().filter(|token| !token.in_directive).collect();
        let in_statement = |statement: &[Token]| {
            let mut depth = 0;
            let (at, qualifier) = statement.iter().enumerate().find_map(|(i, token)| {
                depth += token.nesting();
                match token.text {
                    "in" if depth == 0 => Some((i, Qualifier::In)),
                    "out" if depth == 0 => Some((i, Qualifier::Out)),
                    "uniform" if depth == 0 => Some((i, Qualifier::Uniform)),
                    _ => None,
                }
            })?;
            let (semicolon, rest) = statement[at + 1..].split_last()?;
            let location = find(&statement[..at], "location = _").map(|i| statement[i + 2].text);
            let (block, instance, members) = match rest {
                [name, brace, ..] if brace.text == "{" => {
                    let end = closing(rest, 1)?;
                    (Some(name.text), rest.get(end + 1), &rest[2..end])
                }
                _ => (None, None, rest),
            };
            let variable = |(kind, name, is_initialised): (&str, &str, bool)| Variable {
                qualifier,
                glsl_type: kind.to_owned(),
                name: instance.map_or(name.to_owned(), |block| format!("{}.{name}", block.text)),
                link: block.unwrap_or(name).to_owned(),
                location: location.map(String::from),
                is_initialised,
                is_used: all.iter().filter(|token| token.text == name).nth(1).is_some(),
                statement: statement[0].at..semicolon.end(),
                keyword: statement[at].span(),
            };
            Some(
                members
                    .split(|t| t.text == ";")
                    .flat_map(declarators)
                    .map(variable)
                    .collect::<Vec<_>>(),
            )
        };
        global_statements(&code).into_iter().filter_map(in_statement).flatten().collect()
    }

    pub fn declared(&self, qualifier: Qualifier) -> Vec<Variable> {
        self.variables().into_iter().filter(|variable| variable.qualifier == qualifier).collect()
    }

    /// The inputs that the code reads.
    pub fn inputs(&self) -> Vec<Variable> {
        let is_read = |input: &Variable| input.is_used && !input.name.starts_with("gl_");
        self.declared(Qualifier::In).into_iter().filter(is_read).collect()
    }

    /// The input that is meant to hold uv: `texCoords`, or else the first `vec2`.
    pub fn uv_input(&self) -> Option<Variable> {
        let pairs = self.inputs().into_iter().filter(|input| input.glsl_type == "vec2");
        pairs.min_by_key(|input| input.name != "texCoords")
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::support::seeded;

    #[test]
    fn globals_are_found_and_parameters_are_not() {
        let code = "layout(location = 2) flat in highp vec2 a, b;\n#define X in vec2 c;\n\
                    uniform float k = max(1.0, 2.0), m; float f(in float d);\n\
                    void g(out vec2 e) { a; } in Block { vec2 uv; float w; } v;";
        let found = ShaderSource::new("", code).variables();
        let names: Vec<_> = found.iter().map(|v| format!("{} {}", v.glsl_type, v.name)).collect();
        assert_eq!(names, ["vec2 a", "vec2 b", "float k", "float m", "vec2 v.uv", "float v.w"]);
        assert_eq!((found[0].location.as_deref(), found[4].link.as_str()), (Some("2"), "Block"));
        assert!(found[0].is_used && !found[1].is_used);
        assert!(found[2].is_initialised && !found[3].is_initialised);
    }

    proptest! {
        #![proptest_config(seeded::config())]

        #[test]
        fn a_declaration_lies_within_any_text(code in "(in |out |a |;|,|=|\\{|\\}|\\(|\\)|\n|#){0,30}") {
            for variable in ShaderSource::new("", &code).variables() {
                prop_assert!(code[variable.statement].ends_with(';'));
            }
        }
    }
}
