# Included by the root Makefile, so paths are from the repository's root.

TREE_SITTER_VERSION := 0.27.1
TREE_SITTER_HOME := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/forge-ls/tree-sitter-$(TREE_SITTER_VERSION)
TREE_SITTER := $(TREE_SITTER_HOME)/bin/tree-sitter
# The CLI's own JavaScript engine, so that Node is not needed.
GENERATE_PARSER := "$(TREE_SITTER)" generate --js-runtime native

.PHONY: grammar grammar-test tree-sitter-cli

grammar: tree-sitter-cli
	cd tree-sitter-forge && $(GENERATE_PARSER)

grammar-test: tree-sitter-cli
	@set -e; scratch=$$(mktemp -d); trap 'rm -rf "$$scratch"' EXIT; cd tree-sitter-forge; \
	$(GENERATE_PARSER) --output "$$scratch/src"; \
	diff -rq --exclude=scanner.c src "$$scratch/src" || { \
		echo 'tree-sitter-forge/src does not match grammar.js: run `make grammar` and commit the result.' >&2; exit 1; }; \
	TREE_SITTER_LIBDIR="$$scratch" "$(TREE_SITTER)" test --overview-only

tree-sitter-cli:
	@test -x "$(TREE_SITTER)" || { \
		command -v cargo >/dev/null || { \
			echo 'Working on the grammar needs the tree-sitter CLI $(TREE_SITTER_VERSION), which is built with Rust 1.90 or later.' >&2; \
			echo '`cargo` was not found: install Rust with rustup, and try again. Using forge-ls needs neither.' >&2; exit 1; }; \
		echo 'Building the tree-sitter CLI into $(TREE_SITTER_HOME). It takes a few minutes, once.'; \
		cargo install --quiet --locked --root "$(TREE_SITTER_HOME)" tree-sitter-cli --version $(TREE_SITTER_VERSION); }
