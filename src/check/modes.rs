//! Takes a submission through the eight modes, and decides each: right, or wrong and why.

use std::rc::Rc;

use anyhow::Result;

use super::diagnose::{self, History, ModeRecord, blame, corners, lone_probe};
use super::exam::cases;
use super::exam::judge::{self, Method};
use super::exam::levels::Rigour;
use super::exam::rig::Rig;
use super::exam::sample::Observation;
use super::finding::{Code, Fault, Severity};
use super::outcome::Convention;
use crate::host::mode::Classic;
use crate::shading::ShaderSource;

pub struct Examined {
    pub mode: Classic,
    pub seen: Rc<Observation>,
    pub faults: Vec<Fault>,
    pub conventions: Vec<Convention>,
}

/// `source` is the fragment shader that the rig draws with.
pub fn examine(rig: &Rig, source: &ShaderSource) -> Result<Vec<Examined>> {
    let isotropic = cases::all();
    let anisotropic = judge::anisotropic_cases(rig)?;
    let mut history = History::default();
    let mut modes = Vec::new();
    for mode in Classic::ALL {
        let seen =
            rig.observe(mode, if mode.is_anisotropic() { &anisotropic } else { &isotropic })?;
        let (examined, record) = decide(mode, seen, &history, rig, source)?;
        modes.push(examined);
        history.push(record);
    }
    Ok(modes)
}

/// A tight pass, else a diagnosis, else a loose pass, else a failure.
fn decide(
    mode: Classic,
    mut seen: Observation,
    history: &History,
    rig: &Rig,
    source: &ShaderSource,
) -> Result<(Examined, ModeRecord)> {
    let mut method = Method::find(mode, &seen, Rigour::Tight);
    if method.is_none() && judge::redraw_rare_misreads(rig, mode, &mut seen)? {
        method = Method::find(mode, &seen, Rigour::Tight);
    }
    // Where mode 4's blend vanishes in an ordinary picture, a mode that builds on it is wrong too.
    let may_be_spared = method.is_none() && history.first_with(Code::BlendVanishes).is_none();
    if may_be_spared && judge::redraw_whole_levels(rig, mode, &mut seen)? {
        method = Method::find(mode, &seen, Rigour::Tight);
    }
    let seen = Rc::new(seen);
    let mut record = match &method {
        Some(method) => ModeRecord::of_right_mode(mode, seen, method.addressing),
        None => diagnose::record(mode, seen, history, rig, source)?,
    };
    // The freedom of modes 5–8 does not excuse a mistake that they are seen to share with a lower
    // mode. So the diagnosis comes first, and can overturn a loose pass.
    let shares_a_mistake = record.faults.iter().any(|fault| blame::is_shared(fault, history));
    if method.is_none() && mode.is_anisotropic() && !shares_a_mistake {
        method = Method::find(mode, &record.seen, Rigour::Loose);
    }
    if let Some(method) = method {
        match lone_probe::inherited_fault(mode, method.addressing, history, rig)? {
            Some(fault) => record.faults = vec![fault],
            None => return Ok((Examined::passing(&record, method, source), record)),
        }
    }

    if record.faults.is_empty() {
        record.faults.push(diagnose::mismatch(&record));
    }
    record.other_filter = judge::other_filter(mode, &record.seen);
    blame::assign(&mut record, history);
    Ok((Examined::failing(&record, source), record))
}

impl Examined {
    fn passing(record: &ModeRecord, method: Method, source: &ShaderSource) -> Self {
        let faults = corners::warnings(record.mode, &record.seen, &method, source);
        Self {
            mode: record.mode,
            seen: record.seen.clone(),
            faults,
            conventions: method.conventions,
        }
    }

    fn failing(record: &ModeRecord, source: &ShaderSource) -> Self {
        let mut conventions = Vec::new();
        // Texels without their weights do not tell the kinds of centre apart for certain.
        if let Some(found) = record.found
            && found.holds_on_all_levels
            && found.reading.has_weights
        {
            conventions.extend(found.reading.addressing.convention(record.mode));
        }
        let mut faults = record.faults.clone();
        faults.extend(corners::never_assigned(&record.seen, source));
        Self { mode: record.mode, seen: record.seen.clone(), faults, conventions }
    }

    pub fn is_right(&self) -> bool {
        self.faults.iter().all(|fault| fault.severity == Severity::Warning)
    }
}
