//! Names the mistake of a mode that reads among the right four texels with the wrong weights.

use nalgebra_glm::Vec2;

use super::comparison::{Comparison, samples, worst};
use crate::check::exam::reading::Addressing;
use crate::check::exam::sample::Trial;
use crate::check::finding::{Code, Fault};
use crate::check::tolerances::naming;
use crate::support::language::Text;
use crate::text;

/// The four texels around one pixel's position, in the order of [`CORNERS`].
struct Square<'a> {
    trial: &'a Trial,
    weights: [f32; 4],
    /// What they added up to, before they were divided by that.
    gain: f32,
    /// The fraction of the position on each axis.
    fractions: Vec2,
    /// What was added to uv times the size to give that position.
    shift: Vec2,
}

const CORNERS: [&str; 4] = ["(i, j)", "(i + 1, j)", "(i, j + 1)", "(i + 1, j + 1)"];

type Test = fn(&[Square]) -> bool;

/// The first test that holds names the mistake. If none does, it is `WeightsWrong`.
const MISTAKES: [(Test, Code); 6] = [
    (starts_from_the_nearest_texel, Code::CornerRounded),
    (extrapolates, Code::WeightsUnits),
    (is_reversed, Code::WeightsReversed),
    (has_the_axes_swapped, Code::WeightsSwapped),
    (|squares| corner_read_twice(squares).is_some(), Code::TexelTwice),
    (is_stepped, Code::WeightsConstant),
];

pub fn fault(addressing: Addressing, trials: &[&Trial]) -> Fault {
    let squares = squares(addressing, trials);
    let named = MISTAKES.iter().find(|(test, _)| !squares.is_empty() && test(&squares));
    let code = named.map_or(Code::WeightsWrong, |&(_, code)| code);
    if let (Code::TexelTwice, Some(corners)) = (code, corner_read_twice(&squares)) {
        let [twice, never] = corners.map(|corner| CORNERS[corner]);
        return Fault::new(code).detail(text!(
            "the texel {twice} twice, and {never} never",
            "纹素 {twice} 用了两次，{never} 却没有用到"
        ));
    }
    if code == Code::CornerRounded {
        return Fault::new(code);
    }
    let comparisons = squares.iter().flat_map(|square| {
        [0, 1].map(|axis| Comparison {
            trial: square.trial,
            measured: square.blend()[axis],
            expected: square.fractions[axis],
        })
    });
    let fault = worst(code, comparisons);
    if squares.is_empty() || code == Code::WeightsSwapped {
        return fault;
    }
    let (measured, cause) = match by_corner(&squares) {
        Some(corners) => (
            corners,
            text!(
                "a possible cause is a wrong sign or factor in the blend",
                "可能是混合公式中的符号或系数写错了"
            ),
        ),
        None => (
            by_axis(&squares),
            text!(
                "a possible cause is a weight that is not the fraction of the texel position, or a wrong sign in the blend",
                "可能是权重没有取纹素位置的小数部分，也可能是混合公式中的符号写错了"
            ),
        ),
    };
    fault.hint(if code == Code::WeightsUnits { Text::list(&[measured, cause]) } else { measured })
}

/// Which of the four weights are wrong, if some are right.
fn by_corner(squares: &[Square]) -> Option<Text> {
    let is_wrong = |&corner: &usize| {
        squares.iter().any(|square| {
            let weight = square.weights[corner] * square.gain;
            (weight - bilinear(square.fractions)[corner]).abs() >= naming::WEIGHT
        })
    };
    let wrong: Vec<&str> = (0..4).filter(is_wrong).map(|corner| CORNERS[corner]).collect();
    if !(1..4).contains(&wrong.len()) {
        return None;
    }
    let wrong = wrong.join(", ");
    Some(text!("only the weight of {wrong} is wrong", "只有 {wrong} 的权重不对"))
}

fn by_axis(squares: &[Square]) -> Text {
    Text::list(&[0, 1].map(|axis| {
        let follows = |guess: &dyn Fn(Vec2) -> f32| {
            let error = |square: &Square| square.blend()[axis] - guess(square.fractions);
            squares.iter().all(|square| error(square).abs() < naming::WEIGHT)
        };
        let [name, other] = if axis == 0 { ["u", "v"] } else { ["v", "u"] };
        let first = squares[0].blend()[axis];
        if follows(&|t| t[axis]) {
            text!("the weight along {name} is right", "{name} 方向的权重正确")
        } else if follows(&|t| t[1 - axis]) || follows(&|t| 1.0 - t[1 - axis]) {
            text!("the weight along {name} follows {other}", "{name} 方向的权重随 {other} 变化")
        } else if follows(&|_| first) {
            text!("the weight along {name} never changes", "{name} 方向的权重始终不变")
        } else {
            text!("the weight along {name} is wrong", "{name} 方向的权重不对")
        }
    }))
}

impl Square<'_> {
    /// The weight of the upper texels on each axis, which should be the fraction.
    fn blend(&self) -> Vec2 {
        let [_, right, above, both] = self.weights;
        Vec2::new(right + both, above + both)
    }
}

fn bilinear(blend: Vec2) -> [f32; 4] {
    let (s, t) = (blend.x, blend.y);
    [(1.0 - s) * (1.0 - t), s * (1.0 - t), (1.0 - s) * t, s * t]
}

/// Whether a guess gives every weight from the fractions.
fn follow(squares: &[Square], guess: impl Fn(Vec2) -> [f32; 4]) -> bool {
    squares.iter().all(|square| {
        let guessed = guess(square.fractions);
        (0..4).all(|corner| (square.weights[corner] - guessed[corner]).abs() < naming::WEIGHT)
    })
}

/// `round(p)` is `floor(p + 1/2)`, so the texels are those of a position that is half a texel further.
/// The weight is then `p - round(p)`, or `fract(p)`. The second shows as rounding only where that
/// further position is itself no right one.
fn starts_from_the_nearest_texel(squares: &[Square]) -> bool {
    let follows = |axis: usize, guess: fn(f32) -> f32| {
        squares.iter().all(|square| {
            (square.blend()[axis] - guess(square.fractions[axis])).abs() < naming::WEIGHT
        })
    };
    let is_rounded = |axis: usize| {
        let is_past_any_centre = squares[0].shift[axis] > 0.25;
        follows(axis, |t| t - 0.5) || (is_past_any_centre && follows(axis, |t| (t + 0.5).fract()))
    };
    (0..2).any(is_rounded) && (0..2).all(|axis| is_rounded(axis) || follows(axis, |t| t))
}

fn extrapolates(squares: &[Square]) -> bool {
    squares.iter().any(|square| square.blend().add_scalar(-0.5).amax() > 0.5 + naming::WEIGHT)
}

/// Whether t and 1 - t are exchanged on both axes, or on one.
fn is_reversed(squares: &[Square]) -> bool {
    follow(squares, |t| bilinear(Vec2::new(1.0 - t.x, 1.0 - t.y)))
        || follow(squares, |t| bilinear(Vec2::new(1.0 - t.x, t.y)))
        || follow(squares, |t| bilinear(Vec2::new(t.x, 1.0 - t.y)))
}

fn has_the_axes_swapped(squares: &[Square]) -> bool {
    follow(squares, |t| bilinear(t.yx()))
}

/// The corner that has another's weight as well as its own, and that other.
fn corner_read_twice(squares: &[Square]) -> Option<[usize; 2]> {
    let mut pairs = (0..4).flat_map(|twice| (0..4).map(move |never| [twice, never]));
    pairs.find(|&[twice, never]| {
        let guess = |fractions| {
            let mut weights = bilinear(fractions);
            weights[twice] += std::mem::take(&mut weights[never]);
            weights
        };
        twice != never && follow(squares, guess)
    })
}

fn is_stepped(squares: &[Square]) -> bool {
    squares.iter().all(|square| {
        let halves = 2.0 * square.blend();
        (halves - halves.map(f32::round)).amax() < naming::STEPPED_WEIGHT
    })
}

fn squares<'a>(addressing: Addressing, trials: &[&'a Trial]) -> Vec<Square<'a>> {
    let mut squares = Vec::new();
    for (trial, sample) in samples(trials) {
        let size = trial.case.texture.size();
        let level = sample.heaviest_level();
        let fractions = addressing.position(sample.uv, size, level).map(|x| x - x.floor());
        if fractions.add_scalar(-0.5).amax() > 0.5 - naming::NEAR_A_BORDER {
            continue;
        }
        let kernel = addressing.kernel(sample, size, level);
        let total: f32 = kernel.iter().map(|texel| texel.weight).sum();
        let mut weights = [0.0; 4];
        for texel in kernel {
            let corner = usize::from(texel.offset.x > 0.0) + 2 * usize::from(texel.offset.y > 0.0);
            weights[corner] += texel.weight / total;
        }
        squares.push(Square {
            trial,
            weights,
            gain: sample.gain,
            fractions,
            shift: addressing.shifts[0],
        });
    }
    squares
}
