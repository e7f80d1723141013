local lamlens = require('lamlens')

---@type vim.lsp.Config
return {
  cmd = { 'lamlens', 'lsp' },
  filetypes = { 'lamlens' },
  root_dir = function(buffer, on_root)
    on_root(lamlens.workspace_of(buffer))
  end,
  capabilities = {
    textDocument = { codeLens = { dynamicRegistration = false } },
    workspace = {
      codeLens = { refreshSupport = true },
      -- So that the server pushes them. Neovim 0.12 doesn't pull for a hidden buffer, even once it is shown.
      diagnostics = { refreshSupport = false },
    },
  },
  handlers = { ['workspace/codeLens/refresh'] = lamlens.on_lens_refresh },
}
