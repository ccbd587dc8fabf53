// Small pieces that several parts of the page use.
import { html, useEffect, useRef, useState } from "./preact/preact.min.js";
import { update } from "./store.js";

export const classes = (...names) => names.filter(Boolean).join(" ");
export const svgAddress = (base64) => `data:image/svg+xml;base64,${base64}`;

// A button that opens a small panel. A click on one of its buttons closes it, unless it `stays`.
export function Menu({ label, title, id, stays = false, children }) {
  const [isOpen, setOpen] = useState(false), element = useRef();
  useEffect(() => {
    const closeFromOutside = ({ target }) => element.current?.contains(target) || setOpen(false);
    for (const name of ["pointerdown", "focusin"]) document.addEventListener(name, closeFromOutside);
    return () => ["pointerdown", "focusin"].forEach((name) => document.removeEventListener(name, closeFromOutside));
  }, []);
  const close = () => (setOpen(false), element.current?.firstElementChild.focus());
  return html`<span class="menu" ref=${element} onKeyDown=${({ key }) => key === "Escape" && close()}>
    <button id=${id} aria-expanded=${isOpen} aria-label=${title} title=${title} onClick=${() => setOpen(!isOpen)}>${label} ▾</button>
    ${isOpen && html`<div class="items" onClick=${({ target }) => !stays && target.closest("button") && close()}>${children}</div>`}
  </span>`;
}

export function Dialog({ title, children }) {
  const element = useRef(), close = () => update({ dialog: null });
  useEffect(() => element.current.showModal(), []);
  return html`<dialog ref=${element} aria-label=${title} onClose=${close}>
    <div class="row spread"><h2>${title}</h2><button onClick=${close}>Close</button></div>
    ${children}
  </dialog>`;
}

export function Switch({ isOn, onChange, children, ...rest }) {
  return html`<label class="switch"><input type="checkbox" checked=${isOn} onChange=${({ target }) => onChange(target.checked)} ...${rest} /> ${children}</label>`;
}

export function FileButton({ id, accept, onFiles, children }) {
  const input = useRef();
  const onChange = ({ target }) => {
    onFiles([...target.files]);
    target.value = "";
  };
  return html`<button onClick=${() => input.current.click()}>${children}</button>
    <input id=${id} ref=${input} type="file" multiple hidden accept=${accept} onChange=${onChange} />`;
}
