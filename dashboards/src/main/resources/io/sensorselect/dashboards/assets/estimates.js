// Each target's estimate and its 95% band, against what the target itself reported.

import { axisWidth, bottomAxis, chart, leftAxis, path, placeholder, series } from "./chart.js";
import { measured, percent, time, withBand } from "./format.js";
import { byId } from "./roles.js";
import { add, card, legend, pager, say, sayId, show } from "./widgets.js";

const TARGETS = 6;
const FRAMES = 120;

export function estimates(parent, span) {
  const { body, head, hint } = card(parent, span, "Target estimates");
  let view;
  const pageOf = pager(head, TARGETS, "targets", redraw);
  const grid = add(body, "div", "multiples");
  const panels = d3.range(TARGETS).map(() => panel(grid));
  const foot = add(body, "footer");
  legend(foot, [["line", "Estimate"], ["band", "95% band"], ["dot", "Observed"], ["cross", "Observed outside the band"]]);
  const period = add(foot, "label", "period", "Period");
  const slider = period.append("input").attr("type", "range").attr("max", 100).property("value", 100).on("input", redraw);

  function redraw() {
    const spare = Math.max(0, view.estimates.length - FRAMES);
    const first = Math.round((spare * slider.property("value")) / 100);
    const frames = view.estimates.slice(first, first + FRAMES);
    const points = frames.flatMap((frame) => frame.targets.map((target) => ({ ...target, time: new Date(frame.time) })));
    if (view.settings.transform === "angle") points.filter(isObserved).forEach((point) => (point.observed -= 360 * Math.round((point.observed - point.value) / 360)));
    const byTarget = d3.group(points, ({ sensor }) => sensor);
    const ids = pageOf([...byTarget.keys()].sort(byId));
    const times = d3.extent(points, (point) => point.time);
    const height = ids.length > 4 ? 105 : 168;
    grid.classed("column", ids.length <= 2);
    show(period, spare > 0);
    show(body, ids.length);
    const stride = d3.min(d3.pairs(frames, (a, b) => (Date.parse(b.time) - Date.parse(a.time)) / view.settings.stepMillis));
    say(hint, `From the other sensors${view.settings.surveyEvery ? " and its own last surveys" : " alone"}, with a covariance from before each frame.${stride > 1 ? ` One frame in ${stride} is drawn.` : ""}`);
    panels.forEach((update, i) => update(ids[i], { points: byTarget.get(ids[i]) ?? [], times, height }));
  }

  return (state) => {
    view = state.view;
    redraw();
  };
}

const isObserved = (point) => point.observed !== undefined && !point.relative;
const isInside = (point) => point.low <= point.observed && point.observed <= point.high;

function panel(parent) {
  const body = add(parent, "div");
  const head = add(body, "header");
  const [title, summary] = [add(head, "h3"), add(head, "span", "hint")];
  const update = chart(body, "Estimates of a target", draw);
  return (id, data) => {
    show(body, id !== undefined);
    if (id === undefined) return;
    const observed = data.points.filter(isObserved);
    const last = data.points.at(-1);
    const inside = observed.length ? ` · ${percent(d3.mean(observed, isInside))} in band` : "";
    sayId(title, id);
    say(summary, `${withBand(last)}${last.relative ? " from its unknown mean" : ""} at ${time(last.time)}${inside}`);
    update(data);
  };
}

function draw(svg, width, { points, times, height }) {
  if (points.length < 2) return placeholder(svg, width, "One frame so far.");
  const observed = points.filter(isObserved);
  const values = [...points.flatMap(({ low, high }) => [low, high]), ...observed.map((point) => point.observed)];
  const bottom = height - 22;
  const y = d3.scaleLinear(d3.extent(values), [bottom, 6]);
  const x = d3.scaleUtc(times, [axisWidth(y, 3), width - 14]);
  const broken = withBreaks(points);
  const spot = (point) => `M${x(point.time)},${y(point.observed)}`;

  leftAxis(svg, y, x.range(), 3);
  bottomAxis(svg, x, bottom);
  path(svg, "band", d3.area((point) => x(point.time), (point) => y(point.low), (point) => y(point.high)).defined(Boolean)(broken));
  path(svg, "line thin", d3.line((point) => x(point.time), (point) => y(point.value)).defined(Boolean)(broken));
  path(svg, "dot", observed.filter(isInside).map((point) => `${spot(point)}h0`).join(""));
  path(svg, "cross", observed.filter((point) => !isInside(point)).map((point) => `${spot(point)}m-3,-3l6,6m0,-6l-6,6`).join(""));

  const at = (point) => ({
    x: x(point.time),
    y: y(point.value),
    text: `${time(point.time)}\nestimate ${withBand(point)}` +
      (isObserved(point) ? `, observed ${measured(point.observed, point.std)}` : ""),
  });
  return { height, ...series(points, at) };
}

/** Puts a null wherever frames are missing, so that no line is drawn across an outage. */
function withBreaks(points) {
  const usual = d3.median(d3.pairs(points, (a, b) => b.time - a.time));
  return points.flatMap((point, i) => (i > 0 && point.time - points[i - 1].time > 3 * usual ? [null, point] : [point]));
}
