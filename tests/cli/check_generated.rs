//! `check` on generated solutions.

use crate::common::Sandbox;
use crate::effort::Effort;
use crate::generator::{self, Generated};
use crate::support::{charged_modes, codes, failing_modes};

/// The seeds from 0 up, as many as this run tries.
fn first_seeds(counts: [u64; 3]) -> Vec<u64> {
    (0..Effort::count(counts)).collect()
}

/// Every score must be right, and no mode charged that has no mistake of its own. Returns the answers
/// in which a second mistake is forgiven. `seeds` are in rising order, as the rows are.
fn assert_marked_as_made(sandbox: Sandbox, seeds: &[u64]) -> Vec<String> {
    let class: Vec<Generated> = seeds.iter().copied().map(generator::solution).collect();
    for (seed, solution) in seeds.iter().zip(&class) {
        sandbox.write(&format!("class/{seed:04}/fragment.glsl"), &solution.shader);
    }
    let marks = sandbox.rows("class");
    assert_eq!(marks.len(), class.len());

    let mut complaints = String::new();
    let mut forgiven = Vec::new();
    for (mark, solution) in marks.iter().zip(&class) {
        let failing = failing_modes(mark);
        let mut charged = charged_modes(mark);
        if solution.level_may_first_show_in_mode_4 && !charged.contains(&3) {
            charged = charged.into_iter().map(|mode| if mode == 4 { 3 } else { mode }).collect();
        }
        let all: Vec<_> = (1..=8).map(|mode| codes(mark, mode)).collect();
        let account =
            format!("{} {:?}: {failing:?} {charged:?} {all:?}", mark["name"], solution.mistakes);
        let is_fair = charged.first() == solution.charged.first()
            && charged.iter().all(|mode| solution.charged.contains(mode));
        if mark["marked"] == false || failing != solution.failing || !is_fair {
            complaints += &format!("{account} {}\n", mark["message"]);
        } else if charged != solution.charged {
            forgiven.push(account);
        }
    }
    assert!(complaints.is_empty(), "{complaints}the class is in {:?}", sandbox.folder.keep());
    forgiven
}

#[test]
fn generated_solutions_get_the_marks_they_were_made_for() {
    let seeds = first_seeds([2, 40, 600]);
    let forgiven = assert_marked_as_made(Sandbox::new(), &seeds);
    println!(
        "{}\n{} of {} have a mistake forgiven",
        forgiven.join("\n"),
        forgiven.len(),
        seeds.len()
    );
    assert!(25 * forgiven.len() <= seeds.len());
}

/// In the first, a hard-coded size shows in mode 4 like a wrong blend. In the second it hides a wrong
/// level from mode 3, so that mode 4 is charged. In the third, probes that lie too far apart look
/// like the exchanged u and v that they come with.
#[test]
#[ignore = "is slow; .ci/run runs it"]
fn a_mistake_is_charged_once_behind_another() {
    let seeds = [807, 1121, 1451];
    let first_mistakes = seeds.map(|seed| generator::solution(seed).mistakes[0].clone());
    assert_eq!(
        first_mistakes,
        ["base: vec2(640.0, 360.0)", "base: vec2(640.0, 360.0)", "uv: texCoords.yx"]
    );
    assert_marked_as_made(Sandbox::new(), &seeds);
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "is slow; .ci/run runs it"]
fn softpipe_gives_the_same_marks() {
    assert_marked_as_made(Sandbox::on_softpipe(), &first_seeds([1, 1, 32]));
}
