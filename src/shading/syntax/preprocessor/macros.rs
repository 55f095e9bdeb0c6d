//! Macros: their definitions, and their expansion as in C, which GLSL 3.30 §3.3 refers to.

use std::collections::HashMap;
use std::rc::Rc;

use crate::shading::decode::STRAY;
use crate::shading::syntax::failure::{Failure, FailureKind};
use crate::shading::syntax::limits::{self, MAX_EXPANDED_CHARACTERS, MAX_NESTING};
use crate::shading::syntax::tokens::{self, Token};
use crate::text;

struct Macro {
    /// The parameters of a macro that is used like a function.
    parameters: Option<Vec<String>>,
    body: Vec<Token>,
}

#[derive(Default)]
pub struct Macros {
    by_name: HashMap<String, Rc<Macro>>,
    /// Whether one was defined again with another body.
    pub has_redefinition: bool,
    /// The first use with wrong arguments. The expansion goes on past it.
    pub misuse: Option<Failure>,
    /// The macros that are being expanded, the outermost first. None expands within itself.
    open: Vec<String>,
    /// The line on which the outermost of those was used.
    line_of_use: usize,
    /// How many arguments are being expanded, one within the other.
    arguments_open: usize,
    expanded_characters: usize,
}

/// A token on its way through the expansion.
#[derive(Clone)]
struct Piece {
    token: Token,
    /// Whether it named a macro that was open when it was read. It then never expands.
    is_spent: bool,
}

enum Pending {
    Piece(Piece),
    /// The innermost open macro ends here.
    EndOfMacro,
}

/// What is still to be read, the next last.
type Input = Vec<Pending>;

impl Macro {
    fn is_same(&self, other: &Self) -> bool {
        self.parameters == other.parameters
            && self.body.iter().map(|t| &t.text).eq(other.body.iter().map(|t| &t.text))
    }
}

impl Macros {
    pub fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name) || name == "__LINE__"
    }

    pub fn undefine(&mut self, name: &str) {
        self.by_name.remove(name);
    }

    /// `definition` is what follows `#define`.
    pub fn define(&mut self, definition: &str, line: usize) -> Result<(), Failure> {
        let malformed =
            || Failure::invalid(line, text!("this defines no macro", "这不是合法的宏定义"));
        let name = tokens::words(definition).next().filter(|name| tokens::is_name(name));
        let name = name.ok_or_else(malformed)?;
        let mut body = &definition.trim_start()[name.len()..];
        let mut parameters = None;
        if let Some(rest) = body.strip_prefix('(') {
            let list;
            (list, body) = rest.split_once(')').ok_or_else(malformed)?;
            parameters = Some(parameter_names(list).ok_or_else(malformed)?);
        }
        let new = Rc::new(Macro { parameters, body: tokens::on_line(body, line) });
        if let Some(old) = self.by_name.insert(name.to_owned(), new.clone()) {
            self.has_redefinition |= !old.is_same(&new);
        }
        Ok(())
    }

    /// The tokens of a macro's body get the line of its use.
    pub fn expand(&mut self, tokens: Vec<Token>) -> Result<Vec<Token>, Failure> {
        let pieces = tokens.into_iter().map(|token| Piece { token, is_spent: false });
        let expanded = self.expand_pieces(pieces.collect())?;
        Ok(expanded.into_iter().map(|piece| piece.token).collect())
    }

    fn expand_pieces(&mut self, pieces: Vec<Piece>) -> Result<Vec<Piece>, Failure> {
        let mut input: Input = pieces.into_iter().rev().map(Pending::Piece).collect();
        let mut output: Vec<Piece> = Vec::new();
        while let Some(mut piece) = self.next(&mut input) {
            if self.open.is_empty() && self.arguments_open == 0 {
                self.line_of_use = piece.token.line;
            }
            if piece.token.text == "__LINE__" && !follows_defined(&output) {
                piece.token.text = self.line_of_use.to_string();
            }
            let Some(definition) = self.by_name.get(&piece.token.text).cloned() else {
                output.push(piece);
                continue;
            };
            let lacks_arguments = definition.parameters.is_some() && !opens_arguments(&input);
            if piece.is_spent || lacks_arguments || follows_defined(&output) {
                output.push(piece);
                continue;
            }
            if self.open.len() + self.arguments_open >= MAX_NESTING {
                return Err(limits::nested_too_deep(self.line_of_use));
            }
            let arguments = match self.arguments(&definition, &mut input) {
                Err(misuse) if misuse.kind == FailureKind::Invalid => {
                    self.misuse.get_or_insert(misuse);
                    continue;
                }
                result => result?,
            };
            let replacement = self.replacement(&definition, &arguments)?;
            self.open.push(piece.token.text);
            input.push(Pending::EndOfMacro);
            input.extend(replacement.into_iter().rev().map(Pending::Piece));
        }
        Ok(output)
    }

    fn next(&mut self, input: &mut Input) -> Option<Piece> {
        loop {
            match input.pop()? {
                Pending::EndOfMacro => _ = self.open.pop(),
                Pending::Piece(mut piece) => {
                    piece.is_spent |= self.open.contains(&piece.token.text);
                    return Some(piece);
                }
            }
        }
    }

    /// Reads `(…, …)`, if the macro has parameters.
    fn arguments(
        &mut self,
        definition: &Macro,
        input: &mut Input,
    ) -> Result<Vec<Vec<Piece>>, Failure> {
        let Some(parameters) = &definition.parameters else {
            return Ok(Vec::new());
        };
        self.next(input);
        let mut arguments = Vec::new();
        let mut argument = Vec::new();
        let mut depth = 0;
        loop {
            let Some(piece) = self.next(input) else {
                let reason = text!("the macro's arguments do not end", "宏的实参没有结束");
                return Err(Failure::invalid(self.line_of_use, reason));
            };
            self.charge(&piece.token)?;
            match (piece.token.text.as_str(), depth) {
                (")", 0) => break,
                (",", 0) => {
                    arguments.push(std::mem::take(&mut argument));
                    continue;
                }
                ("(", _) => depth += 1,
                (")", _) => depth -= 1,
                _ => {}
            }
            argument.push(piece);
        }
        if !(parameters.is_empty() && argument.is_empty()) {
            arguments.push(argument);
        }
        if arguments.len() != parameters.len() {
            let reason =
                text!("the macro has another number of parameters", "实参的个数与宏的定义不符");
            return Err(Failure::invalid(self.line_of_use, reason));
        }
        Ok(arguments)
    }

    /// The body with the arguments in it. An argument is expanded first, unless `##` joins it to something.
    fn replacement(
        &mut self,
        definition: &Macro,
        arguments: &[Vec<Piece>],
    ) -> Result<Vec<Piece>, Failure> {
        let body = &definition.body;
        let is_paste = |at: usize| body.get(at).is_some_and(|token| token.text == "##");
        let mut replacement: Vec<Piece> = Vec::new();
        // Where the operand left of a `##` starts. It may be an empty argument.
        let mut left_start = 0;
        for (at, token) in body.iter().enumerate().filter(|&(at, _)| !is_paste(at)) {
            let is_pasted_on = at > 0 && is_paste(at - 1);
            let parameter = definition.parameters.iter().flatten().position(|p| *p == token.text);
            let mut pieces = match parameter {
                Some(index) if is_pasted_on || is_paste(at + 1) => arguments[index].clone(),
                Some(index) => self.expand_argument(arguments[index].clone())?,
                None => vec![Piece { token: self.at_the_use(token), is_spent: false }],
            };
            self.charge(token)?;
            if parameter.is_some() {
                pieces.iter().try_for_each(|piece| self.charge(&piece.token))?;
            }
            if !is_pasted_on {
                left_start = replacement.len();
            } else if let (Some(left), false) =
                (replacement[left_start..].last_mut(), pieces.is_empty())
            {
                left.token.text += &pieces.remove(0).token.text;
                left.is_spent = false;
            }
            replacement.extend(pieces);
        }
        Ok(replacement)
    }

    /// A stray character keeps its own line, since that is where it must be mended.
    fn at_the_use(&self, token: &Token) -> Token {
        let line = if token.text == STRAY { token.line } else { self.line_of_use };
        Token { text: token.text.clone(), line }
    }

    fn expand_argument(&mut self, argument: Vec<Piece>) -> Result<Vec<Piece>, Failure> {
        argument.iter().try_for_each(|piece| self.charge(&piece.token))?;
        self.arguments_open += 1;
        let expanded = self.expand_pieces(argument)?;
        self.arguments_open -= 1;
        Ok(expanded)
    }

    fn charge(&mut self, token: &Token) -> Result<(), Failure> {
        self.expanded_characters += token.text.len();
        if self.expanded_characters > MAX_EXPANDED_CHARACTERS {
            let reason = text!(
                "here the macros expand past the limit of {MAX_EXPANDED_CHARACTERS} characters",
                "宏展开到这里超过了 {MAX_EXPANDED_CHARACTERS} 个字符的上限"
            );
            return Err(Failure::over_limit(self.line_of_use, reason));
        }
        Ok(())
    }
}

/// The names in `list`, if it is names with commas between them.
fn parameter_names(list: &str) -> Option<Vec<String>> {
    // As many as C promises.
    const MOST: usize = 127;
    let mut names = Vec::new();
    if list.trim().is_empty() {
        return Some(names);
    }
    for part in list.split(',') {
        match tokens::words(part).collect::<Vec<_>>()[..] {
            [name] if tokens::is_name(name) && names.len() < MOST => names.push(name.to_owned()),
            _ => return None,
        }
    }
    Some(names)
}

fn opens_arguments(input: &Input) -> bool {
    for pending in input.iter().rev() {
        if let Pending::Piece(piece) = pending {
            return piece.token.text == "(";
        }
    }
    false
}

/// Whether the next name is the one that `defined` asks about.
fn follows_defined(output: &[Piece]) -> bool {
    let mut before = output.iter().rev().map(|piece| piece.token.text.as_str());
    matches!([before.next(), before.next()], [Some("defined"), _] | [Some("("), Some("defined")])
}
