// One joint's drawing and checks, in a dialog.

import { post } from "./api.js";
import { byId, element, setText, table, utilisationCell } from "./dom.js";

const COLUMNS = ["Where", "Utilisation", "Check", "Demand / limit", "Combination", "Clause"];
let request = new AbortController();

/** As an image, in which nothing can run. */
function figure({ svg, caption }, name) {
  const source = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  const image = element("img", { src: source, alt: `Joint ${name}, with its timbers, plates and dowels` });
  return element("figure", {}, image, element("figcaption", { class: "note" }, caption));
}

function checkRow(check) {
  const { item, utilisation, figures, combination, clause } = check;
  return [item, utilisationCell(utilisation), check.check, figures, combination, clause];
}

function contents({ drawings, checks }, name) {
  const figures = drawings.map((each) => figure(each, name));
  const listing = element("div", { class: "scroll", tabindex: 0 }, table(COLUMNS, checks.map(checkRow)));
  return [
    ...(drawings.length ? figures : [element("p", {}, "This node has no plates to draw.")]),
    checks.length ? listing : element("p", {}, "Nothing was checked at this node."),
  ];
}

export async function showJoint(model, name) {
  request.abort();
  request = new AbortController();
  const { signal } = request;
  const body = byId("joint-body");
  setText("joint-title", `Joint ${name}`);
  body.replaceChildren(element("p", { class: "note", role: "status" }, "Drawing…"));
  byId("joint").showModal();
  try {
    const joint = await (await post("page/joint", model, { node: name }, signal)).json();
    body.replaceChildren(...contents(joint, name));
  } catch (error) {
    if (!signal.aborted) body.replaceChildren(element("p", { class: "error", role: "alert" }, error.message));
  }
}
