//! Why a shader did not compile, by file and line.

use super::decode::{Stray, is_directive};
use super::lines::SourceLine;
use super::syntax::{Failure, FailureKind};
use super::written::Written;
use crate::support::language::Text;
use crate::text;

#[derive(Clone, Debug)]
pub struct CompileError {
    pub text: Text,
    pub lines: Vec<SourceLine>,
    /// Whether it is only too large or too deep for texfilter, and may be valid.
    pub is_over_limit: bool,
}

impl CompileError {
    pub fn new(text: Text, lines: Vec<SourceLine>) -> Self {
        Self { text, lines, is_over_limit: false }
    }
}

impl From<CompileError> for anyhow::Error {
    fn from(error: CompileError) -> Self {
        error.text.into()
    }
}

pub fn no_version(written: &Written) -> CompileError {
    // A full-width character in the first line can be what hides it.
    let first = written.code.lines().position(|line| !line.trim().is_empty()).map(|i| i + 1);
    if let Some(stray) = written.strays.first().filter(|stray| Some(stray.line) == first) {
        return stray_character(written, *stray);
    }
    let place = written.lines.locate(1);
    let text = text!(
        "{place}: there is no #version; begin with `#version 330 core`",
        "{place}：缺少 #version，请以 `#version 330 core` 开头"
    );
    CompileError::new(text, vec![place])
}

pub fn from_preprocessor(failure: &Failure, written: &Written) -> CompileError {
    let place = written.lines.locate(failure.line);
    if failure.kind == FailureKind::OverLimit {
        let text = Text::literal(&place).because(&failure.reason);
        return CompileError { is_over_limit: true, ..CompileError::new(text, vec![place]) };
    }
    let code = written.code.lines().nth(failure.line - 1).unwrap_or_default().trim();
    let stray = written.strays.iter().find(|stray| stray.line == failure.line);
    let text = if is_directive(code, "include") {
        text!(
            "{place}: #include is not supported, since GLSL has none; paste that file's code here",
            "{place}：不支持 #include（GLSL 没有这条指令），请把那个文件的代码粘贴到这里"
        )
    } else if let Some(stray) = stray {
        return stray_character(written, *stray);
    } else {
        let Text { english, chinese } = &failure.reason;
        text!("{place}: {english}: {code}", "{place}：编译错误：{chinese}：{code}")
    };
    CompileError::new(text, vec![place])
}

/// A driver's own words on a stray character would mislead.
fn stray_character(written: &Written, stray: Stray) -> CompileError {
    let Stray { line, column, character } = stray;
    let place = written.lines.locate(line);
    let shown = character.escape_debug();
    let code = u32::from(character);
    let what = match (stray.is_full_width(), character.is_whitespace()) {
        (true, true) => text!("full-width space", "全角空格"),
        (true, false) => text!("full-width '{shown}'", "全角字符“{shown}”"),
        (false, true) => text!("the unusual space", "特殊空格"),
        (false, false) => text!("the character '{shown}'", "非法字符“{shown}”"),
    };
    let advice = match stray.lookalike() {
        Some(' ') => text!("type an ordinary space instead", "请改为普通空格"),
        Some(ascii) => text!("type '{ascii}' instead", "请改为半角的“{ascii}”"),
        None => text!("delete it or move it into a comment", "请删除或移入注释"),
    };
    let what_zh = &what.chinese;
    let advice_zh = &advice.chinese;
    let text = text!(
        "{place}:{column}: {what} (U+{code:04X}) is not GLSL; {advice}",
        "{place}:{column}：代码中有{what_zh}（U+{code:04X}），{advice_zh}"
    );
    CompileError::new(text, vec![place])
}
