//! The names that learning platforms give to what is handed in.

use super::names::is_digits;

/// The student of Moodle's `name_id_assignsubmission_file_`, as `name_id`.
pub fn moodle_student(name: &str) -> Option<&str> {
    name.split_once("_assignsubmission_").map(|(student, _)| student)
}

/// The student, as `name_id`, and the file's own name in Canvas's `name_id_id_file`. It may have
/// `LATE` after the name.
pub fn canvas_parts(name: &str) -> Option<(String, &str)> {
    let (student, rest) = name.split_once('_')?;
    let rest = rest.strip_prefix("LATE_").or(rest.strip_prefix("late_")).unwrap_or(rest);
    match rest.splitn(3, '_').collect::<Vec<_>>()[..] {
        [id, upload, file] if is_digits(id) && is_digits(upload) && upload.len() >= 3 => {
            Some((format!("{student}_{id}"), file))
        }
        _ => None,
    }
}

/// What Moodle, Blackboard or Brightspace wrote about the student, and the student's own name for
/// the file. Canvas's names are not among these, since people write names like them too.
pub fn student_and_file(name: &str) -> Option<(&str, &str)> {
    name.split_once("_assignsubmission_").or(blackboard_parts(name)).or(brightspace_parts(name))
}

/// Blackboard writes `title_login_attempt_2026-03-01-20-12-54_file`.
fn blackboard_parts(name: &str) -> Option<(&str, &str)> {
    const TIME: &str = "_0000-00-00-00-00-00";
    let shape = name.replace(|c: char| c.is_ascii_digit(), "0");
    let at = shape.find(TIME)?;
    let (title_and_login, _attempt) = name[..at].rsplit_once('_')?;
    Some((title_and_login, &name[at + TIME.len()..]))
}

/// Brightspace writes `id-id - name - date - file`.
fn brightspace_parts(name: &str) -> Option<(&str, &str)> {
    let [ids, student, date_and_file] = name.splitn(3, " - ").collect::<Vec<_>>()[..] else {
        return None;
    };
    if !ids.split_once('-').is_some_and(|(user, folder)| is_digits(user) && is_digits(folder)) {
        return None;
    }
    Some((student, date_and_file.split_once(" - ").map_or("", |(_, file)| file)))
}
