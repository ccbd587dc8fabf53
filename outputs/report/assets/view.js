// The report's controls for its fields in 3D. `data` has a case for each of the `elements`.
/* global Field, Stage */
/* exported showFields */
"use strict";

function showField(element, field) {
  const part = (selector) => element.querySelector(selector), make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const [select, slider, markers] = ["select", "input[type=range]", "input[type=checkbox]"].map(part);
  const canvas = part("canvas"), stage = new Stage(canvas);

  function addBox(text, checked) {
    const box = make("input", { type: "checkbox", checked }), label = make("label");
    label.append(box, ` ${text}`);
    part(".controls").append(label);
    return box;
  }
  const solids = field.solids.map((name) => addBox(name, true)), explode = solids.length ? addBox("explode", false) : {};

  function tick({ text, left, className }) {
    const span = make("span", { textContent: text, className });
    span.style.left = left;
    return span;
  }

  function update({ target } = {}) {
    if (target === select && field.motionOf(select.value) !== "displacement" && slider.value === "0") slider.value = 50;
    const hidden = solids.flatMap((box, k) => (box.checked ? [] : [k]));
    field.show({ quantity: select.value, deformation: slider.valueAsNumber, explodes: explode.checked, hidden, hasMarkers: markers.checked });
    part(".scale").textContent = `× ${field.scale}`;
    part(".ramp").style.background = field.legend.ramp;
    part(".ticks").replaceChildren(...field.legend.ticks.map(tick));
    part(".capped").hidden = !field.legend.isCapped;
    stage.redraw();
  }

  function showWhole() {
    stage.cut = null;
    stage.showWhole(field.bounds);
  }

  select.append(...field.quantities.map((name) => new Option(Field.titleOf(name), name)));
  part(".controls").oninput = update;
  part(".to-peak").onclick = () => field.lookAt(stage);
  part(".to-whole").onclick = showWhole;
  canvas.onpointermove = canvas.onclick = (event) => void (event.buttons || (part("output").textContent = field.read(stage, event)));
  element.classList.add("ready");
  field.putOn(stage);
  update();
  showWhole();
  stage.draw();
}

async function showFields(data, elements) {
  if (!Stage.renderer) return; // the still pictures stay
  for (const [k, element] of [...elements].entries()) showField(element, await Field.load(data, data.cases[k]));
}
