//! What the Markdown and the HTML reports both say.

use super::marks::Mark;
use crate::check::outcome::{Convention, ModeMark};
use crate::support::language::Language;

pub fn scores(mark: &Mark, language: Language) -> String {
    match mark.scores() {
        [Some(score), Some(follow_through)] => language.pick(
            format!("Score: {score} of 100. With each mistake charged once: {follow_through}."),
            format!("得分：{score} / 100。每个错误只扣一次：{follow_through}。"),
        ),
        _ => language.pick("Not marked: a person must look.", "未评分：需要人工处理。").into(),
    }
}

/// Which files were marked, without the grader's folders, and the notes on them.
pub fn files(mark: &Mark, language: Language) -> Vec<String> {
    let entry = mark.origin.entries.first().map_or("", String::as_str);
    let above =
        entry.trim_end_matches(['/', '\\']).rfind(['/', '\\']).map_or("", |end| &entry[..=end]);
    let sources = [&mark.origin.source, &mark.origin.vertex_source].into_iter().flatten();
    let sources =
        sources.map(|path| path.strip_prefix(above).unwrap_or(path)).collect::<Vec<_>>().join(", ");
    let marked = (!sources.is_empty())
        .then(|| format!("{}{sources}", language.pick("Marked: ", "批改的文件：")));
    marked.into_iter().chain(mark.notes.clone()).chain(mark.outcome.vertex_note(language)).collect()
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

pub fn result(mode: &ModeMark, language: Language) -> &'static str {
    match (mode.pass, mode.inherited) {
        (true, _) if mode.findings.is_empty() => language.pick("pass", "通过"),
        (true, _) => language.pick("pass, with a warning", "通过，有警告"),
        (false, true) => language.pick("fail, inherited", "未通过，承袭前面的错误"),
        (false, false) => language.pick("fail", "未通过"),
    }
}

pub fn method(mode: &ModeMark, language: Language) -> Option<String> {
    use Convention::*;
    let describe = |convention: &Convention| {
        let (english, chinese) = match convention {
            GlCentres => ("OpenGL's texel centres", "OpenGL 的纹素中心"),
            CourseCentres => ("the course's texel centres", "课程的纹素中心"),
            CentresBetween => (
                "texel centres between the course's and OpenGL's",
                "纹素中心介于课程与 OpenGL 之间",
            ),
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
    };
    let all =
        mode.conventions.iter().map(describe).collect::<Vec<_>>().join(language.pick("; ", "；"));
    (!all.is_empty()).then(|| format!("{}{all}", language.pick("Method: ", "所用方法：")))
}
