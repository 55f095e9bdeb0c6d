//! The results: printed ([`marks`]), and under `--out` as pages, tables and pictures ([`folder`]).

mod edits;
mod folder;
mod gradebook;
mod html;
mod markdown;
mod marks;
mod ours;
mod publish;
mod question_sheet;
mod same_code;
mod student;
mod words;

pub use folder::ReportFolder;
pub use marks::Marks;
pub use publish::Published;
