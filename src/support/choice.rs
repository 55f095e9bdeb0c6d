//! What every option with a fixed set of values can do: give its name, and step to the next.

use clap::ValueEnum;

pub trait Choice: ValueEnum + PartialEq {
    /// The value as it is spelt on the command line.
    fn name(&self) -> String {
        let value = self.to_possible_value();
        value.map_or_else(String::new, |value| value.get_name().to_owned())
    }

    /// The following value; after the last, the first.
    fn next(&self) -> Self {
        let all = Self::value_variants();
        let here = all.iter().position(|value| value == self).unwrap_or(0);
        all[(here + 1) % all.len()].clone()
    }
}

impl<T: ValueEnum + PartialEq> Choice for T {}

/// The name that `typed` is most likely a misspelling of.
pub fn closest(typed: &str, names: impl IntoIterator<Item = String>) -> Option<String> {
    let typed = typed.to_lowercase();
    names
        .into_iter()
        .map(|name| (strsim::normalized_damerau_levenshtein(&typed, &name), name))
        .filter(|(likeness, _)| *likeness >= 0.45)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, name)| name)
}
