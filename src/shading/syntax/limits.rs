//! How large and how deep a shader may be. A few lines can double themselves into gigabytes, and
//! compilers recurse on whatever is nested. `docs/usage.md` lists these limits.

use std::collections::HashMap;

use super::failure::Failure;
use super::{Syntax, Token, Variable};
use crate::text;

/// How deep brackets, and macros within macros, may nest. A solution reaches about 8. Calls are
/// followed no deeper in one go, which keeps our own stack small.
pub const MAX_NESTING: usize = 100;
/// What all macros together may expand to, counting every step.
pub const MAX_EXPANDED_CHARACTERS: usize = 1_000_000;
/// How many tokens a shader may have after the preprocessor. A solution has about 1500.
pub const MAX_TOKENS: usize = 100_000;
/// `a + b + c` is a tree as deep as it is long, and so is a chain of `else if`.
const MAX_CHAIN: usize = 1000;
/// Drivers copy a function's body to every call. A solution then has about 10 000 tokens.
const MAX_INLINED_TOKENS: usize = 1_000_000;
/// How many members a struct may have, counting the members of its members.
const MAX_MEMBERS: usize = 1000;

pub fn nested_too_deep(line: usize) -> Failure {
    let reason = text!(
        "this passes the limit of {MAX_NESTING} levels of nesting",
        "这里的嵌套超过了 {MAX_NESTING} 层的上限"
    );
    Failure::over_limit(line, reason)
}

pub fn too_many_tokens(line: usize) -> Failure {
    let reason = text!(
        "here the shader, with its macros expanded, passes the limit of {MAX_TOKENS} tokens",
        "着色器展开宏之后，到这里超过了 {MAX_TOKENS} 个记号的上限"
    );
    Failure::over_limit(line, reason)
}

pub fn ensure_kept(tokens: &[Token]) -> Result<(), Failure> {
    ensure_shallow(tokens)?;
    let syntax = super::parse(tokens);
    ensure_small_structs(tokens, &syntax)?;
    Inlining::new(tokens, &syntax).ensure_small()
}

fn ensure_shallow(tokens: &[Token]) -> Result<(), Failure> {
    // The operators and statements that are chained so far: in the innermost bracket, and up to each outer one.
    let mut chain = 0;
    let mut outer: Vec<usize> = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let goes_on = tokens.get(at + 1).is_some_and(|next| next.text == "else");
        let at_the_bracket = outer.last().copied().unwrap_or(0);
        match token.text.as_str() {
            "(" | "[" | "{" => outer.push(chain),
            ")" | "]" => chain = outer.pop().unwrap_or(0) + 1,
            "}" => {
                let before = outer.pop().unwrap_or(0);
                chain = if goes_on { before } else { outer.last().copied().unwrap_or(0) };
            }
            ";" | "," if !goes_on => chain = at_the_bracket,
            text if text.starts_with(|c: char| c.is_ascii_punctuation()) => chain += 1,
            _ => {}
        }
        if outer.len() > MAX_NESTING {
            return Err(nested_too_deep(token.line));
        }
        if chain > MAX_CHAIN {
            let reason = text!(
                "this statement passes the limit of {MAX_CHAIN} operators",
                "这条语句超过了 {MAX_CHAIN} 个运算符的上限"
            );
            return Err(Failure::over_limit(token.line, reason));
        }
    }
    Ok(())
}

fn ensure_small_structs(tokens: &[Token], syntax: &Syntax) -> Result<(), Failure> {
    let mut counts = vec![0; syntax.structs.len()];
    // A struct's members all come before any member that has its type.
    for Variable { home, structure, declarator, .. } in &syntax.variables {
        let super::Home::Member(owner) = *home else { continue };
        counts[owner] += 1 + structure.map_or(0, |inner| counts[inner]);
        if counts[owner] > MAX_MEMBERS {
            let reason = text!(
                "this struct, with those in it, passes the limit of {MAX_MEMBERS} members",
                "这个结构体连同其中的结构体，超过了 {MAX_MEMBERS} 个成员的上限"
            );
            return Err(Failure::over_limit(tokens[declarator.start].line, reason));
        }
    }
    Ok(())
}

/// A function's name and its number of parameters. Only types could tell such overloads apart, so
/// their bodies count as one.
type Signature<'a> = (&'a str, usize);

#[derive(Default)]
struct Body<'a> {
    tokens: usize,
    /// The functions that the body calls, each with the line of the call.
    callees: Vec<(Signature<'a>, usize)>,
}

/// Works out how large each function is once its calls are replaced by their bodies.
struct Inlining<'a> {
    bodies: HashMap<Signature<'a>, Body<'a>>,
    in_order: Vec<Signature<'a>>,
}

impl<'a> Inlining<'a> {
    fn new(tokens: &[Token], syntax: &'a Syntax) -> Self {
        let mut bodies: HashMap<Signature, Body> = HashMap::new();
        let mut in_order = Vec::new();
        for function in &syntax.functions {
            let signature = (function.name.as_str(), function.parameters.len());
            bodies.entry(signature).or_default().tokens +=
                function.body.as_ref().map_or(0, |body| body.len());
            in_order.push(signature);
        }
        for call in syntax.calls.iter().filter(|call| call.is_own) {
            let callee = (call.name.as_str(), call.arguments.len());
            if let Some(index) = call.mention.within {
                let body = bodies.entry(in_order[index]).or_default();
                body.callees.push((callee, tokens[call.mention.at].line));
            }
        }
        Self { bodies, in_order }
    }

    fn ensure_small(&self) -> Result<(), Failure> {
        let mut sizes = HashMap::new();
        for &function in &self.in_order {
            self.size(function, 0, &mut sizes)?;
        }
        Ok(())
    }

    fn size(
        &self,
        function: Signature<'a>,
        depth: usize,
        known: &mut HashMap<Signature<'a>, usize>,
    ) -> Result<usize, Failure> {
        let (Some(body), None) = (self.bodies.get(&function), known.get(&function)) else {
            return Ok(known.get(&function).copied().unwrap_or(0));
        };
        // One overload may call another. True recursion is for the driver to refuse.
        known.insert(function, body.tokens);
        let mut size = body.tokens;
        for &(callee, line) in &body.callees {
            if depth >= MAX_NESTING {
                return Err(nested_too_deep(line));
            }
            size += self.size(callee, depth + 1, known)?;
            if size > MAX_INLINED_TOKENS {
                let reason = text!(
                    "with every call replaced by its function, this passes the limit of {MAX_INLINED_TOKENS} tokens",
                    "把每次调用都展开成函数体之后，这里超过了 {MAX_INLINED_TOKENS} 个记号的上限"
                );
                return Err(Failure::over_limit(line, reason));
            }
        }
        known.insert(function, size);
        Ok(size)
    }
}

#[cfg(test)]
mod tests {
    use crate::shading::{ShaderSource, Written};

    fn refusal(code: &str) -> Option<String> {
        let written = Written::new("s", &format!("#version 330\n{code}"));
        let error = ShaderSource::new(&written, &[]).err()?;
        assert!(error.is_over_limit, "{}", error.text);
        Some(error.text.english)
    }

    /// `first`, then 40 lines of `next`, with `@` for the line's number and `$` for the one before.
    fn doubling(first: &str, next: &str, last: &str) -> String {
        let line = |n: u8| next.replace('@', &n.to_string()).replace('$', &(n - 1).to_string());
        let lines: Vec<String> = (1..=40).map(line).collect();
        format!("{first}\n{}\n{last}", lines.join("\n"))
    }

    #[test]
    fn whatever_doubles_is_refused_at_its_line() {
        for (code, expected) in [
            (doubling("#define A0 1", "#define A@ A$ + A$", "A40"), "s:43: here"),
            (doubling("#define A0", "#define A@ A$ A$", "A40"), "s:43: here"),
            (doubling("#define A0 1", "#define A@ A$ + A$", "#if A40\n#endif"), "s:43: here"),
            (doubling("#define A0(x) x##x", "#define A@(x) A$(A0(x))", "A40(a)"), "s:43: here"),
            (doubling("#error first\n#define A0 1", "#define A@ A$ A$", "A40"), "s:44: here"),
            // Struct n has 3 · 2^n − 2 members, which first passes 1000 at n = 9.
            (doubling("struct S0 { int a; };", "struct S@ { S$ a, b; };", ""), "s:11: this struct"),
            (doubling("void f0() {}", "void f@() { f$(); f$(); }", ""), "with every call"),
        ] {
            let message = refusal(&code).unwrap();
            assert!(message.contains(expected) && message.contains("limit"), "{message}");
        }
    }

    #[test]
    fn whatever_is_deep_is_refused_and_what_is_only_long_is_not() {
        let deep = |open: &str, close: &str| open.repeat(5000) + "1" + &close.repeat(5000);
        for code in [
            format!("#if {}\n#endif", deep("(", ")")),
            format!("#if {}\n#endif", deep("- ", "")),
            format!("#define F(x) x\n{}", deep("F(", ")")),
            deep("(", ")"),
            deep("{", "}"),
            deep("1 + ", ""),
            deep("if (a) ", ""),
            deep("if (a) { b; } else ", ""),
            deep("if (a) b; else ", ""),
        ] {
            assert!(refusal(&code).is_some(), "{}", &code[..30]);
        }
        for code in [deep("a = -b;", ""), deep("if (a) { b; }", ""), deep("-1.0, ", "")] {
            assert_eq!(refusal(&format!("void f() {{ {code} }}")), None);
        }
        assert_eq!(refusal(&deep("\n#if 1\n", "\n#endif")), None);
    }
}
