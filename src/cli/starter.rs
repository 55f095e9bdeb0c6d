//! `texfilter new`: the assignment's two shaders, unfilled.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::support::files;
use crate::support::language::Language;
use crate::text;

/// Writes both files or neither, and never over a file.
pub fn write(folder: &Path, language: Language) -> Result<()> {
    let shaders = [("vertex.glsl", vertex(language)), ("fragment.glsl", fragment(language))];
    // In any letter case, since that is how they would be found.
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let path = entry.path().display().to_string();
        ensure!(
            !shaders.iter().any(|(name, _)| entry.file_name().eq_ignore_ascii_case(name)),
            text!(
                "{path} already exists, and is left as it is; choose another folder",
                "{path} 已经存在，未作改动；请换一个文件夹"
            )
        );
    }
    files::create_folder(folder)?;
    for (name, text) in shaders {
        let path = folder.join(name);
        let written = File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes()));
        let path = path.display();
        written.map_err(|error| {
            text!("cannot write {path}", "无法写入 {path}").caused_by(&files::explain(error))
        })?;
    }
    Ok(())
}

/// A text as GLSL comments. A line that starts with a bar is indented.
fn comment(english: &str, chinese: &str, language: Language) -> String {
    let mut comment = String::new();
    for line in language.pick(english, chinese).lines().map(str::trim_start) {
        comment += &match line.strip_prefix('|') {
            Some(formula) => format!("//    {formula}\n"),
            None if line.is_empty() => "//\n".to_owned(),
            None => format!("// {line}\n"),
        };
    }
    comment
}

fn vertex(language: Language) -> String {
    let goal = comment(
        "Put the vertex in its place on screen, and hand its uv on unchanged. A position
         goes from model space through world and eye space to clip space:
         | clip = P V M (x, y, z, 1)",
        "把顶点放到屏幕上的正确位置，并原样传出它的 uv。位置要从模型空间经过世界空间、
         观察空间，变换到裁剪空间：
         | clip = P V M (x, y, z, 1)",
        language,
    );
    let position = text!(language, "position in model space", "模型空间中的位置");
    let todo = text!(language, "TODO: replace these two lines", "TODO：替换下面两行");
    format!(
        "#version 330 core

layout(location = 0) in vec3 attr0;  // {position}
layout(location = 1) in vec2 attr1;  // uv

uniform mat4 model;       // M
uniform mat4 view;        // V
uniform mat4 projection;  // P

out vec2 texCoords;

{goal}void main() {{
    // {todo}
    gl_Position = vec4(0.7 * attr0, 1.0);
    texCoords = vec2(0.0);
}}
"
    )
}

/// Each function's signature, what its stub returns, and its goal in English and in Chinese. The
/// formulas are the course's.
const FUNCTIONS: [[&str; 4]; 6] = [
    [
        "vec4 nearest(vec2 uv, vec2 size)",
        "notWritten()",
        "Mode 1: the one texel of level 0 that is nearest to uv.
         | (i, j) = uv * size, rounded to whole numbers",
        "模式 1，最近邻：取第 0 级上离 uv 最近的一个纹素。
         | (i, j) = uv * size，四舍五入",
    ],
    [
        "vec4 bilinear(vec2 uv, vec2 size, int n)",
        "notWritten()",
        "Mode 2: the four texels of level n around uv, each weighted by how near it is.
         With p = uv * (the size of level n), (i, j) = floor(p) and (s, t) = p - floor(p):
         | (1-s)(1-t) T(i, j) + s(1-t) T(i+1, j) + (1-s)t T(i, j+1) + st T(i+1, j+1)",
        "模式 2，双线性：取第 n 级上 uv 周围的四个纹素，按远近加权。
         设 p = uv * 第 n 级的尺寸，(i, j) = floor(p)，(s, t) = p - floor(p)：
         | (1-s)(1-t) T(i, j) + s(1-t) T(i+1, j) + (1-s)t T(i, j+1) + st T(i+1, j+1)",
    ],
    [
        "float calcMipmapLevel(vec2 uv, vec2 size)",
        "0.0",
        "The level, with its fraction, on which one pixel covers about one texel. dx and dy
         are dFdx and dFdy of uv, and M = log2(the longer side of the texture):
         | level = M + log2 max(|dx|, |dy|)
         The last level is floor(M). What does a negative one mean?",
        "计算层级（带小数），使一个像素大约覆盖该级的一个纹素。dx、dy 是 uv 的 dFdx 和 dFdy，
         M = log2(纹理较长的一边)：
         | level = M + log2 max(|dx|, |dy|)
         最后一级是第 floor(M) 级。想一想：层级为负意味着什么？",
    ],
    [
        "vec4 bilinearWithMipmap(vec2 uv, vec2 size)",
        "notWritten()",
        "Mode 3: bilinear filtering on one level.
         | n = the level, rounded up",
        "模式 3，带 mipmap 的双线性：只在一个层级上做双线性过滤。
         | n = level 向上取整",
    ],
    [
        "vec4 trilinear(vec2 uv, vec2 size)",
        "notWritten()",
        "Mode 4: bilinear filtering B on the two levels around the level, blended. With n
         its whole part and f its fraction:
         | (1-f) B(n) + f B(n+1)
         On the last level there is no B(n+1).",
        "模式 4，三线性：在 level 两侧的层级上各做一次双线性过滤 B，再混合。
         设 n 是 level 的整数部分，f 是小数部分：
         | (1-f) B(n) + f B(n+1)
         在最后一级上没有 B(n+1)。",
    ],
    [
        "vec4 anisotropic(vec2 uv, vec2 size, float lambda_max)",
        "notWritten()",
        "Modes 5 to 8: the mean of N trilinear probes, spaced evenly from uv - d/2 to
         uv + d/2, where d is the longer of dx and dy. Pmax and Pmin are the two lengths:
         | N = min(Pmax / Pmin, lambda_max), rounded up
         | the probes' level = M + log2(Pmax / N)
         That level has the same range as any other. Either length can be 0, and N is at
         least 1. What should happen when it is 1?",
        "模式 5 至 8，各向异性：取 N 个三线性探针的平均。设 d 是 dx、dy 中较长的一个，
         探针从 uv - d/2 到 uv + d/2 等距排列。Pmax、Pmin 是 dx、dy 中较大和较小的长度：
         | N = min(Pmax / Pmin, lambda_max)，向上取整
         | 探针的层级 = M + log2(Pmax / N)
         这个层级同样不能超出范围。两个长度都可能为 0，而 N 至少为 1。
         想一想：N 为 1 时应该怎么办？",
    ],
];

fn fragment(language: Language) -> String {
    let rules = comment(
        "Fill in the functions in order. Of the functions that start with tex, use only
         texelFetch(texSlot, ivec2(i, j), n), which is texel T(i, j) of level n, and
         textureSize(texSlot, n), which is the size of level n. The formulas are the course's;
         OpenGL's are right too.

         | uv      0 to 1 across the texture
         | size    width and height of level 0, in texels

         The texture repeats, so uv can be below 0 or above 1, and (i, j) can lie outside it.
         Bring every index back before you fetch it:
         | ivec2(mod(vec2(i, j) + 0.5, vec2(textureSize(texSlot, n))))",
        "请按顺序填写各个函数。以 tex 开头的函数只能用两个：texelFetch(texSlot, ivec2(i, j), n)
         读取第 n 级的纹素 T(i, j)，textureSize(texSlot, n) 查询第 n 级的尺寸。
         下面给出的是课程公式，改用 OpenGL 公式同样正确。

         | uv      纹理坐标，从 0 到 1
         | size    第 0 级的宽和高，以纹素为单位

         纹理是重复的：uv 可能小于 0 或大于 1，(i, j) 也可能落在纹理之外。
         每次读取之前，都要把下标绕回纹理之内：
         | ivec2(mod(vec2(i, j) + 0.5, vec2(textureSize(texSlot, n))))",
        language,
    );
    let placeholder =
        comment("What a function draws until it is written.", "函数写好之前显示的图案。", language);
    let mut functions = String::new();
    for [signature, stub, english, chinese] in FUNCTIONS {
        functions += &comment(english, chinese, language);
        functions += &format!("{signature} {{\n    return {stub};  // TODO\n}}\n\n");
    }
    format!(
        "#version 330 core

{rules}
in vec2 texCoords;
out vec4 color;

uniform sampler2D texSlot;
uniform int filteringMode;

{placeholder}vec4 notWritten() {{
    const int TODO[5] = int[](0x7372, 0x5552, 0x5552, 0x5552, 0x7377);
    ivec2 cell = ivec2(gl_FragCoord.xy / 6.0) % ivec2(24, 12);
    bool ink = cell.y < 5 && (TODO[min(cell.y, 4)] >> cell.x & 1) == 1;
    return ink ? vec4(1.0, 0.1, 0.7, 1.0) : vec4(0.03, 0.01, 0.04, 1.0);
}}

{functions}void main() {{
    vec2 size = vec2(textureSize(texSlot, 0));

    if      (filteringMode == 1) color = nearest(texCoords, size);
    else if (filteringMode == 2) color = bilinear(texCoords, size, 0);
    else if (filteringMode == 3) color = bilinearWithMipmap(texCoords, size);
    else if (filteringMode == 4) color = trilinear(texCoords, size);
    else color = anisotropic(texCoords, size, float(1 << (filteringMode - 4)));  // 2, 4, 8, 16
}}
"
    )
}
