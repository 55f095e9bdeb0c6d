//! texfilter: see, learn, measure and grade texture filtering.
//!
//! Arguments or keys become `Settings`, `render` draws them, and the frame goes to the window, a
//! PNG or a measurement. The filters themselves are in `glsl/`.

mod check;
mod choice;
mod cli;
mod commands;
mod files;
mod gl;
mod measure;
mod mode;
mod paint;
mod progress;
mod render;
mod scene;
#[cfg(test)]
mod seeded;
mod settings;
mod shader;
mod size;
mod table;
mod texture;
mod viewer;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use cli::{Cli, Command};

const SUBMISSION_FAILED: u8 = 1;
/// Also what clap exits with on bad arguments.
const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    run(Cli::parse()).unwrap_or_else(|error| {
        files::tell(&format!("error: {error:#}"));
        ExitCode::from(BAD_INPUT)
    })
}

fn run(cli: Cli) -> Result<ExitCode> {
    match cli.command {
        None => {
            let settings = cli.view.settings()?;
            match gl::event_loop() {
                Ok(events) => viewer::run(events, settings)?,
                Err(error) if error.is::<gl::NoDisplay>() => commands::modes_sheet(&settings)?,
                Err(error) => return Err(error),
            }
        }
        Some(Command::Render(args)) => commands::render(&args)?,
        Some(Command::Mips(args)) => commands::mips(&args)?,
        Some(Command::Info(args)) => commands::info(args.format)?,
        Some(Command::Compare(args)) => commands::compare(&args)?,
        Some(Command::Bench(args)) => commands::bench(&args)?,
        Some(Command::CheckOne(args)) => check::run_one(&args)?,
        Some(Command::Check(args)) => {
            if !commands::check(&args)? {
                return Ok(ExitCode::from(SUBMISSION_FAILED));
            }
        }
    }
    Ok(ExitCode::SUCCESS)
}
