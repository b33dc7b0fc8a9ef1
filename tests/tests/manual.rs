//! Every page of the manual has its examples run, and a place in the rustdoc.

use std::fs;

#[test]
fn no_page_is_left_out() {
    let lists = ["src/lib.rs", "../matgen/src/manual.rs"].map(|path| fs::read_to_string(path).unwrap());
    let names = fs::read_dir("../docs").unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    for page in names.filter(|name| name.ends_with(".md")) {
        assert!(lists.iter().all(|list| list.contains(&format!("docs/{page}"))), "{page} is not listed");
    }
}
