"""Writes C++ that includes each released header and mentions each name in names.txt."""

import argparse
import re
from pathlib import Path

NAMES = Path(__file__).with_name("names.txt")
FUNCTIONS = Path(__file__).with_name("functions.txt")
NEEDS_VERILATOR = "cores/rtl/verilated_block.hpp"

PREAMBLE = """// Generated from names.txt. An error here means that a released path or name is gone.
#include <cstdint>
// After SystemC's header, Verilator's would expect SystemC's names in the global namespace.
#if __has_include(<verilated.h>)
#include <verilated.h>
#endif

// Arguments for class templates.
namespace pins {
struct Interface {};
struct Kernel {};
}
"""

ARITY = """
template <typename Result, typename... Arguments>
constexpr int arity(Result (*)(Arguments...)) { return sizeof...(Arguments); }
template <typename Result, typename Class, typename... Arguments>
constexpr int arity(Result (Class::*)(Arguments...)) { return sizeof...(Arguments); }
template <typename Result, typename Class, typename... Arguments>
constexpr int arity(Result (Class::*)(Arguments...) const) { return sizeof...(Arguments); }
"""


def read_headers() -> dict[str, list[list[str]]]:
    """For each header, the words of the lines under it."""
    headers: dict[str, list[list[str]]] = {}
    for line in NAMES.read_text().splitlines():
        if line.startswith(" "):
            headers[next(reversed(headers))].append(line.split())
        elif not line.startswith("#"):
            headers[line] = []
    return headers


def heir(scope: str) -> str:
    return "Heir_" + re.sub(r"\W+", "_", scope)


def mention_members(scope: str, names: list[str], classes: set[str]) -> list[str]:
    """A derived struct may name protected members too, and whole sets of overloads."""
    outer, _, inner = scope.rpartition("::")
    # A nested class may be protected, but the heir of the outer class has made it public.
    base = f"{heir(outer)}::{inner}" if outer in classes else scope
    members = (name.replace("operator_bool", "operator bool") for name in names)
    return [f"struct {heir(scope)} : {base} {{", *(f"  using {base}::{m};" for m in members), "};"]


def mention(kind: str, scope: str, names: list[str], classes: set[str]) -> list[str]:
    match kind:
        case "namespace":
            usings = (f"  using {scope.removesuffix('::')}::{name};" for name in names)
            return [f"namespace {heir(scope)} {{", *usings, "}"]
        case "class":
            return mention_members(scope, names, classes)
        case "enum":
            return [f"static_assert(sizeof({scope}::{name}) > 0);" for name in names]
        case "macro":
            return [f"#ifndef {name}\n#error {name} is gone\n#endif" for name in names]
    raise ValueError(f"{NAMES.name} has the unknown kind '{kind}'")


def section(header: str, scopes: list[list[str]]) -> str:
    """The names come before the next include, so that no later header can supply them."""
    classes = {scope for kind, scope, *_ in scopes if kind == "class"}
    lines = [f'#include "{header}"', "namespace pins {"]
    for kind, scope, *names in scopes:
        lines += mention(kind, scope, names, classes)
    lines.append("}")
    if header == NEEDS_VERILATOR:
        otherwise = [f'#elif !__has_include("{header}")', f"#error {header} is gone", "#endif"]
        lines = ["#if __has_include(<verilated.h>)", *lines, *otherwise]
    return "\n".join(lines) + "\n"


def take_addresses() -> str:
    """A call survives a new overload or a new default argument, but an address does not."""
    lines = [ARITY]
    for line in FUNCTIONS.read_text().splitlines():
        if not line.startswith("#"):
            scope, *functions = line.split()
            for name, count in (function.split("/") for function in functions):
                lines.append(f"static_assert(arity(&{scope}::{name}) == {count});")
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the units go")
    parser.add_argument("--each-header", action="store_true", help="one unit for each header")
    arguments = parser.parse_args()
    units = {header: section(header, scopes) for header, scopes in read_headers().items()}
    if not arguments.each_header:
        units = {"names": "\n".join(units.values()) + take_addresses()}
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for name, text in units.items():
        path = arguments.folder / (re.sub(r"\W", "_", name) + ".cpp")
        path.write_text(f"{PREAMBLE}\n{text}")
        print(path)


if __name__ == "__main__":
    main()
