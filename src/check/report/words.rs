//! What several of the reports say.

use crate::check::outcome::{Convention, ModeMark, Outcome, Scores, Standing};
use crate::support::language::{Language, Text};
use crate::text;

/// A note on the same code names no more rows than this.
const MOST_NAMED: usize = 5;

pub fn scores(outcome: &Outcome, language: Language) -> String {
    match outcome.scores() {
        Some(Scores { plain, follow_through }) => text!(
            language,
            "Score: {plain} of 100. With each mistake charged once: {follow_through}.",
            "得分：{plain} / 100。每个错误只扣一次：{follow_through}。"
        ),
        None => text!(language, "Not marked: a person must look.", "未评分：需要人工处理。"),
    }
}

pub fn about_scores(language: Language) -> String {
    text!(
        language,
        "The first score counts the modes that are right, and the second also those that fail only \
         through a mistake in a lower mode.",
        "前一个分数只计正确的模式；后一个还计入仅因前面模式的错误而未通过的模式。"
    )
}

pub fn short_scores(outcome: &Outcome, language: Language) -> String {
    match outcome.scores() {
        Some(Scores { plain, follow_through }) if plain == follow_through => plain.to_string(),
        Some(Scores { plain, follow_through }) => text!(
            language,
            "{plain}, follow-through {follow_through}",
            "{plain}，不重复扣分 {follow_through}"
        ),
        None => text!(language, "not marked", "未评分"),
    }
}

pub fn absent(language: Language) -> String {
    text!(language, "Handed in nothing", "未交作业")
}

pub fn waiting(language: Language) -> String {
    text!(
        language,
        "No work yet, but an open question may be about theirs",
        "尚未找到作业，但可能与待回答的问题有关"
    )
}

pub fn nobodys(language: Language) -> String {
    text!(language, "Not matched to a student of the roster", "与名单对不上的作业")
}

pub fn roster_as_read(language: Language) -> String {
    text!(language, "The roster, as it was read", "名单的读取结果")
}

pub fn ignored(language: Language) -> String {
    text!(language, "Ignored", "已忽略")
}

pub fn other_files(language: Language) -> String {
    text!(language, "Also handed in", "一并提交的文件")
}

pub fn same_code(others: &[String], language: Language) -> Option<String> {
    if others.is_empty() {
        return None;
    }
    let mut names = others[..others.len().min(MOST_NAMED)].join(", ");
    if others.len() > MOST_NAMED {
        let count = others.len();
        names += &text!(language, " and others, {count} in all", " 等 {count} 份");
    }
    Some(text!(language, "the code is the same as that of {names}", "代码与 {names} 相同"))
}

pub fn about_pictures(language: Language) -> String {
    text!(
        language,
        "The marks come from test footprints. The pictures show the assignment's scene for comparison; \
         in the difference, black is equal and brighter is further off. A mode that takes a permitted \
         freedom differs a little and still passes.",
        "成绩由测试用的足迹判定，下面的图片是作业场景，供对照。差异图中黑色表示一致，越亮差别越大。\
         采用了其他允许的做法的模式会略有差异，但仍算通过。"
    )
}

pub fn picture_titles(language: Language) -> [String; 3] {
    [text!("Expected", "预期"), text!("Actual", "实际"), text!("Difference", "差异")]
        .map(|title| language.of(&title))
}

pub fn standing(standing: Standing, language: Language) -> String {
    match standing {
        Standing::Passes => text!(language, "pass", "通过"),
        Standing::PassesWithWarning => text!(language, "pass, with a warning", "通过，有警告"),
        Standing::Fails => text!(language, "fail", "未通过"),
        Standing::Inherits => text!(language, "fail, inherited", "未通过，承袭前面的错误"),
    }
}

pub fn method(mode: &ModeMark, language: Language) -> Option<String> {
    if mode.conventions.is_empty() {
        return None;
    }
    let all: Vec<Text> = mode.conventions.iter().map(|&used| convention(used)).collect();
    Some(language.of(&Text::list(&all)))
}

fn convention(convention: Convention) -> Text {
    use Convention::*;
    match convention {
        GlCentres => text!("OpenGL's texel centres", "OpenGL 的纹素中心"),
        CourseCentres => text!("the course's texel centres", "课程的纹素中心"),
        CentresBetween => {
            text!(
                "texel centres between the course's and OpenGL's",
                "纹素中心介于课程与 OpenGL 之间"
            )
        }
        SizeMinusOne => text!("uv multiplied by less than the size", "uv 乘的数小于尺寸"),
        WholeM => text!("M rounded to a whole number", "M 取整"),
        GlScale => text!("derivatives scaled on each axis", "导数按宽、高分别换算"),
        CourseScale => text!("derivatives scaled by the longer side", "导数按较长的边换算"),
        GlRounding => text!("the nearest level", "取最近的层级"),
        CourseRounding => text!("the level rounded up", "层级向上取整"),
        GlSpacing => text!("the extension's probe spacing", "扩展规范的探针间距"),
        CourseSpacing => text!("probes from end to end", "探针从一端排到另一端"),
        OtherSpacing => text!("another probe spacing", "其他探针间距"),
        ApproximateScale => text!("approximate lengths", "长度取近似值"),
        RoundedCount => text!("N rounded up to a power of two", "N 向上取到 2 的幂"),
        EllipseAxes => text!("the ellipse's axes", "椭圆的轴"),
        CountRoundedDown => text!("N rounded down", "N 向下取整"),
        CountRoundedToNearest => text!("N rounded to the nearest", "N 四舍五入"),
        LevelFromRatio => text!("the level from the real ratio", "层级按未取整的比值计算"),
        WeightedProbes => text!("weighted probes", "探针加权"),
        WholeLevel => text!("one level for each probe", "每个探针只读一级"),
        PartialBlend => {
            text!("levels blended over part of the fraction", "只在小数部分的一段内混合层级")
        }
        OtherScheme => text!("a scheme of its own", "自己设计的方案"),
    }
}
