//! What is known of the lower modes when a higher one is examined.

use std::rc::Rc;

use crate::check::exam::reading::{Addressing, Reading};
use crate::check::exam::sample::Observation;
use crate::check::finding::{Code, Fault};
use crate::host::mode::Classic;

/// How a mode was found to read its texels, right or wrong.
#[derive(Clone, Copy)]
pub struct ReadingFound {
    pub reading: Reading,
    /// False if it is only a guess, or is known on the base level alone.
    pub holds_on_all_levels: bool,
}

pub struct ModeRecord {
    pub mode: Classic,
    pub seen: Rc<Observation>,
    pub faults: Vec<Fault>,
    /// `None` if a fault hid how it reads.
    pub found: Option<ReadingFound>,
}

impl ModeRecord {
    pub fn of_right_mode(mode: Classic, seen: Rc<Observation>, addressing: Addressing) -> Self {
        let reading = Reading { addressing, has_weights: true };
        let found = Some(ReadingFound { reading, holds_on_all_levels: true });
        Self { mode, seen, faults: Vec::new(), found }
    }

    pub fn has_any(&self, codes: &[Code]) -> bool {
        codes.iter().any(|&code| self.has(code))
    }

    pub fn is_measurable(&self) -> bool {
        self.found.is_some()
    }

    /// The mode that is to blame for its first fault.
    pub fn culprit(&self) -> Option<Classic> {
        self.faults.first().map(|fault| fault.origin.unwrap_or(self.mode))
    }

    pub fn has(&self, code: Code) -> bool {
        self.faults.iter().any(|fault| fault.code == code)
    }
}

/// The records of modes 1–4 so far. Modes 5–8 are one function with one mistake
/// to make, so none of them inherits from another.
#[derive(Default)]
pub struct History(Vec<ModeRecord>);

impl History {
    pub fn push(&mut self, record: ModeRecord) {
        if !record.mode.is_anisotropic() {
            self.0.push(record);
        }
    }

    /// The mode just below.
    pub fn last(&self) -> Option<&ModeRecord> {
        self.0.last()
    }

    /// The failed mode that this one is built on, if any. Mode 4 may use mode 2 without mode 3.
    pub fn failed_foundation(&self, mode: Classic) -> Option<&ModeRecord> {
        let count = if mode == Classic::Trilinear { 2 } else { 1 };
        self.0.iter().rev().take(count).find(|record| !record.faults.is_empty())
    }

    pub fn records(&self) -> &[ModeRecord] {
        &self.0
    }

    /// The lowest mode that has this fault.
    pub fn first_with(&self, code: Code) -> Option<&ModeRecord> {
        self.0.iter().find(|record| record.has(code))
    }

    /// The fault as inherited, if a lower mode has the same.
    pub fn trace(&self, fault: Fault) -> Fault {
        let origin = self.first_with(fault.code).map(|record| record.mode);
        fault.inherited_from(origin)
    }
}
