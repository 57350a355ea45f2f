//! Any bytes as a tour or as routes: what is accepted visits each city once.
#![no_main]

use atsp::formats::{self, Coverage};
use atsp::{Error, Instance, Vehicle};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    for names in [None, Some(["a", "=b", "c d"]), Some(["0", "2", "2"])] {
        let mut instance = Instance::from_vec(3, vec![1; 9]).unwrap();
        if let Some(names) = names {
            instance.set_names(names.map(String::from).into()).unwrap();
        }
        for _ in 0..3 {
            match formats::read_tour(&mut { file }, &instance, Coverage::All) {
                Ok((tour, _)) => assert!(instance.tour_length(&tour).is_ok(), "{tour:?}"),
                Err(error) => assert!(matches!(error, Error::Parse(_)), "{error:?}"),
            }
            drop(formats::read_tour(&mut { file }, &instance, Coverage::Outdated));
            instance.add_vehicles(&Vehicle::new(Some(0), None), 1).unwrap();
        }
    }
});
