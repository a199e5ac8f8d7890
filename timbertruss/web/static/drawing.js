// The truss, coloured by utilisation. It is drawn in pixels, so that its figures stay readable at any width.

import { element, svgElement } from "./dom.js";

const MARGIN = { side: 38, above: 26, below: 44 };
const HIGHEST = 380;
const LONGEST_NAME = 3;
// A joint shows as much as there is room for, between the two that lie closest.
const JOINT_STYLES = [
  { named: true, labelled: true, width: 70, height: 24, gap: 24 },
  { named: false, labelled: true, width: 46, height: 24, gap: 24 },
  { named: false, labelled: false, width: 18, height: 18, gap: 8 },
  { named: false, labelled: false, width: 10, height: 10, gap: 0 },
];
const LETTER = { width: 7, height: 14 };
const NOT_CHECKED = "#ffffff";

function projection(members, width) {
  const points = members.flatMap((member) => member.line);
  const [left, bottom] = [0, 1].map((axis) => Math.min(...points.map((point) => point[axis])));
  const [right, top] = [0, 1].map((axis) => Math.max(...points.map((point) => point[axis])));
  const scale = Math.min((width - 2 * MARGIN.side) / (right - left), HIGHEST / (top - bottom));
  return {
    scale,
    height: scale * (top - bottom) + MARGIN.above + MARGIN.below,
    at: ([x, z]) => ({ x: width / 2 + scale * (x - (left + right) / 2), y: MARGIN.above + scale * (top - z) }),
  };
}

function overlap(one, other) {
  const across = 2 * Math.abs(one.x - other.x) < one.width + other.width;
  return across && 2 * Math.abs(one.y - other.y) < one.height + other.height;
}

/** A member that fails is striped too, and one that was not checked is hollow. */
function bar({ name, line, depth_mm, utilisation }, view, oblique) {
  const [start, end] = line.map(view.at);
  const ends = { x1: start.x, y1: start.y, x2: end.x, y2: end.y };
  const width = oblique ? 3 : Math.min(Math.max(view.scale * depth_mm, 3), 18);
  const stroke = (style, attributes) => svgElement("line", { ...ends, class: style, ...attributes });
  return svgElement(
    "g",
    { class: "member" },
    svgElement("title", {}, `${name}: ${utilisation.text}`),
    stroke("edge", { "stroke-width": width + 1.5 }),
    stroke("", { "stroke-width": width, stroke: utilisation.colour ?? NOT_CHECKED }),
    ...(utilisation.fails ? [stroke("stripes", { "stroke-width": width })] : []),
  );
}

/** The most utilised come first. A label for which there is no room is left to the table. */
function* labels(members, view, taken) {
  const worstFirst = members.toSorted((a, b) => (b.utilisation.value ?? 1) - (a.utilisation.value ?? 1));
  for (const { line, utilisation } of worstFirst) {
    const [start, end] = line.map(view.at);
    const size = { width: LETTER.width * utilisation.label.length + 6, height: LETTER.height + 2 };
    const along = (share) => ({ x: start.x + share * (end.x - start.x), y: start.y + share * (end.y - start.y) });
    const places = [0.5, 0.35, 0.65].map((share) => ({ ...along(share), ...size }));
    const box = places.find((place) => !taken.some((other) => overlap(place, other)));
    if (!box) continue;
    taken.push(box);
    yield svgElement(
      "g",
      { class: utilisation.fails ? "label fails" : "label" },
      svgElement("rect", { ...size, x: box.x - size.width / 2, y: box.y - size.height / 2, rx: 3 }),
      svgElement("text", { x: box.x, y: box.y }, utilisation.label),
    );
  }
}

function support({ x, y, height }) {
  return svgElement("path", { class: "support", d: `M${x} ${y + height / 2}l9 15h-18z` });
}

function jointBoxes(joints, view) {
  const boxesOf = (style) => joints.map((joint) => ({ ...view.at(joint.at), ...style }));
  const fits = (style) => {
    const boxes = boxesOf({ ...style, width: style.width + style.gap });
    const isCrowded = boxes.some((box, index) => boxes.slice(0, index).some((other) => overlap(box, other)));
    return !isCrowded && !(style.named && joints.some((joint) => joint.name.length > LONGEST_NAME));
  };
  return boxesOf(JOINT_STYLES.find(fits) ?? JOINT_STYLES.at(-1));
}

function jointButton({ name, utilisation }, box, onJoint) {
  const { named, labelled } = box;
  const described = `Joint ${name}, utilisation ${utilisation.text}`;
  const button = element("button", { type: "button", class: "joint", "aria-label": described, title: described });
  button.textContent = labelled ? utilisation.label : utilisation.fails ? "✗" : "";
  if (named) button.prepend(element("small", {}, name));
  button.classList.toggle("plain", !labelled);
  button.classList.toggle("fails", utilisation.fails);
  button.style.setProperty("--colour", utilisation.colour ?? NOT_CHECKED);
  button.style.setProperty("--size", `${box.width}px`);
  button.style.left = `${box.x}px`;
  button.style.top = `${box.y}px`;
  button.addEventListener("click", () => onJoint(name));
  return button;
}

export function draw(container, { members, joints, oblique }, onJoint) {
  const width = container.clientWidth;
  const view = projection(members, width);
  const boxes = jointBoxes(joints, view);
  const picture = svgElement(
    "svg",
    { width, height: view.height, "aria-hidden": "true" },
    ...boxes.filter((_, index) => joints[index].supported).map(support),
    ...members.map((member) => bar(member, view, oblique)),
    ...labels(members, view, [...boxes]),
  );
  const focused = [...container.children].indexOf(document.activeElement);
  const buttons = joints.map((joint, index) => jointButton(joint, boxes[index], onJoint));
  container.replaceChildren(picture, ...buttons);
  container.children[focused]?.focus();
}

export function legendItems(classes) {
  const item = (style, text, colour) => {
    const swatch = element("i", { class: style });
    swatch.style.setProperty("--colour", colour);
    return element("li", {}, swatch, text);
  };
  const ofClass = ([most, colour]) => (most ? item("", `≤ ${most}`, colour) : item("striped", "✗ fails", colour));
  return [
    ...classes.map(ofClass),
    item("", "? not checked", NOT_CHECKED),
    element("li", { class: "hint" }, "Click a joint for its drawing and checks."),
  ];
}
