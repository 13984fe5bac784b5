"use strict";

const GDP_SIDES = {
  income: ["labour", "capital", "land", "production_tax", "commodity_taxes"],
  expenditure: [
    "households", "investment", "government", "stocks", "exports", "imports", "regional_exports", "regional_imports",
    "net_margins",
  ],
};
const SMALLEST_ERROR = 1e-16;

/** A region's share of its own GDP would be the same everywhere, so the map has its share of the nation's. */
function drawGdpMap(gdp, measure, unit) {
  const { labels, regions, populations } = DATA.gdp;
  const views = Object.keys(DATA.maps.views);
  const view = views[offer("gdp-view", views, drawGdp)];
  const [groups, groupOf] = view === "regions" ? [labels, labels] : [DATA.maps.views[view].labels, DATA.maps.aggregateOf];
  const summed = (values) => groups.map((group) => total(values.filter((_, index) => groupOf[index] === group)));
  const divisors = measure === "Per head" ? summed(populations) : groups.map(() => (measure === "Shares" ? total(gdp) / 100 : 1));
  drawMap("gdp-map", view, groups, summed(gdp).map((value, index) => value / divisors[index]), {
    titles: view === "regions" ? regions : groups, format: number, unit: measure === "Shares" ? "% of the nation's GDP" : unit,
  });
}

function drawGdp() {
  const { regions, names, populations, income } = DATA.gdp;
  element("gdp-map").parentElement.hidden = !DATA.maps;
  const side = Object.keys(GDP_SIDES)[offer("gdp-side", ["Income", "Expenditure"], drawGdp)];
  const gdp = regions.map((_, index) => total(Object.values(income).map((values) => values[index])));
  const unit = DATA.unit || "Money, in the unit of the national table";
  const measures = [
    { name: "Total", axis: unit, divisors: gdp.map(() => 1) },
    { name: "Shares", axis: "% of the region's GDP", divisors: gdp.map((value) => value / 100) },
    { name: "Per head", axis: `${unit}, over population`, divisors: populations },
  ].filter((measure) => measure.divisors);
  const measure = measures[offer("gdp-measure", measures.map(({ name }) => name), drawGdp)];
  const scaled = (values) => values.map((value, index) => value / measure.divisors[index]);
  const series = GDP_SIDES[side].filter((item) => DATA.gdp[side][item]?.some(Boolean))
    .map((item) => ({ name: sentence(item), values: scaled(DATA.gdp[side][item]) }));
  series.push({ name: "GDP", values: scaled(gdp), type: "scatter", mode: "markers", marker: { color: INK, symbol: "diamond", size: 8 } });
  element("gdp-note").textContent = side === "income"
    ? "What is earned in each region, and the taxes on its production and purchases."
    : "What is spent on each region's product. Imports are negative, and foreign trade counts at its port.";
  if (DATA.maps) drawGdpMap(gdp, measure.name, measure.axis);
  rankedBars("gdp-chart", regions, measure.name === "Shares" ? gdp : scaled(gdp), series, {
    format: number, titles: regions.map((region, index) => names[index] ?? region), barmode: "relative", beside: "gdp-map",
    xaxis: { title: { text: plain(measure.axis) }, exponentformat: "none", separatethousands: true },
  });
}

function drawBalancing({ errors, passes, tolerance }) {
  const visible = (error) => Math.max(error, SMALLEST_ERROR);
  const yaxis = { type: "log", exponentformat: "e" };
  const hovertemplate = "%{y:.2e}";
  const conditions = [...new Set(errors.map(([condition]) => condition))];
  draw("ras-chart", conditions.map((condition) => {
    const rows = errors.filter(([name]) => name === condition);
    return { name: sentence(condition), x: rows.map((row) => row[1]), y: rows.map((row) => visible(row[2])), hovertemplate };
  }), { height: 320, showlegend: true, hovermode: "x unified", yaxis: { ...yaxis, title: { text: "Relative error" } } });

  const x = passes.map(([pass]) => pass);
  draw("pass-chart", [
    { name: "Mean change", x, y: passes.map(([, change]) => visible(change)), mode: "lines+markers", hovertemplate },
    { name: "Tolerance", x: [0.7, x.length + 0.3], y: [tolerance, tolerance], mode: "lines", line: { dash: "dot" }, hovertemplate },
  ], {
    height: 320, showlegend: true, xaxis: { title: { text: "Pass" }, tickformat: "d", dtick: Math.ceil(x.length / 12) },
    yaxis: { ...yaxis, dtick: 1, title: { text: "Change in scaled distance" } },
  });
}

if (DATA.gdp) {
  showSection("gdp");
  drawGdp();
}
if (DATA.balancing) {
  showSection("balancing");
  drawBalancing(DATA.balancing);
}
