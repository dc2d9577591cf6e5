"""Small jobs that between them compile every kernel, in the forms that ask most of a compiler."""

from dataclasses import dataclass
from pathlib import Path

import numpy
from PIL import Image


@dataclass(frozen=True)
class Job:
    output: str
    # Each flag has one value.
    command: str
    # Flags that make a slightly wrong result, which the comparison must reject.
    control: str
    # Whether the backends draw different random numbers.
    is_noisy: bool = False
    # Part of the one warning that it may give.
    warning: str = ""
    # How far rounding may take it from the CPU's result. An address may end anywhere within half a pixel.
    rounding: float = 0.01

    @property
    def name(self) -> str:
        return Path(self.output).stem

    def arguments(self, flags: str) -> list[str]:
        """The command, with `flags` in place of its own of those names."""
        verb, subject, *words = f"{self.command} {flags}".split()
        return [verb, subject, *(f"{flag}={value}" for flag, value in dict(zip(words[::2], words[1::2])).items())]


@dataclass(frozen=True)
class SelfCheck:
    """A test or a benchmark, for kernels that no command's result depends on."""

    name: str
    program: str
    arguments: str
    proof: str = " 1 passed"


def render(output: str, flags: str, control: str = "--rotate 3", is_noisy: bool = False) -> Job:
    return Job(output, f"render {flags} --size 96x96", control, is_noisy)


def sample(output: str, flags: str, control: str = "--rotate 3") -> Job:
    return render(output, f"{flags} --samples 100", control, is_noisy=True)


def warp(output: str, flags: str, control: str = "--strength 0.7", **options) -> Job:
    return Job(output, f"warp {flags}", control, **options)


JOBS = [
    sample("affine.npy", "fern --method chaos"),
    sample("many-affine.png", "many-affine.toml --method chaos"),
    sample("wrapped.png", "dragon --method chaos --wrap true"),
    sample("formulas.png", "rao-trigonometric"),
    sample("flame.png", "flame"),
    sample("wide-filter.png", "flame --oversample 1 --filter 4", "--rotate 10"),
    sample("graded.png", "graded.toml"),
    sample("radial.png", "radial.toml"),
    sample("unlike.png", "unlike.flame"),
    sample("xaos.png", "xaos.flame"),
    sample("wide.png", "wide.toml"),
    sample("layers.png", "layers.toml"),
    sample("spatial.png", "fern-3d", "--yaw 40"),
    Job("cloud.npy", "render fern-3d --voxels 16 --points 400000", "--points 2000", is_noisy=True),
    sample("stratified.png", "dragon --oversample 2 --filter 0.5"),
    sample("debruijn.png", "sierpinski --method debruijn"),
    render("escape.png", "fern --method escape"),
    render("escape-time.png", "dragon --method escape --coloring escape-time"),
    render("lookahead.png", "vz-three --method lookahead"),
    render("fixed-point.png", "sierpinski --method fixed-point"),
    render("photocopy.png", "fern --method photocopy"),
    render("photocopy-formulas.png", "rao-cubic --method photocopy"),
    warp("axes.png", "photo.png --split 0.4,0.6"),
    warp("split.npy", "deep.png --split 0.4,0.6 --method per-pixel --filter bilinear"),
    warp("masked.png", "photo.png --to masked"),
    warp("curved-masks.png", "photo.png --to curved-masks.toml"),
    warp("bilinear.png", "photo.png --from 2x2.toml --to bilinear"),
    warp("nine-cells.png", "photo.png --to 3x3.toml"),
    warp("nine-cells-back.png", "photo.png --from 3x3.toml --to 3x3-even.toml"),
    warp("many-cells-back.png", "photo.png --from 64x64.toml --to 64x64-even.toml", rounding=0.001),
    warp("refine.png", "photo.png --to bilinear --method refine"),
    warp("coupled.png", "photo.png --to masked --method hybrid", is_noisy=True),
    warp("coupled-formulas.png", "photo.png --to rao-cubic --samples 50", is_noisy=True),
    warp("stealing.png", "photo.png --to fern"),
    warp("stealing-slowly.png", "photo.png --to whorl.toml"),
    warp("mesh.obj", "sphere --detail 16 --split 0.4,0.6,0.45", rounding=0.0005),
    warp("mesh-trilinear.obj", "sphere --detail 16 --from 2x2x2.toml --to 2x2x2-bent.toml", rounding=0.0005),
    warp("mesh-cells.obj", "sphere --detail 16 --from 3x3x3.toml --to 3x3x3-even.toml", rounding=0.0005),
    warp("mesh-picture.png", "sphere --detail 16 --split 0.4,0.6,0.45 --size 96x96"),
    warp("volume.npy", "volume.npy --split 0.4,0.6,0.45 --method per-voxel"),
    warp("volume-trilinear.npy", "volume.npy --from 2x2x2.toml --to 2x2x2-bent.toml"),
    warp("volume-cells.npy", "volume.npy --to 3x3x3.toml"),
    warp("volume-coupled.npy", "volume.npy --to 2x2x2-bent.toml --method hybrid", "--to 0.4,0.6,0.4", is_noisy=True),
    warp("volume-stealing.npy", "volume.npy --to tetrahedron"),
    warp("volume-masks.npy", "volume.npy --from 2x2x2.toml --to masked-boxes.toml"),
    warp("volume-picture.png", "spheres --detail 32 --split 0.4,0.6,0.45 --cut z --size 96x96"),
]

SELF_CHECKS = [
    SelfCheck("live-solids", "lib", "a_live_subject_looks_as_the_cpu_s_result_does"),
    SelfCheck("textures", "main", "progressive::every_format_holds_the_same_picture"),
    SelfCheck("census", "lib", "a_wave_runs_at_most_two_map_functions_a_step"),
    SelfCheck("bare-writes", "frond", "bench --suite limit --scale 0.1 --repeats 1", "bare random writes"),
]

GRIDS = {
    "2x2": "grid = [2, 2]\njitter = 0.6\nseed = 1",
    "3x3": "grid = [3, 3]\njitter = 0.7",
    "3x3-even": "grid = [3, 3]",
    "64x64": "grid = [64, 64]\njitter = 0.9",
    "64x64-even": "grid = [64, 64]",
    "3x3x3": "grid = [3, 3, 3]\njitter = 0.9",
    "3x3x3-even": "grid = [3, 3, 3]",
    "2x2x2": "grid = [2, 2, 2]\njitter = 0.3\nseed = 1",
    "2x2x2-bent": "grid = [2, 2, 2]\nnodes = [[1, 1, 1, 0.6, 0.42, 0.57]]",
}


def write_inputs(folder: Path) -> None:
    """The inputs that are not in scenes/."""
    for name, table in GRIDS.items():
        (folder / f"{name}.toml").write_text(f"format = 1\n[warp]\n{table}\n")
    turns = numpy.linspace(0, 2 * numpy.pi, 20, endpoint=False)
    ring = [f"[[map]]\naffine = [0.3, {0.1 * numpy.sin(3 * turn)}, 0, 0.2, {numpy.cos(turn)}, {numpy.sin(turn)}]\n" for turn in turns]
    (folder / "many-affine.toml").write_text("format = 1\n" + "".join(ring))

    y, x = numpy.mgrid[0:64, 0:64] / 64
    waves = 0.5 + 0.5 * numpy.sin(numpy.dstack([9 * x + 2 * y, 11 * y - 3 * x, 40 * x * y]))
    Image.fromarray((255 * waves).astype(numpy.uint8)).save(folder / "photo.png")
    Image.fromarray((65535 * waves[..., 0]).astype(numpy.uint16)).save(folder / "deep.png")
    z, y, x = numpy.mgrid[0:24, 0:24, 0:24] / 24
    numpy.save(folder / "volume.npy", (3 + numpy.sin(7 * x) + numpy.sin(6 * y + 5 * z)).astype(numpy.float32))
