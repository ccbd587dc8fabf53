// Size: the lightest design that passes, among the values that the user allows.
import { Dialog, Switch } from "../controls.js";
import { command, edit } from "../edits.js";
import { html } from "../preact/preact.min.js";
import { server, ui, update, useAnswer } from "../store.js";
import { Progress } from "./checks.js";

// As `--vary` takes it.
function settingOf({ id, families, family, low, high, count }) {
  return `${id}=${families ? (family ?? families[0][0]) : `${low}..${high}${count ? `:${count}` : ""}`}`;
}

function Range({ input, change }) {
  if (input.families) {
    return html`<select aria-label="Sections for ${input.label}" value=${input.family ?? input.families[0][0]} onChange=${({ target }) => change({ family: target.value })}>
      ${input.families.map(([name, words]) => html`<option value=${name}>${words}</option>`)}
    </select>`;
  }
  const box = (name, label, placeholder) => html`<label>${label}
    <input value=${input[name]} placeholder=${placeholder} onInput=${({ target }) => change({ [name]: target.value })} /></label> `;
  return html`${box("low", "from")}${box("high", "to")}${box("count", "values", "stock")}`;
}

function Outcome({ run }) {
  const { lines, values } = run.sized, hasWinner = Object.keys(values).length > 0;
  async function apply() {
    if (await edit({ set: values, digest: server.design.digest })) update({ dialog: null });
  }
  return html`<div id="sized">
    <p class="verdict ${hasWinner ? "pass" : "fail"}"><b>${lines[0]}</b></p>
    <p>It tried ${run.varied.join("; ")}.</p>
    ${lines.slice(1).map((line) => html`<p>${line}</p>`)}
    ${hasWinner && html`<button id="apply" class="main" onClick=${apply}>Take these values</button>`}
  </div>`;
}

export function SizeDialog() {
  const { answer: offered, error } = useAnswer("sizes", {}, server.design.digest);
  const inputs = (offered ?? []).map((input) => ({ ...input, ...ui.ranges[input.id] })), chosen = inputs.filter((input) => input.isChosen);
  const changer = ({ id }) => (changed) => update({ ranges: { ...ui.ranges, [id]: { ...ui.ranges[id], ...changed } } });
  const run = server.run?.kind === "size" && server.run.isOfThis && server.run.isCurrent && server.run;
  return html`<${Dialog} title="Find the lightest design">
    ${run?.sized && html`<${Outcome} run=${run} />`}
    <p>Choose what may change. Whatever passes the hand checks is run by FE from the lightest up, until one passes.</p>
    ${server.design.isScript && html`<p class="older">A face that is found by a point does not follow the parameters here. Take the values, look at the faces, and run.</p>`}
    ${error && html`<p class="error">${error}</p>`}
    ${offered?.length === 0 && html`<p class="error">This design has no dimensions to vary. Those of a STEP file are changed in CAD.</p>`}
    <div id="sizable"><table><tbody>${inputs.map((input) => html`<tr key=${input.id}>
      <td><${Switch} isOn=${input.isChosen} onChange=${(isChosen) => changer(input)({ isChosen })}>${input.label}<//></td>
      <td>${input.isChosen ? html`<${Range} input=${input} change=${changer(input)} />` : html`<span class="aside">${input.now}</span>`}</td>
    </tr>`)}</tbody></table></div>
    <p>${server.run?.isRunning
      ? html`<button onClick=${() => command("cancel")}>Cancel</button>`
      : html`<button id="start-size" class="main" disabled=${!chosen.length} onClick=${() => command("run", { vary: chosen.map(settingOf) })}>Size</button>`}</p>
    ${run && html`<${Progress} run=${run} />`}
  <//>`;
}
