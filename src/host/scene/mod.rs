//! What is drawn and from where: meshes and matrices. Nothing here calls GL.

mod camera;

use std::f32::consts::TAU;

pub use camera::Camera;
use clap::ValueEnum;
use nalgebra_glm::{self as glm, Mat4, Vec4};

use crate::images::Size;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Shape {
    /// The assignment's tilted square
    #[default]
    Quad,
    /// A tiled plane that runs to the horizon
    Floor,
    /// The inside of a long tube: every angle at once
    Tunnel,
    /// The whole frame, with uv given by --uv
    Flat,
    /// The floor through a long lens, where all eight modes differ
    Road,
}

/// A position (`attr0`) followed by its uv (`attr1`).
pub type Vertex = [f32; 5];

/// The three matrices that the assignment's vertex shader is given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matrices {
    pub model: Mat4,
    pub view: Mat4,
    pub projection: Mat4,
}

impl Matrices {
    pub fn identity() -> Self {
        let identity = Mat4::identity();
        Self { model: identity, view: identity, projection: identity }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scene {
    pub shape: Shape,
    pub camera: Camera,
    /// The quad's rotation about x, in degrees.
    pub tilt: f32,
    /// The quad's rotation about y, in degrees.
    pub turn: f32,
    /// The mapping of `flat`: u = ax + by + c and v = dx + ey + f, with x and y from 0 to 1.
    pub uv: [f32; 6],
    /// The offset that is added to every uv; this is how the texture moves.
    pub scroll: [f32; 2],
}

/// The direction in which the texture moves to show shimmer: along neither axis nor diagonal.
const SCROLL_DIRECTION: [f32; 2] = [0.6, 0.8];

impl Scene {
    pub fn new(shape: Shape) -> Self {
        let (eye, pitch, fov) = match shape {
            Shape::Quad | Shape::Flat => ([0.0, 0.0, 0.8], 0.0, 75.0),
            Shape::Floor => ([0.0, 1.0, 0.0], -15.0, 60.0),
            Shape::Tunnel => ([0.0; 3], 0.0, 60.0),
            // The floor's far edge is near enough that the road is not seen to repeat, and leaves
            // the upper third of the frame to the close-up.
            Shape::Road => ([0.0, 0.25, -17.5], -2.2, 7.5),
        };
        Self {
            shape,
            camera: Camera { eye: eye.into(), yaw: 0.0, pitch, roll: 0.0, fov },
            tilt: -80.0,
            turn: 0.0,
            uv: [1.0, 0.0, 0.0, 0.0, 1.0, 0.0],
            scroll: [0.0; 2],
        }
    }

    /// Moves a texture of this size on by so many texels.
    pub fn scroll_by(&mut self, texels: f32, texture: Size) {
        for (axis, side) in texture.to_f32().into_iter().enumerate() {
            self.scroll[axis] += texels * SCROLL_DIRECTION[axis] / side;
        }
    }

    pub fn matrices(&self, frame: Size) -> Matrices {
        let eye = self.camera.eye;
        // With the distance from the eye to the surface, or to its plane.
        let (model, clearance) = match self.shape {
            Shape::Flat => return Matrices::identity(),
            Shape::Quad => {
                let tilted = glm::rotate_x(&Mat4::identity(), self.tilt.to_radians());
                let model = glm::rotate_y(&tilted, self.turn.to_radians());
                (model, (model * Vec4::z()).xyz().dot(&eye).abs())
            }
            Shape::Floor | Shape::Road => (Mat4::identity(), eye.y.abs()),
            Shape::Tunnel => (Mat4::identity(), (eye.xy().norm() - 1.0).abs()),
        };
        let aspect = frame.width as f32 / frame.height as f32;
        let fov = self.camera.fov.to_radians();
        let mut projection = glm::perspective(aspect, fov, 0.1, 100.0);

        // Nothing needs depth, so z is a constant: there is then no far plane, and the near one
        // lies where w is `near`, which is closer than any part of the surface in view.
        let to_corner = ((fov / 2.0).tan() * aspect.hypot(1.0)).hypot(1.0);
        let near = (0.5 * clearance / to_corner).clamp(1e-9, 0.1);
        projection.set_row(2, &Vec4::new(0.0, 0.0, 0.0, -near).transpose());
        Matrices { model, view: self.camera.view(), projection }
    }

    /// Whether back faces are hidden. Without its outside the tube never covers itself, so no scene
    /// needs a depth buffer.
    pub fn is_one_sided(&self) -> bool {
        self.shape == Shape::Tunnel
    }

    pub fn triangles(&self) -> Vec<Vertex> {
        let mut vertices = match self.shape {
            Shape::Quad => patch(|s, t| [2.0 * s - 1.0, 2.0 * t - 1.0, 0.0, s, t]).to_vec(),
            Shape::Floor | Shape::Road => patch(|s, t| {
                let x = 64.0 * s - 32.0;
                let z = 32.0 - 64.0 * t;
                [x, 0.0, z, x / 2.0, -z / 2.0]
            })
            .to_vec(),
            Shape::Tunnel => tunnel(),
            Shape::Flat => patch(|x, y| {
                let [a, b, c, d, e, f] = self.uv;
                [2.0 * x - 1.0, 2.0 * y - 1.0, 0.0, a * x + b * y + c, d * x + e * y + f]
            })
            .to_vec(),
        };
        for [.., u, v] in &mut vertices {
            *u += self.scroll[0];
            *v += self.scroll[1];
        }
        vertices
    }
}

/// The unit square as two counter-clockwise triangles, each corner placed by `vertex`.
pub fn patch(vertex: impl Fn(f32, f32) -> Vertex) -> [Vertex; 6] {
    [(0., 0.), (1., 0.), (1., 1.), (0., 0.), (1., 1.), (0., 1.)].map(|(s, t)| vertex(s, t))
}

/// A tube of radius 1 along z. Square tiles go round it an even number of times, so neither
/// `repeat` nor `mirror` shows a seam.
fn tunnel() -> Vec<Vertex> {
    const STAVES: u16 = 256;
    const TILES_AROUND: f32 = 8.0;
    const BEHIND: f32 = 16.0;
    const LENGTH: f32 = 144.0;
    let mut triangles = Vec::new();
    for i in 0..STAVES {
        triangles.extend(patch(|s, t| {
            let turns = (f32::from(i) + s) / f32::from(STAVES) - 0.5;
            // Both ends of the circle must give the same position, or the seam would leak.
            let (sin, cos) = (turns.rem_euclid(1.0) * TAU).sin_cos();
            let z = BEHIND - LENGTH * t;
            [sin, -cos, z, turns * TILES_AROUND, -z * TILES_AROUND / TAU]
        }));
    }
    triangles
}

/// A mesh that fills the viewport, with uv from 0 to 1.
pub fn viewport() -> Vec<Vertex> {
    Scene::new(Shape::Flat).triangles()
}
