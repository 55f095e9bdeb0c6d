//! texfilter: see, learn, measure and grade texture filtering.
//!
//! Arguments or keys become `Settings`, the host draws them, and the frame goes to the window, a
//! PNG or a measurement. The filters themselves are in `glsl/`.

mod check;
mod cli;
mod host;
mod images;
mod intake;
mod measure;
mod shading;
mod support;
mod viewer;

use std::process::ExitCode;

use clap::Parser;
use support::files;
use support::language::Text;

/// The exit status for bad input, which is also clap's for bad arguments.
const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    let cli = cli::Cli::parse();
    let language = cli.language();
    cli::run(cli).unwrap_or_else(|error| {
        files::tell(&format!("error: {}", language.of(&Text::of_error(&error))));
        ExitCode::from(BAD_INPUT)
    })
}
