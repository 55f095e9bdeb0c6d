//! What a name says: its characters, whose it is, and whether it is part of a project.

use encoding_rs::GB18030;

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
const PARTS: [&str; 24] = [
    "glsl", "shader", "shaders", "src", "source", "assets", "res", "resource", "resources", "include",
    "lib", "libs", "3rdparty", "third_party", "external", "doc", "docs", "images", "img", "textures",
    "screenshots", "data", "着色器", "截图",
];

/// Words that say which work, file or version this is, and not whose.
#[rustfmt::skip]
const IMPERSONAL: [&str; 52] = [
    "lab", "hw", "homework", "assignment", "project", "task", "part", "code", "submission", "submissions",
    "download", "class", "v", "ver", "version", "old", "new", "final", "draft", "try", "attempt", "first",
    "second", "backup", "bak", "copy", "report", "readme", "index", "fragment", "frag", "vertex", "vert",
    "fs", "vs", "shader", "shaders", "glsl", "texture", "filter", "filtering", "my", "notes", "grades",
    "新", "旧", "一", "二", "三", "改", "版", "第",
];
/// The same in Chinese, which has no spaces between words.
#[rustfmt::skip]
const IMPERSONAL_CHINESE: [&str; 31] = [
    "源代码", "着色器", "图形学", "最终版", "第一版", "第二版", "实验一", "作业一", "方案一", "方案二",
    "实验", "作业", "报告", "说明", "文档", "代码", "源码", "项目", "提交", "最终", "版本", "新版", "旧版",
    "备份", "副本", "修改", "片元", "片段", "顶点", "纹理过滤", "名单",
];

/// UTF-8, or else GBK, as Chinese Windows writes names into archives.
pub fn decode(bytes: &[u8]) -> String {
    let gbk = GB18030.decode_without_bom_handling_and_without_replacement(bytes);
    let Ok(utf8) = str::from_utf8(bytes) else {
        return gbk.map_or_else(|| String::from_utf8_lossy(bytes).into_owned(), Into::into);
    };
    // A short name in GBK can be valid UTF-8 too, of a few letters from unrelated alphabets.
    let foreign = Vec::from_iter(utf8.chars().filter(|c| !c.is_ascii()));
    let all_in = |range: std::ops::RangeInclusive<char>| foreign.iter().all(|c| range.contains(c));
    let is_european = all_in('\u{a0}'..='\u{17f}')
        && utf8.chars().any(|c| c.is_ascii_alphabetic())
        && has_mixed_word(utf8);
    let is_accident = foreign.len() <= 3
        && all_in('\u{80}'..='\u{7ff}')
        && !all_in('\u{300}'..='\u{36f}')
        && !is_european;
    gbk.filter(|_| is_accident).map_or_else(|| utf8.to_owned(), Into::into)
}

/// Whether an accented letter stands next to a plain one, as in `José`.
fn has_mixed_word(text: &str) -> bool {
    let characters = Vec::from_iter(text.chars());
    characters
        .windows(2)
        .any(|pair| pair.iter().any(char::is_ascii_alphabetic) && !pair.iter().all(char::is_ascii))
}

/// In lower case, without the dot.
pub fn extension(name: &str) -> String {
    name.rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_lowercase())
}

/// The name without its extensions, in lower case.
pub fn stem(name: &str) -> String {
    let mut stem = name.to_lowercase();
    let is_extension = |part: &str| {
        part == "7z" || (part.len() <= 4 && part.starts_with(|c: char| c.is_ascii_alphabetic()))
    };
    if let Some((before, _)) = stem.rsplit_once('.').filter(|(_, after)| is_extension(after)) {
        stem = before.trim_end_matches(".tar").trim_end_matches(".glsl").to_owned();
    }
    stem
}

/// What systems and tools leave behind.
pub fn is_junk(name: &str) -> bool {
    let is_hidden = name.starts_with('.') && name != "..";
    is_hidden
        || name.starts_with("~$")
        || ["__macosx", "thumbs.db", "desktop.ini"].contains(&name.to_lowercase().as_str())
}

pub fn is_build(name: &str) -> bool {
    let name = name.to_lowercase();
    BUILDS.contains(&name.as_str())
        || ["cmake-build-", "build-", "build_"].iter().any(|start| name.starts_with(start))
}

pub fn is_project_part(name: &str) -> bool {
    is_build(name) || PARTS.contains(&name.to_lowercase().as_str())
}

/// Whether it is named as a part of a class is.
pub fn is_section(name: &str) -> bool {
    let name = stem(name);
    let without_number =
        name.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || " _-".contains(c));
    without_number.ends_with(['班', '组'])
        || ["section", "group", "class"].iter().any(|word| name.starts_with(word))
}

pub fn marks_a_project(name: &str) -> bool {
    ["cmakelists.txt", "cargo.toml", "makefile", "main.cpp"].contains(&name.to_lowercase().as_str())
        || ["sln", "vcxproj"].contains(&extension(name).as_str())
}

/// What is left of a name without `(1)` and the words that anyone might use. Empty for `lab1.zip`.
pub fn owner(name: &str) -> String {
    let mut text = stem(name).replace('（', "(").replace('）', ")");
    for n in 0..100 {
        if text.contains('(') {
            text = text.replace(&format!("({n})"), " ");
        }
    }
    for word in IMPERSONAL_CHINESE {
        text = text.replace(word, " v");
    }
    let characters = Vec::from_iter(text.chars());
    let class = |c: &char| (c.is_alphanumeric(), c.is_ascii_digit(), c.is_ascii());
    let mut kept = Vec::new();
    let mut follows_impersonal = false;
    for run in characters.chunk_by(|a, b| class(a) == class(b)) {
        let word = String::from_iter(run);
        // The 2 of `v2` goes with its word.
        let is_its_number = follows_impersonal && run[0].is_ascii_digit() && run.len() <= 2;
        follows_impersonal = IMPERSONAL.contains(&word.as_str());
        if run[0].is_alphanumeric() && !follows_impersonal && !is_its_number {
            kept.push(word);
        }
    }
    kept.join(" ")
}

/// Whether it has a student's number.
pub fn has_number(owner: &str) -> bool {
    owner.split(' ').any(|word| word.len() >= 2 && word.bytes().all(|byte| byte.is_ascii_digit()))
}

/// The student of Moodle's `name_id_assignsubmission_file_`.
pub fn moodle_student(name: &str) -> Option<&str> {
    name.split_once("_assignsubmission_").map(|(student, _)| student)
}

/// The student and the file's own name in Canvas's `name_id_id_file`, which may have `LATE` in it.
pub fn canvas_parts(name: &str) -> Option<(String, &str)> {
    let is_id = |text: &&str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let (student, rest) = name.split_once('_')?;
    let rest = rest.strip_prefix("LATE_").or(rest.strip_prefix("late_")).unwrap_or(rest);
    match rest.splitn(3, '_').collect::<Vec<_>>()[..] {
        [id, upload, file] if [id, upload].iter().all(is_id) && upload.len() >= 3 => {
            Some((format!("{student}_{id}"), file))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gbk_is_known_even_where_it_passes_for_utf8() {
        for name in ["学生甲", "叶伟", "01_谢.zip", "誠/a"] {
            assert_eq!(decode(&GB18030.encode(name).0), name);
        }
        for name in ["学生甲", "José", "Zoe\u{308}", "Иванов", "plain"] {
            assert_eq!(decode(name.as_bytes()), name);
        }
    }

    #[test]
    fn versions_of_one_students_work_have_one_owner() {
        for name in
            ["06_己.zip", "06_己(1).zip", "06-己 （2）.tar.gz", "06_己_实验一_v2", "06己报告.pdf"]
        {
            assert_eq!(owner(name), "06 己");
        }
        assert_eq!(owner("lab01_final.zip"), "");
        assert_ne!(owner("student1"), owner("student2"));
        assert_ne!(owner("张立新.pdf"), owner("张立.zip"));
    }
}
