// What people say of a run: notes, amendments and voiding. Each dialog keeps to the run that it was opened for,
// since a campaign may move on meanwhile.
import { ask, attempt, byId, element, showText } from "./common.js";
import { changeRun, shownRun } from "./runs.js";

/** @param {string} id */
function typed(id) {
  return byId(id, HTMLInputElement).value;
}

/** @param {Record<string, string>} amendable */
function addChange(amendable) {
  const name = Object.assign(element("select", ...Object.keys(amendable).map((key) => element("option", key))), { value: "area" });
  const value = element("input");
  const help = element("small");
  name.onchange = () => (help.textContent = amendable[name.value]);
  help.textContent = amendable[name.value];
  const row = element("p", element("label", "What", name), element("label", "It really was (with its unit)", value), help);
  byId("changes").append(row);
  return name;
}

function typedChanges() {
  const rows = [...byId("changes").children].map((row) => [row.querySelector("select")?.value, row.querySelector("input")?.value]);
  return Object.fromEntries(rows.filter(([, value]) => value));
}

/** @param {Record<string, string>} amendable */
export function connectNotebook(amendable) {
  byId("note").onclick = () => {
    const { id } = shownRun();
    showText("note-question", `A note on run ${id}`);
    ask("note", () => changeRun(id, "note", { text: typed("note-text") }));
  };
  byId("void").onclick = () => {
    const { id, void: isVoid } = shownRun();
    if (isVoid) return attempt(() => changeRun(id, "void", { undo: true }));
    showText("void-question", `Why is run ${id} void? It stays in the store, but out of every fit, comparison and report.`);
    ask("void", () => changeRun(id, "void", { reason: typed("void-reason") }));
  };
  byId("amend").onclick = () => {
    const { id, campaign } = shownRun();
    showText("amend-title", `Amend run ${id}`);
    byId("amend-scope").hidden = campaign === null;
    byId("changes").replaceChildren();
    addChange(amendable);
    const whole = byId("amend-campaign", HTMLInputElement);
    ask("amend", () => changeRun(id, "amend", { changes: typedChanges(), reason: typed("amend-reason"), campaign: whole.checked }));
  };
  byId("add-change").onclick = () => addChange(amendable).focus();
  byId("unamend").onclick = () => {
    const { id, amendments } = shownRun();
    showText("unamend-question", `Take back the last amendment of run ${id} (${amendments.at(-1)?.flags})? Other runs keep theirs.`);
    ask("unamend", () => changeRun(id, "amend", { undo: true }));
  };
}
