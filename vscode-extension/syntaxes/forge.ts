// The TextMate grammars. scripts/build.ts writes them out as JSON.

interface Rule {
  name?: string;
  contentName?: string;
  match?: string;
  begin?: string;
  end?: string;
  while?: string;
  captures?: Record<number, Rule>;
  beginCaptures?: Record<number, Rule>;
  endCaptures?: Record<number, Rule>;
  patterns?: Rule[];
  include?: string;
}

const raw = String.raw;
const anyOf = (words: string): string => `(?:${words.split(" ").join("|")})`;
const include = (...names: string[]): Rule[] => names.map((name) => ({ include: `#${name}` }));
const scope = (name: string): Rule => ({ name: `${name}.forge` });
const groups = (...names: string[]): Record<number, Rule> =>
  Object.fromEntries(names.map((name, index) => [index + 1, scope(name)]));
const token = (match: string, name: string): Rule => ({ match, ...scope(name) });
const tokens = (match: string, ...names: string[]): Rule => ({ match, captures: groups(...names) });
const words = (list: string, name: string): Rule => token(raw`\b${anyOf(list)}\b`, name);

const NAME = raw`[\p{L}_][\p{L}\p{N}_]*`;
const DIGITS = "[0-9][0-9_]*";

// A soft keyword is a plain name unless its construct follows, as in tree-sitter-forge/src/scanner.c.
const STATEMENT = raw`(?:^|(?<=[{};]|=>|->|\bpub))\s*`;
const BEFORE_NAME = raw`(?=\s+(?!in\b)[\p{L}_])`;
const BEFORE_VALUE = raw`(?=\s+(?!in\b)(?:[\p{L}\p{N}_"\[{]|[-!](?![=>])|\((?!\)))|")`;
const EXPECTS_OPERAND =
  "return yield emit say yell whisper if while match when in await hold must freeze ask check to from with and " +
  "contains between repeat retry wait timeout every watch change download crawl take for each";
const AFTER_OPERAND = raw`(?<=[\p{L}\p{N}_)\]}"?]\s)(?<!${EXPECTS_OPERAND.replace(/(\w+) ?/g, raw`\b$1\s|`)}^\s)`;

const INTERPOLATION_TEXT = raw`(?<text>(?:[^{}"\\]|\\.|(?<![\p{L}\p{N}_.)\]])"(?:[^"\\]|\\.)*+"|\{\g<text>\})*+)`;
// `{}`, `{4}`, `{2,}`, `{"` and a `{` that does not close on its line are text.
const INTERPOLATION_OPEN = raw`\{(?![ \t]*(?:["\\]|[0-9,]*\}))(?=${INTERPOLATION_TEXT}\})`;

const comments: Rule[] = [
  tokens(raw`\A(#!.*)$`, "comment.line.shebang"),
  { ...scope("comment.line.double-slash"), ...tokens("(//).*$", "punctuation.definition.comment") },
  {
    ...scope("comment.block"),
    begin: raw`/\*`,
    end: raw`\*/`,
    captures: { 0: scope("punctuation.definition.comment") },
  },
];

const quotes = {
  beginCaptures: { 0: scope("punctuation.definition.string.begin") },
  endCaptures: { 0: scope("punctuation.definition.string.end") },
};

const strings: Rule[] = [
  { ...scope("string.quoted.triple"), begin: '"""', end: '"""', ...quotes },
  {
    ...scope("string.quoted.double"),
    begin: '"',
    end: '"|$',
    ...quotes,
    patterns: [
      token(raw`\\u\{\h+\}|\\u\h{4}|\\\\[pP]\{[\w=^: -]*\}|\\.`, "constant.character.escape"),
      {
        ...scope("meta.embedded.line"),
        begin: INTERPOLATION_OPEN,
        end: raw`\}|$`,
        beginCaptures: { 0: scope("punctuation.section.embedded.begin") },
        endCaptures: { 0: scope("punctuation.section.embedded.end") },
        patterns: [token(raw`\\"(?:[^\\"]|\\[^"])*\\"`, "string.quoted.double"), ...include("expression")],
      },
    ],
  },
];

const structDefinition: Rule = {
  ...scope("meta.struct"),
  begin: raw`(?:\b(struct)|${STATEMENT}(thing))\s+(?!in\b)(${NAME})`,
  beginCaptures: groups("storage.type.struct", "storage.type.struct", "entity.name.type.struct"),
  // A head that has no body yet ends with its line.
  end: raw`(?<=\})|^(?=\s*[^\s{])`,
  patterns: [
    {
      begin: raw`\{`,
      end: raw`\}`,
      patterns: [
        tokens(raw`\b(has)\s+(${NAME})`, "storage.modifier.embed", "variable.other.property"),
        tokens(
          raw`\b(static)\s+(let)\s+(?:(mut)\s+)?(${NAME})`,
          "storage.modifier",
          "storage.type",
          "storage.modifier",
          "variable.other.property",
        ),
        tokens(raw`(?:^|(?<=[{,]|\bpub))\s*(${NAME})(?=\s*(?:[:=,}]|//|$))`, "variable.other.property"),
        ...include("expression"),
      ],
    },
    ...include("expression"),
  ],
};

const declarations: Rule[] = [
  structDefinition,
  tokens(
    raw`(?:\b(interface)|${STATEMENT}(power))\s+(?!in\b)(${NAME})`,
    "storage.type.interface",
    "storage.type.interface",
    "entity.name.type.interface",
  ),
  tokens(raw`${STATEMENT}(type)\s+(?!in\b)(${NAME})`, "storage.type", "entity.name.type"),
  tokens(raw`${STATEMENT}(give)${BEFORE_NAME}`, "storage.type.impl"),
  token(raw`\bthe\s+power\b`, "storage.modifier.implements"),
  tokens(raw`${STATEMENT}(prompt|agent)\s+(${NAME})(?=\s*\()`, "storage.type.function", "entity.name.function"),
  tokens(
    raw`\b(async|forge)\s+(?!fn\b|define\b)(${NAME})(?=\s*[(<])`,
    "storage.modifier.async",
    "entity.name.function",
  ),
  token(raw`\bforge(?=\s+(?:fn|define)\b)`, "storage.modifier.async"),
  tokens(raw`\b(fn|define)\s+(?!in\b)(${NAME})`, "storage.type.function", "entity.name.function"),
  tokens(
    raw`(?:\b(let)|${STATEMENT}(set))\s+(?:(mut)\s+)?(?!in\b|mut\b)(${NAME})`,
    "storage.type",
    "storage.type",
    "storage.modifier",
    "variable.other.readwrite",
  ),
  tokens(raw`${STATEMENT}(unpack)(?=\s*[(\[{].*[)\]}]\s*from\b)`, "storage.type"),
  tokens(raw`(@)(${NAME})`, "punctuation.decorator", "entity.name.function.decorator"),
];

const statements: Rule[] = [
  tokens(raw`${STATEMENT}(schedule)\s+(every)\b`, "keyword.control", "keyword.control"),
  tokens(
    raw`${STATEMENT}(${anyOf("change check crawl download emit repeat retry say schedule timeout wait watch whisper yell")})${BEFORE_VALUE}`,
    "keyword.control",
  ),
  tokens(raw`${STATEMENT}(grab)${BEFORE_NAME}`, "keyword.control"),
  tokens(raw`\b(for)\s+(each)${BEFORE_NAME}`, "keyword.control", "keyword.control"),
];

const members: Rule[] = [
  token(raw`\.\.\.`, "keyword.operator.spread"),
  tokens(raw`(\.)\s*(${NAME})(?=\()`, "punctuation.accessor", "entity.name.function.member"),
  tokens(raw`(\.)\s*(${NAME})`, "punctuation.accessor", "variable.other.property"),
  token(raw`\b(?!\p{Lu})${NAME}(?=:)`, "variable.other.property"),
];

const keywords: Rule[] = [
  words("true false null", "constant.language"),
  words("let fn struct interface impl", "storage.type"),
  words("mut pub async", "storage.modifier"),
  words("import", "keyword.control.import"),
  token(raw`\bnative(?=\s+")`, "keyword.control.import"),
  words("if else match for in while loop break continue return yield try catch spawn squad await", "keyword.control"),
  token(raw`\b(?:otherwise|nah)(?=\s*(?:\{|if\b|[-=]>))|\bsafe(?=\s*\{)`, "keyword.control"),
  token(raw`\b${anyOf("ask freeze hold must when")}${BEFORE_VALUE}`, "keyword.control"),
  token(raw`\b${anyOf("ask freeze hold must")}(?=\((?!\)))`, "keyword.control"),
  token(raw`\bcraft${BEFORE_NAME}`, "keyword.operator.new"),
  tokens(raw`(>>)\s*(keep\s+where|sort(?:\s+by)?|take)\b(?!\()`, "keyword.operator.pipe", "keyword.control"),
  token(raw`\bas\?`, "keyword.operator.expression.cast"),
  token(raw`\bis\s+(?:not\s+empty|between)\b`, "keyword.control"),
  token(raw`${AFTER_OPERAND}${anyOf("to from with as where contains between and times")}\b`, "keyword.control"),
  token(raw`${AFTER_OPERAND}(?:ms|(?:millisecond|second|minute|hour)s?)\b`, "keyword.other.unit"),
];

const names: Rule[] = [
  words("it", "variable.language"),
  words("Any Array Bool Float Int Json Map Null Object Option Result Set String Tuple", "support.type"),
  words("Err None Ok Some", "variable.other.enummember"),
  token(raw`\b\p{Lu}[\p{Lu}\p{N}_]+\b(?!\s*[({])`, "variable.other.constant"),
  token(raw`\b\p{Lu}[\p{L}\p{N}_]*`, "entity.name.type"),
  token(raw`${NAME}(?=\()`, "entity.name.function"),
  token(NAME, "variable.other.readwrite"),
];

const operators: Rule[] = [
  token("=>|->", "keyword.operator.arrow"),
  token(raw`\|>|>>`, "keyword.operator.pipe"),
  token("[=!<>]=|[<>]", "keyword.operator.comparison"),
  token("[-+*/%]?=", "keyword.operator.assignment"),
  token(raw`&&|\|\||!`, "keyword.operator.logical"),
  token("[-+*/%]", "keyword.operator.arithmetic"),
  token("[?|]", "keyword.operator"),
  token("[,:]", "punctuation.separator"),
  token(";", "punctuation.terminator"),
];

export const forgeGrammar = {
  name: "Forge",
  scopeName: "source.forge",
  patterns: include("statement"),
  repository: {
    statement: { patterns: [...declarations, ...statements, ...include("expression")] },
    expression: {
      patterns: [
        ...comments,
        ...strings,
        { begin: raw`\{`, end: raw`\}`, patterns: include("statement") },
        token(raw`\b${DIGITS}(?:\.${DIGITS})?(?:[eE][+-]?${DIGITS})?`, "constant.numeric"),
        ...members,
        ...keywords,
        ...names,
        ...operators,
      ],
    },
  },
};

const fence: Rule = {
  name: "markup.fenced_code.block.markdown",
  begin: raw`(?:^|\G)\s*(\x60{3,}|~{3,})\s*(?i:(forge|fg))(?:[\s,:{][^\x60]*)?$`,
  end: raw`(?:^|\G)\s*(\1[\x60~]*)\s*$`,
  beginCaptures: { 1: { name: "punctuation.definition.markdown" }, 2: { name: "fenced_code.block.language.markdown" } },
  endCaptures: { 1: { name: "punctuation.definition.markdown" } },
  patterns: [
    {
      // `while` closes whatever the snippet left open.
      begin: raw`(?:^|\G)(?=.)`,
      while: raw`(?:^|\G)(?!\s*[\x60~]{3,}\s*$)`,
      contentName: "meta.embedded.block.forge",
      patterns: [{ include: "source.forge" }],
    },
  ],
};

export const markdownGrammar = {
  scopeName: "markdown.forge.codeblock",
  injectionSelector: "L:text.html.markdown - markup.fenced_code",
  patterns: [fence],
};
