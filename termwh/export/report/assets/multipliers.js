"use strict";

const MULTIPLIER_TYPES = { 1: "I: suppliers", 2: "II: suppliers and households" };

/** 16-bit floats, as parts of a peak. */
function unhalve([peak, text]) {
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  return Array.from(new Uint16Array(bytes.buffer), (bits) => {
    const [sign, power, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
    return power === 31 ? null : sign * peak * (power ? 1 + fraction : 2 * fraction) * 2 ** (power - 15);
  });
}

function drawMultipliers() {
  const { measures, types, industries, industryCount, series } = DATA.multipliers;
  const { labels, regions } = DATA.gdp;
  const industry = offer("multiplier-industry", industries, drawMultipliers);
  const measure = offer("multiplier-measure", measures.map(({ name }) => measureName(name)), drawMultipliers);
  const type = offer("multiplier-type", types.map((own) => MULTIPLIER_TYPES[own]), drawMultipliers);
  const isLocal = offer("multiplier-reach", ["the region itself", "all regions"], drawMultipliers) === 0;
  const pairs = unhalve(series[(measure * types.length + type) * industries.length + industry]);
  const [own, everywhere] = [0, 1].map((side) => pairs.filter((_, index) => index % 2 === side));
  const { name, isMoney, unit } = measures[measure];
  const axis = isMoney ? `${sentence(name)} for each unit of final use` : `${sentence(unit || name)} for each ${DATA.unit ? `1 ${DATA.unit}` : "unit of money"}`;
  element("multiplier-note").textContent = sentences([
    `What follows when final users buy one more unit of a region's output of ${industries[industry]}, at fixed prices`,
    types[type] === 1 ? "Type I counts the industry and all its suppliers" : "Type II also counts what households spend of their extra wages",
    industryCount > industries.length && `To keep the page small, it has the ${industries.length} largest of ${industryCount} industries; mart.fact_multipliers has all`,
  ]);
  const shown = isLocal ? own : everywhere;
  element("multiplier-map").parentElement.hidden = !DATA.maps;
  if (DATA.maps) drawMap("multiplier-map", "regions", labels, shown, { titles: regions, format: number, unit: `${axis}, in ${isLocal ? "the region itself" : "all regions"}` });
  rankedBars("multiplier-chart", regions, shown, [
    { name: "In the region itself", values: own },
    { name: "In other regions", values: everywhere.map((value, index) => (value == null ? null : value - own[index])), marker: { color: COLOURS[6] } },
  ], { format: number, barmode: "relative", beside: "multiplier-map", xaxis: { title: { text: plain(axis) }, exponentformat: "none" } });
}

if (DATA.multipliers) {
  showSection("multipliers");
  drawMultipliers();
}
