"use strict";
// A policy's paths are deviations, and its macro results are followed by its baseline's. A baseline's are cumulative.

const RUN_RESULTS = {
  macro: { ...MACROS, realwage_io: MACROS.AveRealWage },
  industries: { output: "Output", employment: "Employment", investment: "Investment", capital: "Capital stock", price: "Price" },
  households: HOUSEHOLD_RESULTS,
  districts: DISTRICT_RESULTS,
};

const yearsOf = ({ firstYear, lastYear }) => Array.from({ length: lastYear - firstYear + 1 }, (_, index) => firstYear + index);

/** From the year of the data, when nothing has changed yet. */
const fromZero = (run, unit) => ({ years: [run.firstYear - 1, ...yearsOf(run)], unit, of: (path) => [0, ...path] });
const cumulativeView = (run) => fromZero(run, `% change since ${run.firstYear - 1}`);
const annualView = (run) => ({
  years: yearsOf(run), unit: "% change on the year before",
  of: (path) => path.map((value, year) => 100 * ((100 + value) / (100 + (path[year - 1] ?? 0)) - 1)),
});

/** The paths of the result that the reader chose, for the nation and for regions. Those left out are null. */
function chosenPaths(run, table, redraw) {
  const { nation = {}, regions } = run.paths[table];
  const names = RUN_RESULTS[table];
  const kept = Object.keys(regions).filter((variable) => nation[variable] || regions[variable]);
  const variable = kept[offer(`run-${table}-result`, kept.map((key) => names[key]), redraw)];
  const unpacked = (text) => (text ? unpackPaths(text, yearsOf(run).length) : null);
  return { name: names[variable], nation: unpacked(nation[variable]), regions: unpacked(regions[variable]) };
}

/** The index of the region that the reader chose, or -1 for the nation. */
function chosenRegion(run, table, { nation, regions }, redraw) {
  const places = [...(nation ? [NATION] : []), ...(regions ? run.regionCaptions : [])];
  const index = offer(`run-${table}-region`, places, redraw) - (nation ? 1 : 0);
  element(`run-${table}-region`).parentElement.hidden = false;
  return index;
}

function drawRunMacro(run, view) {
  const redraw = () => drawRunMacro(run, view);
  const paths = chosenPaths(run, "macro", redraw);
  const region = chosenRegion(run, "macro", paths, redraw);
  const count = run.regions.length;
  const [own, baseline] = region < 0 ? paths.nation : [paths.regions[region], paths.regions[count + region]];
  element("run-macro-title").textContent = run.baseline ? "Baseline and policy" : "Growth";
  // Beside decades of growth a small deviation is hard to see, so the note gives it.
  const atEnd = `${percentChange(Number(own.at(-1).toFixed(6)))} from ${run.baseline ? "the baseline in" : `${run.firstYear - 1} to`} ${run.lastYear}`;
  if (run.baseline) {
    const policy = baseline.map((value, year) => (100 + value) * (1 + own[year] / 100) - 100);
    const levels = cumulativeView(run);
    drawTraces("run-macro-chart", levels, [
      pathTrace(levels, `Policy: ${run.name}`, policy, { color: COLOURS[1], width: 3 }),
      pathTrace(levels, `Baseline: ${run.baseline}`, baseline, { color: COLOURS[0], width: 2, dash: "dash" }),
    ]);
  } else {
    drawTraces("run-macro-chart", view, [pathTrace(view, `Baseline: ${run.name}`, own, { color: COLOURS[0], width: 3 })]);
  }
  element("run-macro-note").textContent = `${paths.name} in ${run.regionCaptions[region] ?? NATION}${Number.isFinite(own.at(-1)) ? `: ${atEnd}` : ""}.`;
  element("run-regions-title").textContent = `${paths.name} by region`;
  drawPaths("run-regions-chart", view, paths.regions ? run.regionCaptions : [], paths.regions ?? [], paths.nation?.[0]);
  if (!paths.regions) element("run-regions-chart-note").textContent = "The regions are left out, to keep the page small.";
  drawRunMap(run, view, paths);
}

/** One year of the chosen macro result, at first the last. */
function drawRunMap(run, view, paths) {
  element("run-mapped").hidden = !(run.map && paths.regions);
  if (element("run-mapped").hidden) return;
  const years = yearsOf(run).reverse();
  const year = years[offer("run-map-year", years.map(String), () => drawRunMap(run, view, paths))];
  const values = indices(run.regions).map((region) => view.of(paths.regions[region])[view.years.indexOf(year)]);
  element("run-map-title").textContent = `${paths.name} in ${year}`;
  drawMap("run-map", run.map, run.regions, values, { titles: run.regionCaptions, format: percentChange, unit: view.unit, isChange: true });
}

/** Industries or household types, in the nation or in one region. */
function drawRunMembers(run, view, table, labels) {
  const redraw = () => drawRunMembers(run, view, table, labels);
  const paths = chosenPaths(run, table, redraw);
  const region = chosenRegion(run, table, paths, redraw);
  const shown = region < 0 ? paths.nation : paths.regions.slice(region * labels.length, (region + 1) * labels.length);
  drawPaths(`run-${table}-chart`, view, labels, shown);
}

function drawRunDistricts(run, view) {
  const redraw = () => drawRunDistricts(run, view);
  const paths = chosenPaths(run, "districts", redraw).regions;
  const divided = new Set(run.districts.map(([, region]) => region));
  const regions = indices(run.regions).filter((index) => divided.has(run.regions[index]));
  const region = run.regions[regions[offer("run-districts-region", regions.map((index) => run.regionCaptions[index]), redraw)]];
  element("run-districts-region").parentElement.hidden = false;
  const shown = indices(run.districts).filter((index) => run.districts[index][1] === region);
  drawPaths("run-districts-chart", view, shown.map((index) => run.districts[index][0]), shown.map((index) => paths[index]));
}

function leftOutOf(run) {
  const kinds = { macro: "macro results", industries: "industries", households: "household types", districts: "districts" };
  return Object.entries(run.paths).flatMap(([table, scopes]) => Object.entries(scopes).flatMap(([scope, results]) => {
    const missing = Object.keys(results).filter((variable) => !results[variable]);
    const which = missing.length === Object.keys(results).length ? "all results" : missing.map((variable) => RUN_RESULTS[table][variable]).join(", ");
    const where = scope === "nation" ? "in the nation" : "within regions";
    return missing.length ? `${kinds[table]} ${where} (${which.toLowerCase().replace("gdp", "GDP")})` : [];
  }));
}

function describeRun(run) {
  const { baseline, firstYear, lastYear, growth, description, shocks, closure, isStale } = run;
  const { shown, count } = DATA.runs;
  const span = firstYear === lastYear ? firstYear : `${firstYear} to ${lastYear}`;
  element("run-stale").hidden = !isStale;
  element("run-stale-reason").textContent = baseline
    ? "Its data or its baseline has changed or gone since it was solved. The charts compare it with the baseline as it was then. Run it again."
    : "Its data has changed or gone since it was solved. Run it again.";
  element("run-note").textContent = sentences([
    baseline ? `A policy against the baseline ${baseline}, ${span}` : `A baseline, ${span}`,
    description, !baseline && growth != null && `Trend growth: ${number(growth)}% a year`,
    shocks && `Shocks: ${shortened(shocks, LONGEST_SHOCKS)}`, `Closure: ${closure}`,
    count > shown.length && `The latest ${shown.length} of ${count} runs are here`,
  ]);
  element("run-deviation").hidden = !baseline;
  const leftOut = leftOutOf(run);
  element("run-left-out").textContent = leftOut.length
    ? `Left out to keep the page small: ${leftOut.join("; ")}. The warehouse has them in its tables sim.yearly_*.`
    : "";
}

function drawRun() {
  const { shown } = DATA.runs;
  const run = shown[offer("run", shown.map(({ name, isStale }) => (isStale ? `${name} (stale)` : name)), drawRun)];
  element("run").parentElement.hidden = false;
  const growth = [annualView, cumulativeView][offer("run-growth", ["Annual", "Cumulative"], drawRun)];
  element("run-growth").parentElement.hidden = Boolean(run.baseline);
  const view = run.baseline ? fromZero(run, "% deviation from the baseline") : growth(run);
  describeRun(run);
  const drawings = {
    macro: () => drawRunMacro(run, view),
    industries: () => drawRunMembers(run, view, "industries", run.industryCaptions),
    households: () => drawRunMembers(run, view, "households", run.householdTypes),
    districts: () => drawRunDistricts(run, view),
  };
  const tables = Object.keys(drawings).filter((table) => Object.values(run.paths[table] ?? {}).flatMap(Object.values).some(Boolean));
  element("run-mapped").hidden = true;
  // A chart takes its width from the figures beside it, so all are shown or hidden before any is drawn.
  for (const table of Object.keys(drawings)) element(`run-${table}`).hidden = !tables.includes(table);
  for (const table of tables) drawings[table]();
}

if (DATA.runs) {
  showSection("runs");
  drawRun();
}
