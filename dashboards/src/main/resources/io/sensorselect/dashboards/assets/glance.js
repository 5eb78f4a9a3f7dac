// The top of the live page: which sensors are on, whether that is proved, how well the targets are
// known, and whether the data can be trusted; or else what the network is waiting for.

import { dataLoss, unsolvable } from "./warnings.js";
import { count, figure, fixed, percent, plural, proof, seconds, sentence, some, time } from "./format.js";
import { add, say, show, tile } from "./widgets.js";

export function glance(parent) {
  const updateNotice = notice(parent);
  const row = add(parent, "div", "tiles").attr("id", "glance");
  const tiles = [["Switched on", sensorsOn], ["Proof", proved], ["Targets", targets], ["Data", data]]
    .map(([title, content]) => [tile(row, title), content]);
  return (state) => {
    updateNotice(state);
    show(row, state.view.selection);
    if (state.view.selection) tiles.forEach(([update, content]) => update(content(state.view, state.sensors)));
  };
}

/** Why there is no selection or no newer one, and whatever the latest could not do as asked. */
export function notice(parent, { caution, withWarnings = false } = {}) {
  const body = add(parent, "section", "card notice").attr("id", "notice");
  const title = add(body, "h2");
  const text = add(body, "p").attr("role", "status");
  const progress = add(body, "progress").attr("aria-label", "Warm-up");
  return ({ view: { selection, waitingFor, status }, correlations }) => {
    // The notes repeat the warnings that stood when the selection was made. The alarms show the present ones.
    const warnings = new Set(withWarnings ? [] : selection?.warnings.map(({ message }) => message));
    const lines = [waitingFor, caution ?? correlations?.caution, ...(selection?.notes ?? [])].filter((line) => line && !warnings.has(line));
    show(body, lines.length > 0 || !selection);
    say(title, !selection ? "No selection yet" : waitingFor ? "The newest data gave no selection" : "About this selection");
    say(text, lines.map(sentence).join("\n"));
    show(progress, !selection && status?.warmUp < 1).property("value", status?.warmUp ?? 0);
  };
}

function sensorsOn({ selection, history, stations, plan }, sensors) {
  const having = (role) => sensors.filter((one) => one.role === role).map(({ id }) => id);
  const handover = [[plan?.waiting ? "not on yet" : "still to wake", having("waking")], ["on meanwhile", having("standing-in")]]
    .filter(([, ids]) => ids.length).map(([what, ids]) => `${what}: ${some(ids, 3)}`);
  const { selected, added, removed } = selection;
  const changes = [added.length && `in: ${some(added, 3)}`, removed.length && `out: ${some(removed, 3)}`].filter(Boolean);
  return {
    value: count(selected.length),
    unit: `of ${count(sensors.filter(({ role }) => role !== "target").length)}${stations ? " stations" : ""}${plan?.trial ? " would be" : ""}`,
    details: [some(selected, 10), history.length > 1 ? changes.join(" · ") || "as in the selection before" : "", handover.join(" · ")],
  };
}

function proved({ selection, status, settings }) {
  const optimal = selection.status === "optimal";
  const standing = optimal ? `no allowed ${selection.rota ? "rota" : "subset"} is better` : `the best is at most ${figure(selection.gap)} higher`;
  const chosen = `selected at ${time(selection.time)} UTC`;
  if (selection.settings !== settings.fingerprint) return { value: "Out of date", tone: "warn", details: ["it was made under earlier settings", chosen] };
  if (unsolvable(selection)) return { value: "Out of date", tone: "warn", details: ["newer data gave no selection", chosen] };
  if (dataLoss(status)) return { value: "In doubt", tone: "warn", details: ["it holds only for the data that was used", chosen] };
  return {
    value: `${optimal ? "✓" : "≈"} ${proof(selection.status)}`,
    tone: optimal ? "good" : selection.status === "within-gap" ? null : "warn",
    details: [`${selection.rota ? "mean " : ""}objective ${fixed(selection.objective)}; ${standing}`, `${plural(selection.nodes, "node")} in ${seconds(selection.seconds)}`, ...restraints(settings)],
  };
}

/** The settings under which a better subset may be passed over on purpose. */
export function restraints({ gap, maxChanges, switchMargin }) {
  return [
    maxChanges !== undefined && `among the subsets within max-changes: ${maxChanges} of the one before`,
    switchMargin > 0 && `switch-margin: ${switchMargin} keeps a subset that is nearly the best`,
    gap > 0 && `gap: ${gap} lets a solve stop that far from a proof`,
  ].filter(Boolean);
}

export const explained = ({ stdBefore, stdAfter }) => 1 - (stdAfter / stdBefore) ** 2;

function targets({ selection }) {
  const worst = d3.least(selection.targets, explained);
  if (!worst) return { value: "None", details: ["The sensors are chosen to be the most informative together."] };
  return {
    value: percent(d3.mean(selection.targets, explained)),
    unit: "of variance explained",
    details: [
      `the mean over ${plural(selection.targets.length, "target")}`,
      `least known is ${worst.sensor}: σ from ${figure(worst.stdBefore)} to ${figure(worst.stdAfter)}`,
    ],
  };
}

function data({ status, selection }) {
  if (!status) return { value: "–", details: [`selected at ${time(selection.time)} UTC`] };
  const healthy = status.sensors.filter(({ state }) => state === "reporting" || state === "idle").length;
  const loss = dataLoss(status);
  return {
    value: loss ? `⚠ ${loss}` : count(healthy),
    unit: loss ? "" : `of ${plural(status.sensors.length, "sensor")} healthy`,
    tone: loss ? "warn" : null,
    details: [
      `${plural(status.readings, "reading")}, ${count(d3.sum(Object.values(status.rejected)))} rejected`,
      `up to ${time(status.time)} UTC`,
    ],
  };
}
