//! `halfway check`: each kernel against its reference, on the user's own device.

use std::env::consts::{ARCH, OS};

use clap::Command;

use super::arguments::size_and_device;
use super::report::print;
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::reference::{self, Check};
use crate::{guide, morph, panics, picture, prepare, solve};

const CHECKS: [&[Check]; 8] = [
    picture::checks::CHECKS,
    guide::edges::checks::CHECKS,
    solve::checks::CHECKS,
    solve::flow::checks::CHECKS,
    solve::guided::checks::CHECKS,
    prepare::checks::CHECKS,
    prepare::bands::checks::CHECKS,
    morph::checks::CHECKS,
];

pub fn command() -> Command {
    let device = size_and_device().into_iter().filter(|flag| flag.get_id() == "device");
    Command::new("check").about("Test every kernel on this device, and print a report for a bug").args(device)
}

/// Gives `say` a line for each check as it ends, so that a driver that crashes leaves the report up to there.
fn report(gpu: &Gpu, checks: &[Check], mut say: impl FnMut(String) -> Result<()>) -> Result<()> {
    let (mut kernels, mut failures) = (Vec::new(), 0);
    for (name, check) in checks {
        let ((outcome, passes), name) = (gpu.profile(|| panics::contain(check)), name.replace('_', " "));
        let used: Vec<&str> = passes.into_keys().filter(|name| name.contains('/')).collect();
        failures += usize::from(outcome.is_err());
        say(outcome.map_or_else(
            |cause| format!("FAILED  {name}\n        {cause}\n        in {}", used.join(", ")),
            |()| format!("ok      {name}"),
        ))?;
        kernels.extend(used);
    }
    kernels.sort_unstable();
    kernels.dedup();
    // A device without timestamps does not say.
    if !kernels.is_empty() {
        say(format!("kernels: {}", kernels.join(" ")))?;
    }
    let fault =
        || Error::Invalid(format!("{failures} of {} checks failed: please put this report in a bug", checks.len()));
    if failures == 0 { say(format!("All {} checks passed.", checks.len())) } else { Err(fault()) }
}

pub fn run(gpu: &Gpu) -> Result<()> {
    let (version, device) = (env!("CARGO_PKG_VERSION"), gpu.info());
    print(&format!("Halfway {version} on {OS} {ARCH}\n{} ({:?})\n{}\n", device.name, device.kind, gpu.details()))?;
    reference::check_on(gpu);
    report(gpu, &CHECKS.concat(), |line| print(&(line + "\n")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_is_named_and_the_other_checks_still_run() {
        let (checks, mut text): ([Check; 2], _) =
            ([("the_first", || panic!("off by 3")), ("the_second", || ())], String::new());
        let outcome = report(&Gpu::open(None).unwrap(), &checks, |line| {
            text += &line;
            Ok(())
        });
        assert!(outcome.unwrap_err().to_string().starts_with("1 of 2 checks failed"));
        assert!(
            ["FAILED  the first", "off by 3", "ok      the second"].iter().all(|part| text.contains(part)),
            "{text}"
        );
    }
}
