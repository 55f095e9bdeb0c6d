//! Gives one meaning, on all drivers, to what GLSL leaves undefined and students rely on.

use super::edits::Edits;
use crate::glsl;
use crate::shading::source::ShaderSource;
use crate::shading::syntax::{Home, Storage, Syntax, Variable, words};

/// What a variable holds before it is assigned: 0, unless an earlier prelude defines it otherwise.
const UNASSIGNED: &str = "TEXFILTER_UNASSIGNED";

impl ShaderSource {
    /// Unassigned variables start at 0, and `pow` takes a negative base as arithmetic does.
    pub fn with_all_defined(&self) -> Self {
        self.with_variables_assigned()
            .with_signed_powers()
            .with_prelude(glsl!("rewrite/defined.glsl").embedded)
    }

    /// Starts a vertex shader's outputs at 0. Apple's linker refuses a pair whose fragment shader
    /// reads one that is never written, even to no effect.
    pub fn with_outputs_assigned(&self) -> Self {
        let syntax = self.syntax();
        let mut code = String::new();
        for output in syntax.interface(Storage::Out).filter(|output| !self.is_unsized(output)) {
            code += &assignments(&syntax, &output.path(), output, "0");
        }
        let mut edits = Edits::default();
        for main in syntax.functions.iter().filter(|function| function.name == "main") {
            let Some(body) = &main.body else { continue };
            // The function stands at the end, since an output may be declared below `main`.
            edits.insert_before(main.result.statement.start, "void texfilterOutputs();");
            edits.insert_after(body.start, "texfilterOutputs();");
            edits.insert_after(
                self.tokens.len() - 1,
                &format!("void texfilterOutputs() {{ {code} }}"),
            );
        }
        self.edited(&edits)
    }

    /// `float q[];` gets its size from the largest index in use, and has no `length()`.
    fn is_unsized(&self, variable: &Variable) -> bool {
        self.code(&(variable.declarator.start + 1..variable.declarator.end)).contains("[ ]")
            || self.code(&variable.type_tokens).contains("[ ]")
    }

    /// Some drivers start `vec4 sum;` at zero, and students there never notice.
    fn with_variables_assigned(&self) -> Self {
        let syntax = self.syntax();
        let mut edits = Edits::default();
        let mut of_globals = String::new();
        let mut of_outputs = String::new();
        for variable in syntax.variables.iter().filter(|v| !v.is_initialised && !v.name.is_empty())
        {
            if self.is_unsized(variable) {
                continue;
            }
            let assignment = assignments(&syntax, &variable.path(), variable, UNASSIGNED);
            let is_simple = variable.dimensions == 0 && words::is_basic_type(&variable.glsl_type);
            let glsl_type = &variable.glsl_type;
            match (&variable.home, variable.storage) {
                (Home::Local | Home::LoopHeader, Storage::Plain) if is_simple => {
                    edits.insert_after(
                        variable.declarator.end - 1,
                        &format!("= {glsl_type}({UNASSIGNED})"),
                    );
                }
                (Home::Local, Storage::Plain) => {
                    edits.insert_after(variable.statement.end - 1, &assignment)
                }
                (Home::Parameter(function), Storage::Out) => {
                    if let Some(body) = &syntax.functions[*function].body {
                        edits.insert_after(body.start, &assignment);
                    }
                }
                // Another global's initialiser may read or write it before `main` starts. So it is
                // zero from the first, and is assigned again only to find out whether it is read.
                (Home::Global, Storage::Plain) if is_simple => {
                    edits.insert_after(variable.declarator.end - 1, &format!("= {glsl_type}(0)"));
                    of_globals += &assignment;
                }
                (Home::Global, Storage::Plain | Storage::Out)
                    if !variable.name.starts_with("gl_") =>
                {
                    of_outputs += &assignment
                }
                _ => {}
            }
        }
        for function in &syntax.functions {
            let Some(body) = &function.body else { continue };
            if function.name == "main" {
                edits.insert_before(function.result.statement.start, "void texfilterStart();");
                edits.insert_after(body.start, "texfilterStart();");
                let start = format!(
                    "void texfilterStart() {{ {of_outputs} if ({UNASSIGNED} != 0.0) {{ {of_globals} }} }}"
                );
                edits.insert_after(self.tokens.len() - 1, &start);
            } else if function.result.glsl_type != "void" {
                // A function that ends without `return` gives an unassigned value too.
                let result_type = self.code(&function.result.type_tokens);
                let assignment =
                    assignments(&syntax, "texfilterResult", &function.result, UNASSIGNED);
                edits.insert_before(
                    body.end - 1,
                    &format!("{result_type} texfilterResult; {assignment} return texfilterResult;"),
                );
            }
        }
        self.edited(&edits)
    }

    /// A constant expression can call no function of ours, so there the base only loses its sign.
    fn with_signed_powers(&self) -> Self {
        let mut edits = Edits::default();
        for call in self.syntax().calls_of("pow") {
            match &call.arguments[..] {
                [base, _] if call.must_be_constant => edits.enclose(base, "abs(", ")"),
                _ => edits.replace(call.mention.at, "texfilterPow"),
            }
        }
        self.edited(&edits)
    }

    /// `int(pow(2.0, 3.0))` is 7 on some drivers, and this makes it 8 on all. A constant expression
    /// is left as it is: the compiler works it out, and may refuse anything that is added to it.
    pub fn with_exact_powers(&self) -> Self {
        let mut edits = Edits::default();
        for call in self.syntax().calls.iter().filter(|call| !call.is_own && !call.must_be_constant)
        {
            if ["pow", "exp2", "log2"].contains(&call.name.as_str()) {
                edits.enclose_call(call, "texfilterExact(", ")");
            }
        }
        self.edited(&edits).with_prelude(glsl!("rewrite/exact.glsl").embedded)
    }
}

/// The statements that assign `value` to every number in a variable, which the code calls `path`.
fn assignments(syntax: &Syntax, path: &str, variable: &Variable, value: &str) -> String {
    let mut code = String::new();
    let mut element = path.to_owned();
    for _ in 0..variable.dimensions {
        // The path grows with each level of nesting, so its length names the counter.
        let i = format!("texfilterIndex{}", element.len());
        code += &format!("for (int {i} = 0; {i} < {element}.length(); {i}++)");
        element += &format!("[{i}]");
    }
    code += "{";
    if let Some(structure) = variable.structure {
        for member in syntax.members(structure) {
            code += &assignments(syntax, &format!("{element}.{}", member.name), member, value);
        }
    } else if words::is_basic_type(&variable.glsl_type) {
        code += &format!("{element} = {}({value});", variable.glsl_type);
    }
    code + "}"
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In `expected`, `U` stands for the unassigned value.
    #[track_caller]
    fn assert_becomes(code: &str, expected: &str) {
        ShaderSource::of_test(code)
            .with_all_defined()
            .assert_is(&expected.replace('U', UNASSIGNED));
    }

    #[test]
    fn locals_and_out_parameters_are_assigned() {
        assert_becomes(
            "void f(out bool b, inout int n) { highp mat2 m, k = mat2(1); for (int i; ;); }",
            "void f(out bool b, inout int n) { { b = bool(U); } highp mat2 m = mat2(U), k = mat2(1); for (int i = int(U); ;); }",
        );
    }

    #[test]
    fn every_output_is_written_wherever_it_is_declared() {
        ShaderSource::of_test("out Lit { vec3 normal; } lit; void main() { } flat out int id;")
            .with_outputs_assigned()
            .assert_is(
                "out Lit { vec3 normal; } lit; void texfilterOutputs(); void main() { texfilterOutputs(); }
                 flat out int id; void texfilterOutputs() { { lit.normal = vec3(0); } { id = int(0); } }",
            );
    }

    #[test]
    fn every_number_of_a_struct_is_assigned() {
        assert_becomes(
            "struct S { vec2 a[2]; int n; }; void f() { S s; }",
            "struct S { vec2 a[2]; int n; }; void f() { S s; {
                 for (int texfilterIndex3 = 0; texfilterIndex3 < s.a.length(); texfilterIndex3++) { s.a[texfilterIndex3] = vec2(U); }
                 { s.n = int(U); } } }",
        );
    }

    #[test]
    fn only_what_need_not_be_constant_is_made_exact() {
        ShaderSource::of_test("const float m = log2(8.0); void f() { int a[int(exp2(m))]; m * log2(m); }")
            .with_exact_powers()
            .assert_is("const float m = log2(8.0); void f() { int a[int(exp2(m))]; m * texfilterExact(log2(m)); }");
    }

    #[test]
    fn a_constant_power_stays_constant() {
        assert_becomes(
            "void f() { const float a = pow(b, 2.0); a = pow(b, 2.0); }",
            "void f() { const float a = pow(abs(b), 2.0); a = texfilterPow(b, 2.0); }",
        );
    }
}
