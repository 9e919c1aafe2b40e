# Three ways to install the Python package, each in a new environment; then its tests and its linters.
build_copies

# installs ENVIRONMENT ARGUMENT...: after `pip install ARGUMENT...`, it works with a library of its own and no NumPy.
installs() {
    environment=$PWD/$1
    shift
    python3 -m venv "$environment"
    (cd "$repository" && "$environment/bin/pip" install --quiet "$@")
    "$environment/bin/python" - <<END
import importlib.metadata, importlib.util, pathlib, sys
import matchpool
assert matchpool.Pool(2).insert_batch([5], [[1]]).servers[0] == 1
assert matchpool.__version__ == importlib.metadata.version("matchpool") == "$version"
assert not importlib.util.find_spec("numpy")
package = pathlib.Path(matchpool.__file__).parent
assert package.is_relative_to(sys.prefix) and (package / "py.typed").exists() and list(package.rglob("*.so"))
END
}

installs from-folder .
from-folder/bin/pip wheel --quiet --no-deps --wheel-dir wheels "$repository"
installs from-wheel "$PWD"/wheels/matchpool-*.whl
installs from-git "git+file://$repository"

python_tools "$PWD"/wheels/matchpool-*.whl
cd "$repository"
"$python_tools/bin/pytest" -q -p no:cacheprovider bindings/python/tests
"$python_tools/bin/ruff" check --no-cache
"$python_tools/bin/ruff" format --no-cache --check
"$python_tools/bin/mypy" --cache-dir "$scratch/mypy"

# Python's insert is insert_with, and no pointer into a table leaves the package. Handle finds free and message by name.
cd "$scratch/python"
wraps_every_function 'matchpool_(insert(_with_priority)?|table_(find.*|next_in_place|set_hash)|.*(free|message))' \
    "$repository"/bindings/python/matchpool/*.py "$repository"/bindings/python/matchpool/*/*.py
