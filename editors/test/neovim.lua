local function report(what)
  io.stdout:write(('ok: neovim 0.%d: %s\n'):format(vim.version().minor, what))
end

local function eventually(what, holds)
  assert(vim.wait(30000, holds, 20), 'never saw ' .. what)
  report(what)
end

--- The titles of the lenses that are drawn for a line: after it in 0.11, and above it in 0.12.
local function lenses(buffer, line)
  vim.cmd('redraw')
  local titles = {}
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(buffer, -1, { line, 0 }, { line, -1 }, { details = true })) do
    for _, chunk in ipairs(mark[4].virt_text or vim.tbl_get(mark[4], 'virt_lines', 1) or {}) do
      if chunk[2] == 'LspCodeLens' then
        table.insert(titles, chunk[1])
      end
    end
  end
  return titles
end

local function shows_lens(line, title, buffer)
  return function() return vim.list_contains(lenses(buffer or 0, line), title) end
end

local function group_at(line, text)
  return vim.fn.synIDattr(vim.fn.synID(line, vim.fn.getline(line):find(text, 1, true), 1), 'name')
end

--- The runs of `line` that are in a syntax group.
local function coloured(group, line)
  vim.api.nvim_buf_set_lines(0, 0, -1, false, { line })
  local kept = line:gsub('().', function(column)
    return vim.fn.synIDattr(vim.fn.synID(1, column, 1), 'name') ~= group and ' ' or nil
  end)
  return vim.split(kept, ' +', { trimempty = true })
end

local function colours_everyday_forms()
  vim.cmd('new | setlocal buftype=nofile syntax=lamlens')
  for row in io.lines(vim.env.TESTS .. '/and.txt') do
    local keywords = vim.tbl_filter(function(word) return word == 'and' end, coloured('lamlensKeyword', row:sub(3)))
    assert(#keywords == tonumber(row:sub(1, 1)), 'the wrong `and` is a keyword in ' .. row)
  end
  local operators = vim.split('|| && < > >= ≥ != ≠ :: ++', ' ')
  assert(vim.deep_equal(coloured('lamlensOperator', 'a ' .. table.concat(operators, ' a ') .. ' [1]'), operators))
  assert(vim.deep_equal(coloured('lamlensPredefined', '[not a, div, mod, model]'), { 'not', 'div', 'mod' }))
  assert(vim.deep_equal(coloured('lamlensType', '[] as List Nat'), { 'List', 'Nat' }))
  assert(vim.deep_equal(coloured('lamlensBlank', '[|a|] || ⟦b⟧; //= ⟦1⟧'), { '[|', '|]', '⟦', '⟧', '⟦', '⟧' }))
  assert(vim.deep_equal(coloured('lamlensOpenBlank', 'a by ⟦?⟧; //: [|?|]'), { '⟦?⟧', '[|?|]' }))
  assert(vim.deep_equal(coloured('lamlensRule', 'a by ⟦T-Var⟧'), { 'T-Var' }))
  vim.cmd('close')
  report('the colours of `and`, operators and lists')
end

-- Such a result comes after its lens was asked for, so only a refresh can show it.
local function shows_slow_results()
  vim.api.nvim_buf_set_lines(0, 0, -1, false, { '2 + 2;', '(μf. λn. if iszero n then 7 else f n) 0;' })
  eventually('a quick result', shows_lens(1, '⇒ 7 : Nat'))
  eventually('the lens above it', shows_lens(0, '⇒ 4 : Nat'))
  local column = #vim.fn.getline(2) - #'0;'
  vim.api.nvim_buf_set_text(0, 1, column, 1, column + 1, { '1' })
  local has_vanished = false
  eventually('a slow result after an edit', function()
    has_vanished = has_vanished or #lenses(0, 0) == 0
    return table.concat(lenses(0, 1)):find('out of budget') ~= nil
  end)
  assert(not has_vanished, 'a lens vanished for a while, which makes the lines jump')
end

-- The folder is no git repository.
local function follows_imports()
  local function open(command)
    vim.cmd(command)
    return vim.api.nvim_get_current_buf()
  end
  local hidden = open('hide edit homework/first.lam')
  local shown = open('edit homework/second.lam')
  local library = open('split library/numbers.lam')
  local function importers_have_errors(count)
    return function() return #vim.diagnostic.get(hidden) == count and #vim.diagnostic.get(shown) == count end
  end
  assert(#vim.fn.win_findbuf(hidden) == 0 and #vim.fn.win_findbuf(shown) == 1)
  eventually('an error in each importer', importers_have_errors(1))
  vim.api.nvim_buf_set_lines(library, 0, -1, false, { 'twice = λn:Nat. n + n;' })
  eventually('the errors go, from a hidden buffer too', importers_have_errors(0))

  vim.api.nvim_buf_set_text(shown, 1, #'twice ', 1, #'twice 4', { '5' })
  eventually("an importer's lens", shows_lens(1, '⇒ 10 : Nat', shown))
  vim.api.nvim_buf_set_lines(library, 0, -1, false, { 'twice = λn:Nat. n * n;' })
  eventually("an edited importer's lens follow the import", shows_lens(1, '⇒ 25 : Nat', shown))

  vim.lsp.buf.rename('double')
  eventually('a rename reach an importer that was not open', function()
    local unopened = vim.fn.bufnr('homework/unopened.lam')
    return unopened > 0 and vim.api.nvim_buf_get_lines(unopened, 1, 2, false)[1] == 'double 4;'
  end)

  local function first_line(buffer) return vim.api.nvim_buf_get_lines(buffer, 0, 1, false)[1] end
  vim.cmd('LamlensMove homework/first.lam')
  assert(first_line(shown) == 'import "../library/numbers.lam";', 'a move that was refused changed an import')
  vim.cmd('LamlensMove shared/')
  assert(first_line(hidden) == 'import "../shared/numbers.lam";', first_line(hidden))
  assert(vim.uv.fs_stat('shared/numbers.lam') and not vim.uv.fs_stat('library/numbers.lam'))
  vim.api.nvim_buf_set_lines(library, 0, -1, false, { 'double = λn:Nat. n + 1;' })
  eventually('an importer follow a file that has moved', shows_lens(1, '⇒ 6 : Nat', shown))
end

local function edits_one_file()
  eventually('the file type and its colours', function()
    return vim.bo.filetype == 'lamlens'
      and vim.deep_equal(
        { group_at(1, 'let'), group_at(1, 'λ'), group_at(1, 'Nat'), group_at(1, 'norm'), group_at(3, 'succ') },
        { 'lamlensKeyword', 'lamlensKeyword', 'lamlensType', 'lamlensName', 'lamlensPredefined' }
      )
  end)
  eventually('a diagnostic under the term at fault', function()
    local found = vim.diagnostic.get(0)[1]
    return found and found.code == 'type-mismatch' and vim.fn.getline(3):sub(found.col + 1, found.end_col) == 'true'
  end)
  eventually('a lens', shows_lens(1, '⇒ 42 : Nat'))
  eventually('a lens below a divergent term', shows_lens(4, '⇒ 2 : Nat'))

  vim.api.nvim_buf_set_text(0, 1, 5, 1, 6, { '3' })
  vim.cmd('3s/true/1/')
  eventually('the lens change', shows_lens(1, '⇒ 43 : Nat'))
  eventually('the diagnostic go', function() return #vim.diagnostic.get(0) == 0 end)

  vim.api.nvim_win_set_cursor(0, { 2, 1 })
  vim.lsp.buf.definition()
  eventually('the cursor move to the binder', function() return vim.deep_equal(vim.api.nvim_win_get_cursor(0), { 1, 12 }) end)

  vim.lsp.buf.hover()
  eventually('a hover', function()
    return vim.iter(vim.api.nvim_list_wins()):any(function(window)
      return vim.list_contains(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false), 'norm : Nat → Nat')
    end)
  end)
end

local function fills_a_blank()
  vim.api.nvim_buf_set_lines(0, 0, -1, false, { '#question "Q" 1;', 'λx:Nat. x; //: ⟦?T⟧' })
  vim.api.nvim_win_set_cursor(0, { 1, 0 })
  vim.cmd('LamlensNextBlank')
  vim.api.nvim_feedkeys(vim.keycode('Nat -> Nat<Esc>'), 'tx', false)
  assert(vim.fn.getline(2) == 'λx:Nat. x; //: ⟦Nat -> Nat⟧', vim.fn.getline(2))
  eventually("a question's lens", shows_lens(0, '1 of 1 check passes'))
end

local passed, failure = pcall(function()
  colours_everyday_forms()
  edits_one_file()
  fills_a_blank()
  shows_slow_results()
  follows_imports()
end)
if not passed then
  print(failure .. '\n')
end
vim.cmd(passed and 'qa!' or 'cquit')
