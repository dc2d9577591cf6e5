"""The entry points in shaders/, and the kernels that FROND_DUMP_KERNELS made of them."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHADERS = ROOT / "shaders"


@dataclass(frozen=True, order=True)
class EntryPoint:
    # Under shaders/, with no extension.
    file: str
    name: str

    def __str__(self) -> str:
        return f"{self.file.removesuffix('/mod')}: {self.name}"


@dataclass(frozen=True)
class Kernel:
    """One form of an entry point, as the host put it together for some job."""

    path: Path
    source: str
    entry: EntryPoint

    def __str__(self) -> str:
        return f"{self.entry} ({self.path})"


@cache
def shader(file: str) -> str:
    return (SHADERS / f"{file}.wgsl").read_text(encoding="utf-8")


def shader_files() -> list[str]:
    return sorted(path.relative_to(SHADERS).with_suffix("").as_posix() for path in SHADERS.rglob("*.wgsl"))


@cache
def entry_points(stage: str = "compute") -> list[EntryPoint]:
    pattern = re.compile(rf"^@{stage}\b.*?\bfn (\w+)", re.MULTILINE | re.DOTALL)
    return [EntryPoint(file, name) for file in shader_files() for name in pattern.findall(shader(file))]


def share_found(file: str, source: str) -> float:
    """How many of a file's lines are in a source. The host rewrites a few."""
    lines = set(shader(file).splitlines())
    return len(lines.intersection(source.splitlines())) / len(lines)


def read_kernel(path: Path) -> Kernel:
    source, name = path.read_text(encoding="utf-8"), path.stem.split("-")[0]
    # Several files have an entry point of one name.
    namesakes = [entry for entry in entry_points() if entry.name == name]
    entry = max(namesakes, key=lambda entry: share_found(entry.file, source), default=EntryPoint("generated", name))
    return Kernel(path, source, entry)


def dumped(folder: Path) -> list[Kernel]:
    """Each distinct kernel in a folder and below it."""
    paths = {path.name: path for path in sorted(folder.rglob("*.wgsl"), reverse=True)}
    if not paths:
        raise SystemExit(f"tests/lab: there is no kernel in {folder}")
    return sorted(map(read_kernel, paths.values()), key=lambda kernel: (kernel.entry, kernel.path))


def unused_shaders(kernels: list[Kernel], has_wide_atomics: bool) -> list[str]:
    """The compute entry points, and the files, that none of the kernels has."""
    compiled = {kernel.entry for kernel in kernels}
    drawn = {entry.file for entry in entry_points("vertex")}
    files = [file for file in shader_files() if file not in drawn and (has_wide_atomics or "atomic<u64>" not in shader(file))]
    unused = [f"shaders/{file}.wgsl" for file in files if all(share_found(file, kernel.source) < 0.8 for kernel in kernels)]
    return [f"`{entry}`" for entry in entry_points() if entry not in compiled] + unused
