//! Generates `atsp.h` into `OUT_DIR`, where a test compares it with the committed `include/atsp.h`.

use std::{env, error::Error, path::PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src/capi");
    println!("cargo::rerun-if-changed=cbindgen.toml");
    // The tests compile C for this target.
    println!("cargo::rustc-env=ATSP_TARGET={}", env::var("TARGET")?);

    let mut config = cbindgen::Config::from_file("cbindgen.toml")?;
    let mut version =
        String::from("\n/** The version of this header. `atsp_version` gives the library's. */");
    for part in ["MAJOR", "MINOR", "PATCH"] {
        let number = env::var(format!("CARGO_PKG_VERSION_{part}"))?;
        version += &format!("\n#define ATSP_VERSION_{part} {number}");
    }
    config.after_includes = Some(version);

    cbindgen::Builder::new()
        .with_config(config)
        .with_src("src/capi/mod.rs")
        .generate()?
        .write_to_file(PathBuf::from(env::var("OUT_DIR")?).join("atsp.h"));
    Ok(())
}
