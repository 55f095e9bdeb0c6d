//! What each event does to the session.

use std::time::Instant;

use anyhow::Result;
use winit::event::{ElementState, KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::event_loop::ActiveEventLoop;
use winit::keyboard::ModifiersState;
use winit::window::CursorIcon;

use super::Session;
use crate::host::settings::Pixel;
use crate::support::files;
use crate::support::language::Text;
use crate::text;
use crate::viewer::controls;
use crate::viewer::inspector::Aim;
use crate::viewer::keys::{self, Action, Change};
use crate::viewer::paint;
use crate::viewer::reproduce;
use crate::viewer::window::size_of_frame;

impl Session {
    /// An error here ends the program; those that the user can mend are shown instead.
    pub fn handle(&mut self, events: &ActiveEventLoop, event: WindowEvent) -> Result<()> {
        let scale = self.scale();
        match event {
            WindowEvent::RedrawRequested if !self.is_hidden => return self.redraw(),
            WindowEvent::CloseRequested | WindowEvent::Destroyed => events.exit(),
            WindowEvent::Resized(size) => {
                // A minimised window reports no area.
                self.is_hidden = size.width == 0 || size.height == 0;
                if !self.is_hidden {
                    self.wanted.size = size_of_frame(size);
                    self.renderer.gl().resize_window_surface(self.wanted.size);
                }
            }
            WindowEvent::Occluded(is_hidden) => self.is_hidden = is_hidden,
            WindowEvent::ScaleFactorChanged { .. } => {}
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. }
                if event.state.is_pressed() =>
            {
                self.press(events, &event);
            }
            WindowEvent::ModifiersChanged(modifiers) => {
                self.modifiers = modifiers.state();
                return Ok(());
            }
            WindowEvent::CursorMoved { position, .. } => {
                self.pointer.move_to(
                    [position.x as f32, position.y as f32].into(),
                    &mut self.wanted,
                    scale,
                );
                let on_divider = self.pointer.is_on_divider(&self.wanted, scale);
                self.with_window(|w| {
                    w.set_cursor(if on_divider {
                        CursorIcon::ColResize
                    } else {
                        CursorIcon::Default
                    })
                });
                if matches!(self.inspector.aim, Aim::Waiting(_)) && self.points_at_the_surface() {
                    self.inspector.aim = Aim::Following;
                }
                if self.wanted == self.drawn && self.inspector.aim != Aim::Following {
                    return Ok(());
                }
            }
            WindowEvent::CursorLeft { .. } => {
                self.pointer.is_inside = false;
                return Ok(());
            }
            WindowEvent::MouseInput { button: MouseButton::Left, state, .. } => self.click(state),
            WindowEvent::MouseWheel { delta, .. } => {
                let notches = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => lines,
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y as f32 / (50.0 * scale),
                };
                controls::zoom(&mut self.wanted.scene, notches);
            }
            WindowEvent::DroppedFile(path) => {
                let loaded = self.load(path);
                self.report(loaded);
            }
            _ => return Ok(()),
        }
        self.request_redraw();
        Ok(())
    }

    fn press(&mut self, events: &ActiveEventLoop, key: &KeyEvent) {
        let is_shortcut = !(self.modifiers - ModifiersState::SHIFT).is_empty();
        let action = keys::action(key.physical_key, &key.logical_key, self.modifiers.shift_key());
        let Some(action) =
            action.filter(|action| !is_shortcut && (action.repeats() || !key.repeat))
        else {
            return;
        };
        self.overlay.dismiss();
        self.overlay.hint = None;
        match action {
            Action::Change(change) => {
                if let Some(message) = controls::apply(change, &mut self.wanted, &mut self.home) {
                    self.overlay.say(&message);
                }
                if let Some(knob) = controls::knob(change)
                    && self.renderer.ignores(knob, &self.wanted)
                {
                    self.overlay.say(&controls::without_effect(knob));
                }
                if matches!(change, Change::Mode(_) | Change::Solution | Change::Difference) {
                    self.adopt_formulas();
                }
                if change == Change::Texture {
                    self.pass_over_a_bad_texture();
                }
                if matches!(change, Change::Mode(_)) && self.wanted == self.drawn {
                    self.close_up.describe(&self.drawn);
                }
            }
            Action::Motion => self.motion = self.motion.xor(Some(Instant::now())),
            Action::Inspector if self.inspector.aim == Aim::Off => self.open_the_inspector(),
            Action::Inspector => self.inspector.aim = Aim::Off,
            Action::Marks if self.drawn.shaders.is_none() => self.overlay.say(&text!(
                "marks show for your own shaders: start with --shaders, or drop them here",
                "运行自己的着色器时才显示评分：请用 --shaders 启动，或把着色器拖进窗口"
            )),
            Action::Marks => self.scoreboard.is_hidden ^= true,
            Action::CloseUp => {
                self.close_up.is_hidden ^= true;
                if self.close_up.is_hidden {
                    self.overlay.say(&text!(
                        "no close-ups until Z is pressed again",
                        "已隐藏局部放大，再按 Z 恢复"
                    ));
                }
            }
            Action::Help => self.overlay.show_help ^= true,
            Action::Screenshot => {
                let saved = self.screenshot();
                self.report(saved);
            }
            Action::PrintCommand => {
                self.catch_up();
                let printed =
                    files::print(&reproduce::render_command(&self.drawn, self.inspected()));
                self.report(printed.map(|()| {
                    text!("the render command is in the terminal", "对应的 render 命令已输出到终端")
                }));
            }
            Action::Quit if self.overlay.show_help => self.overlay.show_help = false,
            Action::Quit => events.exit(),
        }
    }

    /// A file that has been deleted or damaged gets its message, and the key goes on to the next texture.
    fn pass_over_a_bad_texture(&mut self) {
        let tried = self.wanted.clone();
        if tried.texture.path().is_none() {
            return;
        }
        self.catch_up();
        if self.drawn.texture != tried.texture {
            self.wanted = tried;
            controls::apply(Change::Texture, &mut self.wanted, &mut self.home);
        }
    }

    fn click(&mut self, state: ElementState) {
        if state.is_pressed() {
            let scale = self.scale();
            self.pointer.press(&self.wanted, scale);
        } else if self.pointer.release() {
            self.inspector.aim = match self.inspector.aim {
                Aim::Off => Aim::Off,
                Aim::Waiting(pixel) => Aim::Pinned(pixel),
                Aim::Following => Aim::Pinned(self.pointer.pixel(&self.drawn)),
                Aim::Pinned(_) => Aim::Following,
            };
        }
    }

    fn points_at_the_surface(&mut self) -> bool {
        let pixel = self.within_the_frame(self.pointer.pixel(&self.drawn));
        self.pointer.is_inside
            && self.renderer.is_on_the_surface(&self.drawn, pixel).unwrap_or(false)
    }

    /// It starts under the pointer, or else where the close-up is, or else near the middle of the frame.
    fn open_the_inspector(&mut self) {
        self.catch_up();
        self.paint_close_up(self.drawn.size.height as i32);
        // The very middle of the road is its plain centre line.
        let middle = Pixel { x: self.drawn.size.width * 9 / 20, y: self.drawn.size.height / 2 };
        self.inspector.aim = if self.points_at_the_surface() {
            Aim::Following
        } else {
            Aim::Waiting(self.close_up.focus().unwrap_or(middle))
        };
        self.overlay.say(&text!(
            "press 1-8 to compare; point at another pixel, click to pin it, I to close",
            "按 1 至 8 比较；用鼠标指向其他像素，单击固定，再按 I 关闭"
        ));
    }

    fn screenshot(&mut self) -> Result<Text> {
        self.catch_up();
        let frame = self.renderer.shown().read_image(self.drawn.size.into());
        let picture = paint::flatten(&frame, &self.explanations(0));
        self.renderer.gl().ensure_alive()?;
        let path = files::write_numbered("texfilter.png".as_ref(), &files::png(&picture)?)?;
        let path = path.display();
        let message = text!("saved {path}", "已保存 {path}");
        files::tell(&self.drawn.language.of(&message));
        Ok(message)
    }
}
