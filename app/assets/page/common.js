// What the page's parts share: requests, and building elements. Text only ever enters as text nodes.

const PATIENCE_MS = 120000;

/** The server answered, and said no. */
export class Refusal extends Error {}

/**
 * A GET, or with a body a POST.
 * @param {string} path
 * @param {{body?: object, patience?: number}} [options]
 * @returns {Promise<unknown>}
 */
export async function request(path, { body, patience = PATIENCE_MS } = {}) {
  const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(path, { signal: AbortSignal.timeout(patience), ...(body ? post : {}) });
  const answer = await response.json();
  if (!response.ok) throw new Refusal(answer.error);
  return answer;
}

/**
 * @template {HTMLElement} [T=HTMLElement]
 * @param {string} id
 * @param {new () => T} [type]
 * @returns {T}
 */
export function byId(id, type) {
  const found = document.getElementById(id);
  if (!found || (type && !(found instanceof type))) throw new Error(`the page lacks #${id}`);
  return /** @type {T} */ (found);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/**
 * Shows the text, or hides the element if there is none. Unchanged text is left alone, or a screen
 * reader would announce it again.
 * @param {string} id
 * @param {string} text
 */
export function showText(id, text) {
  const target = byId(id);
  if (target.textContent !== text) target.textContent = text;
  target.hidden = !text;
}

/**
 * Replaces a table's rows, and keeps the keyboard's place among them.
 * @param {string} id of the tbody
 * @param {(Node | string)[][]} rows
 */
export function fillTable(id, rows) {
  const body = byId(id);
  const fresh = rows.map((cells) => element("tr", ...cells.map((cell) => element("td", cell))));
  if (fresh.length === body.children.length && fresh.every((row, i) => row.isEqualNode(body.children[i]))) return;
  const focused = document.activeElement?.id;
  body.replaceChildren(...fresh);
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

/**
 * @param {string} id of a list
 * @param {string[]} lines
 */
export function fillList(id, lines) {
  const list = byId(id);
  if (list.textContent !== lines.join("")) list.replaceChildren(...lines.map((line) => element("li", line)));
  list.hidden = lines.length === 0;
}

/** @param {number} run */
export function runLink(run) {
  return Object.assign(element("a", `Run\u00a0${run}`), { href: `#run=${run}` });
}

/** @param {{gas: string, reference?: boolean}} run one without a gas was recorded by `monitor` */
export function gasText({ gas, reference }) {
  return (gas.replaceAll(",", ", ") || "monitor") + (reference ? " (reference)" : "");
}

/** @param {string} model as JSON names it */
export function modelText(model) {
  return model === "sherman" ? "1/q" : model;
}

/** @param {string} utc */
export function localTime(utc) {
  const time = new Date(utc);
  return Number.isNaN(time.getTime()) ? utc : time.toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
}

/** @param {unknown} error */
function explain(error) {
  return error instanceof Refusal ? error.message : "The server did not answer; that may not have been done.";
}

/**
 * Does what the user asked for, and shows why if that fails.
 * @param {() => Promise<void>} action
 */
export async function attempt(action) {
  showText("failure", "");
  try {
    await action();
  } catch (error) {
    showText("failure", explain(error));
  }
}

/**
 * Opens a dialog, and acts when its form is sent. After a failure it stays open, with all that was typed.
 * @param {string} name of the dialog, without "-dialog"
 * @param {() => Promise<void>} action
 */
export function ask(name, action) {
  const dialog = byId(`${name}-dialog`, HTMLDialogElement);
  const form = /** @type {HTMLFormElement} */ (dialog.firstElementChild);
  const remark = form.querySelector(".remark") ?? form.appendChild(element("p"));
  const say = (text = "", kind = "") => Object.assign(remark, { textContent: text, className: `remark ${kind}`, role: "alert" });
  let busy = false;
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    say("Working…");
    try {
      await action();
      dialog.close();
      form.reset();
    } catch (error) {
      say(explain(error), "alarm");
      if (!dialog.open) showText("failure", explain(error));
    }
    busy = false;
  };
  /** @type {HTMLElement} */ (form.querySelector(".cancel")).onclick = () => dialog.close();
  say();
  showText("failure", "");
  dialog.showModal();
}

/**
 * How a channel is shown.
 * @param {string} channel
 * @returns {{label: string, unit: string, scale: number, decimals: number}}
 */
export function channelDisplay(channel) {
  const SCCM = 101325e-6 / 60; // Pa m³/s
  if (channel.startsWith("flow_")) return { label: `${channel.slice(5)} flow`, unit: "sccm", scale: 1 / SCCM, decimals: 2 };
  const known = {
    pressure: { label: "Pressure", unit: "Pa", scale: 1, decimals: 4 },
    heater_power: { label: "Power", unit: "mW", scale: 1e3, decimals: 3 },
    heater_voltage: { label: "Heater", unit: "V", scale: 1, decimals: 4 },
    heater_temperature: { label: "Heater", unit: "K", scale: 1, decimals: 2 },
    bath_temperature: { label: "Bath", unit: "K", scale: 1, decimals: 2 },
  }[channel];
  return known ?? { label: channel, unit: "SI", scale: 1, decimals: 4 };
}
