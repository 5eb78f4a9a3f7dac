// The operator's hand on the plan: what a trial has shown, the change that waits for approval, and the orders to wake,
// pause and resume.

import { post } from "./api.js";
import { count, figure, percent, plural, sentence, some, time } from "./format.js";
import { unitOf } from "./roles.js";
import { add, card, say, show, table } from "./widgets.js";

/** Returns a function that posts an order, and says in an element what came of it. */
export function orderer(outcome) {
  let busy = false;
  return async (network, path, body, done) => {
    if (busy) return;
    busy = true;
    try {
      const order = await (await post(`/${encodeURIComponent(network)}/${path}`, body)).json();
      say(outcome.classed("warn", false), done(order));
    } catch (failure) {
      say(outcome.classed("warn", true), sentence(failure.message));
    } finally {
      busy = false;
    }
  };
}

/** Shown above the figures while the plan is only tried, or a change waits. */
export function held(parent) {
  const section = card(parent, 12, "Steering");
  section.body.attr("id", "held").classed("notice", true);
  const form = add(section.body, "div", "question");
  const change = add(form, "p", "verdict");
  const button = add(form, "button", "", "Approve").attr("type", "button").attr("id", "approve");
  const outcome = add(section.body, "p").attr("role", "status");
  const scores = table(section, [
    ["Sensor", (row) => `${row.sensor}${view.settings.targets.includes(row.sensor) ? " (target)" : ""}`, "id"],
    ["Readings that came", (row) => count(row.readings), "number"],
    ["The plan would take", (row) => percent(row.taken / row.readings), "number"],
    ["True error (rmse)", (row) => figure(row.error), "number"],
    ["From all other sensors", (row) => figure(row.withAll), "number"],
  ], 4);
  const order = orderer(outcome);
  let view = {};

  button.on("click", () => order(view.network, "approve", { number: view.plan.waiting.number }, () => "Approved. Each device hears of it when it next reports."));

  return (state) => {
    const { trial, waiting, steer, sensors } = state.view.plan;
    if (state.view.network !== view.network || (waiting && waiting.number !== view.plan.waiting?.number)) say(outcome, "");
    view = state.view;
    show(section.body, trial || waiting);
    say(section.head.select("h2"), trial ? "Trial: every device keeps reporting" : "A change waits for your approval");
    const next = steer === "off" ? " To go on, set steer to approve or auto." : "";
    say(section.hint, trial ? `The selections and estimates rest only on the readings that the plan would have taken. The others show their true error.${next}`
      : `The approved ${unitOf(view).noun}s stay on meanwhile. A change has been waiting since ${time(waiting?.since)} UTC.`);
    show(form, waiting);
    if (waiting) say(change, proposal(waiting, trial));
    const scored = sensors.filter((one) => trial && one.trial?.readings).map((one) => ({ sensor: one.sensor, ...one.trial }));
    scores(d3.sort(scored, (row) => !view.settings.targets.includes(row.sensor), (row) => -(row.error ?? 0)));
  };
}

function proposal({ selected, added, removed }, trial) {
  if (trial) return `Keep ${some(selected, 30) || "nobody"} on, and let all others sleep between the surveys.`;
  return `${sentence([added.length && `switch on ${some(added, 30)}`, removed.length && `switch off ${some(removed, 30)}`].filter(Boolean).join(", and "))}.`;
}

const LENGTHS = [["6h", "6 hours"], ["1d", "a day"], ["7d", "a week"], ["30d", "30 days"]];

export function orders(parent, span) {
  const section = card(parent, span, "Orders", "A sleeping device hears an order only when it next reports, so a wake is counted from the next survey.");
  section.body.attr("id", "orders");
  const wake = add(section.body, "div", "question");
  const whom = add(wake, "label", "", "Wake").append("select");
  const length = add(wake, "label", "", "for").append("select");
  length.selectAll("option").data(LENGTHS).join("option").attr("value", ([value]) => value).text(([, words]) => words);
  length.property("value", "1d");
  const maintenance = add(section.body, "div", "question");
  const which = add(maintenance, "label", "", "Maintenance of").append("select");
  const outcome = add(section.body, "p", "verdict").attr("role", "status");
  const order = orderer(outcome);
  const list = table(section, [
    ["Given at", (row) => time(row.time)],
    ["Order", (row) => inWords(row), "prose"],
  ], 4);
  let view = {};

  const button = (row, id, text, click) => add(row, "button", "", text).attr("type", "button").attr("id", id).on("click", click);
  const give = (path, body) => order(view.network, path, body, (given) => `Ordered: ${inWords(given)}.`);
  const woken = () => (whom.property("value") ? { sensors: [whom.property("value")] } : {});
  const ofTheSensor = (verb) => give(`sensors/${encodeURIComponent(which.property("value"))}/${verb}`, {});
  button(wake, "wake", "Wake", () => give("wake", { ...woken(), for: length.property("value") }));
  button(wake, "end-wake", "End the wake", () => give("wake", { ...woken(), for: "0" }));
  button(maintenance, "pause-sensor", "Pause its readings", () => ofTheSensor("pause"));
  button(maintenance, "resume-sensor", "Resume them", () => ofTheSensor("resume"));

  return (state) => {
    if (state.view.network !== view.network) say(outcome, "");
    view = state.view;
    const ids = state.sensors.map(({ id }) => id);
    show(section.body, view.status?.sensors.length);
    show(wake, view.settings.surveyEvery);
    show(section.hint, view.settings.surveyEvery);
    offer(whom, ["", ...ids], `all ${plural(ids.length, unitOf(view).noun)}`);
    offer(which, ids);
    list(d3.reverse(view.plan.orders));
  };
}

/** A list stays still while it is open. */
function offer(menu, ids, forNone) {
  if (document.activeElement === menu.node()) return;
  menu.selectAll("option").data(ids, String).join("option").attr("value", String).each((id, i, all) => say(d3.select(all[i]), id || forNone));
}

function inWords({ kind, time: given, sensors, from, until }) {
  const ids = some(sensors, 12);
  const period = `${from ? ` from ${time(from)}` : ""}${until ? ` until ${time(until)}` : ""}`;
  if (kind === "approve") return `approve ${ids || "that nobody is on"}`;
  if (kind === "wake") return until === given ? `end the wake of ${ids || "all"}` : `wake ${ids || "all"}${period}`;
  return kind === "accept" ? `accept the new level of ${ids}` : `${kind} ${ids}${period}`;
}
