//! The settings that reach modes 1–8 only through a uniform, which a student's shader seldom has.

use crate::host::settings::Settings;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Knob {
    Formulas,
    Wrap,
    LodBias,
    MinLod,
    MaxLod,
    MaxAnisotropy,
}

impl Knob {
    const ALL: [Self; 6] = [
        Self::Formulas,
        Self::Wrap,
        Self::LodBias,
        Self::MinLod,
        Self::MaxLod,
        Self::MaxAnisotropy,
    ];

    /// The type and the name of its uniform.
    pub fn uniform(self) -> (&'static str, &'static str) {
        match self {
            Self::Formulas => ("int", "formulas"),
            Self::Wrap => ("int", "wrapMode"),
            Self::LodBias => ("float", "lodBias"),
            Self::MinLod => ("float", "minLod"),
            Self::MaxLod => ("float", "maxLod"),
            Self::MaxAnisotropy => ("float", "maxAnisotropy"),
        }
    }

    /// Those whose uniform is not among these types and names.
    pub(super) fn missing_from(uniforms: &[(String, String)]) -> Vec<Self> {
        let mut missing = Self::ALL.to_vec();
        missing.retain(|knob| {
            !uniforms.iter().any(|(kind, name)| (kind.as_str(), name.as_str()) == knob.uniform())
        });
        missing
    }
}

/// The settings as a shader that lacks these knobs experiences them.
pub fn without(knobs: &[Knob], settings: &Settings) -> Settings {
    let default = Settings::default();
    let mut settings = settings.clone();
    for knob in knobs {
        match knob {
            // Such a shader has formulas all the same, and this setting makes the solution follow them.
            Knob::Formulas => {}
            Knob::Wrap => settings.wrap = default.wrap,
            Knob::LodBias => settings.lod_bias = default.lod_bias,
            Knob::MinLod => settings.min_lod = default.min_lod,
            Knob::MaxLod => settings.max_lod = default.max_lod,
            Knob::MaxAnisotropy => settings.max_anisotropy = default.max_anisotropy,
        }
    }
    settings
}
