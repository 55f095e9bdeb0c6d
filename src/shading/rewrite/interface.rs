//! What crosses a shader's border: its attributes, the values between the stages, and its colour.

use crate::shading::pair::ShaderPair;
use crate::shading::prefix::without_prefixes;
use crate::shading::source::ShaderSource;
use crate::shading::syntax::{Home, Storage, Syntax, Variable};
use crate::shading::written::Written;
use crate::support::language::Text;
use crate::text;

/// The locations of the host's two attributes.
const POSITION: u32 = 0;
const UV: u32 = 1;

/// The input that is meant to hold uv: `texCoords`, or else the first of the shortest vectors.
pub(super) fn uv_input(syntax: &Syntax) -> Option<&Variable> {
    let mut inputs = syntax.used_interface(Storage::In);
    inputs.retain(|input| input.glsl_type.starts_with("vec") && input.dimensions == 0);
    inputs.into_iter().min_by_key(|input| (input.name != "texCoords", &input.glsl_type))
}

impl ShaderSource {
    pub fn has_uv_input(&self) -> bool {
        uv_input(&self.syntax()).is_some()
    }

    /// Whether it reads more from the vertex shader than one `vec2`.
    pub fn reads_more_than_uv(&self) -> bool {
        let syntax = self.syntax();
        let inputs = syntax.used_interface(Storage::In);
        inputs.len() > 1
            || inputs.iter().any(|input| input.glsl_type != "vec2" || input.dimensions > 0)
    }

    /// Whether it gives the assignment's input a location.
    pub fn places_tex_coords(&self) -> bool {
        self.syntax()
            .interface(Storage::In)
            .any(|input| input.name == "texCoords" && input.location.is_some())
    }

    /// Of several outputs, drivers differ on which one is seen. The others become plain variables.
    /// `placed` gives the location that this driver has chosen for an output, if that is known.
    pub fn with_one_output(
        &self,
        placed: &dyn Fn(&str) -> Option<u32>,
        warnings: &mut Vec<Text>,
    ) -> Self {
        let syntax = self.syntax();
        let outputs: Vec<&Variable> = syntax.interface(Storage::Out).collect();
        let used = syntax.used_interface(Storage::Out);
        let seen = outputs.iter().min_by_key(|output| {
            let is_used = used.iter().any(|used| used.name == output.name);
            let by_driver = placed(&without_prefixes(&output.name));
            (!is_used, output.location.or(by_driver).unwrap_or(0))
        });
        let (Some(seen), 2..) = (seen, outputs.len()) else {
            return self.clone();
        };
        if seen.location != Some(0) {
            let file = self.name();
            let name = without_prefixes(&seen.name);
            warnings.push(text!(
                "{file} has several outputs, and drivers differ on which one is seen; `{name}` is taken here",
                "{file} 有多个输出，显示哪一个因驱动而异；这里取 `{name}`"
            ));
        }
        self.redeclared(&syntax, |variable| match variable.storage {
            Storage::Out if variable.name == seen.name => Some(self.declaration("out", variable)),
            Storage::Out => Some(self.declaration("", variable)),
            _ => None,
        })
    }

    /// Where attributes have neither a location nor the assignment's names, drivers place them as
    /// they like. The first `vec2` can only be uv, and the first of the others the position.
    pub fn with_attribute_locations(&self) -> Self {
        let syntax = self.syntax();
        let used = syntax.used_interface(Storage::In);
        let mut taken: Vec<u32> =
            used.iter().filter_map(|input| attribute_location(input)).collect();
        self.redeclared(&syntax, |input| {
            if attribute_location(input).is_some()
                || !used.iter().any(|used| used.name == input.name)
            {
                return None;
            }
            let first_choice = if input.glsl_type == "vec2" { UV } else { POSITION };
            let location = (first_choice..).find(|location| !taken.contains(location))?;
            taken.push(location);
            Some(self.declaration(&format!("layout(location = {location}) in"), input))
        })
    }
}

/// The host binds the assignment's two names.
fn attribute_location(input: &Variable) -> Option<u32> {
    match input.name.as_str() {
        "attr0" => input.location.or(Some(POSITION)),
        "attr1" => input.location.or(Some(UV)),
        _ => input.location,
    }
}

/// The attributes that a vertex shader uses beyond the host's two.
pub(super) fn unfed_attributes(vertex: &Syntax) -> Vec<&Variable> {
    let mut inputs = vertex.used_interface(Storage::In);
    inputs.retain(|input| input.location > Some(UV));
    inputs
}

impl ShaderPair {
    /// The fragment shader's inputs for which the vertex shader declares no output.
    pub(super) fn unfed_inputs<'a>(&self, fragment: &'a Syntax) -> Vec<&'a Variable> {
        let vertex = self.vertex.syntax();
        let mut inputs: Vec<&Variable> = fragment.interface(Storage::In).collect();
        inputs.retain(|input| {
            !vertex.interface(Storage::Out).any(|output| {
                output.link_name() == input.link_name()
                    || (input.location.is_some() && output.location == input.location)
            })
        });
        inputs
    }

    /// An input block has no place outside the interface, so it is left as it is.
    fn with_inputs_as(&self, syntax: &Syntax, inputs: &[&Variable], qualifier: &str) -> Self {
        let fragment = self.fragment.redeclared(syntax, |variable| {
            let is_meant = inputs.iter().any(|input| input.name == variable.name);
            if is_meant { Some(self.fragment.declaration(qualifier, variable)) } else { None }
        });
        Self { vertex: self.vertex.clone(), fragment }
    }

    /// The pair with its unfed inputs turned into uniforms, which links on every driver. An unfed
    /// block gets a vertex shader that feeds it.
    pub fn with_unfed_inputs_as_uniforms(&self) -> Self {
        let syntax = self.fragment.syntax();
        let unfed = self.unfed_inputs(&syntax);
        if unfed.iter().any(|input| input.home != Home::Global && !input.mentions.is_empty()) {
            return self.with_right_vertex();
        }
        self.with_inputs_as(&syntax, &unfed, "uniform")
    }

    /// Makes plain variables of the unfed inputs that do not affect the colour, and gives an error
    /// for one that does. `matters` tells that from its name.
    pub fn without_idle_inputs(
        &self,
        matters: &dyn Fn(&str) -> bool,
        warnings: &mut Vec<Text>,
    ) -> (Self, Option<Text>) {
        let syntax = self.fragment.syntax();
        let (live, idle): (Vec<&Variable>, Vec<&Variable>) =
            self.unfed_inputs(&syntax).into_iter().partition(|input| {
                let is_in_a_block = input.home != Home::Global;
                matters(&input.name) || (is_in_a_block && !input.mentions.is_empty())
            });
        let reader = self.fragment.name();
        let writer = self.vertex.name();
        if let Some(input) = idle.iter().find(|input| !input.mentions.is_empty()) {
            let name = without_prefixes(&input.name);
            warnings.push(text!(
                "{reader} reads the input `{name}`, which {writer} does not write; it has no effect, but some drivers refuse it",
                "{reader} 读取了 {writer} 没有输出的 `{name}`；它不影响结果，但有些驱动会拒绝"
            ));
        }
        let error = live.first().map(|input| {
            let name = without_prefixes(&input.path());
            text!(
                "{reader} reads the input `{name}`, which nothing feeds: {writer} does not write it. \
                 The assignment hands uv over as `texCoords`",
                "{reader} 读取的输入 `{name}` 没有来源：{writer} 没有输出它。作业用 `texCoords` 传递 uv"
            )
        });
        (self.with_inputs_as(&syntax, &idle, ""), error.or_else(|| self.unfed_attribute(matters)))
    }

    fn unfed_attribute(&self, matters: &dyn Fn(&str) -> bool) -> Option<Text> {
        let syntax = self.vertex.syntax();
        let input = unfed_attributes(&syntax).into_iter().find(|input| matters(&input.name))?;
        let file = self.vertex.name();
        let name = without_prefixes(&input.name);
        Some(text!(
            "{file} reads the input `{name}`, which nothing feeds: the host offers the position \
             `attr0` at location 0 and the uv `attr1` at location 1",
            "{file} 读取的输入 `{name}` 没有来源：主程序只提供位置 `attr0`（location 0）和 uv `attr1`（location 1）"
        ))
    }

    /// The same fragment shader behind the assignment's vertex shader, which hands uv over under
    /// whatever name the fragment shader expects. Other inputs are declared, and zero.
    pub fn with_right_vertex(&self) -> Self {
        let fragment = &self.fragment;
        let syntax = fragment.syntax();
        let inputs: Vec<&Variable> = syntax.interface(Storage::In).collect();
        let mut outputs = String::new();
        for together in inputs.chunk_by(|a, b| a.statement == b.statement) {
            outputs +=
                &format!(" {} ", fragment.code(&together[0].statement)).replace(" in ", " out ");
        }
        let uv = uv_input(&syntax).map(Variable::path);
        let mut assignments = String::new();
        for input in
            inputs.iter().filter(|input| input.dimensions == 0 && input.structure.is_none())
        {
            let path = input.path();
            let value = if Some(&path) == uv.as_ref() { "vec4(attr1, 0, 1)" } else { "0" };
            assignments += &format!("{path} = {}({value});", input.glsl_type);
        }
        let code = format!(
            "layout(location = {POSITION}) in vec3 attr0; layout(location = {UV}) in vec2 attr1;
             uniform mat4 model, view, projection; {outputs}
             void main() {{ gl_Position = projection * view * model * vec4(attr0, 1.0); {assignments} }}"
        );
        Self {
            vertex: fragment.in_the_same_version(&Written::new("built-in vertex.glsl", &code)),
            fragment: fragment.clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_output_that_is_written_is_the_one_that_is_seen() {
        let mut warnings = Vec::new();
        let source = ShaderSource::of_test("out vec4 color, mine; void main() { mine = vec4(1); }");
        source
            .with_one_output(&|_| None, &mut warnings)
            .assert_is("vec4 color; out vec4 mine; void main() { mine = vec4(1); }");
        assert_eq!(warnings.len(), 1);
    }

    #[test]
    fn attributes_are_placed_by_their_types() {
        let main = "void main() { st; position; normal; }";
        ShaderSource::of_test(&format!("in vec2 st; in vec3 unused, position, normal; {main}"))
            .with_attribute_locations()
            .assert_is(&format!(
            "layout(location = 1) in vec2 st; in vec3 unused; layout(location = 0) in vec3 position;
             layout(location = 2) in vec3 normal; {main}"
        ));
    }
}
