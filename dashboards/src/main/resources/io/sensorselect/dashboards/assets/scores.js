// The report's own part: how well the selections did on values that they had not seen.

import { axisWidth, bottomAxis, chart, label, leftAxis, path, placeholder, series } from "./chart.js";
import { count, figure, finePercent, percent, plural, some } from "./format.js";
import { restraints } from "./glance.js";
import { unitOf } from "./roles.js";
import { add, card, legend, show, table, tile } from "./widgets.js";

/** Errors within this share of each other count as equal. */
const TIE = 0.01;

/** Coverage outside this range is worth a warning. */
const FAIR_COVERAGE = [0.9, 0.99];

export function headlines(parent, { view, score, targets, outcome, baselines }) {
  const row = add(parent, "div", "tiles");
  const scored = Object.keys(targets).length ? "of the targets" : "of sensors that were off";
  const all = Number.isFinite(baselines.all) ? [`with every sensor on: ${figure(baselines.all)}`] : [];
  const surveys = view.settings.surveyEvery ? ", surveys included" : "";
  const used = Number.isFinite(outcome.readingsUsed) ? [`${percent(outcome.readingsUsed)} of the readings${surveys}`] : [];
  const last = view.selection?.selected ?? [];
  tile(row, "Keep on")({
    value: count(last.length),
    unit: "in the last selection",
    details: [some(last, 10), `switches along the way: ${count(outcome.switches)}`, ...used],
  });
  tile(row, "Error out of sample")({ value: figure(score.rmse), unit: outcome.standardised ? "rmse, in standard deviations" : "rmse", details: [`over ${plural(score.values, "value")} ${scored}`, ...all] });
  tile(row, "95% bands")({ value: finePercent(score.coverage95), unit: "of values inside", details: [judgeBands(score.coverage95), `interval score ${figure(score.intervalScore)}`] });
  tile(row, "Proof")(proofs(view));
}

/** A selection that stopped within the gap that was asked for counts as done. */
function proofs({ history, settings }) {
  const [optimal, near] = ["optimal", "within-gap"].map((wanted) => history.filter(({ status }) => status === wanted).length);
  const all = history.length > 0 && optimal + near === history.length;
  const what = near ? `within the allowed gap of the best, and ${count(optimal)} of them optimal` : "optimal for the covariance of their time";
  return {
    value: `${all ? "✓ " : ""}${count(optimal + near)} of ${count(history.length)}`,
    tone: all ? "good" : "warn",
    details: [`selections proved ${what}`, ...restraints(settings)],
  };
}

function judgeBands(coverage) {
  if (!Number.isFinite(coverage)) return "nothing could be scored";
  if (coverage < FAIR_COVERAGE[0]) return "the bands are too narrow: large errors are commoner than they suggest";
  return coverage > FAIR_COVERAGE[1] ? "the bands are wider than they need be" : "close to what they promise";
}

/** Says how the selections compare with a baseline, whichever way that falls. */
function judge(name, theirs, ours) {
  if (!Number.isFinite(theirs) || !Number.isFinite(ours)) return "";
  if (Math.abs(theirs - ours) <= TIE * ours) return `${name} did as well here: its error is within ${percent(TIE)} of the selections'.`;
  return theirs < ours
    ? `${name} did better here: its error is ${finePercent(1 - theirs / ours)} lower.`
    : `${name} did worse: its error is ${finePercent(theirs / ours - 1)} higher.`;
}

export function comparison(parent, span, { view, score, outcome, baselines }) {
  const units = outcome.standardised ? ", in standard deviations since the quantities differ" : "";
  const { body } = card(parent, span, "Beside other ways to choose", `Root mean square error${units}; shorter is better. The other subsets obey the same constraints${view.selection?.rota ? ", but take no turns" : ""}.`);
  const size = view.selection?.goal ? "subset" : view.settings.select;
  const bars = [
    [`Selected ${size}`, score.rmse], [`Greedy ${size}`, baselines.greedy], [`Random ${size}`, baselines.random],
    [`Nearest ${size}`, baselines.nearest], ["All sensors", baselines.all], ["Last survey", baselines.held], ["Slower rate", baselines.slower],
  ];
  chart(body, "Error beside the baselines", drawBars)(bars.filter(([, rmse]) => Number.isFinite(rmse)));
  const verdict = [
    ["Greedy", baselines.greedy], ["A random choice", baselines.random],
    ["Averaging the nearest sensors", baselines.nearest], ["Holding the last survey's reading", baselines.held],
    ["Every sensor at one slower rate", baselines.slower],
  ].map(([name, rmse]) => judge(name, rmse, score.rmse)).filter(Boolean);
  add(body, "p", "verdict", verdict.join(" ")).attr("id", "verdict");
  if (outcome.slower && baselines.slower < score.rmse * (1 - TIE)) {
    const { surveyEvery, readingsUsed } = outcome.slower;
    add(body, "p", "verdict", `To run that rate, which takes ${percent(readingsUsed)} of the readings, set select: 0 and survey-every: ${surveyEvery}.`).attr("id", "slower");
  }
  if (baselines.greedy <= score.rmse * (1 + TIE)) {
    add(body, "p", "hint", "A proof is about information under the estimated covariance. It cannot promise the least error on data still to come.");
  }
}

function drawBars(svg, width, bars) {
  if (bars.length === 0) return placeholder(svg, width, "Nothing could be scored.");
  const pitch = 34;
  const x = d3.scaleLinear([0, d3.max(bars, ([, rmse]) => rmse) || 1], [88, width - 64]);
  const y = (row) => (row + 0.5) * pitch;
  bars.forEach(([name, rmse], row) => {
    path(svg, row === 0 ? "run" : "run past", `M${x(0)},${y(row)}H${x(rmse)}`).attr("stroke-width", 20);
    label(svg, x(0) - 8, y(row), name, "end").attr("class", row === 0 ? "large strong" : "large");
    label(svg, x(rmse) + 6, y(row), figure(rmse)).attr("class", "large");
  });
  return {
    height: bars.length * pitch,
    columns: 1,
    rows: bars.length,
    nearest: (_, py) => [0, Math.floor(py / pitch)],
    at: (_, row) => ({ x: x(bars[row][1]), y: y(row), text: `${bars[row][0]}: ${d3.format(".5~g")(bars[row][1])}` }),
  };
}

export function errorCurve(parent, span, data) {
  const { body } = card(parent, span, `Error against the number of ${unitOf(data.view).noun}s`, "Where the curve flattens, more add little.");
  chart(body, "Error against the number of sensors", drawCurve)(data);
  const all = Number.isFinite(data.baselines.all) ? [["dashed", "All sensors"]] : [];
  legend(body, [["line", "Greedy subsets of each size"], ["ring", "The selections"], ...all]);
}

function drawCurve(svg, width, { view, score, baselines, errorBySize }) {
  const points = errorBySize.filter(({ rmse }) => Number.isFinite(rmse));
  if (points.length === 0) return placeholder(svg, width, "Nothing could be scored.");
  const ours = { sensors: view.settings.select, rmse: score.rmse };
  const bottom = 180;
  const y = d3.scaleLinear([0, d3.max([...points, ours, { rmse: baselines.all }], ({ rmse }) => +rmse)], [bottom, 8]).nice(4);
  const x = d3.scaleLinear([0, d3.max([...points, ours], ({ sensors }) => sensors)], [axisWidth(y, 4), width - 14]);
  const at = ({ sensors, rmse }) => ({ x: x(sensors), y: y(rmse), text: `${plural(sensors, unitOf(view).noun)}:  ${figure(rmse)}` });
  leftAxis(svg, y, x.range(), 4);
  bottomAxis(svg, x, bottom, (tick) => (Number.isInteger(tick) ? tick : ""));
  if (Number.isFinite(baselines.all)) path(svg, "dashed", `M${x(0)},${y(baselines.all)}H${width - 14}`);
  path(svg, "line", d3.line(({ sensors }) => x(sensors), ({ rmse }) => y(rmse))(points));
  if (Number.isFinite(ours.rmse)) add(svg, "circle", "ring").attr("cx", x(ours.sensors)).attr("cy", y(ours.rmse)).attr("r", 5);
  return { height: bottom + 22, ...series(points, at) };
}

export function scoreTable(parent, span, { targets }) {
  const section = card(parent, span, "Scores by target", "Out of sample, over the whole replay, each in its own units.");
  const rows = Object.entries(targets).map(([sensor, score]) => ({ sensor, ...score }));
  show(section.body, rows.length);
  table(section, [
    ["Target", (row) => row.sensor, "id"],
    ["Values", (row) => count(row.values), "number"],
    ["rmse", (row) => figure(row.rmse), "number"],
    ["Inside the 95% band", (row) => finePercent(row.coverage95), "number"],
  ])(rows);
}
