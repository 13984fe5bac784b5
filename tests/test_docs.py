"""The manual's commands and Python run as shown, and its links lead somewhere."""

import os
import re
import shlex
import shutil
from pathlib import Path

import pytest
from pytest import approx

from termwh.cli import main
from tests.inputs.published import GDP, write_published
from tests.support import copy_example, edit, query, run, value, write_rows

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
LINKED_PAGES = [*PAGES.values(), *sorted((ROOT / "docs" / "recipes").rglob("*.md"))]
RUN_BY_THE_BENCHMARK = {"performance.md"}
RUN_ON_REAL_DATA = {  # by tests/simulation/test_real_data.py
    "termwh build iowa",
    "termwh simulate docs/recipes/counties/machinery.cmf --data iowa",
}
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$|(?<=\n\n)((?: {4}[^\n]*\n)+)", re.DOTALL | re.MULTILINE)


def text_of(page):
    return PAGES[page].read_text(encoding="utf-8")


def blocks(page, language):
    return [body for kind, body, _ in BLOCK.findall(text_of(page)) if kind == language]


def steps(page):
    """The page's commands, Python and printed output in order, as (kind, text)."""
    for kind, fenced, indented in BLOCK.findall(text_of(page)):
        if kind in ("python", "text"):
            yield kind, fenced
        elif kind in ("", "sh"):
            for command in map(str.strip, re.split(r"\n|&&", (fenced or indented).replace("\\\n", " "))):
                if command.startswith(("termwh ", "cd ")) and command not in RUN_ON_REAL_DATA:
                    yield "shell", command


def follow(page, before_each=lambda command: None):
    """Do what the page shows, from the current folder."""
    names, printed = {}, ""
    for kind, text in steps(page):
        if kind == "python":
            exec(compile(text, page, "exec"), names)
        elif kind == "text":
            lines = iter(printed.splitlines())
            assert all(line in lines for line in text.splitlines()), f"{text}\nis not in\n{printed}"
        elif text.startswith("cd "):
            os.chdir(text.removeprefix("cd "))
        else:
            before_each(text)
            result = run(*shlex.split(text, comments=True)[1:])
            assert result.exit_code == 0, f"{text}\n{result.output}"
            printed = result.stdout


def built_demo(example):
    """The folder `demo` as the README leaves it, without the time of a build."""
    shutil.copytree(example.parent, copy_example(Path("demo")) / "target")
    return Path("demo")


def in_demo(example):
    os.chdir(built_demo(example))


def among_har_files(example):
    os.chdir(shutil.copytree(example.parent / "har", "har"))


def with_own_models(example):
    in_demo(example)
    for name, sql in re.findall(r"^`(sql/\S+)`\n\n```sql\n(.*?)```", text_of("extending.md"), re.DOTALL | re.MULTILINE):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(sql, encoding="utf-8")


def with_observed_trade(example):
    os.chdir(copy_example(Path("demo")))
    flows = query(example, "select commodity, origin, destination, value from term.trade where source = 'dom'")
    headings = ("commodity", "origin", "destination", "value")
    write_rows(Path("flows.csv"), [headings, *flows])
    write_rows(Path("kinds.csv"), [("commodity", "kind"), *sorted({(flow[0], "goods") for flow in flows})])
    for name in ("observed_trade.csv", "survey.csv"):
        write_rows(Path(name), [headings, *(flow for flow in flows if flow[0] == "Food")])
    write_rows(Path("groups.csv"), [("commodity", "sector"), ("Farming", "Rural"), ("Mining", "Rural")])
    assert run("build", "--until", "master", "--no-export").exit_code == 0


# What a page takes the reader to have already. The tutorial starts with nothing.
STARTS = {
    "README.md": built_demo,
    "bi-tools.md": in_demo,
    "commands.md": built_demo,
    "concepts.md": built_demo,
    "editions.md": built_demo,
    "extending.md": with_own_models,
    "har-files.md": among_har_files,
    "simulations.md": built_demo,
    "trade.md": with_observed_trade,
}
FOLLOWED = [page for page in PAGES if page not in {*RUN_BY_THE_BENCHMARK, "your-country.md"} and any(steps(page))]


@pytest.mark.slow
@pytest.mark.parametrize("page", FOLLOWED)
def test_a_page_runs_as_shown(page, example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if page in STARTS:
        STARTS[page](example)
    follow(page)


@pytest.mark.slow
def test_the_guide_builds_a_country_from_a_published_workbook(tmp_path, monkeypatch):
    page = "your-country.md"
    monkeypatch.chdir(tmp_path)
    folder = write_published(tmp_path / "my-country")
    for name, text in zip(("regions.csv", "activities.csv"), blocks(page, "csv"), strict=True):
        (folder / name).write_text(text, encoding="utf-8")
    shown, shares, indicator = blocks(page, "toml")
    statistics = (folder / "regional-accounts.csv").rename(tmp_path / "regional-accounts.csv")

    def type_the_indicator(command):
        if command == "termwh init":
            statistics.rename(folder / statistics.name)
            assert shown in (folder / "termwh.toml").read_text(encoding="utf-8")
            edit(folder / "termwh.toml", 'output = ["population"]', shares.splitlines()[-1])
            edit(folder / "termwh.toml", "# An indicator is a table", f"{indicator}\n# An indicator is a table")

    follow(page, type_the_indicator)
    assert value(folder, "select sum(value) from mart.fact_gdp_income") == approx(GDP, rel=2e-4)
    north = "select value from sim.macro where simulation = 'harvest' and variable = 'RealGDP' and region = 'N'"
    assert value(folder, north) < 0


@pytest.mark.parametrize("page", PAGES)
def test_commands_in_the_prose_exist_with_their_options(page):
    for mention in re.findall(r"`termwh ([a-z][^`]*)`", text_of(page)):
        command, words = main, mention.split()
        while hasattr(command, "commands") and words:
            command = command.get_command(None, words.pop(0))
            assert command, mention
        options = {"--help", *(name for option in command.params for name in (*option.opts, *option.secondary_opts))}
        assert {word for word in words if word.startswith("--")} <= options, mention


def test_the_files_of_source_that_pages_name_exist():
    pattern = r"`((?:termwh|tests|benchmarks|\.ci)/[\w./-]+|sql/(?!study|mart/density)[a-z_]+/[a-z_./]*)`"
    named = {name for page in PAGES if page != "extending.md" for name in re.findall(pattern, text_of(page))}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []


def prose(path):
    return BLOCK.sub("", path.read_text(encoding="utf-8"))


def anchors(path):
    headings = re.findall(r"^#+ (.*)", prose(path), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("path", LINKED_PAGES, ids=lambda path: path.relative_to(ROOT).as_posix())
def test_links_lead_to_a_file_and_a_heading(path):
    broken = []
    for name, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", prose(path)):
        target = path.parent / name if name else path
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{name}#{anchor}")
    assert broken == []
