//! A model's file, as its publisher gives it. Errors here are causes, to be put after the file's name.

use std::io::Read;
use std::path::Path;

use safetensors::SafeTensors;
use sha2::{Digest, Sha256};

use super::layers::{LayerNorm, Linear};

pub const FILE_NAME: &str = "model.safetensors";

/// One published file.
#[derive(PartialEq)]
pub struct Release {
    pub repository: &'static str,
    pub revision: &'static str,
    pub bytes: u64,
    pub(super) sha256: &'static str,
    /// Holds the file, in a bundle and in the user's cache.
    pub folder: &'static str,
    /// Follows "the model for".
    pub purpose: &'static str,
}

pub const DINO: Release = Release {
    repository: "facebook/dinov2-small",
    revision: "ed25f3a31f01632728cabb09d1542f84ab7b0056",
    bytes: 88_249_960,
    sha256: "ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1",
    folder: "dinov2-small",
    purpose: "matching by meaning",
};

pub const SAM: Release = Release {
    repository: "facebook/sam2.1-hiera-tiny",
    revision: "de431c4043854a71d8101e17995dfe596bf101a5",
    bytes: 155_908_064,
    sha256: "48c14467e5cf9e51870511feb72c89688e82dd74523142c0538b663e193ac2a7",
    folder: "sam2.1-hiera-tiny",
    purpose: "cutting out subjects",
};

/// The published bytes, and no others.
pub struct ModelFile(Vec<u8>);

impl ModelFile {
    pub fn new(release: &Release, bytes: Vec<u8>) -> Result<Self, String> {
        if (bytes.len() as u64) < release.bytes {
            return Err(format!("it has only {} of its {} bytes", bytes.len(), release.bytes));
        }
        let sum: String = Sha256::digest(&bytes).iter().map(|byte| format!("{byte:02x}")).collect();
        let fault = || format!("its checksum is not that of {}", release.repository);
        (sum == release.sha256).then_some(Self(bytes)).ok_or_else(fault)
    }

    pub fn read(release: &Release, path: &Path) -> Result<Self, String> {
        let mut bytes = Vec::with_capacity(release.bytes as usize + 1);
        let read = std::fs::File::open(path).and_then(|file| file.take(release.bytes + 1).read_to_end(&mut bytes));
        read.map_err(|error| format!("the model cannot be read: {error}"))?;
        Self::new(release, bytes)
            .map_err(|cause| format!("the model is damaged, as {cause}. Delete it, and run `halfway model`"))
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    pub(super) fn build<N>(&self, network: fn(Tensors) -> Result<N, String>) -> Result<N, String> {
        let all = SafeTensors::deserialize(&self.0).map_err(|error| error.to_string())?;
        network(Tensors { all: &all, prefix: String::new() })
    }
}

/// The tensors whose names start alike.
pub(super) struct Tensors<'a> {
    all: &'a SafeTensors<'a>,
    prefix: String,
}

impl Tensors<'_> {
    pub fn within(&self, name: &str) -> Self {
        Self { all: self.all, prefix: format!("{}{name}.", self.prefix) }
    }

    pub fn get(&self, name: &str) -> Result<Vec<f32>, String> {
        let tensor = self.all.tensor(&format!("{}{name}", self.prefix)).map_err(|error| error.to_string())?;
        Ok(tensor.data().as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes)).collect())
    }

    /// A matrix with so many `rows`, column by column.
    pub fn transposed(&self, name: &str, rows: usize) -> Result<Vec<f32>, String> {
        let values = self.get(name)?;
        let columns = values.len() / rows;
        Ok((0..values.len()).map(|index| values[index % rows * columns + index / rows]).collect())
    }

    /// A layer's weight and its bias.
    pub fn pair(&self, name: &str) -> Result<(Vec<f32>, Vec<f32>), String> {
        Ok((self.get(&format!("{name}.weight"))?, self.get(&format!("{name}.bias"))?))
    }

    pub fn linear(&self, name: &str) -> Result<Linear, String> {
        self.pair(name).map(|(weight, bias)| Linear::new(&weight, bias))
    }

    pub fn norm(&self, name: &str) -> Result<LayerNorm, String> {
        self.pair(name).map(|(scale, bias)| LayerNorm { scale, bias, epsilon: 1e-6 })
    }
}
