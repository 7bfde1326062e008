//! `halfway bench`.

use clap::ArgMatches;
use serde_json::{Map, json};

use super::inputs::Inputs;
use super::report::print;
use crate::error::Result;
use crate::morph::Timings;

fn table(device: &str, stages: &[Timings]) -> String {
    let mut text = format!("{device}\n");
    for Timings { stage, milliseconds, waits, passes } in stages {
        text += &format!("{:<32}{milliseconds:>9.1}{waits:>6} waits\n", format!("{stage}_ms"));
        for (name, time) in passes {
            text += &format!("  {name:<24}{:>5}×{:>9.1}\n", time.runs, time.milliseconds);
        }
    }
    text
}

fn object(device: &str, stages: &[Timings]) -> String {
    let mut object = Map::from_iter([("device".to_owned(), json!(device))]);
    for Timings { stage, milliseconds, waits, passes } in stages {
        object.insert(format!("{stage}_waits"), json!(waits));
        object.insert(format!("{stage}_ms"), json!(milliseconds));
        let passes = passes.iter().map(|(name, time)| ((*name).to_owned(), json!(time.milliseconds)));
        object.insert(format!("{stage}_passes_ms"), Map::from_iter(passes).into());
    }
    format!("{}\n", serde_json::Value::from(object))
}

pub fn run(inputs: &Inputs, matches: &ArgMatches) -> Result<()> {
    let engine = inputs.engine;
    let stages = inputs.with_morph(inputs.timeline.frame, |mut morph| {
        if !matches.contains_id("alpha") {
            morph.settings.alpha = 0.3;
        }
        engine.bench(&morph)
    })?;
    print(&if matches.get_flag("json") { object } else { table }(&engine.device().name, &stages))
}
