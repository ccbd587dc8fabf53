// The page holds no design of its own: each change goes to the server, and what comes back is shown.
import { checksOf } from "./checks.js";
import { clearForm, showForm } from "./form.js";
import { showOwnPart, showSolidNames, startOwnPart } from "./own_part.js";
import { command, compareWith, follow } from "./run.js";
import { frameAgain, showSolids } from "./solids.js";
import { ask, byId, complain, latest, make } from "./tools.js";

const IDLE = 1200; // ms without a change, before the slower jobs start
const notes = { design: [], solids: [], trial: [] };
let state = {}, timer, waiting = {}, turn = Promise.resolve();

function note(kind, lines) {
  notes[kind] = lines;
  byId("notes").replaceChildren(...[...new Set(Object.values(notes).flat())].map((line) => make("li", {}, line)));
}

const drawSolids = latest(async () => {
  const { digest } = state, scene = await ask("scene").catch((error) => ({ notes: state.problems.length ? [] : [error.message] }));
  note("solids", scene.notes);
  if (!scene.bodies) return;
  showSolids(scene);
  showSolidNames(scene.solids);
  byId("solids").classList.toggle("busy", digest !== state.digest);
});

const lookCloser = latest(async () => {
  const { digest, isOwnPart } = state;
  if (state.problems.length) return;
  const found = await ask(isOwnPart ? "trial" : "sketches").catch(() => null);
  if (!found || digest !== state.digest) return;
  if (isOwnPart) return note("trial", found.notes);
  const figure = ([name, svg]) =>
    make("figure", {}, make("figcaption", {}, `The inputs of ${name}`), make("img", { alt: name, src: `data:image/svg+xml;base64,${svg}` }));
  byId("sketches").replaceChildren(...Object.entries(found).map(figure));
});

function show(next) {
  const isChanged = next.digest !== state.digest || next.path !== state.path;
  if (next.path !== state.path) {
    clearForm();
    frameAgain();
    byId("sketches").replaceChildren();
    follow();
  }
  state = next;
  byId("machine").replaceChildren(new Option("New machine…", ""), ...state.machines.map((name) => new Option(name)));
  if (!document.body.classList.toggle("open", Boolean(state.path))) return;
  byId("path").textContent = `${state.isSaved ? "saved" : "not saved"}: ${state.path}`;
  byId("run").disabled = state.problems.length > 0;
  note("design", showForm(state.form, state.problems, set).map(({ key, cause, remedy }) => `${key}: ${cause}. ${remedy}`));
  const faults = [make("p", { className: "error" }, `No checks: see ${state.problems.map(({ key }) => key).join(", ")}.`)];
  byId("hand").replaceChildren(...(state.isOwnPart && state.hand ? [] : state.hand ? checksOf("By hand", state.hand) : faults));
  showOwnPart(state);
  compareWith(state.digest);
  if (!isChanged) return;
  note("trial", []);
  byId("solids").classList.add("busy");
  drawSolids();
  clearTimeout(timer);
  timer = setTimeout(lookCloser, IDLE);
}

// One after another, so that Save and Run follow the change that was typed just before.
function inTurn(job) {
  turn = turn.then(() => (complain(""), job())).catch((error) => complain(error.message));
}

const send = (name, body, query) => inTurn(async () => show(await ask(name, query, body)));

// A dragged slider sends only its latest value.
function set(key, value) {
  const isFirst = !Object.keys(waiting).length;
  waiting[key] = value;
  if (!isFirst) return;
  inTurn(async () => {
    const changes = waiting;
    waiting = {};
    show(await ask("edit", {}, { set: changes }));
  });
}

const open = (file) => file && send("upload", file, { name: file.name });

startOwnPart((edit) => send("edit", edit));
byId("machine").onchange = ({ target }) => target.value && send("new", { machine: target.value });
byId("open").onchange = ({ target }) => (open(target.files[0]), (target.value = ""));
byId("save").onclick = () => send("save", {});
for (const name of ["run", "cancel"]) byId(name).onclick = () => inTurn(() => command(name));
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => (event.preventDefault(), open(event.dataTransfer.files[0]));
send("state");
