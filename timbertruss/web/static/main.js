// From the inputs to the results. Each change ends whatever was still being worked out for the old inputs,
// and no figure is left standing as if it belonged to the new ones.

import { readAddress, startingInputs, writeAddress } from "./address.js";
import { Refusal, get, post, setToken } from "./api.js";
import { clearBeta, followBeta } from "./beta.js";
import { byId, say, setText } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import * as form from "./form.js";
import { typed } from "./keys.js";
import { inShort, showDesign } from "./results.js";
import * as target from "./target.js";

const TYPING_MS = 300;
let inputs = startingInputs();
let work = new AbortController();
let clock = 0;

function setState(state, text) {
  byId("results").dataset.state = state;
  byId("design").inert = state === "stale";
  setText("status", text);
  clearInterval(clock);
  setText("clock", "");
  if (state !== "stale") return;
  const started = Date.now();
  clock = setInterval(() => setText("clock", `${Math.round((Date.now() - started) / 1000)} s`), 1000);
}

async function viewOf(model, query, signal) {
  return (await post("page/view", model, query, signal)).json();
}

/** The usual values for empty fields are tried first, since a search takes some seconds. */
async function codeDesign(signal) {
  const { model, search } = inputs;
  if (!form.leavesChoices(model)) return viewOf(model, {}, signal);
  if (!search) {
    try {
      const view = await viewOf(model, { usual: true }, signal);
      if (view.verdict.tone !== "fail") return view;
    } catch (error) {
      if (error.status !== 422 || error.path.length > 1) throw error;
    }
  }
  setState("stale", "Searching for the best of the “auto” values. A hard roof can take a minute…");
  return viewOf(model, {}, signal);
}

function show(view, signal) {
  showDesign(view);
  offerDownloads(view, signal);
  setState("ready", inShort(view));
}

async function designToTarget(codeView, signal) {
  clearBeta("–");
  offerDownloads();
  setState("searching", `Designing to β = ${inputs.target}…`);
  const sizing = await target.search(codeView.given, inputs.target, signal);
  if (sizing.passed === false) throw new Error(`no design was found that passes. ${sizing.target.limits ?? ""}`);
  const view = target.withSizing(await viewOf(sizing.model, {}, signal), sizing);
  show(view, signal);
  setText("status", `${target.verdictOf(sizing)} ${inShort(view)}`);
  form.showChosen(inputs.model, { ...codeView.chosen, width_mm: sizing.target.width_mm });
  target.showOutcome(sizing);
  await followBeta(view, signal, sizing.reliability);
}

async function calculate(signal) {
  const view = await codeDesign(signal);
  show(view, signal);
  form.showChosen(inputs.model, view.chosen);
  if (inputs.target !== null) {
    try {
      return await designToTarget(view, signal);
    } catch (error) {
      if (signal.aborted) return;
      inputs.target = null;
      writeAddress(inputs, form.paths);
      target.clearTarget();
      form.markField(byId("target_beta"), error.message.replace("target_beta: ", ""));
      show(view, signal);
      clearBeta();
    }
  }
  await followBeta(view, signal);
}

function showFailure(error) {
  const isBesideField = error instanceof Refusal && form.showError(error);
  say("error", isBesideField ? "" : form.withLabels(error.message));
  byId("design").hidden = true;
  setState("error", isBesideField ? "No result: correct the marked field." : "No result.");
}

/**
 * `keepsDesign` is for a change of the target alone, which leaves the keyboard where it is.
 * `isNew` inputs are a step in the browser's history.
 */
async function update({ afterMs = 0, keepsDesign = false, isNew = true } = {}) {
  work.abort();
  work = new AbortController();
  const { signal } = work;
  setState(keepsDesign ? "changing" : "stale", "Calculating…");
  form.showChosen(inputs.model);
  say("error", "");
  clearBeta();
  target.clearTarget();
  offerDownloads();
  await new Promise((resolve) => setTimeout(resolve, afterMs));
  if (signal.aborted) return;
  writeAddress(inputs, form.paths, isNew);
  form.clearErrors();
  try {
    await calculate(signal);
  } catch (error) {
    if (!signal.aborted) showFailure(error);
  }
}

function begin(given, isNew = true) {
  inputs = given;
  form.fill(inputs);
  if (inputs.target !== null) byId("target_beta").value = inputs.target;
  update({ isNew });
}

/** A file that cannot be read leaves the page as it was. */
async function open(file) {
  try {
    const response = await post("v1/model", file, { format: "json" });
    const model = await response.json();
    const warning = decodeURIComponent(response.headers.get("Timbertruss-Warning") ?? "");
    say("file-error", warning && `${file.name}: ${warning}`);
    begin({ model, file: file.name, search: true, target: null });
  } catch (error) {
    say("file-error", `${file.name} was not opened as a model: ${error.message}`);
  }
}

function beginFromAddress() {
  let given;
  try {
    given = readAddress(form.paths);
  } catch (error) {
    work.abort();
    inputs = startingInputs();
    form.fill(inputs);
    return showFailure(error);
  }
  begin(given, false);
}

async function start() {
  try {
    form.offer(await get("page/choices"));
  } catch (error) {
    if (error.status !== 401) return say("file-error", error.message);
    form.clearErrors();
    if (byId("token").value) form.markField(byId("token"), "that is not the token");
    byId("token-form").hidden = false;
    return byId("token").focus();
  }
  byId("token-form").hidden = true;
  document.querySelector("main").hidden = false;
  beginFromAddress();
}

function on(id, type, handler) {
  byId(id).addEventListener(type, (event) => {
    if (type === "submit") event.preventDefault();
    handler(event);
  });
}

on("inputs", "input", (event) => {
  form.take(event.target, inputs);
  inputs.target = null;
  update({ afterMs: TYPING_MS });
});
on("inputs", "submit", () => {});
on("target-form", "submit", () => {
  inputs.target = typed(byId("target_beta").value) ?? "";
  update({ keepsDesign: true });
});
on("drop-target", "click", () => {
  inputs.target = null;
  update({ keepsDesign: true });
});
on("open", "click", () => byId("file").click());
on("file", "change", async ({ target: picker }) => {
  if (picker.files.length) await open(picker.files[0]);
  picker.value = ""; // so that the same file can be opened again once it is corrected
});
on("close-file", "click", () => {
  say("file-error", "");
  begin(startingInputs());
  byId("open").focus();
});
on("token-form", "submit", () => {
  setToken(byId("token").value.trim());
  start();
});
on("skip", "click", () => byId("results").focus());
addEventListener("keydown", form.stepByArrow);
addEventListener("popstate", beginFromAddress);
addEventListener("pageshow", (event) => event.persisted && beginFromAddress());
start();
