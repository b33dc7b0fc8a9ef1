//! Data flows one way, as docs/architecture.md draws it.

use std::fs;
use std::path::Path;

/// Each part, and the parts that it may import.
const LAYERS: [(&str, &[&str]); 6] = [
    ("graph", &["tree"]),
    ("algebra", &["tree", "graph"]),
    ("derivative", &["tree", "graph", "algebra"]),
    ("sign", &["tree", "graph", "algebra"]),
    ("program", &["tree", "graph"]),
    ("print", &["tree", "graph", "program", "scalar", "syntax"]),
];

#[test]
fn no_part_imports_one_above_it() {
    for (layer, allowed) in LAYERS {
        for file in fs::read_dir(Path::new("src").join(layer)).unwrap().map(|entry| entry.unwrap().path()) {
            let source = fs::read_to_string(&file).unwrap();
            for path in source.split("crate::").skip(1) {
                let part = path.split(|letter: char| !letter.is_alphanumeric()).next().unwrap();
                assert!(allowed.contains(&part), "{} imports {part}", file.display());
            }
            let knows_tokens = ["syn::", "quote::", "proc_macro2::"].iter().any(|name| source.contains(name));
            assert!(layer == "print" || !knows_tokens, "{} knows of tokens", file.display());
        }
    }
}
