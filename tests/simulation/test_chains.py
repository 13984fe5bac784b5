"""Command files that start from the updates of others, and INFILEs that must not stand for another file."""

import logging
import os
import shutil
import time

import pytest

import termwh
from termwh.cge import read_experiment
from termwh.simulation.chains import plan_requests
from termwh.simulation.updates import StoredUpdates
from tests.simulation.results import listing
from tests.support import value


@pytest.fixture
def write(tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    caplog.set_level(logging.INFO, "termwh")

    def write(name, infile, updated="<cmf>.upd", shock="phi = 10"):
        (file := tmp_path / name).parent.mkdir(exist_ok=True)
        text = f"file INFILE = {infile}; updated file INFILE = {updated}; shock {shock}; method = johansen;"
        file.write_text(text, encoding="utf-8")
        return file

    return write


def plan(files, out, data=None):
    """Each simulation's name, with the file or the database of a warehouse that it starts from."""
    requests = plan_requests(list(map(read_experiment, files)), data, out, False, StoredUpdates(), may_rename=True)
    return [(r.experiment.name, r.source.file if r.source.is_har else r.source.wanted) for r in requests]


def growth(out, name):
    wages = value(out, f"select sum(value) from sim.labour where simulation = '{name}'")
    return wages / value(out, "select sum(value) from agg.labour")


@pytest.mark.slow
def test_a_named_update_is_read_fresh_in_this_command_and_the_next(example, out, tmp_path, write, caplog):
    old = shutil.copy(example.parent / "har" / "aggmod.har", tmp_path / "base2031.upd")
    first, second = write("first.cmf", "aggmod.har", "base2031.upd", "phi = 50"), write("second.cmf", "BASE2031.upd")
    second.write_text(second.read_text() + "model = term-2021;")
    assert termwh.simulate([second, first], out=out).names == ("first", "second")
    assert growth(out, "second") == pytest.approx(1.5 * 1.1)
    assert f"{out / 'har' / 'first.upd'}, in place of {old.resolve()}" in caplog.text
    assert "second is solved as term-2021, but starts from an update that was solved as term-classic" in caplog.text

    assert plan([second], out) == [("second", "first.upd")]
    assert "not from the file of that name" in caplog.text
    os.utime(old, (time.time() + 60,) * 2)
    assert plan([second], out) == [("second", old)]
    assert "which termwh did not write" in caplog.text
    old.unlink()
    assert plan([second], out) == plan([second], out, data="base2031.upd") == [("second", "first.upd")]
    assert plan([write("far/third.cmf", "base2031.upd")], out) == [("third", "first.upd")]
    with pytest.raises(termwh.InputError, match="is not the update of the simulation second"):
        plan([write("fourth.cmf", "far/second.upd")], out, data=out)


def test_files_of_one_name_are_told_apart_by_their_folders(out, write):
    files = [
        write("y1/run.cmf", "aggmod.har"),
        write("y2/run.cmf", r"..\Y1\run.upd"),
        write("y3/run.cmf", "../y2/run.upd"),
    ]
    assert plan(files[::-1], out) == [("y1-run", "aggmod.har"), ("y2-run", "y1-run.upd"), ("y3-run", "y2-run.upd")]


@pytest.mark.slow
def test_a_chain_of_one_name_keeps_every_year_over_several_commands(out, write):
    files = [
        write("y1/run.cmf", "aggmod.har"),
        write("y2/run.cmf", "../y1/run.upd"),
        write("y3/run.cmf", "../y2/run.upd"),
    ]
    assert [termwh.simulate(file, out=out).names for file in files] == [("run",), ("y2-run",), ("y3-run",)]
    assert growth(out, "y3-run") == pytest.approx(1.1**3)
    assert listing(out, "database") == {"trial": "agg", "run": "agg", "y2-run": "sim:run", "y3-run": "sim:y2-run"}
    assert plan(files[1:2], out) == [("y2-run", "run.upd")]


def test_an_export_that_this_command_replaces_is_read_fresh(out, tmp_path, write):
    for folder in (out / "har", tmp_path / "har"):
        folder.mkdir()
        (folder / "a.upd").touch()
    first = write("a.cmf", "out/har/aggmod.har")
    assert plan([write("b.cmf", "out/har/a.upd"), first], None) == [("a", "aggmod.har"), ("b", "a.upd")]
    assert plan([first, write("c.cmf", "har/a.upd")], None)[1] == ("c", tmp_path / "har" / "a.upd")


def test_a_chain_that_has_no_one_order_is_refused(out, write):
    with pytest.raises(termwh.InputError, match="none can come first"):
        plan([write("a.cmf", "b.upd"), write("b.cmf", "a.upd")], out)
    reader, *writers = (
        write("c.cmf", "x.upd"),
        write("a.cmf", "aggmod.har", "x.upd"),
        write("b.cmf", "aggmod.har", "x.upd"),
    )
    with pytest.raises(termwh.InputError, match="could be the update of a, b"):
        plan([reader, *writers], out)
    assert plan([*writers, reader], out)[-1] == ("c", "b.upd")


def test_an_infile_in_a_folder_is_that_file_or_none(out, tmp_path, write, caplog):
    (tmp_path / "year2030").mkdir()
    (file := tmp_path / "year2030" / "aggmod.har").touch()
    other_case, misspelt = write("a.cmf", r"Year2030\AggMod.har"), write("b.cmf", r"year2O30\aggmod.har")
    assert plan([other_case], out)[0][1].samefile(file)
    with pytest.raises(termwh.InputError, match=r"year2O30.*does not exist"):
        plan([misspelt], out)
    assert plan([write("c.cmf", "out/har/premod.har")], None) == [("c", "premod.har")]
    assert "in place of its INFILE" not in caplog.text
    assert plan([other_case], None, data=out) == [("a", "aggmod.har")]
    assert "in place of its INFILE" in caplog.text


def test_a_merged_region_is_traced_to_the_master(out):
    with pytest.raises(termwh.InputError, match="Wheatvale is merged into Plains, and --master has it"):
        termwh.simulate(data=out, shock='aprim("Farming","Wheatvale") = 20')


@pytest.mark.slow
def test_the_last_to_name_an_update_counts_even_beside_a_simulation_of_that_name(out, write, caplog):
    termwh.simulate([write("base.cmf", "aggmod.har")], out=out)
    termwh.simulate([write("revised.cmf", "aggmod.har", "base.upd")], out=out)
    assert plan([write("policy.cmf", "base.upd")], out) == [("policy", "revised.upd")]
    assert "starts from revised, which was the last to update base.upd, and not from the simulation base" in caplog.text
    assert read_experiment(write("base.cmf", "aggmod.har"), name="other").updated_file == "other.upd"
