//! The one front end: the preprocessor, then one pass that knows scopes and declarations.
//!
//! The pass does not work out the types of expressions, and it reports no errors: whether a shader
//! within the [`limits`] is valid is for the driver to say. Places in a shader are indices of its tokens.

mod failure;
mod limits;
mod parser;
mod preprocessor;
pub mod tokens;
pub mod words;

use std::collections::{HashMap, HashSet};
use std::ops::Range;

pub use failure::{Failure, FailureKind};
pub use parser::parse;
pub use preprocessor::preprocess;
pub use tokens::Token;

/// The syntax of a shader is all that it declares, calls and repeats, in the order of its text.
#[derive(Default)]
pub struct Syntax {
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub structs: Vec<Struct>,
    pub calls: Vec<Call>,
    pub loops: Vec<Loop>,
    /// The tokens that follow a dot.
    pub fields: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Plain,
    Const,
    In,
    Out,
    InOut,
    Uniform,
    /// An input of the fragment shader or an output of the vertex shader, by its old name.
    Varying,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Home {
    Global,
    Local,
    LoopHeader,
    /// The variable is a parameter of the function with this index.
    Parameter(usize),
    /// The variable is a member of the struct with this index.
    Member(usize),
    /// The variable is in a block, as in `in Name { … } instance;`.
    Block {
        name: String,
        instance: Option<String>,
    },
}

/// One declared name with a type: a global, a local, a parameter or a member.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub glsl_type: String,
    /// The index of its type, if that is a struct.
    pub structure: Option<usize>,
    /// The number of an array's dimensions, which is 0 for anything else.
    pub dimensions: usize,
    pub storage: Storage,
    pub home: Home,
    pub location: Option<u32>,
    pub is_initialised: bool,
    /// The whole declaration, which may have other variables in it, and its parts.
    pub statement: Range<usize>,
    pub qualifiers: Range<usize>,
    pub type_tokens: Range<usize>,
    /// The tokens from the variable's name to the end of its initialiser.
    pub declarator: Range<usize>,
    pub mentions: Vec<Mention>,
}

/// A token that refers to something that was declared before.
#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub at: usize,
    /// The index of the function in which it stands.
    pub within: Option<usize>,
}

/// The definition or the prototype of a function.
pub struct Function {
    pub name: String,
    pub at: usize,
    /// The function's result, as a variable without a name.
    pub result: Variable,
    /// The indices of its parameters among the variables.
    pub parameters: Vec<usize>,
    /// The tokens of the body with its braces. A prototype has none.
    pub body: Option<Range<usize>>,
}

pub struct Struct {
    /// The tokens that hold its name; none if it has no name.
    pub names: Vec<usize>,
}

/// A name with arguments, which may also be a built-in type's constructor.
pub struct Call {
    pub name: String,
    pub mention: Mention,
    pub closing: usize,
    pub arguments: Vec<Range<usize>>,
    /// Whether the shader has declared a function of this name with this many parameters.
    pub is_own: bool,
    /// Whether it stands where GLSL may demand a constant expression.
    pub must_be_constant: bool,
}

/// A `for`, `while` or `do` statement.
pub struct Loop {
    pub statement: Range<usize>,
    pub body: Range<usize>,
}

impl Variable {
    /// Whether the host or the other stage knows it by its name.
    pub fn is_interface(&self) -> bool {
        let is_outside_functions = matches!(self.home, Home::Global | Home::Block { .. });
        is_outside_functions && !matches!(self.storage, Storage::Plain | Storage::Const)
    }

    /// How the code writes it: `uv`, or `instance.uv`.
    pub fn path(&self) -> String {
        match &self.home {
            Home::Block { instance: Some(instance), .. } => format!("{instance}.{}", self.name),
            _ => self.name.clone(),
        }
    }

    /// What the other stage must call it: its name, or its block's.
    pub fn link_name(&self) -> &str {
        match &self.home {
            Home::Block { name, .. } => name,
            _ => &self.name,
        }
    }
}

impl Syntax {
    /// The inputs, the outputs or the uniforms.
    pub fn interface(&self, storage: Storage) -> impl Iterator<Item = &Variable> {
        self.variables.iter().filter(move |variable| {
            variable.is_interface()
                && variable.storage == storage
                && !variable.name.starts_with("gl_")
        })
    }

    /// The variables of this storage that `main` can come to use.
    pub fn used_interface(&self, storage: Storage) -> Vec<&Variable> {
        let reached = self.reached_functions();
        let mut used: Vec<&Variable> = self.interface(storage).collect();
        used.retain(|variable| {
            variable.mentions.iter().any(|&mention| self.is_among(mention, &reached))
        });
        used
    }

    /// The calls that `main` can come to make.
    pub fn used_calls(&self) -> Vec<&Call> {
        let reached = self.reached_functions();
        self.calls.iter().filter(|call| self.is_among(call.mention, &reached)).collect()
    }

    /// The name itself, and that of each function that can come to call it.
    pub fn functions_that_reach<'a>(&'a self, name: &'a str) -> HashSet<&'a str> {
        let mut reaching = HashSet::from([name]);
        loop {
            let before = reaching.len();
            for call in &self.calls {
                if let Some(caller) = call.mention.within
                    && reaching.contains(call.name.as_str())
                {
                    reaching.insert(&self.functions[caller].name);
                }
            }
            if reaching.len() == before {
                return reaching;
            }
        }
    }

    /// Any array counts as the type `array`.
    pub fn parameter_types(&self, function: &Function) -> Vec<&str> {
        let parameters = function.parameters.iter().map(|&index| &self.variables[index]);
        parameters.map(|one| if one.dimensions > 0 { "array" } else { &one.glsl_type }).collect()
    }

    /// The names of `main` and of all that it, or a global's initialiser, calls.
    fn reached_functions(&self) -> HashSet<&str> {
        let mut reached = HashSet::from(["main"]);
        loop {
            let before = reached.len();
            for call in self.calls.iter().filter(|call| call.is_own) {
                if self.is_among(call.mention, &reached) {
                    reached.insert(&call.name);
                }
            }
            if reached.len() == before {
                return reached;
            }
        }
    }

    fn is_among(&self, mention: Mention, functions: &HashSet<&str>) -> bool {
        mention.within.is_none_or(|index| functions.contains(self.functions[index].name.as_str()))
    }

    /// The calls of a built-in function.
    pub fn calls_of(&self, name: &str) -> impl Iterator<Item = &Call> {
        self.calls.iter().filter(move |call| !call.is_own && call.name == name)
    }

    pub fn members(&self, structure: usize) -> impl Iterator<Item = &Variable> {
        self.variables.iter().filter(move |variable| variable.home == Home::Member(structure))
    }

    /// For each token that is one of the shader's own names, the token that first declares it.
    /// Members of one name count as one, since telling them apart would take types.
    pub fn declarations_by_token(&self) -> HashMap<usize, usize> {
        let mut declarations = HashMap::new();
        for variable in self.variables.iter().filter(|variable| !variable.name.is_empty()) {
            let at = variable.declarator.start;
            declarations.insert(at, at);
            declarations.extend(variable.mentions.iter().map(|mention| (mention.at, at)));
        }
        for structure in &self.structs {
            declarations.extend(structure.names.iter().map(|&at| (at, structure.names[0])));
        }
        let mut first_of_name = HashMap::new();
        for function in &self.functions {
            let first = *first_of_name.entry(&function.name).or_insert(function.at);
            declarations.insert(function.at, first);
        }
        for call in self.calls.iter().filter(|call| call.is_own) {
            declarations.insert(call.mention.at, first_of_name[&call.name]);
        }
        declarations
    }
}
