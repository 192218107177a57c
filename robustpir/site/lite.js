// Added to JupyterLite's page, which would forget the open lesson on a reload, and says nothing while Python starts.

const WELCOME = "Python runs in this page, and takes some seconds to start. Your edits are kept in this browser.";

history.pushState = history.replaceState; // so that Back leads to the book

function keepInAddress(shell) {
  const address = new URL(location), path = shell.currentWidget?.context?.path;
  if (!path || address.searchParams.get("path") === path) return;
  address.searchParams.set("path", path);
  history.replaceState(history.state, "", address);
}

while (!window.jupyterapp) await new Promise((resolve) => setTimeout(resolve, 100));
await jupyterapp.restored;
// JupyterLite clears the address in its own time, and a notebook may be renamed.
setInterval(keepInAddress, 500, jupyterapp.shell);
jupyterapp.commands.execute("apputils:notify", { message: WELCOME, type: "info", options: { autoClose: 10_000 } });
