//! The one rule that gives work to a student. Work is surely theirs if its path names no classmate, and
//! the hand-in's own name has their number and their name, or one of the two and nothing that could
//! be another person. Anything less is a question for the grader.

use super::claim::{Claim, Owner, TellingName};
use super::class::Class;
use super::names;
use super::roster::{By, Mention, Roster, Students};
use super::strangers::{self, Sign, Stranger};
use super::words::{self, Word};
use crate::text;

/// What bears a name in a path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bearer {
    /// Anyone may have made a folder, the grader too.
    Folder,
    /// An archive or a file, which somebody sent under this name.
    Parcel,
    /// A folder or a file that a learning platform has named after whoever handed it in.
    Platform,
}

/// What one name in a path says.
#[derive(Clone)]
struct Clue {
    bearer: Bearer,
    mentions: Vec<Mention>,
    strangers: Vec<Stranger>,
    is_one_word: bool,
}

/// What the names in a path say about whose it is, from the outermost.
#[derive(Clone, Default)]
pub struct Clues(Vec<Clue>);

impl Clue {
    fn of(words: &[Word], bearer: Bearer, class: &Class) -> Self {
        let mentions = class.mentions(words);
        let strangers = strangers::among(words, &mentions, class);
        Self { bearer, mentions, strangers, is_one_word: words.len() == 1 }
    }

    /// The clue of what a platform wrote about a student. Its numbers are its own ids.
    fn of_a_platform(student: &str, class: &Class) -> Self {
        const SHORTEST_ID: usize = 3;
        let mut clue = Self::of(&words::split(student), Bearer::Platform, class);
        clue.mentions.retain(|m| m.by != By::ShortNumber || m.text.len() >= SHORTEST_ID);
        for mention in clue.mentions.iter_mut().filter(|m| m.by == By::ShortNumber) {
            mention.by = By::Number;
        }
        let has_an_account = clue.has(&[By::Number, By::Login]);
        clue.strangers.retain(|stranger| !has_an_account && stranger.sign != Sign::Number);
        clue
    }

    fn has(&self, ways: &[By]) -> bool {
        self.mentions.iter().any(|mention| ways.contains(&mention.by))
    }

    fn has_a_name(&self) -> bool {
        self.has(&[By::Name, By::Pinyin, By::Sound])
    }

    /// The students whom it means: both of `张三 李四`, but 张三 alone beside 李四's number, since people
    /// mistype a number far more often than their name. Of namesakes it means neither.
    fn meant(&self) -> Students {
        let by = |ways: &'static [By]| self.mentions.iter().filter(|m| ways.contains(&m.by));
        let numbered = students_of(by(&[By::Number, By::Login]));
        let mut named = Students::new();
        for name in by(&[By::Name, By::Pinyin, By::Sound]) {
            let with_a_number = &name.students & &numbered;
            let students = if with_a_number.is_empty() { &name.students } else { &with_a_number };
            // `liuyang` is far more often a 刘洋 who is not on the roster than a rare reading of 陆洋.
            if students.len() > 1 || (name.by == By::Sound && name.text.is_ascii()) {
                return Students::new();
            }
            named.extend(students);
        }
        if named.is_empty() || !named.is_disjoint(&numbered) { &named | &numbered } else { named }
    }

    /// Whether it is what one person handed in, and no folder in which a grader has put that.
    fn is_a_hand_in(&self) -> bool {
        let has = |sign| self.strangers.iter().any(|stranger| stranger.sign == sign);
        self.bearer != Bearer::Folder || (has(Sign::Number) && has(Sign::ChineseName))
    }

    /// Whether it has a name and the same student's seat: `04_学生丁`.
    fn has_a_name_with_its_seat(&self) -> Option<&Mention> {
        let mut seats = self.mentions.iter().filter(|mention| mention.by == By::ShortNumber);
        seats.find(|seat| {
            self.mentions.iter().any(|name| name.by == By::Name && name.students == seat.students)
        })
    }
}

impl Clues {
    /// The clues of one file's or folder's name.
    pub fn of(name: &str, bearer: Bearer, class: &Class) -> Self {
        let clues = Self::as_written(name, bearer, class);
        match names::in_the_other_encoding(name)
            .map(|other| Self::as_written(&other, bearer, class))
        {
            Some(other) if other.has(By::Name) && !clues.has(By::Name) => other,
            _ => clues,
        }
    }

    fn as_written(name: &str, bearer: Bearer, class: &Class) -> Self {
        let of_a_file = |name| Clue::of(&words::split(&names::plain_stem(name)), bearer, class);
        match class.platforms.student_and_file(name) {
            Some((student, file)) => {
                Self(vec![Clue::of_a_platform(&student, class), of_a_file(file)])
            }
            None => Self(vec![of_a_file(name)]),
        }
    }

    /// Adds the clues of the folders and files below.
    pub fn and(mut self, inner: &Self) -> Self {
        self.0.extend_from_slice(&inner.0);
        self
    }

    pub fn without_short_numbers(mut self) -> Self {
        for clue in &mut self.0 {
            clue.mentions.retain(|mention| mention.by != By::ShortNumber);
        }
        self
    }

    /// Keeps only the strangers that pass a test.
    pub fn with_strangers(mut self, test: impl Fn(&Stranger) -> bool) -> Self {
        for clue in &mut self.0 {
            clue.strangers.retain(&test);
        }
        self
    }

    pub fn names_nobody(&self) -> bool {
        self.mentions().next().is_none()
    }

    pub fn says_nothing(&self) -> bool {
        self.names_nobody() && self.0.iter().all(|clue| clue.strangers.is_empty())
    }

    fn mentions(&self) -> impl Iterator<Item = &Mention> {
        self.0.iter().flat_map(|clue| &clue.mentions)
    }

    fn has(&self, by: By) -> bool {
        self.mentions().any(|mention| mention.by == by)
    }

    /// Everyone who is mentioned.
    pub fn students(&self) -> Students {
        students_of(self.mentions())
    }

    /// What the clues of one name tell, if they mention anybody.
    pub fn into_telling_name(self, name: &str) -> Option<TellingName> {
        let clues = self.without_short_numbers();
        let mentions: Vec<Students> = clues.mentions().map(|m| m.students.clone()).collect();
        let meant = clues.0.iter().flat_map(Clue::meant).collect();
        if mentions.is_empty() {
            None
        } else {
            Some(TellingName { name: name.into(), mentions, meant })
        }
    }

    pub fn claim(&self, roster: &Roster) -> Claim {
        let path = self.without_versions();
        let named = path.students();
        let is_telling = |clue: &Clue| clue.mentions.iter().any(|m| m.by != By::ShortNumber);
        let has_a_mention = |clue: &Clue| !clue.mentions.is_empty();
        let Some(own) =
            path.0.iter().position(is_telling).or(path.0.iter().position(has_a_mention))
        else {
            return Claim::default();
        };
        let fitting = fitting(&named, path.mentions());
        // A number tells namesakes apart, but the 2 of `张伟-2` may be a version.
        let seats_aside = path.0.iter().flat_map(|clue| {
            clue.mentions.iter().filter(|m| {
                m.by != By::ShortNumber || clue.is_one_word || !is_telling(&path.0[own])
            })
        });
        let namesakes = self::fitting(&named, seats_aside);

        let names = roster.listed(&named);
        let several = text!(
            "its path fits more than one student: {names}",
            "其路径指向不止一名学生：{names}"
        );
        let owner =
            Owner::OneOf(if fitting.is_empty() { named.clone() } else { namesakes.clone() });
        let unsure = Claim { owner, named, doubt: Some(several), ..Claim::default() };
        match fitting.first() {
            None => Claim { likeliest: path.meant_in_a_dispute(own), ..unsure },
            Some(_) if namesakes.len() > 1 => Claim { is_among_namesakes: true, ..unsure },
            Some(&student) => path.claim_of_one(student, own, roster),
        }
    }

    /// The path without the short numbers that cannot be seats: all of them beside a long number or
    /// in a platform's name, and the 2 of `04_学生丁-2`.
    fn without_versions(&self) -> Self {
        let is_identified = |clue: &Clue| {
            clue.has(&[By::Number, By::Login])
                || (clue.bearer == Bearer::Platform && clue.has_a_name())
        };
        if self.0.iter().any(is_identified) {
            return self.clone().without_short_numbers();
        }
        let mut path = self.clone();
        let mut seat = None;
        for clue in &mut path.0 {
            seat = seat.or(clue.has_a_name_with_its_seat().map(|seat| seat.students.clone()));
            if let Some(seat) = &seat {
                clue.mentions.retain(|m| m.by != By::ShortNumber || m.students == *seat);
            }
        }
        path
    }

    /// Whose work a path probably is that names classmates. `own` is the index of its first telling name.
    fn meant_in_a_dispute(&self, own: usize) -> Students {
        let outer = &self.0[own];
        let meant = outer.meant();
        let Some(inner) = self.0[own..].iter().rfind(|clue| !clue.meant().is_subset(&meant)) else {
            return meant;
        };
        let names_its_sender = outer.has_a_name() || outer.bearer == Bearer::Platform;
        match (outer.bearer, inner.bearer) {
            _ if inner.meant().is_superset(&meant) || !names_its_sender => inner.meant(),
            // 张三 has sent `张三/李四.zip` for 李四, but in `张三.zip/李四/` the project was copied.
            (Bearer::Folder, Bearer::Parcel | Bearer::Platform) => inner.meant(),
            (Bearer::Parcel | Bearer::Platform, Bearer::Folder) => meant,
            _ => Students::new(),
        }
    }

    /// The claim of a path that mentions one student alone, first in the name at `own`.
    fn claim_of_one(&self, student: usize, own: usize, roster: &Roster) -> Claim {
        let name = &roster.students[student];
        let clue = &self.0[own];
        let only = Students::from([student]);
        let unsure = |owner, likeliest, doubt| Claim {
            owner,
            likeliest,
            doubt: Some(doubt),
            ..Claim::sure(student)
        };
        let has_both = clue.has_a_name() && clue.has(&[By::Number, By::Login]);

        if clue.mentions.iter().all(|m| m.by == By::ShortNumber) && !clue.is_one_word {
            let number = &clue.mentions[0].text;
            let doubt = text!(
                "only the number {number} points to {name}, and that may count something else",
                "只有数字 {number} 指向 {name}，而它也可能是别的编号"
            );
            return unsure(Owner::Unknown, Students::new(), doubt);
        }
        let mut strangers = self.strangers_that_matter(own, has_both);
        strangers
            .retain(|(_, stranger)| !roster.index.is_part_of_the_name(&stranger.text, student));
        if let Some((_, first)) = strangers.first() {
            // The work may well be that of 孙七 in `2026001_孙七`, `张三/孙七.zip` and `孙七.zip/张三`.
            let is_a_rival = |&(at, stranger): &(usize, &Stranger)| match stranger.sign {
                Sign::LongerName => true,
                _ if at < own => self.0[at].is_a_hand_in(),
                sign => at > own || (sign == Sign::ChineseName && !clue.has_a_name()),
            };
            let likeliest =
                if strangers.iter().any(is_a_rival) { Students::new() } else { clue.meant() };
            let owner =
                if first.sign == Sign::LongerName { Owner::Unknown } else { Owner::OneOf(only) };
            let doubt =
                text!("its path names {name}, but also has ", "其路径指向 {name}，但还含有");
            return unsure(owner, likeliest, doubt.followed_by(&first.in_words()));
        }
        if clue.has(&[By::Sound]) && !clue.has(&[By::Number, By::Name, By::Login, By::Pinyin]) {
            let doubt = text!(
                "the name in its path only sounds like that of {name}",
                "其路径中的姓名只是与 {name} 同音"
            );
            return unsure(Owner::OneOf(only), clue.meant(), doubt);
        }
        Claim::sure(student)
    }

    /// The strangers who may have handed in what the name at `own` claims, each with its index.
    fn strangers_that_matter(&self, own: usize, has_both: bool) -> Vec<(usize, &Stranger)> {
        let is_a_parcel = self.0[own].bearer != Bearer::Folder;
        // `张三/孙七.zip` may be work that 张三 collected. Whatever is in `张三.zip`, 张三 sent it.
        let first_parcel = self.0[own..].iter().position(|clue| clue.bearer != Bearer::Folder);
        let last = first_parcel.map_or(self.0.len(), |offset| own + offset);
        let mut strangers = Vec::new();
        for (at, clue) in self.0.iter().enumerate() {
            for stranger in &clue.strangers {
                let matters = if has_both {
                    // Above `2026001_张三.zip`, a folder's number or odd word is the grader's.
                    at < own
                        && (clue.is_a_hand_in()
                            || !is_a_parcel
                            || stranger.sign == Sign::ChineseName)
                } else if stranger.sign == Sign::UnknownCharacter {
                    at <= own && !self.0[own].has_a_name()
                } else {
                    at <= own || (at <= last && stranger.sign.is_strong())
                };
                if matters {
                    strangers.push((at, stranger));
                }
            }
        }
        strangers
    }
}

fn students_of<'a>(mentions: impl Iterator<Item = &'a Mention>) -> Students {
    mentions.flat_map(|mention| mention.students.iter().copied()).collect()
}

/// The students who fit every mention.
fn fitting<'a>(students: &Students, mentions: impl Iterator<Item = &'a Mention>) -> Students {
    mentions.fold(students.clone(), |fitting, mention| &fitting & &mention.students)
}
