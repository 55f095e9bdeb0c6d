//! Recognises image files by their content.

use std::path::Path;

use anyhow::{Result, bail};
use image::ImageFormat;

use crate::text;

const READABLE: &str = "PNG, JPEG, BMP, TGA, GIF, WebP, TIFF, PNM, HDR";

/// The format of a file that starts with `head`. The name only matters for TGA, which has no
/// signature.
pub fn identify(head: &[u8], path: &Path) -> Result<ImageFormat> {
    if head.is_empty() {
        bail!(text!(
            "the file is empty; save or copy the image again",
            "文件是空的，请重新保存或复制图片"
        ));
    }
    // A TGA header can pass for a cursor file or for none at all, so it is examined by its fields.
    if is_tga_header(head) {
        return Ok(ImageFormat::Tga);
    }
    if let Some(name) = foreign_format(head) {
        return Err(foreign(name));
    }
    match image::guess_format(head) {
        Ok(format) if format.reading_enabled() => Ok(format),
        Ok(format) => Err(foreign(&format!("{format:?}").to_uppercase())),
        Err(_) if head.starts_with(b"#?") => Ok(ImageFormat::Hdr),
        Err(_) => match ImageFormat::from_path(path) {
            Ok(named) if named.reading_enabled() => bail!(text!(
                "it is not an image, although it is named like one; save it again as one of {READABLE}",
                "它虽有图片的扩展名，却不是图片；请另存为以下格式之一：{READABLE}"
            )),
            _ => bail!(text!(
                "it is not an image that texfilter reads; those are {READABLE}",
                "这不是 texfilter 能读取的图片；支持的格式有 {READABLE}"
            )),
        },
    }
}

fn foreign(name: &str) -> anyhow::Error {
    text!(
        "{name} images are not supported; convert it to PNG or JPEG",
        "不支持 {name} 图片，请转换成 PNG 或 JPEG"
    )
    .into()
}

fn foreign_format(head: &[u8]) -> Option<&'static str> {
    let contains = |text: &[u8]| head.windows(text.len()).any(|window| window == text);
    let markup = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(head).trim_ascii_start();
    Some(match head {
        [_, _, _, _, b'f', b't', b'y', b'p', ..] if contains(b"avif") || contains(b"avis") => {
            "AVIF"
        }
        [_, _, _, _, b'f', b't', b'y', b'p', b'h', b'e', ..]
        | [_, _, _, _, b'f', b't', b'y', b'p', b'm', _, b'f', b'1', ..] => "HEIC",
        [b'D', b'D', b'S', b' ', ..] => "DDS",
        [b'8', b'B', b'P', b'S', ..] => "PSD",
        [b'%', b'P', b'D', b'F', ..] => "PDF",
        [b'P', b'f' | b'F', b'\n', ..] => "PFM",
        [0xab, b'K', b'T', b'X', ..] => "KTX",
        [0, 0, 0, 0x0c, b'j', b'P', ..] | [0xff, 0x4f, 0xff, 0x51, ..] => "JPEG 2000",
        [b'I', b'I', b'+', 0, ..] | [b'M', b'M', 0, b'+', ..] => "BigTIFF",
        [0xff, 0x0a, ..] | [0, 0, 0, 0x0c, b'J', b'X', b'L', ..] => "JPEG XL",
        _ if markup.starts_with(b"<") && contains(b"<svg") => "SVG",
        _ => return None,
    })
}

fn is_tga_header(head: &[u8]) -> bool {
    let Some(header) = head.first_chunk::<18>() else {
        return false;
    };
    let has_extent = header[12..14] != [0, 0] && header[14..16] != [0, 0];
    matches!(header[1..3], [0 | 1, 2 | 3 | 10 | 11] | [1, 1 | 9])
        && matches!(header[16], 1 | 8 | 15 | 16 | 24 | 32)
        && has_extent
}
