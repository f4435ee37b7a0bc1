#!/bin/sh
# Installs forge-ls from the sdist, the wheel and a git URL, each into a new environment, and uses it there.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
python=$root/.venv/bin/python
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

git clone --quiet "$root" "$scratch/clone"
"$python" -m build --outdir "$scratch/dist" "$scratch/clone" >"$scratch/build.log" 2>&1 || { cat "$scratch/build.log"; exit 1; }
cp -R "$root/examples/staff" "$scratch/example"
cd "$scratch/example"

for source in "$scratch"/dist/*.tar.gz "$scratch"/dist/*.whl "git+file://$scratch/clone"; do
    rm -rf "$scratch/venv"
    "$python" -m venv "$scratch/venv"
    "$scratch/venv/bin/pip" install --quiet --disable-pip-version-check --no-compile "$source"
    forge_ls=$scratch/venv/bin/forge-ls
    "$forge_ls" run main.fg | grep -q 'Alice lives in Oslo'
    "$forge_ls" members Employee main.fg | grep -q city
    "$forge_ls" explain C0001 | grep -qi delegat
    "$forge_ls" check .
    request='{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}'
    printf 'Content-Length: %d\r\n\r\n%s' ${#request} "$request" | "$forge_ls" --stdio | grep -q hoverProvider
    echo "installs and works: ${source##*/}"
done
