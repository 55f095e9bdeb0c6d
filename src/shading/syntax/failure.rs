//! Why the front end refuses a shader.

use crate::support::language::Text;

#[derive(Debug)]
pub struct Failure {
    pub line: usize,
    pub reason: Text,
    pub kind: FailureKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FailureKind {
    Invalid,
    /// The shader may be valid, but no driver must be given it: that could take all memory.
    OverLimit,
}

impl Failure {
    pub fn invalid(line: usize, reason: Text) -> Self {
        Self { line, reason, kind: FailureKind::Invalid }
    }

    pub fn over_limit(line: usize, reason: Text) -> Self {
        Self { line, reason, kind: FailureKind::OverLimit }
    }
}
