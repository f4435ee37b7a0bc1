vim.lsp.enable('forge_ls')
