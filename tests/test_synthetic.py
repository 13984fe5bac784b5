import numpy as np
import pandas as pd
import pyarrow.parquet
import pytest

from termwh.errors import InputError
from termwh.synthetic import parse_size, write_synthetic
from tests.test_seeds import SEEDS, balance_gaps, read_table

SIZES = [(2, 1, 0), (2, 1, 1), (3, 2, 2), (4, 3, 0), (12, 6, 2), (39, 46, 20), (59, 100, 4)]


@pytest.fixture(scope="module", params=SIZES, ids=str)
def economy(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("economy")
    write_synthetic(folder, *request.param, seed=sum(request.param))
    return folder, *request.param


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    folder = tmp_path_factory.mktemp("large")
    write_synthetic(folder, 402, 120, 2)
    return folder


def listing(folder, stem):
    return pd.read_csv(folder / f"{stem}.csv", index_col=0)


def densities(domestic, imported, make, margin_goods, sectors):
    """From the commodities of the filled intermediate and MAKE cells."""
    return {
        "domestic": len(domestic) / sectors**2,
        "imported": len(imported) / sectors**2,
        "make": len(make) / sectors**2,
        "goods with margins": len(margin_goods) / sectors,
        "cells with margins": domestic.isin(margin_goods).sum() / sectors**2,
    }


def generated_densities(folder):
    inputs = read_table(folder, "basic").query("demand == 'intermediate'")
    return densities(
        inputs.commodity[inputs.source == "dom"],
        inputs.commodity[inputs.source == "imp"],
        read_table(folder, "make"),
        set(read_table(folder, "margins").commodity),
        len(listing(folder, "commodities")),
    )


@pytest.mark.parametrize(
    ("text", "size"),
    [("59x436x4", (59, 436, 4)), (" 38 X 45 ", (38, 45, 2)), ("2×1", (2, 1, 1)), ("2x1x0", (2, 1, 0))],
)
def test_parse_size(text, size):
    assert parse_size(text) == size


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *[(text, "is not a size") for text in ("", "59", "59x", "axb", "1x2x3x4", "-5x3", "5.5x3", "5x²")],
        ("9" * 5000 + "x2", "is not a size"),
        ("1x5", "sectors, not 1"),
        ("0x0", "regions, not 0"),
        ("100000x5", "sectors, not 100000"),
        ("50x5x21", "margins, not 21"),
        ("4x5x4", "at most 3 margins"),
    ],
    ids=lambda text: text[:20],
)
def test_parse_size_refuses_nonsense(text, message):
    with pytest.raises(InputError, match=message):
        parse_size(text)


def test_sizes_and_labels(economy):
    folder, sectors, regions, margins = economy
    counts = {"commodities": sectors, "industries": sectors, "regions": regions, "margin_parameters": margins}
    for stem, count in counts.items():
        labels = listing(folder, stem).index
        assert len(labels) == len(set(labels)) == count
        assert all(label.isidentifier() and len(label) <= 12 for label in labels)
    assert set(read_table(folder, "margins").margin) == set(listing(folder, "margin_parameters").index)


def test_balances(economy):
    assert balance_gaps(economy[0]).max() < 1e-12


def test_a_large_table_balances(large):
    assert balance_gaps(large).max() < 1e-12


@pytest.mark.parametrize("seed", range(12))
def test_any_seed_gives_a_sound_table(tmp_path, seed):
    rng = np.random.default_rng(seed)
    sectors = int(rng.integers(2, 16))
    write_synthetic(tmp_path, sectors, int(rng.integers(1, 9)), int(rng.integers(sectors)), seed)
    basic, make = read_table(tmp_path, "basic"), read_table(tmp_path, "make")
    capital = read_table(tmp_path, "factors").query("factor == 'capital'").set_index("industry").value
    assert balance_gaps(tmp_path).max() < 1e-12
    assert (basic.value[basic.demand != "stocks"] > 0).all()
    assert (make.value > 0).all()
    assert len(capital) == sectors
    assert (capital / make.groupby("industry").value.sum() > 0.02).all()
    assert set(basic.demand) == {"intermediate", "investment", "households", "exports", "government", "stocks"}


def test_flows_follow_the_rules_of_the_inputs(economy):
    folder = economy[0]
    basic = read_table(folder, "basic")
    assert (basic.industry.notna() == basic.demand.isin(["intermediate", "investment"])).all()
    assert "stocks" not in {*read_table(folder, "taxes").demand, *read_table(folder, "margins").demand}
    imports = basic.query("source == 'imp'").groupby("commodity").value.sum()
    tariffs = read_table(folder, "tariffs").set_index("commodity").value
    assert (tariffs < 0.1 * imports[tariffs.index]).all()


def test_every_row_of_shares_sums_to_one(economy):
    folder, sectors, *_ = economy
    for key, kinds in (("industry", 2), ("commodity", 5)):
        shares = read_table(folder, f"{key}_shares")
        assert (shares.value > 0).all()
        np.testing.assert_allclose(shares.groupby(["share", key]).value.sum(), np.ones(kinds * sectors), rtol=1e-12)


def test_subsistence_spending_is_positive(economy):
    frisch = listing(economy[0], "national_parameters").value["frisch"]
    assert listing(economy[0], "commodity_parameters").expenditure_elasticity.between(0.3, -frisch).all()


def test_mappings(economy):
    folder, sectors, regions, _ = economy
    by_sector, by_region = (
        listing(folder, "sector_mapping")["aggregate"],
        listing(folder, "region_mapping")["aggregate"],
    )
    assert list(by_sector.index) == list(listing(folder, "commodities").index)
    assert list(by_region.index) == list(listing(folder, "regions").index)
    assert (by_sector.nunique(), by_region.nunique()) == (min(sectors, 38), min(regions, 45))
    is_margin = by_sector.index.isin(listing(folder, "margin_parameters").index)
    assert not set(by_sector[is_margin]) & set(by_sector[~is_margin])


def test_merged_regions_are_neighbours(large):
    places = listing(large, "regions")[["latitude", "longitude"]]
    within_zones = places - places.groupby(listing(large, "region_mapping")["aggregate"]).transform("mean")
    assert (within_zones.std() < 0.2 * places.std()).all()


def test_a_large_economy_is_uneven(large):
    output = read_table(large, "make").groupby("industry").value.sum()
    population = listing(large, "regions").population
    assert output.max() > 10 * output.median()
    assert population.max() > 4 * population.median()
    hosts = read_table(large, "industry_shares").query("share == 'output'").groupby("industry").size()
    assert hosts.filter(like="Primary").max() < 0.4 * len(population)
    ports = read_table(large, "commodity_shares").query("share == 'imports' and commodity == 'Goods001'")
    assert 2 < len(ports) < 0.15 * len(population)


def test_local_services_do_not_cross_the_border(large):
    local = listing(large, "commodity_parameters").query("local == 1").index
    traded = read_table(large, "basic").query("source == 'imp' or demand == 'exports'").commodity
    assert len(local) > 0
    assert not traded.isin(local).any()


def test_at_least_as_dense_as_the_us_table(large, shared_data):
    def read(stem):
        return pd.read_csv(shared_data / "us" / "detail_2017" / f"{stem}.csv", dtype={"commodity": str, "user": str})

    make = read("supply")
    use = read("use_purchasers").merge(read("imports"), "outer", ["commodity", "user"], suffixes=("", "_imported"))
    inputs = use[use.user.isin(make.industry.astype(str))].fillna(0)
    us = densities(
        inputs.commodity[inputs.value > inputs.value_imported],
        inputs.commodity[inputs.value_imported > 0],
        make,
        set(read("supply_valuation").query("item in ('TRADE', 'TRANS') and value > 0").commodity),
        402,
    )
    for measure, density in generated_densities(large).items():
        assert us[measure] <= density < 1.3 * us[measure], measure


def test_small_tables_are_denser(large, tmp_path):
    write_synthetic(tmp_path, 38, 2, 4)
    small = generated_densities(tmp_path)
    assert all(small[measure] > density for measure, density in generated_densities(large).items())


def test_tables_are_those_of_the_example(tmp_path):
    paths = write_synthetic(tmp_path, 12, 6, 2)
    extras = ("household", "district", "forecasts", "accounts")
    assert sorted(paths) == sorted(tmp_path.iterdir())
    assert {path.stem for path in paths} == {p.stem for p in SEEDS.glob("*.csv") if not p.stem.startswith(extras)}
    for path in paths:
        if path.suffix == ".csv":
            assert list(pd.read_csv(path)) == [name for name in pd.read_csv(SEEDS / path.name) if name != "kind"]


def test_the_seed_decides_the_files(tmp_path):
    first, again, other = (
        {path.name: path.read_bytes() for path in write_synthetic(tmp_path / name, 10, 5, 2, seed)}
        for name, seed in (("first", 1), ("again", 1), ("other", 2))
    )
    assert first == again
    assert first["basic.parquet"] != other["basic.parquet"]


@pytest.mark.parametrize("name", ["region_mapping.csv", "Basic.CSV"])
def test_no_file_is_replaced_or_shadowed(tmp_path, name):
    (tmp_path / name).write_bytes(b"mine")
    with pytest.raises(InputError, match=f"already has {name}"):
        write_synthetic(tmp_path, 5, 3, 1)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {name: b"mine"}


def test_a_failed_write_leaves_nothing(tmp_path, monkeypatch):
    def full_disk(*args, **kwargs):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(pyarrow.parquet, "write_table", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_synthetic(tmp_path, 5, 3, 1)
    assert not list(tmp_path.iterdir())


def test_bad_arguments(tmp_path):
    with pytest.raises(InputError, match="seed is -1"):
        write_synthetic(tmp_path, 5, 3, 1, seed=-1)
    with pytest.raises(InputError, match="regions, not 0"):
        write_synthetic(tmp_path, 5, 0, 1)
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="Cannot write to"):
        write_synthetic(tmp_path / "file", 5, 3, 1)
