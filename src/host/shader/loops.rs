//! Bounds the loops of a shader that is not ours. On a GPU an endless one resets the display.

use super::source::ShaderSource;
use super::tokens::{Token, closing};
use crate::support::language::Text;
use crate::text;

/// The rounds of all loops in one pixel. Mode 8 needs a few hundred at most.
const MAX_ROUNDS: u32 = 8192;

/// The tokens on either side of the condition of the loop whose keyword is at `i`.
fn around_condition<'a>(tokens: &[Token<'a>], i: usize) -> Option<[Token<'a>; 2]> {
    tokens.get(i + 1).filter(|open| open.text == "(")?;
    let close = closing(tokens, i + 1)?;
    if tokens[i].text == "while" {
        return Some([tokens[i + 1], tokens[close]]);
    }
    let mut semicolons = tokens[i..close].iter().filter(|token| token.text == ";");
    Some([*semicolons.next()?, *semicolons.next()?])
}

impl ShaderSource {
    pub fn has_loops(&self) -> bool {
        self.mentions("for") || self.mentions("while")
    }

    /// Every loop ends once the pixel has used up its rounds. `texfilterEndlessLine()` is then
    /// the line of the loop that ran longest, and otherwise 0.
    pub fn bounded(&self) -> Self {
        let tokens = self.tokens();
        let mut edits = Vec::new();
        let mut prelude = String::new();
        for i in (0..tokens.len()).filter(|&i| ["for", "while"].contains(&tokens[i].text)) {
            let Some([open, close]) = around_condition(&tokens, i) else {
                // A header that a macro hides cannot be bounded, so it must not compile.
                edits.push((tokens[i].span(), "texfilterLoopThatCannotBeBounded".into()));
                continue;
            };
            let run = format!("texfilterRun{i}");
            let line = tokens[i].line;
            let empty = if self.code[open.end()..close.at].trim().is_empty() { "true" } else { "" };
            edits.push((open.after(), format!("texfilterGoOn({run}, {line}, ({empty}")));
            edits.push((close.before(), "))".into()));
            prelude += &format!("int {run} = 0;\n");
        }
        self.spliced(edits).with_prelude(&format!(
            "{prelude}int texfilterRounds = 0, texfilterLongest = 0, texfilterLine = 0;
             bool texfilterGoOn(inout int run, int line, bool more) {{
                 run = more ? run + 1 : 0;
                 texfilterRounds += int(more);
                 texfilterLine = run > texfilterLongest ? line : texfilterLine;
                 texfilterLongest = max(texfilterLongest, run);
                 return more && texfilterRounds <= {MAX_ROUNDS};
             }}
             int texfilterEndlessLine() {{ return texfilterRounds > {MAX_ROUNDS} ? texfilterLine : 0; }}"
        ))
    }
}

/// `place` is the loop's file and line.
pub fn endless_loop(place: &str) -> Text {
    text!(
        "{place}: this loop does not end, and was stopped after {MAX_ROUNDS} rounds in one pixel; \
         check its condition and its step",
        "{place}：这个循环不会结束，已在一个像素内执行 {MAX_ROUNDS} 次后中止；请检查循环条件和步进"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_loop_asks_before_each_round() {
        let bounded =
            ShaderSource::new("", "for(;;)\ndo{}while(f(a)||b);\n#define L for").bounded();
        assert_eq!(
            bounded.code,
            "for(;texfilterGoOn(texfilterRun0, 1, (true));)\n\
             do{}while(texfilterGoOn(texfilterRun8, 2, (f(a)||b)));\n\
             #define L texfilterLoopThatCannotBeBounded\n"
        );
    }
}
