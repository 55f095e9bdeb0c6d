//! The settings that reach a shader through a uniform, which somebody else's shader seldom has.

use crate::host::settings::{Formulas, Settings};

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
    pub const ALL: [Self; 6] = [
        Self::Formulas,
        Self::Wrap,
        Self::LodBias,
        Self::MinLod,
        Self::MaxLod,
        Self::MaxAnisotropy,
    ];

    /// Those that a sampler can apply in a shader's place.
    pub(super) const OF_THE_SAMPLER: [Self; 4] =
        [Self::LodBias, Self::MinLod, Self::MaxLod, Self::MaxAnisotropy];

    /// Its option on the command line.
    pub fn option(self) -> &'static str {
        match self {
            Self::Formulas => "--formulas",
            Self::Wrap => "--wrap",
            Self::LodBias => "--lod-bias",
            Self::MinLod => "--min-lod",
            Self::MaxLod => "--max-lod",
            Self::MaxAnisotropy => "--max-anisotropy",
        }
    }

    /// Whether the settings have it away from its default.
    pub fn is_turned(self, settings: &Settings) -> bool {
        match self {
            Self::Formulas => settings.formulas != Formulas::default(),
            _ => without(&[self], settings) != *settings,
        }
    }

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
