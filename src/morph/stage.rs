//! A stage is a value that holds all its inputs. Its result is cached under the hash of that value.

use std::any::{Any, type_name};
use std::hash::{Hash, Hasher};
use std::ops::{Deref, Range};
use std::rc::Rc;
use std::sync::Arc;

use super::cache::Key;
use super::engine::Engine;
use crate::error::Result;
use crate::gpu::{Gpu, Image};
use crate::guide::Side;
use crate::progress::Progress;

/// Makes the plate of a picture that is not in main memory.
pub type PlateLoader<'a> = &'a dyn Fn(Side) -> Result<Image>;

/// What a stage runs on. Nothing here may change a result.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub engine: &'a Engine,
    pub loader: Option<PlateLoader<'a>>,
    pub progress: Progress<'a>,
}

impl<'a> Run<'a> {
    pub fn new(engine: &'a Engine, progress: Progress<'a>) -> Self {
        Self { engine, loader: None, progress }
    }

    pub fn gpu(self) -> &'a Gpu {
        &self.engine.gpu
    }

    pub fn part(self, share: Range<f32>) -> Self {
        Self { progress: self.progress.part(share), ..self }
    }

    pub fn nth(self, index: usize, count: usize) -> Self {
        Self { progress: self.progress.nth(index, count), ..self }
    }

    /// For work that can be stopped, but is too short to count.
    pub fn aside(self) -> Self {
        self.part(0.0..0.0)
    }
}

/// Derive `Hash`, so that a new input is in the key without more ado.
pub trait Stage: Hash {
    type Output: Any + Send + Sync;

    fn make(&self, run: Run) -> Result<Self::Output>;

    fn bytes(output: &Self::Output) -> usize;

    /// Whether its result is worth keeping for when the artist comes back to its frames.
    fn is_lasting(&self) -> bool {
        false
    }
}

/// A value with its hash, which is taken once however many stages it is given to.
pub struct Keyed<S> {
    key: Key,
    value: Rc<S>,
}

impl<S: Hash> Keyed<S> {
    pub fn new(value: S) -> Self {
        Self { key: Key::new((type_name::<S>(), &value)), value: Rc::new(value) }
    }

    pub fn key(&self) -> Key {
        self.key
    }
}

impl<S: Stage> Keyed<S> {
    /// The stage's result, from the cache or made now.
    pub fn get(&self, run: Run) -> Result<Arc<S::Output>> {
        run.engine.cache.wait_for(self.key, run.progress)?;
        let output = run.engine.cache.get_or_make(self.key, S::bytes, || self.value.make(run))?;
        if self.value.is_lasting() {
            run.engine.cache.make_lasting(self.key);
        }
        Ok(output)
    }

    pub fn cached(&self, engine: &Engine) -> Option<Arc<S::Output>> {
        engine.cache.get(self.key)
    }
}

impl<S> Clone for Keyed<S> {
    fn clone(&self) -> Self {
        Self { key: self.key, value: Rc::clone(&self.value) }
    }
}

impl<S> Deref for Keyed<S> {
    type Target = S;

    fn deref(&self) -> &S {
        &self.value
    }
}

impl<S> Hash for Keyed<S> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

/// A number among a stage's inputs. It is hashed by its bits.
#[derive(Clone, Copy)]
pub struct Number(pub f32);

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}
