//! Finds how far a JPEG gets, from its markers alone.

use std::collections::HashMap;

const END: u8 = 0xd9;
const SCAN: u8 = 0xda;
/// No picture's data ends in more zeros than this. A longer run is room that a download never filled.
const MOST_FINAL_ZEROS: usize = 16;

#[derive(Debug, PartialEq, Eq)]
pub enum Ending {
    /// The file ends at its end marker.
    Marker,
    /// The file ends within or after the last scan that its picture needs, whose data ends at this
    /// index.
    LastScan(usize),
    Early,
}

pub fn ending(bytes: &[u8]) -> Ending {
    // For each component, a bit for each of its 64 coefficients that no scan has completed.
    let mut lacking: HashMap<u8, u64> = HashMap::new();
    let mut ending = Ending::Early;
    let mut at = 2;
    while let Some(marker) = next_marker(bytes, at) {
        let kind = bytes[marker + 1];
        if kind == END {
            return Ending::Marker;
        }
        // A segment is skipped whole: it may hold a thumbnail with an end marker of its own.
        let Some(segment) = segment_at(bytes, marker + 2) else {
            break;
        };
        at = marker + 4 + segment.len();
        if (0xc0..=0xc2).contains(&kind) {
            lacking =
                segment.iter().skip(6).step_by(3).map(|&component| (component, u64::MAX)).collect();
        } else if kind == SCAN && ending == Ending::Early {
            note_scan(segment, &mut lacking);
            if lacking.values().all(|&coefficients| coefficients == 0) {
                ending = Ending::LastScan(end_of_data(bytes, at));
            }
        }
    }
    ending
}

/// The next marker other than a restart, which is part of a scan's data.
fn next_marker(bytes: &[u8], from: usize) -> Option<usize> {
    let mut pairs = bytes.get(from..)?.windows(2);
    Some(from + pairs.position(|pair| matches!(pair, [0xff, 0xc0..=0xcf | END..=0xfe]))?)
}

/// What follows the length at this index. The length counts its own two bytes.
fn segment_at(bytes: &[u8], at: usize) -> Option<&[u8]> {
    let length = u16::from_be_bytes(*bytes.get(at..)?.first_chunk()?);
    bytes.get(at + 2..at + usize::from(length))
}

/// A scan's header lists its components, then its first and last coefficient and the bits that it leaves out.
fn note_scan(header: &[u8], lacking: &mut HashMap<u8, u64>) {
    let [_, components @ .., first, last, bits] = header else {
        return;
    };
    if bits & 0x0f != 0 {
        return;
    }
    for component in components.iter().step_by(2) {
        for coefficient in *first..=(*last).min(63) {
            lacking.entry(*component).and_modify(|all| *all &= !(1 << coefficient));
        }
    }
}

fn end_of_data(bytes: &[u8], start: usize) -> usize {
    let end = next_marker(bytes, start).unwrap_or(bytes.len());
    let zeros = bytes[start..end].iter().rev().take_while(|&&byte| byte == 0).count();
    if zeros > MOST_FINAL_ZEROS {
        // The first of them may belong to the 0xff before it.
        end - zeros + 1
    } else if bytes[start..end].ends_with(&[0xff]) {
        end - 1
    } else {
        end
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One component, and a thumbnail's end marker in a segment before it.
    const START: &[u8] =
        b"\xff\xd8\xff\xe1\x00\x04\xff\xd9\xff\xc2\x00\x0b\x08\x00\x08\x00\x08\x01\x01\x11\x00";

    fn scan(first: u8, last: u8, bits: u8) -> Vec<u8> {
        vec![0xff, SCAN, 0, 8, 1, 1, 0, first, last, bits, 0x12, 0xff, 0x00, 0x34]
    }

    #[test]
    fn a_picture_needs_every_bit_of_every_coefficient() {
        let mut bytes = START.to_vec();
        for part in [scan(0, 0, 0), scan(1, 63, 0x01), scan(1, 63, 0x10)] {
            assert_eq!(ending(&bytes), Ending::Early);
            bytes.extend(part);
        }
        assert_eq!(ending(&bytes), Ending::LastScan(bytes.len()));
        assert_eq!(ending(&[&bytes[..], &[0; 99]].concat()), Ending::LastScan(bytes.len() + 1));
        assert_eq!(ending(&[&bytes[..], b"\xff\xd9 trailer"].concat()), Ending::Marker);
    }
}
