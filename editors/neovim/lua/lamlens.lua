local M = {}

local SETTLING_MS = 100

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
function M.neovim_refreshes_lenses()
  return vim.lsp.codelens.enable ~= nil
end

---@param buffer integer
function M.show_lenses(buffer)
  if M.neovim_refreshes_lenses() then
    vim.lsp.codelens.enable(true, { bufnr = buffer })
    return
  end
  local function refresh()
    M.refresh_lenses(buffer)
  end
  refresh()
  vim.api.nvim_buf_attach(buffer, false, { on_lines = refresh, on_reload = refresh })
end

--- Neovim 0.11 shows code lenses only when asked to.
---@param buffer integer
function M.refresh_lenses(buffer)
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

return M
