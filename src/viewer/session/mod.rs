//! One open window: its state, and how that is drawn.

mod input;
mod reload;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;
use winit::event_loop::ActiveEventLoop;
use winit::keyboard::ModifiersState;
use winit::window::Window;

use super::Start;
use super::close_up::CloseUp;
use super::home::Home;
use super::inspector::{Aim, Inspector};
use super::overlay::Overlay;
use super::pointer::Pointer;
use super::scoreboard::Scoreboard;
use super::sentences::OwnShaders;
use super::watch::Watcher;
use super::window::{self, size_of_frame, title};
use super::{controls, help};
use crate::check::CourseFormulas;
use crate::host::gl::{Gl, Target};
use crate::host::mode::Mode;
use crate::host::render::Renderer;
use crate::host::settings::{Pixel, Settings};
use crate::host::shader::ShaderLibrary;
use crate::host::texture::TextureSource;
use crate::images::Size;
use crate::intake;
use crate::support::files;
use crate::support::language::Text;
use crate::viewer::paint::before_and_after::Layout;
use crate::viewer::paint::text::Font;
use crate::viewer::paint::{Panel, inspector, labels};

/// How fast Space moves the texture.
const TEXELS_A_SECOND: f32 = 6.0;
/// How long the reference may be refined before events get their turn.
const REFINING_TIME: Duration = Duration::from_millis(40);

pub struct Session {
    renderer: Renderer,
    /// What the user has asked for, and what was last drawn. A request that cannot be drawn is
    /// taken back.
    wanted: Settings,
    drawn: Settings,
    home: Home,
    overlay: Overlay,
    close_up: CloseUp,
    shader_watcher: Watcher<ShaderLibrary>,
    texture_watcher: Watcher<TextureSource>,
    scoreboard: Scoreboard,
    pointer: Pointer,
    modifiers: ModifiersState,
    inspector: Inspector,
    /// When the texture last moved, while it is moving.
    motion: Option<Instant>,
    is_hidden: bool,
}

impl Session {
    pub fn open(events: &ActiveEventLoop, start: Start) -> Result<Self> {
        let home = Home::new(&start);
        let Start { mut settings, size, .. } = start;
        let library = intake::library(&settings)?;
        // From now on, or a save while the window opens would go unseen.
        let shader_watcher = Watcher::new(&library);
        let texture_watcher = Watcher::new(&settings.texture);
        let gl = Gl::with_window(
            events,
            window::attributes(events, &settings, size),
            settings.gl_version(),
        )?;
        settings.size =
            gl.window().map_or(settings.size, |window| size_of_frame(window.inner_size()));
        let mut renderer = Renderer::new(&gl, &settings, library)?;
        // Bad input is reported before a window flashes up.
        renderer.draw(&settings)?;
        let mut session = Self {
            shader_watcher,
            texture_watcher,
            close_up: CloseUp::default(),
            scoreboard: Scoreboard::default(),
            renderer,
            home,
            wanted: settings.clone(),
            overlay: Overlay::new(settings.language),
            drawn: settings,
            pointer: Pointer::default(),
            modifiers: ModifiersState::default(),
            inspector: Inspector::default(),
            motion: None,
            is_hidden: false,
        };
        session.draw_timed()?;
        session.overlay.show_the_hint(session.drawn.shaders.is_some());
        session.scoreboard.mark(session.renderer.library(), session.drawn.language);
        session.with_window(|window| window.set_visible(true));
        session.request_redraw();
        Ok(session)
    }

    fn with_window(&self, action: impl FnOnce(&Window)) {
        if let Some(window) = self.renderer.gl().window() {
            action(window);
        }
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

    /// Looks at the clock and the files. Returns when to look again.
    pub fn tick(&mut self) -> Instant {
        if self.shader_watcher.saw_a_save() {
            self.reload_shaders();
        }
        if self.texture_watcher.saw_a_save() {
            self.reload_texture();
        }
        if self.scoreboard.has_arrived() {
            self.adopt_formulas();
            self.inspector.forget();
            self.request_redraw();
        }
        let is_busy = self.motion.is_some() || self.is_converging();
        if self.overlay.expire() || (is_busy && !self.is_hidden) {
            self.request_redraw();
        }
        self.shader_watcher.next_look.max(self.texture_watcher.next_look)
    }

    /// Beside the solution, the student's picture is held against their own choice of formulas.
    fn adopt_formulas(&mut self) {
        if let Mode::Hand(classic) = self.wanted.mode
            && controls::shows_solution(&self.wanted)
            && let Some(formulas) = self.scoreboard.formulas_of(classic)
        {
            self.wanted.formulas = formulas;
        }
    }

    /// Prints a message in full, and returns it as the window has room for it.
    fn tell(&self, kind: &str, message: &Text) -> String {
        let message = self.drawn.language.of(message);
        files::tell(&format!("{kind}: {message}"));
        without_folders(message, &self.renderer.library().paths())
    }

    fn is_converging(&self) -> bool {
        self.renderer.reference_progress(&self.drawn).is_some_and(|done| done < 1.0)
    }

    fn report(&mut self, outcome: Result<Text>) {
        match outcome {
            Ok(message) => self.overlay.say(&message),
            Err(error) => {
                let message = self.tell("error", &Text::of_error(&error));
                self.overlay.complain(message);
            }
        }
    }

    fn inspected(&self) -> Option<Pixel> {
        match self.inspector.aim {
            Aim::Off => None,
            Aim::Following => Some(self.within_the_frame(self.pointer.pixel(&self.drawn))),
            Aim::Waiting(pixel) | Aim::Pinned(pixel) => Some(self.within_the_frame(pixel)),
        }
    }

    fn within_the_frame(&self, Pixel { x, y }: Pixel) -> Pixel {
        Pixel { x: x.min(self.drawn.size.width - 1), y: y.min(self.drawn.size.height - 1) }
    }

    /// The split's names, the legend and the inspector, clear of the lowest `floor` pixels.
    fn explanations(&mut self, floor: i32) -> Vec<Panel> {
        let font = self.font();
        let mut panels = labels::all(&self.drawn, self.renderer.picture().size(), font, floor);
        if let Some(pixel) = self.inspected() {
            let checked = self.scoreboard.outcome();
            match self.inspector.at(&mut self.renderer, &self.drawn, pixel, checked) {
                Ok(inspected) => panels.extend(inspector::panels(
                    &self.renderer,
                    &self.drawn,
                    inspected,
                    font,
                    floor,
                )),
                Err(error) => {
                    self.inspector.aim = Aim::Off;
                    self.report(Err(error));
                }
            }
        }
        panels
    }

    /// The close-up above the row `floor`, unless something that matters more is showing.
    fn close_up_panels(&mut self, floor: i32) -> Vec<Panel> {
        let gives_way = self.overlay.show_help
            || self.overlay.shader_error.is_some()
            || self.inspected().is_some()
            || self.scoreboard.has_a_finding_for(self.drawn.mode);
        if gives_way || self.is_converging() {
            return Vec::new();
        }
        self.paint_close_up(floor);
        self.close_up.panels().to_vec()
    }

    fn paint_close_up(&mut self, floor: i32) {
        let layout = Layout::new(self.font(), self.drawn.size, floor);
        let own = OwnShaders::of(&self.renderer, self.scoreboard.current_outcome());
        self.close_up.paint(self.renderer.shown(), &self.drawn, &own, &layout);
    }

    /// Where the frame shows errors, names the course's formulas that add to them.
    fn update_note(&mut self) {
        let modes = if self.drawn.shows_the_truth() { self.drawn.modes() } else { Vec::new() };
        let checked = self.scoreboard.outcome();
        let formulas = CourseFormulas::in_modes(&modes, &self.drawn, &self.renderer, checked);
        let note = formulas.note().map(|note| self.drawn.language.of(&note));
        if let (Some(new), None) = (&note, &self.overlay.note) {
            files::tell(new);
        }
        self.overlay.note = note;
    }

    /// Draws the wanted settings, and keeps the time that the filter alone takes.
    fn draw_timed(&mut self) -> Result<()> {
        // Anything but a move may compile or upload, so then the second frame is the one timed.
        let Settings { scene, size, divider, .. } = self.drawn;
        let only_moved = Settings { scene, size, divider, ..self.wanted.clone() } == self.drawn;
        self.renderer.try_filters(&self.wanted)?;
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
        self.close_up.prepare(self.renderer.shown(), &self.drawn, &self.wanted);
        if let Err(error) = self.draw_timed() {
            self.report(Err(error));
            self.close_up.clear();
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
            let scene = &mut self.wanted.scene;
            scene.scroll_by(texels, self.renderer.picture().size());
            // Two whole tiles are no move at all, and small numbers keep uv precise.
            scene.scroll = scene.scroll.map(|uv| uv % 2.0);
        }
        if self.wanted != self.drawn {
            self.catch_up();
        } else if self.is_converging() {
            let start = Instant::now();
            while self.renderer.refine(&self.drawn)? && start.elapsed() < REFINING_TIME {}
            self.renderer.present(&self.drawn)?;
        }
        for warning in self.renderer.take_warnings() {
            let message = self.tell("warning", &warning);
            self.overlay.complain(message);
        }
        self.update_note();

        let font = self.font();
        let scoreboard =
            if self.overlay.show_help { None } else { self.scoreboard.panel(&self.drawn, font) };
        let footer = self.overlay.footer(&self.renderer, &self.drawn, scoreboard, font);
        // The legend shares the bottom edge, and makes way for whatever reaches its side.
        let Size { width, height } = self.drawn.size;
        let in_the_way = footer.iter().filter(|panel| 5 * panel.canvas.size().width > 2 * width);
        let floor = in_the_way.map(|panel| height as i32 - panel.y).max().unwrap_or(0);
        let mut panels = self.explanations(floor);
        let footer_top = footer.last().map_or(0, |panel| panel.y);
        panels.extend(self.close_up_panels(footer_top));
        if self.overlay.show_help {
            panels.push(help::panel(&self.drawn, font));
        }
        panels.extend(footer);
        let window = Target::window(self.renderer.gl(), self.drawn.size);
        self.renderer.shown().copy_to(&window);
        for Panel { x, y, canvas } in panels {
            self.renderer.draw_panel(&window, (x, y), canvas.size(), canvas.bytes())?;
        }
        self.renderer.gl().check()?;
        self.renderer.gl().swap_buffers()
    }
}

/// The window has little room, and the terminal has the full paths.
fn without_folders(message: String, paths: &[PathBuf]) -> String {
    paths.iter().fold(message, |message, path| {
        let name = Path::new(path.file_name().unwrap_or_default());
        message.replace(&path.display().to_string(), &name.display().to_string())
    })
}
