"""Records figures.json with the released program. A later build must never be given to it."""

import argparse
import json
import shlex
import subprocess
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
FIGURES = HERE / "figures.json"
RELEASE = "0.1.0"


def measure(program: Path, arguments: str) -> dict[str, Any]:
    """The summary of one run, with its counts at the top level."""
    command = [str(program), "run", *shlex.split(arguments), "--json", "--quiet"]
    output = subprocess.run(command, stdout=subprocess.PIPE, cwd=HERE / "stored", check=True)
    summary = json.loads(output.stdout)
    if summary["provenance"]["version"] != RELEASE:
        raise SystemExit(f"{program} is not version {RELEASE}")
    return {**summary, **summary["counts"]}


def record(program: Path, case: dict[str, Any]) -> dict[str, Any]:
    """A case pins the figures that it has keys for, so a new one starts with nulls."""
    figures = measure(program, case["run"])
    return {key: value if key == "run" else figures[key] for key, value in case.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="spikeloom, built from commit 227ea5b")
    program = parser.parse_args().program.resolve()
    lines = [
        f"  {json.dumps(name)}: {json.dumps(record(program, case))}"
        for name, case in json.loads(FIGURES.read_text()).items()
    ]
    FIGURES.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
