//! Edits that make a shader report what it does, or run faster. None changes what it computes.

use super::edits::Edits;
use super::interface::uv_input;
use crate::shading::prefix::without_prefixes;
use crate::shading::source::ShaderSource;
use crate::shading::syntax::{Call, Function, Storage, Syntax};
use crate::shading::written::Written;
use crate::support::language::Text;
use crate::text;

/// One place at which a shader calls a `tex…` function that the course forbids.
#[derive(Clone, Debug)]
pub struct BannedCall {
    pub function: String,
}

impl BannedCall {
    /// The others only ask about the texture.
    pub fn reads_texels(&self) -> bool {
        !self.function.starts_with("textureQuery")
    }

    /// The number of levels follows from the size, so asking for it spares a student no work.
    pub fn only_counts_levels(&self) -> bool {
        self.function == "textureQueryLevels"
    }
}

fn is_texture_function(call: &Call) -> bool {
    !call.is_own && (call.name.starts_with("texture") || call.name.starts_with("texel"))
}

/// The other `tex…` functions only ask about the texture.
pub(super) fn reads_texels(call: &Call) -> bool {
    is_texture_function(call)
        && call.name != "textureSize"
        && !call.name.starts_with("textureQuery")
}

fn is_banned(call: &Call) -> bool {
    is_texture_function(call) && !["texelFetch", "textureSize"].contains(&call.name.as_str())
}

/// The definitions of a function, by the name that its author gave it.
pub(super) fn definitions<'a>(
    syntax: &'a Syntax,
    name: &'a str,
) -> impl Iterator<Item = &'a Function> {
    syntax.functions.iter().filter(move |f| f.body.is_some() && without_prefixes(&f.name) == name)
}

impl ShaderSource {
    pub fn count_definitions(&self, function: &str) -> usize {
        definitions(&self.syntax(), function).count()
    }

    /// Turns `uniform int NAME` into a constant.
    pub fn with_constant(&self, name: &str, value: i32) -> Self {
        self.redeclared(&self.syntax(), |variable| {
            let is_meant = variable.storage == Storage::Uniform
                && variable.glsl_type == "int"
                && variable.name == name;
            if is_meant { Some(format!("const int {name} = {value};")) } else { None }
        })
    }

    /// Works out `textureSize(sampler, n)` from level 0, for any n.
    pub fn with_level_sizes_computed(&self) -> Self {
        let mut edits = Edits::default();
        for call in self.syntax().calls_of("textureSize") {
            if let [_, level] = &call.arguments[..]
                && self.code(level) != "0"
            {
                edits.enclose_call(call, "max(", ", 1)");
                edits.enclose(level, "0) >> clamp(", ", 0, 30");
            }
        }
        self.edited(&edits)
    }

    /// Puts other code in the place of a built-in name.
    pub fn with_built_in_replaced(&self, name: &str, code: &str) -> Self {
        let own = self.syntax().declarations_by_token();
        let mut edits = Edits::default();
        for (at, token) in self.tokens.iter().enumerate() {
            if token.text == name && !own.contains_key(&at) {
                edits.replace(at, code);
            }
        }
        self.edited(&edits)
    }

    pub fn banned_calls(&self) -> Vec<BannedCall> {
        let banned = self.syntax().calls.into_iter().filter(is_banned);
        banned.map(|call| BannedCall { function: call.name }).collect()
    }

    /// Whether `main` can come to a call in which the sampler chooses the level or filters it.
    pub fn calls_the_sampler(&self) -> bool {
        let syntax = self.syntax();
        let mut reads = syntax.used_calls().into_iter().filter(|call| reads_texels(call));
        reads.any(|call| !["texelFetch", "textureGather"].iter().any(|f| call.name.starts_with(f)))
    }

    /// A warning if it leaves the filtering to the sampler.
    pub fn use_of_sampler(&self) -> Option<Text> {
        let calls = self.banned_calls();
        let function = &calls.iter().find(|call| call.reads_texels())?.function;
        let file = self.name();
        Some(text!(
            "{file} calls {function}(), but the sampler is NEAREST here, and the assignment allows \
             only texelFetch and textureSize; a filter given with --filter gets a trilinear sampler",
            "{file} 调用了 {function}()，但这里的采样器是 NEAREST，作业也只允许 texelFetch 和 \
             textureSize；需要三线性采样器请改用 --filter"
        ))
    }

    /// Passes the result of each banned call through `texfilterBanned`, with the call's index in
    /// [`Self::banned_calls`].
    pub fn with_banned_calls_watched(&self) -> Self {
        let mut edits = Edits::default();
        for (index, call) in self.syntax().calls.iter().filter(|call| is_banned(call)).enumerate() {
            edits.enclose_call(call, &format!("texfilterBanned({index},"), ")");
        }
        self.edited(&edits)
    }

    /// Makes the whole shader the function `vec4 texfilterColor()`, for the `main` of `observer` to
    /// call. `vec2 texfilterUv()` is the uv that it is given.
    pub fn observed_by(&self, observer: &Written) -> Self {
        let syntax = self.syntax();
        let mut color = "0".to_owned();
        if let Some(output) = syntax.interface(Storage::Out).next() {
            let first = "[0]".repeat(output.dimensions);
            let padding = match output.glsl_type.chars().last() {
                Some('4') => "",
                Some('3') => ", 1",
                Some('2') => ", 0, 1",
                _ => ", 0, 0, 1",
            };
            color = format!("{}{first}{padding}", output.name);
        }
        let uv = uv_input(&syntax).map_or("vec2(0)".into(), |input| format!("{}.xy", input.path()));
        let bridge = format!(
            "vec4 texfilterColor() {{ texfilterMain(); return vec4({color}); }} vec2 texfilterUv() {{ return {uv}; }}"
        );
        let mut edits = Edits::default();
        for function in syntax.functions.iter().filter(|function| function.name == "main") {
            edits.replace(function.at, "texfilterMain");
        }
        let body = self.edited(&edits).redeclared(&syntax, |variable| {
            if variable.storage == Storage::Out {
                Some(self.declaration("", variable))
            } else {
                None
            }
        });
        // The reference is drawn in many passes, of which an observer sees one.
        let passes = if self.mentions("texfilterPasses") { "texfilterPasses()" } else { "1" };
        body.with_prelude(&format!("#define TEXFILTER_PASSES {passes}"))
            .with_epilogue(&Written::new(observer.name(), &bridge))
            .with_epilogue(observer)
    }

    /// Makes every call that reads the texture add 1 to `texfilterFetches`, and its texels to
    /// `texfilterReads`.
    pub fn counted(&self, texels_a_sample: u32) -> Self {
        let mut edits = Edits::default();
        for call in self.syntax().calls.iter().filter(|call| reads_texels(call)) {
            let texels = match call.name.as_str() {
                name if name.starts_with("texelFetch") => 1,
                name if name.starts_with("textureGather") => 4,
                _ => texels_a_sample,
            };
            edits.enclose_call(
                call,
                &format!("(texfilterFetches++, texfilterReads += {texels},"),
                ")",
            );
        }
        self.edited(&edits).with_prelude("int texfilterFetches = 0, texfilterReads = 0;")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_uniform_becomes_a_constant_however_it_is_declared() {
        let fixed = |code| ShaderSource::of_test(code).with_constant("mode", 3);
        fixed("uniform highp int mode = 1 + 1;").assert_is("const int mode = 3;");
        fixed("uniform int mode, other;").assert_is("const int mode = 3; uniform int other;");
        fixed("uniform float mode;").assert_is("uniform float mode;");
    }

    #[test]
    fn nested_banned_calls_are_watched_but_not_a_function_of_the_shaders_own() {
        ShaderSource::of_test("int texel(int a) { texture(s, textureLod(s, texel(1), 0).xy); }").with_banned_calls_watched().assert_is(
            "int texel(int a) { texfilterBanned(0, texture(s, texfilterBanned(1, textureLod(s, texel(1), 0)).xy)); }",
        );
    }

    #[test]
    fn a_level_size_is_computed_from_the_base() {
        ShaderSource::of_test("void f() { textureSize(s, n + 1).x; }")
            .with_level_sizes_computed()
            .assert_is("void f() { max(textureSize(s, 0) >> clamp(n + 1, 0, 30), 1).x; }");
    }
}
