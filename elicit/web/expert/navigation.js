// The browser's half of navigation.py: the wish for a page, the address with its history, and the focus.
// A page is left only once all that was typed on it is saved. fields.js says when that is.

const RESEND_MS = 5000;

const stepInAddress = () => new URLSearchParams(location.search).get("step");

function setAddress(method, step) {
  if (stepInAddress() === step) return;
  const address = new URL(location);
  address.searchParams.set("step", step);
  history[method](null, "", address);
}

function allSaved() {
  // Streamlit's own fields send their text when they lose the focus, which not every tap or Back takes from them.
  document.activeElement.closest(".stTextInput input, .stTextArea textarea")?.blur();
  document.dispatchEvent(new Event("elicit:leaving"));
  return !document.querySelector(".questions[data-waiting]");
}

// Streamlit's own elements lack what a screen reader needs.
function mendRoles() {
  const main = document.querySelector("[data-testid=stMain]");
  if (main && !main.role) main.role = "main";
  main?.querySelector("[data-testid=stFileUploaderDropzone][role=presentation]")?.setAttribute("role", "group");
  for (const toast of document.querySelectorAll("[data-testid=stToast]")) {
    toast.removeAttribute("aria-labelledby"); // it names no element
    toast.ariaLabel = toast.querySelector("p")?.textContent ?? toast.textContent;
  }
}

class Journey {
  constructor() {
    this.serial = 0;
    this.held = null; // a move that waits for an answer to be saved
    this.wish = null; // a move that the server has not confirmed
    this.root = document.createElement("nav");
    this.root.className = "pages";
    const on = (target, type, handle) =>
      target.addEventListener(type, (event) => this.root.isConnected && this.data.step && handle(event));
    on(this.root, "change", ({ target }) => this.go(target.value, true));
    on(document, "click", ({ target }) => {
      const button = target.closest("button[data-go]");
      if (button) this.go(button.dataset.go, false);
    });
    on(window, "popstate", () => this.travel());
    on(document, "elicit:saved", () => this.held?.());
    on(document, "elicit:editing", () => this.held && this.rest()); // whoever types on means to stay
    const refresh = () => this.data.refresh && !document.hidden && !this.wish && this.send(this.data.step);
    on(document, "visibilitychange", refresh);
    on(window, "focus", refresh);
    on((this.tabs = new BroadcastChannel("elicit:answers")), "message", refresh);
    new MutationObserver(mendRoles).observe(document.body, { subtree: true, childList: true });
  }

  go(step, byList) {
    // The arrow keys change a list's value, so the focus stays there for the next press.
    this.byList = byList;
    if (!allSaved()) return this.hold(() => this.go(step, byList));
    setAddress("pushState", step);
    this.leave(step);
  }

  // The browser's Back or Forward button.
  travel() {
    const step = stepInAddress() ?? this.data.step;
    this.byList = false;
    if (step === this.data.step && !this.wish) return this.rest();
    if (allSaved()) return this.leave(step);
    // A server that has lost our session goes by the last wish, which must name the page with the unsaved answer.
    this.send(this.data.step);
    this.hold(() => this.travel());
  }

  hold(move) {
    this.held = move;
    this.say(this.data.opening);
  }

  leave(step) {
    this.held = null;
    this.say(this.data.opening);
    this.send(step);
    this.lock(true);
  }

  send(step) {
    this.wish = { serial: ++this.serial, step };
    const post = () => this.setStateValue("wish", this.wish);
    clearInterval(this.timer);
    this.timer = setInterval(() => {
      if (!this.root.isConnected) return clearInterval(this.timer);
      this.say(this.data.late);
      post();
    }, RESEND_MS);
    post();
  }

  // What was typed into a page that the server has already left would be lost.
  lock(locked) {
    for (const fields of document.querySelectorAll(".questions")) fields.inert = locked;
  }

  say(html) {
    this.root.toggleAttribute("data-moving", Boolean(html));
    const status = this.root.querySelector("[role=status]");
    if (status && html !== this.said) status.innerHTML = this.said = html;
  }

  rest() {
    this.held = null;
    this.say("");
    this.lock(false);
    if (!this.data.step) return;
    this.root.querySelector("select").value = this.data.step;
    setAddress("replaceState", this.data.step);
  }

  receive(data, parent, setStateValue) {
    const before = this.data;
    Object.assign(this, { data, setStateValue, serial: Math.max(this.serial, data.seen) });
    if (this.root.parentNode !== parent) parent.append(this.root);
    if (data.markup !== before?.markup) this.root.innerHTML = data.markup;
    this.root.hidden = !data.step;
    if (!data.step || this.wish?.serial <= data.seen) {
      this.wish = null;
      clearInterval(this.timer);
    }
    if (!this.wish && !this.held) this.rest();
    if (before && data.view !== before.view) this.arrive(data.view);
  }

  // The new page is drawn a moment after we hear of it.
  arrive(view) {
    if (view !== this.data.view || !this.root.isConnected) return;
    const heading = document.querySelector(`.st-key-${view} h1`);
    if (!heading) return requestAnimationFrame(() => this.arrive(view));
    document.querySelector("[data-testid=stMain]").scrollTo(0, 0);
    if (this.byList && this.root.contains(document.activeElement)) return;
    heading.tabIndex = -1;
    heading.focus({ preventScroll: true });
  }
}

let journey;

export default function ({ data, parentElement, setStateValue }) {
  (journey ??= new Journey()).receive(data, parentElement, setStateValue);
}
