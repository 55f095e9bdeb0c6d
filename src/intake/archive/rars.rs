//! RAR archives. The decoder is young, so a file counts only if it passes the archive's checksum,
//! and the decoder is held to limits of memory and time.

use std::cell::RefCell;
use std::io::{self, Seek, Write};
use std::rc::Rc;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use rars::{
    ArchiveMember, ArchiveMemberDetail, ArchiveMemberHash, ArchiveReadOptions, ArchiveReader,
    ErrorKind, ExtractionDecision, ExtractionErrorAction, ReadCancellation,
};
use tempfile::SpooledTempFile;

use super::{
    MAX_DICTIONARY, MAX_ENTRIES, Source, Unpacker, damaged, ensure_none_left, interest_in,
    temporary_file,
};
use crate::intake::names;
use crate::intake::obstacle::Obstacle;
use crate::intake::tree::Interest;
use crate::text;

/// An archive gets this long, and a second more for each of its mebibytes.
const MOST_SECONDS: u64 = 120;

/// A temporary file that the decoder writes to, and that is read once it is done.
#[derive(Clone)]
struct SharedFile(Rc<RefCell<SpooledTempFile>>);

impl Write for SharedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A pending file is being unpacked. It has passed its checksum if the decoder goes on without an error.
struct Pending {
    path: String,
    interest: Interest,
    size: u64,
    data: Result<SharedFile, Obstacle>,
}

/// The state that the decoder's calls back to us share.
struct Extraction<'a> {
    unpacker: &'a mut Unpacker,
    /// In a solid archive every file depends on those before it.
    is_solid: bool,
    wanted: usize,
    pending: Option<Pending>,
    outcome: Result<(), Obstacle>,
}

impl Unpacker {
    pub(super) fn rar(&mut self, source: Box<dyn Source>) -> Result<(), Obstacle> {
        let cancellation = ReadCancellation::new();
        let patience = Duration::from_secs(MOST_SECONDS + (self.size >> 20));
        let options = ArchiveReadOptions::new()
            .with_cancellation(&cancellation)
            .with_max_header_count(MAX_ENTRIES as u64)
            .with_max_header_bytes(MAX_DICTIONARY)
            .with_max_total_output_bytes(self.bytes_left())
            .with_rar50_dictionary_size_limit(MAX_DICTIONARY);
        thread::scope(|scope| {
            let (_until_done, done) = mpsc::channel::<()>();
            let cancellation = &cancellation;
            scope.spawn(move || {
                if done.recv_timeout(patience) == Err(mpsc::RecvTimeoutError::Timeout) {
                    cancellation.cancel();
                }
            });
            self.rar_within_limits(source, options)
        })
    }

    fn rar_within_limits(
        &mut self,
        source: Box<dyn Source>,
        options: ArchiveReadOptions,
    ) -> Result<(), Obstacle> {
        let archive = ArchiveReader::read_reader_with_options(source, options)
            .map_err(|error| explain(&error))?;
        let members: Vec<ArchiveMember> = archive.members().collect();
        if members.is_empty() {
            return Err(damaged("RAR: no file is in it"));
        }
        if members.iter().any(|member| member.meta.is_split_before || member.meta.is_split_after) {
            return Err(Obstacle::Split);
        }
        self.count(members.len())?;
        let mut wanted = 0;
        for member in &members {
            match interest(member) {
                Some(_) => wanted += 1,
                None => self.add_unread(&path(member)),
            }
        }

        let is_solid = members.iter().any(ArchiveMember::is_solid);
        let extraction = RefCell::new(Extraction {
            unpacker: self,
            is_solid,
            wanted,
            pending: None,
            outcome: Ok(()),
        });
        let read = archive.extract_with_control_and_errors(
            options,
            |member| Ok(extraction.borrow_mut().decide(member)),
            |_, error| {
                if let Some(pending) = &mut extraction.borrow_mut().pending {
                    pending.data = Err(explain(error));
                }
                Ok(ExtractionErrorAction::Continue)
            },
        );
        read.map_err(|error| explain(&error))?;
        let mut extraction = extraction.into_inner();
        extraction.add_pending()?;
        extraction.outcome?;
        ensure_none_left(extraction.wanted)
    }
}

impl Extraction<'_> {
    fn decide(&mut self, member: &ArchiveMember) -> ExtractionDecision {
        self.try_to_decide(member).unwrap_or_else(|obstacle| {
            self.outcome = Err(obstacle);
            ExtractionDecision::Stop
        })
    }

    fn try_to_decide(&mut self, member: &ArchiveMember) -> Result<ExtractionDecision, Obstacle> {
        self.add_pending()?;
        if self.wanted == 0 {
            return Ok(ExtractionDecision::Stop);
        }
        let size = member.meta.unpacked_size;
        if let Some(interest) = interest(member) {
            self.wanted -= 1;
            let data = if member.meta.is_encrypted {
                Err(Obstacle::Encrypted)
            } else if has_checksum(member) {
                Ok(SharedFile(Rc::new(RefCell::new(temporary_file()))))
            } else {
                Err(Obstacle::Foreign("RAR without checksums".into()))
            };
            self.pending = Some(Pending { path: path(member), interest, size, data: data.clone() });
            if let Ok(file) = data {
                self.unpacker.charge(size)?;
                return Ok(ExtractionDecision::Extract(Box::new(file)));
            }
        }
        if self.is_solid && !member.meta.is_directory && !member.meta.is_redirection {
            self.unpacker.charge(size)?;
            return Ok(ExtractionDecision::Extract(Box::new(io::sink())));
        }
        Ok(ExtractionDecision::Skip)
    }

    fn add_pending(&mut self) -> Result<(), Obstacle> {
        let Some(Pending { path, interest, size, data }) = self.pending.take() else {
            return Ok(());
        };
        match data {
            Ok(SharedFile(shared)) => {
                let mut file = shared.borrow_mut();
                file.rewind().map_err(damaged)?;
                self.unpacker.add(&path, interest, size, Ok(&mut *file))
            }
            Err(obstacle) => self.unpacker.add(&path, interest, size, Err(obstacle)),
        }
    }
}

fn path(member: &ArchiveMember) -> String {
    let name = &member.meta.name;
    let path = if member.name_is_unicode() {
        String::from_utf8_lossy(name).into_owned()
    } else {
        names::decode(name)
    };
    if member.meta.is_directory { path + "/" } else { path }
}

fn interest(member: &ArchiveMember) -> Option<Interest> {
    if member.meta.is_redirection {
        None
    } else {
        interest_in(&path(member), member.meta.unpacked_size)
    }
}

/// Only the newest RAR format can leave a file's checksum out.
fn has_checksum(member: &ArchiveMember) -> bool {
    match &member.detail {
        ArchiveMemberDetail::Rar50Plus { crc32, hash, .. } => {
            member.meta.unpacked_size == 0
                || crc32.is_some()
                || matches!(hash, Some(ArchiveMemberHash::Blake2sp(_)))
        }
        _ => true,
    }
}

fn explain(error: &rars::Error) -> Obstacle {
    match error.kind() {
        ErrorKind::PasswordRequired | ErrorKind::BadPassword => Obstacle::Encrypted,
        ErrorKind::ResourceLimit | ErrorKind::Cancelled => {
            Obstacle::TooMuch(text!("memory and time for a RAR", "RAR 可用的内存和时间"))
        }
        // The crate is built without its ciphers.
        _ if matches!(
            error.root_cause(),
            rars::Error::FeatureDisabled { feature: "encryption" }
        ) =>
        {
            Obstacle::Encrypted
        }
        ErrorKind::UnsupportedFeature => Obstacle::Foreign(format!("these RAR ({error})")),
        _ => damaged(format!("RAR: {error}")),
    }
}
