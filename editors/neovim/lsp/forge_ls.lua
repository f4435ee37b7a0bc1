return {
  cmd = { 'forge-ls', '--stdio' },
  filetypes = { 'forge' },
  root_markers = { 'forge.toml', '.git' },
}
