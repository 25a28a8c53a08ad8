"""Take a student's path on this machine: install, start JupyterLab, run lesson 1, shut down.

It needs nothing but Python, so that it can be the first thing run in a fresh clone.
"""

import os
import secrets
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RUN = (sys.executable, ROOT / "run.py")
JUPYTER = ROOT / ".venv" / ("Scripts" if os.name == "nt" else "bin") / "jupyter"
PATIENCE_SECONDS = 180


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def open_and_close_lab(work: Path) -> None:
    port, token = free_port(), secrets.token_hex(16)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    api = f"http://127.0.0.1:{port}/api/{{}}?token={token}".format
    options = ["--no-browser", "--ip=127.0.0.1", f"--port={port}", "--ServerApp.port_retries=0"]
    lab = subprocess.Popen([*RUN, "lab", work, *options], env=os.environ | {"JUPYTER_TOKEN": token})
    try:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while lab.poll() is None and time.monotonic() < deadline:
            try:
                direct.open(api("contents/start.ipynb")).close()
            except OSError:
                time.sleep(1)
            else:
                direct.open(api("shutdown"), data=b"").close()
                lab.wait(PATIENCE_SECONDS)
                return
        sys.exit("JupyterLab did not serve the start page.")
    finally:
        lab.kill()


def main() -> None:
    subprocess.run([*RUN, "--version"], check=True)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        work = Path(scratch, "my work")
        open_and_close_lab(work)
        notebooks = [work / "01-likelihood" / name for name in ("lesson.ipynb", "exercises.ipynb")]
        subprocess.run([JUPYTER, "execute", notebooks[0]], check=True)
        subprocess.run(
            [JUPYTER, "execute", "--allow-errors", "--inplace", notebooks[1]], check=True
        )
        if "Not attempted" not in notebooks[1].read_text(encoding="utf-8"):
            sys.exit("The self-checks did not run.")
    subprocess.run([*RUN, "fit", ROOT / "datasets" / "aircondit7.csv"], check=True)


if __name__ == "__main__":
    main()
