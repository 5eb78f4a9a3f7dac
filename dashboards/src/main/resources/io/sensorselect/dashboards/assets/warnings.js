// Whatever is wrong with a network or with the service, above all else on the page.

import { headline } from "./alarms.js";
import { sentence } from "./format.js";
import { add, say, show } from "./widgets.js";

const TITLES = new Map([
  ["dropping", "Losing data"],
  ["stalled", "Time stands still"],
  ["silent-target", "A target is silent"],
  ["clocks", "Clocks seem off"],
  ["directions", "Readings look like directions"],
  ["error-code", "A sensor sends an error code"],
  ["drift", "Sensors have drifted"],
  ["old-episode", "Past a limit in old readings"],
  ["missed-reports", "Reports were missed"],
  ["not-sleeping", "Devices do not sleep"],
  ["outage", "Most sensors are silent"],
  ["gap", "Readings are missing"],
  ["unknown-sensor", "Unknown sensor in the settings"],
  ["unsolvable", "No new selection"],
  ["set-aside", "Stopped by a fault"],
  ["battery", "Batteries may miss the date"],
  ["max-duty", "max-duty is not kept"],
  ["max-error", "max-error is not met"],
  ["approval", "A failure waits for approval"],
]);

const titleOf = ({ kind }) => TITLES.get(kind) ?? sentence(kind);

/** The title of the warning, if any, that says that the selection rests on only a part of the readings. */
export function dataLoss(status) {
  const warning = status?.warnings.find(({ kind }) => ["dropping", "stalled", "outage", "set-aside"].includes(kind));
  return warning && titleOf(warning);
}

/** The warning, if any, that the selector could not replace the selection. */
export const unsolvable = (selection) => selection?.warnings.find(({ kind }) => kind === "unsolvable");

/** The kinds that only the selector raises. A selection repeats the others as they stood at its time. */
export const OF_SELECTOR = ["unsolvable", "battery", "max-duty", "max-error"];

/** Each warning's `title` and `text`, the network's own first. */
export function warningsOf({ view, service }) {
  const ofSelector = (view.selection?.warnings ?? []).filter(({ kind }) => OF_SELECTOR.includes(kind));
  const warnings = [...ofSelector, ...view.plan.warnings, ...(view.status?.warnings ?? [])];
  return [
    ...headline(view),
    ...warnings.map((warning) => ({ title: titleOf(warning), text: sentence(warning.message) })),
    ...Object.entries(service.trouble).map(([part, why]) => ({ title: `Not ready: ${part}`, text: sentence(why) })),
    ...(service.settingsError ? [{ title: "The edited settings are not in force", text: service.settingsError }] : []),
  ];
}

/** Returns the function that shows some warnings. An urgent one stays in view while the page scrolls. */
export function warningBox(parent) {
  const body = add(parent, "section", "card warnings").attr("id", "warnings").attr("aria-label", "Warnings");
  return (all) => {
    show(body, all.length).classed("urgent", all.some(({ urgent }) => urgent));
    body.selectAll("div").data(all, ({ title }) => title).join(enter).each(({ text }, i, rows) => say(d3.select(rows[i]).select("p"), text));
  };
}

/** Only the title is announced, because the counts in the text keep changing. */
function enter(fresh) {
  const rows = fresh.append("div");
  rows.append("h2").append("span").attr("role", "alert").text(({ title }) => `⚠ ${title}`);
  rows.append("p");
  return rows;
}
