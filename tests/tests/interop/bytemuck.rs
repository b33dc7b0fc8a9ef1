use crate::{DOUBLE, SINGLE};
use matgen::{DMat4, Mat4};

/// Stored bytes depend on this layout, so it never changes.
#[test]
fn the_bytes_are_the_columns_in_order() {
    let columns: [u8; 16] = [0, 10, 20, 30, 1, 11, 21, 31, 2, 12, 22, 32, 3, 13, 23, 33];
    let bytes = columns.map(|entry| f32::from(entry).to_ne_bytes()).concat();
    assert_eq!(bytemuck::bytes_of(&SINGLE), bytes);
    assert_eq!(bytemuck::pod_read_unaligned::<Mat4>(&bytes), SINGLE);
    assert_eq!(bytemuck::cast_slice::<_, f64>(&[DOUBLE; 2]), columns.map(f64::from).repeat(2));
    assert_eq!([align_of::<Mat4>(), align_of::<DMat4>()], [16; 2]);
    assert_eq!(<Mat4 as bytemuck::Zeroable>::zeroed(), Mat4::ZERO);
}
