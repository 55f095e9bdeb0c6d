//! Follow-through. A finding above a failed mode is inherited, unless it is a named mistake that the
//! lower one cannot have caused. So a doubt goes the student's way, and a second mistake is sometimes forgiven.

use super::history::{History, ModeRecord};
use crate::check::finding::Code::{self, *};
use crate::check::finding::{Fault, OtherFilter};
use crate::check::groups::{
    ANYTHING, BLENDS, COLORS, COUNTS, LEVELS, OWN_LEVELS, PLACES, POSITIONS, UNNAMED, WEIGHTS,
    WRONG_BLENDS,
};
use crate::host::mode::Classic;

/// Kinds of mistake, each with the named findings as which it can disguise itself in the modes that
/// are built on it.
#[rustfmt::skip]
const DISGUISES: [(&[Code], &[&[Code]]); 16] = [
    // Nothing that is measured through these can be believed.
    (&[Mismatch, NotFinite, LevelUnwanted, FetchFromBase, LevelPosition], ANYTHING),
    (&[PositionWrong], &[COLORS, POSITIONS, LEVELS, OWN_LEVELS, BLENDS, COUNTS, PLACES]),
    // Levels and probes are measured as shares of the weight.
    (&[WeightsSum], &[COLORS, WEIGHTS, LEVELS, BLENDS, COUNTS, &[LevelMissing, ProbesOffCentre, ProbesSpread]]),
    // A lone probe may be handed to mode 4, and then only some footprints have its mistake.
    (&[ColorChanged, NotImplemented, BlendVanishes], &[COLORS]),
    (&[PositionOffset], &[&[OneProbe, ProbesOffCentre, LevelPosition]]),
    // A level or a probe whose texels have no weight is not seen.
    (&[WeightsConstant], &[&[BlendWeight, NoBlend], COUNTS]),
    (&[CornerRounded], &[WEIGHTS, POSITIONS]),
    // One `lerp` or `fract` of the student's own may serve the four texels and the two levels.
    (&[WeightsReversed, WeightsUnits, WeightsWrong], &[&[BlendWeight]]),
    (&[WeightsUnits], &[&[BlendWithoutFract]]),
    (LEVELS, &[LEVELS]),
    (&[LevelMissing, LevelMAdded, LevelRounding], &[LEVELS]),
    // A level that is held, or negative, has no fraction to blend by.
    (&[ReadsOutside, LevelConstant, LevelMAdded, LevelCapTooLow, LevelFloorTooHigh], &[BLENDS]),
    // A derivative that is measured wrongly changes N, and which of the two is the longer.
    (&[LevelWrong, LevelAxis, LevelConstant], &[LEVELS, OWN_LEVELS, BLENDS, COUNTS, PLACES]),
    (&[LevelScaled, LevelMissing, LevelAspect, LevelFixedSize, LevelFloorTooHigh], &[COUNTS]),
    // Weights far outside 0 to 1 change which of the two levels counts most, and whether the other does.
    (&[BlendWithoutFract], &[COUNTS, PLACES]),
    // A probe that reads one level twice seems to be two.
    (BLENDS, &[BLENDS, LEVELS, &[ProbesSpread, ProbesTooMany, LimitIgnored]]),
];

/// The few kinds of mistake that can skip a right mode and show again above it.
const PAST_A_RIGHT_MODE: [(&[Code], &[&[Code]]); 2] = [
    // Mode 2 may ask for its own size, while modes 1 and 3 take the one that they are given.
    (&[PositionWrong, FixedSize, SizeSwapped], &[LEVELS, &[LevelRounding]]),
    // One loop may serve every mode, and divide by a count of 0 in the lower ones.
    (&[NotFinite], &[COUNTS]),
];

/// The mistakes that are one place in the code or one formula, which the diagnosis itself holds
/// against the lower modes. That a lower mode's mistake has the same name proves nothing about them.
const COMPARED_BY_THE_DIAGNOSIS: &[Code] = &[BuiltinSampler, NotImplemented, LevelMAdded];

/// Whether a mode is seen to have the very mistake of a lower one, which no freedom of its own excuses.
pub fn is_shared(fault: &Fault, history: &History) -> bool {
    let is_in_the_texels = [POSITIONS, WEIGHTS, &[PositionWrong]].concat().contains(&fault.code);
    fault.origin.is_some() || (is_in_the_texels && history.first_with(fault.code).is_some())
}

/// Turns each fault of a failed mode that may come from a lower mode's mistake into that mistake.
/// The mode's named mistakes then stand before its unnamed ones.
pub fn assign(record: &mut ModeRecord, history: &History) {
    let work_not_done = work_not_done(record, history);
    let is_misnumbered = record.is_misnumbered(history);
    let mut faults: Vec<Fault> = Vec::new();
    for fault in std::mem::take(&mut record.faults) {
        let cause = cause_of(&fault, record.mode, history);
        let fault = match cause {
            _ if is_misnumbered || work_not_done.contains(&fault.code) => {
                fault.inherited_from(None)
            }
            Some((mode, mistake)) if mistake.code == fault.code => fault.inherited_from(Some(mode)),
            Some((mode, mistake)) => {
                if WRONG_BLENDS.contains(&fault.code) {
                    record.inherited_blend = Some(fault.inherited_from(Some(mode)));
                }
                Fault::new(mistake.code).inherited_from(Some(mode))
            }
            None => fault,
        };
        if !faults.iter().any(|other| (other.code, other.origin) == (fault.code, fault.origin)) {
            faults.push(fault);
        }
    }
    faults.sort_by_key(|fault| fault.origin.is_none() && UNNAMED.contains(&fault.code));
    if let Some(own) = faults.iter_mut().find(|fault| fault.origin.is_none()) {
        own.other_filter = record.other_filter.map(|mode| OtherFilter { mode, is_misnumbered });
    }
    if is_misnumbered {
        // The others would find fault with a filter that is right.
        faults.truncate(1);
    }
    record.faults = faults;
}

/// The faults that no lower mistake excuses, since the mode has not even tried to do its own part.
fn work_not_done(record: &ModeRecord, history: &History) -> &'static [Code] {
    if record.mode.is_anisotropic() && record.only_repeats_a_bilinear_mode(history) {
        &[ProbesTooFew, ProbesSpread, ProbesTogether]
    } else if record.mode == Classic::Trilinear
        && record.seen.main().iter().all(|trial| trial.fetches == 1)
    {
        &[NoBlend]
    } else {
        &[]
    }
}

fn can_look_like(rows: &[(&[Code], &[&[Code]])], mistake: &Fault, fault: &Fault) -> bool {
    rows.iter()
        .any(|(kind, looks)| kind.contains(&mistake.code) && looks.concat().contains(&fault.code))
}

/// A mistake, with the mode whose own it is.
type Cause<'a> = (Classic, &'a Fault);

/// A fault of one mode, and all that may be to blame for it.
struct Inquiry<'a, 'b> {
    fault: &'b Fault,
    /// The mistakes of the lower modes, from the lowest.
    mistakes: Vec<Cause<'a>>,
    /// The modes that are to blame for what is wrong in those that this one is built on.
    culprits: Vec<Classic>,
    /// Mode 4's wrong blend, where that is charged to a mode below it.
    blend: Option<&'a Fault>,
}

/// The faults that a rule is for, and where it looks for their cause.
type Rule = (fn(&Fault) -> bool, for<'a> fn(&Inquiry<'a, '_>) -> Option<Cause<'a>>);

/// The first rule that is for a fault and finds a cause decides.
const RULES: [Rule; 5] = [
    (is_traced, the_mode_that_it_was_traced_to),
    (is_known_by_its_name, a_mistake_of_the_same_name),
    (is_untraced, a_mistake_in_disguise),
    (is_untraced, the_cause_of_mode_4s_blend),
    (is_unnamed, the_nearest_mistake),
];

/// The mistake below `mode` that may account for a fault.
fn cause_of<'a>(fault: &Fault, mode: Classic, history: &'a History) -> Option<Cause<'a>> {
    let inquiry = Inquiry {
        fault,
        mistakes: history.mistakes(),
        culprits: history.culprits_under(mode),
        blend: history.last().and_then(|below| below.inherited_blend.as_ref()),
    };
    RULES.iter().filter(|(is_for, _)| is_for(fault)).find_map(|(_, find)| find(&inquiry))
}

/// Whether the diagnosis itself has followed it down to a lower mode.
fn is_traced(fault: &Fault) -> bool {
    fault.origin.is_some()
}

fn is_untraced(fault: &Fault) -> bool {
    !is_traced(fault)
}

fn is_known_by_its_name(fault: &Fault) -> bool {
    is_untraced(fault) && !COMPARED_BY_THE_DIAGNOSIS.contains(&fault.code)
}

fn is_unnamed(fault: &Fault) -> bool {
    is_untraced(fault) && UNNAMED.contains(&fault.code)
}

/// In the mode that a fault was traced to, the mistake of its name, or else the first.
fn at_the_origin<'a>(fault: &Fault, mistakes: &[Cause<'a>]) -> Option<Cause<'a>> {
    let mut there = mistakes.iter().copied().filter(|&(lower, _)| Some(lower) == fault.origin);
    there.clone().find(|(_, mistake)| mistake.code == fault.code).or(there.next())
}

fn the_mode_that_it_was_traced_to<'a>(inquiry: &Inquiry<'a, '_>) -> Option<Cause<'a>> {
    at_the_origin(inquiry.fault, &inquiry.mistakes)
}

fn a_mistake_of_the_same_name<'a>(inquiry: &Inquiry<'a, '_>) -> Option<Cause<'a>> {
    inquiry.mistakes.iter().copied().find(|(_, mistake)| mistake.code == inquiry.fault.code)
}

fn a_mistake_in_disguise<'a>(inquiry: &Inquiry<'a, '_>) -> Option<Cause<'a>> {
    inquiry.mistakes.iter().copied().find(|(lower, mistake)| {
        let rows =
            if inquiry.culprits.contains(lower) { &DISGUISES[..] } else { &PAST_A_RIGHT_MODE };
        can_look_like(rows, mistake, inquiry.fault)
    })
}

/// The probes have mode 4's blend, whichever mode it is charged to.
fn the_cause_of_mode_4s_blend<'a>(inquiry: &Inquiry<'a, '_>) -> Option<Cause<'a>> {
    let blend = inquiry.blend.filter(|blend| can_look_like(&DISGUISES, blend, inquiry.fault))?;
    at_the_origin(blend, &inquiry.mistakes)
}

/// Of several mistakes, the nearest that the mode is built on is the likeliest.
fn the_nearest_mistake<'a>(inquiry: &Inquiry<'a, '_>) -> Option<Cause<'a>> {
    let mut nearest_first = inquiry.mistakes.iter().rev().copied();
    let built_on = nearest_first.clone().find(|(lower, _)| inquiry.culprits.contains(lower));
    built_on.or(nearest_first.next())
}
