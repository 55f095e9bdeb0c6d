//! Right solutions with one small edit each. Such a mutant has one mistake at most, so follow-through
//! may charge only one of modes 1, 2, 3, 4 or 5–8.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;

use crate::common::{FRAGMENT, Sandbox};
use crate::effort::Effort;
use crate::support::{FROM_STARTER, STUDENT, charged_modes, codes, failing_modes, is_exhaustive};

const STYLES: [&str; 5] = [
    FRAGMENT,
    STUDENT,
    FROM_STARTER,
    include_str!("../fixtures/small_functions.glsl"),
    include_str!("../../glsl/check/careless.glsl"),
];

/// A token, and what a slip of the pen makes of it.
#[rustfmt::skip]
const EXCHANGES: [(&str, &[&str]); 31] = [
    ("+", &["-", "*"]), ("-", &["+"]), ("*", &["/", "+"]), ("/", &["*"]), ("+=", &["="]),
    ("<", &["<=", ">"]), ("<=", &["<"]), (">", &["<"]), (">=", &["<"]), ("==", &["!="]), (">>", &["<<"]),
    ("0", &["1"]), ("1", &["0", "2"]), ("2", &["1"]), ("0.0", &["1.0"]), ("1.0", &["0.0", "2.0"]),
    ("0.5", &["0.0", "1.0"]),
    (".x", &[".y"]), (".y", &[".x"]), ("n", &["0"]),
    ("floor", &["ceil", "round", ""]), ("ceil", &["floor", ""]), ("round", &["floor", "ceil"]),
    ("fract", &["floor", ""]), ("min", &["max"]), ("max", &["min"]), ("log2", &["log", ""]),
    ("exp2", &["exp"]), ("sqrt", &[""]), ("dFdx", &["dFdy"]), ("dFdy", &["dFdx"]),
];

/// The tokens of GLSL that has only `//` comments. A swizzle is one token with its dot.
fn tokens(source: &str) -> Vec<Range<usize>> {
    let is_in_a_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    let mut at = 0;
    while let Some(first) = source[at..].chars().next() {
        let rest = &source[at..];
        let length_while = |test: &dyn Fn(char) -> bool| 1 + rest[1..].find(|c| !test(c)).unwrap();
        let length = if rest.starts_with("//") {
            length_while(&|c| c != '\n')
        } else if first.is_ascii_digit() {
            length_while(&|c| is_in_a_word(c) || c == '.' || (c == '-' && rest.starts_with("1e")))
        } else if is_in_a_word(first) || first == '.' {
            length_while(&is_in_a_word)
        } else if "+-<>=!".contains(first) {
            length_while(&|c| c == '=' || c == first)
        } else {
            1
        };
        if !first.is_whitespace() && !rest.starts_with("//") {
            tokens.push(at..at + length);
        }
        at += length;
    }
    tokens
}

/// The arguments of the call whose opening bracket is `tokens[0]`.
fn arguments(source: &str, tokens: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut arguments = Vec::new();
    let mut start = tokens[0].end;
    let mut depth = 0;
    for token in &tokens[1..] {
        match (&source[token.clone()], depth) {
            (",", 0) => {
                arguments.push(start..token.start);
                start = token.end;
            }
            (")", 0) => {
                arguments.push(start..token.start);
                break;
            }
            ("(", _) => depth += 1,
            (")", _) => depth -= 1,
            _ => {}
        }
    }
    arguments
}

/// Each edit of a call: two neighbouring arguments exchanged, or a clamp dropped.
fn edits_of_a_call(source: &str, call: &[Range<usize>]) -> Vec<(Range<usize>, String)> {
    let text = |range: &Range<usize>| &source[range.clone()];
    let arguments = arguments(source, &call[1..]);
    let whole = call[0].start..arguments[arguments.len() - 1].end + 1;
    let kept = match (text(&call[0]), &arguments[..]) {
        ("min" | "max", both) => both.iter().map(|one| format!("({})", text(one))).collect(),
        ("clamp", [value, least, most]) => vec![
            format!("({})", text(value)),
            format!("max({}, {})", text(value), text(least)),
            format!("min({}, {})", text(value), text(most)),
        ],
        _ => Vec::new(),
    };
    let mut edits: Vec<_> = kept.into_iter().map(|kept| (whole.clone(), kept)).collect();
    if edits.is_empty() {
        for pair in arguments.windows(2) {
            let exchanged = format!("{}, {}", text(&pair[1]), text(&pair[0]));
            edits.push((pair[0].start..pair[1].end, exchanged));
        }
    }
    edits
}

/// Every mutant of a source, each with its edited line in a last comment. The choice of a mode is
/// left alone: a mode that draws another's filter has done none of its own work, and is charged.
fn mutants(source: &str) -> Vec<String> {
    let tokens = tokens(source);
    let text = |index: usize| tokens.get(index).map_or("", |token| &source[token.clone()]);
    let mut edits = Vec::new();
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        depth += i32::from(text(index) == "{") - i32::from(text(index) == "}");
        let mut before = (index.saturating_sub(2)..index).map(text);
        if depth == 0 || before.any(|word| ["filteringMode", "case"].contains(&word)) {
            continue;
        }
        if let Some((_, slips)) = EXCHANGES.iter().find(|(right, _)| *right == text(index)) {
            edits.extend(slips.iter().map(|slip| (token.clone(), slip.to_string())));
        }
        if text(index + 1) == "(" && text(index).starts_with(char::is_alphabetic) {
            edits.extend(edits_of_a_call(source, &tokens[index..]));
        }
    }
    let mut mutants = Vec::new();
    for (range, slip) in edits {
        let (before, after) = (&source[..range.start], &source[range.end..]);
        let line = [before.rsplit('\n').next().unwrap(), after.lines().next().unwrap()];
        let edit = format!("{}[{} => {slip}]{}", line[0], &source[range], line[1]);
        mutants.push(format!("{before}{slip}{after}// {}\n", edit.trim().replace('\n', " ")));
    }
    mutants
}

/// Edits whose mistake looks like another one further up. The exhaustive run always takes them.
const WELL_DISGUISED: [&str; 8] = [
    "mix([texels, round(texels) =>",
    "float([max => min](filteringMode",
    "+ 1), [fract => floor](level)",
    "int([floor => round](level))",
    "size = vec2(textureSize(texSlot, [0 => 1]))",
    "return [max => min](floor(",
    "(1 - f) * bilinear([uv, size =>",
    "int(pow([2.0, float(",
];

/// Edits after which several modes have done none of their own work, and are each charged. The
/// exhaustive run takes these too.
const CHARGED_IN_EACH_MODE: [&str; 3] = [
    // The loop never runs for a lone probe, so modes 2 to 4 fetch nothing, as unwritten ones do.
    "for (int i = 0; i [< => >] N; i++)",
    "for (int i = [0 => 1]; i < N; i++)",
    // Modes 2 to 4 take two probes, as mode 5 does.
    "max(filteringMode - 4, [0 => 1])",
];

#[test]
fn one_edit_is_charged_once() {
    let count = Effort::count([4, 30, usize::MAX]);
    let mut class: Vec<String> = STYLES.into_iter().flat_map(mutants).collect();
    Rng::with_seed(1).shuffle(&mut class);
    let others = class.split_off(count.min(class.len()));
    if is_exhaustive() {
        let pinned = [&WELL_DISGUISED[..], &CHARGED_IN_EACH_MODE].concat();
        class.extend(
            others.into_iter().filter(|mutant| pinned.iter().any(|edit| mutant.contains(edit))),
        );
    }
    let sandbox = Sandbox::new();
    for (index, mutant) in class.iter().enumerate() {
        sandbox.write(&format!("class/{index:04}/fragment.glsl"), mutant);
    }

    let marks = sandbox.rows("class");
    assert_eq!(marks.len(), class.len());
    let mut complaints = String::new();
    let mut wrong = 0;
    for (mark, mutant) in marks.iter().zip(&class).filter(|(mark, _)| mark["status"] == "checked") {
        wrong += usize::from(!failing_modes(mark).is_empty());
        let charged: BTreeSet<usize> =
            charged_modes(mark).into_iter().map(|mode| mode.min(5)).collect();
        let is_excused = CHARGED_IN_EACH_MODE.iter().any(|edit| mutant.contains(edit));
        if charged.len() > 1 && !is_excused {
            let all: Vec<_> = (1..=8).map(|mode| codes(mark, mode)).collect();
            let edit = mutant.lines().last().unwrap();
            complaints += &format!("{} {edit}: {charged:?} {all:?}\n", mark["name"]);
        }
    }
    println!("{wrong} of {} mutants are wrong", class.len());
    assert!(complaints.is_empty(), "{complaints}the class is in {:?}", sandbox.folder.keep());
    assert!(4 * wrong >= class.len(), "only {wrong} of {} mutants are wrong", class.len());
}
