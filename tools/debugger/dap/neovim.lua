-- Rondo's debugger for Neovim, with the plug-in nvim-dap. `rondo` must be on the PATH.
local dap = require("dap")
dap.adapters.rondo = { type = "executable", command = "rondo", args = { "dap" } }
dap.configurations.lisp = {
  { type = "rondo", request = "launch", name = "Linear Lisp", program = "${file}", optimize = false },
  { type = "rondo", request = "launch", name = "Common Lisp", program = "${file}", optimize = false, auto = true },
}
dap.configurations.asm = {
  { type = "rondo", request = "launch", name = "Rondo assembly", program = "${file}" },
}
