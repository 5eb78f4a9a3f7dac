// The download of a network's filled record, or of one sensor's.

import { getSeries } from "./api.js";
import { sentence } from "./format.js";
import { add, card, save, say, show } from "./widgets.js";

/** `sensorOf` gives the sensor from the page's state, if the record is to be only one's. */
export function record(parent, span, id, sensorOf = () => undefined) {
  const { body } = card(parent, span, "Record", "Every reading, and in each gap an estimate with its band. Days are in UTC; leave them empty for all that is kept.");
  const form = add(body.attr("id", id), "form", "question");
  const [from, to] = ["From", "to the end of"].map((label) => add(form, "label", "", label).append("input").attr("type", "date"));
  const button = add(form, "button", "", "Download as CSV");
  const outcome = add(body, "p", "verdict").attr("role", "status");
  let state;

  form.on("submit", async (event) => {
    event.preventDefault();
    if (button.attr("aria-disabled")) return;
    const last = to.property("valueAsDate");
    const query = [["from", from.property("value")], ["to", last && d3.utcDay.offset(last).toISOString()], ["sensor", sensorOf(state)]];
    button.attr("aria-disabled", true);
    say(outcome.classed("warn", false), "Filling the record…");
    try {
      save(await (await getSeries(state.view.network, query.filter(([, value]) => value))).blob(), "series.csv");
      say(outcome, "Saved as series.csv.");
    } catch (failure) {
      say(outcome.classed("warn", true), sentence(failure.message));
    } finally {
      button.attr("aria-disabled", null);
    }
  });

  return (next) => {
    if (next.view.network !== state?.view.network || sensorOf(next) !== sensorOf(state)) say(outcome, "");
    state = { ...next };
    show(body, state.view.status?.readings);
  };
}
