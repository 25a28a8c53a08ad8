// node compile.js PYODIDE PACKAGE ...
// Starts Python as the browser does, with ./course.zip, and writes its modules to ./bytecode.zip.
"use strict";

const fs = require("fs");
const path = require("path");
const [release, ...packages] = process.argv.slice(2);

const COMPILE = `
import importlib.util, marshal, sys, zipfile

sys.dont_write_bytecode = False  # so that get_code need not compile a second time
sys.path.insert(0, "/course")
import likelab_startup

likelab_startup.start({}, None)
for step in likelab_startup.WARM_UP:
    likelab_startup.warm_up(step)
import io, likelab as ll, matplotlib.pyplot as plt
from likelab import checks, plots, widgets

plots.use_style()
sample = ll.datasets.load("aircondit7")
plots.density(sample.values).set_title(r"$\\lambda$")
plt.savefig(io.BytesIO())
ll.fit(sample, "weibull"), widgets.Widget
with zipfile.ZipFile("/bytecode.zip", "w") as archive:
    specs = (getattr(module, "__spec__", None) for module in list(sys.modules.values()))
    for source, spec in sorted({spec.origin: spec for spec in specs if spec and spec.origin}.items()):
        if source.endswith(".py"):
            name = source + "c" if ".zip/" in source else importlib.util.cache_from_source(source)
            # These flags tell Python not to compare the file with its source (PEP 552).
            header = importlib.util.MAGIC_NUMBER + b"\\1" + bytes(11)
            archive.writestr(name[1:], header + marshal.dumps(spec.loader.get_code(spec.name)))
`;

(async () => {
  const { loadPyodide } = require(path.join(release, "pyodide.js"));
  const pyodide = await loadPyodide({ indexURL: release + path.sep, packages });
  const course = new Uint8Array(fs.readFileSync("course.zip"));
  pyodide.unpackArchive(course, "zip", { extractDir: "/course" });
  pyodide.runPython(COMPILE);
  fs.writeFileSync("bytecode.zip", pyodide.FS.readFile("/bytecode.zip"));
  process.exit(0);
})().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
