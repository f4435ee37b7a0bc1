name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-24.04
    # .ci/run installs Debian's packages as root. This image adds a C compiler, and cargo for the tree-sitter CLI.
    container: rust:1-bookworm
    timeout-minutes: 90
    steps:
      - run: apt-get update -qq && apt-get install -qq -y python3-dev python3-venv
      - uses: actions/checkout@v5
      - run: git config --global --add safe.directory "$PWD"
      - run: bash .ci/run
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: screenshots
          path: vscode-extension/screenshots/
