"""One run."""

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

from spikeloom.inputs import Document, Inputs
from spikeloom.program import call
from spikeloom.results import Results


def run(
    chip: Document,
    workload: Document | Any,
    settings: Mapping[str, Any] | None = None,
    *,
    timing: Literal["none", "fast", "cycle"] = "fast",
    mapper: str | None = None,
    mapping: str | os.PathLike[str] | None = None,
    seed: int = 1,
    out: str | os.PathLike[str] | None = None,
    force: bool = False,
    threads: int | None = None,
) -> Results:
    """Runs a workload, or a `nir.NIRGraph`, on a chip.

    `settings` has the keys of --set, like {"chip.core.npes": 16}. A NumPy array can stand wherever
    a file of numbers can. With `out`, the files of the results are kept there. Give
    `threads=1` where several runs go on at once; the default is one for each processor.
    """
    with tempfile.TemporaryDirectory(prefix="spikeloom-") as scratch:
        inputs = Inputs(Path(scratch))
        chip_name, chip_settings = inputs.document("chip", chip)
        workload_name, workload_settings = inputs.document("workload", workload)
        folder = Path(scratch, "out") if out is None else Path(out)
        arguments = ["run", chip_name, workload_name, *chip_settings, *workload_settings]
        arguments += inputs.assignments(settings or {})
        for option, value in {
            "timing": timing,
            "mapper": mapper,
            "mapping": mapping,
            "seed": seed,
            "threads": threads,
            "out": folder,
        }.items():
            arguments += [] if value is None else [f"--{option}={value}"]
        call(arguments + (["--force"] if force else []), warns=True)
        return Results(folder)
