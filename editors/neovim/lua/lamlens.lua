local M = {}

local SETTLING_MS = 100

---@type table<integer, integer> The latest request to refresh each buffer.
local latest = {}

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
