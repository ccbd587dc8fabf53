// Below the 3D view: a check's formulas, the forces, tables and curves of a case, and the sketches that show which length an input is.
import { classes, svgAddress } from "../controls.js";
import { run } from "../header.js";
import { h, html } from "../preact/preact.min.js";
import { server, ui, update, useAnswer } from "../store.js";

const mathOf = (node) => (typeof node === "string" ? node : h(node[0], node[1], ...node.slice(2).map(mathOf)));

function Formula({ title, source, lines }) {
  return html`<div class="step">
    <div class="about"><b>${title}</b><span class="aside">${source}</span></div>
    <div class="formula">${lines.map(mathOf)}</div>
  </div>`;
}

function Grid({ title, headings, rows, numeric, flagged, notes }) {
  const align = (k) => classes(numeric.includes(headings[k]) && "number");
  return html`<div class="scroll"><table>
    <caption>${title}</caption>
    <thead><tr>${headings.map((heading, k) => html`<th class=${align(k)}>${heading}</th>`)}</tr></thead>
    <tbody>${rows.map((row, n) => html`<tr class=${classes(flagged.includes(n) && "flagged")}>${row.map((cell, k) => html`<td class=${align(k)}>${cell}</td>`)}</tr>`)}</tbody>
  </table>${notes.map((note) => html`<p class="aside">${note}</p>`)}</div>`;
}

const Figures = ({ figures }) =>
  Object.entries(figures).map(([title, svg]) => html`<figure><figcaption>${title}</figcaption><img alt=${title} src=${svgAddress(svg)} /></figure>`);

function Waiting({ error }) {
  return error ? html`<p class="error">${error}</p>` : html`<progress />`;
}

function CaseDetails({ shown, children }) {
  const { result } = server, { key, label } = result.cases.find((each) => each.key === shown?.key) ?? result.cases[0];
  const { answer, error } = useAnswer("tables", { run: result.id, case: key });
  return html`<p class=${result.isCurrent ? "aside" : "older"}>${label}${result.isCurrent ? "" : ": of an earlier design. Run again."}</p>
    ${answer ? children(answer) : html`<${Waiting} error=${error} />`}`;
}

const Tables = ({ shown }) => html`<${CaseDetails} shown=${shown}>${({ grids }) => grids.map((grid) => html`<${Grid} ...${grid} />`)}<//>`;

const Curves = ({ shown }) => html`<${CaseDetails} shown=${shown}>${({ curves, hasLoadPath }) => html`
  ${!hasLoadPath && html`<p>This case needed no nonlinear analysis, so it has no load–displacement curve yet.
    <button disabled=${server.run?.isRunning} onClick=${() => run({ collapse: true })}>Run up to failure</button></p>`}
  <${Figures} figures=${curves} />`}<//>`;

function Sketches() {
  const { answer, error } = useAnswer("sketches", !server.design.isBusy && {}, server.design.digest);
  const titled = ([name, svg]) => [`The inputs of ${name.replaceAll("_", " ")}`, svg];
  return answer ? html`<${Figures} figures=${Object.fromEntries(Object.entries(answer).map(titled))} />` : html`<${Waiting} error=${error} />`;
}

export function Panel({ shown }) {
  const hasResult = server.result?.cases.length > 0 && !(server.run?.isRunning && server.run.isOfThis);
  const panels = { ...(hasResult && { "Forces and tables": Tables, Curves }), ...(!server.design.isOwnPart && { "Sketches of the inputs": Sketches }) };
  const toggle = (name) => update({ panel: ui.panel === name ? "" : name });
  return html`
    ${ui.formulas.length > 0 && html`<div id="formulas" tabindex="0"><p class="aside">${ui.checkLabel}</p>${ui.formulas.map((formula) => html`<${Formula} ...${formula} />`)}</div>`}
    <nav id="panels" class="row">${Object.keys(panels).map((name) => html`<button class="repeats" aria-expanded=${ui.panel === name} onClick=${() => toggle(name)}>${name}</button>`)}</nav>
    ${panels[ui.panel] && html`<div id="panel" tabindex="0"><${panels[ui.panel]} shown=${shown} /></div>`}`;
}
