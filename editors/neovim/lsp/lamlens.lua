local lamlens = require('lamlens')

---@type vim.lsp.Config
local config = {
  cmd = { 'lamlens', 'lsp' },
  filetypes = { 'lamlens' },
  root_dir = function(buffer, on_root)
    on_root(lamlens.workspace_of(buffer))
  end,
}

if not lamlens.neovim_refreshes_lenses() then
  config.capabilities = {
    textDocument = { codeLens = { dynamicRegistration = false } },
    workspace = { codeLens = { refreshSupport = true } },
  }
  config.handlers = {
    ['workspace/codeLens/refresh'] = function(_, _, context)
      for _, buffer in ipairs(vim.lsp.get_buffers_by_client_id(context.client_id)) do
        lamlens.refresh_lenses(buffer)
      end
      return vim.NIL
    end,
  }
end

return config
