// Supports, loads, cases, materials and joints of the user's own part.
import { onPick, showCase } from "./solids.js";
import { ask, byId, complain, make } from "./tools.js";

const FORCE = { force: ["0 kN", "0 kN", "10 kN"] };
// Each with its list in a case, its kind, and the values that it starts with.
const KINDS = {
  "fixed support": ["supports", "fixed", {}],
  "sliding support": ["supports", "sliding", {}],
  "resting support (a floor that only pushes)": ["supports", "resting", {}],
  "bearing support (a pin or a shaft's seat)": ["supports", "bearing", {}],
  "support on average": ["supports", "held", { along: "z" }],
  "sling": ["supports", "sling", { to: ["0 mm", "0 mm", "1000 mm"] }],
  "elastic support (springs)": ["supports", "elastic", { stiffness: ["10 kN/mm", "10 kN/mm", "10 kN/mm"] }],
  "mass (its weight and inertia)": ["loads", "mass", { mass: "100 kg" }],
  "force": ["loads", "force", FORCE],
  "bearing load (a pin in a hole)": ["loads", "bearing", FORCE],
  "pressure": ["loads", "pressure", { pressure: "1 MPa" }],
  "moment": ["loads", "moment", { moment: ["0 N*m", "0 N*m", "100 N*m"] }],
};
let face, state, edit;
const chosenCase = () => Math.max(byId("case").selectedIndex, 0);

function showValues() {
  const rows = Object.entries(KINDS[byId("kind").value][2]).map(([key, start]) => {
    const inputs = [start].flat().map((value, k) => make("input", { name: key, value, ariaLabel: `${key} ${"xyz"[k]}` }));
    return make("div", {}, make("div", { className: "aside" }, inputs.length > 1 ? `${key}: x (red), y (green), z (blue)` : key), ...inputs);
  });
  byId("values").replaceChildren(...rows);
}

function unused(stem, isTaken) {
  let number = 1;
  while (isTaken(`${stem}-${number}`)) number++;
  return `${stem}-${number}`;
}

async function addAction() {
  const [list, kind, starts] = KINDS[byId("kind").value], typed = new FormData(byId("picked")), put = [];
  const values = Object.entries(starts).map(([key, start]) => [key, Array.isArray(start) ? typed.getAll(key) : typed.get(key)]);
  if (!face.name) {
    const { selector } = await ask("selector", { solid: face.solid, group: face.group });
    face.name = unused(face.kind, (name) => state.form.some(({ key }) => key.startsWith(`faces.${name}.`)));
    put.push([["faces", face.name], selector]);
  }
  edit({ put, append: [[["cases", chosenCase(), list], { face: face.name, kind, ...Object.fromEntries(values) }]] });
}

function showActions() {
  const number = chosenCase();
  const rows = ["supports", "loads"].flatMap((list) =>
    (state.cases[number]?.[list] ?? []).map((text, k) => {
      const onclick = () => edit({ remove: [["cases", number, list, k]] });
      return make("li", {}, text, make("button", { onclick, ariaLabel: `Remove ${text}` }, "×"));
    }),
  );
  byId("actions").replaceChildren(...rows);
  byId("nonlinear").checked = Boolean(state.cases[number]?.nonlinear);
  showCase(number);
}

export function showOwnPart(newState) {
  const number = newState.cases.length > state?.cases.length ? newState.cases.length - 1 : chosenCase();
  state = newState;
  byId("own").hidden = !state.isOwnPart;
  byId("case").replaceChildren(...state.cases.map(({ name }, k) => new Option(name, name, false, k === number)));
  showActions();
}

export function showSolidNames(names = []) {
  const joint = byId("joint");
  showActions();
  joint.hidden = names.length < 2;
  if (joint.dataset.names === JSON.stringify(names)) return;
  joint.dataset.names = JSON.stringify(names);
  [joint.elements.first, joint.elements.second].forEach((select, side) =>
    select.replaceChildren(...names.map((name, k) => new Option(name, k + 1, false, k === side))),
  );
  const rows = names.map((name, k) => {
    const keys = [`part.materials.${k + 1}`, `part.materials.${name}`];
    const { key, value } = state.form.find((entry) => keys.includes(entry.key)) ?? { key: keys[0], value: "" };
    const input = make("input", { className: "value", placeholder: "part.material", value, ariaLabel: `Material of ${name}` });
    input.onchange = () => edit({ set: { [key]: input.value } });
    return make("div", { className: "field" }, make("label", {}, name), input);
  });
  byId("materials").replaceChildren(...rows);
}

export function startOwnPart(send) {
  edit = send;
  byId("kind").append(...Object.keys(KINDS).map((name) => new Option(name)));
  byId("kind").onchange = showValues;
  byId("case").onchange = showActions;
  byId("nonlinear").onchange = ({ target }) => edit({ put: [[["cases", chosenCase(), "nonlinear"], target.checked]] });
  byId("add-case").onclick = () => {
    const name = unused("load", (taken) => state.cases.some((loadCase) => loadCase.name === taken));
    edit({ append: [[["cases"], { name }]] });
  };
  byId("picked").onsubmit = (event) => {
    event.preventDefault();
    addAction().catch((error) => complain(error.message));
  };
  byId("joint").onsubmit = (event) => {
    const { first, second, kind } = event.target.elements;
    event.preventDefault();
    edit({ append: [[["joints"], { solids: [first.value, second.value], kind: kind.value }]] });
  };
  onPick((picked) => {
    face = picked;
    byId("add").disabled = !face;
    byId("face").textContent = face ? `Picked: ${face.name || `a ${face.kind}`}` : "Click a face of the part.";
  });
}
