//! Parsers for option values. Each error says what is expected.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use clap::ValueEnum;

use crate::host::settings::Pixel;
use crate::host::texture::{Builtin, TextureSource};
use crate::images::Size;
use crate::support::choice::{self, Choice};

/// A parser gives a value, or says what it expected.
type Parsed<T> = Result<T, String>;

const MAX_FRAME_SIDE: u32 = 16384;
const MAX_FRAME_PIXELS: usize = 8192 * 8192;

/// Sums and products of numbers up to this size are still finite in a float.
const ANY: RangeInclusive<f32> = -1e30..=1e30;

/// A Chinese keyboard's comma is as good as an ASCII one.
const COMMAS: [char; 2] = [',', '，'];

fn number_in(text: &str, range: RangeInclusive<f32>) -> Parsed<f32> {
    match text.trim().parse::<f32>() {
        Ok(number) if range.contains(&number) => Ok(number),
        Ok(number) if number.is_finite() => {
            Err(format!("expected a number from {:?} to {:?}", range.start(), range.end()))
        }
        _ => Err("expected a finite number, such as 1.5".into()),
    }
}

pub fn number(text: &str) -> Parsed<f32> {
    number_in(text, ANY)
}

pub fn fov(text: &str) -> Parsed<f32> {
    number_in(text, 0.01..=179.0)
}

pub fn fraction(text: &str) -> Parsed<f32> {
    number_in(text, 0.0..=1.0)
}

pub fn budget(text: &str) -> Parsed<f32> {
    number_in(text, 0.25..=4.0)
}

pub fn anisotropy(text: &str) -> Parsed<f32> {
    number(text).ok().filter(|&limit| limit >= 1.0).ok_or("expected a number of at least 1".into())
}

pub fn seconds(text: &str) -> Parsed<Duration> {
    number_in(text, 0.001..=86400.0).map(Duration::from_secs_f32)
}

pub fn level(text: &str) -> Parsed<u32> {
    text.trim().parse().map_err(|_| "expected a whole number, 0 or more".into())
}

pub fn numbers<const N: usize>(text: &str) -> Parsed<[f32; N]> {
    let numbers: Vec<f32> = text.split(COMMAS).map(number).collect::<Parsed<_>>()?;
    numbers.try_into().map_err(|_| format!("expected {N} numbers with commas between them"))
}

fn pair(text: &str, separators: &[char]) -> Option<(u64, u64)> {
    let (first, second) = text.split_once(separators)?;
    first.trim().parse().ok().zip(second.trim().parse().ok())
}

pub fn size(text: &str) -> Parsed<Size> {
    let sides = pair(text, &['x', 'X', '×']).ok_or("expected WIDTHxHEIGHT, such as 1280x720")?;
    let [width, height] = [sides.0, sides.1].map(|side| u32::try_from(side).unwrap_or(u32::MAX));
    let size = Size::new(width, height);
    if width == 0 || height == 0 {
        return Err("a frame is at least 1x1".into());
    }
    if size.longer_side() > MAX_FRAME_SIDE || size.area() > MAX_FRAME_PIXELS {
        return Err(format!(
            "too large: the limits are {MAX_FRAME_SIDE} pixels a side and the area of 8192x8192"
        ));
    }
    Ok(size)
}

pub fn pixel(text: &str) -> Parsed<Pixel> {
    pair(text, &COMMAS)
        .and_then(|(x, y)| Some(Pixel { x: x.try_into().ok()?, y: y.try_into().ok()? }))
        .ok_or("expected X,Y in whole pixels from the top left, such as 640,360".into())
}

pub fn color(text: &str) -> Parsed<[u8; 3]> {
    let digits = text.strip_prefix('#').unwrap_or(text);
    let is_hex = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    let (true, Ok(value)) = (is_hex, u32::from_str_radix(digits, 16)) else {
        return Err("expected six hex digits, such as 334d66".into());
    };
    let [_, r, g, b] = value.to_be_bytes();
    Ok([r, g, b])
}

/// A built-in name, or else a path. A bare word that is neither is taken for a mistyped name.
pub fn texture(path: PathBuf) -> Parsed<TextureSource> {
    let word = path.to_str().filter(|text| !text.contains(['.', '/', '\\']));
    let Some(word) = word else {
        return Ok(TextureSource::File(path));
    };
    match Builtin::from_str(word, true) {
        Ok(builtin) => Ok(TextureSource::Builtin(builtin)),
        Err(_) if path.exists() => Ok(TextureSource::File(path)),
        Err(_) => {
            let names: Vec<_> = Builtin::value_variants().iter().map(Choice::name).collect();
            let advice = match choice::closest(word, names.clone()) {
                Some(name) => format!("did you mean '{name}'?"),
                None => format!("the built-in ones are {}", names.join(", ")),
            };
            Err(format!("there is no such file or built-in texture; {advice}"))
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::support::seeded;

    proptest! {
        #![proptest_config(seeded::config())]

        #[test]
        fn whatever_is_accepted_is_usable(
            text in "(-|\\+|[0-9]{1,12}|\\.|e|x|,|，|#|f|NaN|inf| |中){0,7}",
        ) {
            prop_assert!(number(&text).is_err() || number(&text).unwrap().is_finite());
            prop_assert!(anisotropy(&text).unwrap_or(1.0) >= 1.0);
            prop_assert!(numbers::<2>(&text).unwrap_or_default().iter().all(|x| x.is_finite()));
            prop_assert!(seconds(&text).unwrap_or(Duration::MAX) > Duration::ZERO);
            prop_assert!(color(&text).is_err() || text.trim_start_matches('#').len() == 6);
            prop_assert!(pixel(&text).is_err() || !text.contains('-'));
            if let Ok(size) = size(&text) {
                prop_assert!((1..=MAX_FRAME_PIXELS).contains(&size.area()));
            }
        }

        #[test]
        fn printed_values_read_back_exactly(
            (x, y) in (-1e9f32..1e9, -1e-3f32..1e-3),
            (width, height) in (1..=8192u32, 1..=8192u32),
            [r, g, b] in any::<[u8; 3]>(),
        ) {
            prop_assert_eq!(numbers(&format!("{x},{y}")), Ok([x, y]));
            prop_assert_eq!(size(&format!("{width}x{height}")), Ok(Size::new(width, height)));
            prop_assert_eq!(color(&format!("#{r:02X}{g:02x}{b:02x}")), Ok([r, g, b]));
        }
    }
}
