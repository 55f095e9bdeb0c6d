//! Archives, made as students' and platforms' programs make them.

use std::io::{Cursor, Write};

use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;

pub type Files<'a> = &'a [(&'a str, &'a [u8])];

pub fn zip(files: Files) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Overwrites every occurrence of `from`, which is as long as `to`.
pub fn patched(mut bytes: Vec<u8>, from: &[u8], to: &[u8]) -> Vec<u8> {
    for at in 0..=bytes.len() - from.len() {
        if bytes[at..].starts_with(from) {
            bytes[at..at + to.len()].copy_from_slice(to);
        }
    }
    bytes
}

/// Sets a field of each entry in a zip's directory.
pub fn with_field(mut zip: Vec<u8>, offset: usize, value: &[u8]) -> Vec<u8> {
    for at in 0..zip.len() {
        if zip[at..].starts_with(b"PK\x01\x02") {
            zip[at + offset..][..value.len()].copy_from_slice(value);
        }
    }
    zip
}

pub fn tar_header(name: &str, size: u64) -> tar::Header {
    let mut header = tar::Header::new_gnu();
    header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
    header.set_size(size);
    header.set_cksum();
    header
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn tar_gz(files: Files) -> Vec<u8> {
    let mut tar = tar::Builder::new(Vec::new());
    for (name, bytes) in files {
        tar.append(&tar_header(name, bytes.len() as u64), *bytes).unwrap();
    }
    gzip(&tar.into_inner().unwrap())
}

/// Stored in one block, in the order given. A name that ends in a slash is a folder's. There are
/// eight entries at most.
#[rustfmt::skip]
pub fn seven_zip(entries: Files) -> Vec<u8> {
    let number = |n: usize| [&[0xff][..], &(n as u64).to_le_bytes()].concat();
    let mut files = Vec::new();
    let mut folder_bits = 0;
    let mut names = vec![0];
    for (i, (name, bytes)) in entries.iter().enumerate() {
        match name.strip_suffix('/') {
            Some(_) => folder_bits |= 0x80 >> i,
            None => files.push(*bytes),
        }
        names.extend(name.trim_end_matches('/').encode_utf16().chain([0]).flat_map(u16::to_le_bytes));
    }
    let bytes = &files.concat()[..];
    let size = number(bytes.len());
    let all_sizes_but_the_last: Vec<u8> = files[..files.len() - 1].iter().flat_map(|file| number(file.len())).collect();
    let header = [
        // The one block, stored.
        &[1, 4, 6, 0, 1, 9][..], &size, &[0, 7, 11, 1, 0, 1, 1, 0, 12], &size, &[0],
        // The files in it.
        &[8, 13, files.len() as u8, 9], &all_sizes_but_the_last, &[0, 0],
        // Which entries have no data, and the names of all.
        &[5, entries.len() as u8, 14, 1, folder_bits, 17], &number(names.len()), &names, &[0, 0],
    ]
    .concat();
    let start = [
        &(bytes.len() as u64).to_le_bytes()[..],
        &(header.len() as u64).to_le_bytes(),
        &crc(&header),
    ]
    .concat();
    [&b"7z\xbc\xaf\x27\x1c\0\x04"[..], &crc(&start), &start, bytes, &header].concat()
}

/// One file, stored, in the format of RAR 1.5 to 4.
pub fn rar(name: &str, bytes: &[u8]) -> Vec<u8> {
    // A block begins with half of its checksum, its type, its flags and its length.
    let block = |kind: u8, flags: u16, fields: &[u8]| {
        let length = 7 + fields.len() as u16;
        let header = [&[kind][..], &flags.to_le_bytes(), &length.to_le_bytes(), fields].concat();
        [&crc(&header)[..2], &header].concat()
    };
    let size = (bytes.len() as u32).to_le_bytes();
    let on_windows = [2];
    let time = [0; 4];
    let version_and_stored = [20, 0x30];
    let attributes = [0x20, 0, 0, 0];
    let file = [
        &size[..],
        &size,
        &on_windows,
        &crc(bytes),
        &time,
        &version_and_stored,
        &(name.len() as u16).to_le_bytes(),
        &attributes,
        name.as_bytes(),
    ]
    .concat();
    [
        &b"Rar!\x1a\x07\0"[..],
        &block(0x73, 0, &[0; 6]),
        &block(0x74, 0x8000, &file),
        bytes,
        &block(0x7b, 0x4000, &[]),
    ]
    .concat()
}

fn crc(bytes: &[u8]) -> [u8; 4] {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum().to_le_bytes()
}
