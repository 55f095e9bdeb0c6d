//! Says where a mistake without a name shows and where it does not, which narrows down the line.

use super::expectation::Expectation;
use crate::check::exam::sample::Trial;
use crate::check::tolerances::naming;
use crate::host::mode::Classic;
use crate::support::language::Text;
use crate::text;

type Test = fn(Classic, &Trial) -> bool;

/// Fewer wrong cases could have something in common by chance.
const FEWEST_CASES: usize = 3;

/// The narrowest first.
#[rustfmt::skip]
const CIRCUMSTANCES: [(Test, [&str; 2]); 10] = [
    (is_magnified, ["the texture is magnified", "纹理被放大"]),
    (|_, trial| !trial.case.texture.is_square(), ["the texture is not square", "纹理不是正方形"]),
    (|_, trial| !trial.case.is_upright(), ["the footprint lies at a slant on the texture", "足迹在纹理上是斜的"]),
    (is_nearly_round, ["|dx| and |dy| are nearly equal", "|dx| 与 |dy| 相差不大"]),
    (|_, trial| runs_along_x(trial), ["|dx| is the longer", "|dx| 较长"]),
    (|_, trial| !runs_along_x(trial), ["|dy| is the longer", "|dy| 较长"]),
    (|_, trial| long_side_runs_along(0, trial), ["the footprint runs along u, wholly or in part", "足迹完全或部分沿 u 方向"]),
    (|_, trial| long_side_runs_along(1, trial), ["the footprint runs along v, wholly or in part", "足迹完全或部分沿 v 方向"]),
    (is_below_the_limit, ["Pmax / Pmin is below the limit", "Pmax / Pmin 小于上限"]),
    (|mode, trial| !is_magnified(mode, trial), ["the texture is shrunk", "纹理被缩小"]),
];

/// The first circumstance that all the `wrong` trials share.
pub fn only_where(mode: Classic, wrong: &[&Trial]) -> Option<Text> {
    if wrong.len() < FEWEST_CASES {
        return None;
    }
    let (_, [english, chinese]) =
        CIRCUMSTANCES.iter().find(|(test, _)| wrong.iter().all(|trial| test(mode, trial)))?;
    Some(text!("that was seen only where {english}", "这只在{chinese}时出现"))
}

fn is_magnified(mode: Classic, trial: &Trial) -> bool {
    Expectation::of(mode, trial).lambda <= 0.0
}

pub fn runs_along_x(trial: &Trial) -> bool {
    trial.case.dx.norm() > trial.case.dy.norm()
}

fn ratio(trial: &Trial) -> f32 {
    let [px, py] = trial.case.texels().map(|d| d.norm());
    px.max(py) / px.min(py)
}

fn is_nearly_round(_: Classic, trial: &Trial) -> bool {
    ratio(trial) < naming::NEARLY_ROUND
}

fn is_below_the_limit(mode: Classic, trial: &Trial) -> bool {
    ratio(trial) < mode.limit()
}

/// A footprint at a slant runs partly along both axes of the texture.
fn long_side_runs_along(axis: usize, trial: &Trial) -> bool {
    let [dx, dy] = trial.case.texels();
    let long = if dx.norm() > dy.norm() { dx } else { dy };
    !trial.case.is_upright() || long[axis].abs() >= long[1 - axis].abs()
}
