//! Any bytes, through format detection into every reader of instances.
#![no_main]

use atsp::formats::{self, Settings};
use atsp::{Error, Instance};

/// The first costs of an instance, which has to answer for each of them.
fn corner(instance: &Instance) -> Vec<Option<atsp::Length>> {
    let side = instance.size().min(8);
    (0..side * side).map(|arc| instance.cost(arc / side, arc % side).unwrap()).collect()
}

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let settings = Settings {
        other_cost: (file.len() % 7 == 0).then_some(1.0),
        costs: (file.len() % 11 == 0).then(|| "distances".into()),
    };
    let instance = match formats::read(&mut { file }, &settings) {
        Ok(contents) => contents.instance,
        Err(Error::Parse(_) | Error::InvalidArgument(_)) => return,
        Err(other) => panic!("{other:?}"),
    };
    let costs = corner(&instance);

    // The same text as Windows saves it must give the same instance.
    let is_plain = |text: &&str| !text.contains(|c| (c < '\t' || c == '\r') || c == '\u{FEFF}');
    if let Some(text) = str::from_utf8(file).ok().filter(is_plain) {
        let text = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
        let saved: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let again = formats::read(&mut &saved[..], &settings).unwrap().instance;
        assert_eq!((corner(&again), again.names()), (costs, instance.names()));
    }
});
