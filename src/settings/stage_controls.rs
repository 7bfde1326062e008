//! The controls that one stage is given.

use std::hash::{Hash, Hasher};
use std::ops::Deref;

use super::control::{FirstStage, Table, Value};

/// Every control of another stage is at its default, so a result cannot depend on one that its key leaves out.
#[derive(Clone)]
pub struct StageControls<T>(T);

impl<T: Table> StageControls<T> {
    pub fn new(all: &T, stage: FirstStage) -> Self {
        let mut own = T::default();
        for control in T::controls().iter().filter(|control| control.stage == stage) {
            control.set(&mut own, control.get(all));
        }
        Self(own)
    }
}

impl<T> Deref for StageControls<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Table> Hash for StageControls<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for value in T::controls().iter().map(|control| control.get(&self.0)) {
            std::mem::discriminant(&value).hash(state);
            match value {
                Value::Number(number) => number.to_bits().hash(state),
                Value::Choice(index) => index.hash(state),
                Value::Switch(on) => on.hash(state),
                Value::Curve(curve) => bytemuck::cast_slice::<_, u64>(curve.points()).hash(state),
                Value::Unset => {}
            }
        }
    }
}
