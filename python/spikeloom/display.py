"""A run's summary as HTML, for notebooks."""

import math
from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

PREFIXES = {-18: "a", -15: "f", -12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k"}
BAR_WIDTH_EM = 12
Row = tuple[str, str]
"""A label, and the HTML that stands beside it."""


def with_prefix(value: float, unit: str) -> str:
    """As in "112.6 µs"."""
    rounded = float(f"{value:.4g}")
    exponent = 3 * math.floor(math.log10(abs(rounded)) / 3) if rounded else 0
    exponent = min(max(exponent, min(PREFIXES)), max(PREFIXES))
    return f"{rounded / 10.0**exponent:.4g} {PREFIXES[exponent]}{unit}"


def energy_text(joules: float, summary: Mapping[str, Any]) -> str:
    if summary.get("energy_is_relative"):
        return f"{joules * 1e12:,.0f} relative units"
    return with_prefix(joules, "J")


def answer_text(result: Mapping[str, Any]) -> str:
    """The answer's single numbers. Its lists and maps are only named."""
    numbers = [f"{key} = {item:.6g}" for key, item in result.items() if type(item) is float]
    numbers += [f"{key} = {item:,}" for key, item in result.items() if type(item) is int]
    others = [key for key, item in result.items() if isinstance(item, list | dict)]
    if others:
        numbers.append(f"see .result for {', '.join(others)}")
    return "; ".join(numbers)


def bars(parts: Mapping[str, float]) -> str:
    """Each part's share of the whole, with the largest first."""
    total = sum(parts.values())
    lines = []
    for name, value in sorted(parts.items(), key=lambda part: -part[1]):
        if value > 0:
            width = BAR_WIDTH_EM * value / total
            style = f"display:inline-block;width:{width:.2f}em;height:0.8em;background:#1f77b4"
            lines.append(f'<span style="{style}"></span> {value / total:.1%} {escape(name)}')
    return "<br>".join(lines)


def hardware_rows(summary: Mapping[str, Any]) -> list[Row]:
    energy = summary["energy_j"]
    each = energy_text(energy / max(summary["samples"], 1), summary)
    return [
        ("Energy", f"{each} for a sample, and {energy_text(energy, summary)} in all"),
        ("Latency", f"{with_prefix(summary['latency_s'], 's')} for a sample"),
        ("Area", f"{summary['area_m2'] * 1e6:.4g} mm²"),
        ("Energy by component", bars(summary["energy_by_component_j"])),
        ("Critical path", bars(summary.get("latency_by_layer_s") or {})),
    ]


def caveat_rows(summary: Mapping[str, Any]) -> list[Row]:
    """Results of release 0.1.0, and those without hardware, lack most of these."""
    caveats = {
        "Not feasible": summary.get("violations"),
        "Standing": [(summary.get("standing") or {}).get("text", "")],
        "Not modelled": summary.get("not_modelled"),
        "Spikes changed by": summary.get("inexact_settings"),
        "Warnings": summary["warnings"],
    }
    return [(label, "<br>".join(map(escape, lines or []))) for label, lines in caveats.items()]


def html_table(title: str, rows: Iterable[Row]) -> str:
    cell = 'style="text-align:left;vertical-align:top"'
    body = "".join(
        f"<tr><th {cell}>{label}</th><td {cell}>{content}</td></tr>"
        for label, content in rows
        if content
    )
    return f'<table><tr><th colspan="2" {cell}>{escape(title)}</th></tr>{body}</table>'


def summary_html(summary: Mapping[str, Any]) -> str:
    provenance = summary["provenance"]
    has_hardware = summary["energy_j"] is not None
    place = f"on {provenance['chip_name']}" if has_hardware else "without hardware"
    rows = [("Answer", escape(answer_text(summary["result"])))]
    if has_hardware:
        rows += hardware_rows(summary)
    title = f"{provenance['workload_name']} {place}, with {summary['samples']:,} samples"
    return html_table(title, rows + caveat_rows(summary))
