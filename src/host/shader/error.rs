//! Why a shader did not compile, by file and line.

use super::decode::{Stray, is_directive};
use super::log;
use super::source::ShaderSource;
use crate::host::gl::{BuildError, Stage};
use crate::support::language::Text;
use crate::text;

/// Later errors mostly follow from the first few.
const MAX_SHOWN: usize = 5;

/// What is wrong for every driver, whatever its words for it would be.
pub fn before_compiling(source: &ShaderSource) -> Option<Text> {
    let line_of = |test: &dyn Fn(&str) -> bool| source.code.lines().position(test).map(|i| i + 1);
    if let Some(line) = line_of(&|line| is_directive(line, "include")) {
        let place = source.place(line);
        return Some(text!(
            "{place}: #include is not supported, since GLSL has none; paste that file's code here",
            "{place}：不支持 #include（GLSL 没有这条指令），请把那个文件的代码粘贴到这里"
        ));
    }
    let name = source.name();
    (!source.has_version()).then(|| {
        let first = line_of(&|line| !line.trim().is_empty());
        match source.parts[0].strays.first().filter(|stray| Some(stray.line) == first) {
            Some(stray) => stray_character(name, *stray),
            None => text!(
                "{name}:1: there is no #version; begin with `#version 330 core`",
                "{name}:1：缺少 #version，请以 `#version 330 core` 开头"
            ),
        }
    })
}

pub fn from_driver(error: &BuildError, vertex: &ShaderSource, fragment: &ShaderSource) -> Text {
    let source = if error.stage == Stage::Vertex { vertex } else { fragment };
    let mut lines = Vec::new();
    for log::Entry { line, message } in log::errors(&error.log).into_iter().take(MAX_SHOWN) {
        let line = line.filter(|_| error.stage != Stage::Link);
        // The driver's words on a stray character mislead, and so does all that follows.
        if let Some((part, line)) = line.map(|line| source.locate(line))
            && let Some(stray) = part.strays.iter().find(|stray| stray.line == line)
        {
            lines.push(stray_character(&part.name, *stray));
            break;
        }
        let place = match line {
            Some(line) => source.place(line),
            None if error.stage == Stage::Link => {
                format!("{} + {}", fragment.name(), vertex.name())
            }
            None => source.name().to_owned(),
        };
        lines.push(text!("{place}: {message}", "{place}：编译错误：{message}"));
    }
    Text::from_fn(|language| {
        lines.iter().map(|line| language.of(line)).collect::<Vec<_>>().join("\n")
    })
}

fn stray_character(file: &str, stray: Stray) -> Text {
    let Stray { line, column, character } = stray;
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
    text!(
        "{file}:{line}:{column}: {what} (U+{code:04X}) is not GLSL; {advice}",
        "{file}:{line}:{column}：代码中有{what_zh}（U+{code:04X}），{advice_zh}"
    )
}
