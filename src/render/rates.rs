//! How far each band of shape and colour has gone at one α (sections 4 to 6 of Liao et al. 2016).

use std::ops::{Add, Mul};

use glam::{Vec3, Vec4};

use crate::guide::Side;
use crate::settings::{RateCurve, Settings, Style, Timing, View};

/// Each vector holds the low band's rate, the share of the second picture's detail, and one minus the share of the
/// first's. So all six are equal in an ordinary morph.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rates {
    pub shape: Vec3,
    pub color: Vec3,
}

impl Add for Rates {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { shape: self.shape + other.shape, color: self.color + other.color }
    }
}

impl Mul<f32> for Rates {
    type Output = Self;

    fn mul(self, factor: f32) -> Self {
        Self { shape: self.shape * factor, color: self.color * factor }
    }
}

/// The four curves in the order shape, colour, shape detail, colour detail.
pub type Curves = [RateCurve; 4];

fn ready_curves(timing: Timing) -> [RateCurve; 2] {
    const EASE: &str = "0:0,0.1:0.025,0.5:0.5,0.9:0.975,1:1";
    const EARLY: &str = "0:0,0.55:1,1:1";
    const LATE: &str = "0:0,0.45:0,1:1";
    match timing {
        Timing::Auto | Timing::Linear => ["0:0,1:1"; 2],
        Timing::Ease => [EASE; 2],
        Timing::ShapeFirst => [EARLY, LATE],
        Timing::ColorFirst => [LATE, EARLY],
        Timing::Overshoot => ["0:0,0.7:1.2,1:1", "0:0,0.7:1,1:1"],
    }
    .map(|text| text.parse().expect("the ready curves are valid"))
}

/// The curves that are stated. A detail's follows its low band's, and that follows the timing.
fn stated(timing: Timing, curves: [&RateCurve; 4]) -> [Option<RateCurve>; 4] {
    let ready = ready_curves(timing).map(|curve| Some(curve).filter(|_| timing != Timing::Auto));
    let low = |band: usize| curves[band].if_set().cloned().or(ready[band].clone());
    [low(0), low(1), curves[2].if_set().cloned().or(low(0)), curves[3].if_set().cloned().or(low(1))]
}

fn own_curves(style: &Style) -> [Option<RateCurve>; 4] {
    stated(style.timing, [&style.shape_curve, &style.color_curve, &style.shape_high_curve, &style.color_high_curve])
}

/// The curves in force for the whole picture, or for one shape.
pub fn curves(settings: &Settings, style: Option<&Style>) -> Curves {
    let Settings { timing, shape_curve, color_curve, shape_high_curve, color_high_curve, .. } = settings;
    let mut own = style.map(own_curves).unwrap_or_default().into_iter();
    let [linear, _] = ready_curves(Timing::Linear);
    stated(*timing, [shape_curve, color_curve, shape_high_curve, color_high_curve])
        .map(|general| own.next().flatten().or(general).unwrap_or_else(|| linear.clone()))
}

impl Rates {
    /// For the whole picture, or for a shape. A shape's own curves go before all controls.
    pub fn new(settings: &Settings, style: Option<&Style>) -> Self {
        let (curves, own) = (curves(settings, style), style.map(own_curves).unwrap_or_default());
        let (s, alpha) = (settings, settings.alpha.clamp(0.0, 1.0));
        let set = [s.shape_rate, s.color_rate, s.shape_rate, s.color_rate];
        let bands = [s.shape_low, s.color_low, s.shape_high, s.color_high];
        let rates = |low: usize, from_detail: Option<f64>, reflects: bool, overrun: f64| {
            let fixed = |band: usize| bands[band].or(set[band]).filter(|_| own[band].is_none());
            let rate = |band: usize, alpha: f64, overrun: f64| fixed(band).unwrap_or(curves[band].at(alpha) + overrun);
            let high = rate(low + 2, alpha, overrun);
            let reflected = reflects.then(|| rate(low + 2, 1.0 - alpha, -overrun));
            let from_detail = from_detail.filter(|_| own[low + 2].is_none()).or(reflected);
            glam::DVec3::new(rate(low, alpha, overrun), high, from_detail.map_or(high, |share| 1.0 - share))
        };
        let shape = (rates(0, s.shape_high_from, s.reflect_shape, s.alpha - alpha) + s.extrapolation).as_vec3();
        match s.view {
            View::Halfway | View::Mismatch => Self { shape: Vec3::splat(0.5), color: Vec3::splat(0.5) },
            View::From => Self { shape, color: Vec3::ZERO },
            View::To => Self { shape, color: Vec3::ONE },
            _ => Self { shape, color: rates(1, s.color_high_from, s.reflect_color, 0.0).as_vec3() },
        }
    }

    pub fn lerp(self, other: Self, share: f32) -> Self {
        Self {
            shape: self.shape + (other.shape - self.shape) * share,
            color: self.color + (other.color - self.color) * share,
        }
    }

    /// The shares of both pictures and of both their low bands in the colour (equations 4 and 5).
    ///
    /// Equation 5 would change the ordinary morph too, so it sets in as the detail parts from the low band.
    pub fn color_weights(self, contrasts: Option<[f32; 2]>) -> Vec4 {
        /// Less contrast than this is the grain of a flat picture.
        const FAINTEST: f32 = 0.003;
        const MOST_GAIN: f32 = 8.0;
        let (low, details) = (self.color.x, [1.0 - self.color.z, self.color.y]);
        let [from, to] = contrasts.map_or(details, |[first, second]| {
            let wanted = first + (second - first) * low.clamp(0.0, 1.0);
            let parted = (4.0 * parting(self.color)).min(1.0);
            let gain = |own: f32| 1.0 + parted * ((wanted.max(FAINTEST) / own.max(FAINTEST)).min(MOST_GAIN) - 1.0);
            [details[0] * gain(first), details[1] * gain(second)]
        });
        Vec4::new(from, to, 1.0 - low - from, low - to)
    }
}

/// How far the detail's rates are from the low band's. Rounding counts as nothing.
pub fn parting(rates: Vec3) -> f32 {
    Some((rates - rates.x).abs().max_element()).filter(|parting| *parting > 1e-5).unwrap_or(0.0)
}

/// The input that the frame simply is, before any effect mask and mix.
pub fn unwarped_input<'a>(settings: &Settings, styles: impl Iterator<Item = &'a Style>) -> Option<Side> {
    if settings.view.is_result() && settings.mix == 0.0 {
        return Some(Side::From);
    }
    if settings.is_one_picture() {
        let amount = |style: &Style| Rates::new(settings, Some(style)).shape.x;
        let is_still = styles.filter(|style| style.is_guide()).all(|style| amount(style) == 0.0);
        return (is_still && settings.view.is_result()).then_some(Side::From);
    }
    let is_plain = settings.view.is_result() && settings.solo_layer().is_none();
    let general = Rates::new(settings, None);
    let is_end = |side: &Side| general.shape == Vec3::splat(side.alpha()) && general.color == general.shape;
    let side =
        Side::BOTH.into_iter().find(is_end).filter(|side| is_plain && settings.keeps_set_of(*side == Side::To))?;
    styles.filter(|style| style.is_timed()).all(|style| Rates::new(settings, Some(style)) == general).then_some(side)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rates(controls: &str) -> Rates {
        let mut settings = Settings::default();
        controls
            .split(' ')
            .filter_map(|word| word.split_once('='))
            .for_each(|(id, text)| settings.set(id, text).unwrap());
        Rates::new(&settings, None)
    }

    #[test]
    fn a_set_band_goes_before_its_rate_and_that_before_its_curve() {
        let set = rates("alpha=0.25 shapeCurve=0.9 colorCurve=0.9 colorRate=0.5 colorHigh=2 extrapolation=1");
        assert_eq!((set.shape, set.color), (Vec3::splat(1.9), Vec3::new(0.5, 2.0, 2.0)));
        assert_eq!(rates("alpha=1.5 timing=ease"), Rates { shape: Vec3::splat(1.5), color: Vec3::ONE });
        assert!(rates("timing=shape-first").shape.x > 0.95 && rates("timing=shape-first").color.x < 0.05);
        assert!(rates("timing=color-first").color.x > 0.95 && rates("alpha=0.7 timing=overshoot").shape.x > 1.15);
    }

    #[test]
    fn reflection_gives_the_first_pictures_detail_the_curve_run_backward() {
        let both = rates("alpha=0.5 colorHighCurve=0:0,0.5:1,1:1 reflectColor=on");
        assert_eq!(both.color_weights(None), Vec4::new(1.0, 1.0, -0.5, -0.5));
        assert_eq!(parting(rates("alpha=0.3 reflectShape=on").shape), 0.0);
    }

    #[test]
    fn detail_takes_the_contrast_of_the_low_band_that_it_is_put_on() {
        let weights = |controls: &str| rates(controls).color_weights(Some([0.1, 0.05]));
        assert!(weights("colorLow=0 colorHigh=1").abs_diff_eq(Vec4::new(0.0, 2.0, 1.0, -2.0), 1e-3));
        assert!(weights("colorLow=1 colorHigh=0").abs_diff_eq(Vec4::new(0.5, 0.0, -0.5, 1.0), 1e-3));
        assert_eq!(weights("alpha=0.25"), Vec4::new(0.75, 0.25, 0.0, 0.0));
    }
}
