//! 7z archives.

use std::io::{self, Read};

use sevenz_rust2::{Archive, ArchiveEntry, BlockDecoder, Error, Password};

use super::{
    MAX_DICTIONARY, Source, Unpacker, damaged, dictionary_too_large, ensure_none_left, interest_in,
    seven_zip_memory,
};
use crate::intake::obstacle::Obstacle;

impl Unpacker {
    pub(super) fn seven_zip(&mut self, mut source: Box<dyn Source>) -> Result<(), Obstacle> {
        if seven_zip_memory::needed(&mut source, MAX_DICTIONARY).map_err(damaged)? > MAX_DICTIONARY
        {
            return Err(dictionary_too_large());
        }
        source.rewind().map_err(damaged)?;
        let password = Password::empty();
        let mut archive = Archive::read(&mut source, &password).map_err(explain)?;
        self.count(archive.files.len())?;

        // A block is unpacked as far as its last file of interest.
        let mut wanted = vec![0; archive.blocks.len()];
        for (file, &block) in archive.files.iter().zip(&archive.stream_map.file_block_index) {
            let path = file.name.clone() + if file.is_directory { "/" } else { "" };
            match (interest_in(&path, file.size), block) {
                (None, _) => self.add_unread(&path),
                (Some(_), Some(block)) if file.size > 0 => {
                    *wanted.get_mut(block).ok_or(damaged("a block is missing"))? += 1
                }
                (Some(interest), _) => self.add(&path, interest, 0, Ok(&mut io::empty()))?,
            }
        }
        drop_entries_without_data(&mut archive);
        for (block, mut left) in wanted.into_iter().enumerate().filter(|(_, wanted)| *wanted > 0) {
            let mut outcome = Ok(());
            let decoder = BlockDecoder::new(1, block, &archive, &password, &mut source);
            let read = decoder.for_each_entries(&mut |file, data| {
                outcome = self.file_of_a_block(file, data, &mut left);
                Ok(outcome.is_ok() && left > 0)
            });
            read.map_err(explain)?;
            outcome?;
            ensure_none_left(left)?;
        }
        Ok(())
    }

    /// `left` counts the block's files of interest that are still to come.
    fn file_of_a_block(
        &mut self,
        file: &ArchiveEntry,
        data: &mut dyn Read,
        left: &mut usize,
    ) -> Result<(), Obstacle> {
        self.charge(file.size)?;
        if file.size > 0
            && let Some(interest) = interest_in(&file.name, file.size)
        {
            *left -= 1;
            self.add(&file.name, interest, file.size, Ok(data))?;
        }
        io::copy(data, &mut io::sink()).map_err(damaged)?;
        Ok(())
    }
}

/// The decoder visits as many entries as a block has files, but counts the folders and the empty files
/// between them too, and so stops early. py7zr puts folders there.
fn drop_entries_without_data(archive: &mut Archive) {
    let map = &mut archive.stream_map;
    let entries = std::mem::take(&mut archive.files).into_iter();
    let blocks = std::mem::take(&mut map.file_block_index);
    for (entry, block) in entries.zip(blocks).filter(|(entry, _)| entry.has_stream) {
        if map.file_block_index.last() != Some(&block)
            && let Some(first) = block.and_then(|block| map.block_first_file_index.get_mut(block))
        {
            *first = archive.files.len();
        }
        archive.files.push(entry);
        map.file_block_index.push(block);
    }
}

fn explain(error: Error) -> Obstacle {
    match error {
        Error::UnsupportedCompressionMethod(method) if method.contains("AES") => {
            Obstacle::Encrypted
        }
        Error::PasswordRequired | Error::MaybeBadPassword(_) => Obstacle::Encrypted,
        Error::UnsupportedCompressionMethod(method) => Obstacle::Foreign(format!("7z ({method})")),
        Error::Io(error, _) => damaged(error),
        other => damaged(other),
    }
}
