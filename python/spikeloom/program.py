"""Finds the program and calls it."""

import logging
import os
import subprocess
from collections.abc import Sequence
from pathlib import Path

LOG = logging.getLogger("spikeloom")
WRONG_INPUT = 2
LAUNCHERS_VARIABLES = ("OMPI_", "PMI_", "PMIX_", "SLURM_STEP_NUM_TASKS")


class SpikeloomError(RuntimeError):
    """A run failed. The message is the command line's."""

    def __init__(self, message: str, status: int = 1) -> None:
        super().__init__(message)
        self.status = status
        """The exit status, or minus the number of the signal that ended it."""


class InputError(SpikeloomError, ValueError):
    """The input is wrong. The message names the place, the cause and the remedy."""


def find_program() -> str:
    """The one in this package, unless SPIKELOOM_PROGRAM names another."""
    return os.environ.get("SPIKELOOM_PROGRAM") or str(Path(__file__).parent / "bin" / "spikeloom")


def environment_without_launcher() -> dict[str, str]:
    """Within an MPI job, the program would otherwise take itself for one of that job's ranks."""
    return {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(LAUNCHERS_VARIABLES)
    }


def log_warnings(stderr: str) -> None:
    for line in stderr.splitlines():
        if line.startswith("warning: "):
            LOG.warning("%s", line.removeprefix("warning: "))


def call(
    arguments: Sequence[str],
    folder: str | None = None,
    timeout: float | None = None,
    *,
    warns: bool = False,
) -> str:
    """Returns what the program prints. With `warns`, its warnings go to the logger `spikeloom`."""
    finished = subprocess.run(
        [find_program(), *arguments, "--quiet"],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        cwd=folder,
        env=environment_without_launcher(),
        timeout=timeout,
        check=False,
    )
    status = finished.returncode
    if status == 0:
        if warns:
            log_warnings(finished.stderr)
        return finished.stdout
    _, found, message = finished.stderr.partition("error: ")
    message = message.removesuffix("\n") if found else f"it ended with status {status}"
    raise (InputError if status == WRONG_INPUT else SpikeloomError)(message, status)
