//! The words in file names that are known to be no person: those of coursework, and those of this class.
//!
//! No list here is complete, and none has to be. A word that is missing may be taken for somebody's
//! name, which costs the grader a question and never moves a score.

use std::collections::BTreeSet;
use std::ops::Range;

use super::words::{self, IMPERSONAL, IMPERSONAL_CHINESE, Word};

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
