//! What each mode and each of its settings does, and what that looks like, in one sentence. A sentence
//! holds whichever mode was showing before.

use super::wording::{self, Labelled};
use crate::check::outcome::Outcome;
use crate::host::mode::{Classic, Mode, Storage};
use crate::host::render::{Knob, Renderer};
use crate::host::scene::Shape;
use crate::host::settings::Settings;
use crate::support::language::Text;
use crate::text;

/// What is known of the user's shaders, which need not do what the sentences say.
#[derive(Default)]
pub struct OwnShaders {
    /// The settings that they have no uniform for.
    ignored: Vec<Knob>,
    /// The modes that `check` has not found right.
    in_doubt: Vec<Classic>,
}

impl OwnShaders {
    /// `checked` is what `check` says of the shaders that the renderer has, if it has said anything.
    pub fn of(renderer: &Renderer, checked: Option<&Outcome>) -> Self {
        let mut in_doubt = Vec::new();
        if renderer.library().answer().is_some() {
            in_doubt.extend(Classic::ALL);
            in_doubt.retain(|&mode| !checked.is_some_and(|outcome| outcome.of_mode(mode).pass));
        }
        Self { ignored: renderer.missing_knobs().to_vec(), in_doubt }
    }

    fn ignore(&self, knob: Option<Knob>, mode: Mode) -> bool {
        matches!(mode, Mode::Hand(_)) && knob.is_some_and(|knob| self.ignored.contains(&knob))
    }

    /// The most probes that one of modes 1–8 takes.
    fn most_probes(&self, settings: &Settings) -> f32 {
        let is_ignored = self.ignore(Some(Knob::MaxAnisotropy), settings.mode);
        settings.mode.anisotropy(if is_ignored { None } else { settings.max_anisotropy }).floor()
    }
}

fn of_classic(mode: Classic, most_probes: f32) -> Text {
    match mode {
        Classic::Nearest => text!(
            "Each pixel copies one texel: edges are jagged, and the pattern breaks up in the distance.",
            "每个像素只取一个纹素：边缘呈锯齿状，远处的图案是破碎的。"
        ),
        Classic::Bilinear => text!(
            "Each pixel blends four texels: near edges are smooth, and the pattern breaks up in the distance.",
            "每个像素混合四个纹素：近处的边缘平滑，远处的图案是破碎的。"
        ),
        Classic::BilinearMipmap => text!(
            "Far pixels read a smaller copy of the texture: the distance is calm, and blurs in steps with seams.",
            "远处读取预先缩小的纹理（mipmap）：图案不破碎，但一级一级地变模糊，两级之间有接缝。"
        ),
        Classic::Trilinear => text!(
            "Each pixel blends two smaller copies of the texture: the distance blurs evenly, without seams.",
            "每个像素混合相邻的两级 mipmap：没有接缝，模糊随距离平滑地增加。"
        ),
        _ if most_probes < 2.0 => text!(
            "The limit leaves each pixel one probe, as in mode 4: the distance blurs evenly, without seams.",
            "受上限所限，每个像素只有一个探针，与模式 4 相同：模糊随距离平滑地增加。"
        ),
        _ => text!(
            "Each pixel averages up to {most_probes} probes along the slope: sharp as far as {most_probes} are enough, and blurred beyond.",
            "每个像素沿倾斜方向最多取 {most_probes} 个探针求平均：{most_probes} 个够用的地方清晰，更远处模糊。"
        ),
    }
}

pub fn of_mode(settings: &Settings, own: &OwnShaders) -> Text {
    match settings.mode {
        Mode::Hand(classic) if own.in_doubt.contains(&classic) => {
            let number = classic.number();
            let lead = text!(
                "Your mode {number} has not passed the check. What it should do: ",
                "你的模式 {number} 尚未通过检查。正确的效果是："
            );
            lead.followed_by(&of_classic(classic, own.most_probes(settings)))
        }
        Mode::Hand(classic) | Mode::Solution(classic) => {
            of_classic(classic, own.most_probes(settings))
        }
        Mode::Driver(_) => text!(
            "The driver's own sampler is asked for this filter. It may take short cuts that the shader does not.",
            "这种过滤由驱动自带的采样器完成，它可能采用与手写着色器不同的近似。"
        ),
        Mode::Further(further) => in_both_languages(further.sentence),
    }
}

fn in_both_languages([english, chinese]: [&str; 2]) -> Text {
    text!("{english}", "{chinese}")
}

/// A setting of the filter that a key changes.
struct Setting {
    label: fn(&Settings) -> Text,
    /// The uniform through which it reaches modes 1–8, if it needs one.
    knob: Option<Knob>,
    is_used: fn(&Settings) -> bool,
    sentence: fn(Mode) -> [&'static str; 2],
}

fn has_levels(mode: Mode) -> bool {
    mode.storage() != Storage::BaseLevel
}

#[rustfmt::skip]
const SETTINGS: [Setting; 7] = [
    Setting {
        label: |settings| settings.formulas.label(),
        knob: Some(Knob::Formulas),
        is_used: |settings| matches!(settings.mode, Mode::Hand(_) | Mode::Solution(_)),
        sentence: |mode| if has_levels(mode) { [
            "The course's formulas shift each level by half of its texel, and often read a coarser level than OpenGL's.",
            "课程公式使每一级偏移该级的半个纹素，而且读到的层级常常比 OpenGL 公式的粗。"]
        } else { [
            "The course's formulas put the picture half a texel away from where OpenGL's do.",
            "课程公式画出的图案与 OpenGL 公式的相差半个纹素。"] },
    },
    Setting {
        label: |settings| settings.wrap.label(),
        knob: Some(Knob::Wrap),
        is_used: |_| true,
        sentence: |_| [
            "The wrap mode decides what lies past the texture's edges.",
            "回绕方式决定纹理的边缘之外是什么。"],
    },
    Setting {
        label: wording::bias,
        knob: Some(Knob::LodBias),
        is_used: |settings| has_levels(settings.mode),
        sentence: |_| [
            "The bias is added to the mip level: more of it blurs, and less of it sharpens until the pattern breaks up.",
            "偏置会加到 mipmap 层级上：增大则变模糊，减小则变锐利，直到图案破碎。"],
    },
    Setting {
        label: wording::limit,
        knob: Some(Knob::MaxAnisotropy),
        is_used: |settings| settings.mode.anisotropy(None) > 1.0,
        sentence: |_| [
            "The limit caps an anisotropic filter's probes: the lower it is, the nearer the blur starts.",
            "上限限制各向异性过滤的探针数：上限越低，模糊出现得越近。"],
    },
    Setting {
        label: |settings| settings.color_space.label(),
        knob: None,
        is_used: |_| true,
        sentence: |_| [
            "Filters average light (srgb) or the stored numbers (raw): with raw, what is blended turns too dark.",
            "过滤可以对光强求平均，也可以直接平均原始数值：后者会使混合出的颜色偏暗。"],
    },
    Setting {
        label: |settings| settings.mip_filter.label(),
        knob: None,
        is_used: |settings| match settings.mode.storage() {
            Storage::MipChain | Storage::Ripmap => true,
            Storage::BaseLevel | Storage::FittedChain => settings.base_level > 0,
            Storage::LanczosChain => false,
        },
        sentence: |_| [
            "The mip filter makes the smaller copies: Lanczos keeps them sharper than the box does, and edges may ring.",
            "mipmap 滤波器用来生成缩小的纹理：Lanczos 比盒式更清晰，但边缘可能出现振铃。"],
    },
    Setting {
        label: |settings| settings.pixel_filter.label(),
        knob: None,
        is_used: |settings| matches!(settings.mode, Mode::Further(further) if further.has_pixel_filter),
        sentence: |_| [
            "The pixel is averaged over its square or under a Gaussian, which is the softer and calmer of the two.",
            "像素可以在它的方形范围内求平均，也可以按高斯加权：后者更柔和、更平稳。"],
    },
];

/// The words for a step from one filter to another.
pub struct Step {
    /// Each side's mode, with the settings in which the two differ.
    pub names: [Text; 2],
    pub sentence: Text,
    /// Whether the view is another than the road, and the road would show this step.
    pub leads_to_the_road: bool,
}

pub fn of_step(before: &Settings, after: &Settings, own: &OwnShaders) -> Step {
    let turned: Vec<&Setting> = SETTINGS
        .iter()
        .filter(|setting| (setting.label)(before) != (setting.label)(after))
        .collect();
    let names = [before, after].map(|settings| {
        let mut name = settings.mode.short_title();
        for setting in &turned {
            name = name.followed_by(&Text::literal(" · ")).followed_by(&(setting.label)(settings));
        }
        name
    });
    let has_an_effect =
        |setting: &&&Setting| (setting.is_used)(after) && !own.ignore(setting.knob, after.mode);
    let sentence = if before.mode != after.mode || turned.is_empty() {
        of_mode(after, own)
    } else if let Some(setting) = turned.iter().find(has_an_effect) {
        in_both_languages((setting.sentence)(after.mode))
    } else {
        text!("This mode does not use that setting.", "这个模式用不到这项设置。")
    };

    let changes_the_bias =
        turned.iter().filter(has_an_effect).any(|s| s.knob == Some(Knob::LodBias));
    let changes_the_filter =
        match [before, after].map(|settings| place_in_the_series(settings, own)) {
            [Some(first), Some(second)] => first != second,
            _ => false,
        };
    let leads_to_the_road =
        after.scene.shape != Shape::Road && (changes_the_filter || changes_the_bias);
    Step { names, sentence, leads_to_the_road }
}

/// Which of the assignment's filters a shader that is right draws: its mode up to 4, and its most
/// probes. The road tells any two of them apart.
fn place_in_the_series(settings: &Settings, own: &OwnShaders) -> Option<(Classic, f32)> {
    match settings.mode {
        Mode::Hand(classic) if own.in_doubt.contains(&classic) => None,
        Mode::Hand(classic) | Mode::Solution(classic) => {
            Some((classic.min(Classic::Trilinear), own.most_probes(settings)))
        }
        Mode::Driver(_) | Mode::Further(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::host::settings::{Formulas, PixelFilter};

    fn in_mode(number: usize) -> Settings {
        Settings { mode: Mode::Hand(Classic::ALL[number - 1]), ..Settings::default() }
    }

    fn step(before: &Settings, after: &Settings) -> Step {
        of_step(before, after, &OwnShaders::default())
    }

    #[test]
    fn a_modes_sentence_is_the_same_from_wherever_one_comes() {
        for to in 1..=8 {
            let alone = of_mode(&in_mode(to), &OwnShaders::default());
            assert!((1..=8).all(|from| step(&in_mode(from), &in_mode(to)).sentence == alone));
            let comparisons = ["than", "further", "gone", "still", "now"];
            assert!(!alone.english.split([' ', ',', '.']).any(|word| comparisons.contains(&word)));
        }
    }

    #[test]
    fn a_sentence_has_the_limit_that_is_in_force() {
        let under = |limit, own: &OwnShaders| {
            of_mode(&Settings { max_anisotropy: Some(limit), ..in_mode(8) }, own).english
        };
        assert!(under(4.5, &OwnShaders::default()).contains("up to 4 probes"));
        assert!(under(1.0, &OwnShaders::default()).contains("one probe"));
        let without_the_uniform =
            OwnShaders { ignored: vec![Knob::MaxAnisotropy], in_doubt: Vec::new() };
        assert!(under(1.0, &without_the_uniform).contains("up to 16 probes"));
    }

    #[test]
    fn a_mode_that_is_not_known_to_be_right_is_not_described_as_if_it_were() {
        let own = OwnShaders { ignored: Vec::new(), in_doubt: vec![Classic::Trilinear] };
        let to_4 = of_step(&in_mode(3), &in_mode(4), &own);
        assert!(
            to_4.sentence.english.starts_with("Your mode 4 has not passed")
                && !to_4.leads_to_the_road
        );
        assert!(of_mode(&in_mode(3), &own).english.starts_with("Far pixels"));
    }

    #[test]
    fn a_setting_is_named_on_both_sides_and_explained_where_the_mode_uses_it() {
        let biased = |mode| step(&in_mode(mode), &Settings { lod_bias: 0.25, ..in_mode(mode) });
        let names = biased(4).names.map(|name| name.english);
        assert_eq!(names, ["4 trilinear · bias +0", "4 trilinear · bias +0.25"]);
        assert!(biased(4).sentence.english.starts_with("The bias"));
        let gaussian = Settings { pixel_filter: PixelFilter::Gaussian, ..in_mode(4) };
        for unused in [biased(1), step(&in_mode(4), &gaussian)] {
            assert!(unused.sentence.english.contains("does not use") && !unused.leads_to_the_road);
        }
        let course =
            |mode| step(&in_mode(mode), &Settings { formulas: Formulas::Course, ..in_mode(mode) });
        assert!(
            course(3).sentence.english.contains("level")
                && !course(2).sentence.english.contains("level")
        );
    }

    #[test]
    fn the_road_is_named_only_where_it_shows_a_difference() {
        assert!(step(&in_mode(3), &in_mode(4)).leads_to_the_road);
        assert!(step(&in_mode(7), &in_mode(6)).leads_to_the_road);
        let limited = |mode| Settings { max_anisotropy: Some(4.0), ..in_mode(mode) };
        assert!(!step(&limited(7), &limited(8)).leads_to_the_road);
        assert!(step(&in_mode(8), &limited(8)).leads_to_the_road);
        let on_the_road =
            |mode| Settings { mode: in_mode(mode).mode, ..Settings::of_scene(Shape::Road) };
        assert!(!step(&on_the_road(3), &on_the_road(4)).leads_to_the_road);
    }
}
