// The selections over time: who was on, and under that the objective beside its upper bound.

import { axisWidth, bottomAxis, chart, label, leftAxis, path, series } from "./chart.js";
import { fixed, proof, short, time } from "./format.js";
import { byId } from "./roles.js";
import { add, card, legend, pager, show } from "./widgets.js";

const ROWS = 40;
const RIGHT = 14;

export function timeline(parent, span) {
  const { body, head } = card(parent, span, "Who was selected", "A bar spans the time that each was on; those on now are in bold.");
  let history = [];
  const pageOf = pager(head, ROWS, "sensors", redraw);
  const updateBars = chart(body, "Timeline of the selected sensors", drawBars);
  const subhead = add(body, "header");
  add(subhead, "h3", "", "Objective and bound");
  legend(subhead, [["line", "Objective"], ["dashed", "Upper bound"], ["unproved", "Not proved in time"]]);
  const updateObjective = chart(body, "Objective and upper bound over time", drawObjective);

  function redraw() {
    const ever = [...d3.union(...history.map(({ selected }) => selected))].sort(byId);
    const ids = pageOf(ever.length > ROWS ? d3.sort(ever, (id) => !history.at(-1).on.has(id)) : ever);
    const left = 12 + 6.8 * Math.max(4, d3.max(ids, (id) => short(id).length) ?? 0);
    updateBars({ history, ids, left });
    updateObjective({ history, left });
  }

  return ({ view }) => {
    show(body, view.history.length);
    if (view.history.length === 0) return;
    const starts = view.history.map((choice) => new Date(choice.time));
    const last = starts.at(-1);
    const usual = d3.median(d3.pairs(starts, (from, to) => to - from)) || view.settings.stepMillis;
    const end = new Date(Math.max(+last + usual, Date.parse(view.status?.time) || 0));
    history = view.history.map((choice, i) => ({
      ...choice, on: new Set(choice.selected), from: starts[i], to: starts[i + 1] ?? end,
    }));
    redraw();
  };
}

const timeScale = (history, left, width) => d3.scaleUtc([history[0].from, history.at(-1).to], [left, width - RIGHT]);

function drawBars(svg, width, { history, ids, left }) {
  const pitch = Math.max(11, Math.min(22, 300 / ids.length));
  const bottom = ids.length * pitch;
  const x = timeScale(history, left, width);
  const y = (row) => (row + 0.5) * pitch;
  ids.forEach((id, row) => {
    const now = history.at(-1).on.has(id);
    const outline = runs(history, id).map(([from, to]) => `M${x(from)},${y(row)}H${Math.max(x(to), x(from) + 1)}`);
    path(svg, "track", `M${left},${y(row)}H${width - RIGHT}`);
    path(svg, now ? "run" : "run past", outline.join("")).attr("stroke-width", pitch * 0.64);
    label(svg, left - 6, y(row), short(id), "end").attr("class", now ? "small strong" : "small faint");
  });
  bottomAxis(svg, x, bottom + 2);
  return {
    height: bottom + 24,
    columns: history.length,
    rows: ids.length,
    nearest: (px, py) => [history.findLastIndex(({ from }) => x(from) <= px), Math.floor(py / pitch)],
    at(column, row) {
      const { from, to, on } = history[column];
      return { x: (x(from) + x(to)) / 2, y: y(row), text: `${ids[row]}: ${on.has(ids[row]) ? "on" : "off"}\nfrom ${time(from)}` };
    },
  };
}

/** The unbroken stretches in which a sensor was selected. */
function runs(history, id) {
  const found = [];
  for (const { on, from, to } of history) {
    if (!on.has(id)) continue;
    if (found.at(-1)?.[1] === from) found.at(-1)[1] = to;
    else found.push([from, to]);
  }
  return found;
}

function drawObjective(svg, width, { history, left }) {
  const bottom = 96;
  const values = history.flatMap(({ objective, upperBound }) => [objective, upperBound]);
  const y = d3.scaleLinear(d3.extent(values), [bottom, 8]).nice(3);
  const x = timeScale(history, Math.max(left, axisWidth(y, 3)), width);
  const steps = [...history, { ...history.at(-1), from: history.at(-1).to }];
  const gap = d3.area(({ from }) => x(from), ({ objective }) => y(objective), ({ upperBound }) => y(upperBound)).curve(d3.curveStepAfter);
  const middle = ({ from, to }) => (x(from) + x(to)) / 2;
  leftAxis(svg, y, x.range(), 3);
  bottomAxis(svg, x, bottom);
  path(svg, "band", gap(steps));
  path(svg, "line", gap.lineY0()(steps));
  path(svg, "dashed", gap.lineY1()(steps));
  const unproved = history.filter(({ status }) => status === "time-limit");
  path(svg, "unproved", unproved.map(({ from, to }) => `M${x(from)},${bottom}H${Math.max(x(to), x(from) + 2)}`).join(""));
  const at = (choice) => ({
    x: middle(choice),
    y: y(choice.objective),
    text: `${time(choice.from)}: ${proof(choice.status)}\nobjective ${fixed(choice.objective)}, bound ${fixed(choice.upperBound)}`,
  });
  return { height: bottom + 22, ...series(history, at) };
}
