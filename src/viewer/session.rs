//! One open window: its state, and what each event does to it.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;
use winit::dpi::{LogicalSize, PhysicalSize};
use winit::event::{ElementState, KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::event_loop::ActiveEventLoop;
use winit::keyboard::ModifiersState;
use winit::window::{CursorIcon, Window};

use super::controls::{self, Home};
use super::keys::{self, Action};
use super::overlay::Overlay;
use super::pointer::Pointer;
use super::watch::Watcher;
use crate::choice::Choice;
use crate::gl::{Gl, Target};
use crate::paint::text::Font;
use crate::paint::{self, Panel, inspector, labels};
use crate::render::Renderer;
use crate::scene::SCROLL_DIRECTION;
use crate::settings::{Pixel, Settings};
use crate::size::Size;
use crate::texture::Source;
use crate::{cli, files, shader};

/// How fast Space moves the texture.
const TEXELS_A_SECOND: f32 = 6.0;
/// How long the reference may be refined before events get their turn.
const REFINING_TIME: Duration = Duration::from_millis(40);

#[derive(Clone, Copy)]
enum Inspector {
    Off,
    Following,
    Pinned(Pixel),
}

pub struct Session {
    renderer: Renderer,
    /// What the user has asked for, and what was last drawn. A request that cannot be drawn is
    /// taken back.
    wanted: Settings,
    drawn: Settings,
    home: Home,
    overlay: Overlay,
    watcher: Watcher,
    pointer: Pointer,
    modifiers: ModifiersState,
    inspector: Inspector,
    /// While the texture moves, when it last did.
    motion: Option<Instant>,
    is_hidden: bool,
}

impl Session {
    pub fn open(events: &ActiveEventLoop, mut settings: Settings) -> Result<Self> {
        let Size { width, height } = settings.size;
        let attributes = Window::default_attributes()
            .with_title(title(&settings))
            .with_inner_size(LogicalSize::new(width, height))
            .with_visible(false);
        let gl = Gl::with_window(events, attributes)?;
        settings.size =
            gl.window().map_or(settings.size, |window| size_of_frame(window.inner_size()));
        let mut renderer = Renderer::new(&gl, &settings)?;
        // Bad input is reported before a window flashes up.
        renderer.draw(&settings)?;
        let file = settings.texture.path().map(|_| settings.texture.clone());
        let mut session = Self {
            watcher: Watcher::new(renderer.library()),
            renderer,
            home: Home { scene: settings.scene, file },
            wanted: settings.clone(),
            drawn: settings,
            overlay: Overlay::default(),
            pointer: Pointer::default(),
            modifiers: ModifiersState::default(),
            inspector: Inspector::Off,
            motion: None,
            is_hidden: false,
        };
        session.draw_timed()?;
        session.overlay.hint();
        session.with_window(|window| window.set_visible(true));
        session.request_redraw();
        Ok(session)
    }

    fn with_window(&self, action: impl FnOnce(&Window)) {
        self.renderer.gl().window().map(action);
    }

    fn request_redraw(&self) {
        self.with_window(Window::request_redraw);
    }

    fn scale(&self) -> f32 {
        self.renderer.gl().window().map_or(1.0, Window::scale_factor) as f32
    }

    fn font(&self) -> Font {
        Font::for_frame(self.scale().into(), self.drawn.size.width)
    }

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
                if self.wanted == self.drawn && !matches!(self.inspector, Inspector::Following) {
                    return Ok(());
                }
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

    /// Looks at the clock and the shader files. Returns when to look again.
    pub fn tick(&mut self) -> Instant {
        if self.watcher.saw_a_save() {
            self.overlay.shader_error = match self.renderer.reload_shaders(&self.drawn) {
                Ok(()) => {
                    files::tell("shaders reloaded");
                    self.overlay.say("shaders reloaded".into());
                    None
                }
                Err(error) => {
                    files::tell(&format!("error: {error:#}"));
                    self.overlay.dismiss();
                    Some(without_folders(format!("{error:#}"), &self.renderer.library().paths()))
                }
            };
            self.request_redraw();
        }
        let is_busy = self.motion.is_some() || self.is_converging();
        if self.overlay.expire() || (is_busy && !self.is_hidden) {
            self.request_redraw();
        }
        self.watcher.next_look
    }

    fn is_converging(&self) -> bool {
        self.renderer.reference_progress(&self.drawn).is_some_and(|done| done < 1.0)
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
        match action {
            Action::Change(change) => {
                if let Some(message) = controls::apply(change, &mut self.wanted, &self.home) {
                    self.overlay.say(message);
                }
            }
            Action::Motion => self.motion = self.motion.xor(Some(Instant::now())),
            Action::Inspector if matches!(self.inspector, Inspector::Off) => {
                self.inspector = Inspector::Following;
                self.overlay.say("point at a pixel; click to pin it, I to close".into());
            }
            Action::Inspector => self.inspector = Inspector::Off,
            Action::Help => self.overlay.show_help ^= true,
            Action::Screenshot => {
                let saved = self.screenshot();
                self.report(saved);
            }
            Action::PrintCommand => {
                self.catch_up();
                let printed = files::print(&cli::render_command(&self.drawn, self.inspected()));
                self.report(printed.map(|()| "the render command is in the terminal".into()));
            }
            Action::Quit => events.exit(),
        }
    }

    fn click(&mut self, state: ElementState) {
        if state.is_pressed() {
            let scale = self.scale();
            self.pointer.press(&self.wanted, scale);
        } else if self.pointer.release() {
            self.inspector = match self.inspector {
                Inspector::Off => Inspector::Off,
                Inspector::Following => Inspector::Pinned(self.pointer.pixel(&self.drawn)),
                Inspector::Pinned(_) => Inspector::Following,
            };
        }
    }

    fn report(&mut self, outcome: Result<String>) {
        match outcome {
            Ok(message) => self.overlay.say(message),
            Err(error) => {
                files::tell(&format!("error: {error:#}"));
                self.overlay.complain(format!("{error:#}"));
            }
        }
    }

    /// Loads a dropped image, shader or folder of shaders.
    fn load(&mut self, path: PathBuf) -> Result<String> {
        self.catch_up();
        let mut settings = self.drawn.clone();
        let message = format!("loaded {}", path.file_name().unwrap_or_default().display());
        if shader::is_likely_at(&path) {
            settings.shaders = Some(shader::solution_of(path));
            self.renderer.reload_shaders(&settings)?;
            self.watcher = Watcher::new(self.renderer.library());
            self.overlay.shader_error = None;
        } else {
            settings.texture = Source::File(path);
            self.renderer.reload_texture(&settings)?;
            self.home.file = Some(settings.texture.clone());
        }
        (self.wanted, self.drawn) = (settings.clone(), settings);
        Ok(message)
    }

    fn screenshot(&mut self) -> Result<String> {
        self.catch_up();
        let frame = self.renderer.shown().read_image(self.drawn.size.into());
        let picture = paint::flatten(&frame, &self.explanations(0));
        let path = files::write_numbered_png("texfilter", &files::png(&picture)?)?;
        let message = format!("saved {}", path.display());
        files::tell(&message);
        Ok(message)
    }

    fn inspected(&self) -> Option<Pixel> {
        let Pixel { x, y } = match self.inspector {
            Inspector::Off => return None,
            Inspector::Following => self.pointer.pixel(&self.drawn),
            Inspector::Pinned(pixel) => pixel,
        };
        Some(Pixel { x: x.min(self.drawn.size.width - 1), y: y.min(self.drawn.size.height - 1) })
    }

    /// The split's names, the legend and the inspector, clear of the lowest `floor` pixels.
    fn explanations(&mut self, floor: i32) -> Vec<Panel> {
        let font = self.font();
        let mut panels = labels::all(&self.drawn, self.renderer.picture().size(), font, floor);
        if let Some(pixel) = self.inspected() {
            match inspector::inspect(&mut self.renderer, &self.drawn, pixel, font, floor) {
                Ok((_, more)) => panels.extend(more),
                Err(error) => {
                    self.inspector = Inspector::Off;
                    self.report(Err(error));
                }
            }
        }
        panels
    }

    /// Draws the wanted settings, and keeps the time that the filter alone takes.
    fn draw_timed(&mut self) -> Result<()> {
        // Anything but a move may compile or upload, so then the second frame is the one timed.
        let Settings { scene, size, divider, .. } = self.drawn;
        let only_moved = Settings { scene, size, divider, ..self.wanted.clone() } == self.drawn;
        for _ in 0..if only_moved { 1 } else { 2 } {
            self.renderer.gl().finish();
            let start = Instant::now();
            self.renderer.filter(&self.wanted)?;
            self.renderer.gl().finish();
            self.overlay.frame_time = start.elapsed();
        }
        self.renderer.present(&self.wanted)
    }

    /// Brings the picture up to date with the keys pressed so far.
    fn catch_up(&mut self) {
        if self.wanted == self.drawn {
            return;
        }
        if let Err(error) = self.draw_timed() {
            self.report(Err(error));
            // The window's size is not ours to take back.
            self.wanted = Settings { size: self.wanted.size, ..self.drawn.clone() };
            if self.draw_timed().is_err() {
                return;
            }
        }
        self.drawn = self.wanted.clone();
        self.with_window(|window| window.set_title(&title(&self.drawn)));
    }

    fn redraw(&mut self) -> Result<()> {
        if let Some(since) =
            self.motion.as_mut().map(|last| std::mem::replace(last, Instant::now()))
        {
            let texels = since.elapsed().as_secs_f32() * TEXELS_A_SECOND;
            let size = self.renderer.picture().size().to_f32();
            for (axis, scroll) in self.wanted.scene.scroll.iter_mut().enumerate() {
                // Two whole tiles are no move at all, and small numbers keep uv precise.
                *scroll = (*scroll + texels * SCROLL_DIRECTION[axis] / size[axis]) % 2.0;
            }
        }
        if self.wanted != self.drawn {
            self.catch_up();
        } else if self.is_converging() {
            let start = Instant::now();
            while self.renderer.refine(&self.drawn)? && start.elapsed() < REFINING_TIME {}
            self.renderer.present(&self.drawn)?;
        }
        for warning in self.renderer.take_warnings() {
            files::tell(&format!("warning: {warning}"));
            self.overlay.complain(warning);
        }

        let font = self.font();
        let footer = self.overlay.footer(&self.renderer, &self.drawn, font);
        // The legend shares the bottom edge, and makes way for whatever reaches its side.
        let Size { width, height } = self.drawn.size;
        let in_the_way = footer.iter().filter(|panel| 5 * panel.canvas.size().width > 2 * width);
        let floor = in_the_way.map(|panel| height as i32 - panel.y).max().unwrap_or(0);
        let mut panels = self.explanations(floor);
        panels.extend(self.overlay.help(self.drawn.size, font));
        panels.extend(footer);
        let window = Target::window(self.renderer.gl(), self.drawn.size);
        self.renderer.shown().copy_to(&window);
        for Panel { x, y, canvas } in panels {
            self.renderer.draw_panel(&window, (x, y), canvas.size(), canvas.bytes())?;
        }
        self.renderer.gl().swap_buffers()
    }
}

fn size_of_frame(size: PhysicalSize<u32>) -> Size {
    Size::new(size.width.max(1), size.height.max(1))
}

fn title(settings: &Settings) -> String {
    let Settings { mode, formulas, texture, scene, view, .. } = settings;
    let split = settings.split.map_or(String::new(), |right| format!(" | {right}"));
    let details = [formulas.name(), texture.short_name(), scene.shape.name(), view.name()];
    format!("texfilter: {mode}{split} ({})", details.join(", "))
}

/// The window has little room, and the terminal has the full paths.
fn without_folders(message: String, paths: &[PathBuf]) -> String {
    paths.iter().fold(message, |message, path| {
        let name = Path::new(path.file_name().unwrap_or_default());
        message.replace(&path.display().to_string(), &name.display().to_string())
    })
}
