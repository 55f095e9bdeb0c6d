//! Finds the variables that a shader uses and never assigns, as when a local of the same name hides one.

use super::prefix::without_prefixes;
use super::source::ShaderSource;
use super::syntax::{Home, Storage, Syntax, Variable};
use crate::support::language::Text;
use crate::text;

/// The built-in functions that write to an argument.
const WRITING_BUILT_INS: [&str; 6] =
    ["modf", "frexp", "uaddCarry", "usubBorrow", "umulExtended", "imulExtended"];

impl ShaderSource {
    /// A few words on each such variable.
    pub fn never_assigned(&self) -> Vec<Text> {
        let syntax = self.syntax();
        let is_never_assigned = |variable: &&Variable| {
            let is_used = match (&variable.home, variable.storage) {
                (Home::Global | Home::Local, Storage::Plain) => !variable.mentions.is_empty(),
                (Home::Global, Storage::Out) => syntax.interface(Storage::Out).count() == 1,
                _ => false,
            };
            let is_written =
                variable.mentions.iter().any(|mention| self.may_write(mention.at, &syntax));
            is_used && !variable.is_initialised && !is_written
        };
        syntax
            .variables
            .iter()
            .filter(is_never_assigned)
            .map(|one| self.in_words(one, &syntax))
            .collect()
    }

    /// Whether the name at this token is assigned to, whole or in part, or is handed to what may assign it.
    fn may_write(&self, at: usize, syntax: &Syntax) -> bool {
        let text = |at: usize| self.tokens.get(at).map_or("", |token| token.text.as_str());
        // Past its fields and indices, and any brackets around it.
        let mut after = at + 1;
        let mut depth = 0;
        while after < self.tokens.len() && (depth > 0 || [".", "[", ")"].contains(&text(after))) {
            depth += i32::from(text(after) == "[") - i32::from(text(after) == "]");
            after += if text(after) == "." { 2 } else { 1 };
        }
        let is_a_comparison = ["==", "!=", "<=", ">="].contains(&text(after));
        let is_assigned = text(after).ends_with('=') && !is_a_comparison;
        let is_stepped =
            [text(after), text(at.wrapping_sub(1))].iter().any(|op| ["++", "--"].contains(op));

        let has_an_output = |function: &str| {
            let mut forms = syntax.functions.iter().filter(|own| own.name == function);
            let is_output = |&index: &usize| {
                matches!(syntax.variables[index].storage, Storage::Out | Storage::InOut)
            };
            WRITING_BUILT_INS.contains(&function)
                || forms.any(|form| form.parameters.iter().any(is_output))
        };
        let mut calls =
            syntax.calls.iter().filter(|call| call.arguments.iter().any(|a| a.start == at));
        is_assigned || is_stepped || calls.any(|call| has_an_output(&call.name))
    }

    fn in_words(&self, variable: &Variable, syntax: &Syntax) -> Text {
        let place_of =
            |variable: &Variable| self.locate(self.tokens[variable.declarator.start].line);
        let (name, place) = (without_prefixes(&variable.name), place_of(variable));
        let words =
            text!("nothing ever assigns `{name}` of {place}", "{place} 的 `{name}` 从未被赋值");
        let hides_it = |other: &&Variable| {
            other.home == Home::Local
                && without_prefixes(&other.name) == name
                && other.declarator.start > variable.declarator.start
                && (variable.home == Home::Global || is_in_one_function(other, variable, syntax))
        };
        match syntax.variables.iter().find(hides_it).map(|other| place_of(other).line) {
            Some(line) => words.followed_by(&text!(
                ", since line {line} declares another `{name}`, which hides it",
                "：第 {line} 行又声明了一个 `{name}`，把它遮住了"
            )),
            None => words,
        }
    }
}

fn is_in_one_function(a: &Variable, b: &Variable, syntax: &Syntax) -> bool {
    let mut bodies = syntax.functions.iter().filter_map(|function| function.body.as_ref());
    bodies.any(|body| body.contains(&a.declarator.start) && body.contains(&b.declarator.start))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(code: &str) -> Vec<String> {
        ShaderSource::of_test(code).never_assigned().into_iter().map(|text| text.english).collect()
    }

    #[test]
    fn a_variable_that_is_hidden_is_named_with_what_hides_it() {
        let words = [
            "nothing ever assigns `m` of test:2, since line 3 declares another `m`, which hides it",
        ];
        assert_eq!(
            found(
                "float m; float f() { return m <= 1.0 ? m : 0.0; }\nvoid main() { float m = 2.0; }"
            ),
            words
        );
        assert_eq!(found("void main() { float m;\nif (a) { float m = 2.0; } b = m; }"), words);
        assert_eq!(found("out vec4 m;\nvoid main() { vec4 m = vec4(1); }"), words);
    }

    #[test]
    fn any_way_of_writing_counts() {
        for write in [
            "m = v;",
            "m.x += 1.0;",
            "m[i[0]] = 1.0;",
            "++m;",
            "m.y--;",
            "(m) = v;",
            "modf(v, m);",
            "set(m.xy);",
        ] {
            let code = format!(
                "vec2 m, unused; void set(out vec2 p) {{ }} void main() {{ {write} v = m; }}"
            );
            assert_eq!(found(&code), [""; 0], "{write}");
        }
    }
}
