// The view of one sensor: what it reads or would read, why it is on or off, when it reports, and its battery.

import { addressOf, matches } from "./address.js";
import { alarmInWords } from "./alarms.js";
import { get, getSeries } from "./api.js";
import { driftCard } from "./drift.js";
import { count, day, duration, figure, fixed, percent, sentence, time, withBand } from "./format.js";
import { record } from "./record.js";
import { isEstimate, seriesChart } from "./series.js";
import { add, card, say, show, table, tile } from "./widgets.js";

const STEPS = [72, 240, 720];
const STAND_INS = 3;

/** The record is fetched again after this long at the soonest, or after so many times what that last took. */
const REST_MILLIS = 10_000;
const REST_FACTOR = 20;

const REASONS = new Map([
  ["selected", "it is in the selection"],
  ["handover", "it stays on until the sensor that replaces it is heard"],
  ["outage", "it stays on while most sensors are silent"],
  ["stand-in", "it makes up for a sensor that has failed"],
  ["new", "it reports at every step until it is known"],
  ["episode", "an alarm stands, and it is among those most in doubt"],
  ["operator", "an operator has woken it"],
  ["trial", "in a trial every device reports; the plan would let it sleep"],
]);

export function sensorView(parent) {
  const head = add(parent, "div", "heading");
  const title = add(head, "h2").attr("id", "sensor-title").attr("tabindex", -1);
  const back = add(head, "a", "", "‹ Whole network");
  const choice = card(parent, 12, "Sensors");
  const updateChoice = table(choice, [["Sensor", String, "id"]], 20);
  const details = add(parent, "div", "part");
  const row = add(details, "div", "tiles").attr("id", "sensor-facts");
  const tiles = [["Latest value", latest], ["Duty", duty], ["Reports", reports], ["Battery", battery]].map(([name, content]) => [tile(row, name), content]);
  const updateDrift = driftCard(details);
  const updateHistory = history(details, redraw);
  const updateStandIns = standIns(details);
  const updateRecord = record(details, 6, "sensor-record", ({ sensor }) => sensor);
  let state;

  function redraw() {
    const { view, sensor, ids, sensors } = state;
    const members = sensors.find(({ id }) => id === sensor)?.members.filter((id) => id !== sensor) ?? [];
    const single = ids.has(sensor) && members.length === 0;
    const others = members.length ? members : matches(sensor, ids);
    say(title, sensor);
    back.attr("href", addressOf(view.network));
    show(details, single);
    show(choice.body, !single);
    if (!single) {
      say(choice.hint, members.length ? "This station has these sensors." : `This network has no sensor of that name.${others.length ? " These contain it." : ""}`);
      return updateChoice(others);
    }
    const facts = { ...state, row: view.plan.sensors.find((each) => each.sensor === sensor), station: view.stations?.[sensor] ?? sensor };
    Object.assign(facts, updateHistory(facts));
    tiles.forEach(([update, content]) => update(content(facts)));
    updateDrift(facts);
    updateStandIns(facts);
    updateRecord(facts);
  }

  return (next) => {
    state = { ...next };
    redraw();
  };
}

/** Draws the sensor's record, and fetches it as the network's time moves. Returns a function that gives its `points`, and the `live` estimate. */
function history(parent, redraw) {
  const { body, head, hint } = card(parent, 12, "Readings and estimates");
  const menu = add(head, "select").attr("aria-label", "Period").on("change", redraw);
  const update = seriesChart(body.attr("id", "sensor-series"));
  let held = {};

  /** The service fills one record at a time, so the page asks for no second before the first has come. */
  let loading = false;

  async function load(own, { view, sensor }, steps) {
    const started = performance.now();
    const from = new Date(Date.parse(view.status.time) - steps * view.settings.stepMillis);
    Object.assign(own, { time: view.status.time, rested: false });
    loading = true;
    const all = [["sensor", sensor], ["extend", true]];
    try {
      // Where less than the period is kept, all that there is will do.
      const answer = await getSeries(view.network, [...all, ["from", from.toISOString()]])
        .catch((failure) => (failure.message.includes("reaches back only") ? getSeries(view.network, all) : Promise.reject(failure)));
      const csv = await answer.text();
      Object.assign(own, { points: d3.csvParseRows(csv).slice(1).map(pointOf), failure: undefined });
    } catch (failure) {
      Object.assign(own, { failure: sentence(failure.message), time: undefined });
    }
    setTimeout(() => {
      own.rested = true;
      if (own === held && body.node().offsetParent) redraw();
    }, Math.max(REST_MILLIS, REST_FACTOR * (performance.now() - started)));
    loading = false;
    redraw();
  }

  async function loadLive(own, { view, sensor }) {
    own.liveTime = view.status.time;
    const path = `/${encodeURIComponent(view.network)}/sensors/${encodeURIComponent(sensor)}`;
    own.live = await get(path).then(async (answer) => (await answer.json()).estimate, () => undefined);
    if (own === held) redraw();
  }

  return (facts) => {
    const { view, sensor, row } = facts;
    menu.selectAll("option").data(STEPS).join("option").attr("value", String)
      .each((steps, i, all) => say(d3.select(all[i]), `Last ${duration(steps * view.settings.stepMillis)}`));
    const key = JSON.stringify([view.network, sensor, menu.property("value")]);
    if (held.key !== key) held = { key, rested: true };
    if (row && view.status.time) {
      if (!loading && held.rested && held.time !== view.status.time) load(held, facts, +menu.property("value"));
      if (held.liveTime !== view.status.time) loadLive(held, facts);
    }
    // A place has no readings, so its record is its live estimates.
    const points = row ? held.points : view.estimates.flatMap((frame) => frame.targets.filter((one) => one.sensor === sensor).map((one) => ({ ...one, time: new Date(frame.time) })));
    show(menu, row);
    say(hint.classed("warn", held.failure), held.failure ?? (row ? "Each gap is filled from both sides, and from the other sensors." : "Estimated from the sensors around it."));
    update(points ?? (held.failure ? "The record is not available." : "Filling the record…"));
    return { points, live: held.live };
  };
}

function pointOf([stamp, , value, low, high, source]) {
  const point = { time: new Date(stamp) };
  return source === "missing" ? point : source === "measured" ? { ...point, value: +value } : { ...point, value: +value, low: +low, high: +high };
}

/** The record has the readings at once, and the live estimates are renewed more often. Only they leave out a drift. */
function latest({ view, sensor, row, points, live }) {
  const last = row?.state === "drifting" ? undefined : points?.findLast(({ value }) => value !== undefined);
  const point = live && !live.relative && !(last?.time >= new Date(live.time)) ? live : last;
  if (!point) return { value: "–" };
  const [value, ...band] = isEstimate(point) ? withBand(point).split(" ") : [d3.format(",.7~g")(point.value)];
  const alarm = view.alarms?.standing.find((each) => each.sensor === sensor);
  const limit = alarm ? [`⚠ ${alarmInWords(alarm)}`] : point.chancePastLimit === undefined ? [] : [`${percent(point.chancePastLimit)} likely to be past its limit`];
  const details = [isEstimate(point) ? "estimated, with its 95% band" : "measured", `at ${time(point.time)} UTC`, ...limit];
  return { value, unit: band.join(" "), tone: alarm ? "warn" : null, details };
}

function duty({ view: { selection, settings }, sensor, station, row }) {
  if (!row) return { value: "No sensor", details: ["it is a target that is only estimated"] };
  if (row.state === "silent") return { value: "⚠ Silent", tone: "warn", details: ["it has missed reports that it owed"] };
  if (row.state === "paused") return { value: "Paused", details: ["it is under maintenance, and its readings are not used"] };
  if (row.state === "drifting") return { value: "⚠ Drifting", tone: "warn", details: ["it is no candidate, and its readings are not used"] };
  if (!selection) return { value: "On", details: ["every sensor reports until the first selection"] };
  if (row.on && REASONS.has(row.reason)) {
    const loss = selection.explanations.find((each) => each.sensor === station)?.loss;
    const worth = loss === undefined ? [] : [`without it the objective falls by ${fixed(loss)}`];
    return { value: row.awake === false && row.reason !== "handover" ? "Called to wake" : "On", details: [REASONS.get(row.reason), ...worth] };
  }
  const leftOut = selection.leftOut.find((each) => each.sensor === sensor)?.reason;
  const why = settings.targets.includes(sensor) ? "it is a target, which the selected sensors estimate"
    : leftOut ? `it is no candidate, since it is ${leftOut}`
    : selection.rota?.some(({ selected }) => selected.includes(sensor)) ? "it rests until its team's turn"
    : "the selected sensors tell more without it";
  return { value: settings.surveyEvery ? "Sleeping" : "Can sleep", details: [why] };
}

function reports({ view, row, live }) {
  if (!row) return { value: "None" };
  const period = view.settings.surveyEvery && !row.on ? `every ${duration(1000 * row.periodSeconds)}` : "at every step";
  // The plan's own nextReport goes by the service's clock, and a replayed stream has another time.
  const millis = view.settings.surveyEvery ? 1000 * row.periodSeconds : view.settings.stepMillis;
  const after = Math.max(Date.parse(view.status.time) || 0, ...[row.lastSeen, live?.time].map((stamp) => (Date.parse(stamp) || 0) + 1));
  return {
    value: sentence(period),
    tone: row.obeys ? null : "warn",
    details: [`last in the step of ${time(row.lastSeen)} UTC`, `next in that of ${time(new Date(Math.ceil(after / millis) * millis))} UTC`],
  };
}

function battery({ row }) {
  const spent = row ? [`${count(row.reports)} reports so far${row.duty === undefined ? "" : `, in ${percent(row.duty)} of the steps`}`] : [];
  if (row?.charge === undefined) return { value: "–", details: [...spent, row ? "set battery-reports to follow its charge" : ""] };
  return { value: percent(row.charge / 100), unit: "left", details: [...spent, row.emptyAt ? `empty on about ${day(row.emptyAt)}` : ""] };
}

/** For a selected sensor, the one that would replace it. For any other, those that are on and most like it. */
function standIns(parent) {
  const section = card(parent, 6, "Who stands in for it");
  section.body.attr("id", "stand-ins");
  const update = table(section, [["Sensor", (row) => row.id, "id"], ["Correlation", (row) => figure(row.correlation), "number"]]);
  return ({ view: { selection, stations }, sensor, station, sensors, correlations }) => {
    const at = (id) => correlations?.index.get(id);
    const beside = (id) => ({ id, correlation: at(id) === undefined || at(sensor) === undefined ? undefined : correlations.at(at(id), at(sensor)) });
    const explanation = selection?.explanations.find((each) => each.sensor === station);
    const on = sensors.filter(({ id, role }) => id !== station && ["selected", "waking", "standing-in"].includes(role)).flatMap(({ members }) => members);
    const rows = explanation ? [explanation.standIn].filter(Boolean).map(beside)
      : d3.sort(on.map(beside).filter(({ correlation }) => correlation !== undefined), ({ correlation }) => -Math.abs(correlation)).slice(0, STAND_INS);
    show(section.body, rows.length);
    say(section.hint, explanation ? `The best ${stations ? "station" : "sensor"} to take its place if it fails.` : "The sensors that are on and most like it. Its estimate rests on all that are on.");
    update(rows);
  };
}
