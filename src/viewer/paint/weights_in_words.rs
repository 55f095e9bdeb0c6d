//! What the inspector has measured, as lines of text.

use super::text::Span;
use super::{ALARM, Color, DIM, INK, weights};
use crate::host::render::Inspection;
use crate::host::texture::footprint::TexelWeight;
use crate::support::language::Language;
use crate::text;

/// From this share on, what is skipped or read outside shows plainly in the picture.
const LARGE_SHARE: f32 = 0.25;
/// Weights that add up to 1 this well need no word.
const SUM_ERROR: f32 = 0.01;

/// Rounding does not make a part into nothing, or into all.
pub fn percent(share: f32) -> String {
    match 100.0 * share {
        part if part > 0.05 && part < 0.5 => "<1%".to_owned(),
        part if (99.5..100.0).contains(&part) => ">99%".to_owned(),
        part => format!("{part:.0}%"),
    }
}

pub fn color_of_share(share: f32) -> Color {
    if share >= LARGE_SHARE { ALARM } else { INK }
}

/// `8 texels on levels 4, 5`. The weights are in the order of their levels.
pub fn count(weights: &[TexelWeight], language: Language) -> String {
    let mut levels: Vec<String> = weights.iter().map(|texel| texel.level.to_string()).collect();
    levels.dedup();
    let count = weights.len();
    let texels = if count == 1 { "texel" } else { "texels" };
    let word = if levels.len() == 1 { "level" } else { "levels" };
    let levels = levels.join(language.pick(", ", "、"));
    text!(language, "{count} {texels} on {word} {levels}", "第 {levels} 级的 {count} 个纹素")
}

/// What the filter reads and what follows from that, or why that is not known. Each is a paragraph.
pub fn account(found: &Inspection, language: Language) -> Vec<Span> {
    let Some(weights) = &found.weights else {
        return vec![(found.weights_note.clone().unwrap_or_default(), INK)];
    };
    let count = count(weights, language);
    let mut paragraphs = vec![(text!(language, "Reads {count}.", "读取了{count}"), INK)];
    if let Some(skipped) = found.skipped {
        let share = percent(skipped);
        let words = text!(
            language,
            "Skips {share} of the pixel (causes aliasing).",
            "漏读足迹的 {share}（导致走样）"
        );
        paragraphs.push((words, color_of_share(skipped)));
    }
    if let Some(outside) = found.outside {
        let share = percent(outside);
        let words = text!(
            language,
            "Reads {share} from outside it (causes blur).",
            "{share} 读自足迹之外（导致模糊）"
        );
        paragraphs.push((words, color_of_share(outside)));
    }
    if let Some(share) = found.far.filter(|&far| far > 0.0).map(percent) {
        let words = text!(
            language,
            "{share} of the weight is far from the pixel: see the small map of the texture.",
            "{share} 的权重远离这个像素，位置见纹理的缩略图"
        );
        paragraphs.push((words, ALARM));
    }
    let sum: f32 = weights.iter().map(|texel| texel.weight).sum();
    if (sum - 1.0).abs() > SUM_ERROR {
        let words = text!(
            language,
            "The weights add up to {sum:.2}, not 1.",
            "权重之和是 {sum:.2}，不是 1"
        );
        paragraphs.push((words, ALARM));
    }
    paragraphs
}

/// Px, Py, N and λ, as far as they were measured.
pub fn figures(found: &Inspection) -> Vec<Span> {
    let number = |x: f32| if x.abs() < 1e4 { format!("{x:.2}") } else { format!("{x:.1e}") };
    let figures = [
        ("Px ", Some(number(found.px))),
        ("Py ", Some(number(found.py))),
        ("N ", found.n.map(|n| n.to_string())),
        ("λ ", found.lambda.map(number)),
    ];
    let mut spans = Vec::new();
    for (name, value) in figures {
        if let Some(value) = value {
            spans.extend([(name.to_owned(), DIM), (value + "  ", INK)]);
        }
    }
    spans
}

/// The name of each thing in the picture, in its colour.
pub fn key(found: &Inspection, style: weights::Style, language: Language) -> Vec<Span> {
    let things = [
        (text!("pixel", "足迹"), weights::FOOTPRINT, true),
        (text!("ellipse", "椭圆"), weights::ELLIPSE, style == weights::Style::Further),
        (text!("weights", "权重"), weights::WEIGHT, found.weights.is_some()),
        (text!("probes", "探针"), weights::PROBE, weights::shows_probes(found)),
    ];
    let shown = things.into_iter().filter(|(.., is_shown)| *is_shown);
    shown.map(|(name, color, _)| (language.of(&name) + "  ", color)).collect()
}
