//! The student's loop without the window: the starter, the solution beside it, and what is said
//! about a shader that would otherwise draw nonsense.

use std::fs;

use crate::common::{FRAGMENT, Sandbox, VERTEX, crop, edited};
use crate::support::{
    FROM_STARTER, SLIPS, STUDENT, assert_refused, codes, failing_modes, stderr, stdout,
};

/// Each function's body, written from the starter's comments, and the modes that then pass.
const STEPS: [(&str, &str, usize); 6] = [
    ("vec4 nearest(", "return T(round(uv * size), 0);", 1),
    (
        "vec4 bilinear(",
        "vec2 p = uv * vec2(textureSize(texSlot, n)), i = floor(p), f = p - i;
         return mix(mix(T(i, n), T(i + vec2(1, 0), n), f.x), mix(T(i + vec2(0, 1), n), T(i + 1, n), f.x), f.y);",
        2,
    ),
    (
        "float calcMipmapLevel(",
        "float M = log2(max(size.x, size.y));
         return clamp(M + log2(max(length(dFdx(uv)), length(dFdy(uv)))), 0.0, floor(M));",
        2,
    ),
    ("vec4 bilinearWithMipmap(", "return bilinear(uv, size, int(ceil(calcMipmapLevel(uv, size))));", 3),
    (
        "vec4 trilinear(",
        "float d = calcMipmapLevel(uv, size);
         return mix(bilinear(uv, size, int(d)), bilinear(uv, size, int(ceil(d))), fract(d));",
        4,
    ),
    (
        "vec4 anisotropic(",
        "vec2 x = dFdx(uv), y = dFdy(uv), d = length(x) > length(y) ? x : y;
         float N = max(ceil(min(length(d) / max(min(length(x), length(y)), 1e-9), lambda_max)), 1.0);
         float M = log2(max(size.x, size.y)), level = clamp(M + log2(length(d) / N), 0.0, floor(M));
         vec4 sum = vec4(0);
         for (float i = 0.0; i < N; i++) {
             vec2 at = N == 1.0 ? uv : uv + d * (i / (N - 1.0) - 0.5);
             sum += mix(bilinear(at, size, int(level)), bilinear(at, size, int(ceil(level))), fract(level));
         }
         return sum / N;",
        8,
    ),
];

#[test]
fn filling_in_the_starter_passes_the_modes_one_by_one() {
    let sandbox = Sandbox::new();
    assert!(stdout(&sandbox.run("new mine").success()).contains("texfilter --shaders mine"));
    let start = &sandbox.rows("mine")[0];
    assert!(
        start["status"] == "checked"
            && start["score"] == 0.0
            && start["follow_through_score"] == 0.0
    );
    assert_eq!(codes(start, 8), ["vertex-position", "not-implemented"]);
    let drawn = sandbox.run("render --shaders mine --out a.png").success();
    assert!(
        stderr(&drawn).is_empty()
            && sandbox.image("a.png") == sandbox.render("--shaders mine --texture grid --mode 8")
    );

    sandbox.write("mine/vertex.glsl", VERTEX);
    let mut shader = fs::read_to_string(sandbox.path("mine/fragment.glsl")).unwrap();
    let wrapped = shader.lines().find_map(|line| line.strip_prefix("//     ivec2(mod(")).unwrap();
    let texel = format!(
        "vec4 T(vec2 ij, int n) {{ float i = ij.x, j = ij.y; return texelFetch(texSlot, ivec2(mod({wrapped}, n); }}"
    );
    shader = edited(&shader, "vec4 nearest(", &format!("{texel}\nvec4 nearest("));
    for (function, body, passing) in STEPS {
        let at = shader.find(function).unwrap();
        let start = at + shader[at..].find('{').unwrap() + 1;
        let end = at + shader[at..].find("\n}").unwrap();
        shader.replace_range(start..end, body);
        sandbox.write("mine/fragment.glsl", &shader);
        let mark = &sandbox.rows("mine")[0];
        assert_eq!(failing_modes(mark), (passing + 1..=8).collect::<Vec<_>>(), "{function}");
        assert_eq!(mark["follow_through_score"], mark["score"]);
        assert!((1..=passing).all(|mode| codes(mark, mode).is_empty()), "{function}: {mark}");
    }
}

#[test]
fn the_starter_follows_the_language_and_overwrites_nothing() {
    let sandbox = Sandbox::new().with_env("LC_MESSAGES", "zh_CN.UTF-8");
    sandbox.run("new zh").success();
    sandbox.run("new en --lang en").success();
    let read = |path: &str| fs::read_to_string(sandbox.path(path)).unwrap();
    assert!(read("zh/fragment.glsl").contains("双线性") && read("en/fragment.glsl").is_ascii());
    assert!(sandbox.render("--shaders zh") == sandbox.render("--shaders en"));

    sandbox.write("half/fragment.glsl", "my work");
    assert_refused(sandbox.run("new half --lang en"), "already exists");
    assert!(read("half/fragment.glsl") == "my work" && !sandbox.path("half/vertex.glsl").exists());
}

#[test]
fn the_solution_stands_beside_a_students_shader() {
    let sandbox = Sandbox::new();
    sandbox.write("slips.glsl", SLIPS);
    let view = "--size 96x54 --shaders slips.glsl";
    let ours = sandbox.render("--size 96x54 --mode 8");
    assert!(sandbox.render(&format!("{view} --mode solution-aniso16")) == ours);
    let split = sandbox.render(&format!("{view} --mode 8 --split solution-8"));
    assert!(crop(&split, [48, 0, 48, 54]) == crop(&ours, [48, 0, 48, 54]) && split != ours);
    let inspected = |options: &str| sandbox.inspect(&format!("{options} --inspect 48,30"));
    assert_eq!(inspected(&format!("{view} --mode solution-8")), inspected("--size 96x54 --mode 8"));

    let is_black = |options: &str| {
        sandbox.render(&format!("--view difference --mode 2 {options}")).iter().all(|&c| c == 0)
    };
    assert!(is_black("--size 96x54") && !is_black(view));
}

#[test]
fn what_would_draw_nonsense_is_explained() {
    let sandbox = Sandbox::new();
    let run = |shader: String| {
        sandbox.write("s.glsl", shader);
        sandbox.run("render --size 64x36 --mode 8 --shaders s.glsl --out x.png")
    };
    assert_refused(
        run(edited(STUDENT, "texCoords", "TexCoord")),
        "`TexCoord`, which nothing feeds",
    );
    assert_refused(
        run(edited(STUDENT, "in vec2 tex", "#include \"common.glsl\"\nin vec2 tex")),
        "s.glsl:5: #include is not supported",
    );
    let line = FRAGMENT.lines().position(|line| line.contains("i <= N; i++")).unwrap() + 1;
    assert_refused(
        run(edited(FRAGMENT, "i <= N; i++", "i <= N; i--")),
        &format!("s.glsl:{line}: this loop does not end"),
    );

    for (from, to, warning) in [
        (
            "c = vec3(1, 0, 1);",
            "c = texture(texSlot, texCoords).rgb;",
            "the sampler is NEAREST here",
        ),
        (
            "void main()\n{",
            "uniform float time; void main() { if (time > 0.0) discard;",
            "`time`, so it stays 0; the host sets filteringMode",
        ),
        ("#version 410", "#version 320 es", "is compiled as #version"),
        ("#version 410", "#version 330 compatibility", "is compiled as #version"),
    ] {
        let said = stderr(&run(edited(STUDENT, from, to)).success());
        assert!(said.contains(warning), "{said}");
    }
    run(edited(FRAGMENT, "filteringMode", "texMode")).success().stderr("");
    assert!(sandbox.image("x.png") == sandbox.render("--size 64x36 --mode 8"));
}

#[test]
fn legends_and_errors_come_in_chinese() {
    let sandbox = Sandbox::new();
    let legend = |language: &str| {
        sandbox.render(&format!("--size 320x180 --mode 4 --view level --labels --lang {language}"))
    };
    assert!(legend("zh") != legend("en"));
    sandbox.write("s.glsl", edited(STUDENT, "color;", "color；"));
    assert_refused(sandbox.run("render --shaders s.glsl --lang zh --out x.png"), "请改为半角的“;”");
}

#[test]
fn the_solution_beside_a_shader_ignores_what_that_has_no_uniform_for() {
    let sandbox = Sandbox::new();
    // A parameter of that name is no uniform.
    sandbox.write("s.glsl", edited(FROM_STARTER, "lambda_max", "maxAnisotropy"));
    sandbox.write("biased.glsl", edited(FRAGMENT, "maxAnisotropy", "otherLimit"));
    let turned = "--lod-bias 2 --max-anisotropy 2 --wrap clamp --max-lod 3";
    let render = |options: &str| sandbox.render(&format!("--scene floor --size 64x36 {options}"));
    for view in ["--mode 8 --split solution-8", "--mode 8 --view difference"] {
        let view = format!("--shaders s.glsl {view}");
        assert!(render(&format!("{view} {turned}")) == render(&view), "{view}");
    }
    let alone = "--shaders s.glsl --mode solution-8";
    assert!(render(&format!("{alone} {turned}")) == render(&format!("--mode 8 {turned}")));
    let difference = render(&format!("--shaders biased.glsl --mode 8 --view difference {turned}"));
    assert!(difference.iter().all(|&channel| channel == 0));
}

#[test]
fn a_feature_of_a_later_version_is_named_with_its_line() {
    let sandbox = Sandbox::new();
    let shader =
        edited(FROM_STARTER, "max(length(dx), length(dy))", "max(dx.length(), dy.length())");
    let line = shader.lines().position(|line| line.contains("dx.length()")).unwrap() + 1;
    sandbox.write("s.glsl", shader);
    let said = stderr(&sandbox.run("render --size 8x8 --shaders s.glsl --out x.png"));
    // Some drivers take it under any version.
    let is_explained =
        said.contains(&format!("s.glsl:{line}: ")) && !said.contains("330 core runs");
    let is_mesa = stdout(&sandbox.run("info")).contains("Mesa");
    assert!(is_explained || (said.is_empty() && !is_mesa), "{said}");
}
