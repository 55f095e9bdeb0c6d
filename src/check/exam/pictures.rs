//! A report's pictures: the assignment's own scene by the model, by the shader, and their difference.

use std::path::{Path, PathBuf};

use anyhow::Result;
use image::RgbImage;
use nalgebra_glm::{Vec2, Vec3};

use super::model::Model;
use crate::check::outcome::{Convention, picture_names};
use crate::glsl;
use crate::host::gl::{
    DrawState, Gl, Mesh, MinFilter, Program, Sampling, Target, TexelFormat, Texture,
};
use crate::host::mode::{Classic, Storage};
use crate::host::render::ramp;
use crate::host::settings::Settings;
use crate::host::texture::{Level, mip};
use crate::images::Size;
use crate::shading::{GlslFile, MODE_UNIFORMS, ShaderPair};
use crate::support::files;

const FRAME: Size = Size::new(320, 180);

pub struct ReportPictures {
    folder: PathBuf,
    settings: Settings,
    chain: Vec<Level>,
    texture: Texture,
    mesh: Mesh,
    target: Target,
    /// The uv and the two derivatives of each pixel that the surface covers.
    footprints: Vec<Option<(Vec2, [Vec2; 2])>>,
}

impl ReportPictures {
    pub fn new(gl: &Gl, folder: &Path) -> Result<Self> {
        let settings = Settings::default();
        let chain = mip::chain(
            &settings.texture.load(settings.color_space)?.pixels,
            settings.recipe(Storage::MipChain),
        );
        let mut pictures = Self {
            folder: folder.to_owned(),
            texture: Texture::with_levels(gl, &chain)?,
            chain,
            mesh: Mesh::new(gl, &settings.scene.triangles())?,
            target: Target::offscreen(gl, FRAME, TexelFormat::Rgba32F)?,
            settings,
            footprints: Vec::new(),
        };
        let program = ShaderPair::new(
            gl,
            &GlslFile::VERTEX.written(),
            &glsl!("check/coordinates.glsl").written(),
        )?
        .compile(gl)?;
        let uvs = pictures.draw(program.set("derivatives", false));
        let derivatives = pictures.draw(program.set("derivatives", true));
        for ([u, v, _, covered], [dudx, dvdx, dudy, dvdy]) in uvs.into_iter().zip(derivatives) {
            let footprint = (Vec2::new(u, v), [Vec2::new(dudx, dvdx), Vec2::new(dudy, dvdy)]);
            pictures.footprints.push(if covered > 0.0 { Some(footprint) } else { None });
        }
        Ok(pictures)
    }

    fn draw(&self, program: &Program) -> Vec<[f32; 4]> {
        self.texture.sample_with(&Sampling::new(MinFilter::NearestMipmapNearest));
        self.target.clear([0.0; 4], None);
        self.target.draw(
            program.set_matrices(&self.settings.scene.matrices(FRAME)),
            &self.mesh,
            DrawState::default(),
        );
        self.target.read_floats(FRAME.into())
    }

    /// An upright picture, for which `color` is given each pixel's index and footprint.
    fn picture(&self, color: impl Fn(usize, Vec2, [Vec2; 2]) -> Vec3) -> RgbImage {
        RgbImage::from_fn(FRAME.width, FRAME.height, |x, y| {
            let at = ((FRAME.height - 1 - y) * FRAME.width + x) as usize;
            let Some((uv, derivatives)) = self.footprints[at] else {
                return self.settings.background.into();
            };
            let linear: [f32; 3] = color(at, uv, derivatives).into();
            linear.map(|channel| self.settings.color_space.encode(channel)).into()
        })
    }

    /// Writes a mode's three pictures. Without a program, the actual one is black.
    pub fn write(
        &self,
        program: Option<&Program>,
        mode: Classic,
        conventions: &[Convention],
    ) -> Result<()> {
        let model = Model::new(&self.chain, conventions);
        let expected = self.picture(|_, uv, derivatives| model.color(mode, uv, derivatives));
        let mut drawn = vec![[0.0; 4]; FRAME.area()];
        if let Some(program) = program {
            for name in MODE_UNIFORMS {
                program.set(name, mode.number());
            }
            drawn = self.draw(program);
        }
        let actual = self.picture(|at, _, _| Vec3::from_column_slice(&drawn[at][..3]));
        let difference = ramp::error_map(&actual, &expected);
        for (name, picture) in
            picture_names(mode.number()).iter().zip([expected, actual, difference])
        {
            std::fs::write(self.folder.join(name), files::png(&picture)?)?;
        }
        Ok(())
    }
}
