"use strict";

const MACROS = {
  RealGDP: "Real GDP", RealHou: "Real consumption", RealInv: "Real investment", AggEmploy: "Employment",
  AveRealWage: "Real wage", CPI: "Consumer prices", ExpVol: "Export volume", ImpVolUsed: "Import volume",
  RealGov: "Real government demand", AggCapStock: "Capital stock", GDPPI: "GDP prices", Population: "Population",
};
const HEADLINE_MACROS = 8;
const MINOR_LEVELS = ["labour_input", "nominal_tax_revenue", "output", "real_exports", "real_government"];
const LONGEST_SHOCKS = 300;
const HOUSEHOLD_RESULTS = { real_consumption: "Real consumption", cost_of_living: "Cost of living", income: "Money income" };
const DISTRICT_RESULTS = { gdp: "Real GDP", output: "Output", employment: "Employment" };
const NATION = "the nation";
const CHANGE_AXIS = { title: { text: "% change" }, exponentformat: "e" };

/** Look up the last item of each row by the items before it. */
function lookup(rows) {
  const values = new Map(rows.map((row) => [JSON.stringify(row.slice(0, -1)), row.at(-1)]));
  return (...keys) => values.get(JSON.stringify(keys)) ?? null;
}

function drawChanges(id, labels, name, values, layout) {
  const colourOf = (value) => (value < 0 ? FALL : COLOURS[0]);
  rankedBars(id, labels, values, [{ name, values, colourOf }], { format: percentChange, xaxis: CHANGE_AXIS, ...layout });
}

const signed = (value) => `${value > 0 ? "+" : ""}${number(value)}`.replace("-", "−");

/** All that can be shown by region: macro results, changes in money and other units, and each industry's output. */
function regionalResults({ regions, macro, levels, industryCaptions, output }) {
  const result = lookup(macro);
  const inPercent = { format: percentChange, unit: CHANGE_AXIS.title.text };
  return [
    ...Object.entries(MACROS).map(([variable, name]) => ({
      name, values: regions.map((region) => result(variable, region)), national: result(variable, null), ...inPercent,
    })),
    ...levels.filter(({ changes }) => changes.some((change) => change != null)).map(({ measure, unit, changes }) => ({
      name: `${measureName(measure)} (${unit || "amount"})`, values: changes, format: signed, unit: unit ? `Change, in ${unit}` : "Change in the amount",
    })),
    ...industryCaptions.map((industry, index) => ({ name: `Output of ${industry}`, values: output[index], ...inPercent })),
  ];
}

function drawRegions(simulation) {
  const results = regionalResults(simulation);
  const { name, values, national, format, unit } = results[offer("macro", results.map((own) => own.name), () => drawRegions(simulation))];
  element("region-map-title").textContent = name;
  if (simulation.map) drawMap("region-map", simulation.map, simulation.regions, values, { titles: simulation.regionCaptions, format, unit, isChange: true });
  drawChanges("region-chart", simulation.regionCaptions, plain(name), values, {
    format, beside: "region-map", xaxis: { ...CHANGE_AXIS, title: { text: plain(unit) }, ...(format === signed && { exponentformat: "none", separatethousands: true }) },
    margin: { l: 10, r: 10, t: 24, b: 10 },
    ...(national != null && {
      shapes: [{ type: "line", x0: national, x1: national, y0: 0, y1: 1, yref: "paper", line: { color: INK, dash: "dot" } }],
      annotations: [{ x: national, y: 1, yref: "paper", yanchor: "bottom", showarrow: false, text: "nation" }],
    }),
  });
}

function drawIndustries(simulation) {
  const index = offer("industry-region", [NATION, ...simulation.regionCaptions], () => drawIndustries(simulation));
  const values = index ? simulation.output.map((row) => row[index - 1]) : simulation.nationalOutput;
  drawChanges("industry-chart", simulation.industryCaptions, "Output", values, { margin: { l: 10, r: 10, t: 24, b: 10 } });
}

function drawOutput({ regionCaptions: regions, industryCaptions: industries, output }) {
  // A few tiny cells can change wildly, so the colours span all but the largest fiftieth.
  const sizes = output.flat().filter((value) => value != null).map(Math.abs).sort((a, b) => a - b);
  const limit = Math.max(sizes[Math.floor(0.98 * sizes.length)] ?? 0, 0.001);
  const hasRoom = regions.length <= 20 && industries.length <= 40;
  draw("output-chart", [{
    type: "heatmap", z: output, zmin: -limit, zmax: limit, hoverinfo: "text", hoverongaps: false,
    colorscale: [[0, FALL], [0.5, "#ffffff"], [1, COLOURS[0]]], colorbar: { ticksuffix: "%", thickness: 10, outlinewidth: 0 },
    hovertext: output.map((row, industry) => row.map((value, region) =>
      (value == null ? "" : `${plain(industries[industry])} in ${plain(regions[region])}<br>${percentChange(value)}`))),
    ...(hasRoom && { xgap: 1, ygap: 1, text: output.map((row) => row.map((value) => value?.toFixed(2) ?? "")), texttemplate: "%{text}", textfont: { size: 11 } }),
  }], {
    height: Math.min(900, 110 + 22 * Math.max(8, industries.length)), plot_bgcolor: "#e4e9ed",
    xaxis: { ...labelAxis(regions, 60), side: "top", tickangle: regions.length > 30 ? -90 : regions.length > 6 ? -45 : 0 }, yaxis: { ...labelAxis(industries, 60), autorange: "reversed" },
  });
}

function drawHouseholds(simulation) {
  const { regions, regionCaptions, householdTypes, households } = simulation;
  const region = [null, ...regions][offer("household-region", [NATION, ...regionCaptions], () => drawHouseholds(simulation))];
  const result = lookup(households);
  draw("household-chart", Object.entries(HOUSEHOLD_RESULTS).map(([variable, name]) => {
    const y = householdTypes.map((household) => result(variable, household, region));
    const hovertext = y.map((value, index) => (value == null ? "" : `${plain(householdTypes[index])}<br>${name}: ${percentChange(value)}`));
    return { type: "bar", name, x: indices(y), y, hovertext, hoverinfo: "text" };
  }), { height: 300, showlegend: true, xaxis: labelAxis(householdTypes), yaxis: CHANGE_AXIS });
}

function drawDistricts(simulation) {
  const rows = simulation.districts;
  const regions = [...new Set(rows.map(([, , region]) => region))];
  const region = regions[offer("district-region", regions, () => drawDistricts(simulation))];
  element("district-region").parentElement.hidden = false;
  const districts = [...new Set(rows.filter((row) => row[2] === region).map(([, district]) => district))];
  const result = lookup(rows);
  const series = Object.entries(DISTRICT_RESULTS)
    .map(([variable, name]) => ({ name, values: districts.map((district) => result(variable, district, region)) }));
  rankedBars("district-chart", districts, series[0].values, series, { format: percentChange, xaxis: CHANGE_AXIS, barmode: "group" });
}

function tile(text, caption) {
  const [whole, figure] = [document.createElement("div"), document.createElement("b")];
  figure.textContent = text;
  whole.append(figure, caption);
  return whole;
}

function describeSimulation({ description, shocks, model, closure, method, error, isStale, macro, levels }) {
  const { shown, count } = DATA.simulations;
  element("simulation-stale").hidden = !isStale;
  element("simulation-note").textContent = sentences([
    description, shocks && `Shocks: ${shortened(shocks, LONGEST_SHOCKS)}`,
    `Model: ${model}`, `Closure: ${closure}`, `Method: ${method}`,
    error != null && `Estimated error: ${number(error)} percentage points`,
    count > shown.length && `The latest ${shown.length} of ${count} simulations are here`,
  ]);
  const result = lookup(macro);
  element("national-results").replaceChildren(...Object.entries(MACROS).slice(0, HEADLINE_MACROS)
    .map(([variable, name]) => tile(result(variable, null) == null ? "–" : percentChange(result(variable, null)), name)));
  const amounts = levels.filter(({ measure, national }) => national != null && !MINOR_LEVELS.includes(measure));
  element("national-levels").parentElement.hidden = !amounts.length;
  element("national-levels").replaceChildren(...amounts.map(({ measure, unit, national }) => tile(signed(national), [measureName(measure), unit !== measure && unit].filter(Boolean).join(", "))));
}

function drawSimulation() {
  const { shown } = DATA.simulations;
  const simulation = shown[offer("simulation", shown.map(({ name }) => name), drawSimulation)];
  element("simulation").parentElement.hidden = false;
  element("households").hidden = !simulation.households.length;
  element("districts").hidden = !simulation.districts.length;
  element("region-map").parentElement.hidden = !simulation.map;
  element("simulation-unmapped").hidden = Boolean(simulation.map) || !DATA.maps;
  element("industries").classList.toggle("wide", Boolean(simulation.map));
  describeSimulation(simulation);
  drawRegions(simulation);
  drawIndustries(simulation);
  drawOutput(simulation);
  if (simulation.households.length) drawHouseholds(simulation);
  if (simulation.districts.length) drawDistricts(simulation);
}

if (DATA.simulations) {
  showSection("simulations");
  drawSimulation();
}
