//! The scenes and textures that the keys step through, and the way back to where the user was.

use std::path::Path;

use clap::ValueEnum;

use super::Start;
use crate::host::scene::{Scene, Shape};
use crate::host::settings::Settings;
use crate::host::texture::{Builtin, TextureSource};

/// What the user started with, and can come back to.
pub struct Home {
    scene: Scene,
    /// The texture of `--texture`, or the image that was last dropped on the window.
    pub own_texture: Option<TextureSource>,
    /// The view from which O went to the road.
    before_the_road: Option<(Scene, TextureSource)>,
}

impl Home {
    pub fn new(start: &Start) -> Self {
        let own_texture = start.given_texture.clone();
        Self { scene: start.settings.scene, own_texture, before_the_road: None }
    }

    /// The scene before any move: as the command line gave it, or else as it is built in.
    pub fn scene(&self, shape: Shape) -> Scene {
        if shape == self.scene.shape { self.scene } else { Scene::new(shape) }
    }

    fn view(&self, shape: Shape) -> (Scene, TextureSource) {
        let is_still_there = |own: &TextureSource| own.path().is_none_or(Path::exists);
        let own = self.own_texture.clone().filter(is_still_there);
        let texture = own.unwrap_or(TextureSource::default_for(shape));
        (self.scene(shape), texture)
    }

    /// The textures of the key T. The road's own is among them only on the road.
    pub fn textures(&self, shape: Shape) -> Vec<TextureSource> {
        let mut ring = Vec::new();
        for &builtin in Builtin::value_variants() {
            if builtin != Builtin::Road || shape == Shape::Road {
                ring.push(TextureSource::Builtin(builtin));
            }
        }
        ring.extend(self.own_texture.clone().filter(|own| !ring.contains(own)));
        ring
    }

    /// A window that opened on the road goes back to the quad.
    pub fn visit_or_leave_the_road(&mut self, settings: &mut Settings) {
        let view = if settings.scene.shape == Shape::Road {
            self.before_the_road.take().unwrap_or_else(|| self.view(Shape::Quad))
        } else {
            self.before_the_road = Some((settings.scene, settings.texture.clone()));
            self.view(Shape::Road)
        };
        (settings.scene, settings.texture) = view;
    }

    /// Tab has four scenes, and leaves the road for the first of them.
    pub fn show_the_next_scene(&mut self, settings: &mut Settings) {
        let next = match settings.scene.shape {
            Shape::Quad => Shape::Floor,
            Shape::Floor => Shape::Tunnel,
            Shape::Tunnel => Shape::Flat,
            Shape::Flat => Shape::Quad,
            Shape::Road => {
                self.visit_or_leave_the_road(settings);
                Shape::Quad
            }
        };
        settings.scene = self.scene(next);
    }
}
