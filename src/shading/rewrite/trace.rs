//! Makes a shader report its probes to `glsl/display/trace.glsl`.

use super::edits::Edits;
use super::observe::{definitions, reads_texels};
use crate::shading::prefix::without_prefixes;
use crate::shading::source::ShaderSource;
use crate::shading::syntax::{Function, Syntax, Variable};
use crate::shading::written::Written;

/// What the edits call. The trace stands after the shader, and defines them.
const PROTOTYPES: &str = "
    void texfilterTraceProbe(vec2 uv, float weight);
    void texfilterTraceRead(vec2 uv, float level, float weight);
    void texfilterTraceRound();
    void texfilterTraceDiscard();
    vec2 texfilterTraceAt(vec2 uv);
    vec3 texfilterTraceAt(vec3 projected);
    vec4 texfilterTraceAt(vec4 projected);
    ivec2 texfilterTraceTexel(ivec2 ij);
    int texfilterTraceLevel(int n);";

/// The function of `common.glsl` through which a further filter reports its probes.
const NOTE_PROBE: &str = "noteProbe";

/// What counts as a probe in a shader.
#[derive(Clone, Copy)]
pub enum Probes {
    /// The calls of the function of this name, each of which reads one level around a uv. The reads
    /// of one place that are blended are one probe.
    ReadsBy(&'static str),
    /// The calls of `noteProbe`. If the file after `common.glsl` makes none itself, each of its own
    /// calls of `texture` and its kin is a probe too.
    Noted,
    /// They are taken inside the driver's sampler.
    Hidden,
}

/// A function that is given a uv, and the names of the parameters that the trace wants.
struct ProbeFunction<'a> {
    definition: &'a Function,
    uv: &'a str,
    level: &'a str,
    weight: &'a str,
}

impl<'a> ProbeFunction<'a> {
    /// The uv is its first `vec2`, the weight a last parameter of that name, and the level the last
    /// other number.
    fn named(name: &'a str, syntax: &'a Syntax) -> Option<Self> {
        definitions(syntax, name).find_map(|definition| {
            let mut parameters: Vec<&Variable> =
                definition.parameters.iter().map(|&index| &syntax.variables[index]).collect();
            parameters.retain(|parameter| parameter.dimensions == 0 && !parameter.name.is_empty());
            let weight = parameters.pop_if(|last| without_prefixes(&last.name) == "weight");
            let uv = parameters.iter().find(|parameter| parameter.glsl_type == "vec2")?;
            let is_a_number = |p: &&&Variable| ["int", "uint", "float"].contains(&&*p.glsl_type);
            Some(Self {
                definition,
                uv: &uv.name,
                level: parameters.iter().rfind(is_a_number).map_or("0", |level| &level.name),
                weight: weight.map_or("1", |weight| &weight.name),
            })
        })
    }

    fn start_with(&self, statement: &str, edits: &mut Edits) {
        if let Some(body) = &self.definition.body {
            edits.insert_after(body.start, statement);
        }
    }
}

impl ShaderSource {
    /// Whether it has the function by which its probes are known.
    pub fn shows(&self, probes: Probes) -> bool {
        match probes {
            Probes::ReadsBy(function) => ProbeFunction::named(function, &self.syntax()).is_some(),
            Probes::Noted => true,
            Probes::Hidden => false,
        }
    }

    /// The shader reporting to `trace`. It discards nothing, and only says that it would have.
    pub fn traced(&self, probes: Probes, trace: &Written) -> Self {
        let syntax = self.syntax();
        let mut edits = Edits::default();
        match probes {
            Probes::ReadsBy(function) => report_reads(function, &syntax, &mut edits),
            Probes::Noted => self.report_noted_probes(&syntax, &mut edits),
            Probes::Hidden => {}
        }
        let mut traced = self
            .edited(&edits)
            .with_built_in_replaced("discard", "texfilterTraceDiscard()")
            .with_prelude(PROTOTYPES);
        for definition in definitions(&syntax, "scaleFactors").take(1) {
            let types = syntax.parameter_types(definition);
            if definition.result.glsl_type == "vec2" && types == ["vec2", "vec2"] {
                traced = traced
                    .with_prelude(&format!("#define TRACE_SCALE_FACTORS {}", definition.name));
            }
        }
        traced.observed_by(trace)
    }

    fn report_noted_probes(&self, syntax: &Syntax, edits: &mut Edits) {
        if let Some(function) = ProbeFunction::named(NOTE_PROBE, syntax) {
            let ProbeFunction { uv, weight, .. } = function;
            function.start_with(&format!("texfilterTraceProbe({uv}, {weight});"), edits);
        }
        let start = self.end_of_the_first_file();
        let own_calls = syntax.calls.iter().filter(|call| call.mention.at >= start);
        if own_calls.clone().any(|call| call.name == NOTE_PROBE) {
            return;
        }
        for call in own_calls.filter(|call| reads_texels(call)) {
            match &call.arguments[..] {
                [_, texel, level, ..] if call.name.starts_with("texelFetch") => {
                    edits.enclose(texel, "texfilterTraceTexel(", ")");
                    edits.enclose(level, "texfilterTraceLevel(", ")");
                }
                [_, uv, ..] => edits.enclose(uv, "texfilterTraceAt(", ")"),
                _ => {}
            }
        }
    }
}

/// Reports each call of the function, and each round of a loop that can come to call it.
fn report_reads(name: &str, syntax: &Syntax, edits: &mut Edits) {
    let Some(function) = ProbeFunction::named(name, syntax) else {
        return;
    };
    let ProbeFunction { uv, level, weight, .. } = function;
    let report = format!("texfilterTraceRead({uv}, float({level}), float({weight}));");
    function.start_with(&report, edits);
    let reading = syntax.functions_that_reach(&function.definition.name);
    for repetition in &syntax.loops {
        let mut calls = syntax.calls.iter().filter(|call| reading.contains(call.name.as_str()));
        if calls.any(|call| repetition.body.contains(&call.mention.at)) {
            edits.enclose(&repetition.body, "{ texfilterTraceRound();", "}");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_definition_is_traced_and_so_are_the_loops_that_lead_to_it() {
        let source = ShaderSource::of_test(
            "vec4 f(int, vec2); void g() { f(0, b); } void main() { for (;;) g(); while (a) discard; }
             vec4 f(int n, in vec2 st) { }",
        );
        source.traced(Probes::ReadsBy("f"), &Written::new("", "")).assert_is(
            "vec4 f(int, vec2); void g() { f(0, b); }
             void texfilterMain() { for (;;) { texfilterTraceRound(); g(); } while (a) texfilterTraceDiscard(); }
             vec4 f(int n, in vec2 st) { texfilterTraceRead(st, float(n), float(1)); }",
        );
    }
}
