---@type vim.lsp.Config
return {
  cmd = { 'lamlens', 'lsp' },
  filetypes = { 'lamlens' },
  root_markers = { '.git' },
  capabilities = {
    textDocument = { codeLens = { dynamicRegistration = false } },
    workspace = { codeLens = { refreshSupport = true } },
  },
  handlers = {
    ['workspace/codeLens/refresh'] = function(_, _, context)
      for _, buffer in ipairs(vim.lsp.get_buffers_by_client_id(context.client_id)) do
        require('lamlens').refresh_lenses(buffer)
      end
      return vim.NIL
    end,
  },
}
