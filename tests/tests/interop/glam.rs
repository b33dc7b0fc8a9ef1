use crate::{DOUBLE, SINGLE};

#[test]
fn entries_keep_their_places() {
    let (single, double) = (glam::Mat4::from(SINGLE), glam::DMat4::from(DOUBLE));
    assert_eq!((single.w_axis.y, double.w_axis.y), (13.0, 13.0));
    assert_eq!((single.into(), double.into()), (SINGLE, DOUBLE));
}
