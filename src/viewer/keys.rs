//! Which key does what, and the help that says so.

use winit::keyboard::{Key, KeyCode, NamedKey, PhysicalKey};

use crate::host::mode::Classic;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    Back,
    Forward,
}

/// A key that changes the settings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    Mode(Classic),
    FurtherMode(Direction),
    Driver,
    Formulas,
    Split,
    /// The solution beside the current mode, and the difference from it.
    Solution,
    Difference,
    Scene,
    /// To the road, or back from it.
    Road,
    Texture,
    View,
    Reset,
    /// Steps to the right and upward.
    Arrow(i8, i8),
    Wrap,
    LodBias(Direction),
    Anisotropy(Direction),
    ColorSpace,
    MipFilter,
    PixelFilter,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Change(Change),
    Motion,
    Inspector,
    Marks,
    CloseUp,
    Help,
    Screenshot,
    PrintCommand,
    Quit,
}

impl Action {
    /// Whether holding the key down does it again.
    pub fn repeats(self) -> bool {
        matches!(self, Self::Change(Change::Arrow(..) | Change::LodBias(_)))
    }
}

/// A key as a binding names it. Digits go by their place, since some layouts need Shift for them;
/// letters go by their label, if that is Latin.
#[derive(Clone, Copy)]
enum Trigger {
    Digit(usize),
    /// A letter with or without Shift, unless a `Shifted` binding of it stands earlier.
    Letter(char),
    Shifted(char),
    Named(NamedKey),
}

/// One line of the help, and the keys that it describes.
pub struct Control {
    /// The keys as the help names them, and what they do.
    pub english: [&'static str; 2],
    pub chinese: [&'static str; 2],
    bindings: &'static [(Trigger, Action)],
}

/// Controls that stand together in the help.
pub struct Group {
    /// In English and in Chinese.
    pub heading: [&'static str; 2],
    /// Whether the help has it only under `--shaders`.
    pub is_for_own_shaders: bool,
    pub controls: &'static [Control],
}

pub const GROUPS: &[Group] = {
    use Direction::{Back, Forward};
    use NamedKey::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp, Escape, F1, Space, Tab};
    use Trigger::{Digit, Letter, Named, Shifted};
    &[
        Group {
            heading: ["Start here", "从这里开始"],
            is_for_own_shaders: false,
            controls: &[
                Control {
                    english: ["1-8", "filter"],
                    chinese: ["1-8", "过滤模式"],
                    bindings: &[
                        (Digit(1), Action::Change(Change::Mode(Classic::Nearest))),
                        (Digit(2), Action::Change(Change::Mode(Classic::Bilinear))),
                        (Digit(3), Action::Change(Change::Mode(Classic::BilinearMipmap))),
                        (Digit(4), Action::Change(Change::Mode(Classic::Trilinear))),
                        (Digit(5), Action::Change(Change::Mode(Classic::Aniso2))),
                        (Digit(6), Action::Change(Change::Mode(Classic::Aniso4))),
                        (Digit(7), Action::Change(Change::Mode(Classic::Aniso8))),
                        (Digit(8), Action::Change(Change::Mode(Classic::Aniso16))),
                    ],
                },
                Control {
                    english: ["O", "the road, and back"],
                    chinese: ["O", "前往公路、返回"],
                    bindings: &[(Letter('o'), Action::Change(Change::Road))],
                },
                Control {
                    english: ["I", "why: inspect a pixel"],
                    chinese: ["I", "查看像素读到的纹素"],
                    bindings: &[(Letter('i'), Action::Inspector)],
                },
                Control {
                    english: ["Space", "move the texture"],
                    chinese: ["空格", "移动纹理"],
                    bindings: &[(Named(Space), Action::Motion)],
                },
            ],
        },
        Group {
            heading: ["Your shaders", "自己的着色器"],
            is_for_own_shaders: true,
            controls: &[
                Control {
                    english: ["E", "beside the solution"],
                    chinese: ["E", "与参考解答并排"],
                    bindings: &[(Letter('e'), Action::Change(Change::Solution))],
                },
                Control {
                    english: ["D", "difference from it"],
                    chinese: ["D", "与参考解答之差"],
                    bindings: &[(Letter('d'), Action::Change(Change::Difference))],
                },
                Control {
                    english: ["K", "hide the marks"],
                    chinese: ["K", "隐藏评分"],
                    bindings: &[(Letter('k'), Action::Marks)],
                },
            ],
        },
        Group {
            heading: ["Compare", "比较"],
            is_for_own_shaders: false,
            controls: &[
                Control {
                    english: ["9 0", "further filters"],
                    chinese: ["9 0", "更多算法"],
                    bindings: &[
                        (Digit(9), Action::Change(Change::FurtherMode(Back))),
                        (Digit(0), Action::Change(Change::FurtherMode(Forward))),
                    ],
                },
                Control {
                    english: ["G", "shader or driver"],
                    chinese: ["G", "手写或驱动采样器"],
                    bindings: &[(Letter('g'), Action::Change(Change::Driver))],
                },
                Control {
                    english: ["X", "split screen"],
                    chinese: ["X", "分屏"],
                    bindings: &[(Letter('x'), Action::Change(Change::Split))],
                },
                Control {
                    english: ["V", "level/probes/error"],
                    chinese: ["V", "层级/探针/误差视图"],
                    bindings: &[(Letter('v'), Action::Change(Change::View))],
                },
                Control {
                    english: ["Z", "hide the close-up"],
                    chinese: ["Z", "隐藏局部放大"],
                    bindings: &[(Letter('z'), Action::CloseUp)],
                },
            ],
        },
        Group {
            heading: ["Look around", "观察"],
            is_for_own_shaders: false,
            controls: &[
                Control {
                    english: ["Tab T", "scene, texture"],
                    chinese: ["Tab T", "场景、纹理"],
                    bindings: &[
                        (Named(Tab), Action::Change(Change::Scene)),
                        (Letter('t'), Action::Change(Change::Texture)),
                    ],
                },
                Control {
                    english: ["Arrows", "look (or drag)"],
                    chinese: ["方向键", "转动（也可拖动）"],
                    bindings: &[
                        (Named(ArrowUp), Action::Change(Change::Arrow(0, 1))),
                        (Named(ArrowDown), Action::Change(Change::Arrow(0, -1))),
                        (Named(ArrowLeft), Action::Change(Change::Arrow(-1, 0))),
                        (Named(ArrowRight), Action::Change(Change::Arrow(1, 0))),
                    ],
                },
                Control {
                    english: ["Wheel", "move in and out"],
                    chinese: ["滚轮", "前进、后退"],
                    bindings: &[],
                },
                Control {
                    english: ["R", "reset the view"],
                    chinese: ["R", "复位"],
                    bindings: &[(Letter('r'), Action::Change(Change::Reset))],
                },
            ],
        },
        Group {
            heading: ["Filter settings", "过滤的设置"],
            is_for_own_shaders: false,
            controls: &[
                Control {
                    english: ["C", "OpenGL/course formulas"],
                    chinese: ["C", "OpenGL/课程公式"],
                    bindings: &[(Letter('c'), Action::Change(Change::Formulas))],
                },
                Control {
                    english: ["B", "LOD bias (Shift)"],
                    chinese: ["B", "层级偏置 (Shift)"],
                    bindings: &[
                        (Shifted('b'), Action::Change(Change::LodBias(Back))),
                        (Letter('b'), Action::Change(Change::LodBias(Forward))),
                    ],
                },
                Control {
                    english: ["A", "aniso limit (Shift)"],
                    chinese: ["A", "各向异性上限(Shift)"],
                    bindings: &[
                        (Shifted('a'), Action::Change(Change::Anisotropy(Back))),
                        (Letter('a'), Action::Change(Change::Anisotropy(Forward))),
                    ],
                },
                Control {
                    english: ["W", "wrap"],
                    chinese: ["W", "回绕方式"],
                    bindings: &[(Letter('w'), Action::Change(Change::Wrap))],
                },
                Control {
                    english: ["S", "colour space"],
                    chinese: ["S", "颜色空间"],
                    bindings: &[(Letter('s'), Action::Change(Change::ColorSpace))],
                },
                Control {
                    english: ["M", "mip filter"],
                    chinese: ["M", "mipmap 滤波器"],
                    bindings: &[(Letter('m'), Action::Change(Change::MipFilter))],
                },
                Control {
                    english: ["F", "pixel filter"],
                    chinese: ["F", "像素滤波器"],
                    bindings: &[(Letter('f'), Action::Change(Change::PixelFilter))],
                },
            ],
        },
        Group {
            heading: ["Files and help", "文件与帮助"],
            is_for_own_shaders: false,
            controls: &[
                Control {
                    english: ["P", "screenshot"],
                    chinese: ["P", "截图"],
                    bindings: &[(Letter('p'), Action::Screenshot)],
                },
                Control {
                    english: ["L", "print as a command"],
                    chinese: ["L", "输出为命令"],
                    bindings: &[(Letter('l'), Action::PrintCommand)],
                },
                Control {
                    english: ["Drop", "an image or shader"],
                    chinese: ["拖入", "图片或着色器"],
                    bindings: &[],
                },
                Control {
                    english: ["H Esc", "help; close, or quit"],
                    chinese: ["H Esc", "帮助；关闭帮助或退出"],
                    bindings: &[
                        (Letter('h'), Action::Help),
                        (Named(F1), Action::Help),
                        (Named(Escape), Action::Quit),
                    ],
                },
            ],
        },
    ]
};

/// What a press of this key does, if anything.
pub fn action(physical: PhysicalKey, logical: &Key, shift: bool) -> Option<Action> {
    let typed = latin_letter(physical, logical);
    let controls = GROUPS.iter().flat_map(|group| group.controls);
    for &(trigger, action) in controls.flat_map(|control| control.bindings) {
        let is_pressed = match (trigger, digit(physical)) {
            (Trigger::Digit(n), Some(pressed)) => n == pressed,
            (Trigger::Letter(letter), None) => typed == Some(letter),
            (Trigger::Shifted(letter), None) => shift && typed == Some(letter),
            (Trigger::Named(name), None) => *logical == Key::Named(name),
            _ => false,
        };
        if is_pressed {
            return Some(action);
        }
    }
    None
}

/// A key's label in lower case. In another alphabet it is the letter that QWERTY has in that place,
/// which such keyboards print beside their own.
fn latin_letter(physical: PhysicalKey, logical: &Key) -> Option<char> {
    use KeyCode::*;
    const LAST_LATIN: char = '\u{24f}';
    const A_TO_Z: [KeyCode; 26] = [
        KeyA, KeyB, KeyC, KeyD, KeyE, KeyF, KeyG, KeyH, KeyI, KeyJ, KeyK, KeyL, KeyM, KeyN, KeyO,
        KeyP, KeyQ, KeyR, KeyS, KeyT, KeyU, KeyV, KeyW, KeyX, KeyY, KeyZ,
    ];
    let label = logical.to_text()?.chars().next()?;
    if label <= LAST_LATIN {
        return Some(label.to_ascii_lowercase());
    }
    let (letter, _) = ('a'..='z').zip(A_TO_Z).find(|&(_, code)| physical == code)?;
    Some(letter)
}

fn digit(key: PhysicalKey) -> Option<usize> {
    use KeyCode::*;
    let row = [Digit0, Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8, Digit9];
    let keypad =
        [Numpad0, Numpad1, Numpad2, Numpad3, Numpad4, Numpad5, Numpad6, Numpad7, Numpad8, Numpad9];
    (0..10).find(|&n| key == row[n] || key == keypad[n])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn press(code: KeyCode, label: &str) -> Option<Action> {
        action(code.into(), &Key::Character(label.into()), false)
    }

    #[test]
    fn azerty_digits_go_by_place_and_letters_by_label() {
        assert_eq!(
            press(KeyCode::Digit2, "é"),
            Some(Action::Change(Change::Mode(Classic::Bilinear)))
        );
        assert_eq!(press(KeyCode::KeyZ, "w"), Some(Action::Change(Change::Wrap)));
        assert_eq!(press(KeyCode::KeyM, ","), None);
    }

    #[test]
    fn russian_and_greek_letters_go_by_place() {
        for label in ["щ", "Щ", "ο"] {
            assert_eq!(press(KeyCode::KeyO, label), Some(Action::Change(Change::Road)));
        }
        // The Russian letter that looks like an o is on the key of J.
        assert_eq!(press(KeyCode::KeyJ, "о"), None);
    }
}
