//! The filters beyond the assignment. A new built-in one is a GLSL file and a row of [`FURTHER`].

use std::path::{Path, PathBuf};

use super::mode::Storage;
use crate::glsl;
use crate::host::gl::MinFilter;
use crate::shading::GlslFile;

/// No filter follows a longer footprint than this, which bounds its time.
pub const MAX_LIMIT: f32 = 128.0;

/// Where the `filtered` function of a further mode is.
#[derive(Debug, PartialEq)]
pub enum FilterFile {
    Ours(GlslFile),
    /// A file of ours that builds on `weights.glsl`.
    OnWeights(GlslFile),
    /// A file that was given with `--filter`.
    Users(PathBuf),
}

/// A filter beyond the assignment.
#[derive(Debug, PartialEq)]
pub struct Further {
    pub(super) name: &'static str,
    pub shader: FilterFile,
    /// What one `probe()` reads.
    pub(super) probe: MinFilter,
    pub(super) storage: Storage,
    /// The anisotropy limit when `--max-anisotropy` gives none.
    pub(super) limit: f32,
    /// Whether `--pixel-filter` may change its picture.
    pub has_pixel_filter: bool,
    /// What it does and what that looks like, in English and in Chinese.
    pub sentence: [&'static str; 2],
}

impl Further {
    pub(super) fn of_user(name: &'static str, path: &Path) -> Self {
        Self {
            name,
            shader: FilterFile::Users(path.to_owned()),
            probe: MinFilter::LinearMipmapLinear,
            storage: Storage::MipChain,
            limit: 16.0,
            has_pixel_filter: true,
            sentence: [
                "Your own filter, which is drawn again at each save: look for blur and false patterns far away.",
                "你自己的过滤器，每次保存都会重画：注意远处有没有模糊或摩尔纹。",
            ],
        }
    }
}

/// The further modes, in the order in which the keys 9 and 0 step through them.
pub(super) static FURTHER: &[Further] = &[
    Further {
        name: "ripmap",
        shader: FilterFile::Ours(glsl!("filters/ripmap.glsl")),
        probe: MinFilter::Nearest,
        storage: Storage::Ripmap,
        limit: MAX_LIMIT,
        has_pixel_filter: false,
        sentence: [
            "Copies that are shrunk in u and in v separately: sharp along the texture's axes, blurred on diagonals.",
            "在 u、v 两个方向上分别缩小纹理：沿纹理坐标轴的方向清晰，沿对角线的方向模糊。",
        ],
    },
    Further {
        name: "ext",
        shader: FilterFile::Ours(glsl!("filters/ext.glsl")),
        probe: MinFilter::LinearMipmapLinear,
        storage: Storage::MipChain,
        limit: 16.0,
        has_pixel_filter: false,
        sentence: [
            "The extension's own example filter, with the driver's trilinear probes: the same method as modes 5-8.",
            "OpenGL 扩展给出的示例算法，探针由驱动的三线性采样完成：方法与模式 5 至 8 相同。",
        ],
    },
    Further {
        name: "d3d",
        shader: FilterFile::Ours(glsl!("filters/d3d.glsl")),
        probe: MinFilter::LinearMipmapLinear,
        storage: Storage::MipChain,
        limit: 16.0,
        has_pixel_filter: false,
        sentence: [
            "Direct3D's filter puts its probes along the footprint's true long axis: slanting lines stay sharp.",
            "Direct3D 的算法沿足迹真正的长轴放置探针：倾斜的线条也能保持清晰。",
        ],
    },
    Further {
        name: "feline",
        shader: FilterFile::Ours(glsl!("filters/feline.glsl")),
        probe: MinFilter::LinearMipmapLinear,
        storage: Storage::MipChain,
        limit: 16.0,
        has_pixel_filter: false,
        sentence: [
            "A row of probes with bell-shaped weights: edges are soft, and the distance is calm.",
            "一排按钟形曲线加权的探针：边缘柔和，远处平稳。",
        ],
    },
    Further {
        name: "ewa",
        shader: FilterFile::Ours(glsl!("filters/ewa.glsl")),
        probe: MinFilter::LinearMipmapNearest,
        storage: Storage::MipChain,
        limit: 32.0,
        has_pixel_filter: false,
        sentence: [
            "Weighs every texel in the pixel's ellipse by a bell curve: soft edges, and next to no false pattern.",
            "对像素椭圆内的每个纹素按钟形曲线加权：边缘柔和，几乎没有摩尔纹。",
        ],
    },
    FOOTPRINT,
    BLOCKS,
    AREA,
    REFERENCE,
];

pub(super) const FOOTPRINT: Further = Further {
    name: "footprint",
    shader: FilterFile::Ours(glsl!("filters/footprint.glsl")),
    probe: MinFilter::LinearMipmapNearest,
    storage: Storage::LanczosChain,
    limit: 32.0,
    has_pixel_filter: true,
    sentence: [
        "A zigzag of a few bilinear probes covers the pixel's footprint: the distance keeps its detail.",
        "用少量排成锯齿形的双线性探针覆盖像素的足迹：远处仍保留细节。",
    ],
};

pub(super) const BLOCKS: Further = Further {
    name: "blocks",
    shader: FilterFile::OnWeights(glsl!("filters/blocks.glsl")),
    probe: MinFilter::LinearMipmapNearest,
    storage: AREA.storage,
    limit: AREA.limit,
    has_pixel_filter: true,
    sentence: [
        "Nearly exact weights, with four texels to each probe: the distance comes close to the true picture.",
        "权重近乎精确，每个探针读取四个纹素：远处已接近真值。",
    ],
};

pub(super) const AREA: Further = Further {
    name: "area",
    shader: FilterFile::OnWeights(glsl!("filters/area.glsl")),
    probe: MinFilter::NearestMipmapNearest,
    storage: Storage::FittedChain,
    limit: MAX_LIMIT,
    has_pixel_filter: true,
    sentence: [
        "Each texel counts by how much of the pixel it covers: the distance comes close to the true picture.",
        "每个纹素按它在像素中所占的份额加权：远处已接近真值。",
    ],
};

pub(super) const REFERENCE: Further = Further {
    name: "reference",
    shader: FilterFile::Ours(glsl!("filters/reference.glsl")),
    probe: MinFilter::Linear,
    storage: Storage::BaseLevel,
    limit: 1.0,
    has_pixel_filter: true,
    sentence: [
        "The true picture, from up to thousands of probes in each pixel: what the other filters aim at.",
        "真值，每个像素最多取数千个探针：其他过滤都以它为目标。",
    ],
};
