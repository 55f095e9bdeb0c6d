//! One thing that is wrong in one mode: as it was measured, and in words.

use serde::{Deserialize, Serialize};

pub use super::code::{Code, Severity};
use crate::host::mode::Classic;
use crate::host::size::Size;
use crate::support::language::{Language, Text};

/// A place is the footprint at which a fault showed.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub texture: Size,
    /// dx and dy in texels.
    pub derivatives: [[f32; 2]; 2],
}

/// A fault is a finding before it is put into words.
#[derive(Clone, Debug)]
pub struct Fault {
    pub code: Code,
    /// Measured, then expected.
    values: Option<[f32; 2]>,
    place: Option<Place>,
    detail: Text,
    /// The lower mode whose mistake this is.
    pub origin: Option<Classic>,
}

/// A finding is a fault in words, as reports and JSON give it.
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
}

impl Fault {
    pub fn new(code: Code) -> Self {
        Self { code, values: None, place: None, detail: Text::default(), origin: None }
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

    /// A detail that needs no translation.
    pub fn naming(self, name: impl ToString) -> Self {
        self.detail(Text::literal(name))
    }

    pub fn inherited_from(self, origin: Option<Classic>) -> Self {
        Self { origin, ..self }
    }

    pub fn finding(&self, mode: Classic, language: Language) -> Finding {
        let [measured, expected] =
            self.values.unwrap_or_default().map(|x| number(x, self.code.decimals()));
        let text = self.code.message(language).replace("{m}", &measured).replace("{e}", &expected);
        let text = text.replace("{d}", &language.of(&self.detail));
        let place = self.place.map_or(String::new(), |place| place.in_words(language));
        let origin = self.origin.map(Classic::number);
        let inherited = origin.map_or(String::new(), |n| {
            language.pick(format!("(inherited from mode {n}) "), format!("承袭了模式 {n} 的错误，"))
        });
        let brief =
            format!("{} {} {inherited}{text}", language.pick("mode", "模式"), mode.number());
        let values = self.values.unwrap_or([f32::NAN; 2]);
        let [measured, expected] = values.map(|x| if x.is_finite() { Some(x) } else { None });
        Finding {
            severity: self.code.severity(),
            code: self.code,
            message: format!("{brief}{place}"),
            brief,
            measured,
            expected,
            inherited_from: origin,
        }
    }
}

impl Place {
    fn in_words(self, language: Language) -> String {
        let texture = self.texture;
        let [dx, dy] =
            self.derivatives.map(|[u, v]| format!("({}, {})", number(u, 2), number(v, 2)));
        language.pick(
            format!(" [{texture} texture, dx {dx}, dy {dy} texels]"),
            format!("［纹理 {texture}，dx {dx}，dy {dy} 纹素］"),
        )
    }
}

fn number(x: f32, decimals: usize) -> String {
    let scale = 10f32.powi(decimals as i32);
    // Adding zero turns a negative zero into a plain one.
    format!("{:.decimals$}", (x * scale).round() / scale + 0.0)
}
