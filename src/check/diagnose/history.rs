//! What is known of the lower modes when a higher one is examined.

use std::rc::Rc;

use crate::check::exam::reading::{Addressing, Reading};
use crate::check::exam::sample::{Observation, Trial};
use crate::check::finding::{Code, Fault};
use crate::check::tolerances;
use crate::host::mode::Classic;

/// How a mode was found to read its texels, right or wrong.
#[derive(Clone, Copy)]
pub struct ReadingFound {
    pub reading: Reading,
    /// The reading may be only a guess, or be known on the base level alone.
    pub holds_on_all_levels: bool,
}

pub struct ModeRecord {
    pub mode: Classic,
    pub seen: Rc<Observation>,
    pub faults: Vec<Fault>,
    /// How the mode reads its texels, unless a fault has hidden that.
    pub found: Option<ReadingFound>,
    /// The other mode whose filter it draws, and draws right.
    pub other_filter: Option<Classic>,
    /// A wrong blend as it was measured, where `faults` has the lower mistake that it comes from.
    pub inherited_blend: Option<Fault>,
}

impl ModeRecord {
    pub fn new(
        mode: Classic,
        seen: Rc<Observation>,
        faults: Vec<Fault>,
        found: Option<ReadingFound>,
    ) -> Self {
        Self { mode, seen, faults, found, other_filter: None, inherited_blend: None }
    }

    pub fn of_right_mode(mode: Classic, seen: Rc<Observation>, addressing: Addressing) -> Self {
        let reading = Reading { addressing, has_weights: true };
        let found = Some(ReadingFound { reading, holds_on_all_levels: true });
        Self::new(mode, seen, Vec::new(), found)
    }

    pub fn has(&self, code: Code) -> bool {
        self.faults.iter().any(|fault| fault.code == code)
    }

    /// Whether the wrong function runs under its number. A mistake below can leave only a lower mode's
    /// filter, and is ruled out too if that mode does not even try to draw its own.
    pub fn is_misnumbered(&self, history: &History) -> bool {
        let Some(other) = self.other_filter else {
            return false;
        };
        let lower = history.0.iter().find(|lower| lower.mode == other);
        lower.is_none_or(|lower| lower.other_filter.is_some() || lower.has(Code::NotImplemented))
    }

    /// Whether the mode draws what the one below does, with no more than one bilinear read.
    pub fn only_repeats_a_bilinear_mode(&self, history: &History) -> bool {
        self.makes_one_bilinear_read() && history.last_drew_the_same(&self.seen.main())
    }

    fn makes_one_bilinear_read(&self) -> bool {
        const FETCHES_A_BILINEAR_READ: usize = 4;
        self.seen.main().iter().all(|trial| (1..=FETCHES_A_BILINEAR_READ).contains(&trial.fetches))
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

    /// The mode just below, unless it does only what a right probe may do too, and so has no mistake to
    /// hand on: it draws a higher mode's filter, or makes mode 3's one bilinear read.
    pub fn last_to_build_on(&self) -> Option<&ModeRecord> {
        self.last().filter(|below| match below.other_filter {
            Some(Classic::BilinearMipmap) => !below.makes_one_bilinear_read(),
            other => other < Some(below.mode),
        })
    }

    /// Whether the mode just below drew the colours of these trials.
    pub fn last_drew_the_same(&self, trials: &[&Trial]) -> bool {
        let Some(below) = self.last() else {
            return false;
        };
        trials.iter().all(|ours| {
            let theirs = below.seen.trials.iter().find(|theirs| theirs.case.is_same_as(&ours.case));
            theirs.is_none_or(|theirs| {
                (theirs.noise - ours.noise).amax() <= tolerances::NEGLIGIBLE_WEIGHT
            })
        })
    }

    /// The modes that are to blame for what is wrong in those that `mode` is built on. Mode 4 may use
    /// mode 2 without mode 3.
    pub fn culprits_under(&self, mode: Classic) -> Vec<Classic> {
        let count = if mode == Classic::Trilinear { 2 } else { 1 };
        let mut culprits = Vec::new();
        for record in self.0.iter().rev().take(count) {
            culprits.extend(record.faults.iter().map(|fault| fault.origin.unwrap_or(record.mode)));
        }
        culprits
    }

    /// Each fault that is a mode's own, with that mode, from the lowest.
    pub fn mistakes(&self) -> Vec<(Classic, &Fault)> {
        let all =
            self.0.iter().flat_map(|record| record.faults.iter().map(|fault| (record.mode, fault)));
        all.filter(|(_, fault)| fault.origin.is_none()).collect()
    }

    pub fn records(&self) -> &[ModeRecord] {
        &self.0
    }

    /// The lowest mode that has this fault.
    pub fn first_with(&self, code: Code) -> Option<&ModeRecord> {
        self.0.iter().find(|record| record.has(code))
    }
}
