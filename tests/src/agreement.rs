//! Whether two libraries computed the same thing. Without that, a benchmark's ratio means nothing.

/// Every entry of one result, or `None` for a refusal.
pub type Entries = Option<Vec<f64>>;

/// The share of results that may differ, because ill-conditioned inputs do.
const STRAYS: f64 = 0.02;

/// matgen refuses nothing, and every entry of nearly every result is close.
pub fn agree(ours: &[Entries], theirs: &[Entries]) -> bool {
    let differs = |(ours, theirs): &(&Entries, &Entries)| match (ours, theirs) {
        (Some(ours), Some(theirs)) => !are_close(ours, theirs),
        (ours, theirs) => ours.is_some() != theirs.is_some(),
    };
    let strays = ours.iter().zip(theirs).filter(differs).count();
    ours.len() == theirs.len() && ours.iter().all(Option::is_some) && strays as f64 <= STRAYS * ours.len() as f64
}

/// Each entry to 1%, except that one which cancelled is only held to the size of the largest.
fn are_close(ours: &[f64], theirs: &[f64]) -> bool {
    let largest = ours.iter().fold(0.0, |largest, entry| entry.abs().max(largest));
    ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| (a - b).abs() <= 0.01 * a.abs() + 1e-4 * largest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_way_to_do_less_work_is_noticed() {
        let all = |entries: Option<[f64; 3]>| vec![entries.map(Vec::from); 100];
        let right = all(Some([2.0, 3.0, 1.0]));
        assert!(agree(&right, &all(Some([2.001, 3.0, 1.0]))));
        for wrong in [None, Some([1.0, 3.0, 1.0]), Some([0.0; 3]), Some([f64::NAN; 3]), Some([3.0, 2.0, 1.0])] {
            assert!(!agree(&all(wrong), &right) && !agree(&right, &all(wrong)), "{wrong:?}");
        }
        assert!(!agree(&all(None), &all(None)));
    }
}
