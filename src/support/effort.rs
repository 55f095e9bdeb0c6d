//! How many cases the tests try. The unit tests and the command tests share this file.

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Effort {
    /// Plain `cargo test`.
    Quick,
    /// `TEXFILTER_EXHAUSTIVE=1`, as in `.ci/run`: each written case, and samples of the generated ones.
    Exhaustive,
    /// `TEXFILTER_EXHAUSTIVE=full`: the counts that the docs quote.
    Full,
}

impl Effort {
    pub fn asked() -> Self {
        match std::env::var_os("TEXFILTER_EXHAUSTIVE") {
            None => Self::Quick,
            Some(value) if value == "full" => Self::Full,
            Some(_) => Self::Exhaustive,
        }
    }

    /// Of the counts for a quick, an exhaustive and a full run, the one for this run.
    pub fn count<T: Copy>(counts: [T; 3]) -> T {
        counts[Self::asked() as usize]
    }
}
