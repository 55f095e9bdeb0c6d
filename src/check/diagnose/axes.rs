//! Says for u and for v by themselves whether the right texels are read, and if not, which are.

use std::collections::BTreeSet;

use super::comparison::samples;
use crate::check::exam::sample::Trial;
use crate::check::tolerances::naming;
use crate::host::mode::Classic;
use crate::support::language::Text;
use crate::text;

/// The coordinate, the starter's letter for its index, and its side of the texture.
const AXES: [[&str; 4]; 2] = [["u", "i", "width", "宽"], ["v", "j", "height", "高"]];

/// One axis of the texels that a mode reads under magnification.
struct Axis<'a> {
    mode: Classic,
    trials: &'a [&'a Trial],
    /// Trials whose uv is past 1.
    beyond: &'a [&'a Trial],
    axis: usize,
}

/// Says nothing of probes and coarser levels, which blur which texel is meant.
pub fn describe(mode: Classic, trials: &[&Trial], beyond: &[&Trial]) -> Option<Text> {
    if mode.is_anisotropic() || trials.iter().flat_map(|trial| trial.levels()).any(|n| n != 0) {
        return None;
    }
    Some(Text::list(&[0, 1].map(|axis| Axis { mode, trials, beyond, axis }.describe())))
}

impl Axis<'_> {
    fn describe(&self) -> Text {
        let (own, other) = (self.axis, 1 - self.axis);
        let [name, index, ..] = AXES[own];
        let [other_name, _, other_side, other_side_zh] = AXES[other];
        let steps = self.steps_from(|trial, uv| uv[own] * trial.case.texture.extent()[own]);
        let follows = |coordinate: usize, side: usize| {
            self.are_right(
                &self.steps_from(|trial, uv| uv[coordinate] * trial.case.texture.extent()[side]),
            )
        };
        let stays_near_0 = are_near(&self.steps_from(|_, _| 0.0));
        if self.are_right(&steps) {
            text!("{name} is right", "{name} 方向正确")
        } else if follows(own, other) {
            text!("{name} is multiplied by the {other_side}", "{name} 乘的是纹理的{other_side_zh}")
        } else if follows(other, own) || follows(other, other) {
            text!(
                "{index} follows {other_name}, not {name}",
                "{index} 随 {other_name} 而不是 {name} 变化"
            )
        } else if stays_near_0 && !self.counts_in_uv() {
            text!(
                "{index} stays next to 0 whatever {name} is: {name} must be multiplied by the size before it is rounded or cast to an integer",
                "无论 {name} 是多少，{index} 都在 0 附近：{name} 要先乘尺寸，然后才能取整或转换为整数"
            )
        } else if stays_near_0 {
            text!(
                "{index} stays next to 0, as when {name} is not multiplied by the size",
                "{index} 始终在 0 附近，{name} 没有乘尺寸就会如此"
            )
        } else if !are_near(&steps) {
            text!("{name} is wrong", "{name} 方向不对")
        } else if steps.len() > self.right_steps().len() {
            let most = steps.iter().map(|step| step.abs()).max().unwrap_or(0);
            text!("{name} is off by {most} texel(s) at most", "{name} 方向最多相差 {most} 个纹素")
        } else {
            let [read, meant] = [steps, self.right_steps()].map(|steps| in_words(index, &steps));
            text!(
                "along {name} it reads {read} in place of {meant}",
                "{name} 方向读取的是 {read}，应为 {meant}"
            )
        }
    }

    /// Whether the index is seen to grow by one where uv does. Multiplied by the size at any point, it
    /// would come back to the texture's first texels.
    fn counts_in_uv(&self) -> bool {
        let last_of_the_first = if self.mode == Classic::Nearest { 0 } else { 1 };
        let further = last_of_the_first + 1..=naming::NEARBY_TEXEL as i32 + 1;
        let all = [self.trials, self.beyond].concat();
        let mut fetches = samples(&all).flat_map(|(_, sample)| &sample.fetches);
        fetches.any(|fetch| fetch.counts() && further.contains(&fetch.texel[self.axis]))
    }

    fn right_steps(&self) -> BTreeSet<i32> {
        if self.mode == Classic::Nearest { [0].into() } else { [0, 1].into() }
    }

    fn are_right(&self, steps: &BTreeSet<i32>) -> bool {
        steps.is_subset(&self.right_steps())
    }

    /// How far each texel that counts is from the first one that a position on level 0 calls for. The
    /// texel centres are the course's or OpenGL's, whichever leave fewer different distances.
    fn steps_from(&self, position: impl Fn(&Trial, [f32; 2]) -> f32) -> BTreeSet<i32> {
        let rounding = if self.mode == Classic::Nearest { 0.5 } else { 0.0 };
        let [course, gl] = [0.0, -0.5].map(|shift| {
            let mut steps = BTreeSet::new();
            for (trial, sample) in samples(self.trials) {
                let first = (position(trial, sample.uv.into()) + shift + rounding).floor();
                let side = trial.case.texture.extent()[self.axis];
                for fetch in sample.fetches.iter().filter(|fetch| fetch.counts()) {
                    let step = fetch.place()[self.axis] - first;
                    steps.insert((step - side * (step / side).round()) as i32);
                }
            }
            steps
        });
        if gl.len() < course.len() { gl } else { course }
    }
}

fn are_near(steps: &BTreeSet<i32>) -> bool {
    steps.iter().all(|step| step.abs() as f32 <= naming::NEARBY_TEXEL)
}

/// For example `i - 1, i`.
fn in_words(index: &str, steps: &BTreeSet<i32>) -> String {
    let texels = steps.iter().map(|&step| match step {
        0 => index.to_owned(),
        1.. => format!("{index} + {step}"),
        _ => format!("{index} - {}", -step),
    });
    texels.collect::<Vec<_>>().join(", ")
}
