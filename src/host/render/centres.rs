//! The course's texel centres shift a picture against the true one. Without a word on that, the
//! figures would teach that mipmaps are worse than none.

use anyhow::Result;

use super::Renderer;
use crate::host::mode::{Classic, Mode};
use crate::host::scene::{Scene, Shape};
use crate::host::settings::{Formulas, Settings, View};
use crate::host::texture::{Builtin, TextureSource};
use crate::images::Size;
use crate::support::language::Text;
use crate::text;

/// Eight texels of the zone plate's fine rings, magnified four times.
const FINE_RINGS: [f32; 6] = [1.0 / 64.0, 0.0, 0.8, 0.0, 1.0 / 64.0, 0.7];
const FRAME: Size = Size::new(32, 32);
/// A shader has the course's centres if it is this many times nearer to them than to OpenGL's.
const CLEARLY_NEARER: u32 = 4;

impl Renderer {
    /// What to say where these modes are held against the truth, if one has the course's centres.
    pub fn centres_note(&mut self, settings: &Settings, modes: &[Mode]) -> Result<Option<Text>> {
        for &mode in modes {
            if self.has_course_centres(mode, settings.formulas)? {
                return Ok(Some(text!(
                    "The course's texel centres, which this shader has, shift each level by half of its \
                     texel and so add error, most with mipmaps; floor(uv * size) in nearest() and \
                     subtracting 0.5 from p in bilinear() remove the shift, and change no mark.",
                    "这个着色器采用课程的纹素中心，每一级都因此偏移半个纹素，误差随之增大，使用 mipmap 时尤其明显；\
                     把 nearest() 改为 floor(uv * size)、给 bilinear() 中的 p 减去 0.5 即可消除偏移，得分不变。"
                )));
            }
        }
        Ok(None)
    }

    /// The same for a frame, which holds its modes against the truth in the error view and beside
    /// the reference.
    pub fn centres_note_of_frame(&mut self, settings: &Settings) -> Result<Option<Text>> {
        let modes = settings.modes();
        if settings.view != View::Error && !modes.contains(&Mode::REFERENCE) {
            return Ok(None);
        }
        self.centres_note(settings, &modes)
    }

    fn has_course_centres(&mut self, mode: Mode, formulas: Formulas) -> Result<bool> {
        let classic = match mode {
            Mode::Hand(classic) if self.pass.programs.bounded_source(mode)?.is_some() => classic,
            Mode::Hand(_) | Mode::Solution(_) => return Ok(formulas == Formulas::Course),
            Mode::Driver(_) | Mode::Further(_) => return Ok(false),
        };
        // The modes above 2 are built on its bilinear read.
        let question = (classic.min(Classic::Bilinear), formulas);
        let known =
            self.pass.programs.has_course_centres.iter().find(|(asked, _)| *asked == question);
        if let Some(&(_, answer)) = known {
            return Ok(answer);
        }
        // A mode that cannot be drawn has no centres, and says why where it is asked for.
        let answer = self.draws_as_the_course(question.0, formulas).unwrap_or(false);
        self.pass.programs.has_course_centres.push((question, answer));
        Ok(answer)
    }

    /// Draws the user's mode beside both of our versions, on a texture of our own.
    fn draws_as_the_course(&self, classic: Classic, formulas: Formulas) -> Result<bool> {
        let view = Settings {
            texture: TextureSource::Builtin(Builtin::ZonePlate),
            scene: Scene { uv: FINE_RINGS, ..Scene::new(Shape::Flat) },
            size: FRAME,
            ..Settings::default()
        };
        let mut renderer = Renderer::new(self.gl(), &view, self.library().clone())?;
        let theirs = renderer.frame(&Settings { formulas, ..view.only(Mode::Hand(classic)) })?;
        let mut distance_to = |formulas| -> Result<u32> {
            let ours =
                renderer.frame(&Settings { formulas, ..view.only(Mode::Solution(classic)) })?;
            Ok(ours.iter().zip(theirs.iter()).map(|(a, b)| u32::from(a.abs_diff(*b))).sum())
        };
        Ok(CLEARLY_NEARER * distance_to(Formulas::Course)? < distance_to(Formulas::Gl)?)
    }
}
