//! The inputs and uniforms that nothing gives a value, and an edit that gives them one.

use super::edits::Edits;
use crate::shading::pair::{ASSIGNMENT_UNIFORMS, ShaderPair, is_set};
use crate::shading::source::ShaderSource;
use crate::shading::syntax::{Home, Storage, Variable, words};

pub struct Valueless {
    pub name: String,
    /// Whether one number can stand for it, as none can for an array or a struct.
    pub can_be_given: bool,
}

impl ShaderPair {
    /// The variables without a value that `main` can come to use.
    pub fn variables_without_value(&self) -> Vec<Valueless> {
        let [vertex, fragment] = [&self.vertex, &self.fragment].map(ShaderSource::syntax);
        let unfed = self.unfed_inputs(&fragment);
        let mut variables = fragment.used_interface(Storage::In);
        variables.retain(|input| unfed.iter().any(|unfed| unfed.name == input.name));
        variables.extend(super::interface::unfed_attributes(&vertex));
        for syntax in [&vertex, &fragment] {
            let uniforms = syntax.used_interface(Storage::Uniform).into_iter();
            variables.extend(uniforms.filter(|uniform| !is_set(uniform, &ASSIGNMENT_UNIFORMS)));
        }
        let mut all = Vec::new();
        for variable in variables.into_iter().filter(|variable| variable.home == Home::Global) {
            all.push(Valueless { name: variable.name.clone(), can_be_given: is_plain(variable) });
        }
        all
    }
}

impl ShaderSource {
    /// Every number in the variable whose index is `texfilterChosen` becomes `texfilterValue`, and
    /// those of the others 0.
    pub fn with_values_given(&self, variables: &[Valueless]) -> Self {
        let syntax = self.syntax();
        let mut edits = Edits::default();
        for variable in syntax.interface(Storage::In).chain(syntax.interface(Storage::Uniform)) {
            let index = variables.iter().position(|known| known.name == variable.name);
            if let (Some(index), true) = (index, is_plain(variable)) {
                let glsl_type = &variable.glsl_type;
                let value =
                    format!("{glsl_type}(texfilterChosen == {index} ? texfilterValue : 0.0)");
                for mention in &variable.mentions {
                    edits.replace(mention.at, &value);
                }
            }
        }
        self.edited(&edits)
            .with_prelude("uniform int texfilterChosen; uniform float texfilterValue;")
    }
}

fn is_plain(variable: &Variable) -> bool {
    variable.home == Home::Global
        && variable.dimensions == 0
        && words::is_basic_type(&variable.glsl_type)
}
