use crate::{DOUBLE, SINGLE};

macro_rules! versions {
    ($($test:ident: $glam:ident),+) => {$(
        #[test]
        fn $test() {
            let (single, double) = ($glam::Mat4::from(SINGLE), $glam::DMat4::from(DOUBLE));
            assert_eq!((single.w_axis.y, double.w_axis.y), (13.0, 13.0));
            assert_eq!((single.into(), double.into()), (SINGLE, DOUBLE));
        }
    )+};
}

versions!(entries_keep_their_places_in_0_33: glam_033, entries_keep_their_places_in_0_34: glam);
