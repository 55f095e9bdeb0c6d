//! `check` on generated solutions. `TEXFILTER_SOLUTIONS=600` asks for more than the quick few.

use crate::common::Sandbox;
use crate::generator;
use crate::support::{codes, failing_modes, json};

fn assert_marked_as_made(sandbox: Sandbox, usual_count: u64) {
    let count = std::env::var("TEXFILTER_SOLUTIONS").map_or(usual_count, |n| n.parse().unwrap());
    let class: Vec<_> = (0..count).map(generator::solution).collect();
    for (seed, solution) in class.iter().enumerate() {
        sandbox.write(&format!("class/{seed:04}/fragment.glsl"), &solution.shader);
    }
    let marks = json(&sandbox.run("check class --format json --timeout 300"));
    let marks = marks["submissions"].as_array().unwrap();
    assert_eq!(marks.len(), class.len());

    let mut lost = 0;
    let mut passed = 0;
    let mut mischarged = 0;
    let mut complaints = String::new();
    for (mark, solution) in marks.iter().zip(&class) {
        let failing = failing_modes(mark);
        let is_own = |mode: &usize| mark["modes"][mode - 1]["inherited"] == false;
        let charged: Vec<_> = failing.iter().copied().filter(is_own).collect();
        lost += usize::from(failing.iter().any(|mode| !solution.failing.contains(mode)));
        passed += usize::from(solution.failing.iter().any(|mode| !failing.contains(mode)));
        mischarged += usize::from(charged != solution.charged);
        if failing != solution.failing || charged != solution.charged {
            let all: Vec<_> = (1..=8).map(|mode| codes(mark, mode)).collect();
            let name = &mark["name"];
            let mistakes = &solution.mistakes;
            let message = &mark["message"];
            complaints +=
                &format!("{name} {mistakes:?}: {failing:?} {charged:?} {all:?} {message}\n");
        }
    }
    println!(
        "of {count}: {lost} lose marks wrongly, {passed} pass wrongly, {mischarged} are charged wrongly"
    );
    // Now and then one mistake hides another, which moves only the follow-through score.
    let is_good = lost + passed == 0 && mischarged <= class.len() / 100;
    assert!(is_good, "{complaints}the class is in {:?}", sandbox.folder.keep());
}

#[test]
fn generated_solutions_get_the_marks_they_were_made_for() {
    assert_marked_as_made(Sandbox::new(), 60);
}

/// A second driver, which clamps a fetch outside the texture and has only GLSL 3.30.
#[cfg(target_os = "linux")]
#[test]
fn softpipe_gives_the_same_marks() {
    assert_marked_as_made(Sandbox::on_softpipe(), 16);
}
