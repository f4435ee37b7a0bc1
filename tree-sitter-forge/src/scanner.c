// Decides what needs more than one token of lookahead: where a statement ends, what a `{` opens,
// and whether a soft keyword starts its construct. It keeps no state.

#include "tree_sitter/parser.h"

#include <string.h>

enum Token {
    TERMINATOR,
    BLOCK_END,
    DECORATOR_END,
    LINE_BREAK,
    SAME_LINE,  // never produced: where it is valid, a line end is a mistake
    BLOCK_OPEN,
    OBJECT_OPEN,
    STRUCT_OPEN,
    INTERPOLATION_OPEN,
    STRING_CONTENT,
    ERROR_SENTINEL,  // never produced: valid only during error recovery
    FIRST_SOFT_KEYWORD,
};

// What follows a soft keyword that is not a plain name.
typedef enum {
    A_NAME,       // thing Point
    A_LITERAL,    // craft Point { }
    A_VALUE,      // check ok, and check(ok)
    AN_OPERAND,   // must load(): a value, inside an expression
    ANY_OPERAND,  // freeze {}: an operand that may be an empty object
    A_SUBJECT,    // when age { }
    NOT_A_CALL,   // retry 3 times { }, but not retry(f)
    OUTPUT,       // say 1, say - 1 and say[1], but not say(1)
    A_BLOCK,      // safe { }
    A_TARGET,     // unpack [a, b] from xs
} Follower;

static const struct {
    const char *word;
    Follower follower;
} SOFT_KEYWORDS[] = {
    {"agent", A_NAME},     {"ask", AN_OPERAND},  {"change", NOT_A_CALL}, {"check", A_VALUE},
    {"craft", A_LITERAL},  {"crawl", A_VALUE},   {"define", A_NAME},     {"download", A_VALUE},
    {"each", A_NAME},      {"emit", A_VALUE},    {"forge", A_NAME},      {"freeze", ANY_OPERAND},
    {"give", A_NAME},      {"grab", A_NAME},     {"has", A_NAME},        {"hold", AN_OPERAND},
    {"must", AN_OPERAND},  {"power", A_NAME},    {"prompt", A_NAME},     {"repeat", NOT_A_CALL},
    {"retry", NOT_A_CALL}, {"safe", A_BLOCK},    {"say", OUTPUT},        {"schedule", NOT_A_CALL},
    {"set", A_NAME},       {"static", A_NAME},   {"thing", A_NAME},      {"timeout", NOT_A_CALL},
    {"type", A_NAME},      {"unpack", A_TARGET}, {"wait", NOT_A_CALL},   {"watch", NOT_A_CALL},
    {"when", A_SUBJECT},   {"whisper", OUTPUT},  {"yell", OUTPUT},
};

// Words that carry on a statement which could have ended before them.
static const char *const CONNECTORS[] = {
    "where", "as", "to", "with", "is", "in", "contains", "between", "and", "or", "by", "ms", "millisecond",
    "milliseconds", "second", "seconds", "minute", "minutes", "hour", "hours", NULL,
};
static const char *const ELSE_WORDS[] = {"else", "otherwise", "nah", NULL};
static const char *const FUNCTION_WORDS[] = {"fn", "define", "async", "forge", "pub", NULL};

#define WORD_SIZE 16
// Lookahead gives up on deeper brackets, which keeps a line of nothing but `{` linear.
#define MAX_LOOKAHEAD_DEPTH 64

static inline void advance(TSLexer *lexer) { lexer->advance(lexer, false); }

static inline bool is_blank(int32_t c) { return c == ' ' || c == '\t'; }

static inline bool is_line_end(int32_t c) { return c == '\n' || c == '\r'; }

static inline bool is_digit(int32_t c) { return c >= '0' && c <= '9'; }

static inline bool starts_word(int32_t c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c > 0x7f;
}

static inline bool is_one_of(int32_t c, const char *set) { return c > 0 && c < 0x80 && strchr(set, (int)c); }

static inline bool at_line_end(TSLexer *lexer) { return is_line_end(lexer->lookahead) || lexer->eof(lexer); }

static inline bool produce(TSLexer *lexer, enum Token token) {
    lexer->result_symbol = (TSSymbol)token;
    return true;
}

static bool is_listed(const char *word, const char *const *list) {
    while (*list && strcmp(word, *list) != 0) list++;
    return *list != NULL;
}

// A word that is too long or not ASCII is read as one that no table holds.
static void read_word(TSLexer *lexer, char word[WORD_SIZE]) {
    unsigned length = 0;
    for (; starts_word(lexer->lookahead) || is_digit(lexer->lookahead); advance(lexer)) {
        if (length < WORD_SIZE - 1) word[length++] = lexer->lookahead > 0x7f ? '?' : (char)lexer->lookahead;
    }
    word[length] = '\0';
}

static void pass_blanks(TSLexer *lexer) {
    while (is_blank(lexer->lookahead)) advance(lexer);
}

typedef struct {
    bool any;
    bool line_end;
    bool comment;
    bool slash;  // the gap ended at a `/` that starts no comment, and which is now consumed
} Gap;

static Gap pass_gap(TSLexer *lexer, bool skip) {
    Gap gap = {false, false, false, false};
    for (;; gap.any = true) {
        if (is_blank(lexer->lookahead) || is_line_end(lexer->lookahead)) {
            gap.line_end |= is_line_end(lexer->lookahead);
            lexer->advance(lexer, skip);
            continue;
        }
        if (lexer->lookahead != '/') return gap;
        advance(lexer);
        if (lexer->lookahead == '/') {
            while (!at_line_end(lexer)) advance(lexer);
        } else if (lexer->lookahead == '*') {
            advance(lexer);
            for (bool star = false; !lexer->eof(lexer) && !(star && lexer->lookahead == '/'); advance(lexer)) {
                gap.line_end |= is_line_end(lexer->lookahead);
                star = lexer->lookahead == '*';
            }
            if (!lexer->eof(lexer)) advance(lexer);
        } else {
            gap.slash = true;
            return gap;
        }
        gap.comment = true;
    }
}

// Blanks and comments. False if the line ends, or an operator that starts with `/` follows.
static bool pass_inline_gap(TSLexer *lexer) {
    Gap gap = pass_gap(lexer, false);
    return !gap.line_end && !gap.slash;
}

// From an opening quote. False if the line ends first.
static bool pass_string(TSLexer *lexer) {
    for (advance(lexer); lexer->lookahead != '"'; advance(lexer)) {
        if (lexer->lookahead == '\\') advance(lexer);
        if (at_line_end(lexer)) return false;
    }
    advance(lexer);
    return true;
}

// Strings

// From just after a `{` in a string. `{}`, `{4}`, `{2,}`, `{"` and a `{` that does not close are text.
static bool opens_interpolation(TSLexer *lexer) {
    pass_blanks(lexer);
    if (is_one_of(lexer->lookahead, "}\"\\")) return false;
    while (is_digit(lexer->lookahead) || lexer->lookahead == ',') advance(lexer);
    if (lexer->lookahead == '}') return false;

    bool in_escaped_string = false;
    int32_t previous = ' ';
    for (unsigned depth = 1; depth > 0;) {
        int32_t c = lexer->lookahead;
        if (at_line_end(lexer) || depth > MAX_LOOKAHEAD_DEPTH) return false;
        if (c == '"') {
            // No operand starts right after another, so this quote ends the outer string.
            bool follows_operand = starts_word(previous) || is_digit(previous) || is_one_of(previous, ".)]");
            if (in_escaped_string || follows_operand || !pass_string(lexer)) return false;
        } else if (c == '\\') {
            advance(lexer);
            if (at_line_end(lexer)) return false;
            in_escaped_string ^= lexer->lookahead == '"';
            advance(lexer);
        } else {
            if (!in_escaped_string && c == '{') depth++;
            if (!in_escaped_string && c == '}') depth--;
            advance(lexer);
        }
        previous = c;
    }
    return true;
}

static bool scan_string_part(TSLexer *lexer) {
    // No rule takes a terminator here, so the mistake is found on the string's own line.
    if (is_line_end(lexer->lookahead)) return produce(lexer, TERMINATOR);
    if (lexer->lookahead == '{') {
        advance(lexer);
        lexer->mark_end(lexer);
        return produce(lexer, opens_interpolation(lexer) ? INTERPOLATION_OPEN : STRING_CONTENT);
    }
    bool any = false;
    for (; !at_line_end(lexer) && !is_one_of(lexer->lookahead, "\"\\{"); any = true) advance(lexer);
    return any && produce(lexer, STRING_CONTENT);
}

// From an opening quote: a raw string, or one whose interpolations may hold quotes of their own.
static void pass_any_string(TSLexer *lexer) {
    advance(lexer);
    if (lexer->lookahead == '"') {
        advance(lexer);
        if (lexer->lookahead != '"') return;
        advance(lexer);
        for (unsigned quotes = 0; quotes < 3 && !lexer->eof(lexer); advance(lexer)) {
            quotes = lexer->lookahead == '"' ? quotes + 1 : 0;
        }
        return;
    }
    while (!at_line_end(lexer)) {
        int32_t c = lexer->lookahead;
        advance(lexer);
        if (c == '"') return;
        if (c == '{') opens_interpolation(lexer);
        if (c == '\\' && !at_line_end(lexer)) advance(lexer);
    }
}

// Brackets

typedef enum { UNCLOSED, NO_ELEMENT, ONE_ELEMENT, MANY_ELEMENTS } Brackets;

// From an opening bracket to just after its partner.
static Brackets pass_brackets(TSLexer *lexer) {
    Brackets found = NO_ELEMENT;
    advance(lexer);
    for (unsigned depth = 1; depth > 0;) {
        if (pass_gap(lexer, false).slash) continue;
        if (lexer->eof(lexer) || depth > MAX_LOOKAHEAD_DEPTH) return UNCLOSED;
        if (depth == 1 && lexer->lookahead == ',') found = MANY_ELEMENTS;
        if (found == NO_ELEMENT && !is_one_of(lexer->lookahead, ")]}")) found = ONE_ELEMENT;
        if (lexer->lookahead == '"') {
            pass_any_string(lexer);
            continue;
        }
        if (is_one_of(lexer->lookahead, "([{")) depth++;
        if (is_one_of(lexer->lookahead, ")]}")) depth--;
        advance(lexer);
    }
    return found;
}


// Braces

typedef enum { EMPTY, KEY, SHORTHAND, STATEMENTS } Contents;

static Contents peek_contents(TSLexer *lexer) {
    if (pass_gap(lexer, false).slash) return STATEMENTS;
    if (lexer->lookahead == '}') return EMPTY;
    if (lexer->lookahead == '.') return SHORTHAND;
    bool is_word = starts_word(lexer->lookahead);
    if (is_word) {
        char word[WORD_SIZE];
        read_word(lexer, word);
    } else if (lexer->lookahead != '"' || !pass_string(lexer)) {
        return STATEMENTS;
    }
    if (pass_gap(lexer, false).slash) return STATEMENTS;
    if (lexer->lookahead == ':') return KEY;
    return is_word && lexer->lookahead == ',' ? SHORTHAND : STATEMENTS;
}

// In `if p == Origin {} { … }` the first braces are a literal; in `for x in xs {}` they are the body.
static bool head_goes_on(TSLexer *lexer) {
    advance(lexer);
    if (!pass_inline_gap(lexer)) return false;
    if (lexer->lookahead != 'a') return is_one_of(lexer->lookahead, "{.=!&|");
    char word[WORD_SIZE];
    read_word(lexer, word);
    return strcmp(word, "as") == 0;
}

static bool scan_brace(TSLexer *lexer, const bool *valid, bool on_new_line) {
    advance(lexer);
    lexer->mark_end(lexer);
    if (valid[STRUCT_OPEN] && !valid[BLOCK_OPEN]) return produce(lexer, STRUCT_OPEN);
    if (valid[STRUCT_OPEN] && !on_new_line) {
        Contents contents = peek_contents(lexer);
        return produce(lexer, contents == KEY || (contents == EMPTY && head_goes_on(lexer)) ? STRUCT_OPEN : BLOCK_OPEN);
    }
    if (valid[OBJECT_OPEN] && peek_contents(lexer) != STATEMENTS) return produce(lexer, OBJECT_OPEN);
    return produce(lexer, BLOCK_OPEN);
}

// Soft keywords

static bool reads_as(TSLexer *lexer, const char *expected) {
    char word[WORD_SIZE];
    read_word(lexer, word);
    return strcmp(word, expected) == 0;
}

// `must to` has an operand. In `change must to 1` and `must as? T`, the second word is not one.
static bool word_is_operand(TSLexer *lexer) {
    char word[WORD_SIZE];
    read_word(lexer, word);
    if (strcmp(word, "in") == 0) return false;
    if (!is_listed(word, CONNECTORS)) return true;
    if (strcmp(word, "as") == 0 && lexer->lookahead == '?') return false;
    if (!pass_inline_gap(lexer)) return true;
    return !starts_word(lexer->lookahead) && !is_digit(lexer->lookahead) && lexer->lookahead != '"';
}

// From a `(` that touches the keyword.
static bool parenthesis_is_value(TSLexer *lexer, Follower follower) {
    Brackets brackets = pass_brackets(lexer);
    if (follower == A_VALUE || follower == AN_OPERAND || follower == ANY_OPERAND) {
        return brackets == ONE_ELEMENT || brackets == UNCLOSED;
    }
    if (brackets == UNCLOSED) return false;
    Gap gap = pass_gap(lexer, false);
    if (gap.line_end) return false;
    if (follower == A_SUBJECT && (gap.slash || lexer->lookahead != '{')) return false;
    return gap.slash || !(lexer->eof(lexer) || is_one_of(lexer->lookahead, ";,)]}.?"));
}

// From a `[` that touches the keyword: an array, rather than an index?
static bool bracket_is_value(TSLexer *lexer, Follower follower) {
    if (pass_brackets(lexer) != ONE_ELEMENT) return true;
    if (follower != OUTPUT) return false;
    // `say[1]` prints, unless it is the start of a place that is assigned to.
    char word[WORD_SIZE];
    while (is_one_of(lexer->lookahead, "[.")) {
        if (lexer->lookahead == '[') {
            pass_brackets(lexer);
        } else {
            advance(lexer);
            read_word(lexer, word);
        }
    }
    if (pass_gap(lexer, false).line_end) return true;
    if (is_one_of(lexer->lookahead, "+-*%")) advance(lexer);
    if (lexer->lookahead != '=') return true;
    advance(lexer);
    return lexer->lookahead == '=';
}

// From just after a `{`. `freeze { a: 1 }` has an object; in `if hold { … }` the braces are the body.
static bool braces_are_operand(TSLexer *lexer, Follower follower) {
    Contents contents = peek_contents(lexer);
    return contents == EMPTY ? follower == ANY_OPERAND : contents != STATEMENTS && follower != A_SUBJECT;
}

static bool starts_value(TSLexer *lexer, Follower follower, bool touches) {
    bool in_expression = follower == AN_OPERAND || follower == ANY_OPERAND || follower == A_SUBJECT;
    int32_t first = lexer->lookahead;
    if (starts_word(first)) return in_expression ? word_is_operand(lexer) : !reads_as(lexer, "in");
    if (touches && first == '(') return parenthesis_is_value(lexer, follower);
    if (touches && first == '[') return bracket_is_value(lexer, follower);
    if (!is_one_of(first, "-!({")) return is_digit(first) || is_one_of(first, "\"[");
    advance(lexer);
    if (first == '(') return lexer->lookahead != ')';
    if (first == '{') return !in_expression || braces_are_operand(lexer, follower);
    if (is_one_of(lexer->lookahead, "=>")) return false;
    // `wait -1` has a value; `wait - 1` and `wait-1` subtract.
    return first == '!' || follower == OUTPUT || !(touches || is_blank(lexer->lookahead) || at_line_end(lexer));
}

static bool is_followed_by(TSLexer *lexer, Follower follower) {
    Gap gap = pass_gap(lexer, false);
    if (gap.slash) return false;
    if (follower == A_BLOCK) return lexer->lookahead == '{';
    if (gap.line_end) return false;
    if (follower == A_NAME) return starts_word(lexer->lookahead) && !reads_as(lexer, "in");
    if (follower == A_LITERAL) return starts_word(lexer->lookahead) && word_is_operand(lexer);
    if (follower != A_TARGET) return starts_value(lexer, follower, !gap.any);
    return is_one_of(lexer->lookahead, "([{") && pass_brackets(lexer) != UNCLOSED && pass_inline_gap(lexer) &&
           reads_as(lexer, "from");
}

static bool scan_soft_keyword(TSLexer *lexer, const bool *valid, const char *word) {
    for (unsigned index = 0; index < sizeof SOFT_KEYWORDS / sizeof *SOFT_KEYWORDS; index++) {
        const char *keyword = SOFT_KEYWORDS[index].word;
        if (keyword[0] == word[0] && valid[FIRST_SOFT_KEYWORD + index] && strcmp(keyword, word) == 0) {
            lexer->mark_end(lexer);
            lexer->result_symbol = (TSSymbol)(FIRST_SOFT_KEYWORD + index);
            return is_followed_by(lexer, SOFT_KEYWORDS[index].follower);
        }
    }
    return false;
}

// Ends of statements and of list elements. These tokens have no width.

// From just after `else`, `otherwise` or `nah`: a branch, rather than an arm of `when` or a variable?
static bool opens_branch(TSLexer *lexer, const char *else_word) {
    pass_gap(lexer, false);
    if (strcmp(else_word, "else") == 0) return !is_one_of(lexer->lookahead, "-=");
    if (lexer->lookahead == '{') return true;
    char word[WORD_SIZE];
    read_word(lexer, word);
    return strcmp(word, "if") == 0;
}

static bool ends_here(TSLexer *lexer, const bool *valid, Gap gap, const char *word) {
    int32_t next = word[0] ? 'a' : gap.slash ? '/' : lexer->lookahead;
    if (valid[DECORATOR_END]) return !is_listed(word, FUNCTION_WORDS) && next != '@' && (next != '(' || gap.line_end);
    // After `return`, a value may still come on this line.
    if (valid[OBJECT_OPEN] && word[0] && !gap.line_end) return false;
    if (is_listed(word, ELSE_WORDS)) return !opens_branch(lexer, word);
    if (next == ',') return false;
    // After `safe`, the block may be on the next line.
    if (next == '{' && valid[BLOCK_OPEN] && !valid[OBJECT_OPEN]) return false;
    if (next == '|' && gap.line_end) {  // the next variant of a type
        advance(lexer);
        return is_one_of(lexer->lookahead, "|>");
    }
    if (valid[LINE_BREAK]) return gap.line_end && !is_one_of(next, ")]}") && next != 0;
    if (gap.line_end || next == '}' || (!word[0] && !gap.slash && lexer->eof(lexer))) return true;
    if (next == ';') return true;
    if (valid[BLOCK_END]) return !is_one_of(next, ".|>");
    // Forge needs nothing between statements on one line.
    if (valid[OBJECT_OPEN] || !gap.any) return false;
    return word[0] ? !is_listed(word, CONNECTORS) : is_digit(next) || is_one_of(next, "\"@");
}

bool tree_sitter_forge_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
    (void)payload;
    bool recovering = valid[ERROR_SENTINEL];
    if (valid[STRING_CONTENT] && !recovering) return scan_string_part(lexer);

    lexer->mark_end(lexer);
    bool may_end = !recovering && (valid[TERMINATOR] || valid[BLOCK_END] || valid[DECORATOR_END] || valid[LINE_BREAK]);
    bool must_go_on = !recovering && valid[SAME_LINE];
    Gap gap = {false, false, false, false};
    if (may_end || must_go_on) {
        gap = pass_gap(lexer, true);
    } else {
        for (; is_blank(lexer->lookahead) || is_line_end(lexer->lookahead); lexer->advance(lexer, true)) {
            gap.line_end |= is_line_end(lexer->lookahead);
        }
    }
    if (must_go_on) return gap.line_end && produce(lexer, TERMINATOR);

    char word[WORD_SIZE] = "";
    bool at_brace = !gap.slash && lexer->lookahead == '{';
    if (!gap.slash && starts_word(lexer->lookahead)) read_word(lexer, word);
    if (may_end && ends_here(lexer, valid, gap, word)) {
        if (valid[DECORATOR_END]) return produce(lexer, DECORATOR_END);
        return produce(lexer, valid[BLOCK_END] ? BLOCK_END : valid[LINE_BREAK] ? LINE_BREAK : TERMINATOR);
    }

    if (gap.comment) return false;  // the comment is a token of its own, and comes first
    if (at_brace && recovering) {
        advance(lexer);
        lexer->mark_end(lexer);
        return produce(lexer, BLOCK_OPEN);
    }
    if (at_brace) return (valid[BLOCK_OPEN] || valid[STRUCT_OPEN]) && scan_brace(lexer, valid, gap.line_end);
    return word[0] && !is_listed(word, ELSE_WORDS) && scan_soft_keyword(lexer, valid, word);
}

void *tree_sitter_forge_external_scanner_create(void) { return NULL; }

void tree_sitter_forge_external_scanner_destroy(void *payload) { (void)payload; }

unsigned tree_sitter_forge_external_scanner_serialize(void *payload, char *buffer) {
    (void)payload;
    (void)buffer;
    return 0;
}

void tree_sitter_forge_external_scanner_deserialize(void *payload, const char *buffer, unsigned length) {
    (void)payload;
    (void)buffer;
    (void)length;
}
