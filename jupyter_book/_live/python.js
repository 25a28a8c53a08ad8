// Runs in the kernel's worker, in place of Pyodide's own loader. It adds the course's packages, so
// that no notebook needs an install cell, and tells page.js how the loading goes.
"use strict";

(() => {
  const tell = (state, detail) => self.postMessage({ likelabPython: { state, detail } });

  self.loadPyodide = async (options) => {
    const plainFetch = self.fetch;
    try {
      // Pyodide only logs a failed download, and then may wait for ever.
      const pyodide = await new Promise((resolve, reject) => {
        self.fetch = watched(plainFetch, options, reject);
        load(options).then(resolve, reject);
      });
      tell("ready");
      warmUp(pyodide);
      return pyodide;
    } catch (error) {
      tell(
        "failed",
        String(error.message ?? error)
          .trim()
          .split("\n")
          .pop(),
      );
      throw error;
    } finally {
      self.fetch = plainFetch;
    }
  };

  async function load({ runtimeURL, courseURL, atStart, atFirstImport }) {
    if (typeof WebAssembly === "undefined") throw new Error("This browser has no WebAssembly.");
    const [lock, course] = await Promise.all([
      fetch(`${runtimeURL}pyodide-lock.json`).then((response) => response.json()),
      fetch(courseURL).then((response) => response.arrayBuffer()),
    ]);
    importScripts(`${runtimeURL}pyodide.js`); // which puts Pyodide's own loader in place of ours
    const pyodide = await self.loadPyodide({ indexURL: runtimeURL, packages: atStart });
    const missing = atStart.filter((name) => !pyodide.loadedPackages[name]);
    if (missing.length) throw new Error(`${missing.join(", ")} could not be unpacked.`);

    function download(name) {
      const request = new XMLHttpRequest();
      request.open("GET", runtimeURL + lock.packages[name].file_name, false); // import cannot wait
      request.responseType = "arraybuffer";
      request.send();
      if (request.status !== 200) throw new Error(request.statusText);
      pyodide.loadedPackages[name] = "default channel";
      return request.response;
    }

    const modules = atFirstImport.flatMap((name) =>
      lock.packages[name].imports.map((m) => [m, name]),
    );
    pyodide.unpackArchive(course, "zip", { extractDir: "/course" });
    pyodide.runPython("import sys; sys.path.insert(0, '/course')");
    pyodide.pyimport("likelab_startup").start(new Map(modules), download);
    return pyodide;
  }

  // Import the slow modules while the student reads, pausing so that a cell can go first.
  async function warmUp(pyodide) {
    for (const name of ["numpy", "scipy.special", "matplotlib.pyplot", "scipy.stats"]) {
      await new Promise((resolve) => setTimeout(resolve, 500));
      pyodide.pyimport(name);
    }
  }

  // A fetch that counts what arrives, names what does not, and unpacks the site's own WebAssembly.
  function watched(plainFetch, { isPacked }, fail) {
    let bytes = 0;
    return async (resource, settings) => {
      const unpack = isPacked && String(resource).endsWith(".wasm");
      const address = new URL(unpack ? `${resource}.packed` : resource);
      try {
        const response = await plainFetch(address, settings);
        if (!response.ok) throw new Error(`the server answered ${response.status}`);
        let content = await response.blob();
        tell("loading", (bytes += content.size));
        if (!unpack) return new Response(content, { headers: { "Content-Type": content.type } });
        content = content.stream().pipeThrough(new DecompressionStream("gzip"));
        return new Response(content, { headers: { "Content-Type": "application/wasm" } });
      } catch (error) {
        const file = address.pathname.split("/").pop();
        const why =
          error instanceof TypeError ? "it is unreachable, blocked or damaged" : error.message;
        fail(new Error(`${file} did not arrive from ${address.host}: ${why}.`));
        throw error;
      }
    };
  }
})();
