//! The OpenGL context that a host makes current for a texture render.

use std::collections::HashMap;
use std::marker::PhantomData;
use std::sync::Mutex;

use super::names::*;
use super::props::Props;
use crate::error::{Error, Result};
use crate::gpu::gl::{self, Copies, GlPasses, Objects};
use crate::gpu::{Gpu, GpuError};
use crate::panics::lock;

/// What one node keeps in each context that the host has attached. A context that the host never announced may be
/// destroyed without notice, so nothing is kept in it.
#[derive(Default)]
pub struct Contexts(Mutex<HashMap<usize, Objects>>);

impl Contexts {
    pub fn attach(&self) {
        if let Some(context) = gl::current_context() {
            lock(&self.0).entry(context).or_default();
        }
    }

    pub fn detach(&self) {
        let objects = gl::current_context().and_then(|context| lock(&self.0).remove(&context));
        if let Some(mut objects) = objects {
            // SAFETY: the objects are the current context's, which stays current through the action.
            let _ = unsafe { GlPasses::new(None, &mut objects) }.map(|mut passes| passes.forget());
        }
    }

    /// None unless these are the arguments of a render between textures.
    pub fn of_render<'a>(&'a self, arguments: Props<'a>) -> Option<RenderContext<'a>> {
        (arguments.flag(kOfxImageEffectPropOpenGLEnabled) == Some(true)).then_some(RenderContext(self, PhantomData))
    }
}

/// The context of one render. It can neither outlive that render nor leave its thread.
#[derive(Clone, Copy)]
pub struct RenderContext<'a>(&'a Contexts, PhantomData<Props<'a>>);

impl RenderContext<'_> {
    pub fn copy<T>(self, work: impl FnOnce(&Copies) -> Result<T>) -> Result<T> {
        // SAFETY: the context stays current through the render.
        work(&unsafe { Copies::new() }?)
    }

    pub fn run<T>(self, gpu: &Gpu, work: impl FnOnce(&mut GlPasses) -> Result<T>) -> Result<T> {
        let (Contexts(attached), context) = (self.0, gl::current_context());
        let context = context.ok_or_else(|| GpuError::Unsupported("find the host's OpenGL context".to_owned()))?;
        let kept = lock(attached).remove(&context);
        let (is_attached, mut objects) = (kept.is_some(), kept.unwrap_or_default());
        // SAFETY: the objects are the current context's, which stays current through the render.
        let result = unsafe { GlPasses::new(Some(gpu), &mut objects) }.map_err(Error::from).and_then(|mut passes| {
            let result = work(&mut passes);
            if !is_attached {
                passes.forget();
            }
            result
        });
        if is_attached {
            lock(attached).insert(context, objects);
        }
        result
    }
}
