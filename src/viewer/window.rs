//! The window's size, place and title.

use winit::dpi::{LogicalSize, PhysicalPosition, PhysicalSize};
use winit::event_loop::ActiveEventLoop;
use winit::window::{Window, WindowAttributes};

use crate::host::settings::Settings;
use crate::images::Size;
use crate::support::choice::Choice;

/// The share of a monitor's width and height that is left by the title bar and the taskbar.
const ROOM: [f64; 2] = [0.95, 0.8];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WindowSize {
    AsGiven,
    /// The window is made smaller if the monitor is too small for it.
    Fitted,
}

pub fn attributes(
    events: &ActiveEventLoop,
    settings: &Settings,
    choice: WindowSize,
) -> WindowAttributes {
    let [width, height] = settings.size.to_f32().map(f64::from);
    let hidden = Window::default_attributes().with_title(title(settings)).with_visible(false);
    let monitor = events.primary_monitor().or_else(|| events.available_monitors().next());
    let Some(monitor) =
        monitor.filter(|monitor| choice == WindowSize::Fitted && monitor.size().height > 0)
    else {
        return hidden.with_inner_size(LogicalSize::new(width, height));
    };
    let screen = monitor.size().cast::<f64>();
    let scale = monitor.scale_factor();
    let zoom = scale.min(ROOM[0] * screen.width / width).min(ROOM[1] * screen.height / height);
    // The system's own choice of place may put the bottom under the taskbar.
    let corner = monitor.position().cast::<f64>();
    let place = PhysicalPosition::new(
        corner.x + (screen.width - zoom * width) / 2.0,
        corner.y + (screen.height - zoom * height) / 4.0,
    );
    hidden
        .with_inner_size(LogicalSize::new(width * zoom / scale, height * zoom / scale))
        .with_position(place)
}

pub fn size_of_frame(size: PhysicalSize<u32>) -> Size {
    Size::new(size.width.max(1), size.height.max(1))
}

pub fn title(settings: &Settings) -> String {
    let Settings { mode, formulas, texture, scene, view, .. } = settings;
    let split = settings.split.map_or(String::new(), |right| format!(" | {right}"));
    let details = [formulas.name(), texture.short_name(), scene.shape.name(), view.name()];
    format!("texfilter: {mode}{split} ({})", details.join(", "))
}
