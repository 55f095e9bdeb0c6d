//! What can be found wrong, and the words for it. `docs/grading.md` lists the codes.

use serde::{Deserialize, Serialize};

use crate::support::language::Language;
use crate::text;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Severity {
    Error,
    Warning,
}

/// One row for each code: severity, decimals, then a title and a message in English and in Chinese.
/// `{m}` is the measured value, `{e}` the expected one and `{d}` a detail; the mode goes in front.
///
/// A message says only what holds for every shader that gets its code. A cause that holds for some
/// is a `Fault::hint`, which the diagnosis gives where the measurement supports it.
macro_rules! codes {
    ($($code:ident, $severity:ident, $decimals:literal, $title:literal, $title_zh:literal,
       $english:literal, $chinese:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        pub enum Code { $($code),* }

        impl Code {
            #[cfg(test)]
            pub const ALL: &[Self] = &[$(Self::$code),*];

            pub fn severity(self) -> Severity {
                match self { $(Self::$code => Severity::$severity),* }
            }

            pub fn decimals(self) -> usize {
                match self { $(Self::$code => $decimals),* }
            }

            pub fn title(self, language: Language) -> &'static str {
                match self { $(Self::$code => language.pick($title, $title_zh)),* }
            }

            pub fn message(self, language: Language) -> &'static str {
                match self { $(Self::$code => language.pick($english, $chinese)),* }
            }
        }
    };
}

codes! {
    CompileError, Error, 0, "does not compile", "编译失败",
        "cannot run: the shader does not compile",
        "无法运行：着色器编译失败";
    Unreadable, Error, 0, "cannot be read", "无法读取",
        "was not marked: the submission cannot be read",
        "未评分：读不到这份作业";
    Timeout, Error, 0, "took too long", "超时",
        "was not marked: the time limit has passed",
        "未评分：超过时间限制";
    Crashed, Error, 0, "the run broke", "运行中断",
        "was not marked: the run broke",
        "未评分：运行中断";

    Uncertain, Error, 0, "cannot be marked with certainty", "无法可靠评分",
        "was not marked: the checker or this driver may be at fault",
        "未评分：问题可能出在检查程序或此驱动";

    VertexPosition, Error, 0, "wrong gl_Position", "gl_Position 错误",
        "is drawn in the wrong place: vertex.glsl gets {m}% of the surface wrong, not {e}%. Its gl_Position does not come out as projection * view * model * vec4(attr0, 1)",
        "画错了位置：表面有 {m}% 没有对上（应为 {e}%）。vertex.glsl 算出的 gl_Position 与 projection * view * model * vec4(attr0, 1) 不符";
    VertexUv, Error, 3, "uv changed by the vertex shader", "顶点着色器改动了 uv",
        "gets texCoords from vertex.glsl that differ from attr1 by up to {m}, not {e}",
        "从 vertex.glsl 收到的 texCoords 与 attr1 最多相差 {m}，应为 {e}";
    NoPerspective, Error, 3, "uv without perspective", "uv 没有透视校正",
        "gets texCoords that are off by {m}, not {e}, since they are interpolated without perspective",
        "收到的 texCoords 偏差 {m}，应为 {e}，因为插值没有经过透视校正";
    UnfedInput, Error, 0, "an input that nothing feeds", "输入没有来源",
        "cannot work: {d}",
        "无法工作：{d}";
    ModeUniform, Error, 0, "filteringMode missing or mistyped", "filteringMode 缺失或写错",
        "cannot be selected: {d}. Declare `uniform int filteringMode`",
        "无法被选中：{d}。请声明 `uniform int filteringMode`";
    UnsetUniform, Error, 0, "a uniform that nothing sets", "uniform 没有被设置",
        "may be wrong because {d}",
        "出错的原因可能是：{d}";

    BuiltinSampler, Error, 2, "a banned tex function", "使用了禁用的 tex 函数",
        "uses {d}, which the course bans: of the functions that start with tex, only texelFetch and textureSize are allowed",
        "使用了课程禁用的 {d}：以 tex 开头的函数只允许 texelFetch 和 textureSize";
    EndlessLoop, Error, 0, "an endless loop", "死循环",
        "has an endless loop: {d}",
        "有死循环：{d}";
    NotFinite, Error, 0, "NaN or infinity", "NaN 或无穷大",
        "draws NaN, infinity or nothing at this footprint",
        "在这个足迹上输出了 NaN、无穷大，或没有输出";
    OneProbe, Error, 0, "fails when N is 1", "N = 1 时出错",
        "goes wrong only where it takes one probe, as a division by N - 1 does. That probe belongs at the centre",
        "只在探针数为 1 时出错，除以 N - 1 就会如此。唯一的探针应放在中心";
    NotImplemented, Error, 0, "no texel reaches the colour", "颜色与纹理无关",
        "draws a colour that no texel reaches: it is not written yet, or its result is lost",
        "输出的颜色与任何纹素都无关：尚未实现，或结果没有传到输出";
    Gamma, Error, 2, "gamma applied in the shader", "在着色器中做了 gamma 校正",
        "applies gamma: colours come out raised to the power {m}, not {e}. The host encodes them, so return the texels as they are",
        "做了 gamma 校正：输出是颜色的 {m} 次方，应为 {e} 次方。编码由主程序负责，请直接返回纹素的颜色";
    ColorChanged, Error, 0, "colours changed", "颜色被改动",
        "changes a flat colour by {m}, not {e}, of 255: a filter only averages, and leaves the channels as they are",
        "把纯色改变了 {m}，应为 {e}（满量程 255）：过滤只做平均，不应改动各个通道";
    ReadsOutside, Error, 0, "a negative level", "层级为负",
        "reads level {m} where {e} is expected, and no such level exists",
        "读取了不存在的第 {m} 级，应为第 {e} 级";
    WeightsSum, Error, 2, "weights do not add up to 1", "权重之和不为 1",
        "has weights that add up to {m} where {e} is expected",
        "的权重之和为 {m}，应为 {e}";
    ProbesAverage, Error, 2, "probes not averaged", "探针没有取平均",
        "has weights that add up to {m} where {e} is expected, and the sum changes with the footprint: the colour is not the mean of the probes that it takes",
        "的权重之和为 {m}，应为 {e}，且随足迹而变：输出的不是所取探针的平均值";

    UvFlipped, Error, 0, "uv flipped", "uv 被翻转",
        "reads the texture flipped in {d}: the host has already turned the image the right way, so use uv as it comes",
        "读取的纹理沿 {d} 翻转了：主程序已经摆正了图片，请直接使用 uv";
    UvTransposed, Error, 0, "u and v exchanged", "u、v 写反",
        "reads the texture transposed: u and v are exchanged",
        "读取的纹理被转置了：u 和 v 写反了";
    FixedSize, Error, 0, "a hard-coded size", "尺寸被写死",
        "has a hard-coded size: it takes every texture to be {d}. Ask textureSize",
        "把尺寸写死了：任何纹理都被当作 {d}。请用 textureSize 查询";
    SizeSwapped, Error, 0, "width and height exchanged", "宽和高写反",
        "multiplies u by the height and v by the width",
        "用高乘了 u，用宽乘了 v";
    PositionOffset, Error, 2, "texels shifted", "纹素位置偏移",
        "reads texel {m} where {e} is expected: every position is shifted by the same distance",
        "读取的纹素位置是 {m}，应为 {e}：所有位置都偏移了相同的距离";
    PositionWrong, Error, 2, "wrong texels", "纹素位置错误",
        "reads texel {m} where {e} is expected",
        "读取的纹素位置是 {m}，应为 {e}";
    NearestBlends, Error, 2, "mode 1 blends", "模式 1 做了混合",
        "reads between texels, at {m}, where texel {e} alone is expected",
        "读到了纹素之间的位置 {m}，应只读纹素 {e}";
    WeightsUnits, Error, 2, "weights extrapolate", "权重变成了外推",
        "has a bilinear weight of {m} where {e} is expected, so it extrapolates",
        "的双线性权重是 {m}，应为 {e}，插值变成了外推";
    WeightsConstant, Error, 2, "weights do not follow the position", "权重不随位置变化",
        "has a bilinear weight of {m} where {e} is expected: it is only ever near 0, 1/2 or 1, and does not follow the position",
        "的双线性权重是 {m}，应为 {e}：它总是接近 0、1/2 或 1，不随位置连续变化";
    WeightsReversed, Error, 2, "t and 1 - t exchanged", "t 与 1 - t 写反",
        "has a bilinear weight of {m} where {e} is expected: t and 1 - t, or the two texels that they weigh, are exchanged",
        "的双线性权重是 {m}，应为 {e}：t 与 1 - t，或它们对应的两个纹素，写反了";
    WeightsSwapped, Error, 2, "weights of u and v exchanged", "u、v 的权重写反",
        "has a bilinear weight of {m} where {e} is expected: the weights of u and v, or the texels (i + 1, j) and (i, j + 1), are exchanged",
        "的双线性权重是 {m}，应为 {e}：u、v 两个方向的权重，或纹素 (i + 1, j) 与 (i, j + 1)，写反了";
    TexelTwice, Error, 2, "one of the four texels used twice", "一个纹素用了两次",
        "blends {d}",
        "的双线性插值中，{d}";
    CornerRounded, Error, 2, "first texel rounded", "起始纹素用了四舍五入",
        "starts its four texels from the one nearest to p, as round() does: (i, j) is floor(p), so that p lies among the four",
        "以离 p 最近的纹素为四个纹素的起点，round() 就会如此：(i, j) 应取 floor(p)，p 才会落在四个纹素之间";
    WeightsWrong, Error, 2, "wrong bilinear weights", "双线性权重错误",
        "reads among the right four texels, but has a weight of {m} where {e} is expected",
        "读取的纹素在正确的四个之中，但权重是 {m}，应为 {e}";

    LevelUnwanted, Error, 2, "a mip level in mode 1 or 2", "模式 1、2 用了 mipmap",
        "reads level {m} where {e} is expected: this mode uses no mipmaps",
        "读取了第 {m} 级，应为第 {e} 级：此模式不使用 mipmap";
    LevelMissing, Error, 1, "stays at level 0", "停留在第 0 级",
        "reads level {m} where {e} is expected: it reads no level coarser than 0, however small the texture is on screen",
        "读取了第 {m} 级，应为第 {e} 级：无论纹理缩得多小，它都不读取比第 0 级更粗的层级";
    FetchFromBase, Error, 1, "coarse texels fetched from level 0", "从第 0 级读取了较粗层级的纹素",
        "works out (i, j) on level n, but fetches that texel from level 0: the last argument of every texelFetch must be n",
        "按第 n 级算出了 (i, j)，却从第 0 级读取这个纹素：每个 texelFetch 的最后一个参数都应是 n";
    LevelMAdded, Error, 1, "M added to a length in texels", "给以纹素为单位的长度加了 M",
        "reads level {m} where {e} is expected: M is added to the log2 of a length that is already in texels. Either add M, or multiply dx and dy by the size, and not both",
        "读取了第 {m} 级，应为第 {e} 级：长度已经以纹素为单位，取 log2 之后却又加了 M。加 M 和给 dx、dy 乘尺寸，二者只能取其一";
    LevelConstant, Error, 1, "the level never changes", "层级始终不变",
        "reads level {m} where {e} is expected: it reads that level for every footprint, so the derivatives have next to no effect on it",
        "读取了第 {m} 级，应为第 {e} 级：无论足迹多大都读这一级，导数对层级几乎没有影响";
    LevelNoLog2, Error, 1, "log2 missing", "漏了 log2",
        "reads level {m} where {e} is expected: the length itself is taken as the level, so log2 is missing",
        "读取了第 {m} 级，应为第 {e} 级：长度被直接当成了层级，漏了 log2";
    LevelOffByOne, Error, 1, "level off by one", "层级差一级",
        "reads level {m} where {e} is expected: the level is off by one",
        "读取了第 {m} 级，应为第 {e} 级：层级差了一级";
    LevelShifted, Error, 1, "level off by several", "层级差好几级",
        "reads level {m} where {e} is expected: the level is off by the same amount at long footprints of every size",
        "读取了第 {m} 级，应为第 {e} 级：大小不同的细长足迹下，层级都差同样多";
    LevelScaled, Error, 2, "level off by a factor", "层级差一个倍数",
        "reads level {m} where {e} is expected: the logarithm in it is {d}",
        "读取了第 {m} 级，应为第 {e} 级：其中的对数{d}";
    LevelAspect, Error, 2, "level wrong unless square", "非正方形纹理的层级错误",
        "reads level {m} where {e} is expected. Its level is right on square textures, and wrong only on others",
        "读取了第 {m} 级，应为第 {e} 级。正方形纹理上的层级是对的，只在宽高不等时出错";
    LevelFixedSize, Error, 2, "level from a hard-coded size", "层级用了写死的尺寸",
        "reads level {m} where {e} is expected: the level comes from a hard-coded size of about {d}. Ask textureSize",
        "读取了第 {m} 级，应为第 {e} 级：层级是按写死的尺寸（约 {d}）算出的。请用 textureSize 查询";
    LevelAxis, Error, 2, "level from the wrong derivative", "层级用错了导数",
        "reads level {m} where {e} is expected: the level follows {d}, where the larger of the two is meant",
        "读取了第 {m} 级，应为第 {e} 级：层级只取决于 {d}，而应取决于 |dx|、|dy| 中较大的一个";
    LevelRounding, Error, 0, "level rounded down", "层级向下取整",
        "reads level {m} where {e} is expected: it rounds down, where the nearest level or the next coarser is meant",
        "读取了第 {m} 级，应为第 {e} 级：层级被向下取整，应取最近的一级或向上取整";
    LevelBlended, Error, 2, "mode 3 blends levels", "模式 3 混合了层级",
        "reads level {m} where {e} is expected: this mode reads one level and does not blend two",
        "读取了第 {m} 级，应为第 {e} 级：此模式只读一级，不在两级之间混合";
    LevelNotDivided, Error, 2, "level not divided by N", "层级没有除以 N",
        "reads level {m} where {e} is expected: the probes' level is M + log2(Pmax / N), so what is added to M is not log2(Pmax), which trilinear() would use. Leave M out only if Pmax is already in texels",
        "读取了第 {m} 级，应为第 {e} 级：探针的层级是 M + log2(Pmax / N)，加到 M 上的不是 trilinear() 所用的 log2(Pmax)。只有 Pmax 已经以纹素为单位时才不加 M";
    LevelWrong, Error, 2, "wrong level", "层级错误",
        "reads level {m} where {e} is expected",
        "读取了第 {m} 级，应为第 {e} 级";
    LevelCapTooLow, Error, 1, "level capped too low", "层级的上限过低",
        "reads level {m} where {e} is expected: the level has a cap of {d}, although the texture has coarser levels",
        "读取了第 {m} 级，应为第 {e} 级：层级的上限被定为 {d}，而纹理还有更粗的层级";
    LevelFloorTooHigh, Error, 2, "level held too coarse", "层级的下限过高",
        "reads level {m} where {e} is expected: it never reads a finer one, as when a guard against zero is too large in units of uv",
        "读取了第 {m} 级，应为第 {e} 级：它从不读取更细的层级，以 uv 为单位的防零下限过大就会如此";
    NoBlend, Error, 2, "levels not blended", "没有混合层级",
        "reads level {m} where {e} is expected: it never blends two levels",
        "读取了第 {m} 级，应为第 {e} 级：没有在相邻两级之间混合";
    BlendWeight, Error, 2, "levels blended wrongly", "层级的混合权重错误",
        "reads level {m} where {e} is expected: the weight of the coarser level is not f, the fraction of the level",
        "读取了第 {m} 级，应为第 {e} 级：较粗一级的权重不等于层级的小数部分";
    BlendWithoutFract, Error, 2, "fract missing in the blend", "混合权重漏了 fract",
        "gives one of its two levels the weight {m} where {e} is expected: the weight is the level itself, and should be its fraction, level - floor(level)",
        "给两级之一的权重是 {m}，应为 {e}：层级本身被当成了权重，应取它的小数部分 level - floor(level)";
    BlendVanishes, Error, 2, "no weight at a whole level", "层级为整数时权重全为 0",
        "gives neither of its two levels any weight where the level is whole, as when the weights are made of floor() and ceil(), which are then equal. Weigh them by 1 - f and f, with f = level - floor(level)",
        "在层级为整数时两级的权重都没有了；用 floor() 和 ceil() 计算权重就会如此，因为此时二者相等。请用 1 - f 和 f 加权，其中 f = level - floor(level)";
    LevelPosition, Error, 2, "wrong place on coarser levels", "较粗层级上的位置错误",
        "reads the coarser levels {m} texels from the right place, not {e}",
        "在较粗层级上的读取位置偏了 {m} 个纹素，应为 {e}";

    ProbesTooFew, Error, 0, "too few probes", "探针太少",
        "takes {m} probe(s) where at least {e} are expected",
        "用了 {m} 个探针，至少应有 {e} 个";
    ProbesTooMany, Error, 0, "too many probes", "探针太多",
        "takes {m} probes where at most {e} are expected, and so reads too fine a level",
        "用了 {m} 个探针，至多应有 {e} 个，层级因此过细";
    LimitIgnored, Error, 0, "limit ignored", "没有遵守上限",
        "takes {m} probes where its limit is {e}",
        "用了 {m} 个探针，而上限是 {e} 个";
    ProbesTogether, Error, 0, "probes all in one place", "探针都在同一位置",
        "takes {d} probes, but all in one place: they spread over {m} texels where about {e} are expected",
        "的 {d} 个探针都在同一位置，只跨过 {m} 个纹素，应为约 {e} 个";
    ProbesUnits, Error, 0, "offsets in texels added to uv", "以纹素为单位的偏移加到了 uv 上",
        "throws its probes across the texture: their offsets are in texels, and are added to uv. Divide them by the size first",
        "的探针散落在整张纹理上：偏移以纹素为单位，却直接加到了 uv 上。请先除以纹理的尺寸";
    ProbesIntegerDivision, Error, 0, "probes at one end", "探针挤在一端",
        "puts all its probes, or all but one, at one end of the footprint. Possible causes are a position that does not move on from one probe to the next, and i / (N - 1) in integers, where it is 0",
        "的探针全部或只差一个都挤在足迹的一端。可能是位置没有随探针逐个前进，也可能是用整数计算 i / (N - 1) 得到了 0";
    ProbesAxis, Error, 0, "probes across the footprint", "探针方向错误",
        "does not place its probes along the footprint: they lie {m} degrees from its long side, not {e}",
        "的探针没有沿足迹排列：与长边相差 {m} 度，应为 {e} 度";
    ProbesSpread, Error, 2, "probes too close or too far apart", "探针的范围不对",
        "spreads its probes over {m} times the footprint's length, where {e} to 1 is expected",
        "的探针分布在足迹长度的 {m} 倍范围内，应为 {e} 到 1 倍";
    ProbesOffCentre, Error, 2, "probes off centre", "探针偏离中心",
        "centres its probes {m} pixels from the pixel's centre, not {e}",
        "的探针中心偏离像素中心 {m} 个像素，应为 {e}";
    Mismatch, Error, 0, "no permitted filter", "与允许的做法都不符",
        "matches no permitted filter",
        "与任何允许的做法都不符";

    CourseFormulas, Error, 0, "the course's formulas", "课程公式",
        "follows the course's formulas where --strict demands OpenGL's",
        "使用了课程公式，而 --strict 要求 OpenGL 公式";
    Approximation, Error, 0, "an approximation", "近似做法",
        "takes a freedom that is otherwise accepted, but --strict demands OpenGL's exact formulas",
        "使用了平时允许的近似做法，而 --strict 要求 OpenGL 的精确公式";

    NoWrap, Warning, 0, "no wrapping", "没有回绕",
        "does not repeat the texture at or past its edges: fetch texel ivec2(mod(vec2(i, j) + 0.5, vec2(textureSize(texSlot, n))))",
        "在纹理边缘或边缘之外没有重复纹理：请改为读取纹素 ivec2(mod(vec2(i, j) + 0.5, vec2(textureSize(texSlot, n))))";
    EdgeWeights, Warning, 0, "wrong weights at the edge", "边缘处权重错误",
        "reads the right texels at the texture's edges, but gives them wrong weights there",
        "在纹理边缘读到的纹素正确，但给它们的权重不对";
    SizeMinusOne, Warning, 0, "uv times less than the size", "uv 乘的数小于尺寸",
        "multiplies uv by size - {d} rather than by size, which stretches the texture by {d} texel",
        "用 size - {d} 而不是 size 去乘 uv，纹理因此被拉伸了 {d} 个纹素";
    Truncation, Warning, 0, "a texel off below 0", "负坐标处差一个纹素",
        "is a texel off at negative texel positions. A possible cause is int() without floor(), since it truncates toward zero",
        "在纹素位置为负时差了一个纹素。可能是没有先用 floor() 就用了 int()，而 int() 向零截断";
    NegativeRemainder, Warning, 0, "wraps only in part", "回绕不完整",
        "reads wrong texels at or past some of the texture's edges, on this driver. A possible cause is %, which is undefined for negative numbers, even in ((p % n) + n) % n; mod() is safe",
        "在此驱动上，纹理的部分边缘或边缘之外读错了纹素。可能是 % 造成的：它对负数没有定义，写成 ((p % n) + n) % n 也一样；用 mod() 则没有问题";
    OddSizeDrift, Warning, 0, "drift on odd sizes", "奇数尺寸下漂移",
        "is off on levels that do not halve evenly: level n measures max(1, floor(size / 2^n))",
        "在不能整除的层级上有偏差：第 n 级的尺寸是 max(1, floor(size / 2^n))";
    LevelCapped, Warning, 1, "stops before the last level", "没有到达最后一级",
        "stops at level {m} where the last level is {e}, which is log2 of the longer side, rounded down",
        "停在第 {m} 级，而最后一级是第 {e} 级，即较长边的 log2 向下取整";
    LevelFloor, Warning, 1, "blurs a large texture", "大纹理被模糊",
        "reads level {m} where {e} is expected, and so blurs a large texture, as a guard in units of uv such as max(dot(d, d), 1e-6) does. Guard the length in texels instead",
        "在大纹理上读取了第 {m} 级，应为第 {e} 级，画面因此模糊；max(dot(d, d), 1e-6) 这类以 uv 为单位的防零下限就会如此。请换算成纹素之后再设下限";
    PastLastLevel, Warning, 0, "past the last level", "超出最后一级",
        "reads level {m} where the last is {e}, when the texture is very small on screen",
        "在纹理缩得极小时读取了第 {m} 级，而最后一级是第 {e} 级";
    LastLevelPartial, Warning, 2, "wrong on the last level", "最后一级出错",
        "goes wrong on the last level, which is one texel",
        "在只有一个纹素的最后一级上出错";
    ZeroDerivative, Warning, 0, "a zero derivative", "导数为零",
        "goes wrong when a derivative is zero",
        "在导数为零时出错";
    SymmetricFootprint, Warning, 0, "an exactly round or upright footprint", "足迹恰为圆形或与坐标轴平行",
        "goes wrong when the footprint is exactly round, or exactly along an axis",
        "在足迹恰为圆形或恰与坐标轴平行时出错";
    WholePosition, Warning, 0, "a position that is exactly whole", "纹素位置恰为整数",
        "goes wrong where a texel position is exactly whole",
        "在纹素位置恰为整数时出错";
    RoundedColor, Warning, 1, "rounded to 8 bits", "舍入到 8 位",
        "rounds its colours, by {m} of 255: that would show with more than 8 bits a channel",
        "对颜色做了舍入，误差 {m}（满量程 255）：每通道多于 8 位时就会显现";
    LinearLight, Warning, 0, "its own gamma both ways", "自行解码并编码 gamma",
        "decodes gamma, filters and encodes again: sound in the course's host, but this one already filters in linear light",
        "先解码 gamma，过滤后再编码：在课程的主程序中没有问题，但这里已经是在线性光下过滤";
    Unassigned, Warning, 0, "a variable used before assignment", "变量未赋初值",
        "reads a variable before assigning it. It is taken as 0 here, but some drivers leave anything in it: give it a value",
        "读取了未赋初值的变量。这里按 0 处理，但在有些驱动上它可能是任何值：请赋初值";
    NegativeBase, Warning, 0, "pow of a negative number", "pow 的底数为负",
        "calls pow with a negative base, which GLSL leaves undefined. It is taken as arithmetic has it here, but some drivers give NaN: write x * x",
        "调用 pow 时底数为负，GLSL 对此没有定义。这里按算术规则处理，但有些驱动会得到 NaN：请改写为 x * x";
    QueryLevels, Warning, 0, "textureQueryLevels", "使用了 textureQueryLevels",
        "uses textureQueryLevels(), which the course bans, although it does none of the filtering. The last level is log2 of the longer side, rounded down",
        "使用了课程禁用的 textureQueryLevels()，不过它不参与过滤本身。最后一级就是较长边的 log2 向下取整";
    NotPortable, Warning, 0, "code that is not portable", "写法不通用",
        "runs, but is not portable: {d}",
        "可以运行，但写法不通用：{d}";
    Version, Warning, 0, "a #version that is not portable", "#version 不通用",
        "runs, but {d}",
        "可以运行，但 {d}";
    TexMode, Warning, 0, "texMode for filteringMode", "用了 texMode",
        "is selected by texMode, as on the slides; the handout's host sets filteringMode",
        "由 texMode 选择，这是课件上的名字；作业的主程序设置的是 filteringMode";
}

impl Severity {
    pub fn label(self, language: Language) -> String {
        match self {
            Self::Error => text!(language, "error: ", "错误："),
            Self::Warning => text!(language, "warning: ", "警告："),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_languages_give_the_same_values() {
        for code in Code::ALL {
            let [english, chinese] = [Language::En, Language::Zh].map(|l| code.message(l));
            for value in ["{m}", "{e}", "{d}"] {
                assert_eq!(english.contains(value), chinese.contains(value), "{code:?}");
            }
        }
    }

    /// The tests of `check` in turn hold these tables against their own cases.
    #[test]
    fn the_manuals_tables_have_every_code() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/grading.md");
        let manual = std::fs::read_to_string(path).unwrap();
        let (_, findings) = manual.split_once("## Findings").unwrap();
        let first_cells: String =
            findings.lines().filter_map(|row| row.split('|').nth(1)).collect();
        for code in Code::ALL {
            let name = serde_json::to_string(code).unwrap().replace('"', "`");
            assert!(first_cells.contains(&name), "docs/grading.md lacks {name}");
        }
    }
}
