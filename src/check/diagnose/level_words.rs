//! Turns a wrong level into a fault: the case that shows it best, and the hint that is true of it.

use std::f32::consts::LN_2;

use super::circumstances::only_where;
use super::comparison::{Comparison, worst};
use super::expectation::{Expectation, measured_level};
use super::level_names::{self, LevelsSeen, larger_weight};
use crate::check::exam::cases::TestTexture;
use crate::check::exam::levels::Rounding;
use crate::check::exam::sample::Trial;
use crate::check::finding::{Code, Fault};
use crate::check::tolerances::naming;
use crate::host::mode::Classic;
use crate::support::language::Text;
use crate::text;

/// `wrong` are those of the trials that no permitted rule explains; there is at least one.
pub fn fault(mode: Classic, trials: &[&Trial], wrong: &[&Trial]) -> Fault {
    // The clearest case: one in which the two levels differ, that is plain, and well minified.
    let mut shown: Vec<Expectation> =
        wrong.iter().map(|trial| Expectation::of(mode, trial)).collect();
    shown.sort_by_key(|case| {
        (
            (case.measured - case.level(mode)).abs() < naming::LEVEL,
            !case.is_plain,
            case.lambda < 2.0,
        )
    });
    let shown = shown[0];

    let fault = match level_names::name(mode, trials, wrong) {
        Some((Code::LevelFixedSize, seen)) => {
            Fault::new(Code::LevelFixedSize).naming(seen.fixed_width().unwrap_or_default().round())
        }
        Some((Code::LevelCapTooLow, seen)) => {
            Fault::new(Code::LevelCapTooLow).naming((10.0 * seen.coarsest()).round() / 10.0)
        }
        Some((Code::BlendWithoutFract, _)) => return without_fract(trials),
        Some((Code::BlendWeight, _)) => Fault::new(Code::BlendWeight).hint(blend_in(shown.trial)),
        // In modes 5–8 a wrong use of N shifts the long footprints alike, too.
        Some((Code::LevelShifted, _)) if !mode.is_anisotropic() => Fault::new(Code::LevelShifted)
            .hint(text!(
                "a wrong M does that, or a constant factor on the length",
                "M 算错，或给长度多乘了一个常数，都会如此"
            )),
        Some((Code::LevelWrong, _)) | None => {
            let seen = LevelsSeen::new(mode, trials, wrong, Rounding::None);
            Fault::new(Code::LevelWrong).hint(describe(&seen, shown.trial))
        }
        Some((code, seen)) => Fault::new(code).detail(detail(code, &seen)),
    };
    fault.values(shown.trial.level(), shown.level(mode)).at(shown.trial)
}

fn without_fract(trials: &[&Trial]) -> Fault {
    let comparisons = trials.iter().filter_map(|&trial| {
        let (_, weight) = larger_weight(trial)?;
        Some(Comparison { trial, measured: weight, expected: weight.fract() })
    });
    worst(Code::BlendWithoutFract, comparisons)
}

/// The two levels that a trial blends, with their weights.
fn blend_in(trial: &Trial) -> Option<Text> {
    let [fine, coarse] = trial.samples.first()?.levels[..] else {
        return None;
    };
    let (n, a, m, b) = (fine.level, fine.weight, coarse.level, coarse.weight);
    Some(text!(
        "there it takes {a:.2} of level {n} and {b:.2} of level {m}",
        "此处第 {n} 级的权重是 {a:.2}，第 {m} 级是 {b:.2}"
    ))
}

/// What is right and what is not about a level that has no name. `shown` is the trial of the finding.
fn describe(seen: &LevelsSeen, shown: &Trial) -> Text {
    if let Some(shift) = seen.shift_on_one_texture() {
        let size = TestTexture::Square.size();
        return text!(
            "it follows the footprint as it should, but on a {size} texture it is always off by about {shift:+.1}, as a wrong M makes it",
            "层级随足迹的变化是对的，但在 {size} 的纹理上总是相差约 {shift:+.1}，M 算错就会如此"
        );
    }
    let errors = || {
        let on_squares = seen.wrong.iter().filter(|trial| trial.case.texture.is_square());
        on_squares
            .map(|trial| measured_level(trial) - Expectation::of(seen.mode, trial).level(seen.mode))
    };
    let mut parts = Vec::from_iter(blend_in(shown));
    if errors().all(|error| error > 0.0) {
        parts.push(text!("where it is wrong it is too coarse", "出错时层级总是偏粗"));
    } else if errors().all(|error| error < 0.0) {
        parts.push(text!("where it is wrong it is too fine", "出错时层级总是偏细"));
    } else {
        parts.push(text!(
            "it is too coarse at some footprints and too fine at others",
            "层级在有些足迹上偏粗，在另一些上偏细"
        ));
    }
    parts.extend(only_where(seen.mode, seen.wrong));
    Text::list(&parts)
}

/// The words for whichever form of a mistake predicts the level.
fn detail(code: Code, seen: &LevelsSeen) -> Text {
    match code {
        Code::LevelScaled if seen.has_its_logarithm_times(2.0) => text!(
            "twice what it should be, as that of a squared length is",
            "是应有值的两倍，相当于对长度的平方取了对数"
        ),
        Code::LevelScaled if seen.has_its_logarithm_times(LN_2) => text!(
            "0.69 of what it should be, as log gives in the place of log2",
            "是应有值的 0.69 倍，相当于把 log2 写成了 log"
        ),
        Code::LevelScaled => text!(
            "half of what it should be, as after one square root too many",
            "是应有值的一半，相当于多开了一次平方"
        ),
        Code::LevelAxis if seen.follows(|case| case.px.log2()) => text!("|dx| alone", "|dx|"),
        Code::LevelAxis if seen.follows(|case| case.py.log2()) => text!("|dy| alone", "|dy|"),
        Code::LevelAxis => text!("the smaller of |dx| and |dy|", "|dx|、|dy| 中较小的一个"),
        _ => Text::default(),
    }
}
