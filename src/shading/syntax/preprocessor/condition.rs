//! The value of the expression after `#if`, once its macros are expanded.

use super::macros::Macros;
use crate::shading::syntax::failure::Failure;
use crate::shading::syntax::limits::{self, MAX_NESTING};
use crate::shading::syntax::tokens::{self, Token};
use crate::text;

/// The binary operators from the loosest to the tightest, as in GLSL 3.30 §3.3.
const OPERATORS: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

/// A value is `None` after a division by zero, which is no error where `&&` or `||` skips it.
type Value = Option<i64>;

struct Reader<'a> {
    rest: &'a [Token],
    macros: &'a Macros,
    line: usize,
}

pub fn holds(expression: &[Token], macros: &Macros, line: usize) -> Result<bool, Failure> {
    let mut reader = Reader { rest: expression, macros, line };
    match reader.binary(0, 0)? {
        _ if !reader.rest.is_empty() => Err(reader.malformed()),
        Some(value) => Ok(value != 0),
        None => Err(Failure::invalid(line, text!("this divides by zero", "这里除以了零"))),
    }
}

impl<'a> Reader<'a> {
    fn malformed(&self) -> Failure {
        let reason = text!("this is no expression in whole numbers", "这不是合法的整数表达式");
        Failure::invalid(self.line, reason)
    }

    fn next(&mut self) -> Result<&'a str, Failure> {
        let token = self.rest.split_off_first().ok_or_else(|| self.malformed())?;
        Ok(&token.text)
    }

    /// Reads operands that are joined by operators from row `loosest` of [`OPERATORS`] on.
    fn binary(&mut self, loosest: usize, depth: usize) -> Result<Value, Failure> {
        let mut left = self.operand(depth)?;
        while let Some(token) = self.rest.first()
            && let Some(row) = OPERATORS.iter().position(|row| row.contains(&token.text.as_str()))
            && row >= loosest
        {
            let operator = self.next()?;
            left = apply(left, operator, self.binary(row + 1, depth + 1)?);
        }
        Ok(left)
    }

    fn operand(&mut self, depth: usize) -> Result<Value, Failure> {
        if depth > MAX_NESTING {
            return Err(limits::nested_too_deep(self.line));
        }
        Ok(match self.next()? {
            "+" => self.operand(depth + 1)?,
            "-" => self.operand(depth + 1)?.map(i64::wrapping_neg),
            "~" => self.operand(depth + 1)?.map(|value| !value),
            "!" => self.operand(depth + 1)?.map(|value| i64::from(value == 0)),
            "(" => {
                let value = self.binary(0, depth + 1)?;
                self.close()?;
                value
            }
            "defined" => Some(self.is_defined()?.into()),
            // Desktop drivers take a name that is no macro for 0, as C does.
            name if tokens::is_name(name) => Some(0),
            number => Some(integer(number).ok_or_else(|| self.malformed())?),
        })
    }

    fn is_defined(&mut self) -> Result<bool, Failure> {
        let mut name = self.next()?;
        if name == "(" {
            name = self.next()?;
            self.close()?;
        }
        if tokens::is_name(name) { Ok(self.macros.has(name)) } else { Err(self.malformed()) }
    }

    fn close(&mut self) -> Result<(), Failure> {
        if self.next()? == ")" { Ok(()) } else { Err(self.malformed()) }
    }
}

fn integer(literal: &str) -> Option<i64> {
    let digits = literal.trim_end_matches(['u', 'U']).to_lowercase();
    match digits.strip_prefix("0x") {
        Some(hex) => i64::from_str_radix(hex, 16).ok(),
        None => i64::from_str_radix(&digits, if digits.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

fn apply(left: Value, operator: &str, right: Value) -> Value {
    let left = left?;
    Some(match operator {
        "||" => (left != 0 || right? != 0).into(),
        "&&" => (left != 0 && right? != 0).into(),
        "|" => left | right?,
        "^" => left ^ right?,
        "&" => left & right?,
        "==" => (left == right?).into(),
        "!=" => (left != right?).into(),
        "<" => (left < right?).into(),
        ">" => (left > right?).into(),
        "<=" => (left <= right?).into(),
        ">=" => (left >= right?).into(),
        "<<" => left.wrapping_shl(right? as u32),
        ">>" => left.wrapping_shr(right? as u32),
        "+" => left.wrapping_add(right?),
        "-" => left.wrapping_sub(right?),
        "*" => left.wrapping_mul(right?),
        "/" => left.checked_div(right?)?,
        _ => left.checked_rem(right?)?,
    })
}
