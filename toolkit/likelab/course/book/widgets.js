// Widgets without a kernel. Each carries a list of [picture, readout] pairs, one for every
// combination of its controls' positions, with the last control varying fastest.
"use strict";

(() => {
  const fetched = new Map();

  function load(address) {
    if (!fetched.has(address)) {
      const image = new Image();
      image.src = address;
      fetched.set(address, image.decode().then(() => image));
      fetched.get(address).catch(() => fetched.delete(address));
    }
    return fetched.get(address);
  }

  function readControl(element) {
    const slider = element.querySelector("input[type=range]");
    if (!slider) {
      return {
        size: element.querySelectorAll("input").length,
        position: () => Number(element.querySelector("input:checked").value),
        showValue() {},
      };
    }
    const texts = JSON.parse(element.dataset.texts);
    return {
      size: texts.length,
      position: () => slider.valueAsNumber,
      showValue() {
        slider.setAttribute("aria-valuetext", texts[slider.value]);
        element.querySelector(".likelab-value").textContent = texts[slider.value];
      },
    };
  }

  function activate(widget) {
    const frames = JSON.parse(widget.querySelector("script").textContent);
    const elements = [...widget.querySelectorAll(".likelab-control")];
    const controls = elements.map(readControl);
    const picture = widget.querySelector(".likelab-picture");
    const readout = widget.querySelector(".likelab-readout");
    const positions = () => controls.map((control) => control.position());
    const frameAt = (at) => frames[at.reduce((index, p, i) => index * controls[i].size + p, 0)];

    // Picture and readout change together, and only if the controls have not moved on.
    async function redraw() {
      controls.forEach((control) => control.showValue());
      widget.setAttribute("aria-busy", "true");
      const frame = frameAt(positions());
      const arrived = await load(frame[0]).then(() => true, () => false);
      if (frame !== frameAt(positions())) return;
      if (arrived) picture.src = frame[0];
      picture.style.visibility = arrived ? "" : "hidden";
      readout.textContent = arrived ? frame[1] : "This picture could not be loaded.";
      widget.removeAttribute("aria-busy");
    }

    // Nothing is fetched until the reader reaches for a control; then all that it can show is.
    function prefetch(which) {
      const at = positions();
      for (at[which] = 0; at[which] < controls[which].size; at[which]++) load(frameAt(at)[0]);
    }

    widget.addEventListener("input", redraw);
    elements.forEach((element, which) => {
      element.addEventListener("pointerenter", () => prefetch(which));
      element.addEventListener("focusin", () => prefetch(which));
    });
  }

  document.addEventListener("DOMContentLoaded", () => {
    document.querySelectorAll(".likelab-widget").forEach(activate);
  });
})();
