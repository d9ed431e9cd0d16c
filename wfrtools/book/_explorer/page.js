// The explorer's element: it ties the form to the calculator, the chart and the address.

import { axisEnd, draw, roundUp } from "./chart.js";
import { number, readQuestion, scenarioFile, tidy } from "./question.js";

/** @import { Question, Reply } from "./types.js" */

const ACCURACY = 1e-5;
const HIGHEST_TARGET = 0.9999;

class Explorer extends HTMLElement {
  /** @type {Question | undefined} */
  question;
  /** @type {{ curves: number[][], stocks: number[], target: number } | undefined} */
  drawn;
  /** @type {{ task: string, reply: Reply } | undefined} */
  latest;
  /** @type {{ task: string, since: number } | undefined} */
  running;
  /** @type {Worker | undefined} */
  worker;
  end = 0; // of the chart's axis
  inBook = Boolean(this.closest(".bd-article")); // a notebook's address is not ours

  /** @type {(selector: string) => any} */
  find = (selector) => this.querySelector(selector);
  /** @type {(selector: string) => any[]} */
  all = (selector) => [...this.querySelectorAll(selector)];
  texts = () => Object.fromEntries(this.all("[name]").map((x) => [x.name, x.value]));

  connectedCallback() {
    // The markup arrives as text, which a notebook that runs no scripts never shows.
    if (!this.dataset.form) return;
    this.innerHTML = this.dataset.form;
    delete this.dataset.form;
    this.addEventListener("input", ({ target }) => this.edit(target));
    this.addEventListener("change", () => this.writeAddress());
    this.addEventListener("submit", (event) => event.preventDefault());
    // The book turns its pages on the arrow keys, and a notebook has shortcuts too.
    this.addEventListener("keydown", (event) => event.stopPropagation());
    this.find(".save").onclick = () => this.save();
    this.find(".reset").onclick = () => this.reset();
    this.find(".fit").onclick = () => ((this.end = 0), this.update());
    new ResizeObserver(() => this.redraw()).observe(this.find(".chart"));
    window.addEventListener("hashchange", () => this.readAddress());
    this.readAddress();
  }

  // ---- The inputs

  /** @type {(control: any) => void} */
  edit(control) {
    if (control.type === "range") {
      const field = control.parentElement.querySelector("[name]");
      field.value = field.placeholder && control.value === "0" ? "" : control.value;
      const [mean, reach] = ["mean", "give_or_take"].map((x) =>
        this.find(`[name=${x}]`),
      );
      if ([mean, reach].includes(field) && Number(reach.value) > Number(mean.value)) {
        reach.value = mean.value;
      }
    }
    this.update();
    if (control.type !== "range") this.writeAddress(); // browsers ration the rewrites
  }

  reset() {
    this.find("form").reset();
    this.end = 0;
    if (this.inBook) history.replaceState(null, "", location.href.split("#")[0]);
    this.update();
  }

  readAddress() {
    const given = new URLSearchParams(this.inBook ? location.hash.slice(1) : "");
    if (this.inBook && location.hash.includes("=")) {
      this.find("form").reset();
      for (const x of this.all("[name]")) x.value = given.get(x.name) ?? x.value;
      this.end = 0;
    } else if (this.end) {
      return this.writeAddress(); // the reader has jumped to a heading
    }
    this.update();
    const unknown = [...given].filter(
      ([name, text]) => text && !(name in this.texts()),
    );
    this.find(".link").textContent = unknown.length
      ? `The link's “${unknown[0][0]}” is not one of the fields, so it was not used.`
      : "";
    if (this.texts().batches !== "single") this.find("details").open = true;
  }

  writeAddress() {
    if (!this.inBook) return;
    const texts = this.texts();
    const pairs = readQuestion(texts).used.map((name) => [name, texts[name]]);
    history.replaceState(null, "", `#${new URLSearchParams(pairs)}`);
    this.find(".link").textContent = "";
  }

  save() {
    if (!this.question) return this.find("[aria-invalid=true]").focus();
    const file = encodeURIComponent(scenarioFile(this.question));
    const link = document.createElement("a");
    Object.assign(link, { href: `data:text/yaml,${file}`, download: "scenario.yml" });
    link.click();
  }

  update() {
    const texts = this.texts();
    const { question, used, faults } = readQuestion(texts);
    for (const control of this.all("[name]")) {
      const [box, fault] = [control.closest(".field"), faults[control.name]];
      box.hidden = !used.includes(control.name);
      box.querySelector(".fault").textContent = fault ?? "";
      control.ariaInvalid = Boolean(fault);
      if (fault) control.closest("details")?.setAttribute("open", "");
      const slider = box.querySelector("[type=range]");
      if (slider && !fault && !box.hidden) follow(slider, control.value);
    }
    for (const unit of this.all("[data-unit]")) {
      const units = texts.time_unit || "time units";
      unit.textContent = unit.dataset.unit
        .replace("{units}", units)
        .replace("{unit}", units.replace(/s$/, ""));
    }
    this.find(".summary").textContent = question ? describeTimes(question) : "";
    this.question = question;
    this.answer();
  }

  // ---- The answer

  answer() {
    const { question, latest } = this;
    this.ariaBusy = "false";
    if (!question) return this.refuse("Correct the marked field to see the stocks.");
    if (question.target > HIGHEST_TARGET || question.target < 1 - HIGHEST_TARGET) {
      return this.beyond("a target within 0.01 points of 0 or 100%");
    }
    const task = JSON.stringify({ depot: question.depot, models: question.models });
    if (latest?.task !== task) return this.calculate(task);
    if ("obstacle" in latest.reply) return this.beyond(latest.reply.obstacle);
    this.present(latest.reply.curves, question.target);
  }

  /** @type {(task: string) => void} */
  calculate(task) {
    this.ariaBusy = "true"; // which fades the old curves out, unless the wait is short
    this.tabulate([], "Working…");
    if (this.running?.task === task) return;
    if (this.running) {
      // Let a quick task finish, as a new worker is slow to start.
      const patience = this.running.since + 150 - performance.now();
      if (patience > 0) return void setTimeout(() => this.answer(), patience);
      this.worker?.terminate();
      this.worker = undefined;
    }
    this.running = { task, since: performance.now() };
    this.worker ??= new Worker("./worker.js", { type: "module" });
    this.worker.onmessage = ({ data }) => {
      [this.latest, this.running] = [{ task, reply: data }, undefined];
      this.answer();
    };
    this.worker.onerror = () => {
      [this.worker, this.running, this.ariaBusy] = [undefined, undefined, "false"];
      this.refuse(
        "The calculator could not run here. Save the scenario, and give it to wfrlib spares.",
      );
    };
    this.worker.postMessage(JSON.parse(task));
  }

  /** @type {(curves: number[][], target: number) => void} */
  present(curves, target) {
    // A rate this near the target could lie on either side of it.
    const [fewest, stocks] = [-ACCURACY, ACCURACY].map((doubt) =>
      curves.map((rates) => rates.findIndex((rate) => rate >= target + doubt)),
    );
    const rows = curves.map((rates, model) =>
      fewest[model] === stocks[model]
        ? [`${stocks[model]}`, percent(rates[stocks[model]], target)]
        : [`${fewest[model]} to ${stocks[model]}`, "a near tie"],
    );
    const [cost, saved] = [stocks[1] - stocks[0], stocks[1] - stocks[2]];
    let sentence = `Outsourcing costs ${cost || "no"} more spare${cost === 1 ? "" : "s"}.`;
    if (cost && curves.length > 2)
      sentence += ` The shipment saves ${saved || "none"}.`;
    if (`${fewest}` !== `${stocks}`) {
      sentence =
        "The target is too near a tie for this page. Save the scenario: wfrlib spares settles it.";
    }
    this.tabulate(rows, sentence);

    const most = Math.max(...stocks);
    if (most >= this.end || axisEnd(most) < this.end / 20) this.end = axisEnd(most);
    this.drawn = { curves, stocks, target };
    this.redraw();
  }

  /** @type {(obstacle: string) => void} */
  beyond(obstacle) {
    this.refuse(
      `This page stops at ${obstacle}. Save the scenario, and give it to wfrlib spares.`,
    );
  }

  /** @type {(message: string) => void} */
  refuse(message) {
    this.tabulate([], message);
    this.drawn = undefined;
    this.redraw();
  }

  /** @type {(rows: string[][], sentence: string) => void} */
  tabulate(rows, sentence) {
    this.all("tbody tr").forEach((row, model) => {
      [row.cells[1].textContent, row.cells[2].textContent] = rows[model] ?? ["–", "–"];
    });
    this.find(".status").textContent = sentence;
  }

  redraw() {
    draw(this.find(".chart"), this.end || 5, this.drawn);
  }
}

/**
 * Move a slider to a typed value, with a new scale if the old one does not suit it.
 * @type {(slider: HTMLInputElement, text: string) => void}
 */
function follow(slider, text) {
  const value = number(text.replace("%", "").trim() || "0");
  const misfit = value > Number(slider.max) || value < Number(slider.step);
  if (((value && misfit) || !slider.max) && !("fixed" in slider.dataset)) {
    const top = roundUp(2 * (value || Number(slider.dataset.usual)));
    slider.step = `${roundUp(top / 50)}`;
    slider.max = `${top}`;
    slider.min = "positive" in slider.dataset ? slider.step : "0";
  }
  slider.value = `${value}`;
  slider.ariaValueText = text || "none";
}

/** @type {(rate: number, target: number) => string} */
function percent(rate, target) {
  const digits = Number.isInteger(tidy(1000 * target)) && target < 0.999 ? 1 : 2;
  const text = (100 * rate).toFixed(digits);
  return Number(text) < 100 ? `${text}%` : `over ${100 - 10 ** -digits}%`;
}

/**
 * What a pasted list was taken to hold, so that a misreading shows.
 * @type {(question: Question) => string}
 */
function describeTimes({ depot: { repair_time: law } }) {
  if (typeof law === "number" || !("times" in law)) return "";
  const count = law.weights.reduce((a, b) => a + b);
  const mean =
    law.times.reduce((sum, time, i) => sum + time * law.weights[i], 0) / count;
  const what = law.weights.every(Number.isInteger)
    ? count
    : `${law.times.length} weighted`;
  return `Read ${what} time${what === 1 ? "" : "s"}: mean ${Number(mean.toPrecision(3))}, longest ${Math.max(...law.times)}. They are taken as certain.`;
}

if (!customElements.get("wfr-explorer"))
  customElements.define("wfr-explorer", Explorer);
