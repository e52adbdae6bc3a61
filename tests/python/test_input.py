"""Untidy files give the same result, and absurd ones a message."""

import gzip
import json
import os
import resource
import signal
import subprocess
import time

import numpy as np
import pytest

from conftest import PROGRAM

SAVED = {
    "with a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "in UTF-16": lambda text: text.encode("utf-16"),
    "in UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "with CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "with blank rows": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
}
TYPED = {
    "below a title": lambda text: "Measured in March, by the lab\n" + text,
    "with semicolons": lambda text: text.replace(",", ";").replace(".", ","),
    "in capitals": str.upper,
    "in full-width digits": lambda text: text.translate({48 + i: 0xFF10 + i for i in range(10)}),
}
NETWORK = """type: network
steps: 4
dt: 500 us
populations:
  - {name: in, size: 2, stimulus: {kind: constant}}
  - {name: out, size: 2, model: if}
projections:
  - {from: in, to: out, kind: sparse, weights: [[0.5, 0], [0.25, 1.5]]}
"""
RUN_NETWORK = ["run", "seneca", "network.yaml"]
LIFE = ["life", "--set", "workload={size: 6, generations: 2}"]
# Each file's text, and the command that reads it.
FILES = {
    "chip": ("extends: seneca\nstorage: {latency: 5 us}\nclock: 0.3 GHz\n", ["run", "{}", *LIFE]),
    "workload": (NETWORK, ["run", "seneca", "{}"]),
    "pattern": (
        "x = 3, y = 3\nbo$2bo$\n3o!\n",
        ["run", "seneca", *LIFE, "--set", "workload.pattern={}"],
    ),
    "mapping": (
        "slices:\n  - {layer: out, core: [3, 2]}\n",
        [*RUN_NETWORK, "--mapping", "{}"],
    ),
    "trace": (
        "created,source,destination,flits\n0,0,9,4\n2,1,9,2\n",
        ["noc", "seneca", "--trace", "{}"],
    ),
    "synapses": (
        "source,target,weight\n0,1,0.75\n1,0,0.5\n",
        [*RUN_NETWORK, "--set", "workload.projections.0.weights={}"],
    ),
    "spikes": (
        "cycle,neuron\n0,7\n1,12\n",
        [
            "run",
            "seneca",
            "terabrain",
            "--set",
            "workload={neurons: 99, packet: 3, cycles: 3}",
            "--set",
            "workload.external={}",
        ],
    ),
}
TABLES = ["trace", "synapses", "spikes"]


def figures(program, kind, content, name="input"):
    program.write("network.yaml", NETWORK)
    (program.folder / name).write_bytes(content)
    finished = program.call(*(word.replace("{}", name) for word in FILES[kind][1]), "--json")
    assert finished.returncode == 0, finished.stderr
    return {
        key: value
        for key, value in json.loads(finished.stdout).items()
        if key not in ("host", "provenance")
    }


@pytest.mark.parametrize("kind", FILES)
def test_how_a_file_is_saved_or_named_changes_nothing(program, kind):
    text = FILES[kind][0]
    plain = figures(program, kind, text.encode())
    for form, save in SAVED.items():
        assert figures(program, kind, save(text)) == plain, form
    assert figures(program, kind, text.encode(), "mesures d'été à 5 µs") == plain
    for encoding in ("utf-8", "cp1252"):
        assert figures(program, kind, text.replace(" us", " µs").encode(encoding)) == plain


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize("form", TYPED)
def test_how_a_table_is_typed_changes_nothing(program, kind, form):
    text = FILES[kind][0]
    assert figures(program, kind, TYPED[form](text).encode()) == figures(
        program, kind, text.encode()
    )


@pytest.mark.parametrize(
    "dtype", ["?", "u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8"]
)
def test_an_array_may_have_any_usual_type_and_order(program, dtype):
    expected = figures(program, "synapses", b"source,target\n0,0\n0,1\n1,1\n")
    for byte_order in "<>":
        for order in "CF":
            array = np.array([[1, 0], [1, 1]], dtype=byte_order + dtype, order=order)
            assert (
                figures(program, "synapses", program.save("array.npy", array).read_bytes())
                == expected
            )


@pytest.mark.parametrize("listing", ["--edges", "--backward"])
def test_a_long_list_of_connections_may_be_in_fortran_order(program, listing):
    pairs = np.random.default_rng(1).integers(0, 1000, (150_000, 2), dtype="u2")
    for order in "CF":
        saved = program.save("list.npy", pairs.astype(">u2", order=order))
        assert program.call("connect", listing, saved, "-o", order).returncode == 0
    assert (program.folder / "F").read_bytes() == (program.folder / "C").read_bytes()


def limited(program, limit, amount, *arguments):
    def set_limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(limit, (amount, amount))

    command = [PROGRAM, *arguments]
    return subprocess.run(
        command,
        cwd=program.folder,
        capture_output=True,
        text=True,
        check=False,
        preexec_fn=set_limit,
    )


def doubling(first, levels):
    return f"a0: &a0 {first}\n" + "".join(
        f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(levels)
    )


ABSURD = {
    "aliases that multiply": ("chip", lambda: doubling(1, 60).encode(), "500,000 values"),
    "aliases of a long text": ("chip", lambda: doubling("x" * 10**6, 15).encode(), "64 MiB"),
    "an alias within itself": ("chip", lambda: b"a: &a [*a]", "within what it stands for"),
    "nesting": ("chip", lambda: b"a: " + b"[" * 100_000, "64 levels"),
    "values": ("chip", lambda: b"a: [" + b"1," * 10**7 + b"]", "500,000 values"),
    "keys": ("chip", lambda: "".join(f"k{i}: 1\n" for i in range(5000)).encode(), "1,000 keys"),
    "packed YAML": ("chip", lambda: gzip.compress(b"#" * 2**20) * 100, "more than 64 MiB"),
    "packed data": ("synapses", lambda: gzip.compress(bytes(2**20)) * 4000, "computer's memory"),
    "an IDX count": ("synapses", lambda: b"\0\0\x08\x02\0\xff\xff\xff\xff\xff\xff\xff", "holds 0"),
    "a Matrix Market count": (
        "synapses",
        lambda: b"%%MatrixMarket matrix coordinate real general\n2 2 999999999999\n",
        "fewer entries",
    ),
    "a pattern's count": ("pattern", lambda: b"x = 1\n999999999o!", "999"),
}


@pytest.mark.parametrize("case", ABSURD)
def test_what_exceeds_a_limit_is_refused_within_half_a_gibibyte(program, case):
    kind, make, message = ABSURD[case]
    program.write("network.yaml", NETWORK)
    (program.folder / "input").write_bytes(make())
    arguments = [word.replace("{}", "input") for word in FILES[kind][1]]
    finished = limited(program, resource.RLIMIT_AS, 2**29, *arguments)
    assert finished.returncode == 2, finished.stderr
    assert message in finished.stderr


def test_a_huge_file_is_refused_unread(program):
    os.truncate(program.write("huge.yaml", ""), 2**40)
    assert "more than 64 MiB" in program.error("life", chip="huge.yaml")


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "seneca", *LIFE, "--out", "out"],
        ["run", "rtl-demo", *LIFE, "--set", "chip.regions.0.core.waveforms=out"],
        ["connect", "--neurons", "9999", "--connections", "9", "-o", "out/lists"],
    ],
)
def test_a_full_disk_leaves_no_file(program, arguments):
    (program.folder / "out").mkdir()
    finished = limited(program, resource.RLIMIT_FSIZE, 20_000, *arguments)
    assert finished.returncode == 1
    assert "File too large" in finished.stderr
    assert not list((program.folder / "out").iterdir())


def test_an_interrupt_leaves_no_file(program):
    command = [
        PROGRAM,
        "run",
        "rtl-demo",
        "life",
        "--out",
        "out",
        "--set",
        "workload.generations=99999",
    ]
    command += ["--set", "chip.regions.0.core.waveforms=out"]
    with subprocess.Popen(
        command, cwd=program.folder, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        while not list(program.folder.glob("out/.*.partial")):
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
    assert process.returncode == -signal.SIGINT
    assert not list((program.folder / "out").iterdir())


def test_missing_images_of_a_shipped_workload_name_their_package(program):
    absent = "/usr/share/datasets/fashion-mnist/absent.gz"
    assert "package dataset-fashion-mnist" in program.error("lenet", input=absent)
    assert "Check the path" in program.error("lenet", input="absent.gz")
