// The controls around the 3D view.
/* global Field */
import { Menu, Switch } from "../controls.js";
import { html } from "../preact/preact.min.js";
import { update } from "../store.js";
import { VIEWS, showFrom } from "./camera.js";

export function ViewMenu({ stage, bounds }) {
  return html`<${Menu} label="View" id="views">
    ${Object.keys(VIEWS).map((name, k) => html`<button onClick=${() => showFrom(stage, bounds, name)}>${name} <span class="aside">${k + 1}</span></button>`)}
  <//>
  <button class="to-whole" title="Show the whole (F)" onClick=${() => showFrom(stage, bounds)}>Fit</button>`;
}

export function SectionMenu({ stage, section, onChange }) {
  const cutAlong = (axis) => onChange({ axis, share: 0.5, sign: stage.direction.getComponent(axis) < 0 ? -1 : 1 });
  return html`<${Menu} label=${section ? html`<b>Cut</b>` : "Cut"} id="cut" title="Section plane" stays>
    <div class="row">
      <button aria-pressed=${!section} onClick=${() => onChange(null)}>none</button>
      ${[..."xyz"].map((name, axis) => html`<button aria-pressed=${section?.axis === axis} onClick=${() => cutAlong(axis)}>${name}</button>`)}
      <button disabled=${!section} onClick=${() => onChange({ ...section, sign: -section.sign })}>Flip</button>
    </div>
    <input type="range" aria-label="Place of the section plane" min="0" max="1" step="0.005" disabled=${!section} value=${section?.share ?? 0.5}
      onInput=${({ target }) => onChange({ ...section, share: target.valueAsNumber })} />
  <//>`;
}

// `hidden` lists the solids' names, so that a solid stays hidden from the model to its fields.
export function SolidsMenu({ solids, hidden }) {
  const names = solids.map(({ word }) => word), isAnyHidden = names.some((name) => hidden.includes(name));
  const toggle = (name, isShown) => update({ hidden: isShown ? hidden.filter((each) => each !== name) : [...hidden, name] });
  return html`<${Menu} label=${isAnyHidden ? html`<b>Solids</b>` : "Solids"} id="solids-shown" stays>
    ${solids.map(({ word, label, colour }) => html`<div class="row spread">
      <${Switch} isOn=${!hidden.includes(word)} onChange=${(isShown) => toggle(word, isShown)}>${colour && html`<i class="swatch" style=${{ background: colour }} />`} ${label}<//>
      <button class="small" aria-label="Show only ${label}" onClick=${() => update({ hidden: names.filter((name) => name !== word) })}>only</button>
    </div>`)}
    <button disabled=${!isAnyHidden} onClick=${() => update({ hidden: [] })}>Show all</button>
  <//>`;
}

export function FieldTools({ field, look, change, onPeak }) {
  function chooseQuantity({ target: { value: quantity } }) {
    const needsShape = field.motionOf(quantity) !== "displacement" && !look.deformation;
    change({ quantity, low: undefined, high: undefined, deformation: needsShape ? 50 : look.deformation });
  }
  return html`<div class="row wraps tools">
    <select id="quantity" aria-label="Quantity" value=${field.shown.quantity} onChange=${chooseQuantity}>
      ${field.quantities.map((name) => html`<option value=${name}>${Field.titleOf(name)}</option>`)}
    </select>
    <button class="to-peak" onClick=${onPeak}>Jump to the peak</button>
    <label class="row">deformation <input type="range" min="0" max="100" value=${look.deformation} onInput=${({ target }) => change({ deformation: target.valueAsNumber })} />
      <span class="scale">× ${field.scale}</span></label>
    <${Switch} isOn=${look.hasMarkers} onChange=${(hasMarkers) => change({ hasMarkers })}>loads<//>
    ${field.solids.length > 1 && html`<${Switch} isOn=${look.explodes} onChange=${(explodes) => change({ explodes })}>explode<//>`}
  </div>`;
}

export function Legend({ field, look, change }) {
  const { legend } = field;
  const end = (name, label) => html`<label class="row spread">${label}
    <input type="number" step="any" placeholder=${Field.figure(legend[name])} defaultValue=${look[name] ?? ""} key=${field.shown.quantity}
      onInput=${({ target }) => change({ [name]: Number.isFinite(target.valueAsNumber) ? target.valueAsNumber : undefined })} /></label>`;
  return html`<div class="row legend">
    <div class="grows">
      <div class="ramp" style=${{ background: legend.ramp }} />
      <div class="ticks">${legend.ticks.map(({ text, left, className }) => html`<span class=${className} style=${{ left }}>${text}</span>`)}</div>
    </div>
    <${Menu} label=${legend.isSet ? html`<b>Legend</b>` : "Legend"} id="legend" stays>
      ${end("high", "Highest")}${end("low", "Lowest")}
      <label class="row spread">Colours <select value=${look.bands} onChange=${({ target }) => change({ bands: Number(target.value) })}>
        ${[0, 6, 10, 16].map((bands) => html`<option value=${bands}>${bands ? `${bands} bands` : "smooth"}</option>`)}
      </select></label>
      <p class="aside">Magenta is above the scale, and grey below it.</p>
    <//>
  </div>`;
}
