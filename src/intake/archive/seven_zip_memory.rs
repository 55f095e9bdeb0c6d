//! Finds how much memory a 7z archive asks for. The decoder takes whatever the header says, and
//! does not tell beforehand, so this reads the header as far as its coders.

use std::io::{self, Read, SeekFrom};

use lzma_rust2::{Lzma2Reader, LzmaReader};

use super::Source;

/// Every offset counts from the end of the signature header, which is this long.
const SIGNATURE_HEADER: u64 = 32;

// The format's numbers for the parts of a header.
const HEADER: u8 = 0x01;
const MAIN_STREAMS: u8 = 0x04;
const PACK_INFO: u8 = 0x06;
const SIZES: u8 = 0x09;
const CHECKSUMS: u8 = 0x0a;
const ENCODED_HEADER: u8 = 0x17;
/// The list of blocks, which the format calls folders, starts with these two.
const BLOCKS: [u8; 2] = [0x07, 0x0b];

const LZMA: &[u8] = &[3, 1, 1];
const LZMA2: &[u8] = &[0x21];

/// One step of unpacking a block.
struct Coder {
    method: Vec<u8>,
    properties: Vec<u8>,
    unpacked_size: u64,
}

impl Coder {
    fn dictionary(&self) -> u64 {
        match (&self.method[..], &self.properties[..]) {
            (LZMA, &[_, a, b, c, d, ..]) => {
                u64::from(u32::from_le_bytes([a, b, c, d])).min(self.unpacked_size)
            }
            (LZMA2, &[bits, ..]) => (2 + u64::from(bits & 1)) << (bits.min(40) / 2 + 11),
            _ => 0,
        }
    }
}

/// The bytes of its header or of its largest block's dictionaries, whichever is more. It stops
/// reading once that is known to pass `limit`.
pub fn needed(source: &mut dyn Source, limit: u64) -> io::Result<u64> {
    let start = bytes(source, SIGNATURE_HEADER)?;
    let [offset, size] = [12, 20]
        .map(|at| start[at..at + 8].iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte)));
    if size > limit {
        return Ok(size);
    }
    source.seek(SeekFrom::Start(SIGNATURE_HEADER.saturating_add(offset)))?;
    let mut header = bytes(source, size)?;

    if let [ENCODED_HEADER, ref rest @ ..] = header[..] {
        let (position, blocks) = streams(&mut &rest[..])?;
        let coders = blocks.first().map_or(&[][..], |coders| coders);
        let for_header = coders
            .iter()
            .map(|coder| coder.dictionary().max(coder.unpacked_size))
            .max()
            .unwrap_or(0);
        // More coders than one mean encryption, which the decoder will refuse.
        let ([coder], true) = (coders, for_header <= limit) else {
            return Ok(for_header);
        };
        source.seek(SeekFrom::Start(SIGNATURE_HEADER.saturating_add(position)))?;
        let dictionary = coder.dictionary() as u32;
        let size = coder.unpacked_size;
        header = match (&coder.method[..], coder.properties.first()) {
            (LZMA, Some(&bits)) => {
                bytes(&mut LzmaReader::new_with_props(source, size, bits, dictionary, None)?, size)?
            }
            (LZMA2, _) => bytes(&mut Lzma2Reader::new(source, dictionary, None), size)?,
            _ => bytes(source, size).unwrap_or_default(),
        };
    }
    let [HEADER, MAIN_STREAMS, ref rest @ ..] = header[..] else {
        return Ok(0);
    };
    let (_, blocks) = streams(&mut &rest[..])?;
    Ok(blocks.iter().map(|coders| coders.iter().map(Coder::dictionary).sum()).max().unwrap_or(0))
}

/// Where the packed data starts, and the coders of each block.
fn streams(header: &mut &[u8]) -> io::Result<(u64, Vec<Vec<Coder>>)> {
    let mut position = 0;
    if take(header, PACK_INFO) {
        position = number(header)?;
        let count = number(header)?;
        if take(header, SIZES) {
            skip_numbers(header, count)?;
        }
        if take(header, CHECKSUMS) {
            let mut present = count;
            if byte(header)? == 0 {
                present = bytes(header, count.div_ceil(8))?
                    .iter()
                    .map(|bits| u64::from(bits.count_ones()))
                    .sum();
            }
            bytes(header, present.saturating_mul(4))?;
        }
        byte(header)?;
    }
    let mut blocks = Vec::new();
    if BLOCKS.iter().all(|&id| take(header, id)) {
        let count = number(header)?;
        byte(header)?;
        for _ in 0..count {
            blocks.push(block(header)?);
        }
        byte(header)?;
        // Every coder in use has one output.
        for coder in blocks.iter_mut().flatten() {
            coder.unpacked_size = number(header)?;
        }
    }
    Ok((position, blocks))
}

fn block(header: &mut &[u8]) -> io::Result<Vec<Coder>> {
    const METHOD_LENGTH: u8 = 0x0f;
    const HAS_STREAM_COUNTS: u8 = 0x10;
    const HAS_PROPERTIES: u8 = 0x20;
    let mut coders = Vec::new();
    let mut inputs: u64 = 0;
    for _ in 0..number(header)? {
        let flags = byte(header)?;
        let method = bytes(header, u64::from(flags & METHOD_LENGTH))?;
        let [own_inputs, _] = if flags & HAS_STREAM_COUNTS != 0 {
            [number(header)?, number(header)?]
        } else {
            [1, 1]
        };
        inputs = inputs.saturating_add(own_inputs);
        let length = if flags & HAS_PROPERTIES != 0 { number(header)? } else { 0 };
        coders.push(Coder { method, properties: bytes(header, length)?, unpacked_size: 0 });
    }
    // How the coders are joined, and which of their inputs are packed data.
    let joints = (coders.len() as u64).saturating_sub(1);
    let packed = inputs.saturating_sub(joints);
    skip_numbers(header, 2 * joints)?;
    skip_numbers(header, if packed > 1 { packed } else { 0 })?;
    Ok(coders)
}

fn take(header: &mut &[u8], id: u8) -> bool {
    let is_next = header.first() == Some(&id);
    *header = &header[usize::from(is_next)..];
    is_next
}

fn bytes(input: &mut dyn Read, count: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if input.take(count).read_to_end(&mut bytes)? as u64 != count {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    Ok(bytes)
}

fn byte(header: &mut &[u8]) -> io::Result<u8> {
    Ok(bytes(header, 1)?[0])
}

/// The first byte has a leading one for each byte that follows, and then the number's highest bits.
fn number(header: &mut &[u8]) -> io::Result<u64> {
    let first = byte(header)?;
    let more = first.leading_ones();
    let highest = u64::from(first) & (0xff >> more);
    Ok(bytes(header, more.into())?
        .iter()
        .rev()
        .fold(highest, |sum, &byte| sum << 8 | u64::from(byte)))
}

fn skip_numbers(header: &mut &[u8], count: u64) -> io::Result<()> {
    for _ in 0..count {
        number(header)?;
    }
    Ok(())
}
