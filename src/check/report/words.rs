//! What several of the reports say.

use crate::check::outcome::{Convention, ModeMark, Outcome, Scores, Standing};
use crate::support::language::Language;

/// A note on the same code names no more rows than this.
const MOST_NAMED: usize = 5;

pub fn scores(outcome: &Outcome, language: Language) -> String {
    match outcome.scores() {
        Some(Scores { plain, follow_through }) => language.pick(
            format!("Score: {plain} of 100. With each mistake charged once: {follow_through}."),
            format!("得分：{plain} / 100。每个错误只扣一次：{follow_through}。"),
        ),
        None => language.pick("Not marked: a person must look.", "未评分：需要人工处理。").into(),
    }
}

pub fn short_scores(outcome: &Outcome, language: Language) -> String {
    match outcome.scores() {
        Some(Scores { plain, follow_through }) if plain == follow_through => plain.to_string(),
        Some(Scores { plain, follow_through }) => language.pick(
            format!("{plain}, follow-through {follow_through}"),
            format!("{plain}，不重复扣分 {follow_through}"),
        ),
        None => language.pick("not marked", "未评分").into(),
    }
}

pub fn absent(language: Language) -> &'static str {
    language.pick("Handed in nothing", "未交作业")
}

pub fn nobodys(language: Language) -> &'static str {
    language.pick("Not matched to a student of the roster", "与名单对不上的作业")
}

pub fn ignored(language: Language) -> &'static str {
    language.pick("Ignored", "已忽略")
}

pub fn other_files(language: Language) -> &'static str {
    language.pick("Also handed in", "一并提交的文件")
}

pub fn same_code(others: &[String], language: Language) -> Option<String> {
    if others.is_empty() {
        return None;
    }
    let mut names = others[..others.len().min(MOST_NAMED)].join(", ");
    if others.len() > MOST_NAMED {
        let count = others.len();
        names += &language.pick(format!(" and others, {count} in all"), format!(" 等 {count} 份"));
    }
    Some(
        language.pick(
            format!("the code is the same as that of {names}"),
            format!("代码与 {names} 相同"),
        ),
    )
}

pub fn about_pictures(language: Language) -> &'static str {
    language.pick(
        "The marks come from test footprints. The pictures show the assignment's scene for comparison; \
         in the difference, black is equal and brighter is further off. A mode that takes a permitted \
         freedom differs a little and still passes.",
        "成绩由测试用的足迹判定，下面的图片是作业场景，供对照。差异图中黑色表示一致，越亮差别越大。\
         采用了其他允许的做法的模式会略有差异，但仍算通过。",
    )
}

pub fn picture_titles(language: Language) -> [&'static str; 3] {
    language.pick(["Expected", "Actual", "Difference"], ["预期", "实际", "差异"])
}

pub fn standing(standing: Standing, language: Language) -> &'static str {
    match standing {
        Standing::Passes => language.pick("pass", "通过"),
        Standing::PassesWithWarning => language.pick("pass, with a warning", "通过，有警告"),
        Standing::Fails => language.pick("fail", "未通过"),
        Standing::Inherits => language.pick("fail, inherited", "未通过，承袭前面的错误"),
    }
}

pub fn method(mode: &ModeMark, language: Language) -> Option<String> {
    if mode.conventions.is_empty() {
        return None;
    }
    let all: Vec<&str> = mode.conventions.iter().map(|&used| convention(used, language)).collect();
    Some(all.join(language.pick("; ", "；")))
}

fn convention(convention: Convention, language: Language) -> &'static str {
    use Convention::*;
    let (english, chinese) = match convention {
        GlCentres => ("OpenGL's texel centres", "OpenGL 的纹素中心"),
        CourseCentres => ("the course's texel centres", "课程的纹素中心"),
        CentresBetween => {
            ("texel centres between the course's and OpenGL's", "纹素中心介于课程与 OpenGL 之间")
        }
        WholeM => ("M rounded to a whole number", "M 取整"),
        GlScale => ("derivatives scaled on each axis", "导数按宽、高分别换算"),
        CourseScale => ("derivatives scaled by the longer side", "导数按较长的边换算"),
        GlRounding => ("the nearest level", "取最近的层级"),
        CourseRounding => ("the level rounded up", "层级向上取整"),
        GlSpacing => ("the extension's probe spacing", "扩展规范的探针间距"),
        CourseSpacing => ("probes from end to end", "探针从一端排到另一端"),
        OtherSpacing => ("another probe spacing", "其他探针间距"),
        ApproximateScale => ("approximate lengths", "长度取近似值"),
        RoundedCount => ("N rounded up to a power of two", "N 向上取到 2 的幂"),
        EllipseAxes => ("the ellipse's axes", "椭圆的轴"),
        CountRoundedDown => ("N rounded down", "N 向下取整"),
        CountRoundedToNearest => ("N rounded to the nearest", "N 四舍五入"),
        LevelFromRatio => ("the level from the real ratio", "层级按未取整的比值计算"),
        WeightedProbes => ("weighted probes", "探针加权"),
        WholeLevel => ("one level for each probe", "每个探针只读一级"),
        OtherScheme => ("a scheme of its own", "自己设计的方案"),
    };
    language.pick(english, chinese)
}
