// The sensors and places that are past a limit, and those that lately were.

import { figure, percent, plural, some, time } from "./format.js";
import { card, say, show, table } from "./widgets.js";

/** What the page says above all else while an alarm stands; a list of one or none. */
export function headline({ alarms }) {
  const standing = alarms?.standing ?? [];
  const ids = some(standing.map(({ sensor }) => sensor), 6);
  return standing.length ? [{ title: "Past a limit", text: `${plural(standing.length, "alarm")}, at ${ids}.` }] : [];
}

const limitOf = ({ side, limit, meanOver }) => `${meanOver ? `mean over ${meanOver.slice(2).toLowerCase()} ` : ""}${side} ${limit}`;

const basisOf = ({ basis, chance }) => (basis === "measured" ? basis : `inferred, ${percent(chance)} likely`);

/** An alarm in a few words. */
export const alarmInWords = (alarm) => `${limitOf(alarm)} since ${time(alarm.since)} UTC (${basisOf(alarm)})`;

/** The alarms that stand, or else the recent ones. */
export function alarmTable(parent, span, standing) {
  const section = card(parent, span, standing ? "Alarms" : "Recent alarms");
  section.body.attr("id", standing ? "alarms" : "recent-alarms");
  const update = table(section, [
    ["Where", (row) => row.sensor, "id"],
    ["Limit", limitOf],
    ["Furthest value", (row) => figure(row.value), "number"],
    ["Basis", basisOf],
    ["Since", (row) => time(row.since)],
    ...(standing ? [] : [["Until", (row) => time(row.until)]]),
  ], 6);
  return ({ view: { alarms, plan, settings } }) => {
    const rows = (standing ? alarms?.standing : alarms?.recent) ?? [];
    show(section.body, standing ? rows.length : alarms);
    say(section.hint, standing ? woken(plan, settings) : rows.length ? "Newest first. All are on the topic sensor-select.alarms." : "None has been cleared yet.");
    update(rows);
  };
}

function woken({ sensors }, { surveyEvery }) {
  const called = sensors.filter(({ reason }) => reason === "episode").length;
  if (called) return `The plan has called ${plural(called, "more sensor")} for this episode. One that sleeps cannot be woken before its next report.`;
  return surveyEvery ? "An inferred alarm rests on the sensors that are on, until the next survey measures it." : "";
}
