// The browser's half of language.py: the list of languages, and the page's own `lang` and `dir`.
// Another language draws the fields anew, so it is asked for only once all that was typed is saved.

const RESEND_MS = 5000;

class Chooser {
  constructor() {
    this.serial = 0;
    this.held = null; // a choice that waits for an answer to be saved
    this.root = document.createElement("div");
    this.root.className = "languages";
    this.root.addEventListener("change", ({ target }) => this.choose(target.value));
    document.addEventListener("elicit:saved", () => this.held && this.choose(this.held));
  }

  choose(code) {
    this.held = null;
    document.dispatchEvent(new Event("elicit:leaving"));
    if (document.querySelector(".questions[data-waiting]")) return void (this.held = code);
    const choice = { serial: ++this.serial, code };
    const post = () => this.setStateValue("choice", choice);
    clearInterval(this.timer);
    this.timer = setInterval(post, RESEND_MS);
    this.lock(true);
    post();
  }

  lock(locked) {
    this.locked = locked;
    for (const fields of document.querySelectorAll(".questions")) fields.inert = locked;
  }

  receive(data, parent, setStateValue) {
    Object.assign(this, { setStateValue, serial: Math.max(this.serial, data.seen) });
    Object.assign(document.documentElement, { lang: data.code, dir: data.direction });
    // Streamlit's field for uploads has English words of its own. The style sheet shows these in their place.
    document.documentElement.style.setProperty("--choose-file", `"${CSS.escape(data.choose_file)}"`);
    if (this.root.parentNode !== parent) parent.append(this.root);
    if (data.markup !== this.markup) this.root.innerHTML = this.markup = data.markup;
    const list = this.root.querySelector("select");
    if (list) list.ariaLabel = data.label;
    if (this.serial > data.seen || this.held) return;
    clearInterval(this.timer);
    if (this.locked) this.lock(false);
    if (list) list.value = data.code;
  }
}

let chooser;

export default function ({ data, parentElement, setStateValue }) {
  (chooser ??= new Chooser()).receive(data, parentElement, setStateValue);
}
