//! Banned calls and endless loops. Each is one place in the code, so it is charged to the lowest
//! mode that reaches it.

use super::history::History;
use crate::check::exam::sample::Trial;
use crate::check::finding::{Code, Fault};
use crate::host::mode::Classic;
use crate::shading::{BannedCall, ShaderSource, endless_loop};

pub fn endless_loop_fault(
    main: &[&Trial],
    history: &History,
    source: &ShaderSource,
) -> Option<Fault> {
    let line = main.iter().find_map(|trial| trial.endless_loop)?;
    let fault = Fault::new(Code::EndlessLoop).detail(endless_loop(&source.locate(line)));
    Some(fault.inherited_from(first_mode_with(history, |trial| trial.endless_loop == Some(line))))
}

/// One fault for the mode's own banned calls, and one for those that it has from a lower mode.
pub fn banned_call_faults(main: &[&Trial], history: &History, calls: &[BannedCall]) -> Vec<Fault> {
    let mut faults: Vec<Fault> = Vec::new();
    for (index, call) in calls.iter().enumerate() {
        if !main.iter().any(|trial| trial.banned.contains(&index)) {
            continue;
        }
        let mut origin = first_mode_with(history, |trial| trial.banned.contains(&index));
        // The unfilled handout draws `texture()` in every mode. None of them has done any work of its own.
        if call.reads_texels() && history.last_drew_the_same(main) {
            origin = None;
        }
        if faults.iter().all(|fault| fault.origin.is_some() != origin.is_some()) {
            faults.push(
                Fault::new(Code::BuiltinSampler)
                    .naming(format!("{}()", call.function))
                    .inherited_from(origin),
            );
        }
    }
    faults
}

/// Whether the mode's fetches cannot say what it does, since it never ends or has the sampler filter.
pub fn hides_the_filter(main: &[&Trial], calls: &[BannedCall]) -> bool {
    main.iter().any(|trial| {
        trial.endless_loop.is_some()
            || trial.banned.iter().any(|&index| calls[index].reads_texels())
    })
}

fn first_mode_with(history: &History, test: impl Fn(&Trial) -> bool) -> Option<Classic> {
    let record =
        history.records().iter().find(|record| record.seen.main().into_iter().any(&test))?;
    Some(record.mode)
}
