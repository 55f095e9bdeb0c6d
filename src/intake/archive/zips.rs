//! zip archives.

use std::io::SeekFrom;

use zip::CompressionMethod::{Deflate64, Deflated, Stored};
use zip::result::ZipError;

use super::{Source, Unpacker, damaged, interest_in};
use crate::intake::names;
use crate::intake::obstacle::Obstacle;

impl Unpacker {
    pub(super) fn zip(&mut self, source: Box<dyn Source>) -> Result<(), Obstacle> {
        let mut zip = zip::ZipArchive::new(source).map_err(explain)?;
        self.count(zip.len())?;
        for index in 0..zip.len() {
            let entry = zip.by_index_data(index).map_err(explain)?;
            let path = names::decode(entry.name_raw());
            let size = entry.size();
            let interest = if entry.is_symlink() { None } else { interest_in(&path, size) };
            let Some(interest) = interest else {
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
        Ok(())
    }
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
