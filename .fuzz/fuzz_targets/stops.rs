//! Any bytes as tables of vehicles, of stops and of breaks.
#![no_main]

use atsp::formats::{self, RuleTable};
use atsp::{Error, Options, ReadOptions};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let costs = ",a,b,c d\na,0,5,7\nb,4,0,9\nc d,8,6,0";
    let mut contents = formats::read(&mut costs.as_bytes(), &ReadOptions::default()).unwrap();
    for kind in [RuleTable::Vehicles, RuleTable::Stops, RuleTable::Breaks] {
        kind.recognises(file);
        if let Err(error) = kind.read(&mut { file }, &mut contents) {
            assert!(matches!(error, Error::Parse(_)), "{error:?}");
        }
    }
    if contents.instance.vehicle_count() < 100 {
        drop(atsp::evaluate(&contents.instance, &[1, 2], &Options::new()));
    }
});
