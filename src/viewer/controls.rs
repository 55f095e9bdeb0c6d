//! What keys, drags and the wheel do to the settings.

use super::home::Home;
use super::keys::{Change, Direction};
use super::wording::Labelled;
use crate::host::mode::Mode;
use crate::host::render::Knob;
use crate::host::scene::{Scene, Shape};
use crate::host::settings::{Settings, View};
use crate::support::choice::Choice;
use crate::support::language::Text;
use crate::text;

const ARROW_DEGREES: f32 = 5.0;
const BIAS_STEP: f32 = 0.25;
const LIMITS: [Option<f32>; 6] = [None, Some(16.0), Some(8.0), Some(4.0), Some(2.0), Some(1.0)];

/// The neighbour of `current` in a ring; from outside the ring, its first or last item.
fn step<T: Clone + PartialEq>(ring: &[T], current: &T, direction: Direction) -> T {
    let here = ring.iter().position(|item| item == current);
    let last = ring.len() - 1;
    let index = match direction {
        Direction::Forward => here.filter(|&i| i < last).map_or(0, |i| i + 1),
        Direction::Back => here.and_then(|i| i.checked_sub(1)).unwrap_or(last),
    };
    ring[index].clone()
}

/// Whether the right side is the solution of the mode on the left.
fn is_beside_solution(settings: &Settings) -> bool {
    settings.split.is_some() && settings.split == settings.mode.classic().map(Mode::Solution)
}

pub fn shows_solution(settings: &Settings) -> bool {
    is_beside_solution(settings) || settings.view == View::Difference
}

/// The uniform through which a key reaches modes 1–8, if it needs one.
pub fn knob(change: Change) -> Option<Knob> {
    match change {
        Change::Formulas => Some(Knob::Formulas),
        Change::Wrap => Some(Knob::Wrap),
        Change::LodBias(_) => Some(Knob::LodBias),
        Change::Anisotropy(_) => Some(Knob::MaxAnisotropy),
        _ => None,
    }
}

/// What to say in place of a key's usual message, where the shader lacks its uniform.
pub fn without_effect(knob: Knob) -> Text {
    let (_, name) = knob.uniform();
    match knob {
        Knob::Formulas => text!(
            "this shader has no uniform `{name}`, so C changes only the solution",
            "这个着色器没有 uniform `{name}`，C 只改变参考解答"
        ),
        _ => text!(
            "this shader has no uniform `{name}`, so that key does not change its picture",
            "这个着色器没有 uniform `{name}`，这个键不会改变它的画面"
        ),
    }
}

/// Applies a key, and returns a message if its effect needs one.
pub fn apply(change: Change, settings: &mut Settings, home: &mut Home) -> Option<Text> {
    let mode = settings.mode;
    let needs_classic = text!(
        "{mode} is not one of modes 1-8; press one of those first",
        "{mode} 不属于模式 1 至 8，请先按其中一个"
    );
    match change {
        Change::Mode(classic) => {
            if is_beside_solution(settings) {
                settings.split = Some(Mode::Solution(classic));
            }
            settings.mode = match mode {
                Mode::Driver(_) => Mode::Driver(classic),
                _ => Mode::Hand(classic),
            };
        }
        Change::FurtherMode(direction) => {
            settings.mode =
                step(&Mode::further(&settings.filters).collect::<Vec<_>>(), &mode, direction);
            if settings.view == View::Difference {
                settings.view = View::Color;
            }
        }
        Change::Driver => match mode {
            Mode::Hand(classic) | Mode::Solution(classic) => settings.mode = Mode::Driver(classic),
            Mode::Driver(classic) => settings.mode = Mode::Hand(classic),
            Mode::Further(_) => return Some(needs_classic),
        },
        Change::Formulas => settings.formulas = settings.formulas.next(),
        Change::Split if settings.split.is_some() => settings.split = None,
        Change::Split => {
            settings.split = Some(mode);
            settings.divider = 0.5;
            return Some(text!(
                "{mode} is pinned on the right; choose a mode for the left",
                "{mode} 已固定在右侧，请为左侧选择模式"
            ));
        }
        Change::Solution | Change::Difference if mode.classic().is_none() => {
            return Some(needs_classic);
        }
        Change::Solution if is_beside_solution(settings) && settings.view != View::Difference => {
            settings.split = None
        }
        Change::Solution => {
            settings.split = mode.classic().map(Mode::Solution);
            settings.divider = 0.5;
            if settings.view == View::Difference {
                settings.view = View::Color;
            }
            return Some(text!(
                "the solution is on the right, and follows 1-8",
                "右侧是参考解答，随 1 至 8 一起切换"
            ));
        }
        Change::Difference if settings.view == View::Difference => settings.view = View::Color,
        Change::Difference => {
            settings.view = View::Difference;
            settings.split = None;
            return Some(text!(
                "black is where the picture equals the solution's",
                "黑色表示与参考解答一致"
            ));
        }
        Change::Scene => home.show_the_next_scene(settings),
        Change::Road => {
            home.visit_or_leave_the_road(settings);
            if settings.scene.shape == Shape::Road {
                return Some(text!(
                    "the road: press 1 to 8 in turn, and O to go back",
                    "公路：请依次按 1 至 8，再按 O 返回"
                ));
            }
        }
        Change::Texture => {
            let ring = home.textures(settings.scene.shape);
            settings.texture = step(&ring, &settings.texture, Direction::Forward);
        }
        // The difference has a key of its own.
        Change::View if settings.view == View::Error => settings.view = View::Color,
        Change::View => settings.view = settings.view.next(),
        Change::Reset => {
            settings.scene = home.scene(settings.scene.shape);
            settings.divider = 0.5;
        }
        Change::Arrow(right, up) => {
            let [right, up] = [right, up].map(|steps| f32::from(steps) * ARROW_DEGREES);
            turn(&mut settings.scene, right, up);
        }
        Change::Wrap => {
            settings.wrap = settings.wrap.next();
            return Some(text!("wrap", "回绕方式").because(&settings.wrap.label()));
        }
        Change::LodBias(direction) => {
            let by = if direction == Direction::Forward { BIAS_STEP } else { -BIAS_STEP };
            settings.lod_bias = (settings.lod_bias + by).clamp(-16.0, 16.0);
            let bias = settings.lod_bias;
            return Some(text!("LOD bias: {bias:+}", "层级偏置：{bias:+}"));
        }
        Change::Anisotropy(direction) => {
            settings.max_anisotropy = step(&LIMITS, &settings.max_anisotropy, direction);
            let limit = settings
                .max_anisotropy
                .map_or(text!("the mode's own", "随模式而定"), |limit| {
                    text!("{limit}", "{limit}")
                });
            return Some(text!("anisotropy limit", "各向异性上限").because(&limit));
        }
        Change::ColorSpace => {
            settings.color_space = settings.color_space.next();
            return Some(text!("colour space", "颜色空间").because(&settings.color_space.label()));
        }
        Change::MipFilter => {
            settings.mip_filter = settings.mip_filter.next();
            return Some(
                text!("mip filter", "mipmap 滤波器").because(&settings.mip_filter.label()),
            );
        }
        Change::PixelFilter => {
            settings.pixel_filter = settings.pixel_filter.next();
            let what = text!(
                "pixel filter of footprint, blocks, area and reference",
                "footprint、blocks、area 和 reference 的像素滤波器"
            );
            return Some(what.because(&settings.pixel_filter.label()));
        }
    }
    None
}

/// Looks right and up by so many degrees. The quad turns instead, and `flat` slides.
fn turn(scene: &mut Scene, right: f32, up: f32) {
    match scene.shape {
        Shape::Quad => {
            scene.turn += right;
            scene.tilt += up;
        }
        Shape::Flat => slide(scene, right / 100.0, up / 100.0),
        Shape::Floor | Shape::Tunnel => look(scene, right, up),
        // Through the long lens a whole step would lose the road from sight.
        Shape::Road => look(scene, right / 10.0, up / 10.0),
    }
}

fn look(scene: &mut Scene, right: f32, up: f32) {
    scene.camera.yaw = (scene.camera.yaw + right) % 360.0;
    scene.camera.pitch = (scene.camera.pitch + up).clamp(-90.0, 90.0);
}

/// Moves the frame over the texture by fractions of its width and height.
fn slide(scene: &mut Scene, x: f32, y: f32) {
    let [a, b, c, d, e, f] = scene.uv;
    scene.uv = [a, b, c + a * x + b * y, d, e, f + d * x + e * y];
}

/// The picture follows a pointer that is dragged right and down by so many pixels.
pub fn drag(settings: &mut Settings, right: f32, down: f32) {
    let [width, height] = settings.size.to_f32();
    let degrees = settings.scene.camera.fov / height;
    match settings.scene.shape {
        Shape::Flat => slide(&mut settings.scene, -right / width, down / height),
        _ => look(&mut settings.scene, -right * degrees, down * degrees),
    }
}

/// Moves in by so many notches of the wheel.
pub fn zoom(scene: &mut Scene, notches: f32) {
    if scene.shape != Shape::Flat {
        scene.camera.eye += scene.camera.forward() * 0.1 * notches;
        return;
    }
    // Scale about the middle of the frame.
    let factor = 0.85f32.powf(notches.clamp(-10.0, 10.0));
    slide(scene, 0.5 - 0.5 * factor, 0.5 - 0.5 * factor);
    for slope in [0, 1, 3, 4] {
        scene.uv[slope] *= factor;
    }
}
