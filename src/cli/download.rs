//! Fetching a model's file from the Hugging Face hub. Nothing else in Halfway uses the network.

use std::io::Read;
use std::sync::Arc;
use std::time::Duration;

use ureq::tls::{RootCerts, TlsConfig};

use crate::error::{Error, Result};
use crate::network::weights::{FILE_NAME, Release, Weights};
use crate::progress::Progress;

const HUB: &str = "https://huggingface.co";
/// As the hub's own clients read them.
const OFFLINE_VARIABLES: [&str; 2] = ["HF_HUB_OFFLINE", "TRANSFORMERS_OFFLINE"];
const USUAL_PATIENCE_SECONDS: u64 = 15;
/// Enough for a line of 200 kbit/s. It ends a download that has stalled for good.
const LONGEST_DOWNLOAD: Duration = Duration::from_secs(3600);

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().map(|value| value.trim().to_owned()).filter(|value| !value.is_empty())
}

/// The file's address, or why it may not be asked for.
pub fn address(Release { repository, revision, .. }: &Release) -> Result<String> {
    let is_true = |value: String| ["1", "on", "yes", "true"].contains(&value.to_lowercase().as_str());
    if let Some(name) = OFFLINE_VARIABLES.into_iter().find(|name| variable(name).is_some_and(is_true)) {
        return Err(Error::Invalid(format!("{name} is set")));
    }
    let endpoint = variable("HF_ENDPOINT").unwrap_or_else(|| HUB.to_owned());
    Ok(format!("{}/{repository}/resolve/{revision}/{FILE_NAME}", endpoint.trim_end_matches('/')))
}

#[expect(deprecated, reason = "the download holds no secret, and its checksum is pinned")]
fn agent() -> ureq::Agent {
    let seconds = variable("HF_HUB_DOWNLOAD_TIMEOUT").and_then(|text| text.parse().ok());
    let patience = Some(Duration::from_secs(seconds.unwrap_or(USUAL_PATIENCE_SECONDS).min(LONGEST_DOWNLOAD.as_secs())));
    // The system's certificates, since studios' proxies have their own.
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::PlatformVerifier)
        .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()));
    let config = ureq::Agent::config_builder()
        .tls_config(tls.build())
        .user_agent(concat!("halfway/", env!("CARGO_PKG_VERSION")))
        .timeout_resolve(patience)
        .timeout_connect(patience)
        .timeout_recv_response(patience)
        .timeout_recv_body(Some(LONGEST_DOWNLOAD));
    config.build().into()
}

/// The file stays in memory until it has proved whole, so an interruption leaves nothing behind.
pub fn weights(release: &Release, address: &str, progress: Progress) -> Result<Weights> {
    const CHUNK: u64 = 1 << 18;
    let failed = |cause: &dyn std::fmt::Display| Error::Invalid(format!("{address}: {cause}"));
    let response = agent().get(address).call().map_err(|error| failed(&error))?;
    let mut body = response.into_body().into_reader().take(release.bytes + 1);
    let mut bytes = Vec::with_capacity(release.bytes as usize + 1);
    while body.by_ref().take(CHUNK).read_to_end(&mut bytes).map_err(|error| failed(&error))? > 0 {
        progress.report(bytes.len() as f32 / release.bytes as f32)?;
    }
    Weights::new(release, bytes).map_err(|cause| failed(&format_args!("what came is not the model, as {cause}")))
}
