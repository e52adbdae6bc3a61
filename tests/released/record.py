"""Records figures.json and mappings/ with the released program, and never with a later build."""

import argparse
import json
import shlex
import subprocess
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
FIGURES = HERE / "figures.json"
MAPPINGS = HERE / "mappings"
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


def record_mappings(program: Path, cases: dict[str, dict[str, Any]]) -> None:
    """Those that the release chose by default, for the cases whose figures depend on them."""
    MAPPINGS.mkdir(exist_ok=True)
    file_of_text: dict[str, str] = {}
    file_of_case = {}
    for name, case in cases.items():
        if "energy_j" not in case or "--map" in case["run"]:
            continue
        arguments = shlex.split(case["run"].replace("--timing cycle", ""))
        text = subprocess.check_output([program, "map", *arguments], cwd=HERE / "stored", text=True)
        file_of_case[name] = file_of_text.setdefault(text, name.replace("/", "-") + ".yaml")
        (MAPPINGS / file_of_case[name]).write_text(text)
    (MAPPINGS / "index.json").write_text(json.dumps(file_of_case, indent=2) + "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="spikeloom, built from commit 227ea5b")
    program = parser.parse_args().program.resolve()
    cases = json.loads(FIGURES.read_text())
    lines = [
        f"  {json.dumps(name)}: {json.dumps(record(program, case))}" for name, case in cases.items()
    ]
    FIGURES.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    record_mappings(program, cases)


if __name__ == "__main__":
    main()
