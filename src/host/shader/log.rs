//! Reads the errors out of a driver's compile log.
//!
//! | Driver            | Form                       |
//! |-------------------|----------------------------|
//! | Mesa              | `0:12(5): error: text`     |
//! | NVIDIA            | `0(12) : error C1008: text`|
//! | AMD, Intel, Apple | `ERROR: 0:12: text`        |
//!
//! Where a file ends too soon, NVIDIA gives no line: `(0) : error C0000: syntax error, unexpected $end`.

/// The line of an error at the end of the shader. It is past the end of any, and so stands for the last.
const LAST_LINE: usize = usize::MAX;

#[derive(Debug, PartialEq, Eq)]
pub struct Entry {
    pub line: Option<usize>,
    pub message: String,
}

/// The errors, without warnings. A log in no known form is passed on whole.
pub fn errors(log: &str) -> Vec<Entry> {
    let lines: Vec<&str> = log
        .lines()
        .map(|line| line.trim_matches(['\0', ' ']))
        .filter(|line| !line.is_empty())
        .collect();
    let located: Vec<_> = lines.iter().copied().filter_map(located_error).collect();
    if !located.is_empty() {
        return located;
    }
    let message = match lines.join(" ") {
        text if text.is_empty() => "the driver gave no reason".to_owned(),
        text => text.trim_start_matches("error: ").to_owned(),
    };
    vec![Entry { line: None, message }]
}

fn number(text: &str) -> Option<(usize, &str)> {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    Some((text[..digits].parse().ok()?, &text[digits..]))
}

fn located_error(text: &str) -> Option<Entry> {
    if text.starts_with("(0)") && text.contains("$end") {
        let entry = located_error(&format!("0{text}"))?;
        return Some(Entry { line: Some(LAST_LINE), ..entry });
    }
    let marked = text.strip_prefix("ERROR: ");
    let (_file, rest) = number(marked.unwrap_or(text))?;
    let (line, rest) = number(rest.strip_prefix([':', '('])?)?;
    let mut message = rest.split_once(':')?.1;
    if marked.is_none() {
        let (severity, text) = message.split_once(':')?;
        if !severity.contains("error") {
            return None;
        }
        message = text;
    }
    Some(Entry { line: Some(line), message: message.trim().to_owned() })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::shading::{ShaderSource, Written};
    use crate::support::seeded;

    #[test]
    fn a_link_log_has_no_line() {
        let entry = Entry { line: None, message: "no main".into() };
        assert_eq!(errors("error: no main\n"), [entry]);
    }

    #[test]
    fn nvidias_unexpected_end_is_on_the_files_last_line() {
        let message = "syntax error, unexpected $end at token \"<EOF>\"";
        let [entry] = &errors(&format!("(0) : error C0000: {message}\n"))[..] else { panic!() };
        let written = Written::new("s.glsl", "#version 330\nvoid main() {\n  // no brace\n");
        let place = ShaderSource::new(&written, &[]).unwrap().locate(entry.line.unwrap());
        assert_eq!((place.to_string().as_str(), entry.message.as_str()), ("s.glsl:3", message));
    }

    proptest! {
        #![proptest_config(seeded::config())]

        #[test]
        fn each_drivers_form_is_read(line in 1..100_000usize, message in "[a-z'][a-z:() ']{0,30}[a-z]") {
            for log in [
                format!("0:1(2): warning: unused\n0:{line}(5): error: {message}\n"),
                format!("0:{line}(1): preprocessor error: {message}"),
                format!("0(3) : warning C7050: unset\n0({line}) : error C1008: {message}\n"),
                format!("WARNING: 0:2: odd\r\nERROR: 0:{line}: {message}\r\nERROR: 1 compilation errors.\0"),
            ] {
                prop_assert_eq!(errors(&log), [Entry { line: Some(line), message: message.clone() }]);
            }
        }

        #[test]
        fn any_log_gives_a_message(log in "(ERROR: |[0-9]{1,25}|[:()\n é]|error){0,20}") {
            prop_assert!(!errors(&log).is_empty());
        }
    }
}
