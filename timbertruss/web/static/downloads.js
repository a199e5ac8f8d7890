// The files of the design that is shown.

import { job, post, stageOf } from "./api.js";
import { byId, element, setText } from "./dom.js";

const KEPT_MS = 60_000;
let shown = null;

async function save(response, name) {
  name ??= /filename="(.+)"/.exec(response.headers.get("Content-Disposition"))[1];
  // As plain bytes, which no browser would open as a page of this server.
  const content = new Blob([await response.arrayBuffer()], { type: "application/octet-stream" });
  const link = element("a", { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEPT_MS);
  return name;
}

const showStage = (what) => (status) => setText("download-status", `${what}: ${stageOf(status)}…`);
const FILES = {
  "get-model": async ({ sized }, signal) => save(await post("v1/model", sized, {}, signal), "sized.toml"),
  "get-inputs": async ({ given }, signal) => save(await post("v1/model", given, {}, signal)),
  "get-report": async ({ given, sampling }, signal) =>
    save(await job("report", given, { reliability: true, ...sampling }, signal, showStage("Report"))),
  "get-shop": async ({ given }, signal) => save(await job("shop", given, {}, signal, showStage("Shop files"))),
};

async function download(button) {
  if (!shown || button.ariaDisabled === "true") return;
  const { view, signal } = shown;
  button.ariaDisabled = "true"; // a disabled button would lose the keyboard's focus
  try {
    const name = await FILES[button.id](view, signal);
    const warning = name.startsWith("DO-NOT-CUT") ? " This design cannot be built; its drawings say why." : "";
    setText("download-status", `Downloaded ${name}.${warning}`);
  } catch (error) {
    setText("download-status", signal.aborted ? "Cancelled, since the design has changed." : `✗ ${error.message}`);
  } finally {
    button.ariaDisabled = "false";
  }
}

for (const id of Object.keys(FILES)) byId(id).addEventListener("click", () => download(byId(id)));

/** Without a view, there is nothing to download. */
export function offerDownloads(view = null, signal = null) {
  shown = view && { view, signal };
  for (const id of Object.keys(FILES)) byId(id).disabled = !view;
  if (view) byId("get-inputs").hidden = !view.given.truss;
  else setText("download-status", "");
}
