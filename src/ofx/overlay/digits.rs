//! Numbers drawn as lines, since OpenGL has no text.

use glam::DVec2;

/// Each digit as one stroke through the points of a grid two wide and three high, numbered from the top left:
/// 0 1 / 2 3 / 4 5.
const DIGITS: [&[u8]; 10] = [
    &[0, 1, 5, 4, 0],
    &[1, 5],
    &[0, 1, 3, 2, 4, 5],
    &[0, 1, 3, 2, 3, 5, 4],
    &[0, 2, 3, 1, 5],
    &[1, 0, 2, 3, 5, 4],
    &[1, 0, 4, 5, 3, 2],
    &[0, 1, 5],
    &[2, 0, 1, 5, 4, 2, 3],
    &[3, 2, 0, 1, 5, 4],
];

/// The lines of a number, in screen pixels from its bottom left, with y up.
pub fn lines(number: usize) -> Vec<[DVec2; 2]> {
    let text = number.to_string();
    let strokes = text.bytes().zip(0..).flat_map(|(digit, place)| {
        let point =
            move |index: u8| DVec2::new(f64::from(11 * place + 7 * (index % 2)), f64::from(12 - 6 * (index / 2)));
        DIGITS[usize::from(digit - b'0')].windows(2).map(move |ends| [point(ends[0]), point(ends[1])])
    });
    strokes.collect()
}
