# A tag such as v0.1.0 drafts a GitHub release with the sdist, and a wheel and a .vsix for each platform.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  sdist:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - run: pipx run build --sdist
      - name: The tag names this version
        if: github.ref_type == 'tag'
        run: test -f "dist/forge_ls-${GITHUB_REF_NAME#v}.tar.gz"
      - uses: actions/upload-artifact@v4
        with:
          name: sdist
          path: dist/

  platform:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: linux-x64, runner: ubuntu-24.04, wheel: manylinux_x86_64 }
          - { target: linux-arm64, runner: ubuntu-24.04-arm, wheel: manylinux_aarch64 }
          - { target: darwin-arm64, runner: macos-15, wheel: macosx_arm64 }
          - { target: darwin-x64, runner: macos-15-intel, wheel: macosx_x86_64 }
          - { target: win32-x64, runner: windows-2025, wheel: win_amd64 }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - name: Build the wheel, which serves every later Python too
        run: |
          python -m pip install cibuildwheel packaging
          python -m cibuildwheel --only cp311-${{ matrix.wheel }} --output-dir dist
      - name: Build the .vsix, and try its server
        working-directory: vscode-extension
        run: |
          python scripts/bundle_server.py ${{ matrix.target }} --wheel ../dist/*.whl
          npm ci
          PYTHON=python npm run test:bundle
          npm run package -- --target ${{ matrix.target }} --out ../dist/forge-ls-${{ matrix.target }}.vsix
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist/

  release:
    if: github.ref_type == 'tag'
    needs: [sdist, platform]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --draft --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
