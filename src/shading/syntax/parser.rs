//! The pass over a shader's tokens that builds its [`Syntax`]. It accepts any tokens at all.
//!
//! It rests on one fact of the grammar: outside `return`, `else`, `do` and `case`, two names stand
//! side by side only in a declaration, where the last is what is declared and the one before is its type.

use std::collections::HashMap;
use std::ops::Range;

use super::tokens::{self, Token};
use super::{Call, Function, Home, Loop, Mention, Storage, Struct, Syntax, Variable, words};

/// Statements that are nested deeper are passed over, so that the stack cannot overflow.
const MAX_STATEMENT_DEPTH: usize = 200;

/// What a name in scope stands for. Functions are kept apart, since they overload.
#[derive(Clone)]
enum Symbol {
    Variable(usize),
    Struct(usize),
    /// The instance name of a block, with the indices of its members.
    Instance(Range<usize>),
}

struct Parser<'a> {
    tokens: &'a [Token],
    /// For each opening bracket, the index of its closing one.
    closing: HashMap<usize, usize>,
    at: usize,
    scopes: Vec<HashMap<&'a str, Symbol>>,
    /// The function whose body is being read.
    within: Option<usize>,
    nesting: usize,
    syntax: Syntax,
}

pub fn parse(tokens: &[Token]) -> Syntax {
    let mut closing = HashMap::new();
    let mut open = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        match token.text.as_str() {
            "(" | "[" | "{" => open.push(at),
            ")" | "]" | "}" => closing.extend(open.pop().map(|opening| (opening, at))),
            _ => {}
        }
    }
    let scopes = vec![HashMap::new()];
    let mut parser = Parser {
        tokens,
        closing,
        at: 0,
        scopes,
        within: None,
        nesting: 0,
        syntax: Syntax::default(),
    };
    parser.statements(tokens.len(), &Home::Global);
    parser.link_fields_to_members();
    parser.syntax
}

impl<'a> Parser<'a> {
    /// The text of a token, which is empty past the last one.
    fn text(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |token| &token.text)
    }

    fn here(&self) -> &'a str {
        self.text(self.at)
    }

    /// Steps over this token, if it is the next.
    fn take(&mut self, text: &str) -> bool {
        let is_next = self.here() == text;
        self.at += usize::from(is_next);
        is_next
    }

    /// A bracket that is never closed reaches to the end.
    fn closing(&self, opening: usize) -> usize {
        self.closing.get(&opening).copied().unwrap_or(self.tokens.len() - 1)
    }

    fn look_up(&self, name: &str) -> Option<Symbol> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name)).cloned()
    }

    fn bring_into_scope(&mut self, name: &'a str, symbol: Symbol) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.insert(name, symbol);
        }
    }

    // ---- Statements ------------------------------------------------------------------------------

    fn statements(&mut self, end: usize, home: &Home) {
        while self.at < end {
            let start = self.at;
            self.statement(home);
            self.at = self.at.max(start + 1);
        }
    }

    /// The statements between the brace that is next and its partner.
    fn braced(&mut self, home: &Home) {
        let end = self.closing(self.at);
        self.at += 1;
        self.statements(end, home);
        self.at = end + 1;
    }

    fn statement(&mut self, home: &Home) {
        if self.nesting >= MAX_STATEMENT_DEPTH {
            return;
        }
        self.nesting += 1;
        match self.here() {
            "{" => {
                self.scopes.push(HashMap::new());
                self.braced(&Home::Local);
                self.scopes.pop();
            }
            "if" | "switch" => self.branches(),
            "for" | "while" | "do" => self.repetition(),
            "case" | "default" => {
                self.at += 1;
                self.expression(&[":"], true);
                self.take(":");
            }
            "return" | "precision" => self.expression_statement(),
            // `invariant name;` qualifies a variable that is already declared.
            "invariant" | "precise" if self.text(self.at + 2) == ";" => self.expression_statement(),
            _ => {
                if !self.declaration(home) {
                    self.expression_statement();
                }
            }
        }
        self.nesting -= 1;
    }

    /// The statement that a condition or a loop controls, which has a scope of its own.
    fn controlled(&mut self) -> Range<usize> {
        let start = self.at;
        self.scopes.push(HashMap::new());
        self.statement(&Home::Local);
        self.scopes.pop();
        start..self.at
    }

    fn branches(&mut self) {
        loop {
            self.at += 1;
            self.header();
            self.controlled();
            if !self.take("else") {
                return;
            }
            if self.here() != "if" {
                self.controlled();
                return;
            }
        }
    }

    /// What stands in the parentheses of `if`, `switch`, `for` or `while`.
    fn header(&mut self) {
        if self.here() == "(" {
            self.braced(&Home::LoopHeader);
        }
    }

    fn repetition(&mut self) {
        let start = self.at;
        let index = self.syntax.loops.len();
        self.syntax.loops.push(Loop { statement: start..start, body: start..start });
        self.scopes.push(HashMap::new());
        self.at += 1;
        let body;
        if self.text(start) == "do" {
            body = self.controlled();
            self.take("while");
            self.header();
            self.take(";");
        } else {
            self.header();
            body = self.controlled();
        }
        self.scopes.pop();
        self.syntax.loops[index] = Loop { statement: start..self.at, body };
    }

    fn expression_statement(&mut self) {
        self.expression(&[], false);
        self.take(";");
    }

    // ---- Expressions -----------------------------------------------------------------------------

    /// Reads up to a semicolon, a bracket that it did not open, or one of `ends` outside brackets.
    fn expression(&mut self, ends: &[&str], must_be_constant: bool) {
        let mut depth = 0;
        loop {
            match self.here() {
                "" | ";" => return,
                ")" | "]" | "}" if depth == 0 => return,
                ")" | "]" | "}" => depth -= 1,
                "(" | "[" | "{" => depth += 1,
                text if depth == 0 && ends.contains(&text) => return,
                text if tokens::is_name(text) => self.name_in_expression(must_be_constant),
                _ => {}
            }
            self.at += 1;
        }
    }

    fn name_in_expression(&mut self, must_be_constant: bool) {
        let name = self.here();
        let mention = Mention { at: self.at, within: self.within };
        if self.at > 0 && self.text(self.at - 1) == "." {
            self.syntax.fields.push(self.at);
            return;
        }
        match self.look_up(name) {
            Some(Symbol::Struct(index)) => self.syntax.structs[index].names.push(self.at),
            _ if self.text(self.at + 1) == "(" => self.call(mention, must_be_constant),
            Some(Symbol::Variable(index)) => self.syntax.variables[index].mentions.push(mention),
            Some(Symbol::Instance(members)) => {
                let field = self.text(self.at + 2);
                if let Some(member) =
                    self.syntax.variables[members].iter_mut().find(|m| m.name == field)
                {
                    member.mentions.push(Mention { at: self.at + 2, ..mention });
                }
            }
            None => {}
        }
    }

    fn call(&mut self, mention: Mention, must_be_constant: bool) {
        let name = self.here();
        let closing = self.closing(self.at + 1);
        let arguments = self.split_at_commas(self.at + 2..closing);
        let mut own = self.syntax.functions.iter().filter(|function| function.name == name);
        // With a wrong number of arguments it is still the shader's own, unless GLSL has one too.
        let is_own =
            own.any(|f| f.parameters.len() == arguments.len() || !words::is_built_in(name));
        self.syntax.calls.push(Call {
            name: name.to_owned(),
            mention,
            closing,
            arguments,
            is_own,
            must_be_constant,
        });
    }

    fn split_at_commas(&self, list: Range<usize>) -> Vec<Range<usize>> {
        let mut parts = Vec::new();
        let mut start = list.start;
        let mut at = list.start;
        while at < list.end {
            match self.text(at) {
                "(" | "[" | "{" => at = self.closing(at),
                "," => {
                    parts.push(start..at);
                    start = at + 1;
                }
                _ => {}
            }
            at += 1;
        }
        if start < list.end && self.text(start) != "void" {
            parts.push(start..list.end);
        }
        parts
    }

    /// Reads any `[size]`s, and returns how many there were.
    fn dimensions(&mut self) -> usize {
        let mut count = 0;
        while self.take("[") {
            self.expression(&[], true);
            self.take("]");
            count += 1;
        }
        count
    }

    // ---- Declarations ----------------------------------------------------------------------------

    /// The names that stand side by side from here on, passing over `layout(…)` and array sizes.
    /// Also the token after them.
    fn names_ahead(&self) -> (Vec<usize>, usize) {
        let mut names = Vec::new();
        let mut at = self.at;
        loop {
            match self.text(at) {
                "layout" if self.text(at + 1) == "(" => at = self.closing(at + 1),
                "[" if !names.is_empty() => at = self.closing(at),
                text if tokens::is_name(text) => names.push(at),
                _ => return (names, at),
            }
            at += 1;
        }
    }

    /// Reads a declaration of variables, a function, a struct or a block, if one starts here.
    fn declaration(&mut self, home: &Home) -> bool {
        let (names, after) = self.names_ahead();
        let mut template;
        if let Some(&keyword) = names.iter().find(|&&at| self.text(at) == "struct") {
            template = self.qualified(keyword, home);
            template.structure = Some(self.structure());
            template.type_tokens.end = self.at;
        } else if let [.., type_name, name] = names[..] {
            if self.text(after) == "{" {
                self.block(name);
                return true;
            }
            template = self.typed(type_name, home);
            if self.text(after) == "(" {
                self.function(template);
                return true;
            }
        } else {
            return false;
        }

        let first = self.syntax.variables.len();
        while tokens::is_name(self.here()) {
            self.declarator(template.clone());
            if !self.take(",") {
                break;
            }
        }
        self.take(";");
        for variable in &mut self.syntax.variables[first..] {
            variable.statement.end = self.at;
        }
        true
    }

    /// Reads the qualifiers before `end`, into a variable that has no type and no name yet.
    fn qualified(&mut self, end: usize, home: &Home) -> Variable {
        let start = self.at;
        let mut storage = Storage::Plain;
        let mut location = None;
        while self.at < end {
            match self.here() {
                "const" if !matches!(home, Home::Parameter(_)) => storage = Storage::Const,
                "in" | "attribute" => storage = Storage::In,
                "out" => storage = Storage::Out,
                "inout" => storage = Storage::InOut,
                "uniform" | "buffer" => storage = Storage::Uniform,
                "varying" => storage = Storage::Varying,
                "location" => location = Some(self.text(self.at + 2).parse().unwrap_or(0)),
                // From GLSL 4.40 a layout may name a constant.
                _ if self.at > start && self.text(self.at - 1) == "=" => {
                    self.name_in_expression(true)
                }
                _ => {}
            }
            self.at += 1;
        }
        Variable {
            name: String::new(),
            glsl_type: String::new(),
            structure: None,
            dimensions: 0,
            storage,
            home: home.clone(),
            location,
            is_initialised: false,
            statement: start..end,
            qualifiers: start..end,
            type_tokens: end..end,
            declarator: end..end,
            mentions: Vec::new(),
        }
    }

    /// Reads qualifiers and a type, into a variable that has no name yet.
    fn typed(&mut self, type_name: usize, home: &Home) -> Variable {
        let mut variable = self.qualified(type_name, home);
        variable.glsl_type = self.here().to_owned();
        if let Some(Symbol::Struct(index)) = self.look_up(self.here()) {
            variable.structure = Some(index);
            self.syntax.structs[index].names.push(type_name);
        }
        self.at += 1;
        variable.dimensions = self.dimensions();
        variable.type_tokens.end = self.at;
        variable
    }

    /// Reads a name, its array sizes and its initialiser. The name is in scope only after all that.
    fn declarator(&mut self, mut variable: Variable) {
        let start = self.at;
        let name = self.here();
        self.at += 1;
        variable.dimensions += self.dimensions();
        variable.is_initialised = self.take("=");
        if variable.is_initialised {
            self.expression(&[","], variable.storage == Storage::Const || self.within.is_none());
        }
        variable.name = name.to_owned();
        variable.declarator = start..self.at;
        if !words::is_keyword(name) {
            self.bring_into_scope(name, Symbol::Variable(self.syntax.variables.len()));
        }
        self.syntax.variables.push(variable);
    }

    /// Reads `struct Name { … }`, and returns its index.
    fn structure(&mut self) -> usize {
        let index = self.syntax.structs.len();
        self.syntax.structs.push(Struct { names: Vec::new() });
        self.at += 1;
        let name_at = self.at;
        self.at += usize::from(tokens::is_name(self.here()));
        if self.here() == "{" {
            self.scopes.push(HashMap::new());
            self.braced(&Home::Member(index));
            self.scopes.pop();
        }
        if tokens::is_name(self.text(name_at)) {
            self.syntax.structs[index].names.push(name_at);
            self.bring_into_scope(self.text(name_at), Symbol::Struct(index));
        }
        index
    }

    /// Reads `in Name { … } instance;`. Without an instance, the members are global names.
    fn block(&mut self, name_at: usize) {
        let outer = self.qualified(name_at, &Home::Global);
        self.at = self.names_ahead().1;
        let instance =
            Some(self.text(self.closing(self.at) + 1)).filter(|text| tokens::is_name(text));
        let home = Home::Block {
            name: self.text(name_at).to_owned(),
            instance: instance.map(String::from),
        };

        let first = self.syntax.variables.len();
        self.scopes.push(HashMap::new());
        self.braced(&home);
        let members = self.scopes.pop().unwrap_or_default();
        self.expression_statement();
        match instance {
            Some(name) => {
                self.bring_into_scope(name, Symbol::Instance(first..self.syntax.variables.len()))
            }
            None => self.scopes[0].extend(members),
        }
        for member in &mut self.syntax.variables[first..] {
            member.storage = outer.storage;
            member.location = outer.location;
            member.statement = outer.statement.start..self.at;
        }
    }

    /// Reads a function from its name on.
    fn function(&mut self, result: Variable) {
        let index = self.syntax.functions.len();
        let at = self.at;
        let opening = self.names_ahead().1;
        let closing = self.closing(opening);
        self.scopes.push(HashMap::new());
        let mut parameters = Vec::new();
        for parameter in self.split_at_commas(opening + 1..closing) {
            self.at = parameter.start;
            self.parameter(index);
            parameters.push(self.syntax.variables.len() - 1);
        }
        self.at = closing + 1;
        let name = self.text(at).to_owned();
        self.syntax.functions.push(Function { name, at, result, parameters, body: None });
        if self.here() == "{" {
            let start = self.at;
            let outer = self.within.replace(index);
            self.braced(&Home::Local);
            self.within = outer;
            self.syntax.functions[index].body = Some(start..self.at);
        }
        self.scopes.pop();
    }

    /// A parameter need not have a name, so its type is the first word that is no qualifier.
    fn parameter(&mut self, function: usize) {
        const QUALIFIERS: [&str; 8] =
            ["const", "in", "out", "inout", "lowp", "mediump", "highp", "precise"];
        let mut type_name = self.at;
        while QUALIFIERS.contains(&self.text(type_name)) {
            type_name += 1;
        }
        let variable = self.typed(type_name, &Home::Parameter(function));
        if tokens::is_name(self.here()) {
            self.declarator(variable);
        } else {
            self.syntax.variables.push(variable);
        }
    }

    /// A name after a dot counts as a mention of the first struct member that is called so.
    fn link_fields_to_members(&mut self) {
        for at in self.syntax.fields.clone() {
            let name = self.text(at);
            let mut members =
                self.syntax.variables.iter_mut().filter(|v| matches!(v.home, Home::Member(_)));
            if let Some(member) = members.find(|member| member.name == name) {
                member.mentions.push(Mention { at, within: None });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::shading::ShaderSource;
    use crate::support::seeded;

    fn used(code: &str, storage: Storage) -> Vec<String> {
        let syntax = ShaderSource::of_test(code).syntax();
        syntax.used_interface(storage).into_iter().map(Variable::path).collect()
    }

    #[test]
    fn an_input_is_used_only_where_no_nearer_name_hides_it() {
        let code = "in vec2 uv, st; in float w; in Block { vec2 a; float b; } v;
                    float f(vec2 uv) { return uv.x; } float never() { return w; }
                    void main() { { vec2 st = st; } for (float w = 0.0; w < 1.0; w++) f(v.a); }";
        assert_eq!(used(code, Storage::In), ["st", "v.a"]);
    }

    #[test]
    fn declarations_are_found_whatever_qualifies_them() {
        let code = "layout(location = 2) flat in highp vec2 a, b[2]; struct S { float sample; } s;
                    float f(in float, out S o) { highp float[2] x, y = float[](1.0, max(1.0, 2.0)); S t; }";
        let variables = ShaderSource::of_test(code).syntax().variables;
        let found: Vec<String> = variables
            .iter()
            .map(|v| format!("{} {} {}", v.glsl_type, v.name, v.dimensions))
            .collect();
        let expected = [
            "vec2 a 0",
            "vec2 b 1",
            "float sample 0",
            " s 0",
            "float  0",
            "S o 0",
            "float x 1",
            "float y 1",
            "S t 0",
        ];
        assert_eq!(found, expected);
        assert_eq!(variables[1].location, Some(2));
        assert!(!variables[6].is_initialised && variables[7].is_initialised);
    }

    #[test]
    fn a_call_is_the_shaders_own_by_its_place_and_its_number_of_arguments() {
        let code = "float a() { return mix(1.0, 2.0); } float mix(float a, float b) { return mix(a, b, 0.5); }
                    void main() { float floor = floor(mix(1.0, 2.0)); }";
        let calls = ShaderSource::of_test(code).syntax().calls;
        assert_eq!(
            calls.iter().map(|call| call.is_own).collect::<Vec<_>>(),
            [false, false, false, true]
        );
    }

    proptest! {
        #![proptest_config(seeded::config())]

        #[test]
        fn any_tokens_can_be_parsed_and_edited(
            code in "(in |out |a |b |float |struct |layout|for|do |while|if|else |case |main|pow|:|\\.|;|,|=|\\{|\\}|\\(|\\)|\\[|\\]){0,30}",
        ) {
            let source = ShaderSource::of_test(&code);
            let portable = source.portable(crate::shading::Stage::Fragment, &mut Vec::new());
            let edited = portable.with_one_output(&|_| None, &mut Vec::new()).bounded().with_all_defined();
            prop_assert!(edited.tokens.is_sorted_by_key(|token| token.line));
            prop_assert!(source.syntax().declarations_by_token().keys().all(|&at| at < source.tokens.len()));
        }
    }
}
