"""The pages in headless Chromium. `open_page` fails on any console error and on any request."""

import pytest

import termwh
from tests.browser import open_browser, open_page
from tests.export.test_report_maps import with_levels
from tests.export.test_report_runs import path_of, with_runs
from tests.support import altered_copy, copy_example, query, run, value

pytestmark = pytest.mark.slow

CHARTS = 14
HOSTILE = {
    "Wheatvale": "</script><img src=x onerror=alert(1)>",
    "Gullisle": "<a href=//x>&lt;%{x}</a>",
    "Machinery": "<b>x</b><!--<script>",
    "Longacre": "<i>__proto__</i>",
    "Ironridge": "__proto__",
}


@pytest.fixture(scope="module")
def browser():
    with open_browser() as browser:
        yield browser


def plotted(page, chart, path):
    return page.evaluate(f"document.getElementById('{chart}').data{path}")


def test_every_selector_changes_its_chart(browser, example):
    with open_page(browser, example.parent / "report.html") as page:
        assert page.locator(".js-plotly-plot").count() == CHARTS
        for selector, chart in {
            "gdp-side": "gdp-chart", "gdp-measure": "gdp-chart", "commodity": "flow-map", "macro": "region-chart",
            "industry-region": "industry-chart", "household-region": "household-chart", "gdp-view": "gdp-map",
            "multiplier-industry": "multiplier-map", "multiplier-measure": "multiplier-map",
            "multiplier-type": "multiplier-chart", "multiplier-reach": "multiplier-map",
        }.items():  # fmt: skip
            drawn = page.locator(f"#{chart} .cartesianlayer")
            before = drawn.inner_html()
            page.select_option(f"#{selector}", index=1)
            assert drawn.inner_html() != before, selector

        share = """
            select 100 * sum(value) filter (origin = 'Wheatvale') / sum(value) from term.trade
            where commodity = 'Farming' and source = 'dom' and destination = 'Alderport'
        """
        assert plotted(page, "heat-map", "[0].z[2][0]") ** 2 == pytest.approx(query(example, share)[0][0], rel=2e-3)
        changes, colours = (plotted(page, "industry-chart", path) for path in ("[0].x", "[0].marker.color"))
        assert len({(change < 0, colour) for change, colour in zip(changes, colours, strict=True)}) == 2
        districts = "select value from sim.districts where variable = 'gdp' and industry is null order by value desc"
        assert plotted(page, "district-chart", "[0].x") == pytest.approx([row[0] for row in query(example, districts)])


def test_maps_show_the_numbers_of_the_warehouse(browser, example, tmp_path):
    with_levels(example, tmp_path)
    run("report", "--db", tmp_path)

    def shown(chart, region):
        return plotted(page, chart, f".find(({{name}}) => name == '{region}').text").removeprefix(f"{region}<br>")

    with open_page(browser, tmp_path / "report.html") as page:
        page.select_option("#gdp-view", label="aggregates")
        coast = "select sum(value) from mart.fact_gdp_income where region in ('Alderport', 'Brightwater')"
        assert shown("gdp-map", "Coast") == f"{value(example, coast):,.0f}"
        for selector, label in (("industry", "Mining"), ("measure", "Jobs"), ("reach", "all regions")):
            page.select_option(f"#multiplier-{selector}", label=label)
        jobs = """
            select all_regions from mart.fact_multipliers
            where (measure, type, industry, region) = ('jobs', 1, 'Mining', 'Ironridge')
        """
        assert float(shown("multiplier-map", "Ironridge")) == pytest.approx(value(example, jobs), rel=0.006)
        gdp = value(example, "select value from sim.macro where variable = 'RealGDP' and region = 'Plains'")
        assert shown("region-map", "Plains") == f"{gdp:.2f}%".replace("-", "−")
        page.select_option("#macro", label="Jobs (persons)")
        assert (shown("region-map", "Plains"), shown("region-map", "Coast")) == ("+3", "none")
        assert page.inner_text("#national-levels").split() == ["−12", "Jobs,", "persons"]
        page.locator("#region-map").scroll_into_view_if_needed()
        label = page.locator("#region-map .annotation", has_text="Plains").bounding_box()
        page.mouse.move(label["x"] + 10, label["y"] + 10)
        assert page.text_content("#region-map .hovertext") == "Plains+3"


def test_a_long_chart_opens_on_the_largest_changes(browser, example):
    changes = [*range(1, 40), -100, None]
    with open_page(browser, example.parent / "report.html") as page:
        page.evaluate("values => drawChanges('region-chart', values.map(String), 'Output', values)", changes)
        assert plotted(page, "region-chart", "[0].x") == [*range(39, 20, -1), -100]
        page.select_option("#region-chart-ranks", label="21–40 of 40")
        assert plotted(page, "region-chart", "[0].x") == [*range(19, 0, -1), -100]


def test_hostile_labels_stay_text(browser, tmp_path):
    project = copy_example(tmp_path / "project", '[project]\nname = "</title><b>{x}"\nunit = "<i>euros"\n')
    for path in [*project.glob("*.csv"), project / "boundaries.geojson"]:
        text = path.read_text(encoding="utf-8")
        for label, hostile in HOSTILE.items():
            text = text.replace(label, hostile)
        path.write_text(text, encoding="utf-8")
    with open_page(browser, termwh.build(project).warehouse.parent / "report.html") as page:
        assert page.locator(".js-plotly-plot").count() == CHARTS
        assert page.title() == page.inner_text("h1") == "</title><b>{x}"
        assert {HOSTILE["Gullisle"], "__proto__"} <= set(page.locator("#gdp-chart .ytick").all_text_contents())
        assert HOSTILE["Longacre"] in page.locator("#district-chart .ytick").all_text_contents()
        assert HOSTILE["Machinery"] in page.text_content("#commodity")
        page.evaluate("Plotly.Fx.hover('heat-map', {xval: 5, yval: 2})")
        assert f"{HOSTILE['Wheatvale']} → {HOSTILE['Gullisle']}" in page.text_content("#heat-map .hovertext")
        assert page.locator("main img, main i, main script, main svg a").count() == 0


def test_a_stale_policy_is_drawn_against_the_baseline_it_had(browser, example, tmp_path_factory, tmp_path):
    warehouse, label = with_runs(example, tmp_path_factory), HOSTILE["Gullisle"]
    altered_copy(
        warehouse,
        tmp_path,
        "delete from meta.contents where name = 'built'",  # other sections only take time to draw
        "delete from sim.simulations where simulation = 'trial'",
        "update sim.simulations set is_stale = true where simulation = 'mine'",
        f"update sim.runs set baseline = '{label}' where simulation = 'mine'",
        f"update sim.yearly_districts set district = '{label}' where district = 'Longacre'",
    )
    run("report", "--db", tmp_path)

    def path(name, measure, table="macro", where="variable = 'RealGDP' and region = 'Ironridge'"):
        return pytest.approx(path_of(warehouse, table, name, measure, where), abs=1e-5)

    with open_page(browser, tmp_path / "report.html") as page:
        assert page.is_visible("#run-stale") and not page.is_visible("#simulations")
        page.select_option("#run-macro-region", label="Ironridge")
        assert plotted(page, "run-macro-chart", "[0].y.slice(1)") == path("mine", "cumulative")
        assert plotted(page, "run-macro-chart", "[1].y.slice(1)") == path("base", "cumulative")
        assert page.locator("#run-macro-chart .xtick").all_text_contents() == ["2025", "2026", "2027", "2028"]
        assert not page.is_visible("#run-map")
        page.select_option("#run-industries-region", label="Ironridge")
        mining = plotted(page, "run-industries-chart", ".find(({name}) => name == 'Mining').y.slice(1)")
        cell = "variable = 'output' and industry = 'Mining' and region = 'Ironridge'"
        assert mining == path("mine", "deviation", "industries", cell)
        assert label in page.locator("#run-districts-chart .legendtext").all_text_contents()
        assert label in page.text_content("#run-note") and page.locator("#runs a[href], #runs svg a").count() == 0

        page.select_option("#run", label="base")
        assert not page.is_visible("#run-stale")
        assert plotted(page, "run-macro-chart", "[0].y") == path("base", "change")
        page.select_option("#run-map-year", label="2027")
        in_2027 = path("base", "change").expected[1]
        mapped = plotted(page, "run-map", ".find(({name}) => name == 'Ironridge').text").partition("<br>")[2]
        assert float(mapped.strip("%").replace("−", "-")) == pytest.approx(in_2027, abs=0.005)


def test_the_size_charts_draw(browser, tmp_path):
    run("size", "--sectors", 59, "--regions", 436, "--margins", 4, "--chart", tmp_path / "size.html")
    with open_page(browser, tmp_path / "size.html") as page:
        assert "turning point: 73 regions" in page.text_content("#size-0")
        assert "crossing point: 10,562 regions" in page.text_content("#size-1")
