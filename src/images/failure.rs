//! Why an image cannot be read. A file is called damaged only on evidence.

use anyhow::{Error, Result, ensure};
use image::ImageError;

use super::size::Size;
use crate::text;

const MAX_SIDE: u32 = 16384;
/// The limit leaves room for a 108-megapixel photograph.
pub const MAX_PIXELS: usize = 1 << 27;

/// How decoders say that data is missing or fails its checksum. Their other complaints are just as
/// often about a sound file of a kind that they do not know.
const EVIDENCE: [&str; 8] = [
    "end of file",
    "eof",
    "fill whole buffer",
    "not enough",
    "truncated",
    "crc",
    "checksum",
    "corrupt",
];

pub fn ensure_within_limits(size: Size) -> Result<()> {
    let megapixels = MAX_PIXELS / 1_000_000;
    ensure!(
        size.area() > 0,
        text!("the image has no pixels; save it again", "图片中没有像素，请重新保存")
    );
    ensure!(
        size.longer_side() <= MAX_SIDE && size.area() <= MAX_PIXELS,
        text!(
            "at {size} it is too large: the limits are {MAX_SIDE} pixels a side and {megapixels} \
             megapixels; scale it down",
            "{size} 太大了：每边至多 {MAX_SIDE} 像素，总共至多 {megapixels} 百万像素；请先缩小"
        )
    );
    Ok(())
}

pub fn damaged(detail: &str) -> Error {
    text!(
        "the file is damaged or cut off ({detail}); save or copy it again",
        "文件已损坏或不完整（{detail}），请重新保存或复制"
    )
    .into()
}

pub fn unsupported(detail: &str) -> Error {
    text!(
        "this variant of the format is not supported ({detail}); convert it to PNG",
        "不支持这种格式的这一变体（{detail}），请转换成 PNG"
    )
    .into()
}

/// A decoder's complaint, which may or may not be the file's fault.
pub fn undecodable(complaint: impl ToString) -> Error {
    let detail = complaint.to_string().replace('\n', " ");
    let detail = detail.trim();
    if EVIDENCE.iter().any(|words| detail.to_lowercase().contains(words)) {
        return damaged(detail);
    }
    text!(
        "texfilter cannot decode it ({detail}); if another program opens it, convert it to PNG",
        "texfilter 无法解码（{detail}）；如果别的程序能打开，请转换成 PNG"
    )
    .into()
}

pub fn explain(error: ImageError) -> Error {
    match error {
        ImageError::Unsupported(_) => unsupported(error.to_string().trim()),
        ImageError::Limits(_) => {
            text!("it is too large ({error}); scale it down", "图片太大（{error}），请先缩小")
                .into()
        }
        // Memory is all that is read, and that fails only at its end.
        ImageError::IoError(_) => damaged(&error.to_string()),
        _ => undecodable(error),
    }
}
