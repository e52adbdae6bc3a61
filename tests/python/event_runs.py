"""Plays event files into a network that passes them on, and counts the same events in NumPy."""

from functools import partial

import nir
import numpy as np

import event_files as write

SMALL = (2, 5, 24)


WRITERS = {
    "dvs128.aedat": write.aedat2,
    "unnamed-dvs128.aedat": partial(write.aedat2, chip=None),
    "davis.aedat": partial(write.aedat2, chip=write.DAVIS346, layout="davis"),
    "unnamed-davis.aedat": partial(write.aedat2, chip=None, layout="davis"),
    "three.aedat": write.aedat3,
    **{f"{name}.aedat4": partial(write.aedat4, compression=name) for name in write.COMPRESSIONS},
    "unclosed.aedat4": partial(write.aedat4, is_closed=False),
    "two.dat": write.dat,
    "one.dat": partial(write.dat, version=1, kind=0),
    "two.raw": write.evt2,
    "three.raw": write.evt3,
    "records.npy": write.npy,
}


def put(program, name, content):
    path = program.folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def passing_graph(program, shape):
    """A network whose output is its input."""
    path = program.folder / "pass.nir"
    flatten = nir.Flatten({"input": np.array(shape)}, start_dim=0)
    nir.write(path, nir.NIRGraph.from_list(flatten))
    return path


def run(program, shape, source, **settings):
    return program.run(passing_graph(program, shape), input=source, timing="none", **settings)


def error(program, shape, source, **settings):
    return program.error(passing_graph(program, shape), input=source, timing="none", **settings)


def warnings(program, shape, source, **settings):
    return " ".join(run(program, shape, source, **settings).summary["warnings"])


def frames_read(program, shape, source, length, **settings):
    finished = run(program, shape, source, probes=[{"layers": "output"}], **settings)
    assert not finished.summary["warnings"]
    return finished.raster("output", length, np.prod(shape)).reshape(length, *shape)


def count(events, shape, frame_us=1000, pool=(1, 1)):
    t, x, y, p = write.columns(events)
    steps = (t - t.min()) // frame_us
    frames = np.zeros((steps.max() + 1, *shape))
    np.add.at(frames, (steps, p, y // pool[1], x // pool[0]), 1)
    return frames


def assert_frames(program, source, expected, **settings):
    read = frames_read(program, expected.shape[1:], source, len(expected), **settings)
    assert np.array_equal(read, expected)
