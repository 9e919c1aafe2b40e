# The Python package: a source distribution, a wheel that pip builds from it outside the checkout, then that wheel's tag,
# its tests and its linters. The library is compiled once.
build_copies

python3 -m venv --without-pip bare
python3 -m venv builder
builder/bin/pip install --quiet --no-compile auditwheel 'maturin>=1.9.4,<2'
(cd "$repository" && "$OLDPWD/builder/bin/maturin" sdist --out "$OLDPWD/wheels")
builder/bin/pip wheel --quiet --no-deps --no-cache-dir --wheel-dir wheels \
    --config-settings build-args='--compatibility pypi' "wheels/matchpool-$version.tar.gz"
wheel=$(echo "$PWD/wheels/matchpool-$version"-cp310-abi3-manylinux_*.whl)
tag=$(builder/bin/auditwheel show "$wheel" | tr '\n' ' ' | sed 's/.*following *platform *tag: *"\([^"]*\)".*/\1/')
case $wheel in *-"$tag".*) ;; *) echo "auditwheel gives $wheel the tag $tag" && exit 1 ;; esac

# It works with a library of its own and no NumPy.
builder/bin/pip --python bare/bin/python install --quiet "$wheel"
bare/bin/python - <<END
import importlib.metadata, importlib.util, pathlib, sys
import matchpool
assert matchpool.Pool(2).insert_batch([5], [[1]]).servers[0] == 1
assert matchpool.__version__ == importlib.metadata.version("matchpool") == "$version"
assert not importlib.util.find_spec("numpy")
package = pathlib.Path(matchpool.__file__).parent
assert package.is_relative_to(sys.prefix) and (package / "py.typed").exists() and list(package.rglob("*.so"))
END

# pip finds the package in a clone too.
builder/bin/pip install --dry-run --no-deps "git+file://$repository" | grep -F "Would install matchpool-$version"

python_tools "$wheel"
cd "$repository"
"$python_tools/bin/pytest" -q -p no:cacheprovider bindings/python/tests
"$python_tools/bin/ruff" check --no-cache
"$python_tools/bin/ruff" format --no-cache --check
"$python_tools/bin/mypy" --cache-dir "$scratch/mypy"
cargo fmt --check --manifest-path bindings/python/Cargo.toml
PYO3_PYTHON=$python_tools/bin/python cargo clippy --release --manifest-path bindings/python/Cargo.toml -- -D warnings

# Python's insert is insert_with, no pointer into a table leaves the package, and its keys are hashed as bytes.
# A balancer's list is a batch of one. Handle finds free and message by name.
cd "$scratch/python"
wraps_every_function \
    'matchpool_(insert(_with_priority)?|table_(find.*|next_in_place)|balancer_set_list|.*(set_hash|free|message))' \
    "$repository"/bindings/python/matchpool/*.py "$repository"/bindings/python/matchpool/*/*.py \
    "$repository"/bindings/python/src/*.rs
