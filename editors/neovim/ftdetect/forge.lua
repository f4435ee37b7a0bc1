vim.filetype.add({ extension = { fg = 'forge' } })
