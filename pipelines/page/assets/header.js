// The commands for the whole design, and the messages below them.
import { FileButton, Menu } from "./controls.js";
import { command } from "./edits.js";
import { download, openFiles } from "./files.js";
import { html } from "./preact/preact.min.js";
import { server, ui, update } from "./store.js";

const SOLVED_WHOLE = ["hook-block", "jib-crane", "scissor-lift", "bench-ride", "log-grapple"];

export const run = (options = {}) => command("run", options);

function Downloads() {
  const { result } = server, whyNot = !result ? "run first" : result.isCurrent ? "" : "out of date: run again";
  return html`<${Menu} label="Download" id="downloads">
    <button id="get-report" onClick=${() => download("report", "-report.html")}>Report ${whyNot && html`<span class="aside">(${whyNot})</span>`}</button>
    <button id="get-design" onClick=${() => download("design", ".toml")}>Design file</button>
    <button id="get-step" onClick=${() => download("step", "-step.zip")}>STEP files</button>
    <button id="get-drawings" onClick=${() => download("drawings", "-drawings.zip")}>Drawings</button>
  <//>`;
}

function RunButtons({ design }) {
  if (server.run?.isRunning) return html`<button id="cancel" onClick=${() => command("cancel")}>Cancel</button>`;
  return html`
    <button id="size" disabled=${!design.isValid} title="Find the lightest design that passes" onClick=${() => update({ dialog: { kind: "size" } })}>Size…</button>
    <button id="run" class="main" title="Finite-element analysis (Ctrl+Enter)" onClick=${() => run()}>Run</button>
    <${Menu} title="Other runs" id="other-runs">
      <button onClick=${() => run({ collapse: true })}>Run each case up to failure <span class="aside">(slower)</span></button>
      ${SOLVED_WHOLE.includes(design.machine) && html`<button onClick=${() => run({ assembly: true })}>Run the whole machine too <span class="aside">(slower)</span></button>`}
    <//>`;
}

function DesignCommands({ design }) {
  const history = (way) => () => command("history", { way });
  return html`
    <button id="undo" class="repeats" disabled=${!design.can.undo} title="Ctrl+Z" onClick=${history("undo")}>Undo</button>
    <button id="redo" class="repeats" disabled=${!design.can.redo} title="Ctrl+Y" onClick=${history("redo")}>Redo</button>
    <button id="save" title="Ctrl+S" onClick=${() => command("save")}>Save</button>
    <span id="path" class="aside" title=${design.path}>${design.isSaved ? "saved" : html`<strong>not saved</strong>`}: ${design.path}</span>
    <${Downloads} /><${RunButtons} design=${design} />`;
}

export function Header() {
  return html`<header inert=${ui.isStopped}>
    <strong>liftwright</strong>
    ${server.design && html`<button id="designs" onClick=${() => update({ dialog: { kind: "designs" } })}>Designs…</button>`}
    <${FileButton} id="open" accept=".toml,.step,.stp" onFiles=${openFiles}>Open a file…<//>
    ${server.design && html`<${DesignCommands} design=${server.design} />`}
  </header>`;
}

export function Banners() {
  const { design } = server;
  if (ui.isStopped) {
    return html`<p id="stopped" class="banner fail" role="alert">
      The server has stopped, so this page is out of date. Start liftwright serve again, and open the address that it prints. ${ui.message}
    </p>`;
  }
  return html`
    ${design?.unreadable && html`<p id="unreadable" class="banner fail" role="alert">
      The file was changed outside this page, and the page cannot follow it: ${design.unreadable}
    </p>`}
    <div class="toasts">
      ${ui.work && html`<p id="work" class="banner" role="status"><progress /> <span>${ui.work}</span></p>`}
      ${ui.message && html`<p id="message" class="banner fail" role="alert"><span>${ui.message}</span><button onClick=${() => update({ message: "" })}>OK</button></p>`}
      ${design?.notice && html`<p id="notice" class="banner warning" role="status">
        <span>${design.notice}</span><button onClick=${() => command("dismiss")}>OK</button>
      </p>`}
    </div>`;
}
