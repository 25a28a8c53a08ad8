// The student's work: saved as it changes, downloaded, and put aside for a fresh start.
// JupyterLite keeps changed files in the browser, in front of the published ones.
import { zip } from "./zip.js";

const SAVE_AFTER_MS = 500;

export async function manageWork(app, root, bar, remember) {
  const contents = app.serviceManager.contents;
  keepUploadsAsBytes(contents);
  await app.restored;
  const buttons = Object.fromEntries([...bar.querySelectorAll("[name]")].map((b) => [b.name, b]));
  const notice = bar.querySelector("#likelab-notice");
  const documents = () => [...app.shell.widgets("main")].filter((widget) => widget.context);
  const watched = new WeakMap();

  async function refresh() {
    const { context } = app.shell.currentWidget ?? {};
    for (const each of documents().map((widget) => widget.context)) {
      if (!watched.has(each)) watched.set(each, watch(each, root));
    }
    buttons.notebook.disabled = !context?.path.endsWith(".ipynb");
    buttons.afresh.disabled = true;
    notice.textContent = "";
    if (!context) return;
    remember(context.path);
    const { isPublished, isOutdated } = await watched.get(context);
    if (context !== app.shell.currentWidget?.context) return;
    buttons.afresh.disabled = !isPublished;
    if (isOutdated) {
      notice.textContent =
        "The course has a newer version of this notebook. Start afresh to get it; your copy is kept.";
    }
  }

  const actions = {
    async notebook() {
      const { path, model } = app.shell.currentWidget.context;
      download(path.split("/").pop(), new Blob([JSON.stringify(model.toJSON(), null, 1)]));
    },

    async all() {
      const files = await filesUnder(contents, "");
      // From the page itself, which works even when the browser's storage is full.
      for (const { context } of documents()) {
        if (context.model.dirty) files.set(context.path, context.model.toString());
      }
      download("likelab-work.zip", zip(files, "likelab-work/"));
    },

    async afresh() {
      const { context } = app.shell.currentWidget;
      const { path } = context;
      await context.save();
      const kept = await unusedName(contents, path);
      await context.sessionContext.shutdown();
      documents()
        .filter((each) => each.context === context)
        .forEach((each) => each.dispose());
      await contents.rename(path, kept);
      await app.commands.execute("docmanager:open", { path });
      await refresh();
      notice.textContent = `This is a fresh copy. Your old one is kept as ${kept}.`;
    },
  };

  for (const [name, action] of Object.entries(actions)) {
    let running; // the second click of a double click must do nothing
    buttons[name].onclick = () => {
      running ??= action()
        .catch((error) => (notice.textContent = `That did not work: ${error.message}`))
        .finally(() => (running = undefined));
    };
  }
  buttons.all.disabled = false;
  app.shell.currentChanged.connect(refresh);
  if (innerWidth < 760) app.shell.collapseLeft();
  await refresh();
}

// JupyterLite decodes an upload with a name like *.csv as UTF-8, which ruins any other encoding.
// Given no name, it stores the bytes. We then decode for the editor, as Jupyter's server does.
function keepUploadsAsBytes(contents) {
  const [save, get] = [contents.save.bind(contents), contents.get.bind(contents)];
  contents.save = (path, options = {}) => {
    const { name, ...nameless } = options;
    return save(path, options.format === "base64" && !path.endsWith(".ipynb") ? nameless : options);
  };
  contents.get = async (path, options) => {
    const file = await get(path, options);
    if (options?.format !== "text" || file.format !== "base64" || !file.content) return file;
    try {
      const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
      return { ...file, format: "text", content: decoder.decode(bytesOf(file.content)) };
    } catch {
      throw new Error(`${path} is not UTF-8, so it cannot be shown. The workbench can read it.`);
    }
  };
}

function bytesOf(base64) {
  return Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
}

// Save the document as it changes, and find out how it stands to the published one.
async function watch(context, root) {
  await context.ready;
  const { model } = context;
  const substance = () => (model.cells ? JSON.stringify(model.toJSON().cells) : model.toString());
  let saved = substance();
  let timer;
  let saving = Promise.resolve();

  async function save() {
    if (context.isDisposed) return;
    const current = substance();
    // Starting a kernel changes the metadata. A copy saved for that would hide later editions.
    if (current === saved) return void (model.dirty = false);
    await context.save();
    saved = current;
    navigator.storage?.persist?.();
    if (substance() !== current) model.dirty = true;
  }

  model.contentChanged.connect(() => {
    timer ??= setTimeout(() => {
      // Jupyter itself reports a failure, or asks if another tab has saved the same file.
      saving = saving.then(() => ((timer = undefined), save())).catch(() => {});
    }, SAVE_AFTER_MS);
  });
  return edition(context, root);
}

async function edition({ path, model }, root) {
  const sources = ({ cells }) => cells.map((cell) => [cell.source].flat().join("")).join("\0");
  const opened = model.cells && sources(model.toJSON());
  const folder = path
    .split("/")
    .slice(0, -1)
    .map((name) => `${encodeURIComponent(name)}/`)
    .join("");
  const read = (address) => fetch(new URL(address, root)).then((response) => response.json());
  const listing = await read(`api/contents/${folder}all.json`).catch(() => ({ content: [] }));
  if (!opened || !listing.content.some((file) => file.path === path)) return { isPublished: false };
  const published = sources(
    await read(`files/${path.split("/").map(encodeURIComponent).join("/")}`),
  );
  const digest = String([...published].reduce((sum, c) => (sum * 31 + c.codePointAt(0)) | 0, 0));
  const key = `${root}${path}`;
  if (opened === published || !localStorage.getItem(key)) localStorage.setItem(key, digest);
  return { isPublished: true, isOutdated: localStorage.getItem(key) !== digest };
}

async function filesUnder(contents, path, files = new Map()) {
  const { type, format, content } = await contents.get(path, { content: true });
  if (type === "directory") {
    for (const entry of content) await filesUnder(contents, entry.path, files);
  } else if (format === "base64") {
    files.set(path, bytesOf(content));
  } else {
    files.set(path, typeof content === "string" ? content : JSON.stringify(content, null, 1));
  }
  return files;
}

async function unusedName(contents, path) {
  for (let number = 1; ; number++) {
    const name = path.replace(/\.ipynb$/, `-old-${number}.ipynb`);
    if (
      await contents.get(name).then(
        () => false,
        () => true,
      )
    )
      return name;
  }
}

function download(name, blob) {
  const link = Object.assign(document.createElement("a"), { download: name });
  link.href = URL.createObjectURL(new Blob([blob], { type: "application/octet-stream" }));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
