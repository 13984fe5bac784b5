"use strict";
// What every chart shares. A user's label reaches the page only as textContent, and Plotly only through plain().

const DATA = JSON.parse(document.getElementById("data").textContent);
const INK = "#1d2a36";
const COLOURS = ["#2a6f9e", "#e08a3c", "#3f9d7a", "#8b6bb1", "#a9b4bd", "#c9524a", "#7cc0de", "#d9bd4f", "#6d4f3d"];
const BARS_ON_A_PAGE = 30;
const LONGEST_TICK = 30;

const element = (id) => document.getElementById(id);
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const largest = (values) => values.reduce((most, value) => Math.max(most, value), 0);
const indices = (values) => values.map((_, index) => index);
const sentence = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
const measureName = (name) => sentence(name).replace(/\b(gdp|co2)\b/i, (word) => word.toUpperCase());
const sentences = (parts) => parts.filter(Boolean).map((part) => `${part.replace(/\.$/, "")}.`).join(" ");
const shortened = (text, longest = LONGEST_TICK) => (text.length > longest ? `${text.slice(0, longest - 1)}…` : text);

/** Plotly reads tags, entities and %{…} in its text. */
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll("%{", "&#37;{");

function number(value) {
  const size = Math.abs(value);
  if (size > 0 && size < 1e-4) return value.toExponential(1);
  return value.toLocaleString("en", size >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });
}

/** Two decimals, or up to five where a change is small. */
function percentChange(value) {
  const maximumFractionDigits = Math.min(5, Math.max(2, 1 - Math.floor(Math.log10(Math.abs(value) || 1))));
  return `${value.toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits, signDisplay: "exceptZero" })}%`.replace("-", "−");
}

function showSection(id) {
  element(id).hidden = false;
  document.querySelector(`nav a[href="#${id}"]`).hidden = false;
}

/** Fill a selector, keeping its choice if that is still there. With nothing to choose, it is hidden. */
function offer(id, texts, onChange) {
  const select = element(id);
  const chosen = select.selectedOptions[0]?.textContent;
  select.replaceChildren(...texts.map((text) => new Option(text)));
  select.selectedIndex = Math.max(0, texts.indexOf(chosen));
  select.parentElement.hidden = texts.length < 2;
  select.onchange = onChange;
  return select.selectedIndex;
}

/** An axis of labels by position, since two labels may look alike or look like numbers. */
function labelAxis(labels, mostTicks = Infinity) {
  const every = Math.max(1, Math.ceil(labels.length / mostTicks));
  const tickvals = indices(labels).filter((index) => index % every === 0);
  const ticktext = tickvals.map((index) => plain(shortened(labels[index])));
  return { tickvals, ticktext, showgrid: false, zeroline: false, ticklabelstandoff: 5 };
}

function draw(id, traces, { xaxis, yaxis, ...layout }) {
  const axis = { automargin: true, gridcolor: "#edf1f4", zerolinecolor: "#8795a1" };
  const spaced = (own) => ({ ...axis, ...own, title: { standoff: 10, ...own?.title } });
  element(id).style.height = `${layout.height}px`;
  Plotly.react(id, traces, {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: INK },
    margin: { l: 10, r: 10, t: 10, b: 10 }, colorway: COLOURS, showlegend: false, hovermode: "closest",
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
    hoverlabel: { bgcolor: "white", font: { color: INK } },
    xaxis: spaced(xaxis), yaxis: spaced(yaxis), ...layout,
  }, {
    responsive: true, displaylogo: false, modeBarButtons: [["toImage", "resetScale2d"]],
    toImageButtonOptions: { filename: id, scale: 2 },
  });
}

/** Indices from the highest rank down, in pages. Large falls would be on the last, so a page of extremes comes first. */
function pagesOf(rank) {
  const order = indices(rank).filter((index) => rank[index] != null).sort((a, b) => rank[b] - rank[a]);
  const count = Math.ceil(order.length / BARS_ON_A_PAGE);
  const size = Math.ceil(order.length / count);
  const pages = Array.from({ length: count }, (_, page) => ({
    name: `${page * size + 1}–${Math.min((page + 1) * size, order.length)} of ${order.length}`,
    members: order.slice(page * size, (page + 1) * size),
  }));
  if (count < 2 || rank[order.at(-1)] >= 0) return pages;
  const extremes = new Set([...order].sort((a, b) => Math.abs(rank[b]) - Math.abs(rank[a])).slice(0, size));
  return [{ name: `${size} largest changes`, members: order.filter((index) => extremes.has(index)) }, ...pages];
}

/** Horizontal bars from the highest `rank` down, a page at a time. Each series has a name and values.
 * A few bars spread out towards the height of the map that they are `beside`. */
function rankedBars(id, labels, rank, series, { format, titles = labels, beside, ...layout }) {
  const pages = pagesOf(rank);
  const redraw = () => rankedBars(id, labels, rank, series, { format, titles, beside, ...layout });
  const shown = pages[offer(`${id}-ranks`, pages.map(({ name }) => name), redraw)]?.members ?? [];
  const traces = series.map(({ name, values, colourOf, ...style }) => ({
    type: "bar", orientation: "h", name, y: indices(shown), x: shown.map((index) => values[index]), hoverinfo: "text",
    hovertext: shown.map((index) => (values[index] == null ? "" : `${plain(titles[index])}<br>${name}: ${format(values[index])}`)),
    ...(colourOf && { marker: { color: shown.map((index) => colourOf(values[index])) } }), ...style,
  }));
  const rowHeight = layout.barmode === "group" ? 30 : 20;
  const spread = Math.min(element(beside)?.clientHeight ?? 0, 90 + 70 * shown.length);
  draw(id, traces, {
    height: Math.max(300, spread, 90 + rowHeight * shown.length), showlegend: series.length > 1, bargap: 0.25, ...layout,
    yaxis: { ...labelAxis(shown.map((index) => labels[index])), range: [shown.length - 0.5, -0.5] },
  });
}
