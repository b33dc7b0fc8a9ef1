use crate::{DOUBLE, SINGLE};
use matgen::{DMat4, Mat4};
use mint::{IntoMint, RowMatrix4, Vector3};

#[test]
fn both_orders_keep_entries_in_their_places() {
    let columns: (<Mat4 as IntoMint>::MintType, <DMat4 as IntoMint>::MintType) = (SINGLE.into(), DOUBLE.into());
    let rows = (RowMatrix4::from(SINGLE), RowMatrix4::from(DOUBLE));
    assert_eq!((columns.0.w.y, columns.1.w.y, rows.0.y.w, rows.1.y.w), (13.0, 13.0, 13.0, 13.0));
    assert_eq!([(columns.0.into(), columns.1.into()), (rows.0.into(), rows.1.into())], [(SINGLE, DOUBLE); 2]);
    assert_eq!(glam::Mat4::from(columns.0), glam::Mat4::from(SINGLE));
}

#[test]
fn a_mint_vector_is_an_argument() {
    assert_eq!(Mat4::from_translation(Vector3 { x: 1.0, y: 2.0, z: 3.0 })[(1, 3)], 2.0);
}
