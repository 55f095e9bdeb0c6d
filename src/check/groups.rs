//! The groups into which the codes fall, for blame, for the order of findings and for their words.

use super::code::Code::{self, *};

// ---- Each error is in one of these, or is listed in the test as standing alone.

/// The findings that only say what was measured. Any lower mistake may be their cause.
pub const UNNAMED: &[Code] = &[Mismatch, NotFinite, PositionWrong, LevelWrong];

pub const COLORS: &[Code] =
    &[Gamma, ColorChanged, WeightsSum, ProbesAverage, OneProbe, BlendVanishes];
pub const POSITIONS: &[Code] =
    &[UvFlipped, UvTransposed, FixedSize, SizeSwapped, PositionOffset, LevelPosition];
pub const WEIGHTS: &[Code] = &[
    WeightsUnits,
    WeightsConstant,
    WeightsReversed,
    WeightsSwapped,
    TexelTwice,
    CornerRounded,
    WeightsWrong,
];
/// Mistakes in the level whose names fit any formula that is bent in some way.
pub const LEVELS: &[Code] = &[
    ReadsOutside,
    LevelConstant,
    LevelNoLog2,
    LevelOffByOne,
    LevelShifted,
    LevelScaled,
    LevelAspect,
    LevelFixedSize,
    LevelAxis,
    LevelCapTooLow,
    LevelFloorTooHigh,
];
/// Mistakes in the level whose names fit one formula alone.
pub const OWN_LEVELS: &[Code] = &[LevelMissing, LevelNotDivided, LevelMAdded, FetchFromBase];
pub const BLENDS: &[Code] = &[NoBlend, BlendWeight, BlendWithoutFract, LevelBlended];
pub const COUNTS: &[Code] = &[ProbesTooFew, ProbesTooMany, LimitIgnored];
pub const PLACES: &[Code] = &[ProbesAxis, ProbesSpread, ProbesOffCentre, ProbesTogether];
pub const ANYTHING: &[&[Code]] =
    &[COLORS, POSITIONS, WEIGHTS, LEVELS, OWN_LEVELS, &[LevelRounding], BLENDS, COUNTS, PLACES];

/// The mistakes of the vertex stage, which spoil every mode.
pub const VERTEX: &[Code] = &[VertexPosition, VertexUv, NoPerspective, UnfedInput];

// ---- A code may be in any of these as well.

/// The `BLENDS` that a mode can have which is meant to blend.
pub const WRONG_BLENDS: &[Code] = &[NoBlend, BlendWeight, BlendWithoutFract];

/// The errors that hold even if the shader cannot be told which mode to draw.
pub const WHATEVER_THE_MODE: &[Code] = &[BuiltinSampler, NotImplemented, EndlessLoop];

/// The errors whose words do not point to a line, so that their findings name the starter's functions.
pub const VAGUE_ABOUT_TEXELS: &[Code] =
    &[PositionOffset, PositionWrong, LevelPosition, WeightsWrong];
pub const VAGUE_ABOUT_THE_LEVEL: &[Code] =
    &[LevelWrong, LevelMissing, LevelConstant, LevelShifted, LevelOffByOne, ReadsOutside];
pub const VAGUE_OTHERWISE: &[Code] = &[
    Mismatch,
    NotFinite,
    WeightsSum,
    ProbesTooFew,
    ProbesTooMany,
    ProbesAxis,
    ProbesSpread,
    ProbesOffCentre,
];

/// The warnings that are only about an edge or a rare footprint, and so stand after the others.
pub const CORNERS: &[Code] = &[
    NoWrap,
    EdgeWeights,
    Truncation,
    NegativeRemainder,
    LevelCapped,
    PastLastLevel,
    LastLevelPartial,
    ZeroDerivative,
    SymmetricFootprint,
    WholePosition,
];

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::code::Severity;

    /// The errors that no other mistake can look like, so that they need no group.
    #[rustfmt::skip]
    const STANDING_ALONE: &[Code] = &[
        // The submission did not run, or is held to --strict.
        CompileError, Unreadable, Timeout, Crashed, Uncertain, CourseFormulas, Approximation,
        // These are found outside the modes, and charged where they are found.
        ModeUniform, UnsetUniform,
        // Each is one place in the code, which the diagnosis itself follows down the modes.
        BuiltinSampler, EndlessLoop, NotImplemented,
        // Only mode 1 or 2 can have these, and only modes 5–8 the last two, which predict every probe.
        NearestBlends, LevelUnwanted, ProbesUnits, ProbesIntegerDivision,
    ];

    #[test]
    fn every_error_is_in_one_group_or_stands_alone() {
        let listed = [&ANYTHING.concat(), UNNAMED, VERTEX, STANDING_ALONE].concat();
        for code in Code::ALL {
            let expected = usize::from(code.severity() == Severity::Error);
            assert_eq!(listed.iter().filter(|&other| other == code).count(), expected, "{code:?}");
        }
    }
}
