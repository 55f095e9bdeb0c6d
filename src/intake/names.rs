//! What a file's name says about its kind. [`super::vocabulary`] has what it says about whose it is.

use std::ffi::OsStr;
use std::ops::RangeInclusive;

use encoding_rs::{GB18030, GBK};

use super::words::{self, is_digits};

const SHADERS: [&str; 8] = ["glsl", "frag", "fs", "fsh", "vert", "vs", "vsh", "shader"];
const ARCHIVES: [&str; 11] =
    ["zip", "tar", "gz", "tgz", "7z", "rar", "xz", "txz", "bz2", "zst", "zipx"];
const DOCUMENTS: [&str; 8] = ["pdf", "doc", "docx", "ppt", "pptx", "wps", "odt", "pages"];
const PICTURES: [&str; 6] = ["png", "jpg", "jpeg", "bmp", "gif", "mp4"];
/// What a platform or a grader keeps beside the submissions.
const PAPERWORK: [&str; 9] = ["csv", "tsv", "xls", "xlsx", "json", "xml", "log", "ini", "db"];
const OTHER_EXTENSIONS: [&str; 11] =
    ["txt", "md", "html", "htm", "c", "cpp", "h", "rs", "py", "exe", "dll"];

/// Folders in which a build leaves copies.
const BUILDS: [&str; 12] = [
    "build",
    "out",
    "x64",
    "x86",
    "win32",
    "target",
    "bin",
    "obj",
    "debug",
    "release",
    "dist",
    "cmakefiles",
];

/// Other folders that are parts of one project.
#[rustfmt::skip]
const PARTS: [&str; 26] = [
    "glsl", "shader", "shaders", "src", "source", "assets", "res", "resource", "resources", "include",
    "lib", "libs", "3rdparty", "third_party", "external", "doc", "docs", "images", "img", "textures",
    "screenshots", "data", "tests", "fixtures", "着色器", "截图",
];

/// A name that is valid Unicode is what it says. `unzip` leaves the bytes of others in GBK.
pub fn of_os(name: &OsStr) -> String {
    match name.to_str() {
        None if cfg!(unix) => decode(name.as_encoded_bytes()),
        _ => name.to_string_lossy().into_owned(),
    }
}

/// A name whose archive does not give its encoding: UTF-8, or else GBK, as Chinese Windows writes it.
pub fn decode(bytes: &[u8]) -> String {
    let gbk = GB18030.decode_without_bom_handling_and_without_replacement(bytes);
    match (str::from_utf8(bytes), gbk) {
        (Ok(utf8), Some(gbk)) if is_no_language(utf8) => gbk.into(),
        (Err(_), Some(gbk)) => gbk.into(),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    }
}

/// What the same bytes say in the other of the two encodings, if they are valid in both. 叶伟 in
/// GBK is Ҷΰ in UTF-8, and only a roster can tell which is meant.
pub fn in_the_other_encoding(name: &str) -> Option<String> {
    if name.is_ascii() {
        return None;
    }
    let (bytes, _, is_lossy) = GBK.encode(name);
    match str::from_utf8(&bytes) {
        Ok(utf8) if !is_lossy => Some(utf8.to_owned()),
        _ => Some(GBK.decode_without_bom_handling_and_without_replacement(name.as_bytes())?.into()),
    }
}

/// Whether it is what a short name in GBK looks like as UTF-8: a few letters of two bytes each, that
/// stand apart from any Latin word and make no word of one alphabet.
fn is_no_language(text: &str) -> bool {
    const LONGEST_CHINESE_NAME: usize = 3;
    const ALPHABETS: [RangeInclusive<char>; 4] = ['Ά'..='ώ', 'Ё'..='ў', 'א'..='ת', 'ء'..='ي'];
    let characters: Vec<char> = text.chars().collect();
    let foreign: Vec<char> = text.chars().filter(|c| !c.is_ascii()).collect();
    let is_latin = characters.windows(2).any(|pair| {
        pair.iter().any(char::is_ascii_alphabetic)
            && pair.iter().any(|c| ('\u{a0}'..='\u{36f}').contains(c))
    });
    let is_a_word = foreign.len() > 1
        && ALPHABETS.iter().any(|alphabet| foreign.iter().all(|c| alphabet.contains(c)));
    foreign.len() <= LONGEST_CHINESE_NAME
        && foreign.iter().all(|c| c.len_utf8() == 2)
        && !is_latin
        && !is_a_word
}

/// The last extension, in lower case and without the dot.
pub fn extension(name: &str) -> String {
    name.rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_lowercase())
}

/// The name in lower case, without the extensions that are known.
pub fn stem(name: &str) -> String {
    let mut stem = name.to_lowercase();
    while let Some((before, last)) = stem.rsplit_once('.') {
        let lists = [&SHADERS[..], &ARCHIVES, &DOCUMENTS, &PICTURES, &PAPERWORK, &OTHER_EXTENSIONS];
        let is_rar_volume = last.strip_prefix("part").is_some_and(is_digits);
        if !lists.iter().any(|list| list.contains(&last)) && !is_volume(&stem) && !is_rar_volume {
            break;
        }
        stem.truncate(before.len());
    }
    stem
}

/// The `1` of `lab(1).zip`, which a browser or a mail program adds to a name that is taken.
pub fn copy_number(name: &str) -> Option<String> {
    let name = words::half_width(name);
    let (number, _) = name.rsplit_once('(')?.1.split_once(')')?;
    if is_digits(number) && number.len() <= 3 { Some(number.to_owned()) } else { None }
}

/// A file's name without its extensions and its copy number.
pub fn plain_stem(name: &str) -> String {
    let stem = words::half_width(&stem(name));
    match copy_number(name) {
        Some(number) => stem.replace(&format!("({number})"), " ").trim().to_owned(),
        None => stem,
    }
}

fn ends_in(name: &str, extensions: &[&str]) -> bool {
    extensions.contains(&extension(name).as_str())
}

pub fn is_shader(name: &str) -> bool {
    ends_in(name, &SHADERS)
}

pub fn is_of_a_vertex_shader(name: &str) -> bool {
    let name = name.to_lowercase();
    ends_in(&name, &["vert", "vs", "vsh"])
        || ((name.contains("vertex") || name.contains("顶点")) && !name.contains("frag"))
}

pub fn is_archive(name: &str) -> bool {
    ends_in(name, &ARCHIVES) || is_volume(name)
}

/// Whether it is named as one volume of a split archive: `a.z01`, `a.r00` or `a.7z.001`.
pub fn is_volume(name: &str) -> bool {
    let Some((before, last)) = name.rsplit_once('.') else {
        return false;
    };
    let is_lettered = last.strip_prefix(['z', 'r', 'Z', 'R']).is_some_and(is_digits);
    last.len() == 3 && (is_lettered || (is_digits(last) && ends_in(before, &ARCHIVES)))
}

pub fn is_document(name: &str) -> bool {
    ends_in(name, &DOCUMENTS)
}

pub fn is_picture(name: &str) -> bool {
    ends_in(name, &PICTURES)
}

/// Whether it is a kind of file that people name after themselves, which a library's source is not.
pub fn may_bear_a_persons_name(name: &str) -> bool {
    let has_a_long_number = name.split(|c: char| !c.is_ascii_digit()).any(words::is_long_number);
    !name.is_ascii() || has_a_long_number || is_picture(name) || ends_in(name, &["md", "txt"])
}

pub fn is_paperwork(name: &str) -> bool {
    ends_in(name, &PAPERWORK)
}

/// What systems and tools leave behind, and is never read. Another name with a dot in front is
/// hidden later, unless it mentions a student.
pub fn is_junk(name: &str) -> bool {
    ["._", ".git", "~$", ".~"].iter().any(|start| name.starts_with(start))
        || ["__macosx", "thumbs.db", "desktop.ini"].contains(&name.to_lowercase().as_str())
}

pub fn is_build(name: &str) -> bool {
    let name = name.to_lowercase();
    BUILDS.contains(&name.as_str())
        || ["cmake-build-", "build-", "build_"].iter().any(|start| name.starts_with(start))
}

/// Whether it is a folder of other people's code.
pub fn is_a_library(name: &str) -> bool {
    let name = name.to_lowercase();
    name.contains("party") || ["lib", "libs", "external", "vendor", "deps"].contains(&name.as_str())
}

pub fn is_project_part(name: &str) -> bool {
    is_build(name) || PARTS.contains(&name.to_lowercase().as_str())
}

pub fn marks_a_project(name: &str) -> bool {
    ["cmakelists.txt", "cargo.toml", "makefile", "main.cpp"].contains(&name.to_lowercase().as_str())
        || ["sln", "vcxproj"].contains(&extension(name).as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gbk_is_known_even_where_it_passes_for_utf8() {
        for name in ["学生甲", "叶伟", "01_谢.zip", "誠/a"] {
            assert_eq!(decode(&GB18030.encode(name).0), name);
        }
        for name in ["学生甲", "José", "Zoe\u{308}", "Иванов", "Ян", "Hương", "Ștefan", "plain"]
        {
            assert_eq!(decode(name.as_bytes()), name);
        }
    }

    #[test]
    fn a_stem_loses_every_extension_but_no_part_of_the_name() {
        for name in [
            "li.ming.tar.gz",
            "Li.Ming.glsl.txt",
            "li.ming.7z.001",
            "li.ming.part2.rar",
            "li.ming.z01",
            "li.ming",
        ] {
            assert_eq!(stem(name), "li.ming");
        }
        assert_eq!(stem("2026.001"), "2026.001");
    }
}
