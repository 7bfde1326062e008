//! Keeps the driver's compiled pipelines between runs. It only saves time, so its failures are only logged.

use std::io::Write;
use std::path::PathBuf;

use crate::morph::Engine;
use crate::picture::PendingFile;

pub struct PipelineCache<'a> {
    engine: &'a Engine,
    path: Option<PathBuf>,
    restored: Vec<u8>,
}

impl<'a> PipelineCache<'a> {
    pub fn restore(engine: &'a Engine) -> Self {
        let device = xxhash_rust::xxh3::xxh3_64(engine.device().name.as_bytes());
        let path = dirs::cache_dir().map(|folder| folder.join("halfway").join(format!("pipelines-{device:016x}")));
        let restored = path.as_ref().and_then(|path| std::fs::read(path).ok()).unwrap_or_default();
        if let Err(error) = engine.gpu.restore_pipelines(&restored) {
            log::warn!("the pipeline cache was not restored: {error}");
        }
        Self { engine, path, restored }
    }

    pub fn save(self) {
        let save = |path: &PathBuf| -> Result<(), Box<dyn std::error::Error>> {
            let data = self.engine.gpu.save_pipelines()?;
            if data.len() != self.restored.len() {
                path.parent().map(std::fs::create_dir_all).transpose()?;
                PendingFile::write_with(path, |file| file.write_all(&data))?;
            }
            Ok(())
        };
        if let Some(Err(error)) = self.path.as_ref().map(save) {
            log::warn!("the pipeline cache was not saved: {error}");
        }
    }
}
