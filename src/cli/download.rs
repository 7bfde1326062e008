//! Fetching a model's file from the Hugging Face hub. Nothing else in Halfway uses the network.

use std::io::Read;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use ureq::config::RedirectAuthHeaders;
use ureq::tls::{RootCerts, TlsConfig};

use crate::error::{Error, Result};
use crate::network::weights::{FILE_NAME, ModelFile, Release};
use crate::progress::Progress;

const HUB: &str = "https://huggingface.co";
/// As the hub's own clients read them.
const OFFLINE_VARIABLES: [&str; 2] = ["HF_HUB_OFFLINE", "TRANSFORMERS_OFFLINE"];
const USUAL_PATIENCE_SECONDS: u64 = 15;
const LONGEST_PATIENCE_SECONDS: u64 = 3600;
/// So many tries in a row that bring nothing new end the download.
const TRIES: u32 = 3;

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().map(|value| value.trim().to_owned()).filter(|value| !value.is_empty())
}

fn is_set(name: &str) -> bool {
    variable(name).is_some_and(|value| ["1", "on", "yes", "true"].contains(&value.to_lowercase().as_str()))
}

/// For each step, and for each read.
fn patience() -> Duration {
    let seconds = variable("HF_HUB_DOWNLOAD_TIMEOUT").and_then(|text| text.parse().ok());
    Duration::from_secs(seconds.unwrap_or(USUAL_PATIENCE_SECONDS).clamp(1, LONGEST_PATIENCE_SECONDS))
}

/// The file's address, or why it may not be asked for.
pub fn address(Release { repository, revision, .. }: &Release) -> Result<String> {
    if let Some(name) = OFFLINE_VARIABLES.into_iter().find(|name| is_set(name)) {
        return Err(Error::Invalid(format!("{name} is set")));
    }
    let endpoint = variable("HF_ENDPOINT").unwrap_or_else(|| HUB.to_owned());
    Ok(format!("{}/{repository}/resolve/{revision}/{FILE_NAME}", endpoint.trim_end_matches('/')))
}

#[expect(deprecated, reason = "it is the one way to use the crypto provider that is built in")]
fn agent() -> ureq::Agent {
    let patience = Some(patience());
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
        .timeout_send_request(patience)
        // The hub sends a client on to another host for the file, and the token is not for that one.
        .redirect_auth_headers(RedirectAuthHeaders::Never);
    config.build().into()
}

/// Gives the bytes of a response from another thread, since a read cannot be given up.
fn chunks(mut body: impl Read + Send + 'static) -> mpsc::Receiver<std::io::Result<Vec<u8>>> {
    let (sender, receiver) = mpsc::sync_channel(16);
    std::thread::spawn(move || {
        let mut buffer = vec![0; 1 << 18];
        loop {
            let read = body.read(&mut buffer).map(|count| buffer[..count].to_vec());
            let has_more = read.as_ref().is_ok_and(|own| !own.is_empty());
            if sender.send(read).is_err() || !has_more {
                break;
            }
        }
    });
    receiver
}

/// Asks for what `bytes` lack, and adds what comes. The inner error is why it broke off.
fn go_on(
    release: &Release,
    address: &str,
    bytes: &mut Vec<u8>,
    progress: Progress,
) -> Result<std::result::Result<(), String>> {
    let ask = |token: Option<&str>| {
        let range = (!bytes.is_empty()).then(|| ("Range", format!("bytes={}-", bytes.len())));
        let headers = range.into_iter().chain(token.map(|own| ("Authorization", format!("Bearer {own}"))));
        headers.fold(agent().get(address), |request, (name, value)| request.header(name, value)).call()
    };
    let token = variable("HF_TOKEN").filter(|_| !is_set("HF_HUB_DISABLE_IMPLICIT_TOKEN"));
    let response = match ask(token.as_deref()) {
        // The models are public, so a token that has expired need not stand in the way.
        Err(ureq::Error::StatusCode(401)) if token.is_some() => ask(None),
        other => other,
    };
    let response = match response {
        Ok(response) => response,
        Err(error @ ureq::Error::StatusCode(400..=404)) => return Err(Error::Invalid(format!("{address}: {error}"))),
        Err(error) => return Ok(Err(error.to_string())),
    };
    if response.status() != ureq::http::StatusCode::PARTIAL_CONTENT {
        bytes.clear();
    }
    let chunks = chunks(response.into_body().into_reader().take(release.bytes + 1 - bytes.len() as u64));
    loop {
        match chunks.recv_timeout(patience()) {
            Ok(Ok(chunk)) if chunk.is_empty() => return Ok(Ok(())),
            Ok(Ok(chunk)) => bytes.extend(chunk),
            Ok(Err(error)) => return Ok(Err(error.to_string())),
            Err(_) => return Ok(Err(format!("nothing came for {} seconds", patience().as_secs()))),
        }
        progress.report(bytes.len() as f32 / release.bytes as f32)?;
    }
}

/// The file stays in memory until it has proved whole, so an interruption leaves nothing behind.
pub fn weights(release: &Release, address: &str, progress: Progress) -> Result<ModelFile> {
    let failed = |cause: String| Error::Invalid(format!("{address}: {cause}"));
    let (mut bytes, mut most, mut tries) = (Vec::with_capacity(release.bytes as usize + 1), 0, 0);
    while let Err(cause) = go_on(release, address, &mut bytes, progress)?
        && (bytes.len() as u64) < release.bytes
    {
        (tries, most) = (if bytes.len() > most { 0 } else { tries + 1 }, most.max(bytes.len()));
        if tries == TRIES {
            return Err(failed(cause));
        }
        std::thread::sleep(tries * Duration::from_millis(250));
    }
    ModelFile::new(release, bytes).map_err(|cause| failed(format!("what came is not the model, as {cause}")))
}
