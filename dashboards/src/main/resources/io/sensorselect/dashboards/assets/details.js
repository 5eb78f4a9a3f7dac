// The tables under the charts: the selected sensors, the targets, and the health of the data.

import { count, figure, fixed, percent, plural, time } from "./format.js";
import { explained } from "./glance.js";
import { unitOf } from "./roles.js";
import { card, say, show, table } from "./widgets.js";

export function selectedTable(parent, span) {
  let unit;
  const section = card(parent, span, "Selected sensors");
  const update = table(section, [
    [() => unit.title, (row) => row.sensor, "id"],
    ["On since", (row) => time(row.since)],
    ["Loss", (row) => fixed(row.loss), "number"],
    ["Stand-in", (row) => row.standIn ?? "–"],
    ["Loss with it", (row) => fixed(row.lossWithStandIn), "number"],
  ]);
  section.body.attr("id", "selected");
  return ({ view }) => {
    const { selection } = view;
    unit = unitOf(view);
    say(section.head.select("h2"), `Selected ${unit.noun}s`);
    show(section.body, selection);
    if (!selection) return;
    const explanations = new Map(selection.explanations.map((one) => [one.sensor, one]));
    say(section.hint, `Chosen at ${time(selection.time)}. The loss is how far the objective falls without the ${unit.noun}.`);
    update(selection.selected.map((sensor) => ({ sensor, since: selection.since[sensor], ...explanations.get(sensor) })));
  };
}

export function targetTable(parent, span) {
  const section = card(parent, span, "Targets", "Standard deviations before and after the selected sensors are known.");
  const update = table(section, [
    ["Target", (row) => row.sensor, "id"],
    ["σ before", (row) => figure(row.stdBefore), "number"],
    ["σ after", (row) => figure(row.stdAfter), "number"],
    ["Explained", (row) => percent(explained(row)), "number"],
    ["Last observed", (row) => (row.lastSeen ? time(row.lastSeen) : row.position ? "never: it is a place" : "only in the prior")],
  ]);
  section.body.attr("id", "targets");
  return ({ view: { selection, status } }) => {
    const heard = new Map(status?.sensors.map(({ sensor, lastSeen }) => [sensor, lastSeen]));
    show(section.body, selection?.targets.length);
    update(selection?.targets.map((target) => ({ ...target, lastSeen: heard.get(target.sensor) ?? target.lastSeen })) ?? []);
  };
}

const WORST_FIRST = ["silent", "constant", "drifting", "paused", "new", "reporting", "idle"];

export function healthTable(parent, span) {
  const section = card(parent, span, "Data health");
  const update = table(section, [
    ["Sensor", (row) => row.sensor, "id"],
    ["State", (row) => (row.state === "silent" || row.state === "constant" ? `⚠ ${row.state}` : row.drift ? "⚠ drifting" : row.state)],
    ["Reports", (row) => (row.sleepless ? "⚠ does not sleep" : row.duty)],
    ["Frames", (row) => count(row.frames), "number"],
    ["Last heard", (row) => time(row.lastSeen)],
  ]);
  return ({ view: { status, plan } }) => {
    say(section.hint, status ? totals(status) : "No reading has arrived.");
    const duties = new Map(plan?.sensors.map((one) => [one.sensor, dutyOf(one, plan)]));
    const rows = (status?.sensors ?? []).map((one) => ({ ...one, duty: duties.get(one.sensor) ?? "–" }));
    update(d3.sort(rows, ({ sleepless }) => !sleepless, ({ state, drift }) => WORST_FIRST.indexOf(drift ? "drifting" : state)));
  };
}

function dutyOf({ on, reason, awake }, { from, surveyPeriod, trial }) {
  if (!from || !surveyPeriod) return "every step";
  if (trial) return "every step (trial)";
  if (!on) return "at surveys";
  return awake || reason === "handover" ? `every step (${reason})` : "called to wake";
}

function totals({ readings, frames, outOfOrder, rejected }) {
  const reasons = Object.entries(rejected).map(([reason, number]) => `${count(number)} ${reason}`);
  return `${plural(readings, "reading")} in ${plural(frames, "frame")}, ${count(outOfOrder)} out of order. Rejected: ${reasons.join(", ") || "none"}.`;
}

const SHOWN_INPUT = 160;

export function rejectionTable(parent, span) {
  const section = card(parent, span, "Latest rejections", "Newest first, with each reading's own time. All are on the topic sensor-select.rejected.");
  const update = table(section, [
    ["Sensor", (row) => row.sensor ?? "–", "id"],
    ["Time", (row) => time(row.time)],
    ["Value", (row) => (row.value === undefined ? "–" : String(row.value)), "number"],
    ["Reason", (row) => row.reason],
    ["Detail", (row) => row.detail, "prose"],
    ["As it came", (row) => (row.input?.length > SHOWN_INPUT ? `${row.input.slice(0, SHOWN_INPUT)}…` : (row.input ?? "")), "prose code"],
  ], 5);
  section.body.attr("id", "rejections");
  return ({ view: { rejections } }) => {
    show(section.body, rejections.length);
    update(d3.reverse(rejections));
  };
}
