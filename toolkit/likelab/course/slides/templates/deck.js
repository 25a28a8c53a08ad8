"use strict";

window.MathJax = {
  startup: { elements: [".math"] },
  options: { enableMenu: false }, // its items load more scripts
  svg: { fontCache: "local" }, // the speaker's view gets each formula without the rest of the page
};

Reveal.initialize({
  width: 1280,
  height: 720,
  margin: 0,
  center: false,
  controls: false,
  hash: true,
  transition: "none",
  scrollActivationWidth: null,
  plugins: [RevealNotes],
  // The arrow keys belong to a control that has the focus.
  keyboardCondition: ({ target }) => !target.matches?.("input"),
});

// Presenters' remotes send these two keys, which a slider would take for itself.
addEventListener(
  "keydown",
  (event) => {
    const turn = { PageDown: Reveal.next, PageUp: Reveal.prev }[event.key];
    if (!turn) return;
    event.preventDefault();
    event.stopPropagation();
    document.activeElement.blur();
    turn();
  },
  true,
);
