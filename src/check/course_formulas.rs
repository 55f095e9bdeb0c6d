//! Which of the course's four formulas a picture was drawn with. They are right answers, but they
//! move it against the true picture. Without a word on that, the figures would teach that mipmaps are
//! worse than none.

use super::outcome::{Convention, FormulasSeen, Outcome};
use crate::host::mode::{Classic, Mode};
use crate::host::render::{Knob, Renderer};
use crate::host::settings::{Formulas, Settings};
use crate::support::language::Text;
use crate::text;

struct Formula {
    convention: Convention,
    is_part_of: fn(Classic) -> bool,
    words: [&'static str; 2],
}

/// The texel centres come first.
#[rustfmt::skip]
const FORMULAS: [Formula; 4] = [
    Formula { convention: Convention::CourseCentres, is_part_of: |_| true, words: [
        "texel centres at i / width, which shift each level by half of its texel",
        "课程的纹素中心位于 i / 宽度，每一级都因此偏移半个纹素"] },
    Formula { convention: Convention::CourseScale, is_part_of: |mode| mode > Classic::Bilinear, words: [
        "the scale by the longer side, which blurs a texture that is not square",
        "导数的长度一律乘较长的边，宽高不等的纹理因此偏模糊"] },
    Formula { convention: Convention::CourseRounding, is_part_of: |mode| mode == Classic::BilinearMipmap, words: [
        "the ceiling of the level in mode 3, which reads a coarser one",
        "模式 3 的层级向上取整，读到的层级因此偏粗"] },
    Formula { convention: Convention::CourseSpacing, is_part_of: Classic::is_anisotropic, words: [
        "probes from end to end of the footprint, which reach further than OpenGL's",
        "探针从足迹的一端排到另一端，范围比 OpenGL 的宽"] },
];

pub struct CourseFormulas {
    seen: Vec<&'static Formula>,
    /// Whether the course's texel centres are written into the user's shader, and not just switched on.
    has_own_centres: bool,
}

impl CourseFormulas {
    /// Those in any of these modes. `checked` is what `check` says of the user's own shaders.
    pub fn in_modes(
        modes: &[Mode],
        settings: &Settings,
        renderer: &Renderer,
        checked: Option<&Outcome>,
    ) -> Self {
        let is_in = |formula: &Formula, mode: Mode| {
            let (Mode::Hand(classic) | Mode::Solution(classic)) = mode else {
                return false;
            };
            let has_the_switch = !renderer.ignores(Knob::Formulas, &settings.only(mode));
            if has_the_switch && settings.formulas == Formulas::Course {
                return (formula.is_part_of)(classic);
            }
            match (mode, checked) {
                // The checker leaves the switch where the shader has it, and the host turns it.
                (_, Some(seen)) if has_the_switch && seen.formulas == FormulasSeen::Course => false,
                (Mode::Hand(_), Some(seen)) => {
                    seen.of_mode(classic).conventions.contains(&formula.convention)
                }
                _ => false,
            }
        };
        let seen = FORMULAS.iter().filter(|formula| modes.iter().any(|&mode| is_in(formula, mode)));
        let seen: Vec<&Formula> = seen.collect();
        let is_switched_on = settings.formulas == Formulas::Course
            && !renderer.missing_knobs().contains(&Knob::Formulas);
        let mut own = modes.iter().filter(|mode| matches!(mode, Mode::Hand(_)) && !is_switched_on);
        let has_own_centres = own.any(|&mode| is_in(&FORMULAS[0], mode));
        Self { seen, has_own_centres }
    }

    /// A sentence that names each, if there are any.
    pub fn named(&self) -> Option<Text> {
        if self.seen.is_empty() {
            return None;
        }
        let each = self
            .seen
            .iter()
            .map(|Formula { words: [english, chinese], .. }| text!("{english}", "{chinese}"));
        let start = text!(
            "The shader uses these formulas of the course in place of OpenGL's",
            "着色器在以下几处采用课程公式，与 OpenGL 不同"
        );
        Some(start.because(&Text::list(&each.collect::<Vec<_>>())).followed_by(&text!(".", "。")))
    }

    /// How to remove the largest of the errors, if the shader has it. This is for the student alone.
    pub fn advice(&self) -> Option<Text> {
        if !self.has_own_centres {
            return None;
        }
        Some(text!(
            "floor(uv * size) in nearest() and subtracting 0.5 from p in bilinear() remove the shift of \
             the course's texel centres, and change no mark.",
            "把 nearest() 改为 floor(uv * size)、给 bilinear() 中的 p 减去 0.5，即可消除课程的纹素中心造成的偏移，得分不变。"
        ))
    }

    /// The names and the advice together.
    pub fn note(&self) -> Option<Text> {
        let sentences: Vec<Text> = [self.named()?].into_iter().chain(self.advice()).collect();
        Some(Text::lines(&sentences))
    }
}
