"""Runs the jobs of catalogue.py on one driver, in every mode, and holds each result against the CPU's.

jobs.py FOLDER DRIVER MANIFEST [--only-dump]. Inputs and the CPU's results go into FOLDER, and the
driver's results and kernels into FOLDER/DRIVER.
"""

import json
import os
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy
from PIL import Image

from catalogue import JOBS, SELF_CHECKS, Job, SelfCheck, write_inputs
from kernels import ROOT, dumped, unused_shaders

# What frond calls each driver's adapter.
ADAPTERS = {"lavapipe": "llvmpipe", "swiftshader": "SwiftShader"}
# A result may be this many times as far from the CPU's as another seed is, beside rounding.
NOISE_FACTOR = 1.5
# A control must be this many times as far as is allowed.
CONTROL_FACTOR = 2
# Only a hang takes so long.
PATIENCE_SECONDS = 900


class Failure(Exception):
    pass


@dataclass(frozen=True)
class Mode:
    tuning: str
    is_portable: bool

    def __str__(self) -> str:
        return f"{self.tuning}/{'portable' if self.is_portable else 'native'}"


MODES = [Mode(tuning, is_portable) for tuning in ["hardware", "software"] for is_portable in [False, True]]


@dataclass(frozen=True)
class Reference:
    """What the CPU made of a job."""

    values: numpy.ndarray
    allowed: float
    control: float


def build() -> dict[str, str]:
    """The programs `frond`, `lib` (the unit tests) and `main` (the others), as tests/run builds them."""
    command = [os.environ.get("CARGO", "cargo"), "test", "--locked", "--no-run", "--lib", "--test", "main"]
    result = subprocess.run([*command, "--message-format=json-render-diagnostics"], cwd=ROOT, stdout=subprocess.PIPE)
    if result.returncode != 0:
        raise SystemExit("tests/lab: frond does not build")
    programs = {}
    for artifact in map(json.loads, result.stdout.splitlines()):
        if artifact.get("executable"):
            target = artifact["target"]
            programs["lib" if target["kind"] == ["lib"] else target["name"]] = artifact["executable"]
    return programs | {"frond": os.environ.get("FROND") or programs["frond"]}


def read(path: Path, is_noisy: bool) -> numpy.ndarray:
    if path.suffix == ".obj":
        lines = path.read_text(encoding="utf-8").splitlines()
        return numpy.array([line.split()[1:4] for line in lines if line.startswith("v ")], dtype=float)
    values = numpy.load(path) if path.suffix == ".npy" else numpy.asarray(Image.open(path))
    if not numpy.isfinite(values).all():
        raise Failure(f"{path} has numbers that are not finite")
    # Means of 4×4 show a bias that the noise would hide.
    side, (height, width) = 4 if is_noisy else 1, values.shape[:2]
    return values.astype(float).reshape(height // side, side, width // side, side, -1).mean(axis=(1, 3))


def distance(values: numpy.ndarray, truth: numpy.ndarray) -> float:
    """The mean difference, as a share of how much the truth itself varies."""
    if values.shape != truth.shape:
        raise Failure(f"the result has the shape {values.shape}, and the CPU's {truth.shape}")
    spread = abs(truth - truth.reshape(-1, truth.shape[-1]).mean(axis=0)).mean()
    if spread == 0:
        raise Failure("the CPU's result is blank")
    return float(abs(values - truth).mean() / spread)


class Laboratory:
    def __init__(self, folder: Path, driver: str, manifest: Path):
        if not manifest.is_file():
            raise SystemExit(f"tests/lab: {driver} is not at {manifest}")
        self.folder, self.driver, self.manifest = folder, driver, manifest
        self.programs = build()
        self.inputs = folder / "inputs"
        shutil.copytree(Path(__file__).parent / "scenes", self.inputs, dirs_exist_ok=True)
        write_inputs(self.inputs)

    def run(self, command: list[str], settings: dict[str, str]) -> str:
        """What a command printed. The caller's own choices of driver and tuning do not reach it."""
        own = {name: value for name, value in os.environ.items() if not name.startswith(("FROND_", "WGPU_", "VK_"))}
        try:
            result = subprocess.run(
                command, cwd=self.inputs, env=own | settings, capture_output=True, text=True, timeout=PATIENCE_SECONDS
            )
        except subprocess.TimeoutExpired:
            raise Failure(f"`{shlex.join(command)}` did not end") from None
        if result.returncode != 0:
            raise Failure(f"`{shlex.join(command)}` ended with {result.returncode}:\n{result.stdout}{result.stderr}")
        return result.stdout + result.stderr

    def settings(self, mode: Mode, name: str) -> dict[str, str]:
        return {
            "VK_ICD_FILENAMES": str(self.manifest),
            "WGPU_BACKEND": "vulkan",
            "FROND_TUNING": mode.tuning,
            "FROND_DUMP_KERNELS": str(self.folder / self.driver / "kernels" / str(mode) / name),
        } | ({"FROND_PORTABLE": "1"} if mode.is_portable else {})

    def command(self, job: Job, flags: str, backend: str, output: Path) -> list[str]:
        output.parent.mkdir(parents=True, exist_ok=True)
        return [self.programs["frond"], *job.arguments(flags), "--backend", backend, "-o", str(output)]

    def reference(self, job: Job) -> Reference:
        def on_cpu(role: str, flags: str) -> numpy.ndarray:
            output = self.folder / "cpu" / role / job.output
            if not output.exists():
                self.run(self.command(job, flags, "cpu", output), {})
            return read(output, job.is_noisy)

        values = on_cpu("truth", "")
        noise = distance(on_cpu("other-seed", "--seed 1"), values) if job.is_noisy else 0
        allowed, control = NOISE_FACTOR * noise + job.rounding, distance(on_cpu("control", job.control), values)
        if control <= CONTROL_FACTOR * allowed:
            raise Failure(f"the control `{job.control}` is only {control:.2%} off, and {allowed:.2%} is allowed")
        return Reference(values, allowed, control)

    def draw(self, job: Job, mode: Mode) -> Path:
        output = self.folder / self.driver / str(mode) / job.output
        said = self.run(self.command(job, "", "gpu", output), self.settings(mode, job.name))
        if ADAPTERS[self.driver] not in said:
            raise Failure(f"{mode}: it did not run on {self.driver}:\n{said}")
        # A warning is how frond says that the CPU did some of the work.
        for line in said.splitlines():
            if line.startswith("warning") and not (job.warning and job.warning in line):
                raise Failure(f"{mode}: {line}")
        return output

    def compare(self, job: Job) -> str:
        reference = self.reference(job)
        distances = [distance(read(self.draw(job, mode), job.is_noisy), reference.values) for mode in MODES]
        figures = "".join(f"{value:8.2%}" for value in [*distances, reference.allowed, reference.control])
        if max(distances) > reference.allowed:
            raise Failure(f"{figures}  too far from the CPU")
        return figures

    def dump(self, job: Job) -> str:
        for mode in MODES:
            self.draw(job, mode)
        return "ran"

    def self_check(self, check: SelfCheck) -> str:
        for mode in MODES:
            said = self.run([self.programs[check.program], *check.arguments.split()], self.settings(mode, check.name))
            if check.proof not in said:
                raise Failure(f"{mode}: it did not print `{check.proof}`:\n{said}")
        return "passed its own checks"


def main(folder: str, driver: str, manifest: str, *flags: str) -> int:
    laboratory, compares = Laboratory(Path(folder), driver, Path(manifest)), "--only-dump" not in flags
    tasks = [(job, laboratory.compare if compares else laboratory.dump) for job in JOBS]
    tasks += [(check, laboratory.self_check) for check in SELF_CHECKS]
    if compares:
        print(f"Distance from the CPU in the modes {', '.join(map(str, MODES))}; what is allowed; the control's.")
    failures = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for name, outcome in [(job.name, pool.submit(work, job)) for job, work in tasks]:
            try:
                print(f"{name:20} {outcome.result()}")
            except Failure as failure:
                print(f"{name:20} FAILED {failure}")
                failures += 1

    kernels = dumped(Path(folder, driver, "kernels"))
    for unused in unused_shaders(kernels, has_wide_atomics=driver == "lavapipe"):
        print(f"FAILED no job compiled {unused}; add one to tests/laboratory/catalogue.py")
        failures += 1
    print(f"{len(tasks)} jobs compiled {len(kernels)} kernels. Their results are in {folder}.")
    Path(folder, driver, "dumped").touch()
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
