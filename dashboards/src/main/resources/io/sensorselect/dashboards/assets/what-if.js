// Asks the service what it would select with more or fewer sensors, or without one of them.

import { OF_SELECTOR } from "./warnings.js";
import { post } from "./api.js";
import { count, figure, finePercent, fixed, proof, sentence, some, time } from "./format.js";
import { explained } from "./glance.js";
import { unitOf } from "./roles.js";
import { add, card, say, show, table } from "./widgets.js";

/** The settings that could keep the live subset from being asked for as it is. */
const UNBOUND = ["exclude", "budget", "group-limit", "min-distance", "max-duty", "last-until", "max-error"];

export function whatIf(parent, span) {
  const section = card(parent, span, "What if", "Solved on the latest covariance. Asking changes nothing.");
  const form = add(section.body.attr("id", "what-if"), "form", "question");
  const size = add(form, "label", "", "Keep on").append("input").attr("type", "number").attr("min", 1).attr("required", "");
  const without = add(form, "label", "", "without").append("select");
  const button = add(form, "button", "", "Ask");
  const verdict = add(section.body, "p", "verdict").attr("role", "status");
  const compare = table(section, [
    ["", ([title]) => title, "id"],
    [() => `${unitOf(view).title}s`, ([, { selected }]) => count(selected.length), "number"],
    ["Explained", ([, selection]) => finePercent(d3.mean(selection.targets, explained)), "number"],
    ["Objective", ([, { objective }]) => fixed(objective), "number"],
    ["Proof", ([title, { status }]) => (title === "Live" ? "" : proof(status))],
    ["Selected", ([, { selected }]) => some(selected, 30), "prose"],
  ]);
  const errors = table(section, [
    ["Target", (row) => row.sensor, "id"],
    ["σ live", (row) => figure(row.live), "number"],
    ["σ what if", (row) => figure(row.stdAfter), "number"],
    ["Change", (row) => (row.live ? d3.format("+.1%")(row.stdAfter / row.live - 1) : "–"), "number"],
  ]);
  const remarks = add(section.body, "p", "hint");
  let view = {};

  /** The question on show, the live selection that it was last answered beside, and whether an answer is on its way. */
  let standing;
  let answered;
  let busy = false;

  function tell(text, { live, answer, notes = "", failed = false } = {}) {
    say(show(verdict, text).classed("warn", failed), text);
    say(show(remarks, notes), notes);
    compare(answer ? [["Live", live], ["What if", answer]] : []);
    errors(answer?.targets.map((target) => ({ ...target, live: live.targets.find(({ sensor }) => sensor === target.sensor)?.stdAfter })) ?? []);
  }

  async function refresh() {
    const { network, settings, selection } = view;
    const question = standing;
    if (busy || !question || !selection || answered === keyOf(selection)) return;
    button.attr("aria-disabled", (busy = true));
    answered = keyOf(selection);
    try {
      const [answer, live] = await onOneCovariance(network, question, selection);
      const notes = caveats(question, answer, settings).map((note) => `${sentence(note)}.`).join(" ");
      if (question === standing) tell(changes(selection, answer), { live, answer, notes });
    } catch (failure) {
      if (question === standing) tell(sentence(failure.message), { failed: true });
    }
    busy = false;
    button.attr("aria-disabled", null);
    refresh();
  }

  form.on("submit", (event) => {
    event.preventDefault();
    const dropped = without.property("value");
    standing = { select: size.property("valueAsNumber") };
    if (dropped) {
      standing.exclude = [...new Set([...view.settings.exclude, dropped])];
      standing.require = view.settings.require.filter((id) => id !== dropped);
    }
    answered = undefined;
    tell("Solving…");
    refresh();
  });

  return (state) => {
    if (state.view.network !== view.network) {
      size.property("value", state.view.settings.select);
      without.property("value", "");
      standing = undefined;
      tell("");
    }
    view = state.view;
    show(section.body, view.selection);
    refresh();
    // The list stays still while it is open, and keeps the sensor that was picked.
    if (view.selection && document.activeElement !== without.node()) {
      const ids = d3.sort(new Set(["", without.property("value"), ...view.selection.selected]));
      without.selectAll("option").data(ids, String).join("option").attr("value", String).text((id) => id || "(none)");
    }
  };
}

const keyOf = ({ time: chosen, selected, settings }) => JSON.stringify([chosen, selected, settings]);

/** The answer, and the live subset as the same covariance judges it. A snapshot may come between the two, so it tries a few times. */
async function onOneCovariance(network, question, { selected }) {
  const ask = async (body) => {
    const answer = await (await post(`/${encodeURIComponent(network)}/what-if`, body)).json();
    return answer.stations ? { ...answer, selected: Object.keys(answer.stations) } : answer;
  };
  const unbound = Object.fromEntries(UNBOUND.map((name) => [name, null]));
  const asItIs = { ...unbound, select: selected.length, require: selected };
  for (let tries = 0; tries < 3; tries++) {
    // The quick question goes on both sides of the slow one, which takes its covariance as it starts.
    const [before, answer] = [await ask(asItIs), await ask(question)];
    const live = before.time === answer.time ? before : await ask(asItIs);
    if (live.time === answer.time) return [answer, live];
  }
  throw new Error("the covariance changes too fast to compare on; ask again");
}

function changes(live, answer) {
  const [added, removed] = [[answer, live], [live, answer]].map(([one, other]) => [...d3.difference(one.selected, other.selected)]);
  const parts = [added.length && `switch on ${some(added)}`, removed.length && `switch off ${some(removed)}`].filter(Boolean);
  return parts.length ? `It would ${parts.join(", and ")}.` : "It would keep the same sensors.";
}

/** Why the answer may differ from the live selection by more than what was asked. */
function caveats(question, answer, settings) {
  const notes = answer.notes.filter((note) => !answer.warnings.some(({ kind, message }) => message === note && !OF_SELECTOR.includes(kind)));
  const fewer = answer.selected.length < question.select && !answer.goal && notes.length === 0;
  return [
    ...notes,
    fewer && `the best subset that meets the constraints has only ${count(answer.selected.length)}`,
    answer.rota && "the answer is the largest team of a rota, and the live selection the team whose turn it is",
    settings.slowToSwitch && "the live selection is held back by max-changes or switch-margin, and this answer is not",
    `both rows are on the covariance of ${time(answer.time)} UTC, and are renewed with each selection`,
  ].filter(Boolean);
}
