//! The automatic match, from coarse to fine (section 4.2).

use super::descent::{Candidate, descend};
use super::lattice::{Anchor, Lattice, Model, Problem, Smoothness};
use super::recipe::Recipe;
use super::similarity::Matcher;
use super::{Input, anchors, pyramid};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::progress::Progress;
use crate::settings::Preset;

/// A level is done when a step moves less than this share of its pixel.
const SETTLED: f32 = 0.01;

/// Bending and guides alone. Faint first-order terms settle what fewer than three guides leave open.
fn start(input: Input, recipe: &Recipe, guides: &[Anchor]) -> Lattice {
    let first = recipe.rounds[0];
    let lattice = Lattice::zero(input.canvas.extent(), first.cells);
    let anchors = [guides, &anchors::of_pins(input.settings.pin, lattice.extent, first.cells)].concat();
    if guides.is_empty() {
        return lattice;
    }
    let bending = first.smoothness.bending;
    let smoothness = Smoothness { bending, shear: 0.1 * bending, tension: 0.001 * bending };
    Problem::new(&lattice, smoothness, &anchors, recipe.limit)
        .minimize(lattice.clone(), 12, |_| (0.0, Model::default()))
}

pub fn solve(gpu: &Gpu, input: Input, progress: Progress) -> Result<Lattice> {
    let extent = input.canvas.extent();
    let recipe = Recipe::new(input.settings, input.canvas.side());
    let sides: Vec<u32> = recipe.rounds.iter().map(|round| round.side).collect();
    let levels = pyramid::build(gpu, input.plates, input.canvas, &sides, recipe.footprint)?;
    if super::tune("LCN", 0.0) > 0.0 && input.settings.preset == Preset::Default {
        use glam::Vec4;
        for level in &levels {
            for image in &level.images {
                let (w, h) = (level.size().x as i32, level.size().y as i32);
                let t: Vec<Vec4> = gpu.record().run_and_read(image)?;
                let sigma = super::tune("LCN", 0.0);
                let r = (2.0 * sigma) as i32;
                let k: Vec<f32> = (-r..=r).map(|i| (-(i * i) as f32 / (2.0 * sigma * sigma)).exp()).collect();
                let ks: f32 = k.iter().sum();
                let blur = |t: &[Vec4]| {
                    let a: Vec<Vec4> = (0..w * h)
                        .map(|i| {
                            (-r..=r)
                                .map(|d| t[(i / w * w + (i % w + d).clamp(0, w - 1)) as usize] * k[(d + r) as usize])
                                .sum::<Vec4>()
                                / ks
                        })
                        .collect();
                    (0..w * h)
                        .map(|i| {
                            (-r..=r)
                                .map(|d| a[((i / w + d).clamp(0, h - 1) * w + i % w) as usize] * k[(d + r) as usize])
                                .sum::<Vec4>()
                                / ks
                        })
                        .collect::<Vec<Vec4>>()
                };
                let mean = blur(&t);
                let hp: Vec<Vec4> = t.iter().zip(&mean).map(|(t, m)| *t - *m).collect();
                let var = if super::tune("HP", 1.0) > 0.0 {
                    blur(&hp.iter().map(|d| *d * *d).collect::<Vec<_>>())
                } else {
                    blur(&t.iter().map(|d| *d * *d).collect::<Vec<_>>())
                        .iter()
                        .zip(&mean)
                        .map(|(s, m)| (*s - *m * *m).max(Vec4::ZERO))
                        .collect()
                };
                let e = Vec4::new(super::tune("EY", 0.01), super::tune("EC", 0.005), super::tune("EC", 0.005), 0.01);
                let pw = super::tune("PW", 1.0);
                let mx = super::tune("MX", 4.0);
                let out: Vec<Vec4> =
                    hp.iter().zip(&var).map(|(d, v)| *d * (e * e * mx * mx / (*v + e * e)).powf(0.5 * pw)).collect();
                let mut rec = gpu.record();
                rec.write(image, &out)?;
                rec.run()?;
            }
        }
    }
    let guides = anchors::of_guides(input.guides, extent, recipe.guide_weight, recipe.guide_patience);
    use super::tune;
    use glam::{Vec2, Vec3, Vec4};
    let base = start(input, &recipe, &guides);
    let mut comparison = recipe.comparison;
    let is_default = input.settings.preset == Preset::Default;
    if tune("GAIN", 0.0) > 0.0 && is_default {
        let level = levels.iter().rfind(|level| level.side() <= 64).unwrap_or(&levels[0]);
        let w = level.size().x as usize;
        let rms = [0, 1].map(|i| {
            let t: Vec<Vec4> = gpu.record().run_and_read(&level.images[i]).unwrap();
            let sum: Vec4 = (0..t.len() - w)
                .filter(|k| k % w + 1 < w)
                .map(|k| (t[k + 1] - t[k]).abs() + (t[k + w] - t[k]).abs())
                .sum();
            sum / t.len() as f32 + Vec4::new(0.002, 0.001, 0.001, 1.0)
        });
        if tune("LOG", 0.0) > 0.0 {
            eprintln!("{rms:?}");
        }
        let mean = (rms[0] * rms[1]).powf(0.5);
        let target = Vec4::new(tune("TY", 0.04), tune("TC", 0.008), tune("TC", 0.008), 1.0);
        let target = mean * (target / mean).powf(tune("GAIN", 0.0) - 1.0);
        comparison.gains = rms.map(|r| (target / r).clamp(Vec4::splat(0.25), Vec4::splat(4.0)).with_w(1.0));
    }
    let mut candidates = vec![Candidate::new(base.clone())];
    let mut polarity = Vec3::ONE;
    if is_default && tune("SEARCH", 0.0) > 0.0 {
        let level = levels.iter().rfind(|level| level.side() <= tune("SEARCH", 0.0) as u32).unwrap_or(&levels[0]);
        let mut starts = vec![base.clone()];
        if guides.is_empty() {
            let n = tune("N", 2.0) as i32;
            let ns = tune("NS", 0.0) as i32;
            for s in -ns..=ns {
                for y in -n..=n {
                    for x in -n..=n {
                        if (s, x, y) == (0, 0, 0) {
                            continue;
                        }
                        let shift = Vec2::new(x as f32, y as f32) * tune("DX", 0.025);
                        starts
                            .push(base.clone().displaced(|p| shift + (p - extent / 2.0) * s as f32 * tune("DS", 0.08)));
                    }
                }
            }
        }
        let matcher = Matcher::new(gpu, level, comparison, base.cells, starts.len())?;
        let matches = matcher.measure(&starts.iter().collect::<Vec<_>>(), false)?;
        let score = |i: usize| {
            matches[i].agreement.abs().dot(comparison.weights.truncate())
                - tune("PRIOR", 0.0) * starts[i].distance(&base).powi(2)
        };
        let mut order: Vec<usize> = (0..starts.len()).collect();
        order.sort_by(|a, b| score(*b).total_cmp(&score(*a)));
        polarity = matches[order[0]].agreement / matches[order[0]].evidence.truncate().max(Vec3::splat(1e-6));
        if tune("LOG", 0.0) > 0.0 {
            eprintln!("{polarity} {}", order[0]);
        }
        polarity = (polarity * tune("CONF", 100.0)).clamp(-Vec3::ONE, Vec3::ONE);
        let mut kept: Vec<usize> = if tune("BASE", 0.0) > 0.0 { vec![0] } else { vec![] };
        for i in order {
            if kept.len() < tune("K", 1.0) as usize
                && kept.iter().all(|k| starts[*k].distance(&starts[i]) > tune("APART", 0.03))
            {
                kept.push(i);
            }
        }
        candidates = kept.into_iter().map(|i| Candidate::new(starts[i].clone())).collect();
    }
    for (index, (round, level)) in recipe.rounds.iter().zip(&levels).enumerate() {
        let t = std::time::Instant::now();
        let k = (round.side as f32).log2().round().max(4.0) as usize - 4;
        if is_default {
            let trust = polarity * tune(&format!("P{k}"), tune("P", 0.0));
            comparison.signs = [
                (Vec3::ONE + 2.0 * trust.min(Vec3::ZERO)).extend(1.0),
                (2.0 * trust.max(Vec3::ZERO) - 1.0).extend(1.0),
            ];
        }
        candidates = candidates.into_iter().map(|candidate| candidate.refined_to(round.cells)).collect();
        let shape = &candidates[0].lattice;
        let mut anchors = anchors::of_pins(input.settings.pin, extent, round.cells);
        anchors.extend(if input.settings.preset == Preset::Paper {
            anchors::on_pixels(&guides, level)
        } else {
            guides.clone()
        });
        let problem = Problem::new(shape, round.smoothness, &anchors, recipe.limit);
        let matcher = Matcher::new(gpu, level, comparison, shape.cells, candidates.len())?;
        let tolerance = SETTLED / level.side() as f32;
        descend(&matcher, &problem, &mut candidates, round.steps, tolerance, progress.nth(index, levels.len()))?;
        candidates.sort_by(|a, b| a.energy.total_cmp(&b.energy));
        let mut kept: Vec<Candidate> = Vec::new();
        for candidate in candidates {
            if kept.iter().all(|k| k.lattice.distance(&candidate.lattice) > 0.25 / level.side() as f32) {
                kept.push(candidate);
            }
        }
        kept.truncate(tune(&format!("K{k}"), if k < 2 { 9.0 } else { 1.0 }) as usize);
        candidates = kept;
        if super::tune("TIME", 0.0) > 0.0 {
            eprintln!("side {} {:?}", round.side, t.elapsed());
        }
    }
    Ok(candidates.swap_remove(0).lattice)
}
