"""Many runs, on this computer or through an executor."""

import json
import os
import subprocess
import tempfile
from collections.abc import Mapping
from concurrent.futures import Executor, as_completed
from pathlib import Path
from typing import Any

import pandas as pd

from spikeloom.inputs import Document, Inputs
from spikeloom.program import InputError, SpikeloomError, call
from spikeloom.results import read_table


def run_point(arguments: list[str], folder: str, timeout: float | None) -> tuple[str, str]:
    """On a worker. Returns which of the point's two files to write, and its text."""
    try:
        return "summary", call([*arguments, "--json"], folder, timeout)
    except subprocess.TimeoutExpired:
        status, error = "timeout", f"it took longer than {timeout:g} s"
    except InputError as refusal:
        status, error = "refused", str(refusal)
    except SpikeloomError as failure:
        status, error = "crashed" if failure.status < 0 else "failed", str(failure)
    return "failure", json.dumps({"status": status, "error": error})


def write_whole(path: Path, text: str) -> None:
    temporary = path.with_name(f".{path.name}.{os.getpid()}.partial")
    temporary.write_text(text, "utf-8")
    temporary.replace(path)


def run_through(executor: Executor, plan: Mapping[str, Any], out: Path) -> None:
    points = {
        executor.submit(run_point, point["arguments"], plan["folder"], plan["timeout_s"]): point
        for point in plan["points"]
    }
    try:
        for future in as_completed(points):
            error = future.exception()
            kind, text = (
                future.result()
                if error is None
                else ("failure", json.dumps({"status": "crashed", "error": repr(error)}))
            )
            write_whole(out / points[future][kind], text)
    finally:
        for future in points:
            future.cancel()


def write_study(study: Mapping[str, Any], out: Path, scratch: Path) -> Path:
    """Arrays and graphs stay beside the results, where workers and later sweeps find them."""
    inputs = Inputs(out / "inputs")
    inputs.folder.mkdir(parents=True, exist_ok=True)
    axes = {
        key: values if isinstance(values, Mapping | str) else list(values)
        for key, values in study.get("axes", {}).items()
    }
    path = scratch / "study.yaml"
    path.write_text(
        json.dumps(inputs.plain({"folder": Path.cwd(), **study, "axes": axes}), ensure_ascii=False),
        "utf-8",
    )
    return path


def run_study(
    command: list[str],
    study: Document,
    out: str | os.PathLike[str],
    executor: Executor | None,
    jobs: int | None,
) -> pd.DataFrame:
    folder = Path(out).absolute()
    with tempfile.TemporaryDirectory(prefix="spikeloom-") as scratch:
        name = write_study(study, folder, Path(scratch)) if isinstance(study, Mapping) else study
        words = [*command, os.fspath(name), f"--out={folder}"]
        if executor is None:
            call(words + ([] if jobs is None else [f"--jobs={jobs}"]), warns=True)
        else:
            # A sweep lists all its points at once, and a search one batch after another.
            while (plan := json.loads(call([*words, "--list"])))["points"]:
                run_through(executor, plan, folder)
                if command[0] == "sweep":
                    break
            call([*words, "--collect"], warns=True)
    return read_table((folder / "results.csv").read_text("utf-8"))


def sweep(
    study: Document,
    out: str | os.PathLike[str],
    *,
    executor: Executor | None = None,
    jobs: int | None = None,
    force: bool = False,
) -> pd.DataFrame:
    """Runs a study's pending points, and returns results.csv.

    With an `executor`, such as a Dask client's `get_executor()`, each point is a task. Its workers
    need this package and the study's input files, but not `out`. Otherwise `jobs` run at a time.
    """
    return run_study(["sweep", *(["--force"] if force else [])], study, out, executor, jobs)


def search(
    study: Document,
    out: str | os.PathLike[str],
    budget: int,
    *,
    seed: int | None = None,
    batch: int | None = None,
    executor: Executor | None = None,
    jobs: int | None = None,
    force: bool = False,
) -> pd.DataFrame:
    """Runs up to `budget` of a study's points, chosen to find its front, and returns results.csv.

    It chooses at least `batch` points at a time. The other arguments are those of `sweep`.
    """
    options = {"budget": budget, "seed": seed, "batch": batch}
    words = [f"--{name}={value}" for name, value in options.items() if value is not None]
    return run_study(
        ["search", *words, *(["--force"] if force else [])], study, out, executor, jobs
    )
