//! The docs against the product: excerpts, links and options.

use std::fs;
use std::path::{Path, PathBuf};

use crate::common::{FRAGMENT, Sandbox, VERTEX};
use crate::support::stdout;

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs
        .filter(|path| path.extension().is_some_and(|e| e == "md"))
        .chain([root.join("README.md")]);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// Every stretch of `text` between `start` and the next `end`.
pub fn between<'a>(text: &'a str, start: &'a str, end: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(start).skip(1).filter_map(move |rest| Some(rest.split_once(end)?.0))
}

#[test]
fn every_excerpt_is_in_a_shader_or_the_minimal_host() {
    let mut quoted = String::new();
    for (path, text) in pages() {
        for function in between(&text, "```glsl\n", "\n```").flat_map(|block| block.split("\n\n")) {
            let is_current = FRAGMENT.contains(function) || VERTEX.contains(function);
            assert!(is_current, "{} quotes what no shader has:\n{function}", path.display());
            quoted += function;
        }
    }
    for (path, text) in pages() {
        // Indentation aside, since an excerpt is lifted out of its function.
        let plain = |text: &str| text.lines().map(str::trim).collect::<Vec<_>>().join("\n");
        for excerpt in between(&text, "```rust\n", "\n```").flat_map(|block| block.split("\n\n")) {
            let is_current =
                plain(include_str!("../../src/minimal/main.rs")).contains(&plain(excerpt));
            assert!(
                is_current,
                "{} quotes what the minimal host lacks:\n{excerpt}",
                path.display()
            );
            quoted += excerpt;
        }
    }
    assert!(quoted.contains("TEXTURE_MAX_ANISOTROPY_EXT") && quoted.contains("tex_image_2d"));
    for name in ["nearest", "bilinear", "bilinearWithMipmap", "trilinear", "anisotropic"] {
        assert!(quoted.contains(&format!("vec4 {name}(")), "{name} is not quoted");
    }
}

#[test]
fn every_link_leads_to_a_file() {
    for (path, text) in pages() {
        for link in between(&text, "](", ")") {
            let file = link.split('#').next().unwrap();
            assert!(
                path.parent().unwrap().join(file).exists(),
                "{} links to {link}",
                path.display()
            );
        }
    }
}

#[test]
fn every_option_mentioned_exists() {
    let sandbox = Sandbox::new();
    let help = ["render", "compare", "bench", "check", "new"]
        .map(|command| stdout(&sandbox.run(&format!("{command} --help"))));
    let of_other_programs =
        ["path", "test", "example", "release", "locked", "git", "include-ignored", "install"];
    for (path, text) in pages() {
        let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
        for name in words
            .filter_map(|word| word.strip_prefix("--"))
            .filter(|name| name.starts_with(char::is_alphabetic))
        {
            let exists = help.iter().any(|help| {
                help.split_whitespace().any(|word| word.strip_prefix("--") == Some(name))
            });
            assert!(
                exists || of_other_programs.contains(&name),
                "{} mentions --{name}",
                path.display()
            );
        }
    }
}
