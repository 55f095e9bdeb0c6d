//! The commands and their own options.

use std::path::PathBuf;
use std::time::Duration;

use super::values;
use super::view::{LanguageArgs, TextureArgs, ViewArgs};
use clap::{Args, Parser, Subcommand};

use crate::host::settings::Pixel;
use crate::measure::bench::Clock;
use crate::support::language::Language;
use crate::support::table::OutputFormat;

const EXAMPLES: &str = "\
Examples:
  texfilter                                  Open the window; press 1 to 8, or H for help
  texfilter --texture photo.jpg --scene floor --mode 8 --split 4
  texfilter new my-solution/                 Write the two shaders for you to fill in
  texfilter --shaders my-solution/           Run and mark your shaders at every save
  texfilter render --mode aniso16 --out frame.png
  texfilter compare --scene floor --modes trilinear,aniso16,blocks,area
  texfilter check download.zip --out reports/

Exit status: 0 success; 1 a submission failed `check` or was not marked;
2 bad arguments, bad input or no OpenGL.";

/// See, learn, measure and grade texture filtering.
///
/// With no command it opens the window, or where there is no display writes texfilter-modes.png.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true, max_term_width = 100, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub view: ViewArgs,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write the assignment's two shaders, for you to fill in
    #[command(after_help = "Example:\n  texfilter new my-solution --lang zh")]
    New(NewArgs),
    /// Draw one frame into a PNG file
    #[command(
        after_help = "Example:\n  texfilter render --scene tunnel --mode 8 --view level --labels --out flower.png"
    )]
    Render(RenderArgs),
    /// Write the mip chain as level-0.png, level-1.png, ...
    #[command(
        after_help = "Example:\n  texfilter mips --texture photo.jpg --mip-filter lanczos --out levels/"
    )]
    Mips(MipsArgs),
    /// Show the driver, its OpenGL version and its limits
    Info(FormatArgs),
    /// Measure the quality of each mode against the reference
    #[command(
        after_help = "Examples:\n  texfilter compare --shaders my-solution/ --modes 1-8 --out report/\n  texfilter compare --scene floor --texture bricks --size 480x270"
    )]
    Compare(CompareArgs),
    /// Time each mode beside the driver's sampler
    #[command(
        after_help = "Example:\n  texfilter bench --scene floor --modes aniso16,footprint,ewa"
    )]
    Bench(BenchArgs),
    /// Mark shaders written for the assignment, and say what is wrong with them
    #[command(
        after_help = "Examples:\n  texfilter check my-solution/\n  texfilter check download.zip --lang zh --out reports/"
    )]
    Check(CheckArgs),
    /// The child process in which `check` runs one submission
    #[command(hide = true)]
    CheckOne { folder: PathBuf },
}

impl Cli {
    pub fn language(&self) -> Language {
        let args = match &self.command {
            None => &self.view.language,
            Some(Command::New(args)) => &args.language,
            Some(Command::Render(args)) => &args.view.language,
            Some(Command::Compare(args)) => &args.measure.view.language,
            Some(Command::Bench(args)) => &args.measure.view.language,
            Some(Command::Check(args)) => &args.language,
            Some(Command::Mips(_) | Command::Info(_) | Command::CheckOne { .. }) => {
                return Language::of_locale();
            }
        };
        args.language()
    }
}

#[derive(Args)]
pub struct NewArgs {
    /// The folder to write vertex.glsl and fragment.glsl into
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    #[command(flatten)]
    pub language: LanguageArgs,
}

#[derive(Args)]
pub struct FormatArgs {
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    pub format: OutputFormat,
}

#[derive(Args)]
pub struct RenderArgs {
    /// The PNG file to write
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// Draw the inspector for this pixel (0,0 is top left), and print its findings as JSON
    #[arg(long, value_name = "X,Y", value_parser = values::pixel, allow_hyphen_values = true)]
    pub inspect: Option<Pixel>,
    /// Draw the split's divider and names, and the view's legend
    #[arg(long)]
    pub labels: bool,
    #[command(flatten)]
    pub view: ViewArgs,
}

#[derive(Args)]
pub struct MipsArgs {
    /// The folder to write into
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    #[command(flatten)]
    pub texture: TextureArgs,
}

/// The options that `compare` and `bench` share.
#[derive(Args)]
pub struct MeasureArgs {
    /// The modes to measure; 1-8 is a range [default: --mode if given, else all but the reference and solution-*]
    #[arg(long, value_name = "A,B,C", value_delimiter = ',')]
    pub modes: Vec<String>,
    #[command(flatten)]
    pub output: FormatArgs,
    #[command(flatten)]
    pub view: ViewArgs,
}

#[derive(Args)]
pub struct CompareArgs {
    /// Also write table.md with the times, each mode's frame, enlarged crops and error maps into this folder
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub measure: MeasureArgs,
}

#[derive(Args)]
pub struct BenchArgs {
    /// Timed frames for each mode
    #[arg(long, value_name = "N", default_value_t = 15, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    pub frames: u32,
    /// Also time the mip chain of square images from 1024 to 8192 texels a side
    #[arg(long)]
    pub mip_scaling: bool,
    /// What times a frame [default: gpu, or wall on a software renderer]
    #[arg(long, value_enum)]
    pub clock: Option<Clock>,
    #[command(flatten)]
    pub measure: MeasureArgs,
}

#[derive(Args)]
pub struct CheckArgs {
    /// A fragment shader, one student's folder or archive, or a whole class as it was downloaded
    /// [default: texfilter's own shaders]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// The class list: CSV, TSV, xlsx or xls, with a column of student numbers, of names, or both
    #[arg(long, value_name = "FILE")]
    pub roster: Option<PathBuf>,
    /// Demand exactly the `gl` formulas, and fail on warnings
    #[arg(long)]
    pub strict: bool,
    #[command(flatten)]
    pub language: LanguageArgs,
    /// Also write index.html, summary.csv, a report for each submission and, with a roster,
    /// gradebook.xlsx and questions.xlsx into this folder. Answers typed there are read first
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// The time limit for one submission
    #[arg(long, value_name = "SECONDS", default_value = "20", value_parser = values::seconds, allow_hyphen_values = true)]
    pub timeout: Duration,
    #[command(flatten)]
    pub output: FormatArgs,
}

#[cfg(test)]
mod tests {
    use clap::{CommandFactory, Parser};

    use super::*;
    use crate::host::settings::Settings;
    use crate::viewer::reproduce::arguments;

    fn parse(words: impl IntoIterator<Item = String>) -> Settings {
        match Cli::parse_from(words).command {
            Some(Command::Render(args)) => args.view.settings().unwrap(),
            _ => panic!("not a render command"),
        }
    }

    #[test]
    fn every_view_option_survives_the_round_trip() {
        let here = std::env::current_dir().unwrap();
        let line = "texfilter render --out x.png --mode ewa --split driver-aniso4 --divider 0.3 \
            --formulas course --force-uniform --texture grid --color-space raw --mip-filter lanczos \
            --wrap mirror --max-anisotropy 3 --lod-bias -0.1 --min-lod -1 --max-lod 4 --base-level 1 \
            --max-level 5 --scene floor --tilt -7 --turn 8 --uv -1,2,3,4,5,6 --scroll -0.1,1e-7 \
            --eye -1,2,3 --yaw -4 --pitch 0 --roll 6 --fov 70 --size 30x20 --view error \
            --background 0a0b0c --pixel-filter gaussian --samples 32 --ext-count pow2 \
            --ext-scale sum --ext-path perspective --budget 2 --lang zh --shaders";
        for option in Cli::command().get_arguments() {
            let name = option.get_long().unwrap();
            assert!(line.contains(&format!("--{name}")) || name == "filter", "{option}");
        }
        let [shaders, filter] =
            [here.clone(), here.join("mine.glsl")].map(|path| path.display().to_string());
        let settings =
            parse(line.split(' ').map(String::from).chain([shaders, "--filter".into(), filter]));
        assert_eq!(parse(arguments(&settings, None)), settings);
    }
}
