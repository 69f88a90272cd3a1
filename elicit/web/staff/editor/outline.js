// Brings the chosen line into view. Only the list scrolls, and not the page.
setTimeout(() => {
  const list = document.querySelector(".st-key-outline");
  const line = list?.querySelector("button[kind=secondary]");
  if (!line) return;
  const [outer, inner] = [list.getBoundingClientRect(), line.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom) list.scrollTop += inner.top - outer.top - 120;
}, 200);
