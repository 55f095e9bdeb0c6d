//! tar archives, and gzip around one of those or around a single file.

use std::cell::Cell;
use std::io::{self, Read};

use flate2::read::MultiGzDecoder;

use super::{Source, Unpacker, copied, damaged, head_of, interest_in};
use crate::intake::names;
use crate::intake::obstacle::Obstacle;
use crate::text;

/// The most bytes between one file and the next. A long name or an extended header lies there, and
/// is read into memory whole.
const MAX_HEADER: u64 = 1 << 20;

/// A metered reader ends when its allowance is used up. Another owner can renew that.
struct Metered<'a, R> {
    inner: R,
    allowance: &'a Cell<u64>,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (&mut self.inner).take(self.allowance.get()).read(buffer)?;
        self.allowance.set(self.allowance.get() - count as u64);
        Ok(count)
    }
}

pub fn is_tar(head: &[u8]) -> bool {
    head.get(257..262) == Some(b"ustar")
}

impl Unpacker {
    pub(super) fn gzip(&mut self, name: &str, source: Box<dyn Source>) -> Result<(), Obstacle> {
        let mut decoder = MultiGzDecoder::new(source);
        let head = head_of(&mut decoder)?;
        let whole = head.as_slice().chain(decoder);
        let inner_name = name.rsplit_once('.').map_or(name, |(before, _)| before);
        // The oldest kind of tar has no signature.
        if is_tar(&head) || names::extension(name) == "tgz" || names::extension(inner_name) == "tar"
        {
            return self.tar(whole);
        }
        let Some(interest) = interest_in(inner_name, 0) else {
            self.add_unread(inner_name);
            return Ok(());
        };
        let (mut copy, size) = copied(whole.take(self.bytes_left() + 1))?;
        self.charge(size)?;
        self.add(inner_name, interest, size, Ok(&mut copy))
    }

    pub(super) fn tar(&mut self, input: impl Read) -> Result<(), Obstacle> {
        let allowance = Cell::new(MAX_HEADER);
        let mut tar = tar::Archive::new(Metered { inner: input, allowance: &allowance });
        for entry in tar.entries().map_err(damaged)? {
            if allowance.get() == 0 {
                let mib = MAX_HEADER >> 20;
                return Err(Obstacle::TooMuch(text!(
                    "{mib} MiB for a file's name",
                    "文件名至多 {mib} MiB"
                )));
            }
            let mut entry = entry.map_err(damaged)?;
            let size = entry.size();
            self.count(1)?;
            // Even what is skipped has to be unpacked.
            self.charge(size + (MAX_HEADER - allowance.replace(u64::MAX)))?;
            let path = names::decode(&entry.path_bytes());
            let kind = entry.header().entry_type();
            match interest_in(&path, size) {
                Some(interest) if kind.is_file() => {
                    self.add(&path, interest, size, Ok(&mut entry))?
                }
                _ if kind.is_dir() => self.add_unread(&format!("{path}/")),
                _ if kind.is_pax_global_extensions() => {}
                _ => self.add_unread(&path),
            }
            io::copy(&mut entry, &mut io::sink()).map_err(damaged)?;
            allowance.set(MAX_HEADER);
        }
        // A gzip's checksum comes after the padding. Whatever may follow that does no harm.
        match io::copy(&mut tar.into_inner(), &mut io::sink()) {
            Err(error) if error.to_string().contains("checksum") => Err(damaged(error)),
            _ => Ok(()),
        }
    }
}
