// One field of the design, of each kind.
import { classes } from "../controls.js";
import { cancelTyping, choose, finishTyping, isBeingTyped, nudge, shownSlider, shownText, sliderText, type } from "../edits.js";
import { html, useEffect, useLayoutEffect, useRef, useState } from "../preact/preact.min.js";
import { server, useAnswer } from "../store.js";

const NUDGES = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 };
const MOST_LISTED = 200;
const idOf = (field, box = 0) => `key-${field.id}${box ? ` ${box}` : ""}`;

function onKey({ key }) {
  if (key === "Enter") finishTyping();
  if (key === "Escape") cancelTyping();
}

function Box({ field, box = 0, ...rest }) {
  const input = useRef(), text = shownText(field, box);
  // A value that arrives under the cursor is selected, or the next key would be joined to it.
  useLayoutEffect(() => {
    if (document.activeElement === input.current && !isBeingTyped(field, box)) input.current.select();
  }, [text]);
  return html`<input ref=${input}
    id=${idOf(field, box)} class="value" autocomplete="off" spellcheck=${false} value=${text}
    placeholder=${field.assumed || field.unit} title=${field.assumed && `Assumed while it is empty: ${field.assumed}`} aria-invalid=${field.errors.length > 0} aria-describedby="about-${field.id.replaceAll(" ", "_")}"
    onInput=${({ target }) => type(field, box, target.value)} onBlur=${finishTyping} onKeyDown=${onKey} ...${rest} />`;
}

function Vector({ field }) {
  return html`<div class="vector">${[..."xyz"].map((axis, box) => html`<span class="axis-${axis}">${axis}</span>
    <${Box} field=${field} box=${box} aria-label="${field.label} ${axis}" />`)}</div>`;
}

function Choice({ field }) {
  return field.texts.map((_, box) => html`<select
    id=${idOf(field, box)} class="value" aria-label=${box ? `${field.label}, the second` : undefined} value=${shownText(field, box)}
    onChange=${({ target }) => choose(field, box, target.value)}>
    ${field.choices.map(([value, words]) => html`<option value=${value}>${words}</option>`)}
  </select>`);
}

function Flag({ field }) {
  const onChange = ({ target }) => choose(field, 0, String(target.checked));
  return html`<input id=${idOf(field)} type="checkbox" checked=${shownText(field) === "true"} onChange=${onChange} />`;
}

const folded = (text) => text.toLowerCase().replaceAll(" ", "");

// The whole list shows until something is typed. A name that is not in it may be typed too.
function Search({ field }) {
  const [{ isOpen, search, active }, setList] = useState({ isOpen: false, search: "", active: -1 }), list = useRef();
  const { answer = [] } = useAnswer("choices", isOpen && { path: JSON.stringify(field.path) }, server.design.mark);
  const found = answer.filter(([name]) => folded(name).includes(folded(search))).slice(0, MOST_LISTED);
  const close = () => setList({ isOpen: false, search: "", active: -1 }), pick = (name) => (choose(field, 0, name), close());
  useEffect(() => void list.current?.children[active]?.scrollIntoView({ block: "nearest" }), [active]);

  function onKeyDown(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) setList({ isOpen: true, search, active: Math.max(Math.min(active + step, found.length - 1), 0) });
    if (step) return event.preventDefault();
    if (event.key === "Enter" && found[active]) return pick(found[active][0]);
    if (["Enter", "Escape"].includes(event.key)) close();
    onKey(event);
  }
  function onInput({ target }) {
    setList({ isOpen: true, search: target.value, active: -1 });
    type(field, 0, target.value);
  }
  const listId = `list-${field.id.replaceAll(" ", "_")}`;
  return html`<div class="search">
    <${Box} field=${field} role="combobox" aria-expanded=${isOpen} aria-controls=${listId} aria-activedescendant=${active < 0 ? undefined : `${listId}-${active}`}
      onClick=${() => setList({ isOpen: !isOpen, search: "", active: -1 })} onKeyDown=${onKeyDown} onInput=${onInput} onBlur=${() => (close(), finishTyping())} />
    ${isOpen && found.length > 0 && html`<ul id=${listId} role="listbox" ref=${list} tabindex="-1" onMouseDown=${(event) => event.preventDefault()}>
      ${found.map(([name, about], k) => html`<li id="${listId}-${k}" role="option" aria-selected=${k === active} onClick=${() => pick(name)}>
        <span>${name}</span> <span class="aside">${about}</span>
      </li>`)}
    </ul>`}
  </div>`;
}

function Slider({ field }) {
  const slider = shownSlider(field), text = shownText(field), isTyped = text !== field.texts[0] && text.endsWith(slider.unit);
  function onKeyDown(event) {
    if (!NUDGES[event.key]) return;
    event.preventDefault();
    nudge(field, NUDGES[event.key]);
  }
  return html`<input id="slide-${field.id}" type="range" aria-label=${field.label} aria-valuetext=${text || field.assumed}
    min=${slider.low.toPrecision(10)} max=${slider.high.toPrecision(10)} step=${slider.step.toPrecision(1)} value=${(isTyped && parseFloat(text)) || field.slider?.value}
    onInput=${({ target }) => type(field, 0, sliderText(slider, target.valueAsNumber), { isDragged: true })} onChange=${finishTyping} onKeyDown=${onKeyDown} />`;
}

// While a bare number is being typed, the line below says what it is taken as.
function About({ field }) {
  const isRetyped = field.kind === "text" && field.texts[0].startsWith(`${shownText(field).trim()} `);
  const remarks = [isRetyped && `taken as ${field.texts[0]}`, field.help];
  return html`<div id="about-${field.id.replaceAll(" ", "_")}">
    <p class="aside">${remarks.filter(Boolean).join("; ")}</p>
    ${field.errors.map((error) => html`<p class="error">${error}</p>`)}
  </div>`;
}

const KINDS = { text: Box, vector: Vector, choice: Choice, flag: Flag, search: Search };

export function Field({ field }) {
  const isWide = field.texts.length > 1 || (field.kind === "choice" ? field.choices.some(([, words]) => words.length > 14) : field.texts[0].length > 15);
  return html`<div class=${classes("field", field.kind, isWide && "wide", field.errors.length && "wrong")}>
    <label for=${idOf(field)}>${field.label}</label>
    <${KINDS[field.kind]} field=${field} />
    ${shownSlider(field) && html`<${Slider} field=${field} />`}
    <${About} field=${field} />
  </div>`;
}
