//! zip archives.

use std::io::{self, SeekFrom};

use zip::CompressionMethod::{Deflate64, Deflated, Stored};
use zip::result::ZipError;

use super::{Source, Unpacker, damaged, ensure_none_left, interest_in};
use crate::intake::names;
use crate::intake::obstacle::Obstacle;

const NAME_IS_UTF8: u16 = 1 << 11;
/// A zip that was to be split, and fitted into one file after all, has a mark in front.
const SPLIT_MARK_BYTES: u64 = 4;

impl Unpacker {
    pub(super) fn zip(&mut self, source: Box<dyn Source>) -> Result<(), Obstacle> {
        let mut zip = zip::ZipArchive::new(source).map_err(explain)?;
        // Where a zip has lost its end, the decoder finds that of a zip which is stored in it.
        if zip.offset() > SPLIT_MARK_BYTES {
            return Err(damaged("it is cut off"));
        }
        self.count(zip.len())?;
        let mut visited = 0;
        for index in 0..zip.len() {
            let entry = zip.by_index_data(index).map_err(explain)?;
            let path = match str::from_utf8(entry.name_raw()) {
                Ok(name) if entry.flags().as_u16() & NAME_IS_UTF8 != 0 => name.to_owned(),
                _ => names::decode(entry.name_raw()),
            };
            let size = entry.size();
            let interest = interest_in(&path, size);
            visited += usize::from(interest.is_some());
            let (Some(interest), false) = (interest, entry.is_symlink()) else {
                self.add_unread(&path);
                continue;
            };
            self.charge(size)?;
            let file = if entry.encrypted() {
                Err(Obstacle::Encrypted)
            } else if matches!(entry.compression(), Stored | Deflated | Deflate64) {
                zip.by_index(index).map_err(explain)
            } else {
                Err(unusual())
            };
            match file {
                Ok(mut file) => self.add(&path, interest, size, Ok(&mut file))?,
                Err(obstacle) => self.add(&path, interest, size, Err(obstacle))?,
            }
        }
        // Of two entries with one name, the decoder keeps only the last.
        if zip.has_duplicate_names() {
            let start = zip.central_directory_start();
            let listed = listed_of_interest(&mut zip.into_inner(), start).map_err(damaged)?;
            ensure_none_left(listed.saturating_sub(visited))?;
        }
        Ok(())
    }
}

/// Walks the directory that begins at `start` (APPNOTE 4.3.12).
fn listed_of_interest(source: &mut dyn Source, start: u64) -> io::Result<usize> {
    source.seek(SeekFrom::Start(start))?;
    let mut count = 0;
    let mut record = [0; 46];
    while source.read_exact(&mut record).is_ok() && record.starts_with(b"PK\x01\x02") {
        let field = |at: usize| usize::from(u16::from_le_bytes([record[at], record[at + 1]]));
        let size = field(24) + (field(26) << 16);
        let [name, extra, comment] = [28, 30, 32].map(field);
        let mut rest = vec![0; name + extra + comment];
        source.read_exact(&mut rest)?;
        count += usize::from(interest_in(&names::decode(&rest[..name]), size as u64).is_some());
    }
    Ok(count)
}

/// Whether it is the last volume of a split zip, which is the one that is called `.zip`. Its closing
/// record then gives a volume's number other than 0.
pub fn is_split(source: &mut dyn Source) -> Result<bool, Obstacle> {
    const CLOSING_RECORD: i64 = 22;
    let mut record = [0; CLOSING_RECORD as usize];
    if source.seek(SeekFrom::End(-CLOSING_RECORD)).is_err() {
        return Ok(false);
    }
    source.read_exact(&mut record).map_err(damaged)?;
    // All ones means that the number is elsewhere, in a record of 64 bits.
    Ok(record.starts_with(b"PK\x05\x06")
        && ![[0, 0], [0xff, 0xff]].contains(&[record[4], record[5]]))
}

fn unusual() -> Obstacle {
    Obstacle::Foreign("unusually compressed zip".into())
}

fn explain(error: ZipError) -> Obstacle {
    match error {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => Obstacle::Encrypted,
        ZipError::UnsupportedArchive(_) => unusual(),
        other => damaged(other),
    }
}
