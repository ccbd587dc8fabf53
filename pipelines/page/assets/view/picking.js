// The faces that are picked on an own part, and what they can be given.
import { Menu } from "../controls.js";
import { edit } from "../edits.js";
import { html } from "../preact/preact.min.js";
import { server, ui, update } from "../store.js";

export const needsFace = (kind) => !["gravity", "spin"].includes(kind);
export const isSameFace = (a, b) => a.solid === b.solid && a.group === b.group;
export const withPicks = (change) => ({ ...change, picks: ui.picks.map(({ solid, group }) => [solid, group]), scene: ui.picks[0]?.scene });

const cases = () => server.design.tree.children.find(({ id }) => id === "cases")?.children ?? [];

// The position of the case that was last touched in the tree.
let touched = { mark: "", number: 0 };
export function activeCase() {
  const [, number] = ui.selected.match(/^cases\.(\d+)/) ?? [], { mark } = server.design;
  if (number || touched.mark !== mark) touched = { mark, number: Number(number ?? 0) };
  return Math.max(Math.min(touched.number, cases().length - 1), 0);
}

export async function attach(path, kind) {
  const change = { op: "attach", path, kind };
  if (await edit(needsFace(kind) ? withPicks(change) : change)) update({ picks: [], point: null });
}

// With `adds`, the face joins those that are picked, or leaves them.
export function pick(face, adds, point = null) {
  const others = adds ? ui.picks.filter((each) => !face || !isSameFace(each, face)) : [];
  const isDropped = !face || (adds && others.length < ui.picks.length);
  update({ picks: isDropped ? others : [...others, face], point: isDropped ? null : point });
}

function addAtPoint(table) {
  const at = ui.point.map((coordinate) => `${Number(coordinate.toFixed(2))} mm`);
  edit({ op: "add", path: [table], values: table === "probes" ? at : { at } });
  pick(null, false);
}

export async function addBolts(every) {
  if (await edit(withPicks({ op: "bolt", path: ["bolts"], every }))) update({ picks: [], point: null });
}

function Actions() {
  const number = activeCase(), { kinds } = server.design;
  const menu = (table, label) => html`<${Menu} label=${label} id="add-${table}">
    ${Object.entries(kinds[table]).filter(([kind]) => needsFace(kind)).map(([kind, words]) => html`<button onClick=${() => attach(["cases", number, table], kind)}>${words}</button>`)}
  <//>`;
  return html`
    ${cases().length > 0 && html`${menu("supports", "Support")}${menu("loads", "Load")}`}
    ${ui.picks.every(({ about }) => about.includes("Ø")) && html`<${Menu} label="Bolts" id="add-bolts">
      <button onClick=${() => addBolts(true)}>in every hole of this size</button>
      <button onClick=${() => addBolts(false)}>in the picked holes</button>
    <//>`}
    ${ui.point && html`<button onClick=${() => addAtPoint("probes")}>Probe</button><button onClick=${() => addAtPoint("sections")}>Section</button>`}
    <button aria-label="Pick nothing" title="Pick nothing (Esc)" onClick=${() => pick(null, false)}>×</button>`;
}

// The list reaches the faces that are hidden, and all of them from the keyboard.
export function PickBar({ faces }) {
  const { picks } = ui, isPicked = (face) => picks.some((each) => isSameFace(each, face));
  const about = picks.length > 1 ? `${picks.length} faces are picked.` : picks[0]?.about;
  return html`<div id="picks" class="row wraps">
    <span id="face">${about ?? "Click a face to give it a support or a load. Shift-click picks several."}</span>
    ${cases().length > 1 && html`<select aria-label="Load case" value=${activeCase()} onChange=${({ target }) => update({ selected: `cases.${target.value}` })}>
      ${cases().map(({ label }, k) => html`<option value=${k}>${label}</option>`)}
    </select>`}
    <${Menu} label="Faces" id="faces" stays>
      ${faces.map((face) => html`<label class="switch"><input type="checkbox" checked=${isPicked(face)} onChange=${() => pick(face, true)} /> ${face.about}</label>`)}
    <//>
    ${picks.length > 0 && html`<${Actions} />`}
  </div>`;
}
