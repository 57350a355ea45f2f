//! The table of options, and the manual's copy of it.

use atsp::{Error, Options};

#[test]
fn the_manual_has_the_table() {
    let row = |option: &atsp::OptionInfo| {
        let (name, kind, default) = (option.name(), option.kind(), option.default());
        format!("| `{name}` | {kind} | {default} | {} |\n", option.help())
    };
    let rows: String = Options::list().iter().map(row).collect();
    let manual = include_str!("../docs/options.md").replace("\r\n", "\n");
    assert!(manual.contains(&format!("|\n{rows}\n")), "docs/options.md needs these rows:\n{rows}");
}

#[test]
fn a_refusal_names_the_cause() {
    let refusal = |result: atsp::Result<&mut Options>| match result {
        Err(Error::InvalidArgument(message)) => message,
        other => panic!("{other:?}"),
    };
    let mut options = Options::new();
    assert!(refusal(options.set("timelimit", 1)).contains("\"time_limit\""));
    assert!(refusal(options.set("time_limit", -1)).contains("from 0 up, not -1"));
    assert!(refusal(options.set("time_limit", f64::NAN)).contains("NaN"));
    assert!(refusal(options.set("seed", 1.5)).contains("whole number"));
    assert!(refusal(options.set("seed", u64::MAX)).contains("whole number"));
    assert!(refusal(options.set("seed", "none")).contains("whole number"));
    assert!(refusal(options.set("algorithm", "lkh")).contains("one of auto, nn"));
    options.set("time_limit", "0.5").unwrap().set("time_limit", "none").unwrap();
}
