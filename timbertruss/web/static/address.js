// The inputs in the page's address. Those of the form are its query. A file's whole model is its fragment,
// which may be longer than a server would take.

import { setAt, typed, valueAt } from "./keys.js";

const START = {
  code: "EC5",
  truss: { shape: "triangular", web: "falling-posts", span_m: 16, spacing_m: 5, snow_ground_kN_m2: 1.2 },
  joints: { law: "manser" },
};

/** Inputs are a `model`, the name of its `file`, whether to `search`, and a `target` beta. */
export function startingInputs() {
  return { model: structuredClone(START), file: null, search: false, target: null };
}

function modelIn(text) {
  let model = null;
  try {
    model = JSON.parse(text);
  } catch {
    // It is refused below.
  }
  if (model?.constructor !== Object) throw new Error("The model in this address is damaged or cut short.");
  return model;
}

/** `paths` maps each field's name to its key's path. */
export function readAddress(paths) {
  const inputs = startingInputs();
  const fragment = new URLSearchParams(location.hash.slice(1));
  if (fragment.has("model")) {
    inputs.model = modelIn(fragment.get("model"));
    inputs.file = fragment.get("file") || "in the address";
  } else if (location.hash) {
    throw new Error("The end of this address is damaged or cut short.");
  }
  const query = new URLSearchParams(location.search);
  for (const [name, text] of query) {
    if (query.getAll(name).length > 1) throw new Error(`This address gives “${name}” twice.`);
    if (name === "search") inputs.search = text !== "false";
    else if (name === "target_beta") inputs.target = typed(text) ?? null;
    else if (paths.has(name)) setAt(inputs.model, paths.get(name), typed(text));
    else throw new Error(`This address has “${name}”, which is no input of this page.`);
  }
  return inputs;
}

export function writeAddress(inputs, paths, isNew = false) {
  const query = new URLSearchParams();
  for (const [name, path] of inputs.file ? [] : paths) {
    const value = valueAt(inputs.model, path);
    if (value !== undefined || valueAt(START, path) !== undefined) query.set(name, value ?? "");
  }
  if (inputs.search) query.set("search", "true");
  if (inputs.target !== null) query.set("target_beta", inputs.target);
  const address = new URL(location);
  address.search = query;
  address.hash = inputs.file ? new URLSearchParams({ file: inputs.file, model: JSON.stringify(inputs.model) }) : "";
  if (isNew && address.href !== location.href) history.pushState(null, "", address);
  else history.replaceState(null, "", address);
}
