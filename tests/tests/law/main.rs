//! One named case for each way in which a kernel could stray from its Rust. tests/ui has those that it refuses.

#![allow(clippy::all, reason = "the cases are written to provoke the macro, and not to be tidy")]

/// Compiles each item as a kernel and as plain Rust. The two must give the same text, and log the same events.
macro_rules! agree {
    ($($name:ident $(($($option:tt)+))?: $item:item => $call:expr;)+) => {$(
        #[test]
        fn $name() {
            let kernel = {
                #[matgen::kernel($($($option)+)?)]
                $item
                (format!("{:?}", $call), $crate::take_events())
            };
            let plain = {
                $item
                (format!("{:?}", $call), $crate::take_events())
            };
            assert_eq!(kernel, plain);
        }
    )+};
}

mod batches;
mod calls;
mod drops;
mod earlier;
mod glam_option;
mod guesses;
mod libraries;
mod nalgebra_option;
mod names;
mod numbers;
mod places;
mod sizes;
mod statements;

use std::cell::RefCell;
use std::fmt::Debug;

thread_local!(static EVENTS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) });

fn take_events() -> Vec<String> {
    EVENTS.take()
}

/// Logs a value, and gives the number of events so far.
fn event(value: impl Debug) -> f32 {
    EVENTS.with_borrow_mut(|events| {
        events.push(format!("{value:?}"));
        events.len() as f32
    })
}

#[derive(Clone, Debug)]
pub(crate) struct Dice(f32);

impl Dice {
    fn roll(&mut self) -> f32 {
        self.0 = (self.0 * 3.0 + 1.0) % 7.0;
        self.0
    }
}
