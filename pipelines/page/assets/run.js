// The run in the background: its progress, each case's stress as it converges, and its verdict.
/* global showFields */
import { checksOf } from "./checks.js";
import { ask, byId, latest, make } from "./tools.js";

const views = new Map(), reportAddress = byId("get-report").href;
let run = null, digest, shown = "";

async function showTab(key) {
  shown = key;
  byId("solids").hidden = byId("sketches").hidden = Boolean(key);
  for (const [viewKey, view] of views) view.hidden = viewKey !== key;
  for (const tab of byId("tabs").children) tab.classList.toggle("shown", tab.value === key);
  if (key && !views.has(key)) {
    const view = byId("view").content.firstElementChild.cloneNode(true);
    views.set(key, view);
    view.prepend(make("p", {}, `${key}: peak von Mises ${run.cases[key]}`));
    byId("fields").append(view);
    await showFields(await ask("field", { case: key }), [view]);
  }
}

function show() {
  const keys = Object.keys(run?.cases ?? {}), isOlder = Boolean(run) && run.digest !== digest;
  if (!keys.length) {
    views.clear();
    byId("fields").replaceChildren();
  }
  if (byId("tabs").children.length !== keys.length + 1) {
    byId("tabs").replaceChildren(...["", ...keys].map((value) => make("button", { value, onclick: () => showTab(value) }, value || "solids")));
    showTab(keys.includes(shown) ? shown : "");
  }
  byId("cancel").hidden = byId("progress").hidden = !run?.isRunning;
  byId("progress").lastElementChild.textContent = run?.progress ?? "";
  byId("fields").classList.toggle("stale", isOlder);
  byId("get-report")[run?.summary ? "setAttribute" : "removeAttribute"]("href", reportAddress);
  const body = run?.summary ? checksOf("By FE", run.summary) : run?.error ? [make("p", { className: "error" }, `Run: ${run.error}`)] : [];
  const older = isOlder ? [make("p", { className: "older" }, "This result is older than the form. Run again.")] : [];
  byId("result").replaceChildren(...older, make("div", { className: isOlder ? "stale" : "" }, ...body));
}

export const follow = latest(async () => {
  do {
    run = await ask("progress");
    show();
  } while (run?.isRunning && (await new Promise((wake) => setTimeout(wake, 300, true))));
});

export async function command(name) {
  run = await ask(name, {}, {});
  show();
  follow();
}

export function compareWith(current) {
  digest = current;
  show();
}
