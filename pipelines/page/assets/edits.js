// Edits on their way to the server. A box shows the server's value, unless it is being typed in or its edit is under way.
import { TAB, ask, inTurn, server, take, ui, update } from "./store.js";

const PAUSE = 900; // ms without a key, after which what is typed is sent
const underWay = [];
let typing = null, timer;

const boxId = (field, box) => `${server.design.mark} ${field.id} ${box}`;

export function shownText(field, box = 0) {
  const id = boxId(field, box);
  return (typing?.id === id ? typing : underWay.findLast((each) => each.id === id))?.edit.text ?? field.texts[box];
}

export const isBeingTyped = (field, box) => typing?.id === boxId(field, box);

// A slider keeps its ends while it is dragged.
export const shownSlider = (field) => (typing?.id === boxId(field, 0) && typing.isDragged ? typing.slider : field.slider);

function send(entry) {
  const last = underWay.at(-1);
  if (entry.id && last?.id === entry.id && !last.isSent) return void Object.assign(last, entry); // a slider's latest value is enough
  underWay.push(entry);
  return inTurn(async () => {
    try {
      entry.isSent = true;
      return take(await ask("edit", {}, entry.edit));
    } catch (error) {
      if (typing?.id === entry.id) typing = null;
      throw entry.label ? new Error(`${entry.label} was not set to "${entry.edit.text}": ${error.message}`) : error;
    } finally {
      underWay.splice(underWay.indexOf(entry), 1);
    }
  });
}

const stamped = (edit, revision = server.design.revision) => ({ ...edit, revision, tab: TAB });

function sendTyped() {
  clearTimeout(timer);
  if (!typing || typing.isSent) return;
  typing.isSent = true;
  send({ id: typing.id, label: typing.label, edit: typing.edit });
}

export function finishTyping() {
  sendTyped();
  typing = null;
  update();
}

export function cancelTyping() {
  clearTimeout(timer);
  typing = null;
  update();
}

// What was typed and has been sent must not cover a change from elsewhere. If another design comes, its box goes.
export function yieldTyping(isAnotherDesign) {
  if (typing?.isSent || isAnotherDesign) finishTyping();
}

export const hasUnsentTyping = () => Boolean(typing && !typing.isSent);

// A name is sent only when it is complete. All of one typing names the revision at which it began.
export function type(field, box, text, { isDragged = false } = {}) {
  const id = boxId(field, box), isName = field.op === "rename" || field.kind === "search" || field.path.at(-1) === "name";
  if (typing && (typing.id !== id || typing.isDragged !== isDragged)) finishTyping();
  const edit = stamped({ op: field.op, path: field.path, box, text }, typing?.edit.revision);
  typing = { id, edit, isDragged, label: field.label, slider: typing?.slider ?? field.slider };
  clearTimeout(timer);
  if (isDragged) sendTyped();
  else if (!isName) timer = setTimeout(sendTyped, PAUSE);
  update();
}

export function choose(field, box, text) {
  type(field, box, text);
  finishTyping();
}

export const sliderText = ({ unit }, value) => `${Number(value.toPrecision(10))} ${unit}`.trim();

export function* nodesOf(node = server.design.tree) {
  yield node;
  for (const child of node.children) yield* nodesOf(child);
}

// The step is taken from the value that the server has by then, which may be one that was typed a moment ago.
export function nudge(field, steps) {
  const { mark } = server.design;
  finishTyping();
  inTurn(async () => {
    const slider = server.design.mark === mark && [...nodesOf()].flatMap((node) => node.fields).find(({ id }) => id === field.id)?.slider;
    if (!slider) return;
    const value = slider.value + steps * slider.step, kept = Math.min(Math.max(value, Math.min(slider.low, slider.value)), Math.max(slider.high, slider.value));
    take(await ask("edit", {}, stamped({ op: "set", path: field.path, text: sliderText(slider, kept) })));
  });
}

// Opens the tree down to a field or a node, and puts the cursor there.
export function reveal(id) {
  const holds = (node) => [...nodesOf(node)].some((each) => each.id === id || each.fields.some((field) => field.id === id));
  const nodes = [...nodesOf()].filter(holds);
  update({ opened: { ...ui.opened, ...Object.fromEntries(nodes.map((node) => [node.id, true])) }, selected: nodes.at(-1)?.id ?? "" });
  setTimeout(() => {
    const node = document.getElementById(`node-${id}`), boxes = [...(node?.querySelectorAll(".value") ?? [])];
    const isToFillIn = (each) => each.closest(".wrong") || (!each.value && !each.title);
    const box = document.getElementById(`key-${id}`) ?? boxes.find(isToFillIn) ?? boxes[0] ?? node?.querySelector("button");
    (node ?? box)?.scrollIntoView({ block: "nearest" });
    box?.focus();
    box?.select?.();
  });
}

// Any edit but a typed value. What it adds is shown, ready to be filled in.
export async function edit(change) {
  const seen = stamped(change);
  finishTyping();
  const state = await send({ edit: seen });
  if (state?.added) reveal(state.added);
  return state;
}

export function command(name, body = {}) {
  const revision = server.design?.revision;
  finishTyping();
  return inTurn(async () => take(await ask(name, {}, { ...body, revision })));
}

// A closing tab gets no answers, so whatever is left goes in one message that outlives it.
export function sendWhatIsLeft() {
  const left = [...underWay, ...(typing ? [typing] : [])].filter((each) => !each.isSent);
  if (left.length) navigator.sendBeacon("api/edit", JSON.stringify({ edits: left.map((each) => each.edit) }));
  for (const each of left) each.isSent = true;
}
