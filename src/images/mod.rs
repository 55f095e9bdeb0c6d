//! Anyone's image file as pixels. Nothing here calls GL.
//!
//! [`load`] chooses the decoder. The other files mend what the decoders misread or leave undone.

mod color;
mod failure;
mod formats;
mod jpeg;
mod jpeg_layout;
mod load;
mod picture;
mod pixels;
mod profile;
mod size;
mod tiffs;

pub use color::ColorSpace;
pub use load::{from_bytes, from_file};
pub use picture::Picture;
pub use size::Size;
