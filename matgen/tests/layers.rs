//! Calls go one way, in the order that docs/architecture.md lists.

use std::fs;
use std::path::Path;

/// Each part may import only those before it.
const LAYERS: [&str; 10] =
    ["operators", "scalar", "sign", "simd", "routines", "kernels", "checked", "batch", "mat4", "interop"];

fn source(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| source(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

#[test]
fn no_part_imports_one_after_it() {
    for (index, layer) in LAYERS.into_iter().enumerate() {
        for path in source(&Path::new("src").join(layer)).split("crate::").skip(1) {
            let names = if path.starts_with('{') { path.split('}') } else { path.split(':') }.next().unwrap();
            let later =
                names.split(|letter: char| !letter.is_alphanumeric()).find(|it| LAYERS[index + 1..].contains(it));
            assert_eq!(later, None, "{layer} imports it");
        }
    }
}
