// The bar above JupyterLite: how Python's loading goes, where the work is kept, and its buttons.
// A classic script, so that it can explain itself even when the page is opened from the disk.
"use strict";

(() => {
  const root = new URL(".", document.currentScript.src);
  const edition = new URL(document.currentScript.src).search;
  const bar = document.createElement("header");
  bar.id = "likelab-bar";
  bar.innerHTML = `
    <a href="${new URL("../index.html", root)}">likelab</a>
    <span class="likelab-where">Your work is saved in this browser only. Download it to keep it.</span>
    <span class="likelab-buttons">
      <button name="notebook" disabled>Download this notebook</button>
      <button name="all" disabled>Download all my work</button>
      <button name="afresh" disabled>Start afresh</button>
    </span>
    <p id="likelab-python" role="status"></p>
    <p id="likelab-notice" role="status"></p>`;
  const status = bar.querySelector("#likelab-python");

  function show(state, detail) {
    if (state === "loading" && status.dataset.state === "failed") return;
    const arrived = detail ? ` ${Math.round(detail / 1e6)} MB so far.` : "";
    status.dataset.state = state;
    status.role = state === "failed" ? "alert" : "status";
    status.textContent = {
      loading: `Loading Python. You can read meanwhile; cells will wait.${arrived}`,
      ready: "Python is ready.",
      idle: "",
      failed: `Python could not load. ${detail} Your saved work is safe. `,
    }[state];
    if (state === "failed") {
      const again = Object.assign(document.createElement("button"), { textContent: "Try again" });
      again.onclick = () => location.reload();
      const other = Object.assign(document.createElement("a"), {
        textContent: "install the course",
      });
      other.href = new URL("../docs/install.html", root);
      status.append(again, " or ", other);
    }
  }

  // Each notebook's Python is a worker.
  const loading = new Set();
  class Python extends Worker {
    constructor() {
      super(new URL(`python.js${edition}`, root));
      loading.add(this);
      status.dataset.state = "";
      show("loading");
      const report = (state, detail) => {
        if (!loading.has(this)) return;
        if (state !== "loading") loading.delete(this);
        if (state !== "ready" || !loading.size) show(state, detail);
      };
      this.addEventListener("error", () =>
        report("failed", "python.js or the kernel's script did not run."),
      );
      this.addEventListener("message", ({ data }) => {
        if (data?.likelabPython) report(data.likelabPython.state, data.likelabPython.detail);
        // What the kernel throws while it starts.
        if (data?.name === "throw") report("failed", data.value.value.message);
      });
    }

    terminate() {
      if (loading.delete(this) && !loading.size) show("idle");
      super.terminate();
    }
  }

  // The first one starts now, and loads beside JupyterLab. JupyterLite gets it as its first worker.
  let spare = location.protocol === "file:" ? null : new Python();
  window.Worker = function (kernelScript) {
    const worker = spare ?? new Python();
    spare = null;
    worker.postMessage({ kernelScript: String(kernelScript) });
    return worker;
  };

  // JupyterLite takes the notebook's name out of the address. A reload must come back to it.
  const remember = (path) => sessionStorage.setItem(root, path);
  const address = new URL(location);
  if (!address.searchParams.has("path")) {
    address.searchParams.set("path", sessionStorage.getItem(root) ?? "start.ipynb");
    history.replaceState(null, "", address);
  }
  remember(address.searchParams.get("path"));

  async function connect() {
    while (!window.jupyterapp) await new Promise((resolve) => setTimeout(resolve, 100));
    const { manageWork } = await import(new URL("work.js", root));
    await manageWork(window.jupyterapp, root, bar, remember);
  }

  // Jupyter's own scripts arrive as script elements, whose failures do not bubble.
  addEventListener(
    "error",
    ({ target }) => {
      if (target.src && target.tagName === "SCRIPT")
        show("failed", `${target.src} did not arrive.`);
    },
    true,
  );

  document.addEventListener("DOMContentLoaded", () => {
    document.body.prepend(bar);
    new ResizeObserver(() => {
      document.body.style.setProperty("--likelab-bar", `${bar.offsetHeight}px`);
      dispatchEvent(new Event("resize"));
    }).observe(bar);
    if (location.protocol === "file:") {
      show(
        "failed",
        "This page needs a web server: run “python -m http.server” in the site's folder.",
      );
    } else {
      connect();
    }
  });
})();
