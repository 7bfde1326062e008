//! The two curves of high dynamic range, from ITU-R BT.2100. Light is 1 at the reference white of BT.2408.

/// Of PQ's 10,000 nits.
const PQ_WHITE: f32 = 203.0 / 10_000.0;
const PQ_POWERS: [f32; 2] = [2610.0 / 16384.0, 2523.0 / 32.0];
const PQ: [f32; 3] = [3424.0 / 4096.0, 2413.0 / 128.0, 2392.0 / 128.0];

/// The scene's light at a signal of 75%.
const HLG_WHITE: f32 = 0.264_963;
const HLG_GAMMA: f32 = 1.2;
const HLG: [f32; 3] = [0.178_832_77, 0.284_668_92, 0.559_910_7];

pub fn light_from_pq(value: f32) -> f32 {
    let root = value.clamp(0.0, 1.0).powf(PQ_POWERS[1].recip());
    ((root - PQ[0]).max(0.0) / (PQ[1] - PQ[2] * root)).powf(PQ_POWERS[0].recip()) / PQ_WHITE
}

pub fn pq_from_light(light: f32) -> f32 {
    let power = (light * PQ_WHITE).clamp(0.0, 1.0).powf(PQ_POWERS[0]);
    ((PQ[0] + PQ[1] * power) / (1.0 + PQ[2] * power)).powf(PQ_POWERS[1])
}

pub fn light_from_hlg(value: f32) -> f32 {
    let value = value.clamp(0.0, 1.0);
    let scene = if value <= 0.5 { value * value / 3.0 } else { (((value - HLG[2]) / HLG[0]).exp() + HLG[1]) / 12.0 };
    (scene / HLG_WHITE).powf(HLG_GAMMA)
}

pub fn hlg_from_light(light: f32) -> f32 {
    let scene = (light.max(0.0).powf(HLG_GAMMA.recip()) * HLG_WHITE).min(1.0);
    if scene <= 1.0 / 12.0 { (3.0 * scene).sqrt() } else { HLG[0] * (12.0 * scene - HLG[1]).ln() + HLG[2] }
}
