"""Lists the release's public functions in tests/released/names/functions.txt.

`./dev record` runs it. It reads the release's headers from Git, not those of this checkout.
"""

import subprocess
import tempfile
import textwrap
from collections import defaultdict
from pathlib import Path

from clang.cindex import AccessSpecifier, CursorKind, Index, TranslationUnit

RELEASE = "227ea5b"
ROOT = Path(__file__).resolve().parents[2]
NAMES = ROOT / "tests/released/names"
HEADING = """\
# The public functions of 0.1.0 that had no overload: a scope, and names with their numbers of
# arguments.
"""
SCOPES = (CursorKind.NAMESPACE, CursorKind.CLASS_DECL, CursorKind.STRUCT_DECL)
FUNCTIONS = (CursorKind.FUNCTION_DECL, CursorKind.CXX_METHOD, CursorKind.FUNCTION_TEMPLATE)
HIDDEN = (AccessSpecifier.PRIVATE, AccessSpecifier.PROTECTED)


def parse_headers(folder):
    lines = (NAMES / "names.txt").read_text().splitlines()
    headers = [line for line in lines if line[0] not in " #" and "verilated_block" not in line]
    builtin = subprocess.check_output(["clang-19", "-print-resource-dir"], text=True).strip()
    folders = [folder, f"{builtin}/include", "/usr/include/eigen3", "/usr/include/hdf5/serial"]
    return Index.create().parse(
        f"{folder}/all.cpp",
        ["-std=c++20", "-DSC_CPLUSPLUS=201703L", "-ferror-limit=0", *(f"-I{f}" for f in folders)],
        [(f"{folder}/all.cpp", "".join(f'#include "{header}"\n' for header in headers))],
        TranslationUnit.PARSE_SKIP_FUNCTION_BODIES,
    )


def collect(cursor, scope, overloads):
    """Adds each function below `cursor` to those of its scope and name."""
    for child in cursor.get_children():
        is_ours = scope or child.spelling == "spikeloom"
        if child.kind in SCOPES and is_ours and child.access_specifier not in HIDDEN:
            collect(child, (*scope, child.spelling), overloads)
        elif child.kind in FUNCTIONS and scope:
            overloads["::".join(scope), child.spelling][child.get_usr()] = child


def main():
    overloads = defaultdict(dict)
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        collect(parse_headers(folder).cursor, (), overloads)
    by_scope = defaultdict(list)
    for (scope, name), functions in overloads.items():
        function, *others = functions.values()
        has_one_address = not others and function.kind != CursorKind.FUNCTION_TEMPLATE
        if has_one_address and function.access_specifier not in HIDDEN and "operator" not in name:
            by_scope[scope].append(f"{name}/{len(list(function.get_arguments()))}")
    lines = [
        f"{scope} {line}\n"
        for scope, names in sorted(by_scope.items())
        for line in textwrap.wrap(" ".join(names), 99 - len(scope), break_long_words=False)
    ]
    (NAMES / "functions.txt").write_text(HEADING + "".join(lines))


if __name__ == "__main__":
    main()
