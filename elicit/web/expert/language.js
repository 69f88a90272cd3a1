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
    new MutationObserver(() => this.nameUpload()).observe(document.body, { subtree: true, childList: true });
  }

  // Streamlit's field for uploads has English words of its own. The style sheet shows this name in their place.
  nameUpload() {
    const field = document.querySelector("[data-testid=stFileUploaderDropzone]");
    for (const part of field?.querySelectorAll("button, input") ?? []) part.ariaLabel = this.chooseFile;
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
    this.chooseFile = data.choose_file;
    this.nameUpload();
    const skip = document.querySelector("[data-testid=stSkipToContent]")?.firstChild;
    if (skip) skip.nodeValue = data.skip;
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
