//! What one file or folder shows by itself: whether it is work, a person's, or part of a project.

use super::tree::{Kind, Node, Role};
use super::{names, vocabulary};

/// Whether it has, or may have, a fragment shader.
pub fn is_work(node: &Node) -> bool {
    node.may_hold_answer() || node.role() == Some(Role::Fragment)
}

/// Whether its name alone says that it is some person's.
pub fn is_somebodys(node: &Node) -> bool {
    let is_everybodys = matches!(node.kind, Kind::Junk)
        || names::is_paperwork(&node.name)
        || names::marks_a_project(&node.name);
    !is_everybodys && !is_home(node) && !vocabulary::personal(&node.name).is_empty()
}

/// Whether it is where a project keeps its shader: `shader/`, `build/` or `fragment.glsl`.
pub fn is_home(node: &Node) -> bool {
    names::is_project_part(&node.name) || node.name.eq_ignore_ascii_case("fragment.glsl")
}

pub fn has_project_file(node: &Node) -> bool {
    node.children().iter().any(|child| names::marks_a_project(&child.name))
}

/// `Bin/` and `docs/` among several students' work do not make a project.
pub fn looks_like_a_project(node: &Node) -> bool {
    let parts = node.children().iter().filter(|child| names::is_project_part(&child.name));
    let named_works = node.children().iter().filter(|child| is_work(child) && is_somebodys(child));
    has_project_file(node) || (parts.count() > 1 && named_works.count() < 2)
}
