//! What each mode and each of its settings does, and what to look for, in one sentence.

use super::wording::{self, Labelled};
use crate::host::mode::{Classic, Mode};
use crate::host::settings::Settings;
use crate::support::language::Text;
use crate::text;

pub fn of_classic(mode: Classic) -> Text {
    match mode {
        Classic::Nearest => text!(
            "Each pixel copies one texel: look for jagged edges, and for a pattern that breaks up in the distance.",
            "每个像素只取一个纹素：注意锯齿状的边缘，以及远处破碎的图案。"
        ),
        Classic::Bilinear => text!(
            "Each pixel blends four texels: near edges turn smooth, but the distance still breaks up.",
            "每个像素混合四个纹素：近处的边缘变平滑了，远处的图案仍然破碎。"
        ),
        Classic::BilinearMipmap => text!(
            "Far pixels read smaller copies of the texture: the distance is calm, but blurs in steps with seams.",
            "远处改读预先缩小的纹理（mipmap）：图案不再破碎，但会一级一级地变模糊，两级之间有接缝。"
        ),
        Classic::Trilinear => text!(
            "Each pixel blends two of the smaller copies: the seams are gone, and the blur grows smoothly.",
            "每个像素混合相邻的两级 mipmap：接缝消失了，模糊随距离平滑地增加。"
        ),
        Classic::Aniso2 => text!(
            "Each pixel takes up to 2 samples along the slope, from a finer copy: the blur starts further away.",
            "每个像素沿倾斜方向最多取 2 个样本，因而可以读更精细的一级：模糊退向远处。"
        ),
        Classic::Aniso4 => text!(
            "Up to 4 samples along the slope: lines stay sharp further into the distance than with 2.",
            "沿倾斜方向最多取 4 个样本：线条比 2 个样本时清晰得更远。"
        ),
        Classic::Aniso8 => text!(
            "Up to 8 samples along the slope: look far away, where 4 samples still leave a blur.",
            "沿倾斜方向最多取 8 个样本：请看远处，4 个样本时那里仍然模糊。"
        ),
        Classic::Aniso16 => text!(
            "Up to 16 samples along the slope: sharper than 8 samples only where the surface is seen almost edge-on.",
            "沿倾斜方向最多取 16 个样本：只有视线几乎贴着表面的地方，才比 8 个样本更清晰。"
        ),
    }
}

/// The built-in further modes by name, in English and in Chinese.
#[rustfmt::skip]
const FURTHER: [(&str, [&str; 2]); 9] = [
    ("ripmap", [
        "Copies that are shrunk in u and in v separately: sharp along the texture's axes, blurred on diagonals.",
        "在 u、v 两个方向上分别缩小纹理：沿纹理坐标轴的方向清晰，沿对角线的方向模糊。"]),
    ("ext", [
        "The extension's own example filter, with the hardware's trilinear samples: it should look like mode 8.",
        "OpenGL 扩展给出的示例算法，用硬件的三线性采样实现：画面应与模式 8 相近。"]),
    ("d3d", [
        "Direct3D's filter samples along the footprint's true long axis: look at the sides, where lines slant.",
        "Direct3D 的算法沿足迹真正的长轴采样：请看画面两侧线条倾斜的地方。"]),
    ("feline", [
        "A row of samples with bell-shaped weights: edges are softer, and the distance is calmer.",
        "一排按钟形曲线加权的样本：边缘更柔和，远处更平稳。"]),
    ("ewa", [
        "Weighs every texel in the pixel's ellipse by a bell curve: soft edges, and next to no false pattern.",
        "对像素椭圆内的每个纹素按钟形曲线加权：边缘柔和，几乎没有摩尔纹。"]),
    ("footprint", [
        "A zigzag of a few bilinear samples covers the pixel's footprint: look for detail far away.",
        "用少量排成锯齿形的双线性样本覆盖像素的足迹：注意远处的细节。"]),
    ("blocks", [
        "Nearly exact weights, with four texels to each sample: the distance comes close to the true picture.",
        "权重近乎精确，每次采样读取四个纹素：远处已接近真值。"]),
    ("area", [
        "Each texel counts by how much of the pixel it covers: the distance comes close to the true picture.",
        "每个纹素按它在像素中所占的份额加权：远处已接近真值。"]),
    ("reference", [
        "The true picture, from up to thousands of samples in each pixel: what differs is the other filter's error.",
        "真值，每个像素最多取数千个样本：两边的差别就是另一种过滤的误差。"]),
];

fn of_further(mode: Mode) -> Text {
    let name = mode.to_string();
    match FURTHER.iter().find(|(ours, _)| *ours == name) {
        Some((_, [english, chinese])) if mode.path().is_none() => text!("{english}", "{chinese}"),
        _ => text!(
            "Your own filter, which is drawn again at each save: look for blur and false patterns far away.",
            "你自己的过滤器，每次保存都会重画：注意远处有没有模糊或摩尔纹。"
        ),
    }
}

/// A setting of the filter that a key changes.
struct Setting {
    label: fn(&Settings) -> Text,
    sentence: [&'static str; 2],
}

#[rustfmt::skip]
const SETTINGS: [Setting; 7] = [
    Setting { label: |settings| settings.formulas.label(), sentence: [
        "The formulas of the hand-written modes 1-8: look for edges that move by half a texel.",
        "手写的模式 1 至 8 所用的公式：注意边缘移动了半个纹素。"] },
    Setting { label: |settings| settings.wrap.label(), sentence: [
        "The wrap mode decides what lies past the texture's edges: look there.",
        "回绕方式决定纹理边缘之外是什么：请看纹理的边缘。"] },
    Setting { label: wording::bias, sentence: [
        "The bias is added to the mip level: more of it blurs, and less of it sharpens until the pattern breaks up.",
        "偏置会加到 mipmap 层级上：增大则变模糊，减小则变锐利，直到图案破碎。"] },
    Setting { label: wording::limit, sentence: [
        "The limit caps an anisotropic filter's samples: the lower it is, the nearer the blur starts.",
        "上限限制各向异性过滤的样本数：上限越低，模糊出现得越近。"] },
    Setting { label: |settings| settings.color_space.label(), sentence: [
        "Filters average light (srgb) or the stored numbers (raw): with raw, what is blended turns too dark.",
        "过滤可以对光强求平均，也可以直接平均原始数值：后者会使混合出的颜色偏暗。"] },
    Setting { label: |settings| settings.mip_filter.label(), sentence: [
        "The mip filter makes the smaller copies: with Lanczos the distance is sharper, and edges may ring.",
        "mipmap 滤波器用来生成缩小的纹理：Lanczos 使远处更清晰，但边缘可能出现振铃。"] },
    Setting { label: |settings| settings.pixel_filter.label(), sentence: [
        "footprint, blocks, area and reference average over a square or a Gaussian, which is softer and calmer.",
        "footprint、blocks、area 和 reference 在方形或高斯范围内求平均，高斯更柔和、更平稳。"] },
];

/// The words for a step from one filter to another.
pub struct Step {
    /// Each side's mode, with the settings in which the two differ.
    pub names: [Text; 2],
    pub sentence: Text,
}

pub fn of_step(before: &Settings, after: &Settings) -> Step {
    let turned: Vec<&Setting> = SETTINGS
        .iter()
        .filter(|setting| (setting.label)(before) != (setting.label)(after))
        .collect();
    let names = [before, after].map(|settings| {
        let mut name = settings.mode.title();
        for setting in &turned {
            name = name.followed_by(&Text::literal(" · ")).followed_by(&(setting.label)(settings));
        }
        name
    });
    let sentence = match (turned.first(), after.mode) {
        (Some(Setting { sentence: [english, chinese], .. }), _) if before.mode == after.mode => {
            text!("{english}", "{chinese}")
        }
        (_, Mode::Driver(classic)) if before.mode == Mode::Hand(classic) => text!(
            "The driver's own sampler now does the shader's work: look for where it takes short cuts.",
            "现在改由驱动自带的采样器完成同样的过滤：注意它与手写的结果哪里不同。"
        ),
        (_, mode) => mode.classic().map_or_else(|| of_further(mode), of_classic),
    };
    Step { names, sentence }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_further_mode_has_a_sentence() {
        let names: Vec<String> = Mode::further(&[]).map(|mode| mode.to_string()).collect();
        assert_eq!(names, FURTHER.map(|(name, _)| name));
    }

    #[test]
    fn a_setting_is_named_on_both_sides_and_explained() {
        let before = Settings::default();
        let step = of_step(&before, &Settings { lod_bias: 0.25, ..before.clone() });
        let names = step.names.map(|name| name.english);
        assert_eq!(names, ["1 nearest · bias +0", "1 nearest · bias +0.25"]);
        assert!(step.sentence.english.starts_with("The bias"));
    }
}
