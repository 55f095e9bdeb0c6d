//! The two languages. Every text is written in both at once, so a missing one does not compile.

use std::fmt;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

/// This is the language that messages are shown in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
pub enum Language {
    #[default]
    En,
    Zh,
}

impl Language {
    /// The POSIX variables in their order of precedence, then the system's own setting.
    pub fn of_locale() -> Self {
        let variable = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        let locale = ["LC_ALL", "LC_MESSAGES", "LANG"].into_iter().find_map(variable);
        match locale.or_else(sys_locale::get_locale) {
            Some(locale) if locale.starts_with("zh") => Self::Zh,
            _ => Self::En,
        }
    }

    pub fn of(self, text: &Text) -> String {
        self.pick(&text.english, &text.chinese).clone()
    }

    pub fn pick<T>(self, english: T, chinese: T) -> T {
        match self {
            Self::En => english,
            Self::Zh => chinese,
        }
    }
}

/// A message in both languages. As an error it displays in English.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text {
    pub english: String,
    pub chinese: String,
}

/// The [`Text`] of two format strings, English first.
#[macro_export]
macro_rules! text {
    ($english:literal, $chinese:literal $(,)?) => {
        $crate::support::language::Text { english: format!($english), chinese: format!($chinese) }
    };
}

impl Text {
    pub fn from_fn(in_language: impl Fn(Language) -> String) -> Self {
        Self { english: in_language(Language::En), chinese: in_language(Language::Zh) }
    }

    /// Something that needs no translation, such as a path.
    pub fn literal(text: impl ToString) -> Self {
        Self { english: text.to_string(), chinese: text.to_string() }
    }

    /// An error's own text. What the system or a library said stays in English.
    pub fn of_error(error: &anyhow::Error) -> Self {
        let own = error.chain().next().and_then(|outermost| outermost.downcast_ref::<Self>());
        own.cloned().unwrap_or_else(|| Self::literal(format!("{error:#}")))
    }

    /// Several texts, each on a line of its own.
    pub fn lines(texts: &[Self]) -> Self {
        Self::from_fn(|language| {
            texts.iter().map(|text| language.of(text)).collect::<Vec<_>>().join("\n")
        })
    }

    /// Several texts in one sentence.
    pub fn list(texts: &[Self]) -> Self {
        Self::from_fn(|language| {
            texts
                .iter()
                .map(|text| language.of(text))
                .collect::<Vec<_>>()
                .join(language.pick("; ", "；"))
        })
    }

    /// This, a colon, and the details.
    pub fn because(&self, details: &Self) -> Self {
        Self::from_fn(|l| [l.of(self), l.of(details)].join(l.pick(": ", "：")))
    }

    /// This as an error that `cause` explains.
    pub fn caused_by(&self, cause: &anyhow::Error) -> anyhow::Error {
        self.because(&Self::of_error(cause)).into()
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.english)
    }
}

impl std::error::Error for Text {}
