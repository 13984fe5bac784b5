"use strict";
// Shapes are filled lines on a plain chart, since Plotly's own maps would ask the network for a base map.

const SEA = "#f5f7f9";
const NO_VALUE = "#d5dadf";
const FALL = "#b5523f";
const RISING = ["#dcecf6", "#9fc9e3", "#4f9ac6", "#174a73"];
const FALLING = ["#8f3524", "#d4806c", "#f0c4b8", "#fbefeb"];
const MAP_HEIGHTS = { least: 300, ofFewRegions: 460, most: 600 };
const SMALLEST_SHAPE = 7; // pixels; a smaller region also gets a dot
const LETTER_WIDTH = 6.4;
const MOST_NAMED_ANYWAY = 12;
const OUTLIERS = 0.04; // so many regions at each end may lie beyond the colours
const MOST_IN_A_NOTE = 8;

const someOf = (labels) => labels.slice(0, MOST_IN_A_NOTE).join(", ") + (labels.length > MOST_IN_A_NOTE ? ` and ${labels.length - MOST_IN_A_NOTE} more` : "");

/** The rings of some shapes as one line with gaps. A ring is stored as its first point and the steps from there. */
function outlineOf(shapes) {
  const [x, y] = [[], []];
  for (const ring of shapes.flatMap((shape) => shape.rings)) {
    for (let at = 0; at < ring.length; at += 2) {
      x.push(ring[at] + (at ? x.at(-1) : 0));
      y.push(ring[at + 1] + (at ? y.at(-1) : 0));
    }
    x.push(null);
    y.push(null);
  }
  return { x, y, mode: "lines", fill: "toself" };
}

const halo = (colour) => [1, 2, 2, 3].map((blur) => `0 0 ${blur}px ${colour}`).join(", ");
const insetName = ({ regions, isPart }) => `${someOf(regions)}${isPart ? ", part" : ""}`;

/** The axes and insets of a map that fills its element's width, and the pixels to a unit of the shapes. */
function mapFrame(id, { height: fixedHeight, below = 0 } = {}) {
  const { bounds: [left, bottom, right, top], insets, views } = DATA.maps;
  const edge = 0.04 * Math.max(right - left, top - bottom);
  const [across, up] = [right - left + 2 * edge, top - bottom + 2 * edge];
  const width = element(id).clientWidth;
  const most = views.regions.labels.length <= MOST_NAMED_ANYWAY ? MAP_HEIGHTS.ofFewRegions : MAP_HEIGHTS.most;
  const height = fixedHeight ?? Math.min(most, Math.max(MAP_HEIGHTS.least, width * up / across));
  const pixels = Math.min(width / across, height / up);
  const layout = {
    height: height + below, plot_bgcolor: SEA, margin: { l: 0, r: 0, t: 0, b: below },
    xaxis: { visible: false, range: [left - edge, right + edge] },
    yaxis: { visible: false, range: [bottom - edge, top + edge], scaleanchor: "x" },
    shapes: insets.map(({ frame: [x0, y0, x1, y1] }) => ({ type: "rect", x0, y0, x1, y1, line: { color: "#8795a1", width: 1, dash: "dot" } })),
    annotations: insets.map((inset) => ({
      x: inset.frame[0], y: inset.frame[3], xanchor: "left", yanchor: "bottom", showarrow: false, borderpad: 0,
      text: plain(shortened(`Inset: ${insetName(inset)}`, Math.max(7, Math.floor((inset.frame[2] - inset.frame[0]) * pixels / 4.6)))),
      font: { size: 9, color: "#5a6876" },
    })),
  };
  return { layout, pixels };
}

/** What a reader must know of any of the maps. */
function mapCaveats() {
  const { insets, trimmed, spots, absent } = DATA.maps;
  const scaled = (inset) => `${insetName(inset)} (×${inset.scale.toLocaleString("en", { maximumSignificantDigits: 2 })})`;
  return [
    insets.length && `Insets are moved, and have their own scale: ${insets.map(scaled).join("; ")}`,
    trimmed.length && `Far islets of ${someOf(trimmed)} are left out`,
    spots.length && `Without a shape, and placed by coordinates: ${someOf(spots)}`,
    absent.length && `Without a shape, and not on the map: ${someOf(absent)}`,
  ];
}

/** The ends and colours of a scale. For changes, white is none; blue is a rise, and red a fall. */
function colourScale(values, isChange) {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  // The region of a shock is the outlier that matters, so changes keep their whole range.
  const skipped = isChange ? 0 : Math.floor(OUTLIERS * sorted.length);
  let [low, high] = [sorted[skipped] ?? 0, sorted.at(-1 - skipped) ?? 0];
  if (low === high) [low, high] = [sorted[0] ?? 0, sorted.at(-1) ?? 0];
  let colours = RISING;
  if (sorted[0] < 0 && sorted.at(-1) > 0) {
    high = Math.max(-low, high);
    [low, colours] = [-high, [...FALLING.slice(0, -1), "#fdfdfd", ...RISING.slice(1)]];
  } else if (sorted[0] < 0) {
    [high, colours] = [0, FALLING];
  } else if (isChange) {
    low = 0;
  }
  // Rounding errors must not look like differences.
  const least = isChange ? 1e-4 : 0.01 * Math.abs(high) || 1;
  if (high - low < least) [low, high] = colours === FALLING ? [-least, 0] : low < 0 ? [-least, least] : [low, low + least];
  return { low, high, colours, isCut: sorted[0] < low || sorted.at(-1) > high };
}

function channelsAt({ low, high, colours }, value) {
  const place = Math.min(1, Math.max(0, (value - low) / (high - low))) * (colours.length - 1);
  const step = Math.min(Math.floor(place), colours.length - 2);
  const channel = (colour, at) => parseInt(colour.slice(at, at + 2), 16);
  return [1, 3, 5].map((at) => Math.round(channel(colours[step], at) + (place - step) * (channel(colours[step + 1], at) - channel(colours[step], at))));
}

/** Names go where they fit. On a map of few regions the others go above their shapes, unless they would collide. */
function mapLabels(regions, pixels) {
  const placed = [];
  for (const { label, fullName, shape, figure, isDark } of [...regions].sort((a, b) => b.shape.room - a.shape.room)) {
    const room = shape.room * pixels;
    const fits = (text) => LETTER_WIDTH * text.length <= 2.7 * room && room > 5;
    const name = fullName && /\d/.test(label) && fits(fullName) ? fullName : shortened(label, 18);
    const isFew = regions.length <= MOST_NAMED_ANYWAY;
    const lines = isFew || (fits(figure) && room > 15) ? [name, figure] : [name];
    const [width, height] = [LETTER_WIDTH * largest(lines.map(({ length }) => length)), 14 * lines.length];
    const yshift = room < 14 && !fits(name) ? height / 2 + room + 5 : 0;
    const [x, y] = [shape.x * pixels, shape.y * pixels + yshift];
    const isClear = (other) => 2 * Math.abs(x - other.x) > width + other.width || 2 * Math.abs(y - other.y) > height + other.height;
    if ((isFew || fits(name)) && placed.every(isClear)) {
      const [ink, ground] = isDark && !yshift ? ["white", INK] : [INK, "white"];
      placed.push({ x, y, width, height, annotation: {
        x: shape.x, y: shape.y, yshift, text: lines.map(plain).join("<br>"), showarrow: false, borderpad: 0,
        font: { size: 11, color: ink, ...(!lines.every(fits) && { shadow: halo(ground) }) },
      } });
    }
  }
  return placed.map(({ annotation }) => annotation);
}

/** Colour each region of a view by its value. `labels` say whose the values are, and `titles` how to call them. */
function drawMap(id, view, labels, values, { titles = labels, format, unit, isChange = false }) {
  const { labels: known, names, shapes } = DATA.maps.views[view];
  const scale = colourScale(values, isChange);
  const regions = labels.map((label, index) => {
    const hasValue = Number.isFinite(values[index]);
    const channels = hasValue ? channelsAt(scale, values[index]) : null;
    const figure = hasValue ? format(values[index]) : "none";
    return {
      label, figure, fullName: names?.[known.indexOf(label)], shape: shapes[known.indexOf(label)], text: `${plain(titles[index])}<br>${figure}`,
      colour: hasValue ? `rgb(${channels})` : NO_VALUE, isDark: hasValue && total(channels) < 430,
    };
  }).filter(({ shape }) => shape).sort((a, b) => b.shape.width - a.shape.width);
  const { layout, pixels } = mapFrame(id, { below: 62 });
  const small = regions.filter(({ shape }) => shape.width * pixels < SMALLEST_SHAPE && (regions.length <= 100 || !shape.room));
  const line = { color: "#66788a", width: regions.length > 100 ? 0.3 : 0.6, simplify: false };
  draw(id, [
    ...regions.map(({ label, shape, colour, text }) => ({
      ...outlineOf([shape]), name: plain(label), fillcolor: colour, line, text, hoveron: "fills", hoverinfo: "text",
    })),
    {
      x: small.map(({ shape }) => shape.x), y: small.map(({ shape }) => shape.y), mode: "markers", hoverinfo: "text",
      hovertext: small.map(({ text }) => text), marker: { size: 8, color: small.map(({ colour }) => colour), line: { color: INK, width: 1 } },
    },
    {
      x: [null], y: [null], mode: "markers", hoverinfo: "skip",
      marker: {
        color: [scale.low], cmin: scale.low, cmax: scale.high,
        colorscale: scale.colours.map((colour, step) => [step / (scale.colours.length - 1), colour]),
        colorbar: {
          orientation: "h", y: 0, yanchor: "top", ypad: 6, len: 0.8, thickness: 9, outlinewidth: 0, nticks: 6, tickangle: 0,
          exponentformat: "none", separatethousands: true, title: { text: plain(unit), side: "bottom", font: { size: 12 } },
        },
      },
    },
  ], { ...layout, hoverdistance: 5, annotations: [...layout.annotations, ...mapLabels(regions, pixels)] });
  element(`${id}-note`).textContent = sentences([
    view === "aggregates" && "Regions are merged into their aggregates", ...mapCaveats(),
    scale.isCut && "The most extreme regions take the colour at the end of the scale",
    regions.some(({ colour }) => colour === NO_VALUE) && "Grey regions have no value",
  ]);
}
