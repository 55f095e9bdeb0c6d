//! The colour scales of the debug views. The present pass and the legend both draw from these.

use image::RgbImage;

use crate::host::settings::View;

/// A colour as a file stores it, in sRGB.
pub type Rgb = [u8; 3];

/// Colours at evenly spaced stops; values in between are blended.
pub struct Ramp {
    /// The legend's title in English and in Chinese.
    pub title: [&'static str; 2],
    pub stops: &'static [(&'static str, Rgb)],
}

/// The probe count of the driver's sampler, which cannot be seen.
pub const UNKNOWN: Rgb = [128, 128, 128];

/// Neighbours differ strongly in hue, so the borders between levels stand out.
const LEVEL: Ramp = Ramp {
    title: ["mip level", "mipmap 层级"],
    stops: &[
        ("0", [236, 236, 230]),
        ("1", [230, 66, 60]),
        ("2", [250, 204, 50]),
        ("3", [52, 176, 92]),
        ("4", [56, 116, 236]),
        ("5", [214, 84, 204]),
        ("6", [60, 208, 216]),
        ("7", [246, 138, 40]),
        ("8", [118, 72, 190]),
        ("9", [168, 220, 70]),
        ("10", [150, 84, 56]),
        ("11", [250, 170, 190]),
        ("12", [20, 110, 110]),
        ("13", [150, 20, 60]),
        ("14", [30, 30, 36]),
    ],
};

/// A count sits at its log2.
const PROBES: Ramp = Ramp {
    title: ["probes per pixel", "每像素的探针数"],
    stops: &[
        ("1", [36, 28, 96]),
        ("2", [40, 110, 220]),
        ("4", [40, 196, 180]),
        ("8", [160, 220, 60]),
        ("16", [252, 200, 40]),
        ("32", [242, 110, 36]),
        ("64", [206, 36, 70]),
        ("128", [236, 130, 220]),
        ("256+", [255, 255, 255]),
    ],
};

/// An error sits at half its square root.
const ERROR: Ramp = Ramp {
    title: ["error, of 255", "误差（满量程 255）"],
    stops: &[
        ("0", [0, 0, 0]),
        ("4", [58, 20, 110]),
        ("16", [166, 44, 112]),
        ("36", [238, 100, 48]),
        ("64", [250, 196, 50]),
        ("100+", [255, 255, 220]),
    ],
};

pub fn of(view: View) -> Option<Ramp> {
    match view {
        View::Color => None,
        View::Level => Some(LEVEL),
        View::Probes => Some(PROBES),
        View::Error => Some(ERROR),
        View::Difference => Some(Ramp {
            title: ["from the solution, of 255", "与参考解答之差（满量程 255）"],
            ..ERROR
        }),
    }
}

pub fn to_unit(color: Rgb) -> [f32; 3] {
    color.map(|channel| f32::from(channel) / 255.0)
}

impl Ramp {
    pub fn colors(&self) -> Vec<[f32; 3]> {
        self.stops.iter().map(|(_, color)| to_unit(*color)).collect()
    }
}

/// What the error view would show for two frames of one size.
pub fn error_map(frame: &RgbImage, truth: &RgbImage) -> RgbImage {
    RgbImage::from_fn(frame.width(), frame.height(), |x, y| {
        error_color(frame.get_pixel(x, y).0, truth.get_pixel(x, y).0).into()
    })
}

fn error_color(a: Rgb, b: Rgb) -> Rgb {
    let steps = (0..3).map(|i| a[i].abs_diff(b[i])).max().unwrap_or(0);
    let position = (0.5 * f32::from(steps).sqrt()).min((ERROR.stops.len() - 1) as f32);
    let [low, high] = [position.floor(), position.ceil()].map(|stop| ERROR.stops[stop as usize].1);
    std::array::from_fn(|i| {
        (f32::from(low[i]) + (f32::from(high[i]) - f32::from(low[i])) * position.fract()).round()
            as u8
    })
}
