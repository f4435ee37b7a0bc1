-- Run by `make neovim-test`, in a profile that has only what `make neovim-install` put there.

local PEOPLE = [[
thing Address {
    city: String
}

thing Employee {
    name: String,
    has addr: Address
}
]]

-- Letters of several bytes stand before the names that are asked about.
local MAIN = [[
import { Address, Employee } from "people.fg"

let emp = Employee { name: "Åse", addr: Address { city: "Tromsø" } }
say "😀 é {emp.city}"
say "😀 é" + emp.ctiy
]]

local PATIENCE_MS = 60000
local project = vim.fn.tempname()
local passed, failed = 0, 0

local function test(name, body)
  local ok, problem = pcall(body)
  if ok then
    passed = passed + 1
  else
    failed = failed + 1
    io.stdout:write(('FAILED %s: %s\n'):format(name, problem))
  end
end

local function same(actual, expected)
  assert(vim.deep_equal(actual, expected), ('got %s, wanted %s'):format(vim.inspect(actual), vim.inspect(expected)))
end

local function wait_for(what, condition)
  assert(vim.wait(PATIENCE_MS, condition, 10), 'gave up waiting for ' .. what)
end

local function write(name, text)
  vim.fn.writefile(vim.split(text, '\n', { trimempty = true }), project .. '/' .. name)
end

local function open(name)
  vim.cmd.edit({ vim.fn.fnameescape(project .. '/' .. name), bang = true })
end

local function go_to(pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern, 'c') > 0, 'no ' .. pattern)
end

local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

local function client()
  wait_for('the server', function()
    return #vim.lsp.get_clients({ bufnr = 0, name = 'forge_ls' }) == 1
  end)
  return vim.lsp.get_clients({ bufnr = 0, name = 'forge_ls' })[1]
end

local function ask(method)
  local params = vim.lsp.util.make_position_params(0, client().offset_encoding)
  local answer = assert(client():request_sync(method, params, PATIENCE_MS, 0))
  return assert(answer.result, vim.inspect(answer))
end

local function capture_at(pattern)
  go_to(pattern)
  local captures = vim.treesitter.get_captures_at_cursor(0)
  return captures[#captures]
end

vim.fn.mkdir(project, 'p')
write('forge.toml', '[project]')
write('people.fg', PEOPLE)
write('main.fg', MAIN)

test('every query loads', function()
  for _, name in ipairs({ 'folds', 'highlights', 'indents', 'locals', 'tags' }) do
    assert(vim.treesitter.query.get('forge', name), name)
  end
end)

test('highlights', function()
  open('main.fg')
  same(vim.bo.filetype, 'forge')
  vim.treesitter.get_parser():parse(true)
  same(capture_at('import'), 'keyword.import')
  same(capture_at([[= \zsEmployee]]), 'type')
  same(capture_at('Åse'), 'string')
  same(capture_at([[{emp\.\zscity]]), 'variable.member')
end)

test('folds', function()
  open('people.fg')
  go_to('name:')
  wait_for('a fold', function()
    return vim.fn.foldlevel('.') == 1
  end)
  vim.cmd('normal! zc')
  same({ vim.fn.foldclosed('.'), vim.fn.foldclosedend('.') }, { vim.fn.search('thing Employee', 'nw'), vim.fn.line('$') })
  vim.cmd('normal! zR')
end)

test('indents while typing', function()
  open('typed.fg')
  vim.cmd('normal! ifn f() {\rg([\r1,\r])\r}')
  same(lines(), { 'fn f() {', '    g([', '        1,', '    ])', '}' })
end)

test('completes a delegated field', function()
  open('main.fg')
  go_to([[{emp\.\zscity]])
  local result = ask('textDocument/completion')
  local labels = vim.tbl_map(function(item)
    return item.label
  end, result.items or result)
  assert(vim.list_contains(labels, 'city'), vim.inspect(labels))
end)

test('hover shows the path through the embed', function()
  go_to([[{emp\.\zscity]])
  local shown = ask('textDocument/hover').contents.value
  assert(shown:find('emp.addr.city', 1, true), shown)
end)

test('reports a misspelt member', function()
  wait_for('a diagnostic', function()
    return #vim.diagnostic.get(0) > 0
  end)
  local found = vim.tbl_map(function(one)
    return { one.code, vim.api.nvim_buf_get_text(0, one.lnum, one.col, one.end_lnum, one.end_col, {})[1] }
  end, vim.diagnostic.get(0))
  same(found, { { 'T0007', 'ctiy' } })
end)

test('jumps to a definition in another file', function()
  go_to([[{emp\.\zscity]])
  vim.lsp.buf.definition()
  wait_for('the jump', function()
    return vim.fn.expand('%:t') == 'people.fg'
  end)
  same({ vim.fn.expand('<cword>'), vim.trim(vim.fn.getline('.')) }, { 'city', 'city: String' })
end)

test('formats', function()
  open('untidy.fg')
  client()
  vim.api.nvim_buf_set_lines(0, 0, -1, true, { 'fn f(){', 'say "😀 é"+"!"', '}' })
  vim.lsp.buf.format({ timeout_ms = PATIENCE_MS })
  same(lines(), { 'fn f() {', '    say "😀 é" + "!"', '}' })
end)

io.stdout:write(('\n%d passed, %d failed\n'):format(passed, failed))
vim.cmd(failed == 0 and 'qall!' or 'cquit')
