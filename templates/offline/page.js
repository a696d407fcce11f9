// The page only draws. The verifier checks and words everything, and its text is never read as HTML.
"use strict";

const $ = (id) => document.getElementById(id);
const language = () => document.documentElement.lang;
const word = (id) => $("words").content.getElementById(id).cloneNode(true).children;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const link = (follow, ...content) => element("button", { type: "button", className: "link", onclick: follow }, ...content);

let worker = null;
let round = 0; // rises whenever what is shown stops being true
let settle = null; // takes the answer that is awaited
let record = "";
let trail = []; // the places by which the present one was reached, and then itself
let figures = [];

function startWorker() {
  const mine = (worker = new Worker(URL.createObjectURL(new Blob([$("worker").textContent], { type: "text/javascript" }))));
  worker.onmessage = ({ data }) => mine === worker && hear(JSON.parse(data));
  worker.onerror = (error) => mine === worker && stop(error.message ?? "");
  return $("module").textContent;
}

function endWorker() {
  worker?.terminate();
  worker = settle = null;
}

// reset takes away every result, and ends any work in hand, so that no answer about one bundle is shown with another.
function reset() {
  round++;
  if (settle) endWorker();
  for (const id of ["working", "too-large", "stopped", "outcome", "walk"]) $(id).hidden = true;
}

function stop(why) {
  endWorker();
  reset();
  $("why").textContent = why;
  $("stopped").hidden = false;
}

function hear(message) {
  if (message.stopped) return stop(message.stopped);
  if (message.task) {
    $("task").replaceChildren(...Object.entries(message.task).map(([lang, text]) => element("span", { lang }, text)));
    if (message.total > 1) $("bar").value = (message.done ?? 0) / message.total;
    else $("bar").removeAttribute("value");
    return;
  }
  const answered = settle;
  settle = null;
  $("working").hidden = true;
  answered(message);
}

// ask sends one request. While one is awaited, the controls that would send another do nothing.
function ask(request, extra) {
  $("task").replaceChildren(...word("starting"));
  $("bar").removeAttribute("value");
  $("working").hidden = false;
  worker.postMessage({ request: JSON.stringify({ ...request, lang: language() }), ...extra }, extra ? [extra.bundle] : []);
  return new Promise((resolve) => (settle = resolve));
}

async function inBase64(file) {
  return file && btoa(Array.from(new Uint8Array(await file.slice(0, 1 << 19).arrayBuffer()), (byte) => String.fromCharCode(byte)).join(""));
}

async function check() {
  reset();
  const file = $("bundle").files[0];
  if (file.size > Number($("given").dataset.limit)) {
    $("too-large").hidden = false;
    return;
  }
  const typed = (id) => $(id).value.normalize("NFKC").trim();
  const options = { key: typed("key"), size: Number(typed("size").replaceAll(",", "")), root: typed("root"), models: $("models").checked };
  const began = round;
  const request = { ask: "check", name: file.name, options, certificates: await inBase64($("authority").files[0]) };
  const bundle = await file.arrayBuffer();
  if (began !== round) return;
  const module = worker ? null : startWorker();
  const answer = await ask(request, { module, bundle });
  if (!answer.outcome) return stop(answer.problem.join(" "));
  showOutcome(answer.outcome);
  $("outcome").focus();
  if (["passed", "qualified"].includes(answer.outcome.verdict)) await visit([{}]);
}

function showOutcome(outcome) {
  record = outcome.record;
  $("outcome").className = `box ${outcome.verdict}`;
  $("headline").textContent = outcome.headline;
  $("sections").replaceChildren(...outcome.sections.flatMap(({ title, lines }) =>
    [element("h3", {}, title), element("ul", {}, ...lines.map((line) => element("li", {}, line)))]));
  $("outcome").hidden = false;
}

// visit shows the last of some places. A place is a filing's list of figures, or one figure with a page of its rows.
async function visit(places) {
  if (settle) return;
  const place = places.at(-1);
  const answer = await ask({ ...place, ask: place.figure ? "explain" : "figures" });
  $("walk").hidden = false;
  if (showProblem(answer)) return;
  trail = [...places.slice(0, -1), { ...place, label: answer.tree?.text }];
  $("trail").replaceChildren(...trail.map((step, i) => link(() => visit(trail.slice(0, i + 1)),
    ...(step.figure ? [step.label.split("  ")[0]] : [...word("all-figures"), step.filing ? ` ${step.filing}` : ""]))));
  $("list").hidden = Boolean(place.figure);
  $("sample").hidden = !answer.can_sample;
  $("tree").replaceChildren(...(answer.tree ? [branch(answer.tree, place)] : []));
  figures = answer.figures ?? [];
  listFigures();
  if (places.length > 1) $("tree").focus({ preventScroll: true });
  if (places.length > 1) $("walk").scrollIntoView();
}

function showProblem({ problem }) {
  $("problem").replaceChildren(...(problem ?? []).map((line) => element("p", {}, line)));
  $("problem").hidden = !problem;
  return problem;
}

function listFigures() {
  const folded = (text) => text.normalize("NFKC").toLowerCase();
  const wanted = folded($("search").value).split(/\s+/);
  const found = figures.filter((f) => wanted.every((part) => folded(`${f.label} ${f.figure} ${f.value}`).includes(part)));
  const { filing } = trail.at(-1);
  $("figures").replaceChildren(...[...found.filter((f) => f.headline), ...found.filter((f) => !f.headline)].map((f) => element("tr", {},
    element("td", {}, link(() => visit([...trail, { filing, figure: f.figure }]), f.label), " ", element("code", {}, f.figure)),
    element("td", {}, f.value))));
}

function branch(b, place) {
  const onward = (next) => () => visit([...trail, next]);
  const within = (change) => () => visit([...trail.slice(0, -1), { ...place, ...change }]);
  let line = element("span", {}, b.text);
  if (b.figure && b.figure !== place.figure) line = link(onward({ filing: place.filing, figure: b.figure }), b.text);
  if (b.filing) line = link(onward({ filing: b.filing }), b.text);
  if (b.import) line = link(within({ import: place.import === b.import ? 0 : b.import, page: 1 }), b.text);
  const item = element("li", {}, line, ...(b.notes ?? []).map((note) => element("p", { className: "note" }, note)));
  if (b.pages > 1 && b.page) {
    item.append(element("p", {},
      b.page > 1 ? link(within({ page: b.page - 1 }), ...word("previous")) : "", `  ${b.page} / ${b.pages}  `,
      b.page < b.pages ? link(within({ page: b.page + 1 }), ...word("next")) : ""));
  }
  if (b.below) item.append(element("ul", {}, ...b.below.map((below) => branch(below, place))));
  return item;
}

// save writes UTF-8 with the mark and the line ends that Notepad and Excel expect.
function save(name, text) {
  const href = URL.createObjectURL(new Blob(["\ufeff", text.replaceAll("\n", "\r\n")], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
}

// cell keeps a spreadsheet from running text as a formula.
function cell(text) {
  const isFormula = /^\s*[=+\-@]/.test(text.normalize("NFKC")) && !/^-?\d+$/.test(text);
  return `"${isFormula ? "'" : ""}${text.replaceAll('"', '""')}"`;
}

async function drawSample() {
  if (settle) return;
  const answer = await ask({ ...trail.at(-1), ask: "sample", size: Number($("sample-size").value), seed: $("sample-seed").value });
  if (!showProblem(answer)) save("sample.csv", answer.sample.map((row) => `${row.map(cell).join(",")}\n`).join(""));
}

async function switchLanguage() {
  if (settle) return;
  document.documentElement.lang = language() === "ja" ? "en" : "ja";
  if ($("outcome").hidden) return;
  showOutcome((await ask({ ask: "outcome" })).outcome);
  if (!$("walk").hidden) await visit(trail.length > 1 ? [trail[0], trail.at(-1)] : trail);
}

// readKey also reads the UTF-16 that Notepad and PowerShell write. An empty file must not pass for no key.
async function readKey() {
  const file = $("key-file").files[0];
  if (file) $("key").value = (await file.slice(0, 4096).text()).replace(/[^!-~]/g, "") || "?";
}

const onSubmit = (work) => (event) => {
  event.preventDefault();
  work().catch(stop);
};

document.documentElement.lang = navigator.language.startsWith("ja") ? "ja" : "en";
$("given").onsubmit = onSubmit(check);
$("given").oninput = reset; // a result must never stand beside other inputs than its own
$("key-file").onchange = readKey;
$("sample").onsubmit = onSubmit(drawSample);
$("search").oninput = listFigures;
$("stop").onclick = reset;
$("language").onclick = switchLanguage;
$("save").onclick = () => save(`${$("bundle").files[0].name.replace(/\.zip$/i, "")}-check-${language()}.txt`, record);
