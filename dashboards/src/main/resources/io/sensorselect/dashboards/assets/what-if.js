// Asks the service what it would select with more or fewer sensors, or without one of them.

import { OF_SELECTOR } from "./alarms.js";
import { post } from "./api.js";
import { count, fixed, percent, proof, sentence, some, time } from "./format.js";
import { explained } from "./glance.js";
import { unitOf } from "./roles.js";
import { add, card, say, show, table } from "./widgets.js";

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
    ["Explained", ([, selection]) => percent(d3.mean(selection.targets, explained)), "number"],
    ["Objective", ([, { objective }]) => fixed(objective), "number"],
    ["Proof", ([, { status }]) => proof(status)],
    ["Selected", ([, { selected }]) => some(selected, 30), "prose"],
  ]);
  const remarks = add(section.body, "p", "hint");
  let view = {};

  function tell(text, { rows = [], notes = "", failed = false } = {}) {
    say(show(verdict, text).classed("warn", failed), text);
    say(show(remarks, notes), notes);
    compare(rows);
  }

  async function ask() {
    const { network, settings, selection } = view;
    const dropped = without.property("value");
    const question = { select: size.property("valueAsNumber") };
    if (dropped) {
      question.exclude = [...new Set([...settings.exclude, dropped])];
      question.require = settings.require.filter((id) => id !== dropped);
    }
    button.property("disabled", true);
    tell("Solving…");
    try {
      const answer = await (await post(`/${encodeURIComponent(network)}/what-if`, question)).json();
      if (answer.stations) answer.selected = Object.keys(answer.stations);
      const notes = caveats(question, answer, selection, settings).map((note) => `${sentence(note)}.`).join(" ");
      if (view.network === network) tell(changes(selection, answer), { rows: [["Live", selection], ["What if", answer]], notes });
    } catch (failure) {
      if (view.network === network) tell(sentence(failure.message), { failed: true });
    } finally {
      button.property("disabled", false);
    }
  }

  form.on("submit", (event) => {
    event.preventDefault();
    ask();
  });

  return (state) => {
    if (state.view.network !== view.network) {
      size.property("value", state.view.settings.select);
      without.property("value", "");
      tell("");
    }
    view = state.view;
    show(section.body, view.selection);
    // The list stays still while it is open, and keeps the sensor that was picked.
    if (view.selection && document.activeElement !== without.node()) {
      const ids = d3.sort(new Set(["", without.property("value"), ...view.selection.selected]));
      without.selectAll("option").data(ids, String).join("option").attr("value", String).text((id) => id || "(none)");
    }
  };
}

function changes(live, answer) {
  const [added, removed] = [[answer, live], [live, answer]].map(([one, other]) => [...d3.difference(one.selected, other.selected)]);
  const parts = [added.length && `switch on ${some(added)}`, removed.length && `switch off ${some(removed)}`].filter(Boolean);
  return parts.length ? `It would ${parts.join(", and ")}.` : "It would keep the same sensors.";
}

/** Why the answer may differ from the live selection by more than what was asked. */
function caveats(question, answer, live, settings) {
  const notes = answer.notes.filter((note) => !answer.warnings.some(({ kind, message }) => message === note && !OF_SELECTOR.includes(kind)));
  const fewer = answer.selected.length < question.select && !answer.goal && notes.length === 0;
  return [
    ...notes,
    fewer && `the best subset within the budget has only ${count(answer.selected.length)}`,
    answer.rota && "the answer is the largest team of a rota, and the live selection the team whose turn it is",
    settings.slowToSwitch && "the live selection is held back by max-changes or switch-margin, and this answer is not",
    answer.time !== live.time && `the answer is for ${time(answer.time)}, and the live selection for ${time(live.time)}`,
  ].filter(Boolean);
}
