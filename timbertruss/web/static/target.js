// The search for a design that reaches a target beta.

import { job, stageOf } from "./api.js";
import { interval, unsaid } from "./beta.js";
import { byId, element, say, setText } from "./dom.js";

export function clearTarget() {
  byId("target-progress").hidden = true;
  setText("target-stage", "");
  byId("target-outcome").replaceChildren();
  if (document.activeElement === byId("drop-target")) byId("to-target").focus();
  say("drop-target", "");
}

function showProgress(status) {
  const bar = byId("target-progress");
  const { done, total } = status.progress ?? {};
  bar.hidden = false;
  if (total) bar.value = done / total;
  else bar.removeAttribute("value");
  const stage = `${Math.round(status.seconds)} s: ${stageOf(status)}`;
  setText("target-stage", `${stage}. The truss above is not the new one yet.`);
}

/** Resolves to the JSON of `size`. */
export async function search(model, beta, signal) {
  say("drop-target", "Cancel");
  return (await job("size", model, { target_beta: beta }, signal, showProgress)).json();
}

function makes(target) {
  return [
    target.width_mm && `width ${target.width_mm} mm`,
    target.grade,
    target.plates && `dowels of ${target.dowel_diameter_mm} mm`,
    target.plates && `plates ${target.plates} × ${target.plate_thickness_mm} mm`,
  ].filter(Boolean);
}

/** The view of a sized model, with what only its sizing knows. The report repeats the run that verified it. */
export function withSizing(view, { quantities, warnings, reliability, target }) {
  return {
    ...view,
    quantities,
    surcharged: true,
    warnings: [...view.warnings, ...unsaid(warnings, [...view.warnings, ...reliability.warnings])],
    sampling: { seed: target.seed, target_cov: target.target_cov },
  };
}

export function verdictOf({ target }) {
  const wanted = `β = ${target.target_beta}`;
  return target.reached ? `✓ ${wanted} is reached.` : `✗ ${wanted} IS NOT REACHED.`;
}

export function showOutcome({ target }) {
  const law = target.law ? ` with law “${target.law}”` : "";
  const lines = [
    `An independent run${law} gives ${target.beta?.toFixed(2) ?? "no finite β"} (${interval(target.beta_interval)}).`,
    target.limits,
    `It costs ${target.cost_ratio.toFixed(2)} times as much as the code's design.`,
    makes(target).length && `Made with: ${makes(target).join(", ")}.`,
  ];
  const headline = element("strong", { class: target.reached ? "" : "fails" }, verdictOf({ target }));
  byId("target-progress").hidden = true;
  setText("target-stage", "");
  byId("target-outcome").replaceChildren(element("p", {}, headline, " ", lines.filter(Boolean).join(" ")));
  say("drop-target", "Back to the code's design");
}
