// The design as a tree. Each node opens to its fields, which are edited in place.
import { FileButton, Menu, classes } from "../controls.js";
import { edit, nodesOf } from "../edits.js";
import { openFiles } from "../files.js";
import { html } from "../preact/preact.min.js";
import { server, ui, update } from "../store.js";
import { addBolts, attach, needsFace, withPicks } from "../view/picking.js";
import { Field } from "./fields.js";

const hasErrors = (node) => [...nodesOf(node)].some((each) => each.errors.length || each.fields.some((field) => field.errors.length));
const isAction = ({ path }) => path.length === 4 && path[2] in server.design.kinds;

// A joint starts with the solids whose faces are picked, or else with two that touch and have no entry yet.
function solidsForJoint() {
  const picked = [...new Set(ui.picks.map(({ word }) => word))];
  const taken = [...nodesOf()].flatMap((node) => node.fields).filter(({ path }) => path.at(-1) === "solids").map(({ texts }) => String(texts.toSorted()));
  return picked.length === 2 ? picked : server.design.pairs.find((pair) => !taken.includes(String(pair.toSorted())));
}

function add({ id, path }) {
  if (id === "faces") return edit(withPicks({ op: "pick", path }));
  if (id === "bolts" && ui.picks.length) return addBolts(false);
  const solids = ["joints", "welds"].includes(id) && solidsForJoint();
  return edit({ op: "add", path, values: solids ? { solids } : undefined });
}

function AddButton({ node }) {
  const kinds = node.path.length === 3 && server.design.kinds[node.path[2]], title = `Add a ${node.adds}`;
  if (!kinds) return html`<button class="small" aria-label=${title} title=${title} onClick=${() => add(node)}>Add</button>`;
  return html`<${Menu} label="Add" title=${title}>
    ${!ui.picks.length && html`<p class="aside">Click a face in the 3D view first.</p>`}
    ${Object.entries(kinds).map(([kind, words]) => html`<button disabled=${needsFace(kind) && !ui.picks.length} onClick=${() => attach(node.path, kind)}>${words}</button>`)}
  <//>`;
}

function Extras({ node }) {
  const takesFaces = node.is_removable && (isAction(node) ? node.fields.some(({ path }) => path.at(-1) === "face") : node.path.length === 2 && node.path[0] === "faces");
  const moveToPicks = async () => (await edit(withPicks({ op: "pick", path: node.path }))) && update({ picks: [] });
  return html`
    ${node.id === "part" && html`<div class="source row spread"><span>${server.design.source}</span>
      ${!server.design.isScript && html`<${FileButton} id="revise" accept=".step,.stp" onFiles=${(files) => openFiles(files, "revision")}>Revised STEP…<//>`}
    </div>`}
    ${takesFaces && html`<p><button class="small" disabled=${!ui.picks.length} onClick=${moveToPicks}>Move to the picked faces</button></p>`}`;
}

function Contents({ node }) {
  return html`
    ${node.notes.map((note) => html`<p class="aside">${note}</p>`)}
    ${node.fields.map((field) => html`<${Field} key=${field.id} field=${field} />`)}
    <${Extras} node=${node} />
    ${node.children.map((child) => html`<${Node} key=${child.id} node=${child} />`)}`;
}

function Node({ node }) {
  const isWrong = hasErrors(node), isOpen = ui.opened[node.id] ?? (node.is_open || isWrong);
  const open = (wanted) => (ui.opened = { ...ui.opened, [node.id]: wanted });

  // A node that an error has opened must not close under the cursor when the error is corrected.
  function onFocusIn({ target, currentTarget }) {
    open(true);
    update(target.closest(".node") === currentTarget.parentElement ? { selected: node.id } : {});
  }
  return html`<section id="node-${node.id}" class=${classes("node", ui.selected === node.id && "selected", isWrong && "has-errors")}>
    <div class="row">
      <button class="title repeats" aria-expanded=${isOpen} onClick=${() => (open(!isOpen), update({ selected: node.id }))}>
        <span class="name">${node.label}</span> ${!isOpen && html`<span class="summary">${node.summary}</span>`}
      </button>
      ${node.adds && html`<${AddButton} node=${node} />`}
      ${node.is_removable && html`<button class="small remove" aria-label="Remove ${node.label}" title="Remove" onClick=${() => edit({ op: "remove", path: node.path })}>×</button>`}
    </div>
    ${node.errors.map((error) => html`<p class="error">${error}</p>`)}
    ${isOpen && html`<div class="contents" onFocusIn=${onFocusIn}><${Contents} node=${node} /></div>`}
  </section>`;
}

export function Tree() {
  return html`<aside id="tree" aria-label="The design">
    <${Contents} node=${server.design.tree} />
    <p class="aside">A value in grey is assumed until you enter one.</p>
  </aside>`;
}
