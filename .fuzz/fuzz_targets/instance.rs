//! Any bytes, through format detection into every reader of instances.
#![no_main]

use atsp::{Error, Instance, ReadOptions, formats};

/// The first costs of an instance, which has to answer for each of them.
fn corner(instance: &Instance) -> Vec<Option<atsp::Length>> {
    let side = instance.size().min(8);
    (0..side * side).map(|arc| instance.cost(arc / side, arc % side).unwrap()).collect()
}

fn saved(instance: &Instance) -> Vec<u8> {
    let mut text = Vec::new();
    formats::write_instance(instance, &mut text).unwrap();
    text
}

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    // The file's length chooses at most one option, so that seeds stay valid files.
    const OPTIONS: [(&str, &str); 10] = [
        ("other_cost", "1"),
        ("costs", "distance"),
        ("no_arc", "-1"),
        ("no_arc", "NA"),
        ("metric", "great_circle"),
        ("symmetric", "true"),
        ("transpose", "true"),
        ("either_way", "true"),
        ("no_comments", "true"),
        ("pickups_first", "true"),
    ];
    let mut options = ReadOptions::default();
    if let Some((name, value)) = OPTIONS.get(file.len() % 29) {
        options.set(name, value).unwrap();
    }
    let instance = match formats::read(&mut { file }, &options) {
        Ok(contents) => contents.instance,
        Err(Error::Parse(_) | Error::InvalidArgument(_)) => return,
        Err(other) => panic!("{other:?}"),
    };
    let costs = corner(&instance);

    // Whatever was read can be saved, and saved again as the same text.
    let text = saved(&instance);
    let again = formats::read(&mut &text[..], &ReadOptions::default()).unwrap().instance;
    assert_eq!(saved(&again), text);

    // The same text as Windows saves it must give the same instance.
    let is_plain = |text: &&str| !text.contains(|c| (c < '\t' || c == '\r') || c == '\u{FEFF}');
    if let Some(text) = str::from_utf8(file).ok().filter(is_plain) {
        let text = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
        let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let again = formats::read(&mut &wide[..], &options).unwrap().instance;
        assert_eq!((corner(&again), again.names()), (costs, instance.names()));
    }
});
