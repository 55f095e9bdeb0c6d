//! The mouse: dragging the view or the divider, and pointing at a pixel.

use nalgebra_glm::Vec2;

use super::controls;
use crate::host::settings::{Pixel, Settings};

/// How near the divider a press takes hold of it, and how far a click may slip, in logical pixels.
const GRIP: f32 = 10.0;
const SLIP: f32 = 3.0;

#[derive(Clone, Copy, Default)]
enum Button {
    #[default]
    Up,
    /// The button was pressed here, and has not been dragged yet.
    Down(Vec2),
    DraggingView,
    DraggingDivider,
}

#[derive(Default)]
pub struct Pointer {
    /// Where it was last seen, and whether it is still in the window.
    position: Option<Vec2>,
    pub is_inside: bool,
    button: Button,
}

impl Pointer {
    /// The pixel pointed at; the middle of the frame until the pointer has been seen.
    pub fn pixel(&self, settings: &Settings) -> Pixel {
        let at = self.position.unwrap_or(Vec2::from(settings.size.to_f32()) / 2.0);
        Pixel { x: at.x as u32, y: at.y as u32 }
    }

    pub fn is_on_divider(&self, settings: &Settings, scale: f32) -> bool {
        let is_near = |at: Vec2| (at.x - settings.divider_column() as f32).abs() <= GRIP * scale;
        settings.split.is_some() && self.position.is_some_and(is_near)
    }

    pub fn press(&mut self, settings: &Settings, scale: f32) {
        self.button = match self.position {
            _ if self.is_on_divider(settings, scale) => Button::DraggingDivider,
            Some(at) => Button::Down(at),
            None => Button::Up,
        };
    }

    /// Returns whether this ends a click rather than a drag.
    pub fn release(&mut self) -> bool {
        matches!(std::mem::take(&mut self.button), Button::Down(_))
    }

    pub fn move_to(&mut self, to: Vec2, settings: &mut Settings, scale: f32) {
        self.is_inside = true;
        let previous = self.position.replace(to).unwrap_or(to);
        let from = match self.button {
            Button::Down(start) if (to - start).norm() > SLIP * scale => start,
            Button::DraggingView => previous,
            Button::DraggingDivider => {
                settings.divider = (to.x / settings.size.width as f32).clamp(0.0, 1.0);
                return;
            }
            Button::Up | Button::Down(_) => return,
        };
        self.button = Button::DraggingView;
        controls::drag(settings, to.x - from.x, to.y - from.y);
    }
}
