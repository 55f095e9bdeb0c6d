//! Every tolerance of the checker, with its reason. `docs/grading.md` gives those that can fail a mode.

// ---- Weights and colours, as shares of full scale ------------------------------------------------

/// A weight or a colour may be off by this much, which covers rounding to 8 bits more than once.
pub const WEIGHT: f32 = 0.012;
/// A weight below one step of 8 bits does not show.
pub const NEGLIGIBLE_WEIGHT: f32 = 0.0045;
/// A weight below this does not show in one texel of a filter that reads many, each with a small weight.
pub const NEGLIGIBLE_TEXEL_WEIGHT: f32 = 1e-4;
/// Enormous weights cancel only on paper: a float keeps about this share of their sum.
pub const CANCELLATION: f32 = 1e-6;
/// Probes that each round add up their errors, to at most this many times [`WEIGHT`].
pub const MOST_ROUNDINGS: f32 = 2.5;
/// The colour on random texels is predicted from many measured weights, each a little off.
pub const PREDICTED_COLOR: f32 = 2.0 * WEIGHT;
/// Float arithmetic alone changes a flat colour by less than this.
pub const UNROUNDED_COLOR: f32 = 2e-4;
/// Two colours that are closer than this are the same number.
pub const SAME_COLOR: f32 = 1e-6;

/// A colour may differ this much without the checker's edits, which let a driver round otherwise.
pub const UNTOUCHED_COLOR: f32 = 0.02;
/// A driver's own rounding can tip a texel, a level or a count of probes in this many cases of a
/// mode.
pub const CASES_AT_A_TIE: usize = 2;
/// A probe lands on a whole position in about one case of a mode. More failures are no accident.
pub const CASES_HIT_BY_CHANCE: usize = 6;

// ---- Positions, in texels of the level that is read ----------------------------------------------

/// A position this near a border may be rounded either way.
pub const TIE: f32 = 0.02;
/// A level's share of a pixel must be this large before its weights are used to find the texel centres.
pub const TELLING_SHARE: f32 = 0.3;
/// Under magnification, modes 5–8 may reconstruct with any kernel that is centred this well.
pub const SMOOTH_KERNEL_CENTRE: f32 = 0.12;
/// A probe's place is known this well from its four weights.
pub const PLACE_FROM_WEIGHTS: f32 = 0.02;
/// Without its weights a probe is known only to lie among its four texels.
pub const PLACE_FROM_TEXELS: f32 = 0.5;

/// If its fetches do not even come in squares, a probe is known only to lie within a texel of each.
pub const PLACE_FROM_ONE_TEXEL: f32 = 1.0;

// ---- Levels --------------------------------------------------------------------------------------

/// The level of modes 1–4 may be off by this much. Drivers' `log2` is approximate, and a blend's weight may have 8 bits.
pub const LEVEL: f32 = 0.03;
/// The level of modes 5–8 may be off by this much, since the extension leaves their scheme open.
pub const LEVEL_OF_A_SCHEME: f32 = 0.2;
/// A guard such as `max(dot(d, d), 1e-6)` keeps a derivative this long in uv, or adds as much in
/// quadrature. That is less than a texel of the assignment's texture, so it does not show there.
pub const GUARD_IN_UV: f32 = 1e-3;
/// A mean level this near a whole number is that level alone: the other weighs less than [`WEIGHT`].
pub const WHOLE_LEVEL: f32 = 0.011;
/// A ratio Pmax / Pmin this near a whole number may be rounded either way.
pub const RATIO: f32 = 0.02;
/// Rounding noise that must not give a square footprint a second probe.
pub const RATIO_NOISE: f32 = 1e-3;

// ---- Probes, as shares of the footprint's length unless it says otherwise ------------------------

/// The probes' mean may be this far from the pixel's centre. Sixteen probes at i/N − ½ are half as far.
pub const CENTRE: f32 = 0.06;
/// The probes' mean may be further off by this share of a texel, since the weights that place it are
/// rounded.
pub const CENTRE_IN_TEXELS: f32 = 0.03;
/// The mean may also be off by this share of the doubt about each probe's place, some of which
/// averages out.
pub const CENTRE_DOUBT: f32 = 0.7;
/// Jittered probes are centred on average: their mean over n pixels may be this many standard
/// errors away. Chance passes that once in 16 000 times.
pub const JITTER_ERRORS: f32 = 4.0;
/// Probes are jittered if their centre moves this much from one pixel to the next.
pub const LEAST_JITTER: f32 = 0.004;
/// The probes' deviation across the footprint is at most this share of its width. Two rows along its
/// edges have 0.5.
pub const ACROSS: f32 = 0.6;
/// The probes span at least this share of what the tightest spacing in use does.
pub const LEAST_SPAN: f32 = 0.85;
/// The probes' deviation along the footprint is at least this. The extension's two probes have 1/6.
pub const LEAST_DEVIATION: f32 = 0.12;
/// Probes of equal weight span at most this. From end to end is 1.
pub const MOST_SPAN: f32 = 1.12;
/// Weighted probes may reach further, with at most this deviation. The pixel's Gaussian has 0.5.
pub const MOST_DEVIATION: f32 = 0.55;
/// No gap is wider than this many shares of the fewest probes. Two from end to end leave 2.
pub const WIDEST_GAP: f32 = 2.3;
/// Probes count as weighted if one differs from their mean weight by this share of it.
pub const EQUAL_WEIGHTS: f32 = 0.1;

// ---- The vertex shader ---------------------------------------------------------------------------

/// The share of the surface's pixels that another order of multiplication may move off its outline.
pub const MISPLACED_PIXELS: f32 = 0.01;
/// The error in uv that interpolation may have; a third of a texel of the assignment's texture.
pub const VERTEX_UV: f32 = 5e-4;
/// A w this near 1 on a tilted surface has been divided out.
pub const AFFINE_W: f32 = 1e-4;

// ---- A gamma curve on the result -----------------------------------------------------------------

/// Partial sums this near 0 or 1 say nothing about a curve, since every curve keeps those two.
pub const CURVE_ENDS: f32 = 0.02;
/// There is no curve if complementary sums miss 1 by less than this, on average.
pub const NO_CURVE: f32 = 0.01;
/// A curve is believed only if undoing it brings them this near.
pub const FITTED_CURVE: f32 = 0.004;

/// The tolerances that choose the name of a method or of a mistake, and whether it is a lower mode's.
/// They decide a mark in one way: modes 5–8 lose their wider allowances where they are seen to share
/// a mistake.
pub mod naming {
    /// A derivative runs along an axis of the texture if its other part is below this share.
    pub const UPRIGHT: f32 = 0.03;
    /// A derivative runs along u if that part is more than this share of the longer derivative.
    pub const ALONG_U: f32 = 0.99;
    /// A footprint this many times as long as wide gives one level however it is measured.
    pub const THIN: f32 = 5.0;
    /// A footprint less than this many times as long as wide has no direction to speak of.
    pub const NEARLY_ROUND: f32 = 1.5;
    /// A scheme's formula must predict the level this well.
    pub const SCHEME_LEVEL: f32 = 0.04;
    /// A spacing's formula must predict the span this well, as a share of the footprint.
    pub const SPACING: f32 = 0.03;

    /// The three channels have one exponent if they agree to this share of it.
    pub const SAME_EXPONENT: f32 = 0.06;
    /// The logarithm of an exponent is at least this far from 0 before it is called gamma.
    pub const LEAST_GAMMA: f32 = 0.15;
    /// A guess must predict a weight or a sum of weights this well, being made of several.
    pub const WEIGHT: f32 = 3.0 * super::WEIGHT;
    /// Twice a weight is this near a whole number if the weight is only ever 0, ½ or 1.
    pub const STEPPED_WEIGHT: f32 = 4.0 * super::WEIGHT;
    /// Where a position is this near a texel's centre, probes fall on either side of it and show no
    /// one weight.
    pub const NEAR_A_BORDER: f32 = 0.03;
    /// A coarser level is read in the wrong place if it is off by this many of its texels.
    pub const LEVEL_POSITION: f32 = 0.06;
    /// A shift moves the pixels of a level alike to within this many of its texels, and a wrong size does not.
    pub const UNEVEN_OFFSET: f32 = 0.1;
    /// A coarser level may be off by this much where only the texels can be believed, and not their weights.
    pub const LEVEL_POSITION_FROM_TEXELS: f32 = 0.4;

    /// A texel this near the right one comes from a slip in an index, and not in the scale.
    pub const NEARBY_TEXEL: f32 = 3.0;
    /// Any position is near some repetition of a smaller texture, so a smaller size proves nothing.
    pub const LEAST_FIXED_SIZE: u32 = 16;

    /// A guess must predict a level this well.
    pub const LEVEL: f32 = 2.0 * super::LEVEL;
    /// A level with M added twice is predicted this roughly, since M and the level may be rounded,
    /// and N may be another.
    pub const LEVEL_WITH_M_ADDED: f32 = 1.5;
    /// Mode 3 may round to the nearest level or up, so a shift of its level is known only this well.
    pub const ROUNDED_SHIFT: f32 = 1.7;
    /// Below this level, a right formula with another M or another N may come out negative.
    pub const NEARLY_MAGNIFIED: f32 = 1.6;
    /// Above this level, a texel's place is far from its place on level 0.
    pub const WELL_MINIFIED: f32 = 1.0;
    /// A mode that never passes this level stays at level 0. A length in uv is less.
    pub const STAYS_AT_BASE: f32 = 0.3;
    /// A level that never changes by this much is constant. A length in uv adds less to it.
    pub const CONSTANT_LEVEL: f32 = 0.3;
    /// Weights whose sum changes from pixel to pixel upset the share of each level by this much.
    pub const LEVEL_BEHIND_UNEVEN_SUMS: f32 = 0.6;
    /// A probe reads mode 4's level for its share of the footprint if it is this near.
    pub const SAME_AS_MODE_4: f32 = 0.08;
    /// A probe may be this far from mode 4's level on a texture that is not square, where a wrong scale also changes the count.
    pub const SAME_AS_MODE_4_UNLESS_SQUARE: f32 = 0.35;
    /// Mode 4's level is right if it is this near OpenGL's.
    pub const MODE_4_IS_RIGHT: f32 = 0.05;
    /// A level follows from the number of probes if it is this near what they give.
    pub const LEVEL_FROM_COUNT: f32 = 0.1;

    /// Probes are in one place if their deviation is below this share of the footprint.
    pub const ONE_PLACE: f32 = 0.03;
    /// A probe is at an end of the footprint if it is within this share of the length from there.
    pub const AT_AN_END: f32 = 0.06;
    /// A probe that is thrown across the texture is known to this many texels of its level.
    pub const STRAY_PROBE: f32 = 2.0;
    /// Probes whose deviation is this many times the footprint's length are scattered.
    pub const SCATTERED: f32 = 2.0;
    /// Probes that are this many degrees from the footprint's long side have another direction.
    pub const AXIS_DEGREES: f32 = 25.0;
    /// A shift runs along the footprint if less than this share of it runs across.
    pub const SHIFT_ALONG: f32 = 0.5;
}
