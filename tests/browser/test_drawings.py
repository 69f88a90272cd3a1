"""The drawings' labels, as Chromium sets them in real fonts."""

from dataclasses import replace

from elicit import risk
from elicit.report import drawings
from tests.report.drawings.examples import every_gate, random_event_tree, random_fault_tree

# A text must lie within the sheet, and touch no other text and no outline. Outlines are followed in small steps.
FAULTS = """() => {
  const svg = document.querySelector("svg"), sheet = svg.getBoundingClientRect(), faults = [];
  const texts = [...svg.querySelectorAll("text")].map(each => {
    const box = each.getBoundingClientRect(), air = box.height * 0.1;  // a font's box is higher than its letters
    return {words: each.textContent, left: box.left, right: box.right, top: box.top + air, bottom: box.bottom - air};
  });
  texts.forEach((one, index) => {
    if (one.left < sheet.left || one.right > sheet.right || one.top < sheet.top || one.bottom > sheet.bottom)
      faults.push(`cut off: ${one.words}`);
    for (const other of texts.slice(0, index))
      if (one.left < other.right && other.left < one.right && one.top < other.bottom && other.top < one.bottom)
        faults.push(`overlap: ${one.words} / ${other.words}`);
  });
  for (const outline of svg.querySelectorAll("path, circle")) {
    const box = outline.getBoundingClientRect(), shift = outline.getScreenCTM();
    const near = texts.filter(each =>
      each.left <= box.right && box.left <= each.right && each.top <= box.bottom && box.top <= each.bottom);
    for (let at = 0, length = near.length && outline.getTotalLength(); at < length; at += 4) {
      const {x, y} = outline.getPointAtLength(at).matrixTransform(shift);
      for (const each of near)
        if (each.left < x && x < each.right && each.top < y && y < each.bottom) faults.push(`crossed: ${each.words}`);
    }
  }
  return [...new Set(faults)];
}"""


def faults_in(page, figure):
    page.evaluate("svg => { document.body.innerHTML = svg }", figure.svg)
    return [f"{figure.name}: {fault}" for fault in page.evaluate(FAULTS)]


def test_no_label_is_cut_off_or_touches_another_or_a_line(visitor):
    page = visitor()
    bundled = ("lashfire-ropax", "safedor-ropax", "machinery-space", "cold-store", "fire-zone")
    models = [*map(risk.load_model, bundled), every_gate(), random_fault_tree(0, 12)]
    models += [random_event_tree(0), random_event_tree(1)]
    figures = [figure for model in models for figure in drawings.tree_figures(model)]
    figures += drawings.fault_tree(drawings.model_values(every_gate()), "plant", narrow=True)
    assert [fault for figure in figures for fault in faults_in(page, figure)] == []

    enlarged = replace(figures[0], svg=figures[0].svg.replace('font-size="10"', 'font-size="15"'))
    assert {fault.split(": ")[1] for fault in faults_in(page, enlarged)} == {"cut off", "overlap", "crossed"}
