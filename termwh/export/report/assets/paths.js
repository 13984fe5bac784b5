"use strict";
// Lines over years. A view has the `years`, the `unit` of its axis, and `of`, which turns a stored path into its values.

const MOST_COLOURED_PATHS = 8;
const EXTREME_PATHS = 3;
const SAME_PATH = 1e-4; // percentage points
const PATH_COLOURS = COLOURS.filter((colour) => colour !== "#a9b4bd"); // grey is for the crowd
const CROWD = "rgba(135, 149, 161, 0.35)";

/** The paths of one result, each with a number for every year. */
function unpackPaths(text, years) {
  const bytes = new DataView(Uint8Array.from(atob(text), (char) => char.charCodeAt(0)).buffer);
  return Array.from({ length: bytes.byteLength / 4 / years }, (_, path) =>
    Array.from({ length: years }, (_, year) => bytes.getFloat32(4 * (path * years + year), true)));
}

function pathTrace(view, name, path, line, more) {
  // Rounded, or an axis would magnify the solver's noise in a result that does not move.
  const y = view.of(path).map((value) => (Number.isFinite(value) ? Number(value.toFixed(6)) : null));
  return {
    name: plain(shortened(name)), x: view.years, y, line, mode: y.length > 6 ? "lines" : "lines+markers",
    hovertemplate: `${plain(name)}<br>%{x:d}: %{y:+,.3f}%<extra></extra>`, ...more,
  };
}

function drawTraces(id, { years, unit }, traces) {
  const dtick = [1, 2, 5, 10, 20].find((step) => years.length <= 9 * step) ?? 50;
  draw(id, traces, {
    height: 400, showlegend: true,
    // Below the chart, a legend of long labels can grow without covering the lines.
    legend: { orientation: "h", x: 0, y: -0.18, yanchor: "top", traceorder: "normal" },
    xaxis: { title: { text: "Year" }, tickformat: "d", tick0: 0, dtick, range: [years[0] - 0.4, years.at(-1) + 0.4] },
    yaxis: { title: { text: unit }, rangemode: "tozero", exponentformat: "e" },
  });
}

function noteOnPaths(paths) {
  const isLikeFirst = (path) => path.every((value, year) => Math.abs(value - paths[0][year]) < SAME_PATH);
  if (paths.length > 1 && paths.every(isLikeFirst)) return `All ${paths.length} lines coincide.`;
  if (paths.length <= MOST_COLOURED_PATHS) return "";
  return `The ${EXTREME_PATHS} highest and ${EXTREME_PATHS} lowest of ${paths.length}, on average, are in colour. `
    + "Point at a grey line for its name. Click a name to hide its line and see the rest more closely.";
}

/** A line for each label that has a path. Among many, only the extremes and the reader's choice have a colour. */
function drawPaths(id, view, labels, paths, nation) {
  const present = indices(labels).filter((index) => paths[index].some(Number.isFinite));
  const isCrowded = present.length > MOST_COLOURED_PATHS;
  const choices = isCrowded ? ["none", ...present.map((index) => labels[index])] : [];
  const marked = present[offer(`${id}-mark`, choices, () => drawPaths(id, view, labels, paths, nation)) - 1];
  const sums = paths.map((path) => total(view.of(path).filter(Number.isFinite)));
  const ranked = [...present].sort((a, b) => sums[b] - sums[a]);
  const coloured = isCrowded ? [...ranked.slice(0, EXTREME_PATHS), ...ranked.slice(-EXTREME_PATHS)] : present;
  const crowd = present.filter((index) => !coloured.includes(index) && index !== marked);
  const trace = (index, line, more) => pathTrace(view, labels[index], paths[index], line, more);
  element(`${id}-note`).textContent = noteOnPaths(present.map((index) => paths[index]));
  drawTraces(id, view, [
    ...crowd.map((index) => trace(index, { color: CROWD, width: 1 }, { showlegend: false })),
    ...coloured.flatMap((index, order) => (index === marked ? [] : trace(index, { color: PATH_COLOURS[order], width: 2 }))),
    ...(marked == null ? [] : [trace(marked, { color: INK, width: 3.5 })]),
    ...(nation ? [pathTrace(view, "Nation", nation, { color: INK, width: 2, dash: "dot" })] : []),
  ]);
}
