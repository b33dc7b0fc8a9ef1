use crate::{DOUBLE, SINGLE};
use approx::{abs_diff_eq, relative_eq, ulps_eq};

#[test]
fn each_comparison_looks_at_every_entry() {
    for place in (0..16).map(|k| (k / 4, k % 4)) {
        let (mut near, mut far) = (SINGLE, DOUBLE);
        near[place] = near[place].next_up();
        far[place] += 0.01;
        assert!(ulps_eq!(near, SINGLE) && relative_eq!(near, SINGLE) && abs_diff_eq!(near, SINGLE, epsilon = 1e-5));
        assert!(!ulps_eq!(far, DOUBLE) && !relative_eq!(far, DOUBLE) && !abs_diff_eq!(far, DOUBLE, epsilon = 1e-5));
    }
}
