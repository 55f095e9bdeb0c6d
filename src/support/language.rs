//! The two languages. Every text is written in both at once, so a missing one does not compile.

use std::fmt;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
pub enum Language {
    #[default]
    En,
    Zh,
}

impl Language {
    pub fn of_locale() -> Self {
        let has_a_setting = cfg!(any(windows, target_os = "macos"));
        Self::of_environment(
            |name| std::env::var(name).ok(),
            sys_locale::get_locale(),
            has_a_setting,
        )
    }

    /// The POSIX variables count in their order of precedence. Where the system has a setting of its
    /// own, that comes before `LANG`, which an editor's terminal sets to English.
    fn of_environment(
        variable: impl Fn(&str) -> Option<String>,
        system: Option<String>,
        system_is_first: bool,
    ) -> Self {
        let mut locales = [variable("LC_ALL"), variable("LC_MESSAGES"), variable("LANG"), system];
        if system_is_first {
            locales.swap(2, 3);
        }
        match locales.into_iter().flatten().find(|locale| !locale.is_empty()) {
            Some(locale) if locale.starts_with("zh") => Self::Zh,
            _ => Self::En,
        }
    }

    pub fn of(self, text: &Text) -> String {
        self.pick(&text.english, &text.chinese).clone()
    }

    /// Chooses between the cells of a table that holds both languages. A single text is written with
    /// [`text!`].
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

/// The [`Text`] of two format strings, English first. With a language in front, the string in that one.
#[macro_export]
macro_rules! text {
    ($english:literal, $chinese:literal $(,)?) => {
        $crate::support::language::Text { english: format!($english), chinese: format!($chinese) }
    };
    ($language:expr, $english:literal, $chinese:literal $(,)?) => {
        $language.of(&$crate::text!($english, $chinese))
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
                .join(&text!(language, "; ", "；"))
        })
    }

    pub fn followed_by(&self, rest: &Self) -> Self {
        Self::from_fn(|language| language.of(self) + &language.of(rest))
    }

    /// The text followed by a colon and the details.
    pub fn because(&self, details: &Self) -> Self {
        Self::from_fn(|l| [l.of(self), l.of(details)].join(&text!(l, ": ", "：")))
    }

    /// The text as an error that `cause` explains.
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_systems_language_comes_before_lang_but_not_before_lc_all() {
        let with_english = |set: &str, system_is_first| {
            Language::of_environment(
                |name| if name == set { Some("en_US.UTF-8".into()) } else { None },
                Some("zh-CN".into()),
                system_is_first,
            )
        };
        assert_eq!(with_english("LANG", true), Language::Zh);
        assert_eq!(with_english("LANG", false), Language::En);
        assert_eq!(with_english("LC_ALL", true), Language::En);
    }
}
