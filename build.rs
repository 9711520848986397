//! Writes the degree-specialized kernels into `OUT_DIR`.

#[path = "gen/mod.rs"]
mod generator;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=gen");
    // Campaign reports name the compiler.
    println!("cargo::rustc-env=REGCOUNT_RUSTC=rustc {}", rustc_version::version()?);
    generator::run()
}
