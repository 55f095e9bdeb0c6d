//! What goes in front of the names that a shader declares, when it is made portable.

pub const PREFIX: &str = "texfilter0";

/// A name or a driver's message as it would be without the renaming.
pub fn without_prefixes(text: &str) -> String {
    text.replace(PREFIX, "")
}
