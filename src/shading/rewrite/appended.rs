//! A `--filter` file is appended to `common.glsl`, whose names its author need not know. Where both
//! declare a name, the file's own declaration is the one that the file means.

use std::ops::Range;

use super::edits::Edits;
use crate::shading::prefix::PREFIX;
use crate::shading::source::ShaderSource;
use crate::shading::syntax::{Home, Syntax, Variable};

/// A name that is declared outside all functions.
struct Global<'a> {
    name: &'a str,
    at: usize,
    kind: Kind<'a>,
}

#[derive(PartialEq)]
enum Kind<'a> {
    /// The host or the vertex shader knows it by its name.
    Interface,
    /// A definition, with the types of its parameters.
    Function(Vec<&'a str>),
    Other,
}

impl Global<'_> {
    fn collides_with(&self, other: &Self) -> bool {
        let is_an_overload =
            matches!((&self.kind, &other.kind), (Kind::Function(a), Kind::Function(b)) if a != b);
        // A second `main` is an error that has a message of its own.
        self.name == other.name && !is_an_overload && self.name != "main"
    }
}

impl ShaderSource {
    /// Keeps the names of the first file apart from those of the file that follows it.
    pub fn with_names_kept_apart(&self) -> Self {
        let source = self.without_repeated_interface();
        let syntax = source.syntax();
        let start = source.end_of_the_first_file();
        let (shared, own): (Vec<Global>, Vec<Global>) =
            globals(&source, &syntax).into_iter().partition(|global| global.at < start);
        let mut edits = Edits::default();
        for global in shared.iter().filter(|global| own.iter().any(|o| o.collides_with(global))) {
            let must_keep_its_name = global.kind == Kind::Interface;
            let tokens = if must_keep_its_name { start..source.tokens.len() } else { 0..start };
            source.add_the_prefix(global.name, tokens, &mut edits);
        }
        source.edited(&edits)
    }

    /// A second `uniform sampler2D texSlot;` means the first.
    fn without_repeated_interface(&self) -> Self {
        let syntax = self.syntax();
        let start = self.end_of_the_first_file();
        let is_the_same = |a: &Variable, b: &Variable| {
            (&a.name, &a.glsl_type, a.dimensions, a.storage)
                == (&b.name, &b.glsl_type, b.dimensions, b.storage)
        };
        self.redeclared(&syntax, |own| {
            let mut shared = syntax.variables.iter().filter(|v| v.declarator.start < start);
            let is_repeated = own.declarator.start >= start
                && shared.any(|first| first.is_interface() && is_the_same(first, own));
            if is_repeated { Some(String::new()) } else { None }
        })
    }

    fn add_the_prefix(&self, name: &str, tokens: Range<usize>, edits: &mut Edits) {
        for at in tokens.filter(|&at| self.tokens[at].text == name) {
            edits.replace(at, &format!("{PREFIX}{name}"));
        }
    }
}

fn globals<'a>(source: &'a ShaderSource, syntax: &'a Syntax) -> Vec<Global<'a>> {
    let mut globals = Vec::new();
    for variable in syntax.variables.iter().filter(|variable| variable.home == Home::Global) {
        let kind = if variable.is_interface() { Kind::Interface } else { Kind::Other };
        globals.push(Global { name: &variable.name, at: variable.declarator.start, kind });
    }
    for function in syntax.functions.iter().filter(|function| function.body.is_some()) {
        let kind = Kind::Function(syntax.parameter_types(function));
        globals.push(Global { name: &function.name, at: function.at, kind });
    }
    for &at in syntax.structs.iter().filter_map(|structure| structure.names.first()) {
        globals.push(Global { name: &source.tokens[at].text, at, kind: Kind::Other });
    }
    globals
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shading::Written;

    #[test]
    fn each_file_keeps_the_meaning_of_its_names() {
        let common = "#version 330\nuniform vec2 size; uniform float budget; const float S = 1.0;
            float f(float x) { return S * budget; } float g(int n) { return f(1.0); }";
        let own = "uniform vec2 size, more; const int budget = 2; const float S = 2.0;
            float f(float y) { return S * budget; } float g(vec2 v) { return g(1); }";
        let joined = Written::new("common", common).followed_by(&Written::new("own", own));
        let expected = "uniform vec2 size; uniform float budget; const float _S = 1.0;
            float _f(float x) { return _S * budget; } float g(int n) { return _f(1.0); }
            uniform vec2 more; const int _budget = 2; const float S = 2.0;
            float f(float y) { return S * _budget; } float g(vec2 v) { return g(1); }";
        let source = ShaderSource::new(&joined, &[]).unwrap();
        source.with_names_kept_apart().assert_is(&expected.replace('_', PREFIX));
    }
}
