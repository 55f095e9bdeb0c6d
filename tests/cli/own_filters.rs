//! `--filter` files as people write them: with their own calls of `texture`, version and names.

use crate::common::Sandbox;
use crate::support::stderr;

const VIEW: &str = "--scene floor --size 64x36";
const PLAIN: &str = "vec4 filtered(vec2 uv) { return texture(texSlot, uv); }";

#[test]
fn each_sampler_option_acts_once() {
    let sandbox = Sandbox::on_llvmpipe();
    sandbox.write("plain.glsl", PLAIN);
    sandbox
        .write("own.glsl", "vec4 filtered(vec2 uv) { return probe(uv, levelOfDetail(2.0), 1.0); }");
    let render = |options: &str| sandbox.render(&format!("{VIEW} {options}"));
    let unchanged = render("--filter plain.glsl");
    assert!(unchanged == render("--mode driver-4"));
    for (option, driver) in
        [("--lod-bias 2", 4), ("--min-lod 6", 4), ("--max-lod 1", 4), ("--max-anisotropy 16", 8)]
    {
        let changed = render(&format!("--filter plain.glsl {option}"));
        assert!(
            changed != unchanged && changed == render(&format!("--mode driver-{driver} {option}")),
            "{option}"
        );
    }
    let found = sandbox.inspect(&format!("{VIEW} --filter own.glsl --lod-bias 2 --inspect 20,30"));
    assert_eq!(found["lambda"], 3.0);
}

#[test]
fn each_call_that_reads_the_texture_is_a_probe() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "f.glsl",
        "vec4 filtered(vec2 uv) {
             vec4 sum = textureLod(texSlot, uv, 1.0) + texelFetch(texSlot, ivec2(3, 4), 2);
             for (int i = 0; i < 3; i++) sum += textureGrad(texSlot, uv, dFdx(uv), dFdx(uv));
             return (sum + texture(texSlot, uv)) / 6.0;
         }",
    );
    assert_eq!(sandbox.inspect(&format!("{VIEW} --filter f.glsl --inspect 20,30"))["n"], 6);
}

/// `fma` came with GLSL 4.00.
#[cfg(target_os = "linux")]
#[test]
fn a_filter_keeps_its_version_and_its_names() {
    let sandbox = Sandbox::with_gl("4.5");
    sandbox.write(
        "f.glsl",
        "#version 450
         uniform sampler2D texSlot;
         const float SIGMA = 1.0;
         float size = 0.0;
         vec2 wrap(vec2 uv, vec2 by) { return fma(uv, vec2(SIGMA), by); }
         vec4 filtered(vec2 uv) { return texture(texSlot, wrap(uv, vec2(size))); }",
    );
    assert!(
        sandbox.render(&format!("{VIEW} --filter f.glsl"))
            == sandbox.render(&format!("{VIEW} --mode driver-4"))
    );
}

#[test]
fn a_second_sampler_gets_a_warning() {
    let sandbox = Sandbox::new();
    sandbox
        .write("f.glsl", format!("uniform sampler2D other; {}", PLAIN.replace("texSlot", "other")));
    let said =
        stderr(&sandbox.run(&format!("render {VIEW} --filter f.glsl --out x.png")).success());
    assert!(said.contains("warning") && said.contains("`other`"), "{said}");
}
