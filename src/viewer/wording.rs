//! The settings' values as the window shows them: in English mostly their names on the command line.

use crate::host::settings::{Formulas, PixelFilter, Settings, View};
use crate::host::texture::Wrap;
use crate::host::texture::mip::MipFilter;
use crate::images::ColorSpace;
use crate::support::choice::Choice;
use crate::support::language::Text;
use crate::text;

pub trait Labelled {
    fn label(&self) -> Text;
}

/// `gl` by itself would tell a newcomer nothing.
impl Labelled for Formulas {
    fn label(&self) -> Text {
        match self {
            Self::Gl => text!("OpenGL formulas", "OpenGL 公式"),
            Self::Course => text!("course formulas", "课程公式"),
        }
    }
}

macro_rules! in_chinese {
    ($($kind:ident { $($value:ident => $chinese:literal),* })*) => {$(
        impl Labelled for $kind {
            fn label(&self) -> Text {
                Text { english: self.name(), chinese: match self { $(Self::$value => $chinese),* }.into() }
            }
        }
    )*};
}

in_chinese! {
    View { Color => "颜色视图", Level => "层级视图", Probes => "探针视图", Error => "误差视图", Difference => "差异视图" }
    Wrap { Repeat => "重复", Clamp => "钳制到边缘", Mirror => "镜像重复" }
    ColorSpace { Srgb => "线性光", Raw => "原始数值" }
    MipFilter { Box => "盒式", Lanczos => "Lanczos" }
    PixelFilter { Box => "盒式", Gaussian => "高斯" }
}

pub fn bias(settings: &Settings) -> Text {
    let bias = settings.lod_bias;
    text!("bias {bias:+}", "偏置 {bias:+}")
}

pub fn limit(settings: &Settings) -> Text {
    match settings.max_anisotropy {
        Some(limit) => text!("limit {limit}", "上限 {limit}"),
        None => text!("its own limit", "上限随模式而定"),
    }
}
