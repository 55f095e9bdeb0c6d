//! The camera: right-handed, y up, angles in degrees.

use nalgebra_glm::{self as glm, Mat4, Vec3};

/// The camera stands at `eye`, and is turned by yaw, then pitch, then roll.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub eye: Vec3,
    pub yaw: f32,
    pub pitch: f32,
    /// Positive roll turns the camera's up vector toward its right.
    pub roll: f32,
    /// Vertical field of view.
    pub fov: f32,
}

impl Camera {
    pub fn forward(&self) -> Vec3 {
        let yaw = self.yaw.to_radians();
        let pitch = self.pitch.to_radians();
        glm::vec3(yaw.sin() * pitch.cos(), pitch.sin(), -yaw.cos() * pitch.cos())
    }

    /// The matrix from world to eye space. It is built from rotations, so looking straight down is no
    /// special case.
    pub fn view(&self) -> Mat4 {
        let view = glm::rotate_z(&Mat4::identity(), self.roll.to_radians());
        let view = glm::rotate_x(&view, -self.pitch.to_radians());
        let view = glm::rotate_y(&view, self.yaw.to_radians());
        glm::translate(&view, &-self.eye)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn camera(yaw: f32, pitch: f32, roll: f32) -> Camera {
        Camera { eye: glm::vec3(1.0, 2.0, 3.0), yaw, pitch, roll, fov: 60.0 }
    }

    fn assert_seen_at(camera: Camera, direction: Vec3, expected: Vec3) {
        let seen = camera.view() * (camera.eye + direction).push(1.0);
        assert!((seen.xyz() - expected).norm() < 1e-5, "{seen}");
    }

    #[test]
    fn forward_is_straight_ahead() {
        for camera in [camera(35.0, -15.0, 40.0), camera(-120.0, -90.0, 0.0)] {
            assert_seen_at(camera, camera.forward(), -Vec3::z());
        }
    }

    #[test]
    fn a_quarter_roll_puts_the_old_right_on_top() {
        assert_seen_at(camera(0.0, 0.0, 90.0), Vec3::x(), Vec3::y());
    }
}
