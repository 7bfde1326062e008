//! The per-pixel search of `shaders/render/locate.wgsl`.

use glam::{Mat2, Vec2, Vec4, Vec4Swizzles};

use super::lerp;
use crate::gpu::Texels;
use crate::picture::whole_and_fraction;
use crate::prepare::SearchDomain;
use crate::render::warped::LocatorParams;

const LONGEST_STEP: f32 = 0.03;
const MOST_STEPS: usize = 128;

/// Each vector holds one pair of numbers twice, so that two pixels are looked up at once.
pub struct Locator<'a> {
    motion: Texels<'a>,
    domain: SearchDomain,
    pixels_per_unit: Vec4,
    /// The corners of what the motion covers.
    low: Vec4,
    high: Vec4,
    cells_per_unit: Vec4,
}

fn twice(pair: Vec2) -> Vec4 {
    (pair, pair).into()
}

impl<'a> Locator<'a> {
    pub fn new(LocatorParams { domain, pixels_per_unit, .. }: LocatorParams, motion: Texels<'a>) -> Self {
        let (low, high) = (twice(-domain.margin * domain.extent), twice((1.0 + domain.margin) * domain.extent));
        // The far edge lies just inside the last cell.
        let cells_per_unit = twice((motion.size - 1).as_vec2()) / (high - low) * (1.0 - 4.0 * f32::EPSILON);
        Self { motion, domain, pixels_per_unit: twice(pixels_per_unit), low, high, cells_per_unit }
    }

    /// At two halfway points.
    #[inline(always)]
    fn motion_at(&self, points: Vec4) -> [Vec4; 2] {
        let nearest = Vec4::select(points.cmpgt(self.low), points, self.low).min(self.high);
        let (cells, shares) = whole_and_fraction((nearest - self.low) * self.cells_per_unit);
        let (values, pitch) = (self.motion.values, self.motion.pitch as u32 as usize);
        let within = |x: i32, y: i32, across: Vec4, down: Vec4| {
            let cell = &values[y as u32 as usize * pitch + x as u32 as usize..][..pitch + 2];
            lerp(lerp(cell[0], cell[1], across), lerp(cell[pitch], cell[pitch + 1], across), down)
        };
        let first = within(cells.x, cells.y, shares.xxxx(), shares.yyyy());
        let second = within(cells.z, cells.w, shares.zzzz(), shares.wwww());
        if points == nearest {
            return [first, second];
        }
        let (past, [moved, field]) = (points - nearest, self.domain.outside);
        let outside = |past: Vec2| Vec4::from((moved.rotate(past), field.rotate(past)));
        [first + outside(past.xy()), second + outside(past.zw())]
    }

    /// Goes on by Broyden's method from a `start` whose motion was `found` to miss the `place`.
    #[inline(never)]
    fn search(&self, place: Vec2, start: Vec2, mut found: Vec4, mut inverse: Mat2) -> Vec4 {
        let (mut best, mut best_miss, mut reach) = (start, place - start - found.xy(), 1.0);
        let is_close = |miss: Vec2| miss.length_squared() < self.domain.tolerance * self.domain.tolerance;
        for _ in 1..MOST_STEPS {
            let step = (inverse * best_miss).clamp(Vec2::splat(-LONGEST_STEP), Vec2::splat(LONGEST_STEP)) * reach;
            let [there, _] = self.motion_at(twice(best + step));
            let miss = place - (best + step) - there.xy();
            if is_close(miss) {
                return there;
            }
            let gained = best_miss - miss;
            let surprise = (step - inverse * gained) / gained.length_squared().max(1e-14);
            inverse += Mat2::from_cols(surprise * gained.x, surprise * gained.y);
            if miss.length_squared() < best_miss.length_squared() {
                (best, best_miss, found, reach) = (best + step, miss, there, 1.0);
            } else {
                reach *= 0.6;
            }
        }
        found
    }

    /// Where each pixel of two rows lies in both pictures. `corner` is the centre of the first.
    #[inline(always)]
    pub fn locate(&self, corner: Vec2, seeds: &[[Vec4; 2]], places: &mut [[Vec4; 2]]) {
        let (mut pixels, scale) = (twice(corner) + Vec4::W, self.pixels_per_unit);
        let tolerance = Vec4::splat(self.domain.tolerance * self.domain.tolerance);
        let seed_of = |column: &[Vec4; 2]| Vec4::from((column[0].xy(), column[1].xy()));
        // In three short loops, so that the processor can work on many pixels at once. `places` holds each one's result.
        for (x, (column, places)) in (0..).zip(seeds.iter().zip(&mut *places)) {
            places[0] = (pixels + twice(Vec2::X) * x as f32) / scale - seed_of(column);
        }
        for places in &mut *places {
            *places = self.motion_at(places[0]);
        }
        for (x, (column, places)) in seeds.iter().zip(places).enumerate() {
            let (seed, mut found) = (seed_of(column), *places);
            let miss = seed - Vec4::from((found[0].xy(), found[1].xy()));
            let missed = (miss * miss + (miss * miss).yxwz()).cmpge(tolerance).bitmask();
            if missed != 0 {
                let (wanted, start) = (pixels / scale, pixels / scale - seed);
                let inverse = |y: usize| {
                    let (across, down) = (seeds[x | 1][y] - seeds[x & !1][y], column[1] - column[0]);
                    Mat2::from_cols(Vec2::X - across.xy() * scale.x, Vec2::Y - down.xy() * scale.y)
                };
                if missed & 1 != 0 {
                    found[0] = self.search(wanted.xy(), start.xy(), found[0], inverse(0));
                }
                if missed & 4 != 0 {
                    found[1] = self.search(wanted.zw(), start.zw(), found[1], inverse(1));
                }
            }
            let offset = |found: Vec4| (found.xyxy() + found.zwzw() * Vec4::new(1.0, 1.0, -1.0, -1.0)) * scale;
            *places = [pixels.xyxy() - offset(found[0]), pixels.zwzw() - offset(found[1])];
            pixels += twice(Vec2::X);
        }
    }
}
