//! Bounds the loops of a shader that is not ours. On a GPU an endless one resets the display.

use super::edits::Edits;
use crate::shading::lines::SourceLine;
use crate::shading::source::ShaderSource;
use crate::support::language::Text;
use crate::text;

/// The rounds of all loops in one pixel. Mode 8 needs a few hundred at most.
pub const MAX_ROUNDS: u32 = 8192;

impl ShaderSource {
    /// Every loop ends once the pixel has used up its rounds, which `texfilterRounds` counts.
    /// `texfilterEndlessLine` is then the line of the loop that had run longest, and otherwise 0.
    pub fn bounded(&self) -> Self {
        let loops = self.syntax().loops;
        let mut edits = Edits::default();
        for (i, repetition) in loops.iter().enumerate() {
            let line = self.tokens[repetition.statement.start].line;
            edits.enclose(&repetition.statement, &format!("{{ int texfilterRun{i} = 0;"), "}");
            edits.enclose(
                &repetition.body,
                &format!("{{ if (texfilterMustStop(++texfilterRun{i}, {line})) break;"),
                "}",
            );
        }
        // A loop that the parser passed over cannot be bounded, so it must not compile.
        for (at, token) in self.tokens.iter().enumerate() {
            let is_keyword = ["for", "while", "do"].contains(&token.text.as_str());
            if is_keyword
                && !loops.iter().any(|known| known.statement.start == at || known.body.end == at)
            {
                edits.replace(at, "texfilterLoopThatCannotBeBounded");
            }
        }
        self.edited(&edits).with_prelude(&format!(
            "int texfilterRounds = 0, texfilterLongestRun = 0, texfilterEndlessLine = 0;
             bool texfilterMustStop(int run, int line) {{
                 bool stops = ++texfilterRounds > {MAX_ROUNDS};
                 bool isLongest = stops && run > texfilterLongestRun;
                 texfilterLongestRun = isLongest ? run : texfilterLongestRun;
                 texfilterEndlessLine = isLongest ? line : texfilterEndlessLine;
                 return stops;
             }}"
        ))
    }
}

pub fn endless_loop(place: &SourceLine) -> Text {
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
        ShaderSource::of_test("#define FOREVER for (;;)\nvoid f() { FOREVER\ndo a; while (b); }").bounded().assert_is(
            "void f() {
                 { int texfilterRun0 = 0; for (;;) { if (texfilterMustStop(++texfilterRun0, 3)) break;
                     { int texfilterRun1 = 0; do { if (texfilterMustStop(++texfilterRun1, 4)) break; a; } while (b); }
                 } }
             }",
        );
    }
}
