//! The words in file names that are known to be no person: those of coursework, and those of this class.
//!
//! No list here is complete, and none has to be. A word that is missing may be taken for somebody's
//! name, which costs the grader a question and never moves a score.

use std::collections::BTreeSet;
use std::ops::Range;

use super::names;
use super::words::{self, Word, is_digits};

/// Words that say which work, file or version this is. A short number after one of them is no seat.
const IMPERSONAL: &str = "lab hw homework assignment project task part code submission submissions \
    download class v ver version old new final draft try attempt first second backup bak copy late \
    report writeup readme index fragment frag vertex vert fs vs shader shaders glsl texture filter \
    filtering my notes grades 新 旧 一 二 三 改 版 第 的";
/// Such words in Chinese, which has no spaces between words. The longer of two that overlap is first.
const IMPERSONAL_CHINESE: &str = "计算机图形学 课程设计 纹理过滤 源代码 着色器 图形学 最终版 第一版 第二版 第一次 \
    第二次 实验一 作业一 大作业 方案一 方案二 实验 作业 报告 说明 文档 代码 源码 项目 工程 提交 补交 迟交 \
    最终 版本 新版 旧版 备份 副本 修改 片元 片段 顶点 纹理 名单 心得 总结 附件 课设";

/// The ordinary Latin words, beside [`IMPERSONAL`]. They may be run together, as in
/// `TextureFilteringLab`.
const LATIN: &str = "and for from the with of to in on by at no id is pm am \
    exercise experiment exp practical practice work coursework course lesson lecture chapter unit week \
    problem set question solution answer result output demo test example sample template starter framework \
    handout handin hand upload attachment file folder untitled archive package source src main master \
    submit resubmit resubmission redo retry resend sent again update revise revised revision fix fixed edit \
    modified correct complete finish done latest last third fourth one two three four five makeup extra bonus \
    student group team section name number email mail inbox wechat desktop document doc video screenshot \
    computer graphic cg gl opengl webgl render map mapping mip mipmap linear bilinear trilinear nearest \
    anisotropic anisotropy aniso sampling sampler program proj app cpp rust cmake build debug release visual \
    studio clion win windows mac linux texfilter tex spring fall autumn winter term science software \
    zuoye shiyan baogao daima bujiao tuxingxue wenli guolv";
const LATIN_ENDINGS: [&str; 5] = ["s", "es", "d", "ed", "ing"];

/// The ordinary Chinese words, beside [`IMPERSONAL_CHINESE`], that have a character which is also a
/// family name.
const CHINESE: &str = "各向异性 各向 方向 课程 程序 编程 文件夹 文件 论文 方案 方法 任务 高级 成品 完成 成绩 简单 \
    安全 管理 金融 关于 周末 本周 期中 章节 全部 完全 完整 正常 姓名 人工智能";

/// The characters that words about coursework are made of. No family name is among them.
const CHINESE_CHARACTERS: &str = "一二三四五六七八九十零两第次个号份的了和与及之版新旧改重再补迟晚交提发送传附\
    最终后初正式确定稿完修更订优化已未请查收勿删副备复制原实验作业习题课堂上下机编代码源序项目工件夹档报告\
    说明总结果答案截图片频视演示测试运行压缩包建命名无纹理过滤波采样贴映射渲染着色器形学计算科技术软网络信息\
    电子数字媒体据系院校专年级班组同生号日月期周章节部分基础选必做加框架模板线性双近邻异通智能自动物用应大小老师助教好";

/// Single characters that stand beside a name without being part of it: 张三的, 张三改, 二班张三.
pub const PARTICLES: &str = "的改补交版班级组号";

/// The ordinary words of one class's file names.
#[derive(Default)]
pub struct Vocabulary {
    /// What stands in the roster's own cells, or in many students' paths.
    pub of_the_class: BTreeSet<String>,
}

pub fn is_an_ordinary_character(character: char) -> bool {
    CHINESE_CHARACTERS.contains(character)
}

impl Vocabulary {
    /// Whether a word that is not Chinese is an ordinary one, or several of them run together.
    pub fn has(&self, word: &str) -> bool {
        self.of_the_class.contains(word) || is_made_of_latin_words(word)
    }

    /// Where the ordinary words stand once `words` are joined, in bytes.
    pub fn spans_in(&self, words: &[Word]) -> Vec<Range<usize>> {
        let mut spans = Vec::new();
        for (index, word) in words.iter().enumerate() {
            let whole = words::span(words, &(index..index + 1));
            if !word.is_chinese() {
                if self.has(&word.text) {
                    spans.push(whole);
                }
                continue;
            }
            let conjunctions = word.text.match_indices(['和', '与', '及']);
            for (at, and) in conjunctions {
                // At the end of a word it joins nothing, and may be part of a name.
                if at + and.len() < word.text.len() {
                    spans.push(whole.start + at..whole.start + at + and.len());
                }
            }
            let of_the_class = self.of_the_class.iter().map(String::as_str);
            let known = IMPERSONAL_CHINESE.split(' ').chain(CHINESE.split(' ')).chain(of_the_class);
            // A roster's 男 or 是 says nothing about that character in a longer word.
            for known in known.filter(|known| known.chars().count() > 1 || *known == word.text) {
                let starts = word.text.match_indices(known).map(|(at, _)| whole.start + at);
                spans.extend(starts.map(|start| start..start + known.len()));
            }
        }
        spans
    }
}

/// Whether the word at `index` is the 2 of `v2`, `lab 2` or `实验2`.
pub fn is_a_version(words: &[Word], index: usize) -> bool {
    let word = &words[index];
    let follows_its_word = words[..index].last().is_some_and(|before| {
        IMPERSONAL.split(' ').any(|known| known == before.text)
            || (word.is_attached && IMPERSONAL_CHINESE.split(' ').any(|k| before.text.ends_with(k)))
    });
    is_digits(&word.text) && word.text.len() <= 2 && follows_its_word
}

/// What could be a person in a file's name: `06` and `己` of `06_己_实验一_v2(1).zip`, and nothing of
/// `lab1.zip`.
pub fn personal(name: &str) -> BTreeSet<String> {
    let words = words::split(&names::plain_stem(name));
    let mut ordinary = Vocabulary::default().spans_in(&words);
    let versions = (0..words.len()).filter(|&index| is_a_version(&words, index));
    ordinary.extend(versions.map(|index| words::span(&words, &(index..index + 1))));
    let joined = words::joined(&words);
    let rests = words::rests(&words, &ordinary).into_iter().map(|rest| &joined[rest]);
    // 张三的报告 is 张三's, and what is left of 第二版 is nobody's.
    let rests = rests.map(|rest| rest.trim_end_matches('的'));
    let is_personal = |rest: &&str| !rest.is_empty() && !IMPERSONAL.split(' ').any(|k| k == *rest);
    rests.filter(is_personal).map(String::from).collect()
}

/// Whether a path says that its file is not the latest: `old/`, `fragment - 副本.glsl`.
pub fn marks_a_backup(path: &str) -> bool {
    has_any(path, &["old", "bak", "backup", "copy", "draft", "旧", "备份", "副本", "草稿"])
}

/// Whether a path may be that of a trial. Students give their real projects such names too.
pub fn marks_a_trial(path: &str) -> bool {
    has_any(path, &["tmp", "temp", "test", "测试"])
}

fn has_any(path: &str, known: &[&str]) -> bool {
    let is_in = |word: &Word, k: &str| word.text == k || (!k.is_ascii() && word.text.contains(k));
    words::split(path).iter().any(|word| known.iter().any(|k| is_in(word, k)))
}

fn is_made_of_latin_words(text: &str) -> bool {
    // For each length, whether that much of the text is known words.
    let mut is_known = vec![false; text.len() + 1];
    is_known[0] = true;
    for start in 0..text.len() {
        if !is_known[start] {
            continue;
        }
        for word in IMPERSONAL.split(' ').chain(LATIN.split(' ')) {
            let Some(rest) = text[start..].strip_prefix(word) else { continue };
            // Names can be made of the shortest words: `mail` and `in`.
            let has_a_vowel = word.contains(['a', 'e', 'i', 'o', 'u']);
            if word.len() <= 2 && has_a_vowel && word != text {
                continue;
            }
            is_known[start + word.len()] = true;
            for ending in LATIN_ENDINGS.iter().filter(|ending| rest.starts_with(**ending)) {
                is_known[start + word.len() + ending.len()] = true;
            }
        }
    }
    is_known[text.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_of_one_students_work_have_the_same_personal_words() {
        for name in [
            "06_己.zip",
            "06_己(1).zip",
            "06-己 （2）.tar.gz",
            "06_己_实验一_v2",
            "06己报告.pdf",
            "06己实验1",
        ] {
            assert_eq!(personal(name), ["06", "己"].map(String::from).into(), "{name}");
        }
        assert!(personal("lab01_final.zip").is_empty());
        assert_ne!(personal("student1"), personal("student2"));
        assert_ne!(personal("张立新.pdf"), personal("张立.zip"));
    }
}
