//! The window: events come in, `Settings` change, and a frame is drawn only when one has.

mod controls;
mod keys;
mod overlay;
pub mod paint;
mod pointer;
pub mod reproduce;
mod scoreboard;
mod session;
mod watch;
mod window;
mod wording;

use anyhow::Result;
use session::Session;
pub use window::WindowSize;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::WindowId;

use crate::host::settings::Settings;

pub fn run(events: EventLoop<()>, settings: Settings, size: WindowSize) -> Result<()> {
    let mut app = App { first_settings: Some((settings, size)), session: None, outcome: Ok(()) };
    events.run_app(&mut app)?;
    app.outcome
}

/// The application opens a session once winit is ready, and hands it every event.
struct App {
    first_settings: Option<(Settings, WindowSize)>,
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
        if let Some((settings, size)) = self.first_settings.take() {
            let opened =
                Session::open(events, settings, size).map(|session| self.session = Some(session));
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
