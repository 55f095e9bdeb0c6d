//! One thing that is wrong in one mode: as it was measured, and in words.

use serde::{Deserialize, Serialize};

pub use super::code::{Code, Severity};
use super::groups;
use crate::host::mode::Classic;
use crate::images::Size;
use crate::support::language::{Language, Text};
use crate::text;

/// The footprint at which a fault showed.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub texture: Size,
    /// dx and dy in texels.
    pub derivatives: [[f32; 2]; 2],
}

/// A finding before it is put into words.
#[derive(Clone, Debug)]
pub struct Fault {
    pub code: Code,
    /// That of its code, unless it shows only in a corner.
    pub severity: Severity,
    /// The measured value, then the expected one.
    values: Option<[f32; 2]>,
    place: Option<Place>,
    detail: Text,
    /// What the measurement shows of this shader, and need not of others with this code.
    hint: Option<Text>,
    /// The lower mode whose mistake this is.
    pub origin: Option<Classic>,
    pub other_filter: Option<OtherFilter>,
}

/// A mode draws what would be right in another.
#[derive(Clone, Copy, Debug)]
pub struct OtherFilter {
    pub mode: Classic,
    /// Whether that is all that is wrong. A slip can also leave a lower mode's filter, as a level that
    /// is stuck at 0 leaves bilinear.
    pub is_misnumbered: bool,
}

/// A fault in words, as reports and JSON give it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finding {
    pub severity: Severity,
    pub code: Code,
    pub message: String,
    /// The message without the footprint at its end.
    pub brief: String,
    pub measured: Option<f32>,
    pub expected: Option<f32>,
    pub inherited_from: Option<i32>,
    /// The other mode whose filter this one draws.
    pub draws_filter_of: Option<i32>,
}

impl Fault {
    pub fn new(code: Code) -> Self {
        Self {
            code,
            severity: code.severity(),
            values: None,
            place: None,
            detail: Text::default(),
            hint: None,
            origin: None,
            other_filter: None,
        }
    }

    pub fn into_a_warning(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }

    pub fn values(self, measured: f32, expected: f32) -> Self {
        Self { values: Some([measured, expected]), ..self }
    }

    pub fn at(self, place: impl Into<Place>) -> Self {
        Self { place: Some(place.into()), ..self }
    }

    pub fn detail(self, detail: Text) -> Self {
        Self { detail, ..self }
    }

    pub fn hint(self, hint: impl Into<Option<Text>>) -> Self {
        Self { hint: hint.into(), ..self }
    }

    /// Adds a detail that needs no translation.
    pub fn naming(self, name: impl ToString) -> Self {
        self.detail(Text::literal(name))
    }

    pub fn named_as(self, other: &Self) -> Self {
        Self { code: other.code, detail: other.detail.clone(), hint: other.hint.clone(), ..self }
    }

    pub fn inherited_from(self, origin: Option<Classic>) -> Self {
        Self { origin, ..self }
    }

    pub fn finding(&self, mode: Classic, language: Language) -> Finding {
        let subject = format!("{} {}", text!(language, "mode", "模式"), mode.number());
        let origin = self.origin.map(Classic::number);
        let inherited = match origin {
            Some(n) => text!(language, " (inherited from mode {n}) ", "（承袭了模式 {n} 的错误）"),
            None => " ".to_owned(),
        };
        // A vertex shader or a uniform is in no mode, so its finding says the same in all.
        let is_in_a_mode = !groups::VERTEX.contains(&self.code) && self.code != Code::ModeUniform;
        let (predicate, place) = match origin {
            Some(n) if is_in_a_mode => (
                text!(
                    language,
                    "is not right yet: mend mode {n} first",
                    "还不正确：请先改正模式 {n}"
                ),
                None,
            ),
            _ => (self.explanation(mode, language), self.place),
        };
        let brief = subject + &inherited + &predicate;
        let place = place.map_or(String::new(), |place| place.in_words(language));
        let values = if self.shown_values().is_some() { self.values } else { None };
        let [measured, expected] =
            values.unwrap_or([f32::NAN; 2]).map(|x| if x.is_finite() { Some(x) } else { None });
        Finding {
            severity: self.severity,
            code: self.code,
            message: format!("{brief}{place}"),
            brief,
            measured,
            expected,
            inherited_from: origin,
            draws_filter_of: self.other_filter.map(|other| other.mode.number()),
        }
    }

    /// What the mode does, and where to look.
    fn explanation(&self, mode: Classic, language: Language) -> String {
        let Some(other) = self.other_filter else {
            return self.predicate(language) + &self.where_to_look(mode, language);
        };
        let (number, name) = (other.mode.number(), other.mode.name());
        // Modes 5–8 are one function, whose limit may be wrong in the call or inside it.
        if other.is_misnumbered && !(mode.is_anisotropic() && other.mode.is_anisotropic()) {
            return text!(
                language,
                "draws the filter of mode {number} ({name}), and not its own: follow what runs for this mode, from main() on",
                "画出的是模式 {number}（{name}）的过滤，而不是自己的：请从 main() 开始，检查这个模式实际执行了哪些代码"
            );
        }
        let result = text!(
            language,
            ". It thus draws the filter of mode {number} ({name})",
            "。它画出的因此是模式 {number}（{name}）的过滤"
        );
        self.predicate(language) + &result + &self.where_to_look(mode, language)
    }

    /// What the mode does. Two equal numbers would explain nothing, so then there is only the title.
    fn predicate(&self, language: Language) -> String {
        let mut text = self.code.message(language).to_owned();
        if let Some([measured, expected]) = self.shown_values() {
            text = text.replace("{m}", &measured).replace("{e}", &expected);
        } else if text.contains("{m}") {
            text = format!(
                "{}{}",
                text!(language, "has this fault: ", "有这样的问题："),
                self.code.title(language)
            );
        }
        let measured = Text::literal(text.replace("{d}", &language.of(&self.detail)));
        match &self.hint {
            Some(hint) if text.contains([':', '：']) => {
                language.of(&Text::list(&[measured, hint.clone()]))
            }
            Some(hint) => language.of(&measured.because(hint)),
            None => language.of(&measured),
        }
    }

    /// The starter's functions in which a mistake that first shows in this mode can lie.
    fn where_to_look(&self, mode: Classic, language: Language) -> String {
        let is_in_the_texels = groups::VAGUE_ABOUT_TEXELS.contains(&self.code);
        let is_in_the_level = groups::VAGUE_ABOUT_THE_LEVEL.contains(&self.code);
        let is_elsewhere = groups::VAGUE_OTHERWISE.contains(&self.code);
        let functions: &[&str] = match mode {
            _ if !is_in_the_texels && !is_in_the_level && !is_elsewhere => return String::new(),
            Classic::Nearest => &["nearest()"],
            Classic::Bilinear => &["bilinear()"],
            Classic::BilinearMipmap if is_in_the_texels => &["bilinear()", "bilinearWithMipmap()"],
            Classic::BilinearMipmap if is_in_the_level => {
                &["calcMipmapLevel()", "bilinearWithMipmap()"]
            }
            Classic::BilinearMipmap => &["calcMipmapLevel()", "bilinearWithMipmap()", "bilinear()"],
            Classic::Trilinear if is_in_the_level => &["trilinear()", "calcMipmapLevel()"],
            Classic::Trilinear => &["trilinear()"],
            _ => &["anisotropic()"],
        };
        let functions = functions.join(language.pick(" or ", " 或 "));
        text!(language, ". Look in the starter's {functions}", "。请检查模板中的 {functions}")
    }

    /// The measured and the expected value, with a decimal more if it takes that to tell them apart.
    fn shown_values(&self) -> Option<[String; 2]> {
        let values = self.values?;
        let decimals = self.code.decimals();
        let mut attempts =
            (decimals..=decimals + 1).map(|decimals| values.map(|x| number(x, decimals)));
        attempts.find(|[measured, expected]| measured != expected)
    }
}

impl Place {
    fn in_words(self, language: Language) -> String {
        let texture = self.texture;
        let [dx, dy] =
            self.derivatives.map(|[u, v]| format!("({}, {})", number(u, 2), number(v, 2)));
        text!(
            language,
            " [{texture} texture, dx {dx}, dy {dy} texels]",
            "［纹理 {texture}，dx {dx}，dy {dy} 纹素］"
        )
    }
}

fn number(x: f32, decimals: usize) -> String {
    let scale = 10f32.powi(decimals as i32);
    // Adding zero turns a negative zero into a plain one.
    format!("{:.decimals$}", (x * scale).round() / scale + 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_finding_is_a_sentence() {
        for &code in Code::ALL {
            let fault = Fault::new(code).values(1.0, 2.0).naming("x");
            for (language, subject) in [(Language::En, "mode 3 "), (Language::Zh, "模式 3 ")] {
                let own = fault.finding(Classic::BilinearMipmap, language).message;
                let predicate = own.strip_prefix(subject).unwrap();
                assert!(
                    predicate.starts_with(char::is_alphabetic) && !predicate.contains(['{', '}']),
                    "{own}"
                );
                assert!(!own.contains("，的") && !own.contains("  "), "{own}");
            }
        }
    }

    #[test]
    fn an_inherited_finding_only_says_which_mode_to_mend() {
        let fault = Fault::new(Code::LevelNoLog2).values(1.0, 2.0).hint(Text::literal("a hint"));
        let inherited = fault.inherited_from(Some(Classic::BilinearMipmap));
        assert_eq!(
            inherited.finding(Classic::Trilinear, Language::En).message,
            "mode 4 (inherited from mode 3) is not right yet: mend mode 3 first"
        );
    }

    #[test]
    fn a_finding_never_shows_two_equal_values() {
        let finding = |measured| {
            Fault::new(Code::LevelWrong)
                .values(measured, 0.2)
                .finding(Classic::Trilinear, Language::En)
        };
        assert!(
            finding(0.203).message.starts_with("mode 4 reads level 0.203 where 0.200 is expected")
        );
        assert!(finding(0.2).message.starts_with("mode 4 has this fault: wrong level. Look in"));
        assert_eq!((finding(0.2).measured, finding(0.2).expected), (None, None));
    }
}
