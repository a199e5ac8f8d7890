// Building elements. Whatever is handed in as a child becomes text, never markup.

export const byId = (id) => document.getElementById(id);

function filled(made, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svgElement(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function setText(id, text) {
  byId(id).textContent = text;
}

/** An element that shows only while it has something to say. */
export function say(id, text) {
  setText(id, text);
  byId(id).hidden = !text;
}

export function table(columns, rows) {
  const head = element("tr", {}, ...columns.map((name) => element("th", { scope: "col" }, name)));
  const body = rows.map((cells) => element("tr", {}, ...cells.map((cell) => element("td", {}, cell))));
  return element("table", {}, element("thead", {}, head), element("tbody", {}, ...body));
}

export function utilisationCell(utilisation) {
  return element("span", { class: utilisation.fails ? "figure fails" : "figure" }, utilisation.text);
}

/** Fills a <details> with a list, and hides it if that is empty. */
export function showList(id, title, lines) {
  const details = byId(id);
  details.hidden = lines.length === 0;
  details.querySelector("summary").textContent = `${title} (${lines.length})`;
  details.querySelector("ul").replaceChildren(...lines.map((line) => element("li", {}, line)));
}
