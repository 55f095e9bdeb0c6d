//! Why a submission cannot be marked, and what a person must do about it.

use crate::support::language::Text;
use crate::text;

#[derive(Clone, Debug)]
pub enum Obstacle {
    /// There is no fragment shader. These are some of the files that there are instead.
    NoShader(Vec<String>),
    OnlyVertex,
    Document,
    /// An archive of a kind that is not read, or packed with such a method.
    Foreign(String),
    Damaged(String),
    Encrypted,
    /// One volume of an archive that is split into several files.
    Split,
    TooMuch(Text),
    Unreadable(Text),
}

impl Obstacle {
    /// Whether it is known that there is no fragment shader, so that there is nothing to mark.
    pub fn is_lack_of_a_shader(&self) -> bool {
        matches!(self, Self::NoShader(_) | Self::OnlyVertex | Self::Document)
    }

    pub fn explain(&self) -> Text {
        match self {
            Self::NoShader(found) => {
                let found = if found.is_empty() {
                    String::new()
                } else {
                    format!(" ({})", found.join(", "))
                };
                text!(
                    "there is no fragment.glsl in it{found}; look inside, or ask the student for the shader",
                    "其中没有 fragment.glsl{found}；请打开查看，或向学生索要着色器"
                )
            }
            Self::OnlyVertex => text!(
                "it is a vertex shader, with no fragment shader to go with it; ask the student for that",
                "只有顶点着色器，没有对应的片元着色器；请向学生索要"
            ),
            Self::Document => text!(
                "it is not a shader or an archive; open it and mark it by hand, or ask the student for the shader",
                "这不是着色器，也不是压缩包；请打开后人工批改，或向学生索要着色器"
            ),
            Self::Foreign(kind) => text!(
                "texfilter does not read {kind} archives; unpack it, and check the folder",
                "texfilter 不能读取 {kind} 压缩包；请先解压，再检查解压出的文件夹"
            ),
            Self::Damaged(detail) => text!(
                "the archive is damaged ({detail}); download it again, or ask the student for another",
                "压缩包已损坏（{detail}）；请重新下载，或让学生重新提交"
            ),
            Self::Encrypted => text!(
                "the archive is encrypted; ask the student for the password, unpack it, and check the folder",
                "压缩包已加密；请向学生索要密码，解压后再检查"
            ),
            Self::Split => text!(
                "it is one part of a split archive; put all the parts together, unpack them, and check the folder",
                "这是分卷压缩包的一卷；请把各卷放在一起解压，再检查解压出的文件夹"
            ),
            Self::TooMuch(limit) => {
                let limit_zh = &limit.chinese;
                text!(
                    "the archive passes the limit of {limit}; take the shaders out by hand, and check them",
                    "压缩包超出了限制（{limit_zh}）；请手动取出着色器再检查"
                )
            }
            Self::Unreadable(why) => why.clone(),
        }
    }
}
