use crate::{DOUBLE, SINGLE};
use nalgebra::Matrix4;

#[test]
fn entries_keep_their_places() {
    let (single, double) = (Matrix4::from(SINGLE), Matrix4::from(DOUBLE));
    assert_eq!((single[(1, 3)], double[(1, 3)]), (13.0, 13.0));
    assert_eq!((single.into(), double.into()), (SINGLE, DOUBLE));
}
