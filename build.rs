//! Tells the tests which target to compile their C programs for.

fn main() -> Result<(), std::env::VarError> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-env=ATSP_TARGET={}", std::env::var("TARGET")?);
    Ok(())
}
