"""A Jupyter kernel in the sandbox, for an ordinary nbgrader assignment in the course."""

from pathlib import Path
from typing import Any

from jupyter_client.manager import AsyncKernelManager

from likelab.grading.isolation.sandbox import Sandbox


def confined_kernels(sandbox: Sandbox, folder: Path) -> type[AsyncKernelManager]:
    """Kernels that work in ``folder``, which the sandbox shares, and talk through files in it."""

    class Confined(AsyncKernelManager):
        def __init__(self, **options: Any) -> None:
            files = {"ip": str(folder / ".k"), "connection_file": str(folder / ".k.json")}
            super().__init__(**options | files, transport="ipc")

        def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
            return sandbox.command(folder, *super().format_kernel_cmd(extra_arguments))

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            assert self.kernel_spec
            self.kernel_spec.interrupt_mode = "message"  # a signal would end the sandbox itself
            environment = sandbox.environment(folder) | {"NBGRADER_EXECUTION": "autograde"}
            del environment["MPLBACKEND"]  # so that figures are shown
            # A kernel that is not independent ends at once, since it cannot see its parent.
            own = {"cwd": str(folder), "env": environment, "independent": True}
            await super().start_kernel(**options | own)

    return Confined
