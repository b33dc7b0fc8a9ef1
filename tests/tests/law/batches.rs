//! A batch may interleave its items' calls, but shares none, and keeps each item's in order.

use crate::{Dice, event, take_events};
use matgen::kernel;
use std::array;

const ITEMS: usize = 37;

#[test]
fn no_call_is_shared() {
    #[kernel(batch(m))]
    fn jittered(m: [[f32; 4]; 4], seed: f32) -> f32 {
        det(m * m) + event(seed) + event(0)
    }
    let mut output = [0.0; ITEMS];
    jittered_batch(&[[[0.0; 4]; 4]; ITEMS], 1.0, &mut output);
    assert_eq!(take_events().len(), 2 * ITEMS);
    output.sort_by(f32::total_cmp);
    assert!(output.windows(2).all(|pair| pair[0] < pair[1]), "{output:?}");
}

#[test]
fn each_item_changes_its_own_opaque_value() {
    #[kernel(batch)]
    fn early(m: [[f32; 4]; 4], dice: &mut Dice) -> f32 {
        det(m * m * dice.roll() + identity(4) * dice.roll())
    }
    #[kernel(batch)]
    fn late(m: [[f32; 4]; 4], dice: &mut Dice) -> f32 {
        let size = det(m * m + identity(4) * dice.0);
        if size > 1000.0 {
            dice.roll();
        }
        dice.0 += 1.0;
        size
    }
    type Batch = fn(&[[[f32; 4]; 4]], &mut [Dice], &mut [f32]);
    let forms: [(fn([[f32; 4]; 4], &mut Dice) -> f32, Batch); 2] = [(early, early_batch), (late, late_batch)];
    for (single, batch) in forms {
        let matrices: [_; ITEMS] = array::from_fn(|k| array::from_fn(|i| array::from_fn(|j| ((i * k + j) % 3) as f32)));
        let [mut ours, mut theirs] = [(); 2].map(|()| array::from_fn::<_, ITEMS, _>(|k| Dice(k as f32)));
        let (mut output, expected) = ([0.0; ITEMS], array::from_fn(|k| single(matrices[k], &mut theirs[k])));
        batch(&matrices, &mut ours, &mut output);
        assert_eq!((output, ours.map(|dice| dice.0)), (expected, theirs.map(|dice| dice.0)));
    }
}
