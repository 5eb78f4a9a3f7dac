// The report of `assess`: the stations to close, what closing them loses, and how other choices compare.

import { axisWidth, bottomAxis, chart, label, leftAxis, path, series } from "./chart.js";
import { count, figure, percent, plural, sentence, some, time } from "./format.js";
import { add, card, download, legend, table, tile } from "./widgets.js";

const HEIGHT = 300;

const { source, result, proof, resampling, notes, csv } = JSON.parse(d3.select("#data").text());
const { close, open, rmse, stations, targets, baselines: { random, nearest }, start, curve } = result;
const main = d3.select("#report");
const scored = targets.length ? "the targets" : "the closed stations";
const units = result.standardised ? "in standard deviations" : "in the readings' units";
const period = ({ from, to, steps }) => `${time(from)} to ${time(to)} (${plural(steps, "step")})`;
const signed = (value, format) => `${value < 0 ? "−" : "+"}${format(Math.abs(value))}`;
const bias = (of) => (of ? signed(of.mean, figure) + (of.share === undefined ? "" : ` (${signed(of.share, d3.format(".1%"))})`) : "–");

document.title = `${source} · sensor-select`;
d3.select("#title").text(`${source}: which stations can close?`);
download("download", "Stations as CSV", csv, "closing.csv");
add(main, "p", "hint", `Learnt on ${period(result.train)}, and scored on ${period(result.test)}. Times are in UTC.`);
if (notes.length) add(main, "p", "card notice", notes.map((note) => `${sentence(note)}.`).join("\n")).attr("id", "notice");

const tiles = add(main, "div", "tiles");
tile(tiles, "Close")({ value: count(close.length), unit: `of ${plural(close.length + open.length, "station")}`, details: [some(close)] });
tile(tiles, "Error")({ value: figure(rmse), unit: `rmse at ${scored}`, details: [units, `${figure(start.rmse)} before the swaps`] });
tile(tiles, "Random closures")({
  value: figure(random?.rmse),
  unit: "as the median",
  tone: random?.rmse < rmse ? "warn" : null,
  details: random ? [`${count(random.better)} of ${count(random.draws)} did better than this choice`] : [],
});
tile(tiles, "Nearest neighbour")({
  value: figure(nearest?.rmse),
  unit: nearest ? `by ${nearest.by}` : "",
  tone: nearest?.rmse < rmse ? "warn" : null,
  details: ["closes by nearness alone, and copies the nearest open station"],
});

const errors = card(main, 7, "Error by the number closed", `The rmse at ${scored} in the later part, ${units}.`);
chart(errors.body.attr("id", "curve"), "Error by the number closed", draw)(curve);
legend(errors.body, [["line", "Chosen by assess"], ["dashed", "Random: the median"], ["band", "8 in 10 random closures"], ["missing", "Nearest neighbour"]]);

const proved = card(main, 4, "What is proved", "An exact solve makes a first choice. Swaps then lower its error in the first part.");
proof.forEach((line) => add(proved.body.attr("id", "proof"), "p", "", line).style("margin-top", "10px"));

const figures = [
  ["Rmse", (row) => figure(row.rmse), "number"],
  ["Bias in total", (row) => bias(row.bias), "number"],
  ["Bias in top 5%", (row) => bias(row.peakBias), "number"],
  ["Readings", (row) => count(row.readings), "number"],
];
const standIns = ["Stand-ins", (row) => row.standIns.join(", ")];
const meaning = "In each sensor's own units. A bias below 0 means that the estimates are too low.";
const resampled = result.resamples.count > 0;
list("stations", "Stations to close", resampled ? `${meaning} ${resampling}` : meaning, stations, [
  ["Station", (row) => row.sensor, "id"], ...figures, ...(resampled ? [["Chosen", (row) => percent(row.chosen), "number"]] : []), standIns,
]);
if (targets.length) list("targets", "Targets", meaning, targets, [["Target", (row) => row.sensor, "id"], ...figures, standIns]);
add(card(main, 12, "Stations that stay open").body.attr("id", "open"), "p", "", open.join(", "));

/** All rows are on one page, so that a printed report is complete. */
function list(id, title, hint, rows, columns) {
  const section = card(main, 12, title, hint);
  section.body.attr("id", id);
  table(section, columns, rows.length)(rows);
}

function draw(svg, width, points) {
  const bottom = HEIGHT - 38;
  const highest = d3.max(points.flatMap(({ rmse, baselines }) => [rmse, baselines.random?.high, baselines.nearest?.rmse]));
  const y = d3.scaleLinear([0, highest], [bottom, 8]).nice(5);
  const x = d3.scaleLinear([0, points.at(-1).closed], [axisWidth(y, 5), width - 14]);
  const across = (point) => x(point.closed);
  const line = (error) => d3.line(across, (point) => y(error(point))).defined((point) => error(point) !== undefined)(points);
  leftAxis(svg, y, x.range(), 5);
  bottomAxis(svg, x, bottom, (tick) => (Number.isInteger(tick) ? count(tick) : ""));
  label(svg, d3.mean(x.range()), HEIGHT - 6, "stations closed", "middle").classed("faint", true);
  path(svg, "band", d3.area(across, ({ baselines }) => y(baselines.random.low), ({ baselines }) => y(baselines.random.high)).defined(({ baselines }) => baselines.random)(points));
  path(svg, "dashed", line(({ baselines }) => baselines.random?.rmse));
  path(svg, "line missing", line(({ baselines }) => baselines.nearest?.rmse));
  path(svg, "line", line((point) => point.rmse));
  add(svg, "circle", "ring").attr("cx", x(close.length)).attr("cy", y(rmse)).attr("r", 5);
  label(svg, x(close.length), y(rmse) + 16, figure(rmse), "middle").classed("name strong", true);
  const at = (point) => ({
    x: across(point),
    y: y(point.rmse),
    text: `${count(point.closed)} closed: ${figure(point.rmse)}\nrandom ${figure(point.baselines.random?.rmse)}\nnearest neighbour ${figure(point.baselines.nearest?.rmse)}`,
  });
  return { height: HEIGHT, ...series(points, at) };
}
