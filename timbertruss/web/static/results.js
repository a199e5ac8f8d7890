// The verdict, the figures and the lists of one design.

import { byId, element, setText, showList, table, utilisationCell } from "./dom.js";
import { draw, legendItems } from "./drawing.js";
import { showJoint } from "./joint.js";

const MARKS = { pass: "✓", open: "?", fail: "✗" };
let shown = null;

const whole = (value) => Math.round(value).toLocaleString("en").replaceAll(",", "\u202f");
const openJoint = (name) => showJoint(shown.sized, name);

function redraw() {
  const drawing = byId("drawing");
  if (shown && drawing.clientWidth) draw(drawing, shown, openJoint);
}

let drawnWidth = 0;
new ResizeObserver(([{ contentRect }]) => {
  if (contentRect.width !== drawnWidth) requestAnimationFrame(redraw);
  drawnWidth = contentRect.width;
}).observe(byId("drawing"));

function showFigures({ governing, quantities, prices, surcharged }) {
  byId("utilisation").replaceChildren(governing ? utilisationCell(governing.utilisation) : "–");
  setText("governing", governing?.what ?? "Nothing could be checked.");
  setText("mass", `${whole(quantities.mass_kg)} kg`);
  const steel = `${whole(quantities.steel_kg)} kg of steel`;
  setText("amounts", `${quantities.timber_m3.toFixed(2)} m³ of timber, ${steel}, ${quantities.dowels} dowels`);
  setText("cost", whole(quantities.cost));
  const rates = `${prices.timber_per_m3} a m³, ${prices.steel_per_kg} a kg of steel, ${prices.per_dowel} a dowel`;
  setText("prices", `At placeholder prices: ${rates}${surcharged ? "; more for a higher grade" : ""}`);
}

function showTables({ members, joints }) {
  const memberRow = (each) => [each.name, utilisationCell(each.utilisation), each.section, each.material, each.check];
  const memberColumns = ["Member", "Utilisation", "Section, mm", "Material", "Governing check"];
  byId("members").lastElementChild.replaceChildren(table(memberColumns, members.map(memberRow)));
  const jointRow = (each) => {
    const button = element("button", { type: "button" }, each.name);
    button.addEventListener("click", () => openJoint(each.name));
    return [button, utilisationCell(each.utilisation), each.check];
  };
  const jointColumns = ["Joint", "Utilisation", "Governing check"];
  byId("joints").lastElementChild.replaceChildren(table(jointColumns, joints.map(jointRow)));
}

function showLoads({ load_cases, has_wind }) {
  const noWind = has_wind ? [] : [" ", element("strong", {}, "There is no wind in this model.")];
  byId("loads").replaceChildren(`Load cases: ${load_cases.join(", ") || "none"}.`, ...noWind);
}

export function showDesign(view) {
  shown = view;
  const { tone, headline, reasons } = view.verdict;
  byId("design").hidden = false;
  byId("verdict").className = tone;
  setText("headline", `${MARKS[tone]} ${headline}`);
  setText("reasons", [...reasons, view.bracing].join(" "));
  byId("legend").replaceChildren(...legendItems(view.classes));
  showFigures(view);
  showLoads(view);
  showTables(view);
  showList("not-checked", "Not checked", view.not_checked);
  showList("warnings", "Warnings", view.warnings);
  showList("assumptions", "Assumptions", view.assumptions);
  redraw();
}

/** In one line, for a screen reader and for a narrow screen. */
export function inShort({ verdict, governing, quantities }) {
  const utilisation = governing ? `utilisation ${governing.utilisation.label}, ` : "";
  return `${verdict.headline}: ${utilisation}${whole(quantities.mass_kg)} kg, cost ${whole(quantities.cost)}`;
}
