// Added to JupyterLite's page. By itself that forgets the open lesson on a reload, has no way back to the book, gives a
// phone's whole screen to the list of files, and says nothing while Python starts.

const WELCOME = "Python takes some seconds to start. Shift+Enter runs a cell; begin at the top. Edits are kept in this browser.";
const PHONE_PX = 700;

history.pushState = history.replaceState; // so that Back leads to the book

while (!window.jupyterapp) await new Promise((resolve) => setTimeout(resolve, 50));
const { commands, shell } = jupyterapp;
const openPath = () => shell.currentWidget?.context?.path;

// JupyterLite clears the address in its own time, and a notebook may be renamed.
setInterval(() => {
  const address = new URL(location);
  if (!openPath() || address.searchParams.get("path") === openPath()) return;
  address.searchParams.set("path", openPath());
  history.replaceState(history.state, "", address);
}, 500);

commands.addCommand("robustpir:book", {
  label: "Book",
  caption: "Read this lesson in the book",
  async execute() {
    const page = `../../lessons/${openPath().replace(/ipynb$/, "html").split("/").map(encodeURIComponent).join("/")}`;
    await commands.execute("docmanager:save-all");
    location = (await fetch(page, { method: "HEAD" })).ok ? page : "../../index.html"; // a student's own has no page
  },
});
commands.notifyCommandChanged("robustpir:book");

commands.commandExecuted.connect(async (_, { id, result }) => {
  if (innerWidth >= PHONE_PX || !["docmanager:open", "docmanager:show-in-file-browser"].includes(id)) return;
  await result;
  shell.collapseLeft();
});

await jupyterapp.restored;
const actions = [{ label: "Run all cells", commandId: "notebook:run-all-cells" }];
commands.execute("apputils:notify", { message: WELCOME, type: "info", options: { autoClose: 15_000, actions } });
