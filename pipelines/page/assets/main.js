// The page is drawn from the server's design alone. Each change goes to the server, and what comes back is drawn.
import { Dialog } from "./controls.js";
import { Designs } from "./designs.js";
import { command, finishTyping, hasUnsentTyping, sendWhatIsLeft, yieldTyping } from "./edits.js";
import { openFiles } from "./files.js";
import { Banners, Header, run } from "./header.js";
import { Tree } from "./inputs/tree.js";
import { html, render } from "./preact/preact.min.js";
import { Checks } from "./findings/checks.js";
import { SizeDialog } from "./findings/size.js";
import { isIdle, server, start, ui } from "./store.js";
import { Viewer } from "./view/viewer.js";

function RoleDialog({ file }) {
  return html`<${Dialog} title="Is this a revision?">
    <p>${file.name} may be a revision of ${server.design.source}, or another part. The open design is kept either way.</p>
    <p class="row">
      <button onClick=${() => openFiles([file], "revision")}>A revision: keep the set-up</button>
      <button onClick=${() => openFiles([file], "new")}>Another part: start afresh</button>
    </p>
  <//>`;
}

function App() {
  const { design } = server, { dialog } = ui;
  document.title = design ? `${design.isSaved ? "" : "• "}${design.title} · liftwright` : "liftwright";
  return html`
    <${Header} />
    <${Banners} />
    ${design && html`<main key=${design.mark} aria-busy=${!isIdle() || hasUnsentTyping() || design.isBusy} inert=${ui.isStopped}>
      <${Tree} /><${Viewer} /><${Checks} />
    </main>`}
    ${design === null && html`<div id="welcome"><${Designs} /></div>`}
    ${dialog?.kind === "designs" && html`<${Dialog} title="Designs"><${Designs} /><//>`}
    ${dialog?.kind === "size" && design && html`<${SizeDialog} key=${design.mark} />`}
    ${dialog?.kind === "role" && html`<${RoleDialog} file=${dialog.file} />`}
  `;
}

function onShortcut(event) {
  const history = (way) => () => command("history", { way });
  const actions = { s: () => command("save"), enter: () => run(), y: history("redo"), z: history(event.shiftKey ? "redo" : "undo") };
  const action = (event.ctrlKey || event.metaKey) && !event.altKey && server.design && !ui.dialog && actions[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}

// By the second click of a double click the page has been drawn again, and another button may lie under the pointer.
function ignoreSecondClick(event) {
  if (event.detail > 1 && event.target.closest("button:not(.repeats)")) event.stopPropagation();
}

document.addEventListener("click", ignoreSecondClick, { capture: true });
document.addEventListener("keydown", onShortcut);
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => (event.preventDefault(), openFiles([...event.dataTransfer.files])));
document.addEventListener("visibilitychange", () => document.hidden && (sendWhatIsLeft(), finishTyping()));
addEventListener("pagehide", sendWhatIsLeft);
const root = document.body.appendChild(Object.assign(document.createElement("div"), { id: "page" }));
start(() => render(html`<${App} />`, root), yieldTyping);
