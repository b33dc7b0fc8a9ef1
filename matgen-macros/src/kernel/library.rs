//! Finds functions in the source text of the libraries, which is in the folder `library`. Only those that a kernel uses are parsed.

use std::collections::HashMap;
use std::sync::LazyLock;

const SOURCES: [&str; 7] = [
    include_str!("../../library/common.kernel"),
    include_str!("../../library/glam_vectors.kernel"),
    include_str!("../../library/glam_matrices.kernel"),
    include_str!("../../library/glam_rotations.kernel"),
    include_str!("../../library/nalgebra_matrices.kernel"),
    include_str!("../../library/nalgebra_rotations.kernel"),
    include_str!("../../library/nalgebra_poses.kernel"),
];

/// A function or a constant.
pub struct Entry {
    /// The types that have it, between bars. One that only the libraries call has none.
    pub owners: &'static str,
    /// Whether an older version of the library lacks it.
    pub is_recent: bool,
    pub text: String,
}

static INDEX: LazyLock<HashMap<&str, Vec<Entry>>> = LazyLock::new(|| {
    let (mut index, mut header) = (HashMap::<&str, Vec<Entry>>::new(), "");
    let mut lines = SOURCES.iter().flat_map(|source| source.lines());
    while let Some(line) = lines.next() {
        match line.trim_start().split_once(' ') {
            Some(("impl", rest)) => header = rest.trim_end_matches(" {"),
            Some(("fn" | "const", rest)) => {
                let (mut text, indent) = (line.to_owned(), line.len() - line.trim_start().len());
                if line.ends_with('{') {
                    let body = lines.by_ref().take_while(|line| line.get(indent..) != Some("}"));
                    body.chain(["}"]).for_each(|line| text.extend(["\n", line]));
                }
                let (owners, version) = header.split_once(" since ").unwrap_or((header, ""));
                let entry =
                    Entry { owners: if indent == 0 { "" } else { owners }, is_recent: !version.is_empty(), text };
                index.entry(rest.split(['(', '<', ':']).next().unwrap_or(rest)).or_default().push(entry);
            }
            _ => {}
        }
    }
    index
});

pub fn entries(name: &str) -> &'static [Entry] {
    INDEX.get(name).map_or(&[], Vec::as_slice)
}
