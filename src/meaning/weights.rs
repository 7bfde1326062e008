//! The model's file, as its publisher gives it. Errors here are causes, to be put after the file's name.

use std::io::Read;
use std::path::Path;

use safetensors::SafeTensors;
use sha2::{Digest, Sha256};

pub const REPOSITORY: &str = "facebook/dinov2-small";
pub const REVISION: &str = "ed25f3a31f01632728cabb09d1542f84ab7b0056";
pub const FILE_NAME: &str = "model.safetensors";
pub const FILE_BYTES: u64 = 88_249_960;
const SHA256: &str = "ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1";

/// The published bytes, and no others.
pub struct Weights(Vec<u8>);

impl Weights {
    pub fn new(bytes: Vec<u8>) -> Result<Self, String> {
        if (bytes.len() as u64) < FILE_BYTES {
            return Err(format!("it has only {} of its {FILE_BYTES} bytes", bytes.len()));
        }
        let sum: String = Sha256::digest(&bytes).iter().map(|byte| format!("{byte:02x}")).collect();
        (sum == SHA256).then_some(Self(bytes)).ok_or_else(|| format!("its checksum is not that of {REPOSITORY}"))
    }

    pub fn read(path: &Path) -> Result<Self, String> {
        let mut bytes = Vec::with_capacity(FILE_BYTES as usize + 1);
        let read = std::fs::File::open(path).and_then(|file| file.take(FILE_BYTES + 1).read_to_end(&mut bytes));
        read.map_err(|error| format!("the model cannot be read: {error}"))?;
        Self::new(bytes)
            .map_err(|cause| format!("the model is damaged, as {cause}. Delete it, and run `halfway model`"))
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    pub(super) fn get(&self, name: &str) -> Result<Vec<f32>, String> {
        let tensor = SafeTensors::deserialize(&self.0).and_then(|tensors| tensors.tensor(name));
        let tensor = tensor.map_err(|error| error.to_string())?;
        Ok(tensor.data().as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes)).collect())
    }
}
