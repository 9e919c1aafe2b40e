# The crate can be packaged, and a git dependency on it compiles no cbindgen. `make lint` checks its docs.
build_copies
(cd "$repository" && cargo package --locked)

mkdir src
cp "$repository/Cargo.lock" .
cat >Cargo.toml <<END
[package]
name = "user"
edition = "2024"

[dependencies]
matchpool = { git = "file://$repository" }
END
cat >src/main.rs <<'END'
fn main() -> matchpool::Result<()> {
    let mut hindsight = matchpool::Hindsight::new(1)?;
    hindsight.request(&[0])?;
    hindsight.request(&[0])?;
    println!("{}", hindsight.optimum()?);
    Ok(())
}
END
[ "$(cargo run)" = 1 ]
cargo tree --edges normal,build >tree
grep hashbrown tree
fails grep cbindgen tree
