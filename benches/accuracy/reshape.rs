//! `halfway reshape` on each face in turn, with the others as examples and the mouth's width as their score.

use std::error::Error;
use std::path::Path;
use std::process::Command;

use glam::DVec2;

use super::{VISIBLE, faces};

/// The mouth's width over the face's.
fn score(face: &[DVec2]) -> f64 {
    face[87].distance(face[93]) / face[109].distance(face[112])
}

/// The mean distance between these landmarks, in percent of that between the pupils of `truth`.
fn gap(face: &[DVec2], truth: &[DVec2], landmarks: impl Iterator<Item = usize>) -> f64 {
    let gaps: Vec<f64> = landmarks.map(|index| face[index].distance(truth[index])).collect();
    100.0 * gaps.iter().sum::<f64>() / gaps.len() as f64 / truth[0].distance(truth[1])
}

fn print(name: &str, mut values: Vec<f64>) {
    values.sort_by(f64::total_cmp);
    let (count, mean) = (values.len(), values.iter().sum::<f64>() / values.len() as f64);
    let above = values.iter().filter(|value| **value > 0.0).count();
    println!(
        "{name:<22} mean {mean:5.2}  from {:5.2} to {:5.2}  above 0: {above} of {count}",
        values[0],
        values[count - 1]
    );
}

/// Measures the landmarks that are `carried` onto each face, or else the move from its own.
pub fn run(folder: &Path, count: usize, carried: bool) -> Result<(), Box<dyn Error>> {
    let (photos, scratch) = (faces::photos(folder)?, tempfile::tempdir()?);
    let templates = photos.iter().map(|photo| faces::template(photo)).collect::<Result<Vec<_>, _>>()?;
    let [scores, points] = ["scores.csv", "points.txt"].map(|name| scratch.path().join(name));
    // The landmarks before and after. Without a method, they are carried and not given.
    let reshape = |own: usize, method: Option<&str>| -> Result<[Vec<DVec2>; 2], Box<dyn Error>> {
        let row = |index: usize| format!("\"{}\",{}\n", photos[index].display(), score(&templates[index]));
        std::fs::write(
            &scores,
            format!("name,score\n{}", (0..photos.len()).filter(|index| *index != own).map(row).collect::<String>()),
        )?;
        let mut command = Command::new(env!("CARGO_BIN_EXE_halfway"));
        command.arg("reshape").arg(&photos[own]).arg("--examples").arg(folder);
        command.arg("--scores").arg(&scores).arg("--points-out").arg(&points);
        if let Some(method) = method {
            command.args(["--method", method, "--landmarks"]).arg(photos[own].with_extension("tem"));
        }
        let output = command.output()?;
        eprint!("{}", String::from_utf8_lossy(&output.stderr));
        output.status.success().then_some(()).ok_or("the command failed")?;
        let numbers: Vec<f64> = std::fs::read_to_string(&points)?.split_whitespace().flat_map(str::parse).collect();
        Ok([0, 2].map(|column| numbers.chunks(4).map(|row| DVec2::from_slice(&row[column..])).collect()))
    };
    let each = |method| (0..count.min(photos.len())).map(|own| reshape(own, method)).collect::<Result<Vec<_>, _>>();
    let visible = || VISIBLE.into_iter().flatten();
    if carried {
        let moves = each(None)?;
        let found = || moves.iter().map(|[found, _]| found).zip(&templates);
        print("carried: error", found().map(|(found, truth)| gap(found, truth, visible())).collect());
        print("carried: all landmarks", found().map(|(found, truth)| gap(found, truth, 0..truth.len())).collect());
        return Ok(());
    }
    for method in ["knn", "svr"] {
        let moves = each(Some(method))?;
        print(
            &format!("{method}: score's rise, %"),
            moves.iter().map(|[from, to]| 100.0 * (score(to) / score(from) - 1.0)).collect(),
        );
        print(&format!("{method}: move"), moves.iter().map(|[from, to]| gap(to, from, visible())).collect());
    }
    Ok(())
}
