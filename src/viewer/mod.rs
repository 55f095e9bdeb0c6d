//! The window: events come in, `Settings` change, and a frame is drawn only when one has.

mod close_up;
mod controls;
mod help;
mod home;
pub mod inspector;
mod keys;
mod modes_sheet;
mod overlay;
pub mod paint;
mod pointer;
pub mod reproduce;
mod scoreboard;
mod sentences;
mod session;
mod watch;
mod window;
pub mod wording;

use anyhow::Result;
pub use modes_sheet::modes_sheet;
use session::Session;
pub use window::WindowSize;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::WindowId;

use crate::host::settings::Settings;
use crate::host::texture::TextureSource;

/// What the command line asks of the window.
pub struct Start {
    pub settings: Settings,
    pub size: WindowSize,
    /// The value of `--texture`, which the road then shows in place of its own.
    pub given_texture: Option<TextureSource>,
}

pub fn run(events: EventLoop<()>, start: Start) -> Result<()> {
    let mut app = App { start: Some(start), session: None, outcome: Ok(()) };
    events.run_app(&mut app)?;
    app.outcome
}

/// The application opens a session once winit is ready, and hands it every event.
struct App {
    start: Option<Start>,
    session: Option<Session>,
    outcome: Result<()>,
}

impl App {
    fn stop_on(&mut self, events: &ActiveEventLoop, result: Result<()>) {
        if result.is_err() {
            self.outcome = result;
            events.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if let Some(start) = self.start.take() {
            let opened = Session::open(events, start).map(|session| self.session = Some(session));
            self.stop_on(events, opened);
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if let Some(session) = &mut self.session {
            let handled = session.handle(events, event);
            self.stop_on(events, handled);
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if let Some(session) = &mut self.session {
            events.set_control_flow(ControlFlow::WaitUntil(session.tick()));
        }
    }

    /// GL has to be freed while the display connection is still open.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.session = None;
    }
}
