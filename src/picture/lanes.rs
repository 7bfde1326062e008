//! Rounding four floats at once, in instructions that every processor has.

use glam::{IVec4, Vec4};

/// Adding this leaves a float's nearest whole number in its low bits.
const SHIFT: f32 = (3 << 22) as f32;

/// The floors and what is above them, of values within four million of zero.
#[inline(always)]
pub fn whole_and_fraction(values: Vec4) -> (IVec4, Vec4) {
    let nearest = values + SHIFT;
    let floor = nearest - Vec4::select((nearest - SHIFT).cmpgt(values), Vec4::ONE, Vec4::ZERO);
    (bytemuck::cast::<Vec4, IVec4>(floor).wrapping_sub(IVec4::splat(SHIFT.to_bits() as i32)), values - (floor - SHIFT))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_rounds_down_on_both_sides_of_zero() {
        let (whole, fraction) = whole_and_fraction(Vec4::new(-2.25, 3.0, 16383.5, 0.75));
        assert_eq!((whole, fraction), (IVec4::new(-3, 3, 16383, 0), Vec4::new(0.75, 0.0, 0.5, 0.75)));
    }
}
