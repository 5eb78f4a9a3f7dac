// The map of the network: who is on, who sleeps, who is silent, what they are to estimate, and how
// well each spot between them is known.

import { chart, label, path, placeholder } from "./chart.js";
import { count, distance, figure, time } from "./format.js";
import { drawLabels } from "./labels.js";
import { arrange } from "./placement.js";
import { mark, prominent, roleNames } from "./roles.js";
import { drawShading, shadeKey } from "./shading.js";
import { add, card, picker, say, visit } from "./widgets.js";

const LINKS_PER_TARGET = 2;
const MOST_LINKED_TARGETS = 60;
const TALLEST = 420;

export function map(parent, span) {
  const { body, head, hint } = card(parent, span, "Map");
  let state;
  const layerOf = picker(head, "Quantity on the map", ({ quantity }) => quantity, () => update(state));
  const update = chart(body.attr("id", "map"), "Map of the sensors", draw);
  const key = add(body, "ul", "legend");

  function draw(svg, width, { view, sensors: known, correlations, geography }) {
    const marks = [...known.map((sensor) => ({ ...sensor })), ...placesOf(geography)];
    drawLegend(key, view, marks);
    if (known.length === 0) return placeholder(svg, width, "No sensor has reported yet.");
    const { how, height, toPixels, metresPerPixel } = arrange(marks, geography, correlations, width, Math.min(TALLEST, 1.15 * width));
    const layer = layerOf(toPixels ? geography.layers : []);
    const scale = Math.max(0.4, Math.min(1, Math.sqrt((width * height) / known.length) / 48));
    add(svg, "rect", "ground").attr("width", width).attr("height", height).attr("rx", 6);
    if (layer) shadeKey(key, drawShading(svg, geography, layer, toPixels));
    if (metresPerPixel) drawScale(svg, metresPerPixel, height);
    const linked = !layer && drawLinks(svg, marks, correlations);
    const shaded = layer ? ` The shade is the standard deviation${layer.quantity && ` of ${layer.quantity}`} that the selection leaves at each spot.` : "";
    say(hint, how + shaded + (linked ? " Lines go to the selected sensors most like each target." : ""));
    body.classed("crowded", scale < 0.55);
    for (const one of d3.sort(marks, prominent, ({ role }) => role !== "area")) {
      mark(svg, one.role, one.x, one.y, prominent(one) || one.role === "silent" ? Math.max(0.75, scale) : scale);
    }
    drawLabels(svg, marks, width, height);
    return {
      height,
      columns: marks.length,
      nearest: (x, y) => [d3.minIndex(marks, (one) => Math.hypot(one.x - x, one.y - y)), 0],
      at: (column) => ({ x: marks[column].x, y: marks[column].y, text: describe(marks[column], view) }),
      open: (column) => visit(marks[column].id),
    };
  }

  return (next) => update((state = next));
}

const placesOf = (geography) => geography?.places.map(({ id, kind }) => ({ id, role: kind })) ?? [];

function describe({ id, role, health, leftOut, members }, view) {
  const name = `${id}: ${roleNames(view)[role]}`;
  if (!members) {
    const own = view.selection?.targets.filter(({ sensor, position }) => position && `${sensor}/`.startsWith(`${id}/`)) ?? [];
    return [name, ...own.map(({ sensor, stdAfter }) => `σ ${figure(stdAfter)} ${sensor.slice(id.length + 1)}`)].join("\n");
  }
  return `${name}${role === "unused" ? ` (${leftOut ?? health.state})` : ""}\nlast heard ${time(health?.lastSeen)}`;
}

function drawLegend(list, view, marks) {
  const counts = d3.rollup(marks, (group) => group.length, ({ role }) => role);
  list.selectChildren().remove();
  for (const [role, name] of Object.entries(roleNames(view))) {
    if (!counts.has(role) && !["selected", "sleeping", "silent"].includes(role)) continue;
    const item = add(list, "li");
    mark(item.append("svg").attr("viewBox", "-9 -9 18 18").attr("aria-hidden", true), role, 0, 0, 0.85);
    add(item, "span", "", `${name} ${count(counts.get(role) ?? 0)}`);
  }
}

function drawLinks(svg, marks, correlations) {
  const having = (role) => marks.filter((one) => one.role === role && correlations?.index.has(one.members[0]));
  const row = ({ members }) => correlations.index.get(members[0]);
  const selected = having("selected");
  const links = having("target").slice(0, MOST_LINKED_TARGETS).flatMap((target) =>
    d3.sort(selected, (one) => -Math.abs(correlations.at(row(one), row(target)))).slice(0, LINKS_PER_TARGET).map((one) => [target, one]));
  path(svg, "link", links.map(d3.line(({ x }) => x, ({ y }) => y)).join(""));
  return links.length > 0;
}

function drawScale(svg, metresPerPixel, height) {
  const metres = d3.tickStep(0, 50 * metresPerPixel, 1);
  path(svg, "rule", `M10,${height - 14}v4h${metres / metresPerPixel}v-4`);
  label(svg, 16 + metres / metresPerPixel, height - 11, distance(metres)).classed("faint", true);
}
