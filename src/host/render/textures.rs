//! The picture, and the GL textures that are built from it when a mode first needs them.

use std::rc::Rc;

use anyhow::Result;

use crate::host::gl::{Gl, MinFilter, Sampling, TexelFormat, Texture};
use crate::host::mode::Storage;
use crate::host::texture::color::quantise;
use crate::host::texture::mip::{self, MipRecipe};
use crate::host::texture::{Texel, TextureSource, ripmap};
use crate::images::{ColorSpace, Picture, Size};
use crate::support::language::Text;

/// In a texture of [`Content::Levels`], level n holds n divided by this.
pub const LEVEL_SCALE: f32 = 15.0;

/// A texel of the black chain. It is opaque, since a filter may divide by alpha or test it.
pub const BLACK: Texel = [0, 0, 0, u16::MAX];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Colors,
    /// Every texel holds the number of its level, so any filter draws the level that it reads.
    Levels,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Key {
    is_ripmap: bool,
    content: Content,
    recipe: MipRecipe,
}

/// One picture, and every GL texture that has been built from it.
pub struct Textures {
    gl: Gl,
    source: TextureSource,
    picture: Picture,
    loaded_in: ColorSpace,
    opaque: bool,
    uploaded: Vec<(Key, Rc<Texture>)>,
    black: Option<Rc<Texture>>,
}

impl Textures {
    pub fn new(gl: &Gl, source: &TextureSource, space: ColorSpace) -> Result<Self> {
        let picture = source.load(space)?;
        Ok(Self {
            gl: gl.clone(),
            source: source.clone(),
            opaque: picture.is_opaque(),
            picture,
            loaded_in: space,
            uploaded: Vec::new(),
            black: None,
        })
    }

    /// Whether this is the picture that loading would give.
    pub fn is_of(&self, source: &TextureSource, space: ColorSpace) -> bool {
        self.source == *source && (self.loaded_in == space || !self.picture.has_profile)
    }

    pub fn picture(&self) -> &Picture {
        &self.picture
    }

    pub fn is_opaque(&self) -> bool {
        self.opaque
    }

    pub fn take_warnings(&mut self) -> Vec<Text> {
        std::mem::take(&mut self.picture.warnings)
    }

    pub fn get(
        &mut self,
        recipe: MipRecipe,
        storage: Storage,
        content: Content,
    ) -> Result<Rc<Texture>> {
        let key = Key { is_ripmap: storage == Storage::Ripmap, content, recipe };
        // The split can need several kinds of chain at once, but only one texture of each.
        let kind = |recipe: MipRecipe| (recipe.filter, recipe.fitted_after.is_some());
        self.uploaded.retain(|(old, _)| old.recipe == recipe || kind(old.recipe) != kind(recipe));
        let index = match self.uploaded.iter().position(|(built, _)| *built == key) {
            Some(index) => index,
            None => {
                self.uploaded.push((key, Rc::new(self.build(key)?)));
                self.uploaded.len() - 1
            }
        };
        Ok(self.uploaded[index].1.clone())
    }

    /// A chain of the picture's size that is [`BLACK`] all over, for the inspector to light texels in.
    /// It has the colours' format, so that a driver filters it in the same way.
    pub fn black(&mut self) -> Result<Rc<Texture>> {
        if let Some(black) = &self.black {
            return Ok(black.clone());
        }
        let texture = self.room_for_a_chain(TexelFormat::Rgba16)?;
        for (n, size) in (0..).zip(self.picture.size().chain()) {
            texture.fill(n, size.into(), BLACK);
        }
        self.gl.check()?;
        Ok(self.black.insert(Rc::new(texture)).clone())
    }

    fn build(&self, key: Key) -> Result<Texture> {
        let image = &self.picture.pixels;
        let size = self.picture.size();
        match (key.content, key.is_ripmap) {
            // A fitted chain overshoots, which only floats can hold.
            (Content::Colors, false) if key.recipe.fitted_after.is_some() => {
                self.mip_chain(key.recipe, TexelFormat::Rgba16F, |color| color)
            }
            (Content::Colors, false) => self.mip_chain(key.recipe, TexelFormat::Rgba16, quantise),
            (Content::Colors, true) => {
                Texture::with_levels(&self.gl, &[ripmap::atlas(image, key.recipe)])
            }
            (Content::Levels, false) => self.numbered(size.chain(), |n, _, _| n as f32),
            (Content::Levels, true) => {
                let atlas = ripmap::atlas_size(size);
                self.numbered([atlas].into_iter(), |_, x, y| {
                    let (i, j) = ripmap::levels_at(size, x, y);
                    (i + j) as f32 / 2.0
                })
            }
        }
    }

    fn mip_chain<T: bytemuck::Pod>(
        &self,
        recipe: MipRecipe,
        format: TexelFormat,
        convert: impl Fn([f32; 4]) -> T,
    ) -> Result<Texture> {
        let texture = self.room_for_a_chain(format)?;
        mip::stream(&self.picture.pixels, recipe, convert, |strip| texture.upload_strip(strip));
        self.gl.check()?;
        Ok(texture)
    }

    fn room_for_a_chain(&self, format: TexelFormat) -> Result<Texture> {
        let texture = Texture::new(&self.gl, format)?;
        // Told that levels will follow, a driver makes room for them all at once.
        texture.sample_with(&Sampling::new(MinFilter::NearestMipmapNearest));
        for (n, size) in (0..).zip(self.picture.size().chain()) {
            texture.upload(n, size, None)?;
        }
        Ok(texture)
    }

    /// A texture whose texel (x, y) of level n holds the level number `number(n, x, y)`.
    fn numbered(
        &self,
        sizes: impl Iterator<Item = Size>,
        number: impl Fn(u32, u32, u32) -> f32,
    ) -> Result<Texture> {
        let texture = Texture::new(&self.gl, TexelFormat::R16)?;
        for (n, size) in (0..).zip(sizes) {
            let places = (0..size.height).flat_map(|y| (0..size.width).map(move |x| (x, y)));
            let texels: Vec<u16> =
                places.map(|(x, y)| (number(n, x, y) * (65535.0 / LEVEL_SCALE)) as u16).collect();
            texture.upload(n, size, Some(bytemuck::cast_slice(&texels)))?;
        }
        Ok(texture)
    }
}
