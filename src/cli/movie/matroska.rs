//! Just enough of Matroska to hand ffmpeg raw frames that each have their own time.

use glam::UVec2;

use crate::picture::Ratio;

const TICKS_A_SECOND: f64 = 1e6;

/// Every size is written in eight bytes.
fn start_of(id: u32, size: usize) -> Vec<u8> {
    [&id.to_be_bytes()[id.leading_zeros() as usize / 8..], &(size as u64 | 1 << 56).to_be_bytes()].concat()
}

fn element(id: u32, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    [start_of(id, content.len()), content].concat()
}

fn number(id: u32, value: f64) -> Vec<u8> {
    element(id, &[&(value.round() as u64).to_be_bytes()])
}

/// `layout` is the four bytes by which ffmpeg knows a pixel format.
pub fn header(size: UVec2, layout: [u8; 4], rate: Ratio) -> Vec<u8> {
    let (width, height, colour_space) =
        (number(0xB0, size.x.into()), number(0xBA, size.y.into()), element(0x2E_B524, &[&layout]));
    let (track_number, track_type, codec) = (number(0xD7, 1.0), number(0x83, 1.0), element(0x86, &[b"V_UNCOMPRESSED"]));
    let (default_duration, video) =
        (number(0x23_E383, 1e9 / rate.value()), element(0xE0, &[&width, &height, &colour_space]));
    let tracks =
        element(0x1654_AE6B, &[&element(0xAE, &[&track_number, &track_type, &codec, &default_duration, &video])]);
    let info = element(0x1549_A966, &[&number(0x2A_D7B1, 1e9 / TICKS_A_SECOND)]);
    let endless_segment = [0x18, 0x53, 0x80, 0x67, 0xFF];
    [&element(0x1A45_DFA3, &[&element(0x4282, &[b"matroska"])])[..], &endless_segment, &info, &tracks].concat()
}

/// What stands before a frame's bytes: a cluster, with one block.
pub fn frame_start(seconds: f64, bytes: usize) -> Vec<u8> {
    let (timestamp, key_of_first_track) = (number(0xE7, seconds * TICKS_A_SECOND), [0x81, 0, 0, 0x80]);
    let content = [&timestamp[..], &start_of(0xA3, bytes + key_of_first_track.len()), &key_of_first_track].concat();
    [start_of(0x1F43_B675, content.len() + bytes), content].concat()
}
