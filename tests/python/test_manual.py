"""The manual's commands run, and print what it shows. Its code and its names are the source's."""

import re
import subprocess

import pytest
import yaml

from conftest import ROOT
from manual import Reader, blocks_of, shows
from manual_files import write_users_files
from test_manual_figures import PAGES as PAGES_WITH_FIGURES

PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in ROOT.glob("docs/*.md"))]


def has_commands(page):
    return any(b.language in ("sh", "python") and not b.mark for b in blocks_of(ROOT / page))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if has_commands(page) and page not in PAGES_WITH_FIGURES]
)
def test_a_pages_commands_run_and_print_what_it_shows(page, program):
    write_users_files(program)
    reader = Reader(page, program.folder).follow()
    if page == "README.md":
        assert reader.warnings == []


@pytest.mark.parametrize(
    ("expected", "is_shown"),
    [
        ("a\nb\nc\n", True),
        ("...\nb\n...\n", True),
        ("a\n...\nb\nc\n...\n", True),
        ("a\nb\n", False),
        ("...\nc\n...\nb\n", False),
        ("...\nd\n...\n", False),
    ],
)
def test_only_three_dots_stand_for_lines_that_are_left_out(expected, is_shown):
    assert shows(expected, "a\nb\nc\n") == is_shown


def test_quoted_code_is_that_of_its_file():
    quotes = [b for page in PAGES for b in blocks_of(ROOT / page) if b.mark == "from"]
    assert quotes
    for quote in quotes:
        source = " ".join((ROOT / quote.argument).read_text().split())
        assert " ".join(quote.text.split()) in source, quote.text


def test_the_files_that_the_manual_names_exist():
    folders = "|".join(path.name for path in ROOT.iterdir() if (path / "CMakeLists.txt").exists())
    for page in [*PAGES, "CONTRIBUTING.md"]:
        pattern = rf"`((?:{folders}|configs|firmware|tools|training)/[\w/.-]*)`"
        for path in re.findall(pattern, (ROOT / page).read_text()):
            assert (ROOT / path).exists(), (page, path)


@pytest.mark.parametrize("page", ["architecture", "core-kind", "extending"])
def test_the_classes_and_functions_that_a_page_names_exist(page):
    command = ["grep", "-rhoE", r"\w+", "--include=*.[ch]pp", "--exclude-dir=build", "."]
    words = set(subprocess.check_output(command, cwd=ROOT, text=True).split())
    named = re.findall(r"`([\w:]+)`", (ROOT / f"docs/{page}.md").read_text())
    is_cpp = re.compile(r"[A-Z][a-z]|[a-z]+_[a-z]").match
    names = {part for name in named for part in name.split("::") if is_cpp(part)}
    cmake_names = {"add_executable", "add_subdirectory", "my_spikeloom"}
    assert names - words - cmake_names == set()


def test_the_first_page_lists_every_page_of_the_site():
    navigation = yaml.safe_load((ROOT / "mkdocs.yml").read_text())["nav"]
    in_site = set(re.findall(r"[\w/-]+\.md", str(navigation)))
    contents = (ROOT / "docs/index.md").read_text()
    assert in_site == {str(page.relative_to(ROOT / "docs")) for page in ROOT.glob("docs/**/*.md")}
    unlisted = {page for page in in_site if f"({page})" not in contents and "/" not in page}
    assert unlisted == {"index.md"}
