// The bench page in Chromium, against the simulator. With SCREENSHOTS set to a folder, it keeps pictures.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import http from "node:http";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { Lab, launchBrowser, until } from "./lab.js";

const browser = await launchBrowser();
after(() => browser.close());

const HELIUM = [fileURLToPath(new URL("../../examples/he100.csv", import.meta.url)), "--gas", "He", "--t-hot", "340", "--t-cold", "293.1"];
const MANY_PRESSURES = Array.from({ length: 500 }, (_, i) => (0.2 + 0.002 * i).toFixed(3));
const MARKUP = "<img src=x onerror=\"document.title='owned'\"> `id`";

function freshLab(t) {
  const lab = new Lab();
  t.after(() => lab.close());
  return lab;
}

/** Fails the test if the page throws, or asks for anything that is not on the server. */
async function open(t, url, viewport = { width: 1200, height: 900 }) {
  const page = await browser.newPage({ viewport });
  const faults = [];
  page.setDefaultTimeout(60000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (asked) => [new URL(url).origin, "null"].includes(new URL(asked.url()).origin) || faults.push(asked.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  return page;
}

const shows = (page, id, text) => page.locator(id).filter({ hasText: text }).waitFor();
const button = (page, name) => page.getByRole("button", { name });

/** Nothing may lie beyond the right edge, of a desktop or of a phone. */
async function picture(page, name) {
  const before = page.viewportSize();
  for (const width of [360, 1200]) {
    await page.setViewportSize({ width, height: 800 });
    const beyond = () => [...document.querySelectorAll("main :is(button, select, a, td, canvas), dialog[open] *")]
      .filter((part) => part.getBoundingClientRect().right > document.documentElement.clientWidth);
    await until(async () => (await page.evaluate(beyond)).length === 0, `${name} to fit in ${width} pixels`);
    const fullPage = (await page.locator("dialog[open]").count()) === 0;
    if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${width}.png`), fullPage });
  }
  await page.setViewportSize(before);
}

/** Tabs from wherever the keyboard is to that control, and presses Enter. */
async function byKeyboard(page, control) {
  await control.waitFor();
  for (let tabs = 0; !(await control.evaluate((target) => target === document.activeElement)); ++tabs) {
    assert.ok(tabs < 100, `Tab never reaches ${control}`);
    await page.keyboard.press("Tab");
  }
  await page.keyboard.press("Enter");
}

async function tell(simulator, line) {
  const before = simulator.output;
  simulator.stdin.write(`${line}\n`);
  await until(() => simulator.output === `${before}ok\n`, line);
}

function childrenOf(parent) {
  const isChild = (pid) => {
    try {
      return readFileSync(`/proc/${pid}/status`, "utf8").includes(`\nPPid:\t${parent}\n`);
    } catch {
      return false; // it has just ended
    }
  };
  return readdirSync("/proc").map(Number).filter((pid) => pid && isChild(pid));
}

const guardOf = (run) => childrenOf(run).find((pid) => readFileSync(`/proc/${pid}/comm`, "utf8") === "knudsen-guard\n");

function status(server, path, { method = "GET", headers = {}, body } = {}) {
  return new Promise((done, fail) => {
    const asked = http.request({ host: "127.0.0.1", port: server.port, path, method, headers }, (answer) => done(answer.resume().statusCode));
    asked.on("error", fail).end(body);
  });
}

test("a whole day goes by on the page, by keyboard", async (t) => {
  const lab = freshLab(t);
  const simulator = await lab.simulate("--speed", "1000");
  const plan = 'surface = "simulated foil"\ncompositions = ["He", "He=0.5,Ar=0.5", "Ar"]\npressures = [0.3, 0.6, 0.9, 1.2]\n';
  lab.write("other.toml", plan.replace("foil", "wire"));
  lab.write("day.toml", plan);
  const page = await open(t, (await lab.serve("other.toml", "day.toml", "--rig", "rig.toml")).url);

  const monitor = lab.start("monitor", "--rig", "rig.toml", "--record", "--interval", "20");
  await shows(page, "#live-title", "SIMULATED · Monitoring");
  await shows(page, "#readouts", /Bath \(K\)29\d\.\d\d/);
  await picture(page, "monitor");
  monitor.kill();
  await monitor.ended;

  await page.selectOption("#plan", "day.toml");
  await byKeyboard(page, page.locator("#dry-run"));
  await shows(page, "#start-dialog", /simulated foil.*purge; baseline; 0.3, 0.6, 0.9, 1.2 Pa.*Points: 12, in 3 runs.*Time:.*cm³ of He/s);
  await picture(page, "dry-run");
  lab.write("day.toml", `${plan}repeats = 50\n`);
  await byKeyboard(page, button(page, "Start the campaign"));
  await shows(page, "#start-dialog", "has changed since that dry run");
  lab.write("day.toml", plan);
  await tell(simulator, "fault empty-cylinder,on=Ar");
  await page.keyboard.press("Enter");

  // The simulator's α are 0.3 for helium and 0.85 for argon.
  await shows(page, "#live-title", "campaign 1 failed");
  await shows(page, "#ending", /failed in run 3 .*Ar.*cylinder/);
  await shows(page, "#campaign-runs", /Hecomplete0\.(29|30).*failed.*Arto come/);
  await picture(page, "failed");
  await tell(simulator, "repair");
  await byKeyboard(page, page.locator("#resume"));
  await byKeyboard(page, button(page, "Resume now"));
  await shows(page, "#live-title", "campaign 1 is complete");
  await shows(page, "#campaign-runs", /Arcomplete0\.8[45]/);
  await page.locator("#campaign[aria-busy=false] #alpha-chart canvas").first().waitFor();
  await shows(page, "#verdict", lab.json("mix").verdict_text);
  await shows(page, "#run-title", "Run 4: Ar");
  await page.locator("#residual-chart canvas").first().waitFor();
  await byKeyboard(page, page.locator("#budget summary"));
  await shows(page, "#budget-rows", "fit scatter");
  await picture(page, "complete");

  await byKeyboard(page, page.locator("#note"));
  await page.keyboard.type(`${MARKUP}\n`);
  await shows(page, "#events", MARKUP);
  await byKeyboard(page, page.locator("#amend"));
  // The value, past the button to the reason, and the box for the whole campaign.
  for (const text of ["3 kg", "", "measured again", " \n"]) {
    await page.keyboard.press("Tab");
    await page.keyboard.type(text);
  }
  await shows(page, "#amend-dialog .alarm", "area");
  await picture(page, "amend");
  const { area, fits } = lab.json("show", "2");
  await page.fill("#changes input", `${2 * area} m2`);
  await page.keyboard.press("Enter");
  await shows(page, "#run-message", /Run 2 is amended.*Run 4 is amended/s);
  // Twice the area halves the heat flux, and so about halves α.
  await shows(page, "#campaign-runs", /Hecomplete0\.1[45]/);
  assert.ok(Math.abs(lab.json("show", "2").fits.at(-1).alpha / fits.at(-1).alpha - 0.5) < 0.02);
  await byKeyboard(page, page.locator("#unamend"));
  await byKeyboard(page, button(page, "Take it back"));
  await shows(page, "#run-alpha", /α = 0\.8[45]/);

  await byKeyboard(page, page.locator("#void"));
  await page.keyboard.type("air leak\n");
  await shows(page, "#campaign-runs", "Arvoid");
  assert.equal(lab.json("show", "4").void_reason, "air leak");
  const [report] = await Promise.all([page.waitForEvent("popup"), byKeyboard(page, page.locator("#campaign-report"))]);
  await shows(report, "body", "simulated foil");
  assert.match(report.url(), /runs=2,3$/);
});

test("a live run is shown and steered, and outlives the server", async (t) => {
  const lab = freshLab(t);
  await lab.simulate("--speed", "300");
  lab.write("plan.toml", `surface = "simulated foil"\ncompositions = ["He=0.5,Ar=0.5"]\norder = "random"\npressures = [${MANY_PRESSURES}]\n`);
  const first = await lab.serve("plan.toml", "--rig", "rig.toml");
  const page = await open(t, first.url);
  await shows(page, "#live-title", "No run is live");

  await page.click("#dry-run");
  await button(page, "Start the campaign").click();
  await shows(page, "#live-title", "SIMULATED");
  const [run] = childrenOf(first.pid);
  await page.locator("#point-6").waitFor();
  await shows(page, "#readouts", /Target \(Pa\)\d/);
  await shows(page, "#run-alpha", "α =");
  assert.doesNotMatch(await page.locator("#run-warnings").textContent(), /incomplete/);
  await picture(page, "live");
  await page.locator("#pause").press("Enter");
  await shows(page, "#step", "paused");
  // The mixing theory gives 0.432 for the simulator's 0.3 and 0.85.
  await shows(page, "#readouts", /0\.4[23]\d+ ±/);
  assert.ok(await page.locator("#strip-pressure canvas").first().isVisible());
  await page.keyboard.press("Enter");
  await shows(page, "#step", /settling|averaging/);

  first.kill("SIGKILL");
  await shows(page, "#connection", "Connection lost");
  lab.start("serve", "--port", `${first.port}`);
  await page.locator("#connection").waitFor({ state: "hidden" });

  // As on a machine that sleeps. A guard that stayed awake would end the run.
  const signalBoth = (name) => [guardOf(run), run].forEach((pid) => process.kill(pid, name));
  signalBoth("SIGSTOP");
  await shows(page, "#connection", "no readings").finally(() => signalBoth("SIGCONT"));

  process.kill(run, "SIGKILL");
  await shows(page, "#ending", /interrupted in run 1.*killed.*knudsen resume 1/s);
  assert.ok(await page.locator("#resume").isHidden(), "this server has no rig");
  await shows(page, "#run-facts", "interrupted");
  const taken = await page.locator("#points tr").count();
  const resumed = lab.start("resume", "1");
  await page.locator("#points tr").nth(taken).waitFor();
  await shows(page, "#run-facts", "running");

  await page.click("#abort");
  await button(page, "Abort now").click();
  await resumed.ended;
  await shows(page, "#live-title", "campaign 1 was aborted");
  assert.equal(lab.json("runs").runs.at(-1).status, "aborted");
});

test("gas that is not confirmed off gives a red bar, until the rig is made safe", async (t) => {
  const lab = freshLab(t);
  const simulator = await lab.simulate("--speed", "100");
  lab.write("plan.toml", 'compositions = ["He"]\nrepeats = 20\npressures = [0.3, 0.6, 1.2]\n');
  const run = lab.start("run", "plan.toml", "--rig", "rig.toml");
  const page = await open(t, (await lab.serve("--rig", "rig.toml")).url);
  await shows(page, "#live-title", "SIMULATED");
  assert.ok(await page.locator("#gas").isHidden());

  await tell(simulator, "fault unplug,on=mixer,for=100h");
  run.kill();
  await run.ended;
  await shows(page, "#live-title", "No run is live");
  await shows(page, "#gas", "GAS MAY STILL BE FLOWING");
  await page.reload();
  await shows(page, "#gas", "GAS MAY STILL BE FLOWING");
  await shows(page, "#live-title", "No run is live");
  await picture(page, "gas");
  await page.click("#safe");
  await shows(page, "#rig-message.alarm", "mixer");
  assert.ok(await page.locator("#gas").isVisible());

  await tell(simulator, "repair");
  await page.click("#safe");
  await shows(page, "#rig-message", "All gas is off");
  await page.locator("#gas").waitFor({ state: "hidden" });
});

test("a manual ramp prompts, and takes a point when told to", async (t) => {
  const lab = freshLab(t);
  await lab.simulate("--speed", "300", "--control", "manual");
  // So many that the run, and its button, outlast the test.
  lab.write("plan.toml", `compositions = ["He"]\npressures = [${MANY_PRESSURES}]\n`);
  lab.start("run", "plan.toml", "--rig", "rig.toml");
  const page = await open(t, (await lab.serve()).url);
  await until(async () => {
    if (await page.locator("#prompt").isVisible()) await page.click("#accept");
    return page.locator("#point-1").isVisible();
  }, "an accepted point");
  assert.ok(lab.json("show", "1").points.length >= 1);
});

test("a stored run is pruned, refitted and downloaded, on a phone too", async (t) => {
  const lab = freshLab(t);
  lab.json("import", ...HELIUM, "--surface", MARKUP);
  lab.json("note", "1", MARKUP);
  const page = await open(t, (await lab.serve()).url, { width: 380, height: 760 });
  await page.getByRole("link", { name: "Run 1" }).press("Enter");
  await shows(page, "#run-alpha", "0.28404 ± 0.00053");
  await shows(page, "#run-scatter", "fit scatter only");
  await shows(page, "#events", MARKUP);
  assert.equal(await page.locator("main img").count(), 0);
  await picture(page, "phone");

  const chart = await page.locator("#flux-chart").boundingBox();
  await page.locator("#flux-chart").click({ position: { x: chart.width - 25, y: 20 } });
  await page.fill("#reason", MARKUP);
  await page.keyboard.press("Enter");
  await shows(page, "#points", MARKUP);
  const [excluded] = lab.json("show", "1").points.filter((point) => point.excluded);
  assert.ok(excluded.p > 1.2);

  await page.selectOption("#model", "free-molecular");
  await page.selectOption("#weights", "relative");
  await page.getByRole("button", { name: "Refit" }).click();
  await shows(page, "#fits", "free-molecular");
  const [fit] = lab.json("show", "1").fits;
  assert.deepEqual([fit.model, fit.options.weights, fit.points], ["free-molecular", "relative", 29]);

  await page.locator(`#point-${excluded.point}`).press("Enter");
  await page.getByRole("button", { name: `Exclude point ${excluded.point}` }).waitFor();
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name: "points" }).click()]);
  assert.match(readFileSync(await download.path(), "utf8"), /0\.0135,/);
});

test("the report opens offline, with its figures, and users' text stays text", async (t) => {
  const lab = freshLab(t);
  lab.json("import", ...HELIUM, "--surface", MARKUP);
  const { report, figures } = lab.json("report", "--out", "report");
  const page = await open(t, `file://${join(lab.folder, report)}`);
  await shows(page, "h2", MARKUP);
  const widths = await page.locator("img").evaluateAll((images) => images.map((image) => image.naturalWidth));
  assert.equal(widths.filter((width) => width > 0).length, figures.length);
  assert.equal(widths.length, figures.length);
  await page.getByRole("link", { name: "References" }).click();
  await shows(page, ":target", "References");
  await page.setViewportSize({ width: 380, height: 700 });
  assert.ok((await page.locator("html").evaluate((root) => root.scrollWidth)) <= 380, "it fits a phone");
  await page.emulateMedia({ media: "print" });
  await page.setViewportSize({ width: 673, height: 1001 }); // A4 within its margins
  const answer = await page.locator("header .warnings").boundingBox();
  const title = await page.locator("h1").boundingBox();
  assert.ok(answer.y + answer.height - title.y < 1001, "the answer and its doubts fit the first page");
});

test("other names, other sites and large bodies are refused", async (t) => {
  const lab = freshLab(t);
  lab.json("import", ...HELIUM);
  const server = await lab.serve();
  const refit = (options) => status(server, "/api/runs/1/fit", { method: "POST", ...options });
  assert.equal(await status(server, "/no/such/route", { headers: { Host: `other.example:${server.port}` } }), 403);
  assert.equal(await refit({ headers: { Origin: "http://other.example" } }), 403);
  assert.equal(await refit({ headers: { Origin: "null" } }), 403);
  assert.equal(await refit({ headers: { "Content-Length": "1000000" } }), 413);
  assert.equal(await refit({ headers: { "Transfer-Encoding": "chunked" } }), 411);
  assert.equal(await refit({ body: "{" }), 400);
  assert.equal(await refit({ body: '{"area": 3.2e-4}' }), 400);
  assert.equal(await status(server, "/api/runs/1/fit"), 404);
  assert.equal(lab.json("show", "1").fits.length, 0);
  assert.equal(await refit({ headers: { Origin: `http://127.0.0.1:${server.port}` } }), 200);
});

test("only a server with a rig moves one, for this page alone, and no request names a file", async (t) => {
  const lab = freshLab(t);
  lab.json("import", ...HELIUM);
  const simulator = await lab.simulate();
  lab.write("plan.toml", 'compositions = ["He"]\npressures = [0.3, 0.6, 1.2]\n');
  const [plain, rigged] = await Promise.all([lab.serve(), lab.serve("plan.toml", "--rig", "rig.toml", "--token", "secret")]);
  const token = { Authorization: "Bearer secret" };
  const post = (server, path, body, headers = token) => status(server, path, { method: "POST", headers, body: JSON.stringify(body) });
  const moving = ["/api/plans/1/start", "/api/runs/1/resume", "/api/safe"];
  for (const path of moving) assert.equal(await post(plain, path, {}), 403, path);
  for (const path of [...moving, "/api/runs/1/note", "/api/runs/1/amend", "/api/runs/1/void"]) {
    assert.equal(await post(rigged, path, {}, {}), 401, path);
    assert.equal(await post(rigged, path, {}, { ...token, Origin: "http://other.example" }), 403, path);
    assert.equal(await status(rigged, path, { headers: token }), 404, path);
  }
  for (const path of ["/api/bench", "/api/plans/1", "/api/campaign", "/api/runs/1/findings", "/report"]) {
    assert.equal(await status(rigged, path), 401, path);
  }
  assert.equal(await post(rigged, "/api/plans/1/start", {}), 400);
  assert.equal(await post(rigged, "/api/plans/2/start", { digest: "0" }), 400);
  assert.equal(await post(rigged, "/api/runs/1/resume", { rig: "rig.toml" }), 400);
  assert.equal(await post(rigged, "/api/runs/1/amend", { changes: { rig: "rig.toml" }, reason: "none" }), 400);
  assert.equal(await status(plain, "/report?runs=--out"), 400);
  assert.deepEqual(lab.json("show", "1").amendments, []);

  simulator.kill();
  await simulator.ended;
  const page = await open(t, rigged.url);
  await page.click("#dry-run");
  await button(page, "Start the campaign").click();
  await shows(page, "#start-dialog .alarm", /is not running/);
  assert.equal(lab.json("runs").runs.length, 1);
});

test("beyond the default address a token is needed", async (t) => {
  const lab = freshLab(t);
  const server = await lab.serve("--host", "127.0.0.2");
  assert.equal((await fetch(new URL("/api/runs", server.url))).status, 401);
  assert.equal((await fetch(new URL("/api/runs?token=wrong", server.url))).status, 401);
  await shows(await open(t, server.url), "#live-title", "No run is live");
});
