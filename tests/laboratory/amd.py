"""What AMD's compiler, ACO, makes of each kernel: registers, memory and occupancy.

amd.py PROGRAM FOLDER [--each], where PROGRAM is the crate `aco`, built. A row of the table has all
forms of one entry point, or with --each one form.
"""

import os
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from kernels import Kernel, dumped

FAMILIES = ["vega10", "navi21"]
# The driver's names.
VGPRS, SPILLS, SCRATCH, SHARED, WAVES = "VGPRs", "Spilled VGPRs", "Scratch size", "LDS size", "Subgroups per SIMD"
# The fewest waves a SIMD on vega10, by how a shader's path begins.
LEAST_WAVES = {"chaos/": 4, "stratified": 4, "escape/": 4, "warp/per_pixel": 4, "solid/vertices": 2}

Statistics = dict[str, int]


def compile_for(family: str, program: str, kernels: list[Kernel]) -> dict[Path, Statistics]:
    drivers = sorted(Path("/usr/share/vulkan/icd.d").glob("radeon_icd*.json"))
    if not drivers:
        raise SystemExit("tests/lab: Mesa's Vulkan driver for AMD is not installed")
    settings = {"RADV_FORCE_FAMILY": family, "VK_ICD_FILENAMES": ":".join(map(str, drivers))}
    command = [program, *(str(kernel.path) for kernel in kernels)]
    result = subprocess.run(command, env=os.environ | settings, stdout=subprocess.PIPE, text=True)
    if result.returncode != 0:
        raise SystemExit(f"tests/lab: compiling for {family} failed")
    found: dict[Path, Statistics] = defaultdict(dict)
    for path, name, value in (line.split("\t") for line in result.stdout.splitlines()):
        found[Path(path)][name] = int(value)
    if family != "vega10":
        # From RDNA on, the driver counts waves as if each had 32 lanes.
        for statistics in found.values():
            statistics[WAVES] //= statistics["Lanes"] // 32
    return found


def faults(kernel: Kernel, family: str, statistics: Statistics) -> list[str]:
    found = []
    if statistics[SCRATCH] > 0:
        found.append(f"{statistics[SCRATCH]} bytes of scratch memory a wave")
    least = next((waves for start, waves in LEAST_WAVES.items() if kernel.entry.file.startswith(start)), 1)
    if family == "vega10" and statistics[WAVES] < least:
        found.append(f"{statistics[WAVES]} waves a SIMD for {statistics[VGPRS]} VGPRs, and {least} are wanted")
    return [f"{kernel} on {family}: {fault}" for fault in found]


def span(values: list[int]) -> str:
    return f"{min(values):,}" if min(values) == max(values) else f"{min(values):,}–{max(values):,}"


def main(program: str, folder: str, *flags: str) -> int:
    kernels = dumped(Path(folder))
    with ThreadPoolExecutor() as pool:
        results = dict(zip(FAMILIES, pool.map(lambda family: compile_for(family, program, kernels), FAMILIES)))
    rows: dict[str, list[Kernel]] = defaultdict(list)
    for kernel in kernels:
        rows[str(kernel.path.relative_to(folder) if "--each" in flags else kernel.entry)].append(kernel)

    columns = [(f"{title}, {family}", [family], name) for family in FAMILIES for title, name in [("VGPRs", VGPRS), ("Waves", WAVES)]]
    columns += [("Spilled VGPRs", FAMILIES, SPILLS), ("Scratch bytes", FAMILIES, SCRATCH), ("Workgroup bytes", FAMILIES, SHARED)]
    print("| Kernel | Forms | " + " | ".join(title for title, _, _ in columns) + " |")
    print("|---|" + "--:|" * (len(columns) + 1))
    for row, forms in rows.items():
        cells = [span([results[family][form.path][name] for family in families for form in forms]) for _, families, name in columns]
        print(f"| `{row}` | {len(forms)} | " + " | ".join(cells) + " |")

    found = [fault for kernel in kernels for family in FAMILIES for fault in faults(kernel, family, results[family][kernel.path])]
    for fault in found:
        print(f"FAILED {fault}")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
