// Files that come in and go out.
import { finishTyping } from "./edits.js";
import { ask, inTurn, request, server, take, update } from "./store.js";

const isStep = (file) => /\.(step|stp)$/i.test(file.name);

async function whileWorking(work, job) {
  update({ work });
  try {
    return await job();
  } finally {
    update({ work: "" });
  }
}

async function upload(file, role) {
  const state = take(await whileWorking(`Reading ${file.name}…`, () => ask("upload", { name: file.name, as: role }, file)));
  update({ dialog: state.needsRole ? { kind: "role", file } : null });
}

// A design that comes with its STEP file goes first, and waits for it. `role` is "revision", "new" or empty.
export function openFiles(files, role = "") {
  const [design] = files.filter((file) => !isStep(file)), [step] = files.filter(isStep);
  finishTyping();
  inTurn(async () => {
    if (files.length > [design, step].filter(Boolean).length) throw new Error("Open one design or one STEP file at a time, or a design with its STEP file.");
    if (design) await upload(design, role).catch((error) => (step && error.message.includes(step.name) ? null : Promise.reject(error)));
    if (step) await upload(step, role);
  });
}

export function download(what, suffix) {
  finishTyping();
  inTurn(async () => {
    const { revision, path } = server.design, stem = path.split("/").at(-1).replace(/\.[^.]*$/, "");
    const content = await whileWorking("Making the file…", async () => (await request("download", { what, revision })).blob());
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(content), download: stem + suffix });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
}
