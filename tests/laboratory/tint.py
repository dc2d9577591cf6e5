"""Gives each shader to Tint, by making its module and its pipeline with WebGPU in a headless Chromium.

tint.py FOLDER, where jobs.py has left kernels. Those that use what WebGPU lacks, such as 64-bit atomics,
have forms for FROND_PORTABLE, and those forms are the ones tried.
"""

import json
import os
import queue
import re
import signal
import subprocess
import sys
import tempfile
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from kernels import ROOT, dumped, entry_points, shader

# Only a hang takes so long over one shader.
PATIENCE_SECONDS = 300
# A barrier that only some invocations reach. naga lets it pass.
CONTROL = {
    "name": "the control",
    "entry": "main",
    "source": """@compute @workgroup_size(64) fn main(@builtin(local_invocation_index) lane: u32) {
        if lane < 7u { workgroupBarrier(); }
    }""",
}

Shader = dict[str, str | None]


def render_shaders() -> list[Shader]:
    """Those with a vertex stage are not dumped. They are joined as their `shader!` in src says."""
    code = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "src").rglob("*.rs"))
    joins = [re.findall(r'"([^"]+)"', names) for names in re.findall(r"shader!\(([^)]*)\)", code)]
    return [
        {"name": file, "entry": None, "source": "".join(map(shader, next(join for join in joins if file in join)))}
        for file in sorted({entry.file for entry in entry_points("vertex")})
    ]


def serve(shaders: list[Shader], answers: queue.Queue) -> ThreadingHTTPServer:
    pages = {"/": ("text/html", Path(__file__).with_suffix(".html").read_bytes())}
    pages["/shaders"] = ("application/json", json.dumps(shaders).encode())

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            if self.path not in pages:
                return self.send_error(404)
            self.send_response(200)
            self.send_header("Content-Type", pages[self.path][0])
            self.end_headers()
            self.wfile.write(pages[self.path][1])

        def do_POST(self):
            answers.put(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(204)
            self.end_headers()

        def log_message(self, *_):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return server


def compile_in_chromium(shaders: list[Shader], log: Path) -> list[list[str]]:
    """Tint's errors and warnings about each shader."""
    answers: queue.Queue = queue.Queue()
    server = serve(shaders, answers)
    flags = "--headless --no-first-run --disable-quic --disable-background-networking --disable-component-update"
    flags += " --disable-sync --disable-gpu-watchdog --enable-unsafe-webgpu --enable-features=Vulkan"
    flags += " --use-vulkan=swiftshader --use-angle=swiftshader"
    # It does not start as root otherwise.
    flags += " --no-sandbox" if os.geteuid() == 0 else ""
    settings = {name: value for name, value in os.environ.items() if not name.startswith("VK_")}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile, log.open("w") as said:
        command = ["chromium", *flags.split(), f"--user-data-dir={profile}", f"http://127.0.0.1:{server.server_port}/"]
        browser = subprocess.Popen(command, env=settings, stdout=said, stderr=said, start_new_session=True)
        try:
            found = []
            for waited_for in shaders:
                answer = answers.get(timeout=PATIENCE_SECONDS)
                if "failure" in answer:
                    raise SystemExit(f"tests/lab: WebGPU failed at {waited_for['name']}: {answer['failure']}; see {log}")
                found.append(answer["messages"])
            return found
        except queue.Empty:
            raise SystemExit(f"tests/lab: Chromium gave no answer about {waited_for['name']}; see {log}") from None
        finally:
            os.killpg(browser.pid, signal.SIGKILL)
            browser.wait()


def main(folder: str) -> int:
    everything = dumped(Path(folder, "kernels"))
    portable = {kernel.path.name: kernel for mode in Path(folder).glob("kernels/*/portable") for kernel in dumped(mode)}
    shaders = [{"name": str(kernel), "entry": kernel.entry.name, "source": kernel.source} for kernel in portable.values()]
    shaders += render_shaders()
    control, *messages = compile_in_chromium([CONTROL, *shaders], Path(folder, "chromium.log"))

    faults = [f"{tried['name']}:\n{message}" for tried, found in zip(shaders, messages) for message in found]
    if not any("uniform control flow" in message for message in control):
        faults.append(f"Tint did not reject the control's barrier, and said {control}")
    lacking = {kernel.entry for kernel in everything} - {kernel.entry for kernel in portable.values()}
    faults += [f"`{entry}` has no portable form" for entry in sorted(lacking)]
    for fault in faults:
        print(f"FAILED {fault}")
    print(f"Tint accepted {messages.count([])} of {len(shaders)} shaders.", end=" ")
    print(f"Among them are the portable forms of {len(everything) - len(portable)} that use optional features.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
