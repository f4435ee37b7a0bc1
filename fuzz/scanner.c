// A libFuzzer target for the grammar's scanner alone. The input is the set of valid tokens, then the text.

#include "../tree-sitter-forge/src/scanner.c"

#include <stdlib.h>

#define TOKEN_COUNT (FIRST_SOFT_KEYWORD + sizeof SOFT_KEYWORDS / sizeof *SOFT_KEYWORDS)
#define HEADER_BYTES ((TOKEN_COUNT + 7) / 8)

typedef struct {
    TSLexer lexer;
    const uint8_t *text;
    size_t length, position, steps;
} Lexer;

// The upper half of the bytes stands for wide characters and for -1, which tree-sitter gives for bad UTF-8.
static void look(Lexer *self) {
    uint8_t byte = self->position < self->length ? self->text[self->position] : 0;
    self->lexer.lookahead = byte == 0xff ? -1 : byte < 0x80 ? byte : byte * 0x1001;
}

static void step(TSLexer *lexer, bool skip) {
    (void)skip;
    Lexer *self = (Lexer *)lexer;
    if (self->position < self->length) self->position++;
    if (++self->steps > self->length + 8) abort();  // it is looping at the end of the text
    look(self);
}

static void mark(TSLexer *lexer) { (void)lexer; }

static bool at_end(const TSLexer *lexer) { return ((const Lexer *)lexer)->position == ((const Lexer *)lexer)->length; }

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < HEADER_BYTES) return 0;
    bool valid[TOKEN_COUNT];
    for (size_t token = 0; token < TOKEN_COUNT; token++) valid[token] = data[token / 8] >> token % 8 & 1;
    Lexer self = {{.advance = step, .mark_end = mark, .eof = at_end}, data + HEADER_BYTES, size - HEADER_BYTES, 0, 0};
    look(&self);
    bool produced = tree_sitter_forge_external_scanner_scan(NULL, &self.lexer, valid);
    if (produced && self.lexer.result_symbol >= TOKEN_COUNT) abort();
    return 0;
}
