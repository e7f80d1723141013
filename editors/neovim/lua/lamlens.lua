local M = {}

local SETTLING_MS = 100
local PATIENCE_MS = 10000

---@type table<integer, integer> The latest request to refresh each buffer.
local latest = {}

--- The folder in which rename and search look for other files.
---@param buffer integer
---@return string?
function M.workspace_of(buffer)
  local file = vim.api.nvim_buf_get_name(buffer)
  if not vim.startswith(vim.uri_from_bufnr(buffer), 'file:') or file == '' then
    return nil
  end
  local current = vim.fs.normalize(vim.fn.getcwd())
  local is_too_wide = current == vim.fs.normalize('~') or current == vim.fs.dirname(current)
  local is_project = not is_too_wide and vim.fs.relpath(current, file) ~= nil
  return vim.fs.root(buffer, '.git') or is_project and current or vim.fs.dirname(file)
end

--- From 0.12 on, lenses are switched on once, and Neovim keeps them fresh.
---@return boolean
local function neovim_refreshes_lenses()
  return vim.lsp.codelens.enable ~= nil
end

--- Neovim 0.11 shows code lenses only when asked to.
---@param buffer integer
local function refresh_lenses(buffer)
  local request = (latest[buffer] or 0) + 1
  latest[buffer] = request
  -- It also ignores a refresh while one is under way, so a second follows when that must have ended.
  for _, delay in ipairs({ SETTLING_MS, 10 * SETTLING_MS }) do
    vim.defer_fn(function()
      if latest[buffer] == request and #vim.lsp.get_clients({ bufnr = buffer, name = 'lamlens' }) > 0 then
        vim.lsp.codelens.refresh({ bufnr = buffer })
      end
    end, delay)
  end
end

--- Neovim 0.12.2 ignores a refresh while it has a timer for an edit, and keeps that timer after it has
--- fired. Switching the lenses off and on would drop it too, but the lines would jump.
---@param buffer integer
local function drop_spent_timer(buffer)
  local lenses = vim.tbl_get(vim.lsp, '_capability', 'all', 'codelens', 'active', buffer)
  if lenses and lenses.timer and lenses.timer:is_closing() then
    lenses.timer = nil
  end
end

---@param buffer integer
function M.show_lenses(buffer)
  if neovim_refreshes_lenses() then
    vim.lsp.codelens.enable(true, { bufnr = buffer })
    return
  end
  local function refresh()
    refresh_lenses(buffer)
  end
  refresh()
  vim.api.nvim_buf_attach(buffer, false, { on_lines = refresh, on_reload = refresh })
end

---@type lsp.Handler
function M.on_lens_refresh(failure, result, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  local buffers = vim.iter(vim.tbl_keys(client and client.attached_buffers or {}))
  if neovim_refreshes_lenses() then
    buffers:each(drop_spent_timer)
    return vim.lsp.handlers[context.method](failure, result, context)
  end
  buffers:each(refresh_lenses)
  return vim.NIL
end

--- Selects the hole of the next open blank, so that typing replaces it.
function M.next_blank()
  local buffer = vim.api.nvim_get_current_buf()
  local client = vim.lsp.get_clients({ bufnr = buffer, name = 'lamlens' })[1]
  if not client then
    return vim.notify('lamlens: the server is not running')
  end
  local here = vim.lsp.util.make_position_params(0, client.offset_encoding)
  local target = { uri = here.textDocument.uri, position = here.position }
  local answer = client:request_sync('lamlens/nextBlank', target, PATIENCE_MS, buffer)
  local found = answer and answer.result or { message = 'the server gave no answer' }
  if found.message then
    return vim.notify('lamlens: ' .. found.message)
  end
  local start, stop = found.range.start, found.range['end']
  local line = vim.fn.getline(start.line + 1)
  local function move_to(character)
    vim.api.nvim_win_set_cursor(0, { start.line + 1, vim.str_byteindex(line, client.offset_encoding, character) })
  end
  move_to(start.character)
  if stop.character > start.character then
    vim.cmd('normal! v')
    move_to(stop.character - 1)
    vim.cmd('normal! o' .. vim.keycode('<C-g>'))
  end
end

--- Moves the current file, and mends the imports in it and of it. `vim.lsp.util.rename` alone tells no server.
---@param path string
function M.move(path)
  local buffer = vim.api.nvim_get_current_buf()
  local client = vim.lsp.get_clients({ bufnr = buffer, name = 'lamlens' })[1]
  if not client then
    return vim.notify('lamlens: the server is not running')
  end
  local from, to = vim.api.nvim_buf_get_name(buffer), vim.fs.normalize(vim.fs.abspath(path))
  if vim.fn.isdirectory(to) == 1 or vim.endswith(path, '/') then
    to = vim.fs.joinpath(to, vim.fs.basename(from))
  end
  if not vim.uv.fs_stat(from) then
    return vim.notify('lamlens: write the file first')
  elseif vim.uv.fs_stat(to) or vim.fn.bufloaded(to) == 1 then
    return vim.notify('lamlens: ' .. to .. ' already exists')
  end
  local moves = { files = { { oldUri = vim.uri_from_fname(from), newUri = vim.uri_from_fname(to) } } }
  local answer = client:request_sync('workspace/willRenameFiles', moves, PATIENCE_MS, buffer)
  if not answer or answer.err then
    return vim.notify('lamlens: ' .. (answer and answer.err.message or 'the server gave no answer'))
  end
  vim.fn.mkdir(vim.fs.dirname(to), 'p')
  if answer.result then
    vim.lsp.util.apply_workspace_edit(answer.result, client.offset_encoding)
  end
  vim.lsp.util.rename(from, to)
  client:notify('workspace/didRenameFiles', moves)
end

return M
