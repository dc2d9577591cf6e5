//! The least Matroska that carries raw frames to ffmpeg with a time for each, which bare frames cannot have.

/// The ticks of a second.
const TIMESCALE: f64 = 1e6;

const EBML: u32 = 0x1A45_DFA3;
const DOC_TYPE: u32 = 0x4282;
const SEGMENT: u32 = 0x1853_8067;
const INFO: u32 = 0x1549_A966;
const TIMESTAMP_SCALE: u32 = 0x2A_D7B1;
const TRACKS: u32 = 0x1654_AE6B;
const TRACK_ENTRY: u32 = 0xAE;
const TRACK_NUMBER: u32 = 0xD7;
const TRACK_TYPE: u32 = 0x83;
const CODEC_ID: u32 = 0x86;
const DEFAULT_DURATION: u32 = 0x23_E383;
const VIDEO: u32 = 0xE0;
const PIXEL_WIDTH: u32 = 0xB0;
const PIXEL_HEIGHT: u32 = 0xBA;
const UNCOMPRESSED_FOURCC: u32 = 0x2E_B524;
const CLUSTER: u32 = 0x1F43_B675;
const TIMESTAMP: u32 = 0xE7;
const SIMPLE_BLOCK: u32 = 0xA3;

/// The length of an element that goes on to the end of the stream.
const UNKNOWN_LENGTH: u64 = (1 << 56) - 1;

/// The start of an element, of whose contents `more` bytes are still to come.
fn opening(id: u32, contents: &[u8], more: u64) -> Vec<u8> {
    let length = 1 << 56 | (contents.len() as u64 + more);
    [&id.to_be_bytes()[id.leading_zeros() as usize / 8..], &length.to_be_bytes(), contents].concat()
}

fn element(id: u32, contents: &[u8]) -> Vec<u8> {
    opening(id, contents, 0)
}

fn number(id: u32, value: u64) -> Vec<u8> {
    element(id, &value.to_be_bytes())
}

/// What comes before the first frame. `length` is the seconds that a frame lasts if no other follows it.
pub(super) fn header([width, height]: [u32; 2], has_alpha: bool, length: f64) -> Vec<u8> {
    let video = [
        number(PIXEL_WIDTH, width.into()),
        number(PIXEL_HEIGHT, height.into()),
        element(UNCOMPRESSED_FOURCC, if has_alpha { b"RGBA" } else { b"RGB\x18" }),
    ];
    let track = [
        number(TRACK_NUMBER, 1),
        number(TRACK_TYPE, 1),
        element(CODEC_ID, b"V_UNCOMPRESSED"),
        number(DEFAULT_DURATION, (length * 1e9).round() as u64),
        element(VIDEO, &video.concat()),
    ];
    [
        element(EBML, &element(DOC_TYPE, b"matroska")),
        opening(SEGMENT, &[], UNKNOWN_LENGTH),
        element(INFO, &number(TIMESTAMP_SCALE, (1e9 / TIMESCALE) as u64)),
        element(TRACKS, &element(TRACK_ENTRY, &track.concat())),
    ]
    .concat()
}

/// What comes before the `bytes` of a frame that starts at `seconds`.
pub(super) fn frame_header(seconds: f64, bytes: u64) -> Vec<u8> {
    // A key frame of track 1, at the cluster's own time.
    let block = opening(SIMPLE_BLOCK, &[0x81, 0, 0, 0x80], bytes);
    opening(CLUSTER, &[number(TIMESTAMP, (seconds * TIMESCALE).round() as u64), block].concat(), bytes)
}
