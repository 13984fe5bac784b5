"use strict";

const MOST_MAP_LABELS = 20;
const MAP_HEIGHT = 560;
const PLACEMENTS = {
  shapes: "",
  coordinates: "",
  distances: " Regions are placed by their distances, so north may be anywhere.",
  circle: " The data has no geography, so regions stand in a circle.",
};

const money = (value) => `${number(value)} ${plain(DATA.unit)}`.trim();

function unpack([peak, text]) {
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  return Array.from(new Uint16Array(bytes.buffer), (code) => code && peak * 2 ** ((code - 65535) / DATA.flows.stepsPerDoubling));
}

/** A curve that bends to its right, so that the two directions of a route stay apart. */
function arc(origin, destination) {
  const { x, y } = DATA.flows;
  const [dx, dy] = [x[destination] - x[origin], y[destination] - y[origin]];
  const steps = Array.from({ length: 13 }, (_, step) => step / 12);
  const bend = (along) => 0.4 * along * (1 - along);
  return {
    x: steps.map((along) => x[origin] + along * dx + bend(along) * dy),
    y: steps.map((along) => y[origin] + along * dy - bend(along) * dx),
    angle: Math.atan2(dx, dy) * 180 / Math.PI,
  };
}

/** The largest sellers, less those whose names would overlap a larger one's. */
function labelledRegions(sales, pixels) {
  const { regions, x, y } = DATA.flows;
  const chosen = [];
  for (const index of indices(regions).filter((own) => x[own] != null).sort((a, b) => sales[b] - sales[a])) {
    const isClear = (other) => Math.abs(y[index] - y[other]) * pixels > 19
      || Math.abs(x[index] - x[other]) * pixels > 3.8 * (regions[index].length + regions[other].length);
    if (chosen.length < MOST_MAP_LABELS && chosen.every(isClear)) chosen.push(index);
  }
  return chosen;
}

/** The frame of a map that has points and no shapes. */
function frameAround(x, y) {
  const span = Math.max(...[x, y].map((values) => Math.max(...values) - Math.min(...values))) || 1;
  const range = (values) => [Math.min(...values) - 0.09 * span, Math.max(...values) + 0.09 * span];
  const layout = {
    height: MAP_HEIGHT, plot_bgcolor: SEA, margin: { l: 0, r: 0, t: 0, b: 0 }, annotations: [],
    xaxis: { visible: false, range: range(x) }, yaxis: { visible: false, range: range(y), scaleanchor: "x" },
  };
  return { layout, pixels: MAP_HEIGHT / (1.18 * span) };
}

function drawFlowMap(commodity) {
  const { regions, x, y, placedBy } = DATA.flows;
  const sales = unpack(commodity.sales);
  const routes = commodity.routes.filter(([origin, destination]) => x[origin] != null && x[destination] != null).slice(0, 2 * regions.length + 4);
  const peak = largest(routes.map(([, , value]) => value));
  const curves = routes.map(([origin, destination, value]) => ({
    ...arc(origin, destination), width: Math.max(0.75, Math.round(8 * value / peak)),
    text: `${plain(regions[origin])} → ${plain(regions[destination])}<br>${money(value)}`,
  }));
  const { layout, pixels } = DATA.maps ? mapFrame("flow-map", { height: MAP_HEIGHT }) : frameAround(x, y);
  const widest = regions.length > 60 || (DATA.maps && regions.length > 12) ? 20 : 34;
  const diameter = (index) => 3 + widest * Math.sqrt(sales[index] / (commodity.sales[0] || 1));
  const land = DATA.maps?.views.regions.shapes.filter(Boolean);
  draw("flow-map", [
    ...(land ? [{ ...outlineOf(land), fillcolor: "#ffffff", line: { color: "#aab7c2", width: 0.6, simplify: false }, hoverinfo: "skip" }] : []),
    // Curves of one width share a trace, since every trace costs time.
    ...[...new Set(curves.map(({ width }) => width))].map((width) => {
      const joined = (axis) => curves.filter((curve) => curve.width === width).flatMap((curve) => [...curve[axis], null]);
      const line = { width, color: "rgba(224,138,60,.55)", simplify: false };
      return { x: joined("x"), y: joined("y"), mode: "lines", line, hoverinfo: "skip" };
    }),
    {
      x, y, mode: "markers", hoverinfo: "text",
      hovertext: regions.map((region, index) => `${plain(region)}<br>sells ${money(sales[index])}`),
      marker: { size: indices(regions).map(diameter), color: COLOURS[0], opacity: regions.length > 60 ? 0.5 : 0.85, line: { color: "white", width: 1 } },
    },
    {
      x: curves.map((curve) => curve.x[6]), y: curves.map((curve) => curve.y[6]), mode: "markers", hoverinfo: "text",
      hovertext: curves.map(({ text }) => text),
      marker: {
        symbol: "triangle-up", color: "#b5621a", opacity: 1, line: { width: 0 },
        angle: curves.map(({ angle }) => angle), size: curves.map(({ width }) => 5 + 1.2 * width),
      },
    },
  ], {
    ...layout,
    annotations: layout.annotations.concat(labelledRegions(sales, pixels).map((index) => ({
      x: x[index], y: y[index], text: labelAxis([regions[index]]).ticktext[0], showarrow: false, yanchor: "bottom",
      yshift: diameter(index) / 2, bgcolor: "rgba(246,249,251,.7)", borderpad: 0, font: { size: 11 },
    }))),
  });
  element("flow-map-note").textContent = DATA.maps ? sentences(mapCaveats()) : "";
  element("map-note").textContent = `The ${routes.length} largest flows. A circle's area is the region's sales. Drag to zoom.${PLACEMENTS[placedBy]}`;
}

function drawHeatMap(commodity) {
  const { groups, grouping, regions } = DATA.flows;
  const cells = unpack(commodity.matrix);
  const flows = groups.map((_, origin) => cells.slice(origin * groups.length, (origin + 1) * groups.length));
  const bought = groups.map((_, destination) => total(flows.map((row) => row[destination])));
  const shares = flows.map((row) => row.map((value, destination) => 100 * value / (bought[destination] || 1)));
  const ticks = [0, 1, 5, 10, 25, 50, 100];
  const tickfont = { size: groups.length > 32 ? 8 : 11 };
  draw("heat-map", [{
    // Square roots let the small flows between regions show beside the large ones within them.
    type: "heatmap", z: shares.map((row) => row.map(Math.sqrt)), zmin: 0, zmax: 10, xgap: 1, ygap: 1, hoverinfo: "text",
    colorscale: [[0, "#f6f9fb"], [0.2, "#bcdcec"], [0.5, "#4f9ac6"], [1, "#12304a"]],
    colorbar: { tickvals: ticks.map(Math.sqrt), ticktext: ticks.map((tick) => `${tick}%`), thickness: 10, outlinewidth: 0 },
    hovertext: flows.map((row, origin) => row.map((value, destination) =>
      `${plain(groups[origin])} → ${plain(groups[destination])}<br>${money(value)}, `
      + `${number(shares[origin][destination])}% of purchases`)),
    ...(groups.length <= 12 && { text: shares.map((row) => row.map((share) => `${share.toFixed(0)}%`)), texttemplate: "%{text}" }),
  }], {
    height: MAP_HEIGHT,
    xaxis: { ...labelAxis(groups), tickfont, tickangle: groups.length > 12 ? -90 : -45, title: { text: "Destination" } },
    yaxis: { ...labelAxis(groups), tickfont, autorange: "reversed", title: { text: "Origin" } },
  });
  element("heat-note").textContent = "Each origin's share of what a destination buys in the country." + {
    regions: "",
    aggregates: ` The ${regions.length} regions are merged into their ${groups.length} aggregates.`,
    largest: ` The ${groups.length - 1} regions with the largest GDP are shown apart.`,
  }[grouping];
}

function drawFlows() {
  const { commodities, localShares } = DATA.flows;
  const texts = commodities.map(({ label, name }) => (name && name !== label ? `${label}: ${name}` : label));
  const index = offer("commodity", texts, drawFlows);
  element("trade-note").textContent = localShares[index] == null
    ? "No region sells this commodity directly."
    : `Domestic goods at basic values. ${number(100 * localShares[index])}% of sales stay in the region that makes them. Exports count as sales to their port.`;
  drawFlowMap(commodities[index]);
  drawHeatMap(commodities[index]);
}

if (DATA.flows) {
  showSection("trade");
  drawFlows();
}
