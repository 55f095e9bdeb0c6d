//! Mistakes in which texels are read.

use nalgebra_glm::Vec2;

use super::comparison::{Comparison, samples, worst};
use super::history::{History, ReadingFound};
use super::{axes, weights};
use crate::check::exam::cases::{Purpose, TestTexture};
use crate::check::exam::footprint::BOTH;
use crate::check::exam::reading::{
    Addressing, CentreSign, Orientation, Reading, SampleTest, Scale, mean_offset,
};
use crate::check::exam::sample::{Fetch, Observation, Sample, Trial};
use crate::check::exam::shortfall::Shortfall;
use crate::check::finding::{Code, Fault};
use crate::check::tolerances::{self, naming};
use crate::host::mode::Classic;
use crate::host::settings::Formulas;
use crate::images::Size;
use crate::text;

/// Finds how the mode reads its texels, and what is wrong with that.
pub fn examine(
    mode: Classic,
    seen: &Observation,
    trials: &[&Trial],
    history: &History,
) -> (ReadingFound, Vec<Fault>) {
    let mut usable = trials.to_vec();
    usable.retain(|trial| is_on_usable_levels(trial));
    // The trials in which the mode makes one read, or several at one place.
    let mut single = usable.clone();
    single.retain(|trial| trial.case.purpose == Purpose::Position);
    if single.is_empty() && !mode.is_anisotropic() {
        // A size that is hard-coded need not halve evenly, so the coarser levels would not show it.
        if let Some(below) = history.first_with(Code::FixedSize).and_then(|record| record.found) {
            return (ReadingFound { holds_on_all_levels: false, ..below }, Vec::new());
        }
        single = usable.clone();
    }
    if single.is_empty() {
        // Its own reading cannot be seen; that of the mode below is the best guess.
        return (history.last().and_then(|below| below.found).unwrap_or(unknown()), Vec::new());
    }
    let Some(mut reading) = first_guess_that_fits(mode, &single) else {
        return unrecognised(mode, seen, &single, history);
    };

    // Probes that are off centre move even a magnified read a little.
    let right = reading.addressing.with_right_centres();
    let beyond = (reading.addressing.shifts[0] - right.shifts[0]).amax();
    let is_right_below = history.first_with(Code::PositionOffset).is_none();
    if mode.is_anisotropic() && is_right_below && beyond < tolerances::SMOOTH_KERNEL_CENTRE {
        reading.addressing = right;
    }

    let test = sample_test(mode, reading.has_weights);
    let mut faults = Vec::new();
    faults.extend(addressing_fault(mode, reading.addressing, &single));
    if !reading.has_weights {
        let fault = weight_fault(mode, reading.addressing, &single);
        // Modes 5–8 may reconstruct with other weights, unless they have them from a mistake.
        let is_a_choice = mode.is_anisotropic() && history.first_with(fault.code).is_none();
        if is_a_choice && reading.addressing.passes(Addressing::is_smooth, &single) {
            reading.has_weights = true;
        } else {
            faults = with_the_weights(faults, fault);
        }
    }
    let (found, fault) = on_coarser_levels(mode, reading, test, &usable, history);
    faults.extend(fault);
    (found, faults)
}

/// Adds a mistake in the weights to those in the position. Four shifted texels show a shifted position
/// only if their weights are those of that position, in an order that has another cause.
fn with_the_weights(mut faults: Vec<Fault>, weights: Fault) -> Vec<Fault> {
    let offset = faults.iter().position(|fault| fault.code == Code::PositionOffset);
    match (offset, weights.code) {
        (None, _) | (_, Code::WeightsSwapped | Code::TexelTwice) => faults.push(weights),
        (Some(offset), Code::CornerRounded) => faults[offset] = weights,
        // Weights that ignore the position are wrong whichever texels they are given to.
        (Some(offset), Code::WeightsConstant) => {
            faults[offset].code = Code::PositionWrong;
            faults.push(weights);
        }
        // Which of four texels has which weight means nothing while they are the wrong four:
        // i - 1 for i + 1 looks like reversed weights one texel back.
        (Some(offset), _) => faults[offset].code = Code::PositionWrong,
    }
    faults
}

/// Whether a trial's levels exist, and are fine enough to keep it clear of the texture's edges.
pub fn is_on_usable_levels(trial: &Trial) -> bool {
    let long = trial.case.dx.norm().max(trial.case.dy.norm()) * trial.case.texture.most_scale();
    // Odd sizes halve in more than one way, which is only a warning.
    let coarsest =
        if trial.case.texture == TestTexture::Odd { 0 } else { long.log2().ceil().max(1.0) as i32 };
    trial.levels().all(|level| (0..=coarsest).contains(&level))
}

fn unknown() -> ReadingFound {
    let reading = Reading { addressing: Addressing::right(Formulas::Gl), has_weights: false };
    ReadingFound { reading, holds_on_all_levels: false }
}

fn sample_test(mode: Classic, has_weights: bool) -> SampleTest {
    if !has_weights {
        Addressing::has_right_texels
    } else if mode == Classic::Nearest {
        Addressing::is_nearest
    } else {
        Addressing::is_bilinear
    }
}

/// One that explains the weights too is preferred to one that explains only the texels.
fn first_guess_that_fits(mode: Classic, single: &[&Trial]) -> Option<Reading> {
    for has_weights in [true, false] {
        let guesses = guesses(mode, CentreSign::of(mode, has_weights), single);
        let test = sample_test(mode, has_weights);
        if let Some(&addressing) = guesses.iter().find(|guess| guess.passes(test, single)) {
            return Some(Reading { addressing, has_weights });
        }
    }
    None
}

/// What can be said when no guess explains which texels are read.
fn unrecognised(
    mode: Classic,
    seen: &Observation,
    single: &[&Trial],
    history: &History,
) -> (ReadingFound, Vec<Fault>) {
    // Modes 5–8 may reconstruct with more than four texels, and their probes may lie far apart.
    let below = history.last().and_then(|below| below.found).map(|found| found.reading.addressing);
    for addressing in BOTH.map(Addressing::right).into_iter().chain(below) {
        if mode.is_anisotropic() && addressing.passes(Addressing::is_smooth, single) {
            let reading = Reading { addressing, has_weights: true };
            let holds_on_all_levels = !matches!(addressing.scale, Scale::Fixed(_));
            let fault = addressing_fault(mode, addressing, single);
            return (ReadingFound { reading, holds_on_all_levels }, fault.into_iter().collect());
        }
    }
    let mut beyond: Vec<&Trial> = seen.trials.iter().collect();
    beyond.retain(|trial| trial.case.purpose == Purpose::Beyond && trial.is_finite());
    let fault = worst_position(Code::PositionWrong, mode, single);
    (unknown(), vec![fault.hint(axes::describe(mode, single, &beyond))])
}

/// Follows a reading that was found under magnification to the other levels.
fn on_coarser_levels(
    mode: Classic,
    mut reading: Reading,
    test: SampleTest,
    usable: &[&Trial],
    history: &History,
) -> (ReadingFound, Option<Fault>) {
    let addressing = reading.addressing;
    if let Scale::Fixed(_) = addressing.scale {
        // The size that it assumes need not halve evenly, so its coarser levels prove nothing.
        let holds_on_all_levels = match history.last().and_then(|below| below.found) {
            Some(below) if mode.is_anisotropic() => below.holds_on_all_levels,
            _ => addressing.passes(test, usable),
        };
        return (ReadingFound { reading, holds_on_all_levels }, None);
    }
    if mode.is_anisotropic() {
        // Probes hide where each level is read, so only a known mistake is looked for.
        if let Some(below) = history.first_with(Code::LevelPosition).and_then(|record| record.found)
            && let Some(fault) = level_position_fault(mode, reading, usable)
        {
            reading.addressing.scale = below.reading.addressing.scale;
            return (ReadingFound { reading, ..below }, Some(fault));
        }
        if let Some(below) = history.last().and_then(|below| below.found)
            && below.reading.addressing.shifts[0] == addressing.shifts[0]
        {
            reading.addressing.shifts = below.reading.addressing.shifts;
            if addressing.is_short() && below.reading.addressing.is_short() {
                reading.addressing.scale = below.reading.addressing.scale;
            }
        }
    } else if mode > Classic::Bilinear && !addressing.passes(test, usable) {
        // Texel centres may move from level to level, between the course's and OpenGL's.
        let sign = CentreSign::of(mode, reading.has_weights);
        let mut kinds = vec![addressing];
        if let Some(shortfall) = addressing.shortfall() {
            kinds.push(Addressing { scale: Scale::HalvedShort(shortfall), ..addressing });
        }
        let mut guesses = kinds
            .into_iter()
            .flat_map(|kind| [kind.halving(), kind.fitted(sign, usable).with_right_centres()]);
        if let Some(moving) = guesses.find(|moving| moving.passes(test, usable)) {
            reading.addressing = moving;
            return (ReadingFound { reading, holds_on_all_levels: true }, None);
        }
        let mut fault = level_position_fault(mode, reading, usable);
        let on_base_size = Addressing { scale: Scale::BaseSize, ..addressing };
        let is_known = on_base_size.passes(test, usable);
        if is_known {
            reading.addressing = on_base_size;
            fault = fault.map(with_the_base_size);
        } else if addressing.convention(mode).is_none() {
            // The mistake on level 0 may carry a position over the edge, where a slip costs nothing.
            fault = None;
        } else if is_off_unevenly(usable) {
            fault = fault.map(with_the_usual_cause);
        }
        return (ReadingFound { reading, holds_on_all_levels: is_known }, fault);
    }
    (ReadingFound { reading, holds_on_all_levels: true }, None)
}

/// The mean index of the texels that a sample reads on its heaviest level.
fn mean_texel(sample: &Sample) -> Vec2 {
    let level = sample.heaviest_level();
    let fetches: Vec<&Fetch> =
        sample.fetches.iter().filter(|f| f.level == level && f.counts()).collect();
    let total: f32 = fetches.iter().map(|fetch| fetch.weight.abs()).sum();
    fetches.iter().map(|fetch| fetch.place() * fetch.weight.abs() / total).sum()
}

fn right_position(centres: Formulas, trial: &Trial, sample: &Sample) -> Vec2 {
    Addressing::right(centres).position(
        sample.uv,
        trial.case.texture.size(),
        sample.heaviest_level(),
    )
}

/// The right ways first, then the known mistakes.
fn guesses(mode: Classic, sign: CentreSign, trials: &[&Trial]) -> Vec<Addressing> {
    use Orientation::*;
    let right = Addressing::right(Formulas::Gl);
    let mut kinds = Vec::new();
    for orientation in [Upright, FlipV, FlipU, FlipBoth, Transpose] {
        for scale in [Scale::Size, Scale::Short(Shortfall::ONE)] {
            kinds.push(Addressing { orientation, scale, ..right });
        }
    }
    for scale in [Scale::Swapped, Scale::BaseSize] {
        kinds.push(Addressing { scale, ..right });
    }
    let mut all = with_every_centre(&kinds, sign, trials);

    all.extend([-1.5, -1.0, 0.5, 1.0].map(Addressing::shifted));
    all.push(right.fitted(sign, trials));

    // Wrong weights would move the mean of the texels, from which the shortfall is found.
    if sign != CentreSign::Texels
        && let Some(shortfall) = Shortfall::fitted(mode, trials)
    {
        all.extend(with_every_centre(
            &[Addressing { scale: Scale::Short(shortfall), ..right }],
            sign,
            trials,
        ));
    }

    for size in fixed_sizes(trials) {
        all.extend(with_every_centre(
            &[Addressing { scale: Scale::Fixed(size), ..right }],
            sign,
            trials,
        ));
    }
    all
}

/// A mistake may go with any texel centres that are right.
fn with_every_centre(kinds: &[Addressing], sign: CentreSign, trials: &[&Trial]) -> Vec<Addressing> {
    let mut all = Vec::new();
    for &kind in kinds {
        let [gl, course] =
            BOTH.map(|centres| Addressing { shifts: Addressing::right(centres).shifts, ..kind });
        all.extend([gl, course, gl.halving(), kind.fitted(sign, trials).with_right_centres()]);
    }
    all
}

/// A size that is the same on every texture is the slope of the texel against uv, give or take one.
fn fixed_sizes(trials: &[&Trial]) -> Vec<Size> {
    let width = slope(trials, 0);
    let height = slope(trials, 1);
    let mut sizes = Vec::new();
    if width.min(height) >= naming::LEAST_FIXED_SIZE {
        for width in [width, width + 1, width - 1] {
            sizes.extend([height, height + 1, height - 1].map(|height| Size::new(width, height)));
        }
    }
    sizes
}

fn slope(trials: &[&Trial], axis: usize) -> u32 {
    let points: Vec<Vec2> =
        samples(trials).map(|(_, s)| Vec2::new(s.uv[axis], mean_texel(s)[axis])).collect();
    let mean = points.iter().sum::<Vec2>() / points.len() as f32;
    let products = points.iter().map(|p| (p - mean) * (p.x - mean.x)).sum::<Vec2>();
    (products.y / products.x).round().min(f32::from(u16::MAX)) as u32
}

fn addressing_fault(mode: Classic, addressing: Addressing, trials: &[&Trial]) -> Option<Fault> {
    if addressing.convention(mode).is_some() {
        return None;
    }
    Some(match (addressing.orientation, addressing.scale) {
        (Orientation::FlipV, _) => Fault::new(Code::UvFlipped).naming("v"),
        (Orientation::FlipU, _) => Fault::new(Code::UvFlipped).naming("u"),
        (Orientation::FlipBoth, _) => Fault::new(Code::UvFlipped).naming("u, v"),
        (Orientation::Transpose, _) => Fault::new(Code::UvTransposed),
        (_, Scale::Fixed(size)) => Fault::new(Code::FixedSize).naming(size),
        (_, Scale::Swapped) => Fault::new(Code::SizeSwapped),
        (_, Scale::Short(less) | Scale::HalvedShort(less)) => {
            position_fault(Code::PositionWrong, mode, trials).hint(text!(
                "it multiplies uv by size - {less}, and shifts the position as well",
                "uv 乘了 size - {less}，位置又另有偏移"
            ))
        }
        // Seen here only if another mistake keeps the mode off level 0.
        (_, Scale::BaseSize) => {
            let addressing = Addressing { scale: Scale::Size, ..addressing };
            level_position_fault(mode, Reading { addressing, has_weights: true }, trials)
                .map_or_else(
                    || position_fault(Code::PositionWrong, mode, trials),
                    with_the_base_size,
                )
        }
        (_, Scale::Size) => position_fault(Code::PositionOffset, mode, trials),
    })
}

fn with_the_base_size(fault: Fault) -> Fault {
    fault.hint(text!(
        "it multiplies uv by the size of level 0 on every level",
        "在每一级上，uv 乘的都是第 0 级的尺寸"
    ))
}

/// Whether the position is off by more in some places of a level than in others, as it is under a
/// wrong size and not under a shift.
fn is_off_unevenly(trials: &[&Trial]) -> bool {
    trials.iter().any(|trial| {
        let offset =
            |sample: &Sample| mean_texel(sample) - right_position(Formulas::Gl, trial, sample);
        let Some(first) = trial.samples.first() else { return false };
        let level = first.heaviest_level();
        let extent = Vec2::from(trial.case.texture.size().level(level.max(0) as u32).to_f32());
        // A shift may carry the position over the edge, or only some of its texels.
        let is_clear_of_the_edge = |sample: &&Sample| {
            let mut places =
                sample.fetches.iter().filter(|fetch| fetch.level == level).map(Fetch::place);
            sample.heaviest_level() == level
                && places.all(|place| place.min() > 0.0 && (extent - place).min() > 1.0)
        };
        let offsets: Vec<Vec2> =
            trial.samples.iter().filter(is_clear_of_the_edge).map(offset).collect();
        offsets.windows(2).any(|pair| {
            let apart = (pair[1] - pair[0])
                .zip_map(&extent, |apart, side| apart - side * (apart / side).round());
            apart.amax() > naming::UNEVEN_OFFSET
        })
    })
}

fn with_the_usual_cause(fault: Fault) -> Fault {
    fault.hint(text!(
        "the usual cause is a wrong size of level n, which is max(1, floor(size / 2^n))",
        "常见的原因是第 n 级的尺寸算错了，它应是 max(1, floor(size / 2^n))"
    ))
}

fn position_fault(code: Code, mode: Classic, trials: &[&Trial]) -> Fault {
    worst_position(code, mode, trials).hint(axes::describe(mode, trials, &[]))
}

fn worst_position(code: Code, mode: Classic, trials: &[&Trial]) -> Fault {
    let mut comparisons = Vec::new();
    for (trial, sample) in samples(trials) {
        let right = right_position(Formulas::Gl, trial, sample);
        // Texels on both sides of an edge have their mean in the middle of the texture.
        let size = trial.case.texture.size();
        let mut kernel =
            Addressing::right(Formulas::Gl).kernel(sample, size, sample.heaviest_level());
        kernel.iter_mut().for_each(|texel| texel.weight = texel.weight.abs());
        let offset = mean_offset(&kernel);
        for axis in 0..2 {
            let is_near = offset[axis].abs() <= naming::NEARBY_TEXEL;
            comparisons.push(Comparison {
                trial,
                measured: if is_near {
                    right[axis] + offset[axis]
                } else {
                    mean_texel(sample)[axis]
                },
                expected: if mode == Classic::Nearest { right[axis].round() } else { right[axis] },
            });
        }
    }
    worst(code, comparisons.into_iter())
}

/// The right texels are read with the wrong weights.
fn weight_fault(mode: Classic, addressing: Addressing, trials: &[&Trial]) -> Fault {
    if mode != Classic::Nearest {
        return weights::fault(addressing, trials);
    }
    let blends =
        samples(trials).any(|(_, sample)| sample.fetches.iter().filter(|f| f.counts()).count() > 1);
    if blends {
        worst_position(Code::NearestBlends, mode, trials)
    } else {
        position_fault(Code::PositionWrong, mode, trials)
    }
}

/// Level 0 is read well, but a coarser level in the wrong place.
fn level_position_fault(mode: Classic, reading: Reading, trials: &[&Trial]) -> Option<Fault> {
    for &trial in trials {
        let level = trial.samples.first().map_or(0, Sample::heaviest_level);
        let bounds = reading.addressing.footprint(&trial.case).bounds(mode.limit());
        let pattern = reading.pattern(trial, &bounds);
        let least = match (reading.has_weights, pattern.count) {
            (true, _) => naming::LEVEL_POSITION,
            (false, Some(_)) => naming::LEVEL_POSITION_FROM_TEXELS,
            // A wrong corner by itself moves the middle of the texels.
            (false, None) => tolerances::PLACE_FROM_ONE_TEXEL,
        };
        // Across the footprint, where no probe would go.
        let texels = pattern.shift.perp(&bounds.axis).abs();
        if level > 0 && texels > least * (level as f32).exp2() {
            return Some(Fault::new(Code::LevelPosition).values(texels, 0.0).at(trial));
        }
    }
    None
}
