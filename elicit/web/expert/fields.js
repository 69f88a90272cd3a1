// The browser's half of fields.py. It reads no answer: it sends what was typed, and shows what comes back.

const SLOW_MS = 300; // a quicker save needs no word while it lasts
const TAPS_MS = 600; // chips that are placed in quick succession are saved together
const RESEND_MS = 5000;
const LINGER_MS = 3000;
// An answer may be changed in another tab or on another device, so the page looks again at what is stored.
const LOOK_MS = 10_000;
const FRESH_MS = 3000;
const IDLE_MS = 600_000; // a page that nobody uses stops looking, and costs nothing on a paid line

const markups = new Map(); // by page. The server sends it once, and not with each save

const unpacked = ({ pieces, order }) => order.map((place) => pieces[place]);

// A question's answer, or its comment. Each is saved by itself.
class Slot {
  constructor(field, kind) {
    this.question = field.dataset.question;
    this.kind = kind;
    this.boxes = [...field.querySelectorAll(kind === "answer" ? "input[type=text]" : "textarea")];
    this.tick = kind === "answer" ? field.querySelector(".declined") : null;
    this.choices = kind === "answer" ? [...field.querySelectorAll(".choices button")] : [];
    this.keep = kind === "answer" ? field.querySelector(".keep") : null;
    this.bins = kind === "answer" ? field.querySelector(".bins") : null;
    this.status = field.querySelector(`.${kind}-status`);
    this.sent = JSON.stringify(this.read());
  }

  read() {
    return { texts: this.boxes.map((box) => box.value), declined: this.tick?.checked ?? false };
  }

  get unsent() {
    return JSON.stringify(this.read()) !== this.sent;
  }

  write({ texts, declined }) {
    this.boxes.forEach((box, index) => (box.value = texts[index] ?? ""));
    if (this.tick) this.tick.checked = declined;
    this.drawChips();
  }

  get chips() {
    return this.boxes.map((box) => (/^\s*\d+\s*$/.test(box.value) ? Number(box.value) : 0));
  }

  get chipsLeft() {
    return this.chips.reduce((left, chips) => left - chips, Number(this.bins.dataset.chips));
  }

  drawChips() {
    if (!this.bins) return;
    const { chips } = this;
    const room = Math.max(...chips, Math.ceil(this.bins.dataset.chips / 2));
    this.bins.querySelectorAll(".bin i").forEach((bar, index) => {
      bar.style.width = `${(100 * chips[index]) / room}%`;
      bar.style.backgroundSize = room > 25 ? "" : `${100 / (chips[index] || 1)}% 100%`;
    });
    this.bins.querySelector(".chips-left b").textContent = this.chipsLeft;
  }

  // Whether a chip could be added or taken away. With the last one gone, the question is unanswered again.
  moveChip(index, step) {
    const { chips } = this;
    if (step > 0 ? this.chipsLeft <= 0 : !chips[index]) return false;
    const texts = this.boxes.map((box, at) => (at === index ? String(chips[at] + step) : box.value || "0"));
    this.write({ texts: texts.every((text) => text === "0") ? [] : texts, declined: false });
    return true;
  }

  fill() {
    this.write(this.stored);
    this.aside = null;
    if (this.stored.texts[0]) this.boxes[0].closest("details")?.setAttribute("open", "");
    this.sent = JSON.stringify(this.read());
    this.revision = this.stored.revision;
  }

  mark(number) {
    if (number === this.marked) return; // every save shows all the fields again, and a page may have hundreds
    this.marked = number;
    for (const choice of this.choices) choice.setAttribute("aria-pressed", choice.value === String(number));
  }

  say(html) {
    if (html !== this.said) this.status.innerHTML = this.said = html;
  }
}

class Page {
  constructor(data) {
    this.serial = data.seen;
    this.looks = data.looks;
    this.used = this.looked = Date.now();
    this.waiting = new Map(); // the edits that the server has not confirmed, by slot
    this.root = document.createElement("div");
    this.root.className = "questions";
    this.root.innerHTML = markups.get(data.page);
    this.slots = [...this.root.querySelectorAll(".field")].flatMap((field) =>
      ["answer", "comment"]
        .filter((kind) => field.querySelector(`.${kind}-status`))
        .map((kind) => new Slot(field, kind)),
    );
    this.slots.forEach((slot) => this.listen(slot));
    this.ended = new AbortController();
    const until = { signal: this.ended.signal };
    const commitAll = () => this.slots.forEach((slot) => this.commit(slot));
    const use = () => {
      this.used = Date.now();
      if (this.used - this.looked > FRESH_MS) this.look();
    };
    // A phone may discard a tab that is out of sight, without asking.
    document.addEventListener("visibilitychange", () => (document.hidden ? commitAll() : this.look()), until);
    document.addEventListener("elicit:leaving", commitAll, until);
    // On some phones, a tap on a button does not take the focus from a field.
    document.addEventListener("click", ({ target }) => target.closest(".stButton") && commitAll(), {
      ...until,
      capture: true,
    });
    window.addEventListener("focus", () => this.look(), until);
    this.root.addEventListener("focusin", use);
    document.addEventListener("scroll", () => (this.used = Date.now()), { ...until, capture: true });
    window.addEventListener(
      "beforeunload",
      (event) => {
        commitAll();
        if (this.waiting.size) event.preventDefault();
      },
      until,
    );
    this.tabs = new BroadcastChannel("elicit:answers");
    this.tabs.onmessage = () => this.look();
    this.watch = setInterval(() => Date.now() - this.used < IDLE_MS && this.look(), LOOK_MS);
  }

  listen(slot) {
    const give = (entry, aside = null) => {
      slot.write(entry);
      slot.aside = aside;
      slot.typed = true;
      document.dispatchEvent(new Event("elicit:editing"));
      this.commit(slot, true);
    };
    // A number and the tick for "cannot say" each clear the other. Removing the tick brings back what it cleared.
    slot.tick?.addEventListener("change", () => {
      if (slot.tick.checked) give({ texts: [], declined: true }, slot.read().texts);
      else give({ texts: slot.aside ?? slot.stored.aside, declined: false });
    });
    slot.keep?.addEventListener("click", () => give(JSON.parse(slot.keep.dataset.entry)));
    for (const choice of slot.choices) {
      choice.addEventListener("click", () => {
        give({ texts: [choice.value], declined: false });
        slot.mark(choice.value);
      });
    }
    slot.bins?.querySelectorAll(".bin").forEach((bin, index) => {
      const move = (step) => {
        if (!slot.moveChip(index, step)) return;
        slot.typed = true;
        document.dispatchEvent(new Event("elicit:editing"));
        this.show(slot);
        clearTimeout(slot.pause);
        slot.pause = setTimeout(() => this.commit(slot), TAPS_MS);
      };
      for (const button of bin.querySelectorAll("button")) {
        button.addEventListener("click", () => move(Number(button.value)));
      }
      const box = slot.boxes[index];
      box.addEventListener("keydown", (event) => {
        const step = { ArrowUp: 1, ArrowDown: -1 }[event.key];
        if (!step) return;
        event.preventDefault();
        move(step);
      });
      box.addEventListener("focus", () => box.select());
      box.addEventListener("input", () => {
        // The first number starts the histogram, and the other bins are then seen to have no chips.
        const others = slot.boxes.filter((each) => each !== box);
        if (slot.chips[index] && others.every((each) => !each.value)) others.forEach((each) => (each.value = "0"));
        slot.drawChips();
      });
    });
    for (const box of slot.boxes) {
      box.addEventListener("input", () => {
        if (slot.tick && box.value.trim()) slot.tick.checked = false;
        slot.typed = true;
        document.dispatchEvent(new Event("elicit:editing"));
        this.show(slot);
      });
      box.addEventListener("blur", () => this.commit(slot));
      box.addEventListener("keydown", (event) => {
        const enter = event.key === "Enter" && !event.isComposing;
        if (enter && (slot.kind === "answer" || event.ctrlKey || event.metaKey)) this.commit(slot, true);
      });
    }
  }

  // With `again`, what the field held before is sent too, if it was refused or has just been entered anew.
  commit(slot, again = false) {
    const due = slot.unsent || (again && (slot.typed || slot.stored.refused));
    slot.typed = false;
    if (!due) return this.catchUp(slot);
    const entry = slot.read();
    slot.sent = JSON.stringify(entry);
    const { question, kind } = slot;
    const aside = entry.declined ? slot.aside : null;
    this.waiting.set(slot, { serial: ++this.serial, question, kind, aside, ...entry });
    this.root.toggleAttribute("data-waiting", true);
    this.send();
    setTimeout(() => this.show(slot), SLOW_MS);
  }

  look() {
    if (!this.shared || document.hidden || this.root.inert || !this.root.isConnected) return;
    this.looked = Date.now();
    this.looks++;
    if (!this.waiting.size) this.post(); // or else it goes along with the next edit
  }

  post() {
    const edits = [...this.waiting.values()].sort((a, b) => a.serial - b.serial);
    this.setStateValue("post", { visit: this.visit, looks: this.looks, edits });
  }

  send() {
    this.post();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.late = true;
      this.send();
      this.slots.forEach((slot) => this.show(slot));
    }, RESEND_MS);
  }

  receive(data, setStateValue) {
    const anew = data.visit !== this.visit; // the server lost our session, and with it what we sent
    const waited = this.waiting.size;
    Object.assign(this, { visit: data.visit, shared: data.shared, words: data.words, setStateValue });
    const states = unpacked({ ...data.slots, pieces: data.slots.pieces.map((piece) => JSON.parse(piece)) });
    const stored = new Map(data.questions.map((question, index) => [question, states[index]]));
    for (const slot of this.slots) {
      if (this.waiting.get(slot)?.serial <= data.seen) this.waiting.delete(slot);
      slot.stored = stored.get(slot.question)[slot.kind];
      if (anew) slot.revision = null;
      this.catchUp(slot);
      this.show(slot);
    }
    if (this.waiting.size) {
      if (anew) this.send();
    } else if (waited) {
      clearTimeout(this.timer);
      this.late = false;
      this.root.toggleAttribute("data-waiting", false);
      if (this.shared) this.tabs.postMessage(null);
      document.dispatchEvent(new Event("elicit:saved"));
    }
  }

  // Take over an answer that was changed elsewhere, but never from under the expert's hands.
  catchUp(slot) {
    if (slot.revision !== slot.stored.revision && !slot.unsent && !this.waiting.has(slot)) slot.fill();
  }

  show(slot) {
    const waits = this.waiting.has(slot);
    slot.say(!waits ? slot.stored.status : this.late ? this.words.late : this.words.saving);
    if (!waits) slot.mark(slot.stored.picked);
    slot.keep?.setAttribute("aria-pressed", !waits && slot.stored.kept);
    // What is said below a field is not about what is being typed into it.
    slot.status.classList.toggle("outdated", slot.unsent);
  }

  end() {
    clearTimeout(this.timer);
    clearInterval(this.watch);
    this.tabs.close();
    this.ended.abort();
  }
}

const pages = new Map();

// Streamlit calls this with each new `data`, and the returned function when the page is left. It also takes a
// page away for a moment when one run overtakes another, and what is being typed must outlast that.
export default function ({ data, parentElement, setStateValue }) {
  if (data.markup !== null) markups.set(data.page, unpacked(data.markup).join(""));
  if (!pages.has(data.page)) pages.set(data.page, new Page(data));
  const page = pages.get(data.page);
  if (page.root.parentNode !== parentElement) {
    parentElement.querySelector(".questions")?.remove();
    parentElement.append(page.root);
    page.root.inert = false;
  }
  page.receive(data, setStateValue);
  return () => {
    clearTimeout(page.ending);
    page.ending = setTimeout(() => page.root.isConnected || (pages.delete(data.page), page.end()), LINGER_MS);
  };
}
