use crate::{DOUBLE, SINGLE};
use matgen::{DMat4, Mat4};

/// Version 1 of the format. Every release has to read this file.
const STORED: &str = include_str!("matrix-v1.json");

#[test]
fn the_stored_sample_is_what_is_read_and_written() {
    assert_eq!(serde_json::from_str::<Mat4>(STORED).unwrap(), SINGLE);
    assert_eq!(serde_json::from_str::<DMat4>(STORED).unwrap(), DOUBLE);
    assert_eq!(serde_json::to_string(&SINGLE).unwrap(), STORED.trim());
    assert_eq!(serde_json::to_string(&DOUBLE).unwrap(), STORED.trim());
}

#[test]
fn glam_writes_the_same_text_and_bytes() {
    let ours = SINGLE * 0.1;
    let theirs = glam::Mat4::from(ours);
    assert_eq!(serde_json::to_string(&ours).unwrap(), serde_json::to_string(&theirs).unwrap());
    let (mut our_bytes, mut their_bytes) = ([0; 128], [0; 128]);
    let their_bytes = postcard::to_slice(&[theirs; 2], &mut their_bytes).unwrap();
    assert_eq!(postcard::to_slice(&[ours; 2], &mut our_bytes).unwrap(), their_bytes);
    assert_eq!(postcard::from_bytes(their_bytes), Ok([ours; 2]));
}

#[test]
fn a_wrong_length_is_an_error() {
    for length in [0, 15, 17, 32] {
        let numbers = serde_json::json!(vec![1.0; length]);
        assert!(serde_json::from_str::<Mat4>(&numbers.to_string()).is_err());
        let error = serde_json::from_value::<Mat4>(numbers).unwrap_err().to_string();
        assert!(error.starts_with(&format!("invalid length {length}, expected a 4x4 matrix as 16 numbers")), "{error}");
    }
}

/// toml neither counts an array's items nor minds if some go unread.
#[test]
fn a_wrong_length_is_an_error_in_toml() {
    #[derive(Debug, serde::Deserialize)]
    struct Scene {
        pose: Mat4,
    }

    let read = |items: &str| toml::from_str::<Scene>(&format!("pose = [{items}]")).map(|scene| scene.pose);
    let sixteen = STORED.trim().trim_matches(['[', ']']);
    assert_eq!([read(sixteen), read(&format!("{sixteen},"))], [Ok(SINGLE), Ok(SINGLE)]);
    assert!(read(sixteen.rsplit_once(',').unwrap().0).is_err());
    for surplus in ["17.0", "17", sixteen, "[]", "{}", "''"] {
        let error = read(&format!("{sixteen}, {surplus}")).unwrap_err();
        assert_eq!(error.message(), "too many items, expected a 4x4 matrix as 16 numbers in column order");
    }
}

#[test]
fn an_empty_item_is_a_surplus_too() {
    for surplus in ["null", "null, null", "[]", "[], null"] {
        let text = STORED.replace(']', &format!(", {surplus}]"));
        assert!(serde_json::from_str::<Mat4>(&text).is_err(), "{text}");
    }
}

#[test]
fn a_csv_record_can_go_on_after_a_matrix() {
    #[derive(Debug, PartialEq, serde::Deserialize, serde::Serialize)]
    struct Sample {
        pose: Mat4,
        time: f32,
        other: DMat4,
    }

    let samples = [0.5, 1.5].map(|time| Sample { pose: SINGLE, time, other: DOUBLE });
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    samples.iter().for_each(|sample| writer.serialize(sample).unwrap());
    let bytes = writer.into_inner().unwrap();
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(&bytes[..]);
    assert_eq!(reader.deserialize().collect::<Result<Vec<Sample>, _>>().unwrap(), samples);

    // An empty field is not lost after a matrix, whether or not it is the last.
    let line = format!("{0},,{0},", STORED.trim().trim_matches(['[', ']']));
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(line.as_bytes());
    let record: (Mat4, Option<f32>, Mat4, String) = reader.deserialize().next().unwrap().unwrap();
    assert_eq!(record, (SINGLE, None, SINGLE, String::new()));
}
