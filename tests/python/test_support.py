"""The page that says which workloads run on which kinds of core."""


def outcomes_by_workload(page):
    """The first table, as {workload: {kind: outcome}}."""
    table = page[page.index("| Workload |") :].split("\n\n")[0]
    head, _, *rows = (
        [cell.strip().replace("`", "") for cell in line.strip("|").split("|")]
        for line in table.splitlines()
    )
    return {row[0]: dict(zip(head[1:], row[1:], strict=True)) for row in rows}


def test_a_kind_is_not_judged_by_one_chips_special_core(program):
    """Akida's input unit is a table core that takes only convolutions of the host's input."""
    outcomes = outcomes_by_workload(program.call("reference", "support").stdout)
    assert {on["table"] for on in outcomes.values()} == {"Runs"}
    assert outcomes["life"]["crossbar"] == "Runs"
    assert outcomes["balanced"]["crossbar"].startswith("No")
