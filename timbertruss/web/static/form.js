// The form shows some of a model's keys. An edit changes one key, so a file keeps all its others.

import { startingInputs } from "./address.js";
import { byId, element, setText, svgElement } from "./dom.js";
import { setAt, typed, valueAt } from "./keys.js";

const SITE_WINDS = ["wind_speed_m_s", "wind_reference_kN_m2", "wind_peak_kN_m2"];
const UNIFORM_WINDS = ["wind_pressure_kN_m2", "wind_uplift_kN_m2"];
const fields = [...document.querySelectorAll("[data-path]")];
const shapesWithEaves = new Set();

export const paths = new Map(fields.map((field) => [field.id, field.dataset.path]));

function shapeChoice(shape) {
  const heights = [...shape.timber, ...shape.steel].flat().map(([, z]) => z);
  const middle = (Math.min(...heights) + Math.max(...heights)) / 2;
  const path = (lines) => lines.map((ends) => `M${ends.map(([x, z]) => `${x} ${middle - z}`).join("L")}`).join("");
  const picture = svgElement(
    "svg",
    { viewBox: "-0.4 -2.3 10.8 4.6", "aria-hidden": "true" },
    svgElement("path", { class: "timber", d: path(shape.timber) }),
    svgElement("path", { class: "steel", d: path(shape.steel) }),
  );
  const radio = element("input", { type: "radio", name: "shape", value: shape.name });
  return element("label", {}, radio, picture, element("span", {}, shape.name.replace(/-(?=raised)/, ", ")));
}

export function offer(choices) {
  byId("shapes").replaceChildren(...choices.shapes.map(shapeChoice));
  for (const shape of choices.shapes) if (shape.has_eaves) shapesWithEaves.add(shape.name);
  for (const [id, names] of Object.entries(choices.lists)) {
    byId(id).append(...names.map((name) => new Option(name, name)));
  }
}

/** A file may hold what the list does not offer, such as a timber or an annex of its own. */
function select(list, value = "") {
  list.querySelector(".own")?.remove();
  if ([...list.options].some((option) => option.value === value)) {
    list.value = value;
    return;
  }
  const own = element("option", { class: "own", disabled: "" }, value.title ?? value);
  list.append(own);
  own.selected = true;
}

function applies(field, model) {
  if (field.id === "eave_height_m") return shapesWithEaves.has(model.truss?.shape);
  return field.id !== "annex" || model.code !== "SIA265";
}

/** A key that is given is never hidden. */
function showWhatApplies(model) {
  for (const field of fields) {
    const isIdle = !applies(field, model) && valueAt(model, field.dataset.path) === undefined;
    field.closest(".field")?.toggleAttribute("hidden", isIdle);
  }
}

export function fill({ model, file, search }) {
  for (const field of fields) {
    const value = valueAt(model, field.dataset.path);
    if (field.id === "shape") for (const radio of field.elements) radio.checked = radio.value === value;
    else if (field instanceof HTMLSelectElement) select(field, value);
    else field.value = value ?? "";
  }
  showWhatApplies(model);
  const usual = startingInputs().model;
  const isUnusual = (field) => valueAt(model, field.dataset.path) !== valueAt(usual, field.dataset.path);
  byId("more").open ||= fields.some((field) => byId("more").contains(field) && isUnusual(field));
  const hasSiteWind = SITE_WINDS.some((key) => model.truss?.[key]);
  for (const id of UNIFORM_WINDS) byId(id).placeholder = hasSiteWind ? "from the site" : "0";
  byId("search").checked = search;
  byId("truss-fields").hidden = !model.truss;
  byId("opened").hidden = !file;
  setText("file-name", file ?? "");
  const kept = "Whatever else it gives is kept, though the form does not show it.";
  setText("file-note", model.truss ? kept : "It draws its own members, so change it in the file.");
}

/** Takes the value of the control that was changed into the inputs. */
export function take(control, inputs) {
  if (control.id === "search") {
    inputs.search = control.checked;
    return;
  }
  const { model } = inputs;
  setAt(model, control.closest("[data-path]").dataset.path, typed(control.value));
  if (control.name === "shape" || control.id === "code") {
    for (const field of fields.filter((each) => !applies(each, model))) {
      setAt(model, field.dataset.path, undefined);
      field.value = "";
    }
  }
  showWhatApplies(model);
}

const autoFields = (model) =>
  fields.filter((field) => {
    const hasNoEaves = field.id === "eave_height_m" && (!applies(field, model) || model.truss?.shape === "scissor");
    return "auto" in field.dataset && !hasNoEaves;
  });

export function leavesChoices(model) {
  return Boolean(model.truss) && autoFields(model).some((field) => valueAt(model, field.dataset.path) === undefined);
}

/** `chosen` holds the values that were taken for empty fields, as far as they are known. */
export function showChosen(model, chosen = {}) {
  byId("eave_height_m").placeholder = "none";
  for (const field of autoFields(model)) field.placeholder = field.id in chosen ? `auto: ${chosen[field.id]}` : "auto";
}

/** The arrow keys step a number. A field of type "number" would read "1,5" as 15 in some browsers. */
export function stepByArrow(event) {
  const field = event.target;
  const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
  if (!direction || !field.dataset.step) return;
  const from = typed(field.value) ?? typed(field.placeholder.replace("auto:", ""));
  if (typeof from !== "number") return;
  event.preventDefault();
  field.value = Number(Math.max(from + direction * field.dataset.step, 0).toFixed(6));
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

export function clearErrors() {
  for (const field of document.querySelectorAll("[aria-invalid]")) {
    byId(field.getAttribute("aria-describedby")).remove();
    field.removeAttribute("aria-invalid");
    field.removeAttribute("aria-describedby");
  }
}

export function markField(field, message) {
  const id = `${field.id}-error`;
  (field.closest(".field") ?? field).append(element("p", { id, class: "field-error", role: "alert" }, message));
  field.setAttribute("aria-invalid", "true");
  field.setAttribute("aria-describedby", id);
  field.closest("details")?.setAttribute("open", "");
}

function fieldOf(error) {
  const path = error.path.join(".");
  const field = fields.find((each) => each.dataset.path === path);
  return field?.dataset.or && !field.value ? byId(field.dataset.or) : field;
}

function labelOf(key) {
  return paths.has(key) ? `“${byId(key).labels[0].firstChild.textContent.trim()}”` : key;
}

/** A message speaks of keys, and the form has labels. */
export function withLabels(message) {
  return byId("truss-fields").hidden ? message : message.replace(/\b\w+_\w+\b/g, labelOf);
}

/** Puts an error beside its field. Returns false if the form has none for it. */
export function showError(error) {
  const field = fieldOf(error);
  if (!field || field.closest("[hidden]")) return false;
  const cause = withLabels(error.message.replace(/^[\w.]+: /, ""));
  const isMissing = field.value === "" && (cause.endsWith("is missing") || field.id !== error.path.at(-1));
  markField(field, isMissing ? "give a value" : cause);
  return true;
}
