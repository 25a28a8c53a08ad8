"""One archive of the Python that Pyodide lacks: likelab, what it imports, and the kernel."""

import importlib.metadata
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from likelab import paths

# Copied from this environment, so the build needs no network. Those with compiled parts can do
# without them.
_PURE_PYTHON = (
    *("charset-normalizer", "comm", "et-xmlfile", "ipywidgets", "jinja2", "lazy-loader"),
    *("markupsafe", "latex2mathml", "mistune", "numdifftools", "openpyxl", "tqdm"),
)
_KERNEL_WHEELS = ("ipykernel", "piplite", "pyodide_kernel")
_LEFT_OUT = {"..", "__pycache__", "tests", ".ipynb_checkpoints"}
FOR_INSTRUCTORS = ("cli", "course", "grading")

Files = Iterator[tuple[str, bytes]]


def write_bundle(target: Path, lessons: Mapping[str, bytes], wheels: Path, startup: Path) -> None:
    """``lessons`` are the students' files by path, and ``wheels`` is the kernel's own folder."""
    files = dict((*_likelab(), *_dependencies(), *_kernel(wheels)))
    files |= {f"likelab/_bundled/lessons/{name}": data for name, data in lessons.items()}
    files["likelab_startup.py"] = startup.read_bytes()
    with zipfile.ZipFile(target, "w") as archive:
        for name, content in sorted(files.items()):
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)


def _likelab() -> Files:
    package, datasets = Path(paths.__file__).parent, paths.bundled("datasets")
    own = (path.relative_to(package) for path in package.rglob("*"))
    yield from _read(package, (p for p in own if p.parts[0] not in FOR_INSTRUCTORS), "likelab/")
    data = (path.relative_to(datasets) for path in datasets.iterdir())
    yield from _read(datasets, data, "likelab/_bundled/datasets/")


def _dependencies() -> Files:
    for package in map(importlib.metadata.distribution, _PURE_PYTHON):
        names = (Path(name) for name in package.files or () if name.suffix not in (".so", ".pyd"))
        yield from _read(Path(str(package.locate_file(""))), names)


def _kernel(wheels: Path) -> Files:
    for name in _KERNEL_WHEELS:
        with zipfile.ZipFile(next(wheels.glob(f"{name}-*.whl"))) as wheel:
            yield from ((member, wheel.read(member)) for member in wheel.namelist())


def _read(folder: Path, names: Iterable[Path], prefix: str = "") -> Files:
    for name in names:
        # direct_url.json tells where on this machine a package was installed from.
        is_wanted = not _LEFT_OUT.intersection(name.parts) and name.name != "direct_url.json"
        if is_wanted and (folder / name).is_file():
            yield prefix + name.as_posix(), (folder / name).read_bytes()
