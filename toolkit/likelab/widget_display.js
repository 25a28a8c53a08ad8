// What ipywidgets lacks for a keyboard and a screen reader. It runs once a page.
window.likelabWidgets ??= (() => {
  // JupyterLab would take a key in a control for a command: "r" would make the cell raw text.
  addEventListener("focusin", ({ target }) => {
    if (target.closest?.(".jupyter-widgets")) target.dataset.lmSuppressShortcuts = "true";
  });

  // Under JupyterLite, Enter alone does not send what was typed in a box.
  const sendText = ({ key, target }) => {
    if (key !== "Enter" || !target.matches?.(".jupyter-widgets input[type=text]")) return;
    target.dispatchEvent(new Event("change", { bubbles: true }));
  };
  addEventListener("keydown", sendText, true);

  function set(element, name, value) {
    if (element && element.getAttribute(name) !== value) element.setAttribute(name, value);
  }

  function describe(widget) {
    const text = (control, part) => control.querySelector(part)?.textContent ?? "";
    for (const slider of widget.querySelectorAll(".widget-slider")) {
      const handle = slider.querySelector("[role=slider]");
      set(handle, "aria-label", text(slider, ".widget-label"));
      set(handle, "aria-valuetext", text(slider, ".widget-readout")); // in place of its index
    }
    for (const group of widget.querySelectorAll(".widget-toggle-buttons")) {
      set(group, "role", "group");
      set(group, "aria-label", text(group, ".widget-label"));
      for (const button of group.querySelectorAll("button")) {
        set(button, "aria-pressed", String(button.classList.contains("mod-active")));
      }
    }
  }

  const watched = new WeakSet();
  const changes = { subtree: true, childList: true, attributeFilter: ["aria-valuetext", "class"] };
  const widgets = document.getElementsByClassName("likelab-widget");
  function watchNewWidgets() {
    for (const widget of [...widgets].filter((each) => !watched.has(each))) {
      watched.add(widget);
      new MutationObserver(() => describe(widget)).observe(widget, changes);
      describe(widget);
    }
  }
  new MutationObserver(watchNewWidgets).observe(document.body, { subtree: true, childList: true });
  watchNewWidgets();
  return true;
})();
