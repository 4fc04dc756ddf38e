// A temporary lab for the browser test and the page benchmark: knudsen's processes, and Chromium.
import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

const program = resolve(process.env.KNUDSEN ?? "build/knudsen");

export async function until(condition, what) {
  for (let tries = 0; !(await condition()); ++tries) {
    if (tries > 1200) throw new Error(`gave up waiting for ${what}`);
    await sleep(50);
  }
}

export function launchBrowser() {
  const executablePath = process.env.PATH.split(":").map((folder) => join(folder, "chromium")).find(existsSync);
  return chromium.launch({ executablePath, args: ["--disable-background-networking", "--enable-precise-memory-info"] });
}

export class Lab {
  folder = mkdtempSync(join(tmpdir(), "knudsen-page-"));
  #children = [];
  #options = { cwd: this.folder, env: { ...process.env, KNUDSEN_DB: "", KNUDSEN_TOKEN: "", KNUDSEN_NOTIFY: "" } };

  write(name, text) {
    writeFileSync(join(this.folder, name), text);
  }

  json(...words) {
    return JSON.parse(execFileSync(program, [...words, "--json"], { ...this.#options, stdio: "pipe" }));
  }

  start(...words) {
    const child = spawn(program, words, { ...this.#options, stdio: ["pipe", "pipe", "ignore"] });
    child.output = "";
    child.stdout.on("data", (data) => (child.output += data));
    child.ended = new Promise((done) => child.on("close", done));
    this.#children.push(child);
    return child;
  }

  async simulate(...flags) {
    const simulator = this.start("sim", "--rig-out", "rig.toml", ...flags);
    await until(() => existsSync(join(this.folder, "rig.toml")), "the simulator");
    return simulator;
  }

  async serve(...flags) {
    const server = this.start("serve", "--port", "0", "--json", ...flags);
    await until(() => server.output.endsWith("}\n"), "the server");
    return Object.assign(server, JSON.parse(server.output));
  }

  async close() {
    // A run that a server started is no child of ours.
    if (existsSync(join(this.folder, "knudsen.db-log"))) await this.start("abort").ended;
    for (const child of this.#children.reverse()) {
      child.kill();
      await child.ended;
    }
    rmSync(this.folder, { recursive: true });
  }
}
