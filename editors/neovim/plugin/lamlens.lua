if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('lamlens needs Neovim 0.11 or later', vim.log.levels.WARN)
  return
end

vim.filetype.add({ extension = { lam = 'lamlens' } })
vim.lsp.enable('lamlens')

vim.api.nvim_create_autocmd('LspAttach', {
  group = vim.api.nvim_create_augroup('lamlens', {}),
  callback = function(event)
    if vim.lsp.get_client_by_id(event.data.client_id).name == 'lamlens' then
      require('lamlens').show_lenses(event.buf)
    end
  end,
})
