// What sleeping has gained and what it has cost, with which both the live page and the report lead.

import { day, figure, finePercent, percent, plural } from "./format.js";
import { add, show, tile } from "./widgets.js";

/** Returns a function of the view and `{ reportsSaved, firstBatteryLasts, extraError }`, which hides the row if those are absent. */
export function gains(parent) {
  const row = add(parent, "div", "tiles three").attr("id", "gains");
  const tiles = [["Reports saved", reports], ["First battery", firstBattery], ["Cost in error", cost]]
    .map(([title, content]) => [tile(row, title), content]);
  return (view, savings) => {
    show(row, savings);
    if (savings) tiles.forEach(([update, content]) => update(content(savings, view)));
  };
}

function reports({ reportsSaved }, { settings, plan }) {
  const surveys = settings.surveyEvery ? `with a survey every ${plural(settings.surveyEvery, "step")}` : "if the others slept; Σ was learnt from all";
  return { value: percent(reportsSaved), unit: plan?.trial ? "if the plan were followed" : "", details: ["against every sensor reporting at every step", surveys] };
}

function firstBattery({ firstBatteryLasts }, { selection, batteries, plan }) {
  const teams = selection?.rota?.length ?? 0;
  const first = !plan?.trial && batteries.find(({ emptyAt }) => emptyAt);
  const turns = teams > 1 ? `${teams} teams take turns` : selection?.selected.length && !teams ? "the selected sensors never rest; max-duty has them take turns" : "";
  return {
    value: Number.isFinite(firstBatteryLasts) ? `${d3.format(".1f")(firstBatteryLasts)} ×` : "–",
    unit: "as long",
    details: [turns, first ? `${first.sensor} is empty first, on about ${day(first.emptyAt)}` : ""],
  };
}

function cost({ extraError }, { selection }) {
  const goal = selection?.goal;
  const aim = goal ? `max-error keeps ${goal.select} on: about ${figure(goal.error)} at ${goal.target}, against ${figure(goal.maxError)}` : "";
  if (!Number.isFinite(extraError)) return { value: "–", details: ["it is measured on the targets' own readings at the surveys", aim] };
  return { value: `${extraError < 0 ? "−" : "+"}${finePercent(Math.abs(extraError))}`, details: ["in the targets' rmse, against keeping all the others on", aim] };
}
