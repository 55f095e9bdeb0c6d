//! `check` on right answers that are written in awkward ways. None may lose a mark to the checker's
//! own edits, on either driver.

use fastrand::Rng;
use serde_json::Value;

use crate::common::{FRAGMENT, Sandbox, VERTEX, edited};
use crate::disguises;
use crate::effort::Effort;
use crate::support::{STUDENT, codes, failing_modes, sampled};

/// Pairs of the text to find and the text to put there, and the warning that the result should get.
type Style = (&'static [(&'static str, &'static str)], Option<&'static str>);

const MAIN: &str = "void main() {";
const SUM: &str = "vec4 sum = vec4(0.0);";
const OUTPUT: &str = "out vec4 color;";

/// What drivers treat differently.
#[rustfmt::skip]
const DRIVER_SENSITIVE: [Style; 16] = [
    (&[(SUM, "vec4 sum;")], Some("unassigned")),
    (&[("length(dFdx(uv) * scale)", "sqrt(pow(dFdx(uv).x * scale.x, 2.0) + pow(dFdx(uv).y * scale.y, 2.0))")], Some("negative-base")),
    (&[("centre = mod(centre, extent);", ";"), ("clamp(centre, vec2(0.5), extent - 0.5)", "centre")], Some("no-wrap")),
    (&[("#version 330", "#version 450")], None),
    (&[(OUTPUT, "out vec4 unused; out vec4 color;")], None),
    (&[("vec2(max(ivec2(size) >> n, 1));", "vec2(0.0); }\nvec2 halved(vec2 size, int n) { while (n-- > 0) size = max(floor(size / 2.0), 1.0); return size;"),
       ("levelSize(size, n)", "halved(size, n)")], None),
    (&[(SUM, "vec4 parts[2]; vec4 sum = parts[1];")], Some("unassigned")),
    (&[(MAIN, "vec4 total; void main() {"), ("color = trilinear(texCoords, size)", "color = total + trilinear(texCoords, size)")], Some("unassigned")),
    (&[("0.0, float(lastLevel))", "0.0, 100.0)")], Some("past-last-level")),
    (&[("longSide", "sample"), ("#version 330", "#version 410")], Some("not-portable")),
    (&[("in vec2 texCoords;", "varying vec2 texCoords;")], Some("not-portable")),
    (&[(OUTPUT, "#define color gl_FragData[0]")], Some("not-portable")),
    (&[("0.0, float(lastLevel))", "0.0, min(float(lastLevel), TOP))"), ("// ---- Texels", "const float TOP = log2(16384.0); //")], None),
    (&[("// ---- Mode 1", "#define PROBES(n) (1 << (n))\n#if PROBES(4) * 8 % 100 != 28\n#error\n#endif\n//")], None),
    (&[("// ---- Mode 2", "bool lessThan(float a, float b) { return a < b; } //")], Some("not-portable")),
    (&[("float limit = floor(", "float most[]; most[1] = lambda_max; float limit = floor("), ("min(lambda_max,", "min(most[1],")], None),
];

fn in_styles(styles: &[Style]) -> String {
    let edits = styles.iter().flat_map(|(edits, _)| *edits);
    edits.fold(FRAGMENT.to_owned(), |text, (from, to)| edited(&text, from, to))
}

#[track_caller]
fn assert_passes(mark: &Value, styles: &[Style]) {
    assert_eq!(mark["score"], 100.0, "{styles:?}: {mark}");
    for warning in styles.iter().filter_map(|(_, warning)| *warning) {
        assert!((1..=8).any(|mode| codes(mark, mode).contains(&warning)), "no {warning}: {mark}");
    }
}

fn assert_each_passes(sandbox: &Sandbox) {
    let styles = sampled(&DRIVER_SENSITIVE, |(_, warning)| warning.map(String::from));
    for (index, style) in styles.chunks(1).enumerate() {
        sandbox.write(&format!("class/{index:02}/fragment.glsl"), in_styles(style));
    }
    let marks = sandbox.rows("class");
    assert_eq!(marks.len(), styles.len());
    for (mark, style) in marks.iter().zip(styles.chunks(1)) {
        assert_passes(mark, style);
    }
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn what_some_driver_accepts_is_marked() {
    assert_each_passes(&Sandbox::new());
}

/// A second driver, which clamps a fetch outside the texture and has only GLSL 3.30.
#[cfg(target_os = "linux")]
#[test]
#[ignore = "is slow; .ci/run runs it"]
fn softpipe_marks_it_alike() {
    let sandbox = Sandbox::on_softpipe();
    for styles in DRIVER_SENSITIVE.chunks(6) {
        sandbox.write("s.glsl", in_styles(styles));
        assert_passes(&sandbox.rows("s.glsl")[0], styles);
    }
    if Effort::asked() == Effort::Full {
        assert_each_passes(&sandbox);
    }
}

/// A sandbox in which Mesa saves each text that it is given, and the folder that gets them.
#[cfg(target_os = "linux")]
fn saving_each_shader() -> (Sandbox, std::path::PathBuf) {
    let sandbox = Sandbox::on_llvmpipe();
    let sent = sandbox.path("sent");
    std::fs::create_dir(&sent).unwrap();
    (sandbox.with_env("MESA_SHADER_DUMP_PATH", sent.to_str().unwrap()), sent)
}

/// AMD's Windows driver compiles with glslang.
#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs glslangValidator; .ci/run runs it"]
fn what_the_driver_is_given_for_a_right_answer_is_valid_to_glslang() {
    let (sandbox, sent) = saving_each_shader();
    let sandbox = sandbox.with_env("MESA_SHADER_CACHE_DISABLE", "true");
    let mut answers: Vec<String> = DRIVER_SENSITIVE.chunks(1).map(in_styles).collect();
    answers.extend([FRAGMENT, STUDENT].map(String::from));
    answers.extend(
        (0..Effort::count([2, 2, 24])).map(|half| crate::generator::solution(2 * half).shader),
    );
    for (index, answer) in answers.iter().enumerate() {
        sandbox.write(&format!("class/{index:02}/fragment.glsl"), answer);
    }
    sandbox.run("check class --out out").success();
    sandbox.render("--size 8x8 --shaders class/12");

    let mut edited_texts = 0;
    for path in sent.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        // The others are as their authors wrote them.
        if !std::fs::read_to_string(&path).unwrap().contains("texfilter") {
            continue;
        }
        let is_vertex = path.file_name().unwrap().to_string_lossy().starts_with("VS");
        let mut glslang = assert_cmd::Command::new("glslangValidator");
        glslang.args(["-S", if is_vertex { "vert" } else { "frag" }]).arg(path).assert().success();
        edited_texts += 1;
    }
    assert!(edited_texts > 3 * answers.len(), "{edited_texts}");
}

/// The tests give `check` ample time, so this bounds its work instead. Most of that is compiling.
#[cfg(target_os = "linux")]
#[test]
fn a_right_answer_is_marked_with_a_few_programs_of_modest_size() {
    // As written, as made portable, and with the exam's additions; and the vertex shader's own test.
    const MOST_SHADERS: usize = 8;
    for answer in [FRAGMENT, STUDENT] {
        let (sandbox, sent) = saving_each_shader();
        sandbox.write("mine/fragment.glsl", answer);
        sandbox.write("mine/vertex.glsl", VERTEX);
        assert_eq!(sandbox.rows("mine")[0]["score"], 100.0);

        let mut lengths = Vec::new();
        for file in sent.read_dir().unwrap().map(Result::unwrap) {
            if file.file_name().to_string_lossy().starts_with("FS") {
                lengths.push(file.metadata().unwrap().len() as usize);
            }
        }
        assert!((1..=MOST_SHADERS).contains(&lengths.len()), "{lengths:?}");
        assert!(lengths.iter().all(|&length| length < 3 * FRAGMENT.len()), "{lengths:?}");
    }
}

/// Mesa keeps each of these active, as any driver may. They count only where a mode uses them.
#[test]
#[ignore = "is slow; .ci/run runs it"]
fn an_input_that_nothing_feeds_costs_marks_only_if_it_changes_a_picture() {
    let sandbox = Sandbox::new();
    let vertex = edited(VERTEX, MAIN, "in vec3 paint; out vec3 tint; void main() { tint = paint;");
    let rows = [
        ("if (filteringMode > 8) color.rgb = tint * normal * time;", vec![], vec![]),
        ("if (filteringMode == 7) color.rgb *= tint;", (1..=8).collect(), vec!["unfed-input"]),
        ("if (filteringMode == 7) color.rgb *= normal;", (1..=8).collect(), vec!["unfed-input"]),
        (
            "if (filteringMode == 7) color *= time; if (filteringMode == 1) color *= 0.5;",
            vec![1, 7],
            vec!["weights-sum"],
        ),
    ];
    for (index, (last_line, ..)) in rows.iter().enumerate() {
        let fragment =
            edited(FRAGMENT, MAIN, "in vec3 tint, normal; uniform float time; void main() {");
        let fragment = edited(&fragment, "// 2, 4, 8, 16", &format!("\n{last_line}"));
        sandbox.write(&format!("class/{index}/fragment.glsl"), fragment);
        sandbox.write(&format!("class/{index}/vertex.glsl"), &vertex);
    }
    let marks = sandbox.rows("class");
    for (mark, (line, failing, in_mode_1)) in marks.iter().zip(rows) {
        let mut found = codes(mark, 1);
        found.retain(|&code| code != "not-portable");
        assert_eq!((failing_modes(mark), found), (failing, in_mode_1), "{line}");
    }
    assert!(codes(&marks[3], 7).contains(&"unset-uniform"));
}

#[test]
fn a_right_answer_keeps_its_marks_under_every_disguise_at_once() {
    let sandbox = Sandbox::new();
    let count = Effort::count([1, 8, 48]);
    for seed in 0..count {
        let answer = [FRAGMENT, STUDENT][seed % 2];
        let answer = &answer[answer.find("#version").unwrap()..];
        sandbox.write(
            &format!("class/{seed:02}/fragment.glsl"),
            disguises::all(answer, &mut Rng::with_seed(seed as u64)),
        );
    }
    let marks = sandbox.rows("class");
    assert_eq!(marks.len(), count);
    for mark in marks {
        assert_eq!(mark["score"], 100.0, "{} {}", mark["name"], mark["message"]);
    }
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn a_banned_call_in_a_helper_is_charged_once() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "s.glsl",
        edited(
            FRAGMENT,
            "return mix(below, above, t.y);",
            "return textureLod(texSlot, uv, float(n));",
        ),
    );
    let mark = &sandbox.rows("s.glsl")[0];
    assert_eq!([&mark["score"], &mark["follow_through_score"]], [15.0, 85.0]);
}

#[test]
#[ignore = "is slow; .ci/run runs it"]
fn dx_by_the_width_and_dy_by_the_height_fails_every_mode_with_levels() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "s.glsl",
        edited(
            &edited(FRAGMENT, "dFdx(uv) * scale", "dFdx(uv) * size.x"),
            "dFdy(uv) * scale",
            "dFdy(uv) * size.y",
        ),
    );
    let mark = &sandbox.rows("s.glsl")[0];
    assert_eq!([&mark["score"], &mark["follow_through_score"]], [30.0, 80.0]);
}
