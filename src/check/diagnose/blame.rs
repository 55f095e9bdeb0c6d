//! Follow-through: a mode above a failed one is charged only for a mistake that is seen to be its own.

use super::history::{History, ModeRecord};
use crate::check::finding::{Code, Fault};
use crate::host::mode::Classic;

/// Marks as inherited each fault of a failed mode that a lower mode's mistake may account for.
pub fn give_benefit_of_the_doubt(record: &mut ModeRecord, history: &History) {
    let Some(below) = history.failed_foundation(record.mode) else {
        return;
    };
    let is_measurable = record.found.is_some();
    for fault in record.faults.iter_mut().filter(|fault| fault.origin.is_none()) {
        if !is_seen_to_be_own(fault, record.mode, is_measurable, below) {
            fault.origin =
                history.first_with(fault.code).map(|first| first.mode).or(below.culprit());
        }
    }
}

/// `below` is the failed mode that this one is built on.
fn is_seen_to_be_own(
    fault: &Fault,
    mode: Classic,
    is_measurable: bool,
    below: &ModeRecord,
) -> bool {
    match fault.code {
        // The diagnosis has already compared these with the lower modes, call by call and loop by loop.
        Code::NotImplemented | Code::BuiltinSampler | Code::EndlessLoop => true,
        // These have no name, so nothing says that they differ from what is wrong below.
        Code::Mismatch | Code::NotFinite => !below.is_measurable() && is_measurable,
        Code::PositionWrong => {
            !below.has_any(&[Code::PositionWrong, Code::PositionOffset])
                && mode == Classic::Bilinear
        }
        _ => true,
    }
}
