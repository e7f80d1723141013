vim.bo.commentstring = '// %s'
vim.bo.comments = 's1:/*,mb:*,ex:*/,://'
vim.opt_local.iskeyword:append("'")
vim.opt_local.matchpairs:append('⟦:⟧')
vim.api.nvim_buf_create_user_command(0, 'LamlensNextBlank', function()
  require('lamlens').next_blank()
end, { desc = 'Select the hole of the next open blank' })
vim.api.nvim_buf_create_user_command(0, 'LamlensMove', function(command)
  require('lamlens').move(command.fargs[1])
end, { nargs = 1, complete = 'file', desc = 'Move the file, and mend the imports' })
vim.b.undo_ftplugin = 'setlocal commentstring< comments< iskeyword< matchpairs<'
  .. ' | delcommand -buffer LamlensNextBlank | delcommand -buffer LamlensMove'
