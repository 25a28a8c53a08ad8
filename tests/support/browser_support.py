"""Chromium and a Jupyter server for browser tests.

A test module asks for the fixtures with ``from browser_support import browser, page``.
Set LIKELAB_CHROMIUM to the browser's path if it is not on PATH.
"""

import contextlib
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest

CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
CHROMIUM_FLAGS = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--no-proxy-server",
    # No name resolves, so a page that asks for the outside world is noticed and reaches nothing.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)
PLAIN_LAB = (
    *(sys.executable, "-m", "jupyterlab"),
    "--allow-root",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
    "--LabApp.expose_app_in_browser=True",
)
PATIENCE_SECONDS = 120


def unavailable(reason):
    """Skip on a user's machine. In CI a missing tool is a failure."""
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


@contextlib.contextmanager
def chromium():
    """A headless browser. Playwright runs an event loop in this thread while it is open."""
    setting = os.environ.get("LIKELAB_CHROMIUM")
    path = next(filter(None, map(shutil.which, [setting] if setting else CHROMIUM_NAMES)), None)
    if path is None:
        unavailable("Chromium was not found: put it on PATH, or its path in LIKELAB_CHROMIUM.")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        unavailable("Playwright is not installed: pip install playwright")
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS) as opened,
    ):
        yield opened


@pytest.fixture
def browser():
    with chromium() as opened:
        yield opened


@pytest.fixture
def page(browser):
    opened = browser.new_page(viewport={"width": 1280, "height": 900})
    opened.set_default_timeout(PATIENCE_SECONDS * 1000)
    return opened


@dataclass
class Faults:
    """What went wrong on a page since ``watch`` was called."""

    console_errors: list = field(default_factory=list)
    outside_requests: list = field(default_factory=list)


def watch(page):
    faults = Faults()

    def note_message(message):
        if message.type == "error":
            faults.console_errors.append(f"{message.text} ({message.location.get('url')})")

    def note_request(request):
        address = urlsplit(request.url)
        if address.scheme not in ("data", "blob", "file") and address.hostname != "127.0.0.1":
            faults.outside_requests.append(request.url)

    page.on("console", note_message)
    page.on("pageerror", lambda error: faults.console_errors.append(str(error)))
    page.on("request", note_request)
    return faults


@dataclass
class Server:
    origin: str
    token: str
    log: Path

    def url(self, path=""):
        """The address of ``path``, with the token that logs a browser in."""
        return f"{self.origin}/{path}{'&' if '?' in path else '?'}token={self.token}"

    def get(self, path):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(self.url(path), timeout=PATIENCE_SECONDS) as response:
            return response.read()

    def output(self):
        return self.log.read_text(encoding="utf-8", errors="replace")


@contextlib.contextmanager
def jupyter_server(cwd, command=PLAIN_LAB, env=None):
    """Run ``command`` in ``cwd`` on a free loopback port, apart from the user's own settings."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        port = free_port()
        server = Server(f"http://127.0.0.1:{port}", secrets.token_hex(16), Path(scratch, "log"))
        options = ["--no-browser", f"--port={port}", "--ServerApp.port_retries=0", "--ip=127.0.0.1"]
        folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
        settings = {name: str(Path(scratch, name.lower())) for name in folders}
        with server.log.open("wb") as log:
            process = subprocess.Popen(
                [*map(str, command), *options],
                cwd=cwd,
                env={**os.environ, **settings, "JUPYTER_TOKEN": server.token, **(env or {})},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
            )
        try:
            _wait_until_serving(server, process)
            yield server
        finally:
            stop(process)


def stop(process, grace_seconds=10):
    """End a process and its descendants. JupyterLab has been known to ignore a polite request."""
    family = []
    with contextlib.suppress(psutil.NoSuchProcess):
        family = psutil.Process(process.pid).children(recursive=True)
    process.terminate()
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(grace_seconds)
    for member in (process, *family):
        with contextlib.suppress(psutil.NoSuchProcess):
            member.kill()
    process.wait()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _wait_until_serving(server, process):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        # The token goes to the port only once our own server says that it holds it.
        if server.origin in server.output():
            with contextlib.suppress(OSError):
                server.get("api/status")
                return
        time.sleep(0.2)
    pytest.fail(f"The Jupyter server did not start:\n{server.output()}", pytrace=False)
