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

/// The parts of `kernel/`. Each may import only those before it.
const KERNEL: &str = "limits library options totals stub unused whole_numbers purity templates spelling declarations types items aliases resizing sizes stated generics compiled \
    legacy evaluate compile batch function module tests";

fn sources(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(folder) => folder.map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

#[test]
fn no_part_of_a_kernel_imports_a_later_one() {
    let parts: Vec<&str> = KERNEL.split_whitespace().collect();
    for path in fs::read_dir("src/kernel").unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        if name == "mod" {
            continue;
        }
        let rank = parts.iter().position(|part| *part == name).unwrap_or_else(|| panic!("{name} has no rank"));
        let source = sources(&path);
        let imports = ["super::", "kernel::"].into_iter().flat_map(|prefix| source.split(prefix).skip(1));
        for import in imports {
            let is_end = |letter: char| !letter.is_alphanumeric() && letter != '_';
            let named = import.strip_prefix('{').map_or(import.split(is_end).next(), |list| list.split('}').next());
            let later = named.unwrap().split(is_end).find(|word| parts[rank + 1..].contains(word));
            assert_eq!(later, None, "{name} imports a later part");
        }
    }
}
