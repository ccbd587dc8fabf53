// The verdict and its checks. A result of an earlier design never shows as passing.
import { reveal } from "../edits.js";
import { html, useEffect } from "../preact/preact.min.js";
import { server, ui, update, useAnswer } from "../store.js";

function Inputs({ checkKey }) {
  const { answer, error } = useAnswer("check", { key: checkKey, inputs: "" }, server.design.digest);
  if (!answer) return html`<p class="aside">${error ?? "Trying each input…"}</p>`;
  if (!answer.inputs.length) return html`<p class="aside">No single dimension of the form changes this check.</p>`;
  return html`<p class="aside">To reduce the utilisation:</p>
    <ul class="easing">${answer.inputs.map(({ id, text, effect }) => html`<li>
      <button class="link" onClick=${() => reveal(id)}>${text}</button> <span class="aside">${effect}</span>
    </li>`)}</ul>`;
}

function Explanation({ check }) {
  const { answer } = useAnswer("check", { key: check.key }, `${server.design.digest} ${server.design.scene?.id}`);
  useEffect(() => {
    if (answer) update({ checkedParts: check.case ? [] : answer.parts, formulas: answer.formulas, checkLabel: check.label });
  }, [answer]);
  useEffect(() => () => update({ checkedParts: [], formulas: [] }), []);
  const place = [!check.case && answer?.parts.join(", ").replaceAll("_", " "), check.where].filter(Boolean).join("; ");
  return html`<div class="explanation">
    <p>Demand ${check.demand} ÷ capacity ${check.capacity} = ${check.utilisation}${check.state && ` (${check.state})`}</p>
    ${place && html`<p>Where: ${place}</p>`}
    <${Inputs} checkKey=${check.key} />
    <p class="aside">In the report: ${check.key}</p>
  </div>`;
}

function Check({ check, isCurrent }) {
  const isOpen = isCurrent && ui.check === check.key;
  const onClick = () => update(isOpen ? { check: "" } : { check: check.key, shownCase: check.case ?? "", lookAt: check.at });
  return html`
    <button class="check ${isCurrent ? check.tone : "waiting"}" data-check=${check.key} aria-expanded=${isOpen} disabled=${!isCurrent} onClick=${onClick}>
      <span>${check.label}${isCurrent && check.outcome !== "ok" && html` <b class="outcome">${check.outcome}</b>`}</span>
      <span class="bar"><div style=${{ width: `${100 * check.share}%` }} /></span>
      <span class="number">${check.utilisation}</span>
    </button>
    ${isOpen && html`<${Explanation} check=${check} />`}`;
}

const Notes = ({ notes }) => notes.length > 0 && html`<ul class="warnings">${notes.map((note) => html`<li>${note}</li>`)}</ul>`;
const Verdict = ({ tone, word, sentence }) => html`<p class="verdict ${tone}" role="status"><strong>${word}</strong>${sentence}</p>`;

function Summary({ summary }) {
  return html`
    <${Verdict} ...${summary} />
    <${Notes} notes=${summary.notes} />
    ${summary.checks.map((check) => html`<${Check} key=${check.key} check=${check} isCurrent />`)}
    ${summary.assumptions.length > 0 && html`<details><summary>Assumptions</summary>${summary.assumptions.map((text) => html`<p class="aside">${text}</p>`)}</details>`}`;
}

function Result({ result }) {
  const { summary, isCurrent, time } = result;
  if (isCurrent) return html`<section id="result"><h2>By FE${server.design.isOwnPart ? "" : " and by hand"}</h2><${Summary} summary=${summary} /></section>`;
  return html`<section id="result">
    <h2>By FE</h2>
    <${Verdict} tone="warning" word="OUT OF DATE" sentence="The design, one of its files or liftwright has changed since the run of ${time}. Run again." />
    <details><summary>The checks of that earlier design</summary>${summary.checks.map((check) => html`<${Check} check=${check} isCurrent=${false} />`)}</details>
  </section>`;
}

function Problems({ problems }) {
  return html`<section id="problems">
    <h2>${server.design.isValid ? "To correct" : "To fill in or correct, before any check"}</h2>
    <ul>${problems.map(({ id, place, text }) => html`<li>
      ${id ? html`<button class="link" onClick=${() => reveal(id)}>${place}</button>` : place} <span class="error">${text}</span>
    </li>`)}</ul>
  </section>`;
}

export function Progress({ run }) {
  const subject = run.isOfThis ? "" : `${run.design}: `;
  if (run.isRunning) return html`<p id="progress" role="status"><progress /> ${subject}${run.progress}</p>`;
  if (run.sized && run.isOfThis && run.isCurrent && !ui.dialog) {
    return html`<p role="status">The sizing has ended. <button onClick=${() => update({ dialog: { kind: "size" } })}>Show it</button></p>`;
  }
  return run.error && run.isOfThis && run.isCurrent && html`<p id="run-error" class="error" role="alert">The ${run.kind === "size" ? "sizing" : "run"} gave no result: ${run.error}</p>`;
}

export function Checks() {
  const { design, result, run } = server, isJudged = result?.isCurrent;
  return html`<aside id="checks" aria-label="Checks">
    ${run && html`<${Progress} run=${run} />`}
    ${design.problems.length > 0 && html`<${Problems} problems=${design.problems} />`}
    ${result && html`<${Result} result=${result} />`}
    ${!isJudged && html`<div id="notes"><${Notes} notes=${design.notes} /></div>`}
    ${!isJudged && design.hand && html`<section id="hand"><h2>By hand</h2><${Summary} summary=${design.hand} /></section>`}
    ${!isJudged && design.isOwnPart && !design.problems.length && !run?.isRunning && html`<p id="trial" class="aside">
      ${design.isTrying ? "Trying the supports and loads on a rough mesh…" : "Run gives this part's checks."}
    </p>`}
  </aside>`;
}
