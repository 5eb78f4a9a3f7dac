// The report of `fill`: one sensor's filled series at a time, and the error that was measured for each.

import { count, figure, plural, time } from "./format.js";
import { seriesChart } from "./series.js";
import { add, card, download, linkIds, picker, show, table, tile } from "./widgets.js";

/** The steps that are drawn at once, unless the whole record is asked for. */
const WINDOW = 500;

const { source, sensors, stride, times, cells, csv } = JSON.parse(d3.select("#data").text());
const main = d3.select("#report");
const total = (name) => d3.sum(sensors, (sensor) => sensor[name]);
const ratio = ({ error, lineError }) => error / lineError;

document.title = `${source} · sensor-select`;
d3.select("#title").text(`${source}, filled`);
download("download", "Errors as CSV", csv, "errors.csv");
add(main, "p", "hint", `${plural(sensors.length, "sensor")}, from ${time(new Date(times[0]))} to ${time(new Date(times.at(-1)))} UTC.`);

const tiles = add(main, "div", "tiles three");
tile(tiles, "Measured")({ value: count(total("measured")), unit: "cells", details: ["they are written unchanged"] });
tile(tiles, "Estimated")({ value: count(total("estimated")), unit: "cells", details: [`${count(total("missing"))} stay missing`] });
tile(tiles, "Error")({
  value: figure(Math.exp(d3.mean(sensors.map((sensor) => Math.log(ratio(sensor))).filter(Number.isFinite)))),
  unit: "times that of straight lines",
  details: [`for a typical sensor, on ${plural(total("hidden"), "hidden reading")}`],
});

const section = card(main, 12, "Filled series", stride > 1 ? `One step in ${count(stride)} is drawn.` : "");
const sensorOf = picker(section.head, "Sensor", ({ sensor }) => sensor, redraw);
const update = seriesChart(section.body.attr("id", "series"));
const controls = show(add(section.body, "footer"), times.length > WINDOW);
const whole = add(controls, "label", "period", "Whole record").append("input").attr("type", "checkbox").on("change", redraw);
const slider = add(controls, "label", "period", "Period").append("input").attr("type", "range").attr("max", times.length - WINDOW).property("value", 0).on("input", redraw);

function redraw() {
  const own = cells[sensors.indexOf(sensorOf(sensors))];
  const first = whole.property("checked") ? 0 : +slider.property("value");
  const shown = own.slice(first, whole.property("checked") ? own.length : first + WINDOW);
  slider.property("disabled", whole.property("checked"));
  update(shown.map(([value, low, high], k) => ({ time: new Date(times[first + k]), value, low, high })));
}

linkIds((id) => `#${encodeURIComponent(id)}`);
d3.select(window).on("hashchange", () => {
  const wanted = sensors.find(({ sensor }) => location.hash === `#${encodeURIComponent(sensor)}`);
  if (wanted) section.head.select("select").property("value", wanted.sensor).dispatch("change").node().focus();
});

const errors = card(main, 12, "Error by sensor", "Mean distances in the readings' units, on readings that were hidden in gaps like the real ones.");
errors.body.attr("id", "errors");
table(errors, [
  ["Sensor", (row) => row.sensor, "id"],
  ["Measured", (row) => count(row.measured), "number"],
  ["Estimated", (row) => count(row.estimated), "number"],
  ["Missing", (row) => count(row.missing), "number"],
  ["Hidden", (row) => count(row.hidden), "number"],
  ["Error", (row) => figure(row.error), "number"],
  ["Straight lines", (row) => figure(row.lineError), "number"],
], 20)(sensors);
redraw();
