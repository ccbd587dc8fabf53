// Where to start: a recent design, a machine, or a file.
import { command } from "./edits.js";
import { html, useState } from "./preact/preact.min.js";
import { server, update, useAnswer } from "./store.js";

const EXAMPLE_NAMES = { part: "Lug from a script", "c-hook": "C-hook", clevis: "Clevis with a loose pin" };
const nameOf = (example) => EXAMPLE_NAMES[example] ?? example[0].toUpperCase() + example.slice(1).replace("-", " ");

async function go(name, body) {
  update({ dialog: null });
  await command(name, body);
}

function Recent({ name, title, path, time, isSaved, isOpen, result, onDiscard }) {
  return html`<tr>
    <td><button class="link" onClick=${() => go("open", { name })}>${title}</button><div class="aside">${path}</div></td>
    <td>${time}</td>
    <td>${isSaved ? "saved" : html`<strong>unsaved changes</strong> ${!isOpen && html`<button class="small" onClick=${onDiscard}>Discard</button>`}`}</td>
    <td class="outcome ${result?.tone}">${result?.word ?? html`<span class="aside">not run</span>`}</td>
  </tr>`;
}

export function Designs() {
  const [discarded, setDiscarded] = useState(0), { answer: recent = [], error } = useAnswer("recent", {}, `${server.design?.revision} ${server.result?.id} ${discarded}`);
  const discard = (name) => command("discard", { name }).then(() => setDiscarded(discarded + 1));
  return html`
    <h2>Your own part</h2>
    <p>Drop a STEP file or a design file anywhere on this page, or use <em>Open a file</em>.</p>
    <h2>A new design</h2>
    <div id="examples">${server.examples.map((machine) => html`<button onClick=${() => go("new", { machine })}>${nameOf(machine)}</button>`)}</div>
    ${error && html`<p class="error">${error}</p>`}
    ${recent.length > 0 && html`<h2>Recent designs</h2>
      <table id="recent">
        <thead><tr><th>design</th><th>last used</th><th>file</th><th>result by FE</th></tr></thead>
        <tbody>${recent.map((design) => html`<${Recent} key=${design.name} ...${design} onDiscard=${() => discard(design.name)} />`)}</tbody>
      </table>`}
    ${server.design?.can.revert && html`<p><button id="revert" onClick=${() => go("history", { way: "revert" })}>Take the open design back to its saved file</button></p>`}`;
}
