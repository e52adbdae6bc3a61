"""Stand-ins for the files that the manual takes to be the reader's own."""

import gzip

import nir
import numpy as np

from conftest import ROOT
from event_files import aedat4, random_events
from onnx_models import Model


def write_users_files(program):
    folder, random = program.folder, np.random.default_rng(1)
    shape, four = np.array([2, 32, 32]), np.ones(4)
    graph = nir.NIRGraph.from_list(
        nir.Flatten({"input": shape}, start_dim=0),
        nir.Linear(random.normal(0, 0.1, (4, shape.prod()))),
        nir.IF(r=four, v_threshold=four),
    )
    nir.write(folder / "net.nir", graph)
    spikes = random.random((5, *shape)) < 0.1
    program.save("spikes.npy", spikes)
    (folder / "recordings").mkdir()
    program.save("recordings/first.npy", spikes)
    (folder / "hand.aedat4").write_bytes(aedat4(random_events(1, 500, 320, 240), size=(320, 240)))

    Model(6).add("MatMul", (6, 3)).add("Relu").save(program).rename(folder / "net.onnx")
    program.save("images.npy", random.random((4, 6)))
    program.save("labels.npy", np.array([0, 1, 2, 0]))

    lava = ROOT / "tests/recorded/lava/delays"
    (folder / "network.net").write_bytes(gzip.decompress(lava.with_suffix(".net.gz").read_bytes()))
    program.save("currents.npy", np.load(lava.with_suffix(".npz"))["inputs"])

    program.write("glider.rle", "x = 3, y = 3\nbob$2bo$3o!\n")
    edges = "".join(f"{source},{target}\n" for source, target in random.integers(0, 500, (5000, 2)))
    program.write("edges.csv", f"source,target\n{edges}")
