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
        if k as f32 >= tune("RELEASE", 99.0) {
            anchors.clear();
        }
        let lanes = if is_default && k <= 3 { tune("LANES", 1.0) as usize } else { 1 };
        let problem: Vec<Problem> = (0..lanes)
            .map(|lane| {
                let m =
                    f64::from(if k < 3 { tune(&format!("L{lane}{k}"), tune(&format!("L{lane}"), 1.0)) } else { 1.0 });
                let s = round.smoothness;
                Problem::new(
                    shape,
                    Smoothness { bending: s.bending * m, shear: s.shear * m.powf(tune("LS", 0.0).into()), ..s },
                    &anchors,
                    recipe.limit,
                )
            })
            .collect();
        let cells = shape.cells;
        if index == 0 {
            candidates = (0..lanes)
                .map(|lane| {
                    let mut c = candidates[0].clone();
                    c.lane = lane;
                    c
                })
                .collect();
        }
        let mut matcher = Matcher::new(gpu, level, comparison, cells, 5)?;
        if k == 3 {
            matcher.run = 4;
        }
        let tolerance = SETTLED / level.side() as f32;
        if k == 3 && candidates.len() > 1 {
            descend(&matcher, &problem, &mut candidates, tune("RACE", 2.0) as usize, tolerance, progress)?;
            candidates.sort_by(|a, b| a.energy.total_cmp(&b.energy));
            candidates.truncate(1);
        }
        descend(&matcher, &problem, &mut candidates, round.steps, tolerance, progress.nth(index, levels.len()))?;
        candidates.sort_by(|a, b| a.energy.total_cmp(&b.energy));
        if k >= 3 {
            candidates.truncate(1);
            candidates[0].lane = 0;
        }
        if k == 3 && tune("KICK", 0.0) > 0.0 {
            let cur = candidates[0].clone();
            let d = tune("KICK", 0.0) / 128.0;
            let mut kicked: Vec<Candidate> = [Vec2::Y, -Vec2::Y, Vec2::X, -Vec2::X]
                .into_iter()
                .take(tune("KD", 4.0) as usize)
                .map(|dir| Candidate::new(cur.lattice.clone().displaced(|_| dir * d)))
                .collect();
            descend(&matcher, &problem, &mut kicked, tune("KS", 3.0) as usize, tolerance, progress)?;
            let (w, h) = (cells.x as i32, cells.y as i32);
            let blur = |t: &[f32], sigma: f32| {
                let r = (2.5 * sigma) as i32;
                let k: Vec<f32> = (-r..=r).map(|i| (-(i * i) as f32 / (2.0 * sigma * sigma)).exp()).collect();
                let ks: f32 = k.iter().sum();
                let a: Vec<f32> = (0..w * h)
                    .map(|i| {
                        (-r..=r)
                            .map(|d| t[(i / w * w + (i % w + d).clamp(0, w - 1)) as usize] * k[(d + r) as usize])
                            .sum::<f32>()
                            / ks
                    })
                    .collect();
                (0..w * h)
                    .map(|i| {
                        (-r..=r)
                            .map(|d| a[((i / w + d).clamp(0, h - 1) * w + i % w) as usize] * k[(d + r) as usize])
                            .sum::<f32>()
                            / ks
                    })
                    .collect::<Vec<f32>>()
            };
            let gains: Vec<Vec<f32>> = kicked
                .iter()
                .map(|c| {
                    blur(
                        &cur.matched
                            .cells
                            .iter()
                            .zip(&c.matched.cells)
                            .map(|(a, b)| (a - b) * (w * h) as f32)
                            .collect::<Vec<_>>(),
                        tune("KG", 1.5),
                    )
                })
                .collect();
            let mut fused = cur.lattice.clone();
            for (c, g) in kicked.iter().zip(&gains) {
                let wins: Vec<f32> = (0..g.len())
                    .map(|i| f32::from(g[i] > tune("KT", 0.0) && gains.iter().all(|o| o[i] <= g[i])))
                    .collect();
                let mask = blur(&wins, tune("KM", 1.0));
                for (i, p) in fused.points.iter_mut().enumerate() {
                    let (x, y) = (i as i32 % (w + 3), i as i32 / (w + 3));
                    let m: f32 = [(2, 2), (1, 2), (2, 1), (1, 1)]
                        .iter()
                        .map(|(a, b)| mask[((y - b).clamp(0, h - 1) * w + (x - a).clamp(0, w - 1)) as usize])
                        .sum::<f32>()
                        / 4.0;
                    *p += (c.lattice.points[i] - cur.lattice.points[i]) * m;
                }
            }
            candidates.push(Candidate::new(recipe.limit.guard(&cur.lattice, fused)));
            descend(&matcher, &problem, &mut candidates, tune("KF", 3.0) as usize, tolerance, progress)?;
            if tune("ELOG", 0.0) > 0.0 {
                eprint!("[{:.4} fused {:.4}] ", candidates[0].energy, candidates[1].energy);
            }
            if tune("KA", 0.0) > 0.0 {
                candidates.swap(0, 1);
            } else {
                candidates.sort_by(|a, b| a.energy.total_cmp(&b.energy));
            }
            candidates.truncate(1);
        }
        if tune("ELOG", 0.0) > 0.0 {
            eprint!(
                "{}: {:.4}/{:.4} ({}) ",
                round.side,
                candidates[0].energy,
                candidates[0].matched.energy,
                candidates.len()
            );
        }
        if super::tune("TIME", 0.0) > 0.0 {
            eprintln!("side {} {:?}", round.side, t.elapsed());
        }
    }
    Ok(candidates.swap_remove(0).lattice)
}
