"""Writes a second of random events from a 304 x 240 camera as DAT, and a layer that reads them.

Usage: python camera.py OUTPUT_FOLDER
"""

import sys
from pathlib import Path

import nir
import numpy as np
import yaml

WIDTH, HEIGHT, POOL = 304, 240, 8
PARTS, EVENTS_IN_PART, MICROSECONDS_IN_PART = 50, 1_000_000, 20_000
CONTRAST_EVENTS_OF_8_BYTES = bytes([12, 8])


def write_events(path: Path) -> None:
    random = np.random.default_rng(1)
    with path.open("wb") as file:
        file.write(b"% Data file containing CD events\n% Version 2\n" + CONTRAST_EVENTS_OF_8_BYTES)
        for part in range(PARTS):
            ends = (MICROSECONDS_IN_PART, WIDTH, HEIGHT, 2)
            time, x, y, polarity = (random.integers(0, end, EVENTS_IN_PART) for end in ends)
            words = [np.sort(time) + part * MICROSECONDS_IN_PART, x | y << 14 | polarity << 28]
            file.write(np.column_stack(words).astype("<u4").tobytes())


def main(out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    write_events(out / "events.dat")
    shape = np.array([2, HEIGHT // POOL, WIDTH // POOL])
    layers = (
        nir.Flatten({"input": shape}, start_dim=0),
        nir.Linear(np.ones((1, shape.prod())) / 1024),
    )
    nir.write(out / "layer.nir", nir.NIRGraph.from_list(*layers))
    workload = {"type": "nir", "file": "layer.nir", "input": "events.dat", "pool": POOL}
    (out / "camera.yaml").write_text(yaml.safe_dump(workload | {"frame_time": "10 ms"}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
