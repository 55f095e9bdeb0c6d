//! The filtering modes, and their names.

use std::fmt;
use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::further::{BLOCKS, FOOTPRINT, FURTHER, FilterFile, Further, MAX_LIMIT, REFERENCE};
use crate::host::gl::MinFilter;
use crate::host::texture::{Texel, ripmap};
use crate::images::Size;
use crate::support::choice;
use crate::support::language::Text;
use crate::text;

/// The assignment's eight filters. The numbers are the values of `filteringMode`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Classic {
    Nearest = 1,
    Bilinear,
    BilinearMipmap,
    Trilinear,
    Aniso2,
    Aniso4,
    Aniso8,
    Aniso16,
}

impl Classic {
    pub const ALL: [Self; 8] = [
        Self::Nearest,
        Self::Bilinear,
        Self::BilinearMipmap,
        Self::Trilinear,
        Self::Aniso2,
        Self::Aniso4,
        Self::Aniso8,
        Self::Aniso16,
    ];

    pub fn number(self) -> i32 {
        self as i32
    }

    /// The mode's name, the sampler filter that does the same, and its anisotropy limit.
    fn row(self) -> (&'static str, MinFilter, Option<u8>) {
        match self {
            Self::Nearest => ("nearest", MinFilter::Nearest, None),
            Self::Bilinear => ("bilinear", MinFilter::Linear, None),
            Self::BilinearMipmap => ("bilinear-mipmap", MinFilter::LinearMipmapNearest, None),
            Self::Trilinear => ("trilinear", MinFilter::LinearMipmapLinear, None),
            Self::Aniso2 => ("aniso2", MinFilter::LinearMipmapLinear, Some(2)),
            Self::Aniso4 => ("aniso4", MinFilter::LinearMipmapLinear, Some(4)),
            Self::Aniso8 => ("aniso8", MinFilter::LinearMipmapLinear, Some(8)),
            Self::Aniso16 => ("aniso16", MinFilter::LinearMipmapLinear, Some(16)),
        }
    }

    pub fn name(self) -> &'static str {
        self.row().0
    }

    fn chinese_name(self) -> String {
        match self {
            Self::Nearest => "最近邻".into(),
            Self::Bilinear => "双线性".into(),
            Self::BilinearMipmap => "带 mipmap 的双线性".into(),
            Self::Trilinear => "三线性".into(),
            _ => format!("各向异性 {}×", self.limit()),
        }
    }

    pub fn is_anisotropic(self) -> bool {
        self.row().2.is_some()
    }

    /// The most probes that the mode is to take: 1 unless it is anisotropic.
    pub fn limit(self) -> f32 {
        self.row().2.map_or(1.0, f32::from)
    }
}

/// What a mode needs in texture memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    BaseLevel,
    MipChain,
    /// A chain that is Lanczos whatever `--mip-filter` says.
    LanczosChain,
    /// A chain whose levels are least-squares fits to the base level.
    FittedChain,
    Ripmap,
}

impl Storage {
    pub fn bytes(self, image: Size) -> usize {
        let texels = match self {
            Self::BaseLevel => image.area(),
            Self::MipChain | Self::LanczosChain | Self::FittedChain => {
                image.chain().map(Size::area).sum()
            }
            Self::Ripmap => ripmap::atlas_size(image).area(),
        };
        texels * size_of::<Texel>()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    /// `glsl/fragment.glsl`, or the user's solution.
    Hand(Classic),
    /// Our own shader, whatever stands in its place.
    Solution(Classic),
    Driver(Classic),
    Further(&'static Further),
}

impl Mode {
    const FOOTPRINT: Self = Self::Further(&FOOTPRINT);
    const BLOCKS: Self = Self::Further(&BLOCKS);
    pub const REFERENCE: Self = Self::Further(&REFERENCE);

    /// The mode that does this one's work: above a budget of 1, `footprint` is drawn by `blocks`.
    pub fn at_budget(self, budget: f32) -> Self {
        if self == Self::FOOTPRINT && budget > 1.0 { Self::BLOCKS } else { self }
    }

    /// The mode of a `--filter` file, named after it. It lives as long as the program.
    pub fn of_filter(path: &Path, others: &[Self]) -> Result<Self> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().trim().to_owned();
        let file = path.display();
        ensure!(
            !name.is_empty() && !name.contains(','),
            "--filter {file} cannot give its name to a mode; rename the file, without commas"
        );
        // A further filter of ours gives way, so that adding one breaks nobody's command.
        let holder = Self::named(&name, others).ok();
        ensure!(
            holder.is_none_or(|mode| mode.classic().is_none() && mode.path().is_none()),
            "--filter {file} would be the mode '{name}', but that name is taken; rename the file"
        );
        Ok(Self::Further(Box::leak(Box::new(Further::of_user(name.leak(), path)))))
    }

    /// The warning for a `--filter` that has taken the name of a built-in one.
    pub fn name_taken_over(self) -> Option<Text> {
        let file = self.path()?.display();
        let ours = FURTHER.iter().find(|ours| self.is_called(ours.name))?.name;
        Some(text!(
            "the mode '{ours}' is now {file}, and not the built-in filter; rename the file to have both",
            "模式“{ours}”现在指 {file}，而不是内置的同名过滤器；要同时使用两者，请给文件改名"
        ))
    }

    /// The built-in further modes whose names are not taken over, then the user's `filters`.
    pub fn further(filters: &[Self]) -> impl Iterator<Item = Self> {
        let ours =
            FURTHER.iter().filter(|ours| !filters.iter().any(|own| own.is_called(ours.name)));
        ours.map(Self::Further).chain(filters.iter().copied())
    }

    pub fn all(filters: &[Self]) -> impl Iterator<Item = Self> {
        let classic = [Self::Hand, Self::Solution, Self::Driver].map(|kind| Classic::ALL.map(kind));
        classic.into_iter().flatten().chain(Self::further(filters))
    }

    /// The mode of this name or number, in any letter case.
    pub fn named(typed: &str, filters: &[Self]) -> Result<Self> {
        let wanted = typed.trim().to_lowercase();
        if let Some(mode) = Self::all(filters).find(|mode| mode.is_called(&wanted)) {
            return Ok(mode);
        }
        let typed = typed.escape_debug();
        if let Some(name) = choice::closest(&wanted, Self::all(filters).map(|m| m.to_string())) {
            bail!("there is no mode '{typed}'; did you mean '{name}'?");
        }
        bail!(
            "there is no mode '{typed}'; use 1 to 8, {} (each also after 'driver-' or 'solution-'), {}",
            Classic::ALL.map(Classic::name).join(", "),
            Self::further(filters).map(|mode| mode.to_string()).collect::<Vec<_>>().join(", ")
        )
    }

    /// One item of `--modes`: a name, or a range of the assignment's modes such as `5-8`.
    pub fn listed(typed: &str, filters: &[Self]) -> Result<Vec<Self>> {
        let named = Self::named(typed, filters);
        let ends = typed.split_once('-').map(|(a, b)| (a.trim().parse(), b.trim().parse()));
        let (Err(_), Some((Ok(first), Ok(last)))) = (&named, ends) else {
            return Ok(vec![named?]);
        };
        ensure!(
            1 <= first && first <= last && last <= Classic::Aniso16.number(),
            "there are no modes {first} to {last}; a range runs upward within 1-8"
        );
        let within =
            Classic::ALL.into_iter().filter(|mode| (first..=last).contains(&mode.number()));
        Ok(within.map(Self::Hand).collect())
    }

    /// What a picture or a table of a write-up calls it: `4 trilinear`, or `4 三线性（trilinear）`.
    pub fn title(self) -> Text {
        let Self::Hand(classic) = self else {
            return Text::literal(self);
        };
        let (number, chinese) = (classic.number(), classic.chinese_name());
        text!("{number} {self}", "{number} {chinese}（{self}）")
    }

    /// The title where there is little room: `4 trilinear`, or `4 三线性`.
    pub fn short_title(self) -> Text {
        let Some(classic) = self.classic() else {
            return Text::literal(self);
        };
        let (number, chinese) = (classic.number(), classic.chinese_name());
        match self {
            Self::Solution(_) => text!("{number} {self}", "{number} {chinese}（参考解答）"),
            Self::Driver(_) => text!("{number} {self}", "{number} {chinese}（驱动）"),
            _ => text!("{number} {self}", "{number} {chinese}"),
        }
    }

    /// `name` is in lower case. `driver-4` is as good as `driver-trilinear`.
    fn is_called(self, name: &str) -> bool {
        let own = self.to_string().to_lowercase();
        let numbered = self.classic().map(|c| own.replace(c.name(), &c.number().to_string()));
        own == name || numbered.as_deref() == Some(name)
    }

    pub fn classic(self) -> Option<Classic> {
        match self {
            Self::Hand(classic) | Self::Solution(classic) | Self::Driver(classic) => Some(classic),
            Self::Further(_) => None,
        }
    }

    /// The file of a `--filter`.
    pub fn path(self) -> Option<&'static Path> {
        match self {
            Self::Further(Further { shader: FilterFile::Users(path), .. }) => Some(path),
            _ => None,
        }
    }

    pub fn min_filter(self) -> MinFilter {
        match self {
            // `texelFetch` ignores the filter, but reaches other levels only under a mipmapped one.
            Self::Hand(_) | Self::Solution(_) => MinFilter::NearestMipmapNearest,
            Self::Driver(classic) => classic.row().1,
            Self::Further(further) => further.probe,
        }
    }

    pub fn storage(self) -> Storage {
        match self {
            Self::Further(further) => further.storage,
            _ if self.classic() <= Some(Classic::Bilinear) => Storage::BaseLevel,
            _ => Storage::MipChain,
        }
    }

    /// The anisotropy limit in force, given `--max-anisotropy`.
    pub fn anisotropy(self, asked: Option<f32>) -> f32 {
        match self {
            Self::Hand(classic) | Self::Solution(classic) | Self::Driver(classic) => {
                classic.limit().min(asked.unwrap_or(f32::MAX))
            }
            Self::Further(further) => asked.unwrap_or(further.limit).min(MAX_LIMIT),
        }
    }

    pub fn is_driver_anisotropic(self) -> bool {
        matches!(self, Self::Driver(classic) if classic.is_anisotropic())
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Hand(classic) => f.write_str(classic.name()),
            Self::Solution(classic) => write!(f, "solution-{}", classic.name()),
            Self::Driver(classic) => write!(f, "driver-{}", classic.name()),
            Self::Further(further) => f.write_str(further.name),
        }
    }
}
