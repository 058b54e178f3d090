const vscode = require("vscode");

/** @param {vscode.ExtensionContext} context */
exports.activate = (context) => {
  const factory = {
    createDebugAdapterDescriptor: () => {
      const path = vscode.workspace.getConfiguration("rondo").get("path", "rondo");
      return new vscode.DebugAdapterExecutable(path, ["dap"]);
    },
  };
  context.subscriptions.push(vscode.debug.registerDebugAdapterDescriptorFactory("rondo", factory));
};
