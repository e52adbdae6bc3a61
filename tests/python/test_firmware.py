"""Firmware on the SENECA controller: the shipped one, and a user's own."""

import re
import shutil
import subprocess

import pytest

from conftest import ROOT

FIRMWARE = ("--set", "chip.core.controller=firmware")
TINY = {"size": 8, "generations": 2}
# Synchronisation stays with the table, so this leaves only what the firmware has run.
FIRMWARE_ALONE = (*FIRMWARE, "--set", "chip.core.instructions={receive: 0, send: 0}")


def instructions(run):
    return sum(
        int(row["count"]) for row in run.table("energy.csv") if row["component"] == "controller"
    )


def compile_firmware(program, source, build=ROOT / "firmware/build"):
    subprocess.run(
        [build, program.folder / "own.elf", source],
        check=True,
        capture_output=True,
    )
    return (*FIRMWARE, "--set", "chip.core.firmware=own.elf")


@pytest.mark.parametrize(
    ("workload", "settings"),
    [("lenet", {"samples": 20}), ("pilotnet", {"samples": 3}), ("life", {"generations": 5})],
)
def test_it_gives_the_tables_spikes_at_about_the_tables_cost(program, workload, settings):
    table = program.run(workload, **settings)
    firmware = program.run(workload, *FIRMWARE, **settings)
    assert firmware.digest == table.digest
    assert firmware.summary["counts"] == table.summary["counts"]
    assert instructions(firmware) == pytest.approx(instructions(table), rel=0.1)


def layer(inputs=1, projections=1, firing=1, silent=0):
    """All inputs spike into a dense layer, of which some neurons fire."""
    thresholds = [0] * firing + [1000] * silent
    return {
        "type": "network",
        "steps": 1,
        "populations": [
            {"name": "in", "size": inputs, "stimulus": {"kind": "constant"}},
            {
                "name": "out",
                "size": len(thresholds),
                "model": "threshold",
                "parameters": {"threshold": thresholds},
            },
        ],
        "projections": [
            {"from": "in", "to": "out", "kind": "dense", "weights": 1, "delay": 0}
            for _ in range(projections)
        ],
    }


def test_the_default_table_is_what_the_firmware_measures(program):
    def measure(**changes):
        one_core = ("--set", "chip.mesh={width: 1, height: 1}")
        return instructions(program.run(layer(**changes), *FIRMWARE_ALONE, *one_core))

    base = measure()
    event = measure(projections=2) - base
    receive = measure(inputs=2) - base - event
    send = measure(firing=2) - base
    # More neurons make a longer run, and more flags to search, but no more work for the firmware.
    wider = measure(silent=500) - base
    measured = {"receive": receive, "event": event, "send": send, "run": wider, "search": wider}
    measured["evaluate"] = base - receive - event - send
    assert (
        program.run("life", **TINY).summary["provenance"]["chip"]["core"]["instructions"]
        == measured
    )


def test_the_shipped_elf_is_what_its_source_compiles_to(program):
    own = compile_firmware(program, ROOT / "firmware/events.c")
    shipped = program.run("lenet", *FIRMWARE, samples=2)
    rebuilt = program.run("lenet", *own, samples=2)
    assert (rebuilt.digest, instructions(rebuilt)) == (shipped.digest, instructions(shipped))


def test_the_spikes_are_those_that_the_firmware_sends(program):
    source = (ROOT / "firmware/events.c").read_text()
    lazy = source.replace(
        "OUTPUT_FIFO->send = neuron;", "if (neuron % 2) OUTPUT_FIFO->send = neuron;"
    )
    run = program.run(layer(firing=6), *compile_firmware(program, program.write("lazy.c", lazy)))
    assert run.result["output_spikes"] == [0, 1, 0, 1, 0, 1]
    assert run.summary["inexact_settings"] == ["chip.core.firmware"]
    assert run.summary["ideal"]["result"]["output_spikes"] == [1] * 6


def compile_with_layout(program, old, new):
    """Neurons below `lowest` stay silent. Start-up code copies the data, as it would from a ROM."""
    folder = shutil.copytree(ROOT / "firmware", program.folder / "firmware")
    symbols = "stored = LOADADDR(.data); data = ADDR(.data); data_end = data + SIZEOF(.data);"
    layout = (folder / "link.ld").read_text().replace(old, new)
    (folder / "link.ld").write_text(layout + symbols)
    declarations = (
        "extern volatile char stored[], data[], data_end[]; volatile uint32_t lowest = 4;"
    )
    copy = "for (int at = 0; at < data_end - data; ++at) data[at] = stored[at];"
    source = (
        (folder / "events.c")
        .read_text()
        .replace("struct Reach {", declarations + "struct Reach {")
        .replace("void _start(void) {", "void _start(void) {" + copy)
        .replace("OUTPUT_FIFO->send =", "if (neuron >= lowest) OUTPUT_FIFO->send =")
    )
    return compile_firmware(program, program.write("rom.c", source), folder / "build")


def test_data_is_loaded_at_its_physical_address(program):
    own = compile_with_layout(program, ".data ALIGN(4) :", ".data 0x80001000 : AT(0x80000C00)")
    assert program.run(layer(firing=6), *own).result["output_spikes"] == [0, 0, 0, 0, 1, 1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (".data ALIGN(4) :", ".data ALIGN(4) : AT(0x1000)", "at 0x00001000 lie outside"),
        (".text :", ".text : AT(0x80001000)", "loaded at another address than it runs at"),
    ],
)
def test_a_physical_address_that_cannot_work_is_refused(program, old, new, message):
    assert message in program.error(layer(), *compile_with_layout(program, old, new))


@pytest.mark.parametrize(
    ("body", "address", "message"),
    [
        ('__asm__("nop; .word 0xFFFFFFFF");', 0x80000002, "illegal instruction, 0xffffffff"),
        ('__asm__("lw a0, 8(zero)");', 0x80000000, "stray access: a 4-byte load at 0x00000008"),
        ('__asm__("nop; 1: j 1b");', 0x80000002, "100,000,000 instructions without waiting"),
        ('__asm__("auipc a0, 0; sw a0, 0(a0)");', 0x80000004, "stores into its own code"),
        ("", 0, "returned out of its code"),
        (
            "for (;;) if (INPUT_FIFO->next == 0) LOOP_BUFFER->integrate = SENECA_EXTENT(1, 1, 1);",
            None,
            "without having evaluated",
        ),
        ("OUTPUT_FIFO->send = 0;", None, "while no slice is being evaluated"),
        (
            "(void)INPUT_FIFO->next; LOOP_BUFFER->integrate = SENECA_EXTENT(2, 1, 1);",
            None,
            "integrates up to target 1",
        ),
    ],
)
def test_a_mistake_is_told_with_its_core_and_address(program, body, address, message):
    source = program.write("own.c", f'#include "seneca.h"\nvoid _start(void) {{ {body} }}\n')
    error = program.error(layer(), *compile_firmware(program, source))
    assert message in error
    place = re.search(r"own\.elf: on core \(\d, \d\), at pc (0x[0-9a-f]{8})", error)
    assert place
    assert address in (None, int(place[1], 16))


def test_settings_of_the_other_controller_get_a_warning(program):
    table = program.run("life", "--set", "chip.core.watchdog_instructions=9", **TINY)
    assert "core.watchdog_instructions" in table.summary["warnings"][-1]
    firmware = program.run("life", *FIRMWARE, "--set", "chip.core.instructions.event=9", **TINY)
    assert "core.instructions.event" in firmware.summary["warnings"][-1]
