// The replay report: the scores, and then the live page's components as they stood at the end.

import { batteries, rota } from "./batteries.js";
import { unpack } from "./correlations.js";
import { healthTable, selectedTable, targetTable } from "./details.js";
import { estimates } from "./estimates.js";
import { plural, some, time } from "./format.js";
import { gains } from "./gains.js";
import { notice } from "./glance.js";
import { map } from "./map.js";
import { matrix } from "./matrix.js";
import { sensorsOf, unitOf } from "./roles.js";
import { comparison, errorCurve, headlines, scoreTable } from "./scores.js";
import { timeline } from "./timeline.js";
import { variogram } from "./variogram.js";
import { add, download } from "./widgets.js";

const data = JSON.parse(d3.select("#data").text());
const { view } = data;
const state = { view, sensors: sensorsOf(view), correlations: data.correlations && unpack(data.correlations), geography: data.geography };
const main = d3.select("#report");

function introduction({ settings, history, status }) {
  const { step, halfLife, transform, every, surveyEvery } = settings;
  const targets = [...settings.targets, ...data.geography.places.map(({ id }) => id)];
  return [
    `${plural(state.sensors.length, unitOf(view).noun)}; ${targets.length ? `targets ${some(targets, 10)}` : "no targets"}.`,
    history.length ? `Selections from ${time(history[0].time)}, data up to ${time(status.time)} UTC.` : "",
    `Step ${step}, half-life ${halfLife}, transform ${transform}, every ${every}${surveyEvery ? `, survey every ${surveyEvery} steps` : ""}.`,
  ].join(" ");
}

document.title = `${data.source} · sensor-select`;
d3.select("#title").text(`Replay of ${data.source}`);
download("download", "Selections as CSV", data.csv, "selections.csv");
download("download-scores", "Scores as CSV", data.scoresCsv, "scores.csv");

add(main, "p", "hint", introduction(view));
notice(main, { caution: data.outcome.warnings.join("\n"), withWarnings: true })(state);
const { readingsUsed, firstBatteryLasts } = data.outcome;
gains(main)(view, Number.isFinite(readingsUsed) && { reportsSaved: 1 - readingsUsed, firstBatteryLasts, extraError: data.score.rmse / data.baselines.all - 1 });
headlines(main, data);
comparison(main, 5, data);
errorCurve(main, 7, data);
[map(main, 5), estimates(main, 7), batteries(main, 7), rota(main, 5), timeline(main, 7), matrix(main, 4), selectedTable(main, 6), targetTable(main, 6), variogram(main, 6)]
  .forEach((update) => update(state));
scoreTable(main, 6, data);
healthTable(main, 6)(state);
