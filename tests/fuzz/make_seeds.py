"""Writes the seeds of the event and HDF5 parsers: make_seeds.py tests/fuzz/cases"""

import gzip
import io
import sys
from pathlib import Path

import h5py
import nir
import numpy as np

sys.path.append(str(Path(__file__).resolve().parents[1] / "python"))
import event_files as write


def nir_data(data):
    saved = io.BytesIO()
    nir.write_data(saved, nir.NIRGraphData({"input": nir.NIRNodeData({"spikes": data})}))
    return saved.getvalue()


def datasets():
    saved = io.BytesIO()
    with h5py.File(saved, "w", libver="v108") as file:
        file["type"] = "text"
        file.create_dataset("layer/weight", data=np.zeros((8, 8)), compression="lzf")
    return saved.getvalue()


def nir_graph():
    saved = io.BytesIO()
    nodes = nir.Linear(np.eye(2)), nir.Delay(np.ones(2)), nir.IF(np.ones(2), np.ones(2))
    nir.write(saved, nir.NIRGraph.from_list(*nodes), compression=None)
    return saved.getvalue()


def lava_net():
    saved = io.BytesIO()
    layer = {"type": "dense", "shape": [2], "weight": 2 * np.eye(2), "delay": [0, 1]}
    with h5py.File(saved, "w", libver="v108") as file:
        for key, value in layer.items():
            file[f"layer/0/{key}"] = value
    return saved.getvalue()


def seeds():
    events = write.random_events(0, 6, 4, 4)
    gridded = nir.TimeGriddedData(np.eye(4, dtype=bool)[None], 1e-3)
    titled = [("t", "u8"), ("x", "u2"), ("y", "u2"), (("p", "on"), "?")]
    return {
        "aedat2/good-dvs128": write.aedat2(events),
        "aedat2/good-davis": write.aedat2(events, None, "davis"),
        "aedat3/good": write.aedat3(events),
        **{
            f"aedat4/good-{name}": write.aedat4(events, compression=name)
            for name in ("none", "lz4", "zstd")
        },
        "dat/good": write.dat(events),
        "dat/good.gz": gzip.compress(write.dat(events), mtime=0),
        "evt2/good": write.evt2(events),
        "evt3/good": write.evt3(events),
        "npy-events/good": write.npy(np.array(events.tolist(), titled)),
        "lava/good": lava_net(),
        "nir/good": nir_graph(),
        "hdf5/good": datasets(),
        "hdf5-events/good-shd": write.heidelberg([([0.001, 0.002], [3, 1])], [1]),
        "hdf5-events/good-nir-gridded": nir_data(gridded),
        "hdf5-events/good-nir-events": nir_data(gridded.to_event(5)),
    }


if __name__ == "__main__":
    for name, content in seeds().items():
        path = Path(sys.argv[1]) / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
