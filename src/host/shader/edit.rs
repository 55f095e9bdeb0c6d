//! The edits that the host makes to a shader. None changes what the shader computes.

use anyhow::Result;

use super::interface::Qualifier;
use super::source::ShaderSource;
use super::tokens::{Token, closing, find, split_at_commas, starts_with};
use crate::text;

/// The index of the name in a function's definition, and that of its opening brace.
fn definition(tokens: &[Token], name: &str) -> Option<(usize, usize)> {
    (1..tokens.len()).find_map(|i| {
        (tokens[i].text == name && starts_with(&tokens[i + 1..], "(")).then_some(())?;
        let brace = closing(tokens, i + 1)? + 1;
        (tokens.get(brace)?.text == "{").then_some((i, brace))
    })
}

impl ShaderSource {
    /// Whether the shader has a function or a macro of its own under this name.
    pub fn defines(&self, name: &str) -> bool {
        self.code.contains(name) && {
            let tokens = self.tokens();
            definition(&tokens, name).is_some()
                || find(&tokens, &format!("# define {name}")).is_some()
        }
    }

    /// Whether it calls the built-in function of this name.
    pub fn calls(&self, name: &str) -> bool {
        self.code.contains(name)
            && find(&self.tokens(), &format!("{name} (")).is_some()
            && !self.defines(name)
    }

    /// Puts `before` and a closing parenthesis around every call of a built-in function.
    pub fn with_calls_wrapped(self, name: &str, before: &str) -> Self {
        if !self.calls(name) {
            return self;
        }
        let tokens = self.tokens();
        let call = format!("{name} (");
        let calls = (0..tokens.len()).filter(|&i| starts_with(&tokens[i..], &call));
        let ends = calls.filter_map(|i| Some((tokens[i], tokens[closing(&tokens, i + 1)?])));
        self.spliced(
            ends.flat_map(|(name, end)| {
                [(name.before(), before.into()), (end.after(), ")".into())]
            }),
        )
    }

    /// Turns `uniform int NAME` into a constant, if it is declared by itself.
    pub fn with_constant(self, name: &str, value: i32) -> Self {
        let tokens = self.tokens();
        let plain = find(&tokens, &format!("uniform int {name} ;")).map(|i| (i, i + 3));
        let initialised = find(&tokens, &format!("uniform int {name} = _ ;")).map(|i| (i, i + 5));
        let constant = format!("const int {name} = {value};");
        self.spliced(plain.or(initialised).map(|(a, b)| (tokens[a].at..tokens[b].end(), constant)))
    }

    /// Works out `textureSize(sampler, n)` from level 0, for any n.
    pub fn with_level_sizes_computed(&self) -> Self {
        if !self.calls("textureSize") {
            return self.clone();
        }
        self.renamed("textureSize", "texfilterSize").with_prelude(
            "ivec2 texfilterSize(sampler2D s, int n) {
                 return max(textureSize(s, 0) >> clamp(n, 0, 30), 1);
             }",
        )
    }

    /// Makes the whole shader the function `vec4 texfilterColor()`, for the `main` of `observer` to
    /// call. Colour that the shader never writes is zero.
    pub fn observed_by(&self, observer: &Self) -> Self {
        let outputs = self.declared(Qualifier::Out);
        let first = outputs.iter().min_by_key(|output| output.location.as_deref().unwrap_or("0"));
        let color = first.map_or("0".into(), |output| match output.glsl_type.as_str() {
            "vec3" => format!("{}, 1", output.name),
            "vec2" => format!("{}, 0, 1", output.name),
            _ => output.name.clone(),
        });
        let demoted = outputs.chunk_by(|a, b| a.statement == b.statement).map(|together| {
            let each = together.iter().map(|v| format!("{0} {1} = {0}(0);", v.glsl_type, v.name));
            (together[0].statement.clone(), each.collect())
        });
        let uv = self.uv_input().map_or("vec2(0)".into(), |input| input.name);
        let bridge = format!(
            "vec4 texfilterColor() {{ texfilterMain(); return vec4({color}); }} \
             vec2 texfilterUv() {{ return {uv}; }}"
        );
        let body = self.spliced(demoted).renamed("main", "texfilterMain");
        body.followed_by(&Self::new(observer.name(), &bridge)).followed_by(observer)
    }

    /// Makes every call of `function` report its first argument, a uv, to `trace`, which is
    /// `glsl/display/trace.glsl`. A function of (uv, weight) reports the weight too.
    pub fn traced(self, function: &str, trace: &Self) -> Result<Self> {
        let tokens = self.tokens();
        let report = definition(&tokens, function).and_then(|(name, brace)| {
            let parameters = split_at_commas(&tokens[name + 2..brace - 1]);
            let names: Vec<_> = parameters.filter_map(|p| Some(p.last()?.text)).collect();
            let weight = if names.last()? == &"weight" { "weight" } else { "1.0" };
            Some((tokens[brace].after(), format!(" traceProbe({}, {weight});", names[0])))
        });
        let name = self.name();
        let report = report.ok_or(text!(
            "cannot follow the probes of {name}: it has no function {function}(uv, ...); \
             use the assignment's function names",
            "无法追踪 {name} 的探针：其中没有函数 {function}(uv, ...)，请沿用作业中的函数名"
        ))?;
        let mut traced =
            self.spliced([report]).with_prelude("void traceProbe(vec2 uv, float weight);");
        if find(&tokens, "vec2 scaleFactors ( vec2 _ , vec2 _ )").is_some() {
            traced = traced.with_prelude("#define TRACE_HAS_SCALE_FACTORS");
        }
        Ok(traced.observed_by(trace))
    }

    /// Makes every read of the texture add its texels to `texfilterReads`, for `counter` to draw.
    pub fn counted(self, texels_a_sample: u32, counter: &Self) -> Self {
        let count = |source: Self, name: &str| {
            let texels = match name {
                _ if name.starts_with("texelFetch") => 1,
                _ if name.starts_with("textureGather") => 4,
                _ if name.starts_with("textureQuery") => 0,
                _ => texels_a_sample,
            };
            source.with_calls_wrapped(name, &format!("(texfilterReads += {texels}, "))
        };
        let counting = SAMPLING_FUNCTIONS.into_iter().chain(["texelFetch"]).fold(self, count);
        counting.with_prelude("int texfilterReads = 0;").observed_by(counter)
    }
}

/// The built-in functions that start with `tex`, but for `texelFetch` and `textureSize`.
pub const SAMPLING_FUNCTIONS: [&str; 21] = [
    "texture",
    "textureLod",
    "textureGrad",
    "textureOffset",
    "textureLodOffset",
    "textureGradOffset",
    "textureProj",
    "textureProjLod",
    "textureProjGrad",
    "textureProjOffset",
    "textureProjLodOffset",
    "textureProjGradOffset",
    "texture2D",
    "texture2DLod",
    "textureGather",
    "textureGatherOffset",
    "textureGatherOffsets",
    "textureQueryLod",
    "textureQueryLOD",
    "textureQueryLevels",
    "texelFetchOffset",
];

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::support::seeded;

    fn source(code: &str) -> ShaderSource {
        ShaderSource::new("test", code)
    }

    #[test]
    fn a_uniform_becomes_a_constant_on_the_same_lines() {
        let fixed = |code| source(code).with_constant("mode", 3).code;
        assert_eq!(fixed("uniform int mode;"), "const int mode = 3;\n");
        assert_eq!(fixed("uniform\n int mode=A ; x"), "const int mode = 3;\n x\n");
        assert_eq!(fixed("uniform int mode, other;"), "uniform int mode, other;\n");
        assert_eq!(fixed("uniform int mode2;"), "uniform int mode2;\n");
    }

    #[test]
    fn the_definition_is_traced_and_not_the_prototype_or_a_call() {
        let code = "vec4 f(vec2 a); void main() { f(b); }\nvec4 f(in vec2 st, int n)\n{ }";
        assert!(source(code).traced("f", &source("")).unwrap().code.starts_with(
            "vec4 f(vec2 a); void texfilterMain() { f(b); }\n\
             vec4 f(in vec2 st, int n)\n{ traceProbe(st, 1.0); }\n"
        ));
    }

    #[test]
    fn nested_calls_are_wrapped_but_not_a_function_of_the_shaders_own() {
        let wrapped = |code| source(code).with_calls_wrapped("f", "g(").code;
        assert_eq!(wrapped("f(f(a), (b)).x + f"), "g(f(g(f(a)), (b))).x + f\n");
        assert_eq!(wrapped("int f() { } f()"), "int f() { } f()\n");
    }

    proptest! {
        #![proptest_config(seeded::config())]

        #[test]
        fn edits_keep_the_line_count(
            code in "(uniform int m|;| = 1|\n| |vec4 f\\(|out vec2 a|,|\\)|\\{|void main\\(|é){0,30}",
        ) {
            let before = source(&code);
            let lines = before.code.lines().count();
            prop_assert_eq!(before.clone().with_constant("m", 1).code.lines().count(), lines);
            if let Ok(traced) = before.traced("f", &source("END")) {
                prop_assert_eq!(traced.code.lines().count(), lines + 2);
            }
        }
    }
}
