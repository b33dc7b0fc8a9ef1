//! What the programs with effects call. Each call is logged under its item's `id`.

use glam::DVec2;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::{Deref, DerefMut};

pub type Log = BTreeMap<u64, Vec<String>>;

thread_local!(static LOG: RefCell<Log> = RefCell::default());

pub fn take_log() -> Log {
    LOG.take()
}

/// Returns a small number that depends on how many events the item has had.
fn log(id: f64, event: String) -> f64 {
    LOG.with_borrow_mut(|log| {
        let events = log.entry(id as u64).or_default();
        events.push(event);
        (events.len() * 5 % 7) as f64 / 4.0 - 0.625
    })
}

pub fn note(id: f64, tag: u32, x: f64) -> f64 {
    log(id, format!("note {tag} {x:?}")) + x.sin()
}

pub fn tick() -> f64 {
    log(0.0, "tick".into())
}

/// Only the number of these calls is kept.
pub fn tally(x: f64) -> f64 {
    log(f64::MAX, "tally".into());
    x * 0.5
}

pub fn both(x: f64, y: f64) -> f64 {
    x - 0.5 * y
}

pub fn flip(id: f64, x: f64) -> bool {
    log(id, format!("flip {x:?}")) > 0.0
}

pub fn maybe(id: f64, x: f64) -> Option<f64> {
    (log(id, format!("maybe {x:?}")) > -0.5).then_some(x + 1.0)
}

pub fn slot(id: f64) -> usize {
    (log(id, "slot".into()) * 4.0 + 2.5) as usize % 3
}

pub fn bump(id: f64, x: &mut f64) -> f64 {
    *x += log(id, format!("bump {x:?}"));
    *x * 0.5
}

pub fn turn(id: f64, v: &mut [f64; 3]) {
    log(id, format!("turn {v:?}"));
    v.rotate_left(1);
}

pub trait Nudge {
    fn nudge(&mut self, by: f64) -> f64;
}

impl Nudge for DVec2 {
    fn nudge(&mut self, by: f64) -> f64 {
        *self = DVec2::new(self.y, self.x + by);
        self.x
    }
}

pub struct Guard(f64, f64);

impl Guard {
    pub fn new(id: f64) -> Self {
        Self(id, log(id, "guard".into()))
    }

    pub fn get(&self) -> f64 {
        self.1
    }

    pub fn with(&self, x: f64) -> f64 {
        self.1 + x
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        log(self.0, format!("drop {:?}", self.1));
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub x: f64,
    pub y: f64,
}

/// Its `x` and its `inner.x` are one place.
#[derive(Debug)]
pub struct Counter {
    id: f64,
    pub total: f64,
    pub inner: Pair,
    pub items: Vec<f64>,
}

impl Counter {
    pub fn new(id: f64, x: f64) -> Self {
        Self { id, total: log(id, "counter".into()), inner: Pair { x, y: 0.0 }, items: vec![0.5, x, -1.5] }
    }

    pub fn next(&mut self) -> f64 {
        self.add(0.25);
        self.peek()
    }

    pub fn add(&mut self, x: f64) {
        self.total += x;
        self.inner.x -= log(self.id, format!("add {x:?}"));
        self.items.rotate_left(1);
    }

    pub fn peek(&self) -> f64 {
        self.total - self.inner.x * self.items[0]
    }
}

impl Deref for Counter {
    type Target = Pair;

    fn deref(&self) -> &Pair {
        &self.inner
    }
}

impl DerefMut for Counter {
    fn deref_mut(&mut self) -> &mut Pair {
        &mut self.inner
    }
}

impl Drop for Counter {
    fn drop(&mut self) {
        log(self.id, format!("drop {self:?}"));
    }
}
