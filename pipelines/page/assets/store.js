// All that the page knows. `server` is the server's last word, and `ui` is only what is open, picked or being typed.
import { useEffect, useState } from "./preact/preact.min.js";

const POLL = 400; // ms
export const TAB = crypto.getRandomValues(new Uint32Array(2)).join("");

// What belongs to one design, and starts afresh with the next.
const unseen = () => ({ opened: {}, selected: "", picks: [], point: null, shownCase: "", check: "", checkedParts: [], formulas: [], ranges: {}, hidden: [], panel: "" });
export const ui = { message: "", work: "", dialog: null, isStopped: false, ...unseen() };
export let server = {};

let draw = () => {}, isDue = false, turn = Promise.resolve(), waiting = 0, asked = 0, onOthersChange = () => {};

export function update(changes = {}) {
  Object.assign(ui, changes);
  if (!isDue) queueMicrotask(() => ((isDue = false), draw()));
  isDue = true;
}

export async function request(name, query = {}, body = undefined) {
  const options = body === undefined ? {} : { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body) };
  const response = await fetch(`api/${name}?${new URLSearchParams(query)}`, options).catch(() => null);
  const isStopped = !response || response.status === 403;
  if (isStopped !== ui.isStopped) update({ isStopped });
  if (isStopped) throw new Error("The server has stopped, so that was not done.");
  if (!response.ok) throw new Error((await response.json().catch(() => ({}))).error ?? response.statusText);
  return response;
}

export const ask = async (...parts) => (await request(...parts)).json();

const governingCase = ({ summary, cases }) => summary.checks.find((check) => check.case)?.case ?? cases[0]?.key ?? "";

// The view turns to what is new: a run's fields, or changed solids.
export function take(state) {
  if (state.design?.mark !== server.design?.mark) Object.assign(ui, unseen());
  else if (state.result?.isCurrent && state.result.id !== server.result?.id) ui.shownCase ||= governingCase(state.result);
  if (state.design?.scene?.id !== server.design?.scene?.id) Object.assign(ui, { picks: [], point: null, shownCase: "" });
  server = state;
  update();
  return state;
}

export const isIdle = () => !waiting;

// One after another, so that Save and Run follow the change that was typed just before.
export function inTurn(job) {
  [waiting, asked] = [waiting + 1, asked + 1];
  update({ message: "" });
  turn = turn.then(job).catch((error) => void update({ message: error.message })).finally(() => (waiting--, update()));
  return turn;
}

// The answer of a poll is dropped if a command has gone out meanwhile, since that one's answer is newer.
async function poll() {
  const before = asked, state = waiting ? null : await ask("state", { has: server.stamp ?? "" }).catch(showUnlessStopped);
  if (state && "design" in state && asked === before) {
    if (state.design?.revision !== server.design?.revision) onOthersChange(state.design?.mark !== server.design?.mark);
    take(state);
  }
  setTimeout(poll, server.design?.isBusy ? POLL / 4 : POLL);
}

function showUnlessStopped(error) {
  if (!ui.isStopped) update({ message: error.message });
}

export function start(drawing, listener) {
  [draw, onOthersChange] = [drawing, listener];
  poll();
}

// The answer to a question, or null until it has come. It is asked again when the query or `version` changes.
export function useAnswer(name, query, version = "") {
  const key = query && JSON.stringify([name, query, version]), [found, setFound] = useState({});
  useEffect(() => {
    let isWanted = Boolean(key);
    const keep = (outcome) => isWanted && setFound({ key, ...outcome });
    if (key) ask(name, query).then((answer) => keep({ answer }), (error) => keep({ error: error.message }));
    return () => (isWanted = false);
  }, [key]);
  return key && found.key === key ? found : {};
}
