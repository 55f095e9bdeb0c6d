//! Turns what only some drivers accept into what all do, with a warning for each such thing.
//!
//! Most of it ends with one edit: every name that the shader declares gets a prefix, so that it
//! can meet no keyword, no built-in function and no name of the host's.

use super::edits::Edits;
use crate::shading::prefix::PREFIX;
use crate::shading::source::ShaderSource;
use crate::shading::syntax::{Home, Syntax, Variable, words};
use crate::support::language::Text;
use crate::text;

/// No version of GLSL is later than this.
const ANY_VERSION: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Vertex,
    Fragment,
}

impl ShaderSource {
    pub fn portable(&self, stage: Stage, warnings: &mut Vec<Text>) -> Self {
        if self.redefines_a_macro {
            let file = self.name();
            warnings.push(text!(
                "{file} defines a macro twice, with no #undef between",
                "{file} 重复定义了宏，中间没有 #undef"
            ));
        }
        self.without_removed_features(stage, warnings).with_own_names_prefixed(warnings)
    }

    /// The core profile has none of these, although some drivers let them pass.
    fn without_removed_features(&self, stage: Stage, warnings: &mut Vec<Text>) -> Self {
        const OUTPUT: &str = "texfilterFragColor";
        let syntax = self.syntax();
        let mut edits = Edits::default();
        let mut removed = Vec::new();
        for (at, token) in self.tokens.iter().enumerate() {
            match token.text.as_str() {
                "attribute" => edits.replace(at, "in"),
                "varying" => edits.replace(at, if stage == Stage::Vertex { "out" } else { "in" }),
                "gl_FragColor" => edits.replace(at, OUTPUT),
                "gl_FragData" if self.code(&(at + 1..at + 4)) == "[ 0 ]" => {
                    edits.replace_all(&(at..at + 4), OUTPUT)
                }
                _ => continue,
            }
            removed.push(at);
        }
        if edits.instead.values().any(|code| code == OUTPUT) {
            edits.insert_before(0, &format!("out vec4 {OUTPUT};"));
        }
        for call in syntax.calls_of("texture2D").chain(syntax.calls_of("texture2DLod")) {
            edits.replace(call.mention.at, &call.name.replace("2D", ""));
            removed.push(call.mention.at);
        }
        for at in self.first_of_each_word(removed) {
            let (place, word) = self.place_and_word(at);
            warnings.push(text!(
                "{place} uses `{word}`, which the core profile has removed",
                "{place} 使用了核心模式已经移除的 `{word}`"
            ));
        }
        self.edited(&edits)
    }

    fn with_own_names_prefixed(&self, warnings: &mut Vec<Text>) -> Self {
        let syntax = self.syntax();
        let names = self.names_to_prefix(&syntax);
        let mut edits = Edits::default();
        for &at in &names {
            edits.replace(at, &format!("{PREFIX}{}", self.tokens[at].text));
        }

        let mut reserved = names;
        reserved.retain(|&at| words::is_reserved(&self.tokens[at].text, self.version_number()));
        for at in self.first_of_each_word(reserved) {
            let (place, word) = self.place_and_word(at);
            warnings.push(text!(
                "{place} uses the reserved word `{word}` as a name",
                "{place} 把保留字 `{word}` 用作了名字"
            ));
        }
        let forms_of = |name: &str| words::built_in_forms(name, self.version_number());
        let overloads = syntax.functions.iter().filter(|f| !forms_of(&f.name).is_empty());
        for at in self.first_of_each_word(overloads.map(|function| function.at).collect()) {
            let (place, word) = self.place_and_word(at);
            warnings.push(text!(
                "{place} overloads the built-in function `{word}`, which hides its other forms on some drivers",
                "{place} 重载了内置函数 `{word}`，有些驱动会因此隐藏它的其他形式"
            ));
            edits
                .insert_before(0, &built_in_forms_under_the_prefix(&syntax, word, &forms_of(word)));
        }
        self.edited(&edits)
    }

    /// The tokens that declare or mention one of the shader's own names.
    fn names_to_prefix(&self, syntax: &Syntax) -> Vec<usize> {
        let mut names = Vec::new();
        for variable in syntax.variables.iter().filter(|variable| needs_prefix(variable)) {
            names.push(variable.declarator.start);
            names.extend(variable.mentions.iter().map(|mention| mention.at));
        }
        names.extend(syntax.structs.iter().flat_map(|structure| &structure.names));
        names.extend(syntax.functions.iter().map(|function| function.at));
        names.extend(syntax.calls.iter().filter(|call| call.is_own).map(|call| call.mention.at));
        names.retain(|&at| {
            let name = &self.tokens[at].text;
            name != "main" && !name.starts_with("gl_") && !words::is_keyword(name)
        });
        names
    }

    fn first_of_each_word(&self, mut tokens: Vec<usize>) -> Vec<usize> {
        tokens.sort_by_key(|&at| (&self.tokens[at].text, at));
        tokens.dedup_by_key(|at| &self.tokens[*at].text);
        tokens
    }

    fn place_and_word(&self, at: usize) -> (String, &str) {
        (self.locate(self.tokens[at].line).to_string(), &self.tokens[at].text)
    }
}

/// The host and the other stage know an interface by its names, and a member's name could also be
/// a swizzle. So those keep their names, unless GLSL has a use for them.
fn needs_prefix(variable: &Variable) -> bool {
    let is_reserved = words::is_reserved(&variable.name, ANY_VERSION);
    if matches!(variable.home, Home::Member(_)) {
        is_reserved
    } else if variable.is_interface() {
        is_reserved || words::is_built_in(&variable.name)
    } else {
        !variable.name.is_empty()
    }
}

/// A call with as many arguments as an overload has may mean either function, and only types tell
/// which. So the built-in forms that the shader leaves alone get the prefixed name too.
fn built_in_forms_under_the_prefix(syntax: &Syntax, name: &str, forms: &[Vec<String>]) -> String {
    let overloads = syntax.functions.iter().filter(|function| function.name == name);
    let own: Vec<Vec<&str>> = overloads.map(|function| syntax.parameter_types(function)).collect();
    let mut code = String::new();
    for form in forms {
        let result = &form[0];
        let types = &form[1..];
        let plain: Vec<&str> = types.iter().map(|t| t.trim_start_matches("out ")).collect();
        if own.iter().any(|own| own.len() == types.len()) && !own.contains(&plain) {
            let arguments: Vec<String> = (0..types.len()).map(|i| format!("p{i}")).collect();
            let parameters: Vec<String> =
                types.iter().zip(&arguments).map(|(t, p)| format!("{t} {p}")).collect();
            code += &format!(
                "{result} {PREFIX}{name}({}) {{ return {name}({}); }}",
                parameters.join(", "),
                arguments.join(", ")
            );
        }
    }
    code
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In `expected`, `_` stands for the prefix.
    #[track_caller]
    fn assert_becomes(code: &str, expected: &str, warning_count: usize) {
        let mut warnings = Vec::new();
        ShaderSource::of_test(code)
            .portable(Stage::Fragment, &mut warnings)
            .assert_is(&expected.replace('_', PREFIX));
        assert_eq!(warnings.len(), warning_count, "{warnings:?}");
    }

    #[test]
    fn own_names_get_the_prefix_and_the_interface_does_not() {
        assert_becomes(
            "in vec2 uv; struct S { float x, half; }; float f(S sample) { float length = length(uv); return sample.half + uv.x; }",
            "in vec2 uv; struct _S { float x, _half; }; float _f(_S _sample) { float _length = length(uv); return _sample._half + uv.x; }",
            1,
        );
    }

    #[test]
    fn an_overload_leaves_the_built_in_forms_within_reach() {
        assert_becomes(
            "float cross(vec2 a, vec2 b) { return cross(vec3(a, 0), vec3(b, 0)).z; }",
            "vec3 _cross(vec3 p0, vec3 p1) { return cross(p0, p1); }
             float _cross(vec2 _a, vec2 _b) { return _cross(vec3(_a, 0), vec3(_b, 0)).z; }",
            1,
        );
    }

    #[test]
    fn removed_features_become_their_successors() {
        assert_becomes(
            "varying vec2 uv; void main() { gl_FragData[0] = texture2D(s, uv); }",
            "out vec4 texfilterFragColor; in vec2 uv; void main() { texfilterFragColor = texture(s, uv); }",
            3,
        );
    }
}
