// The 3D view: the solids as they stand now, or the fields of one case of the last run.
/* global Field, Stage */
import { Switch, classes } from "../controls.js";
import { html, useEffect, useLayoutEffect, useMemo, useRef, useState } from "../preact/preact.min.js";
import { Panel } from "../findings/panel.js";
import { ask, server, ui, update, useAnswer } from "../store.js";
import { planeOf, sectionOf, steer } from "./camera.js";
import { Model, floats } from "./model.js";
import { PickBar, activeCase, isSameFace, pick } from "./picking.js";
import { FieldTools, Legend, SectionMenu, SolidsMenu, ViewMenu } from "./tools.js";

const DRAG = 4; // pixels; a longer move turns the view, and picks nothing

// The cases that can be shown: those of a run under way, or else the last result's.
export function shownRun() {
  const { run, result } = server;
  return run?.kind === "run" && run.isOfThis && run.isRunning ? run : result;
}

// What `load` gives for this key. The last one stays until the next has come, and is then given back.
function useLoaded(key, load) {
  const [loaded, setLoaded] = useState({});
  useEffect(() => {
    let isWanted = true;
    if (key) load().then((thing) => isWanted && setLoaded({ key, thing }), (error) => isWanted && update({ message: error.message }));
    return () => (isWanted = false);
  }, [key]);
  useEffect(() => () => loaded.thing?.dispose(), [loaded]);
  return loaded;
}

async function loadModel() {
  const scene = await ask("scene");
  return scene && new Model(scene);
}

async function loadField(run, key) {
  const data = await ask("field", { run: run.id, case: key });
  return Field.load(data, data.cases[0]);
}

// The values on the section plane, once it has stopped moving. They lie a hair inside, or the plane would cut them away too.
function useSectionValues(field, section, query) {
  const [still, setStill] = useState(null);
  useEffect(() => {
    const timer = setTimeout(setStill, 250, section);
    return () => clearTimeout(timer);
  }, [section]);
  const at = field && section && section === still ? section.sign * (planeOf(section, field.bounds).constant - 1e-4 * field.size) : null;
  const { answer } = useAnswer("cut", at !== null && { ...query, axis: section.axis, at }, server.result?.id);
  return useMemo(() => {
    if (!answer?.solids.length) return null;
    const others = Object.fromEntries(Object.entries(answer.others).map(([name, packed]) => [name, floats(packed)]));
    return { solids: answer.solids, points: floats(answer.points), stress: floats(answer.stress), motions: others, scalars: others };
  }, [answer]);
}

function solidsOf(thing) {
  const labelOf = (word, name) => (name ? (server.design.isOwnPart ? name : name.replaceAll("_", " ")) : `solid ${word}`);
  if (thing instanceof Model) return thing.solids.map(({ word, name, colour }) => ({ word, colour, label: labelOf(word, name) }));
  return thing.solids.map((word) => ({ word, label: labelOf(word, /^\d+$/.test(word) ? "" : word) }));
}

// The faces of the case in hand are tinted by what they get, and those of the tree's selection stand out.
function showModel(model, hidden, hasEdges) {
  const { marks, scene } = server.design, { faces = {}, markers = [], points = [], boxes = [], kept } = (scene.isCurrent && marks) || {};
  const ofCase = markers.filter((marker) => marker.case === activeCase());
  const has = (name, face) => faces[name]?.some(([solid, group]) => isSameFace({ solid, group }, face));
  const chosen = ui.selected.startsWith("faces.") ? ui.selected.slice("faces.".length) : markers.find(({ id }) => id === ui.selected)?.face;
  function roleOf(face) {
    if (ui.picks.some((each) => isSameFace(each, face))) return "picked";
    return has(chosen, face) ? "selected" : ofCase.find((marker) => has(marker.face, face))?.kind;
  }
  const positions = model.solids.map((_, k) => k), isMeant = (k) => ui.checkedParts.includes(model.solids[k].name) || ui.selected === `solid ${k + 1}`;
  const inFocus = positions.filter(isMeant), leftOut = kept?.length < positions.length;
  model.show({ hidden, hasEdges, roleOf, inFocus: inFocus.length || !leftOut ? inFocus : kept });
  if (marks || !scene.isCurrent) model.showSymbols(ofCase, points, boxes);
}

// The camera stays while a dimension changes, unless the solids outgrow the view or shrink in it.
function useFraming(stage, thing) {
  const framed = useRef();
  useLayoutEffect(() => {
    if (!stage || !thing) return;
    thing.putOn(stage);
    const isFramed = framed.current?.containsBox(thing.bounds) && framed.current.getSize(new THREE.Vector3()).length() < 1.6 * thing.size;
    if (!isFramed) stage.showWhole((framed.current = thing.bounds.clone().expandByScalar(0.02 * thing.size)));
    return () => thing.group.removeFromParent();
  }, [stage, thing]);
}

function CaseList({ run, shown }) {
  return html`<select id="shown" aria-label="What the view shows" value=${shown?.key ?? ""} onChange=${({ target }) => update({ shownCase: target.value, check: "" })}>
    <option value="">Solids</option>
    ${run?.cases.map(({ key, label }) => html`<option value=${key}>Stress: ${label}</option>`)}
  </select>`;
}

export function Viewer() {
  const { design } = server, run = shownRun(), shown = run?.cases.find(({ key }) => key === ui.shownCase);
  const canvas = useRef(), output = useRef(), pressed = useRef(), [stage, setStage] = useState(), [section, setSection] = useState(null);
  const [look, setLook] = useState({ quantity: "von_mises", deformation: 0, explodes: false, hasMarkers: true, hasEdges: false, hasOutline: true, bands: 0 });
  const change = (changes) => setLook({ ...look, ...changes });

  const loadedModel = useLoaded(design.scene?.id, loadModel), fieldKey = shown && `${run.id} ${shown.key}`;
  const loadedField = useLoaded(fieldKey, () => loadField(run, shown.key));
  const field = shown && loadedField.key === fieldKey ? loadedField.thing : null, model = shown ? null : loadedModel.thing, thing = field ?? model;
  const solids = thing ? solidsOf(thing) : [], hidden = solids.flatMap(({ word }, k) => (ui.hidden.includes(word) ? [k] : []));
  const isModelCurrent = design.scene?.isCurrent && loadedModel.key === design.scene.id;

  const sectionValues = useSectionValues(field, section, { run: run?.id, case: shown?.key });
  field?.setSection(sectionValues);
  field?.show({ ...look, hidden, ...(field.quantities.includes(look.quantity) ? {} : { quantity: "von_mises", low: undefined, high: undefined }) });
  if (model && design.scene) showModel(model, hidden, look.hasOutline);
  useLayoutEffect(() => setStage(new Stage(canvas.current)), []);
  useFraming(stage, thing);
  useLayoutEffect(() => void (output.current.textContent = ""), [thing, look.quantity]);
  // Without a graphics card a drawing takes long, so a key that is typed must not cause one.
  useLayoutEffect(() => {
    if (stage) stage.cut = section && thing ? planeOf(section, thing.bounds) : null;
    stage?.redraw();
  }, [stage, thing, section, sectionValues, look, String(hidden), model?.looks]);

  function lookAt(point) {
    field.lookAt(stage, point);
    setSection(stage.cut && sectionOf(stage.cut, field.bounds));
  }
  useLayoutEffect(() => {
    if (!field || !ui.lookAt) return;
    lookAt(ui.lookAt);
    ui.lookAt = null;
  });

  const under = (event) => {
    const hit = stage.hit(event, model.meshes);
    return hit && !hit.object.userData.isCutFace ? hit : null;
  };
  function onPointerMove(event) {
    if (event.buttons || !thing) return;
    const found = model && under(event)?.object.userData;
    output.current.textContent = field ? field.read(stage, event) : found ? (found.face?.about ?? solids[found.solid].label) : "";
    if (model?.highlight(found)) stage.redraw();
  }
  function onClick(event) {
    if (Math.hypot(event.clientX - pressed.current.clientX, event.clientY - pressed.current.clientY) > DRAG) return;
    if (field) return onPointerMove(event);
    const hit = model && design.isOwnPart && isModelCurrent && under(event);
    pick(hit?.object?.userData.face, event.shiftKey || event.ctrlKey || event.metaKey, hit?.point?.toArray());
  }
  function onKeyDown(event) {
    if (event.key === "Escape") pick(null, false);
    if (thing && !event.ctrlKey && !event.metaKey && !event.altKey && steer(stage, thing.bounds, event.key)) event.preventDefault();
  }

  const isOld = shown ? !run.isCurrent : !isModelCurrent, isWaiting = shown ? !field : design.isBusy || design.scene?.isCurrent;
  const remark = shown ? "These fields are of an earlier design." : design.scene ? "These solids are of an earlier design." : "There are no solids to show.";
  return html`<section id="middle" aria-label="3D view" class=${classes(thing && !isOld && "ready")}>
    <div class="row wraps tools">
      <${CaseList} run=${run} shown=${shown} />
      <${ViewMenu} stage=${stage} bounds=${thing?.bounds ?? new THREE.Box3(new THREE.Vector3(), new THREE.Vector3(1, 1, 1))} />
      <${SectionMenu} stage=${stage} section=${section} onChange=${setSection} />
      ${solids.length > 1 && html`<${SolidsMenu} solids=${solids} hidden=${ui.hidden} />`}
      ${shown ? html`<${Switch} isOn=${look.hasEdges} onChange=${(hasEdges) => change({ hasEdges })}>mesh<//>`
        : html`<${Switch} isOn=${look.hasOutline} onChange=${(hasOutline) => change({ hasOutline })}>edges<//>`}
    </div>
    ${field && html`<${FieldTools} field=${field} look=${look} change=${change} onPeak=${() => lookAt(undefined)} />`}
    ${shown && html`<p id="peak">${shown.about}</p>`}
    <div id="stage">
      <canvas id="solids" ref=${canvas} tabindex="0" class=${classes(isOld && (shown || !isWaiting) && "old")} role="application"
        aria-label="The model. Arrow keys turn it, + and - zoom, 1 to 7 are the standard views, and F shows the whole."
        onPointerDown=${(event) => (pressed.current = event)} onPointerMove=${onPointerMove} onClick=${onClick} onKeyDown=${onKeyDown}
        onPointerLeave=${() => model?.highlight(null) && stage.redraw()} />
      <div class="over">
        ${!Stage.renderer && html`<p class="older">This browser has no WebGL, so it cannot draw the model.</p>`}
        ${isOld && (shown || !isWaiting) ? html`<p class="older">${remark}</p>` : (!thing || isOld) && html`<p class="aside"><progress /> Building…</p>`}
        ${field?.legend.isCapped && !field.legend.isSet && html`<p class="aside">Magenta: a stress singularity, where the value depends on the mesh.</p>`}
      </div>
      <output ref=${output} />
    </div>
    ${field && html`<${Legend} field=${field} look=${look} change=${change} />`}
    ${model && design.isOwnPart && html`<${PickBar} faces=${isModelCurrent ? model.faces : []} />`}
    <${Panel} shown=${shown} />
  </section>`;
}
