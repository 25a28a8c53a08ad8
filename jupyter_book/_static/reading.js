// What a phone and a printer need that a style sheet cannot give.
"use strict";

(() => {
  const ONE_PANEL = 700; // pixels: a wider figure, shrunk to fit a phone, cannot be read

  document.addEventListener("DOMContentLoaded", () => {
    for (const figure of document.querySelectorAll(".cell_output img")) {
      if (parseInt(figure.getAttribute("width") ?? figure.style.width) <= ONE_PANEL) continue;
      const frame = Object.assign(document.createElement("div"), { className: "likelab-wide" });
      const hint = Object.assign(document.createElement("p"), { className: "likelab-swipe" });
      hint.textContent = "Swipe the figure to see the rest →";
      const outer = figure.closest("a") ?? figure;
      outer.replaceWith(frame, hint);
      frame.append(outer);
    }
  });

  // Paper gets the folded answers and the light colours.
  let restore = () => {};
  addEventListener("beforeprint", () => {
    const { dataset } = document.documentElement;
    const { theme } = dataset;
    const folded = document.querySelectorAll("article details:not([open])");
    folded.forEach((details) => (details.open = true));
    dataset.theme = "light";
    restore = () => {
      folded.forEach((details) => (details.open = false));
      dataset.theme = theme;
    };
  });
  addEventListener("afterprint", () => restore());
})();

// What scrolls sideways on a narrow screen must be reachable by keyboard.
function makeScrollersFocusable() {
  const boxes = ".bd-article :is(div, pre, mjx-container[display])";
  for (const box of document.querySelectorAll(boxes)) {
    const scrolls = box.scrollWidth > box.clientWidth;
    if (scrolls && /auto|scroll/.test(getComputedStyle(box).overflowX)) box.tabIndex = 0;
  }
}
addEventListener("resize", makeScrollersFocusable);
addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  makeScrollersFocusable();
});
