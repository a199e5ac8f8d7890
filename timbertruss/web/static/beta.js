// The reliability: first one estimate with its interval, then its range over the modelling choices.

import { job } from "./api.js";
import { setText, showList } from "./dom.js";

// A bound on the probability is the opposite one on beta.
const RELATIONS = { upper: ">", lower: "<" };

export function clearBeta(text = "…") {
  setText("beta", text);
  for (const id of ["beta-interval", "beta-range", "beta-targets"]) setText(id, "");
  for (const id of ["beta-warnings", "beta-assumptions"]) showList(id, "", []);
}

export function interval([low, high]) {
  return `95 % interval ${low?.toFixed(2) ?? "−∞"} to ${high?.toFixed(2) ?? "∞"}`;
}

function precision(estimate) {
  if (estimate.bound) return "A bound at 95 % confidence, not an estimate.";
  const doubts = [
    ...(estimate.converged ? [] : ["not converged"]),
    ...(estimate.unresolved ? [`${estimate.unresolved} samples unresolved`] : []),
  ];
  return [...(estimate.beta_interval ? [interval(estimate.beta_interval)] : []), ...doubts].join("; ");
}

function stated({ beta, bound }) {
  return beta === null ? "no finite β" : `β ${RELATIONS[bound] ?? "="} ${beta.toFixed(2)}`;
}

function targetLines({ targets, variants }) {
  const asked = (target) => `${target.source} asks for β = ${target.beta.toFixed(1)}: ${target.verdict}.`;
  const binding = (variant) => `With ${variant.choice}, which can break, ${stated(variant)}.`;
  return [...variants.filter((variant) => variant.binding).map(binding), ...targets.map(asked)];
}

/** Each warning once, unless it is `known` already, be it as a sentence. */
export function unsaid(warnings, known) {
  const plain = (text) => text.toLowerCase().replace(/\.$/, "");
  const said = new Set(known.map(plain));
  return [...new Set(warnings)].filter((text) => !said.has(plain(text)));
}

function showWarnings(estimates, known) {
  showList("beta-warnings", "Warnings about β", unsaid(estimates.flatMap((each) => each.warnings), known));
}

function showRange(estimate, variants) {
  const betas = [estimate, ...variants].map((each) => each.beta).filter((beta) => beta !== null);
  if (!betas.length || !variants.length) return setText("beta-range", "");
  const [least, most] = [Math.min(...betas), Math.max(...betas)].map((beta) => beta.toFixed(1));
  setText("beta-range", `${least} to ${most} over the modelling choices`);
}

/** `verified` is the estimate that a search for a target has made already. */
export async function followBeta(view, signal, verified = null) {
  const estimated = async (query) => (await job("reliability", view.sized, query, signal)).json();
  let estimate = verified;
  try {
    setText("beta-interval", "Estimating…");
    estimate ??= await estimated({});
    setText("beta", stated(estimate));
    setText("beta-interval", precision(estimate));
    setText("beta-targets", targetLines(estimate).join(" "));
    showWarnings([estimate], view.warnings);
    showList("beta-assumptions", "Assumptions behind β", estimate.assumptions);
    setText("beta-range", "Trying other modelling choices…");
    const varied = await estimated({ range: true });
    showRange(estimate, varied.variants);
    showWarnings([estimate, varied], view.warnings);
  } catch (error) {
    if (signal.aborted) return;
    if (!estimate) clearBeta("no β");
    setText("beta-range", estimate ? `No range: ${error.message}` : error.message);
  }
}
