"""HDF5 files are read in each compression that h5py has, and any other is named."""

import h5py
import nir
import numpy as np
import pytest

WEIGHTS = np.random.default_rng(0).integers(0, 3, (6, 400)).astype("f4")


def write_graph(program, compression):
    path = program.folder / "graph.nir"
    nir.write(path, nir.NIRGraph.from_list(nir.Linear(WEIGHTS)), compression=compression)
    return path


@pytest.mark.parametrize("compression", ["gzip", "lzf", None])
def test_a_graph_is_read_in_any_compression(program, compression):
    source = program.save("in.npy", np.ones((1, 400)))
    run = program.run(write_graph(program, compression), input=source, timing="none")
    assert run.result["outputs"] == [WEIGHTS.sum(axis=1).tolist()]


@pytest.mark.parametrize(("number", "name"), [(32001, "Blosc"), (40123, "filter 40123")])
def test_a_missing_filter_is_named(program, number, name):
    graph = write_graph(program, None)
    with h5py.File(graph, "a") as file:
        packed = file.create_dataset(
            "packed", (4,), "u1", chunks=(4,), compression=number, allow_unknown_filter=True
        )
        packed.id.write_direct_chunk((0,), b"1234")
    message = program.error(graph, steps=1)
    assert name in message
    assert "damaged" not in message


def test_what_hangs_the_library_ends_in_a_message(program):
    graph = write_graph(program, None)
    content = bytearray(graph.read_bytes())
    # HDF5 1.10 never gets past an entry of no size in the heap that holds the texts.
    first_entry = content.index(b"GCOL") + 16
    content[first_entry : first_entry + 16] = bytes(16)
    graph.write_bytes(content)
    assert "damaged" in program.error(graph, steps=1)
