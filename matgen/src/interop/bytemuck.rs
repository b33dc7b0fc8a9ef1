#![allow(unsafe_code, reason = "bytemuck's derive would write the same lines, and add a macro crate to the build")]

use crate::{DMat4, Mat4};
use bytemuck::{Pod, Zeroable};

macro_rules! plain_data {
    ($M:ty, $T:ty) => {
        const _: () = assert!(size_of::<$M>() == size_of::<[$T; 16]>());

        // SAFETY: all zero bits are sixteen zeros.
        unsafe impl Zeroable for $M {}

        // SAFETY: the type is `repr(C)` around sixteen floats, so any bits are valid, and the
        // assertion above rules out padding.
        unsafe impl Pod for $M {}
    };
}

plain_data!(Mat4, f32);
plain_data!(DMat4, f64);
