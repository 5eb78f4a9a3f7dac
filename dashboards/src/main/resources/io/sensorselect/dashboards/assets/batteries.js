// Each battery's charge on its way to the date, and the teams that take turns to get it there.

import { axisWidth, bottomAxis, chart, label, leftAxis, path, placeholder } from "./chart.js";
import { count, day, finePercent, fixed, percent, some } from "./format.js";
import { card, legend, show, table } from "./widgets.js";

export function batteries(parent, span) {
  const section = card(parent, span, "Batteries", "Each line is one battery's charge from now on, if its sensor reports as planned.");
  section.body.attr("id", "batteries");
  const updateChart = chart(section.body, "Each battery's charge over time", draw);
  legend(section.body, [["line", "A battery"], ["missing", "One that misses its date"], ["dashed", "last-until"]]);
  const updateTable = table(section, [
    ["Sensor", (row) => row.sensor, "id"],
    ["Charge", (row) => percent(row.charge / 100), "number"],
    ["Reports so far", (row) => count(row.usage?.reports), "number"],
    ["Planned duty", (row) => percent(row.duty), "number"],
    ["Empty on", (row) => (row.emptyAt ? `${misses(row) ? "⚠ " : ""}${day(row.emptyAt)}` : "not known yet")],
    ["Changed on", (row) => day(row.usage?.changedAt)],
  ], 5);
  return ({ view: { batteries: all, status } }) => {
    show(section.body, all.length);
    if (all.length === 0) return;
    const usage = new Map(status.sensors.map((one) => [one.sensor, one.usage]));
    updateChart({ now: new Date(status.time), known: all.filter(({ emptyAt }) => emptyAt) });
    updateTable(all.map((one) => ({ ...one, usage: usage.get(one.sensor) })));
  };
}

const misses = ({ emptyAt, lastUntil }) => Date.parse(emptyAt) < Date.parse(lastUntil);

/** The time axis ends a little past the last date, or without a date a while after the first battery does. */
function draw(svg, width, { now, known }) {
  if (known.length === 0) return placeholder(svg, width, "No charge has fallen far enough yet to tell how long it lasts.");
  const dates = [...new Set(known.map(({ lastUntil }) => lastUntil).filter(Boolean))].map((date) => new Date(date));
  const span = dates.length ? 1.15 * (d3.max(dates) - now) : 1.5 * (d3.median(known.slice(0, 5), ({ emptyAt }) => new Date(emptyAt) - now) || 86_400_000);
  const bottom = 170;
  const y = d3.scaleLinear([0, 100], [bottom, 16]);
  const x = d3.scaleUtc([now, +now + span], [axisWidth(y, 4), width - 14]);
  const ends = known.map((one) => {
    const life = new Date(one.emptyAt) - now;
    return { x: x(+now + Math.min(life, span)), y: y(life > span ? one.charge * (1 - span / life) : 0) };
  });
  leftAxis(svg, y, x.range(), 4);
  bottomAxis(svg, x, bottom);
  d3.range(known.length).reverse().forEach((i) => {
    path(svg, misses(known[i]) ? "line missing" : "line thin", `M${x(now)},${y(known[i].charge)}L${ends[i].x},${ends[i].y}`);
  });
  dates.forEach((date) => path(svg, "dashed", `M${x(date)},${y(100)}V${bottom}`));
  if (dates.length) label(svg, x(d3.max(dates)), 6, day(d3.max(dates)), "middle");
  return {
    height: bottom + 22,
    columns: known.length,
    nearest: (px, py) => [d3.minIndex(ends, (end) => Math.hypot(end.x - px, end.y - py)), 0],
    at: (i) => ({ ...ends[i], text: `${known[i].sensor}: ${percent(known[i].charge / 100)} now\nempty on about ${day(known[i].emptyAt)}` }),
  };
}

export function rota(parent, span) {
  const section = card(parent, span, "Rota", "The best teams and shares of the time within the caps. Each selection takes the team that is most owed a turn.");
  section.body.attr("id", "rota");
  const update = table(section, [
    ["Share", (row) => finePercent(row.share), "number"],
    ["Objective", (row) => fixed(row.objective), "number"],
    ["Team", (row) => some(row.selected, 12), "prose"],
  ], 8);
  return ({ view: { selection } }) => {
    show(section.body, selection?.rota);
    update(selection?.rota ?? []);
  };
}
