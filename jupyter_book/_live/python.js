// A notebook's worker. It loads Python with the course's packages, so that no notebook needs an
// install cell, and tells page.js how that goes. The kernel's own script joins it later, and then
// imports this file again for `loadPyodide`.
"use strict";

self.python ??= (() => {
  const { runtime, isPacked, atStart, atFirstImport } = SETTINGS;
  const runtimeURL = new URL(runtime, location).href;
  const tell = (state, detail) => self.postMessage({ likelabPython: { state, detail } });

  const plainFetch = self.fetch;
  // Pyodide only logs a failed download, and then may wait for ever.
  const python = new Promise((resolve, reject) => {
    self.fetch = watched(reject);
    load().then(resolve, reject);
  }).finally(() => (self.fetch = plainFetch));
  python.catch((error) => {
    const lines = String(error.message ?? error).trim();
    tell("failed", lines.split("\n").pop());
  });
  addEventListener("message", ({ data }) => importScripts(data.kernelScript), { once: true });
  return python;

  async function load() {
    if (typeof WebAssembly === "undefined") throw new Error("This browser has no WebAssembly.");
    const bytes = (address) => fetch(address).then((response) => response.arrayBuffer());
    const [lock, course, packages] = [
      fetch(`${runtimeURL}pyodide-lock.json`).then((response) => response.json()),
      bytes(new URL(`course.zip${location.search}`, location)),
      isPacked && bytes(`${runtimeURL}packages.packed`),
    ];
    const available = (await lock).packages;
    importScripts(`${runtimeURL}pyodide.js`);
    const wheels = isPacked ? [] : atStart;
    const pyodide = await self.loadPyodide({ indexURL: runtimeURL, packages: wheels });
    const missing = wheels.filter((name) => !pyodide.loadedPackages[name]);
    if (missing.length) throw new Error(`${missing.join(", ")} could not be unpacked.`);
    if (isPacked) await install(pyodide, new Uint8Array(await packages));

    function download(name) {
      const wheel = fetchNow(available[name].file_name);
      pyodide.loadedPackages[name] = "default channel";
      return wheel;
    }

    const modules = atFirstImport.flatMap((name) => available[name].imports.map((m) => [m, name]));
    pyodide.unpackArchive(await course, "zip", { extractDir: "/course" });
    pyodide.runPython("import sys; sys.path.insert(0, '/course')");
    const startup = pyodide.pyimport("likelab_startup");
    // As Pyodide links a wheel's modules. Plain dlopen would check every symbol so far, each time.
    const linking = { allowUndefined: true, nodelete: true, global: false, fs: pyodide.FS };
    startup.link_extensions_with((path) => pyodide._module.loadDynamicLibrary(path, linking, {}));
    startup.start(pyodide.toPy(new Map(modules)), download);
    warmUp(startup);
    return pyodide;
  }

  // The site's own packages, as runtime.py packs them.
  async function install({ FS, ERRNO_CODES, _api }, pack) {
    let start = pack.indexOf(10) + 1;
    const index = JSON.parse(new TextDecoder().decode(pack.subarray(0, start)));
    const folders = index.map(([name]) => name.slice(0, name.lastIndexOf("/")));
    for (const folder of new Set(folders)) FS.mkdirTree(`/${folder}`);
    for (const [name, size, address] of index) {
      const file = Object.assign(FS.create(`/${name}`), { usedBytes: size });
      const open = () => {
        try {
          file.contents ??= new Uint8Array(fetchNow(`apart/${address}`));
        } catch {
          throw new FS.ErrnoError(ERRNO_CODES.ENETUNREACH);
        }
      };
      if (address) file.stream_ops = { ...file.stream_ops, open };
      else file.contents = pack.subarray(start, (start += size));
    }
    // Python links an extension when it imports it, but would not find the shared libraries.
    for (const [name] of index) if (name.startsWith("usr/lib/")) await _api.loadDynlib(`/${name}`);
  }

  // For Python's import and open, which cannot wait for a promise.
  function fetchNow(name) {
    const request = new XMLHttpRequest();
    request.open("GET", runtimeURL + name, false);
    request.responseType = "arraybuffer";
    request.send();
    if (request.status !== 200) throw new Error(request.statusText);
    return request.response;
  }

  // Import the slow modules while the student reads, pausing so that a cell can go first.
  async function warmUp(startup) {
    for (const step of [...startup.WARM_UP]) {
      await new Promise((resolve) => setTimeout(resolve, 20));
      startup.warm_up(step);
    }
  }

  // A fetch that counts what arrives, names what does not, and unpacks the site's own files.
  function watched(fail) {
    let bytes = 0;
    const counted = () =>
      new TransformStream({
        transform(chunk, stream) {
          const before = Math.floor(bytes / 1e6);
          if (Math.floor((bytes += chunk.length) / 1e6) > before) tell("loading", bytes);
          stream.enqueue(chunk);
        },
      });
    return async (resource, settings) => {
      const isWasm = String(resource).endsWith(".wasm");
      const address = new URL(isPacked && isWasm ? `${resource}.packed` : resource);
      try {
        const response = await plainFetch(address, settings);
        if (!response.ok) throw new Error(`the server answered ${response.status}`);
        let body = response.body.pipeThrough(counted());
        if (address.href.endsWith(".packed")) body = body.pipeThrough(new DecompressionStream("gzip"));
        const content = await new Response(body).arrayBuffer();
        if (isWasm) return new Response(content, { headers: { "Content-Type": "application/wasm" } });
        // A real body would be one more copy of the packages.
        return Object.assign(new Response(), {
          arrayBuffer: async () => content,
          json: async () => JSON.parse(new TextDecoder().decode(content)),
        });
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

self.loadPyodide = async () => {
  const pyodide = await self.python;
  self.postMessage({ likelabPython: { state: "ready" } });
  return pyodide;
};
