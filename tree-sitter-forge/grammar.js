/**
 * @file Forge grammar for tree-sitter
 * @license MIT
 */

/// <reference types="tree-sitter-cli/dsl" />

const PREC = {
  chain: 1,
  where: 2,
  pipe: 3,
  or: 4,
  and: 5,
  equality: 6,
  comparison: 7,
  additive: 8,
  multiplicative: 9,
  cast: 10,
  unary: 11,
  postfix: 12,
};

const BINARY_OPERATORS = [
  [PREC.or, '||'],
  [PREC.and, '&&'],
  [PREC.equality, choice('==', '!=')],
  [PREC.comparison, choice('<', '<=', '>', '>=')],
  [PREC.additive, choice('+', '-')],
  [PREC.multiplicative, choice('*', '/', '%')],
];

const COMPARISON = choice('==', '!=', '<', '<=', '>', '>=');

const NEVER_A_NAME = [
  'let', 'mut', 'fn', 'return', 'if', 'else', 'for', 'while', 'loop', 'break', 'continue', 'struct', 'interface',
  'impl', 'pub', 'spawn', 'squad', 'try', 'catch', 'async', 'await', 'yield', 'true', 'false', 'null',
];

// Keywords only where their construct can start, which the scanner decides. Same order as its table.
const SOFT_KEYWORDS = [
  'agent', 'ask', 'change', 'check', 'craft', 'crawl', 'define', 'download', 'each', 'emit', 'forge', 'freeze',
  'give', 'grab', 'has', 'hold', 'must', 'power', 'prompt', 'repeat', 'retry', 'safe', 'say', 'schedule', 'set',
  'static', 'thing', 'timeout', 'type', 'unpack', 'wait', 'watch', 'when', 'whisper', 'yell',
];

const TIME_UNITS = [
  'ms', 'millisecond', 'milliseconds', 'second', 'seconds', 'minute', 'minutes', 'hour', 'hours',
];

const DIGITS = /[0-9][0-9_]*/;

const soft = ($, word) => alias($[`_${word}_keyword`], word);
const separated = (rule, separator) => seq(rule, repeat(seq(separator, rule)));
const commaList = (rule) => optional(seq(separated(rule, ','), optional(',')));
// A line end separates elements as a comma does.
const lineList = ($, rule) => optional(seq(separated(rule, choice(',', $._line_break)), optional(',')));
const blockOpen = ($) => alias($._block_open, '{');
const arms = ($, arm) => seq(blockOpen($), repeat(seq(arm, choice(',', $._terminator))), '}');
const elseKeyword = () => choice('else', 'otherwise', 'nah');
const typeName = ($) => alias($.identifier, $.type_identifier);
const fieldName = ($) => alias(reserved('field', $.identifier), $.field_identifier);
const annotation = ($) => optional(seq(':', field('type', $._type)));
const result = ($) => optional(seq('->', field('result', $._type)));
const mutable = () => optional(field('mutable', 'mut'));

module.exports = grammar({
  name: 'forge',

  word: ($) => $.identifier,

  extras: ($) => [/[ \t\r\n]/, $.comment],

  externals: ($) => [
    $._terminator,
    $._block_end,
    $._decorator_end,
    $._line_break,
    $._same_line,
    $._block_open,
    $._object_open,
    $._struct_open,
    $._interpolation_open,
    $.string_content,
    $._error_sentinel,
    ...SOFT_KEYWORDS.map((word) => $[`_${word}_keyword`]),
  ],

  reserved: {
    global: (_) => [...NEVER_A_NAME, 'match', 'in', 'import'],
    field: (_) => NEVER_A_NAME,
  },

  supertypes: ($) => [$._expression, $._type, $._pattern],

  // Only what follows the braces tells `if safe { … }` from `if safe { … } { … }`.
  conflicts: ($) => [[$._expression, $.safe_expression]],

  inline: ($) => [$._simple_statement, $._block_statement, $._declaration, $._arm_body, $._statement],

  rules: {
    source_file: ($) => seq(optional($.shebang), repeat($._statement)),

    shebang: (_) => /#![^\r\n]*/,

    _statement: ($) => choice(
      seq($._simple_statement, $._terminator),
      seq($._declaration, $._block_end),
      seq($._block_statement, $._block_end),
      // At the start of a statement these end at their brace: `if done { return 0 } -1` is no subtraction.
      seq(choice($.if_expression, $.match_expression, $.when_expression, $.block), $._block_end),
      seq($.decorator_statement, $._decorator_end),
      ';',
    ),

    _simple_statement: ($) => choice(
      $.let_statement,
      $.assignment,
      $.expression_statement,
      $.say_statement,
      $.return_statement,
      $.yield_statement,
      $.break_statement,
      $.continue_statement,
      $.check_statement,
      $.wait_statement,
      $.grab_statement,
      $.download_statement,
      $.crawl_statement,
      $.import_statement,
      $.type_definition,
    ),

    _block_statement: ($) => choice(
      $.for_statement,
      $.while_statement,
      $.loop_statement,
      $.repeat_statement,
      $.try_statement,
      $.timeout_statement,
      $.retry_statement,
      $.schedule_statement,
      $.watch_statement,
    ),

    _declaration: ($) => choice(
      $.function_definition,
      $.struct_definition,
      $.interface_definition,
      $.impl_block,
      $.prompt_definition,
    ),

    // Declarations

    function_definition: ($) => seq(
      repeat(field('decorator', $.decorator)),
      optional('pub'),
      choice(
        $._function_keyword,
        seq(field('async', choice('async', soft($, 'forge'))), optional($._function_keyword)),
      ),
      $._signature,
      field('body', $.block),
    ),

    _function_keyword: ($) => choice('fn', soft($, 'define')),

    _signature: ($) => seq(
      field('name', reserved('field', $.identifier)),
      optional(field('type_parameters', $.type_parameters)),
      field('parameters', $.parameters),
      result($),
      optional(field('bounds', $.where_clause)),
    ),

    parameters: ($) => seq('(', commaList($.parameter), ')'),

    parameter: ($) => seq(
      mutable(),
      field('name', $.identifier),
      annotation($),
      optional(seq('=', field('default', $._expression))),
    ),

    type_parameters: ($) => seq('<', separated(typeName($), ','), '>'),

    where_clause: ($) => prec.right(seq('where', separated($.bound, ','))),

    bound: ($) => seq(field('parameter', typeName($)), ':', separated(field('interface', $.named_type), '+')),

    parents: ($) => seq(':', separated($.named_type, ',')),

    decorator_statement: ($) => repeat1(field('decorator', $.decorator)),

    decorator: ($) => seq(
      '@',
      field('name', $.identifier),
      optional(seq('(', commaList(field('argument', choice($.entry, $._expression))), ')')),
    ),

    struct_definition: ($) => seq(
      optional('pub'),
      choice('struct', soft($, 'thing')),
      field('name', typeName($)),
      optional(field('type_parameters', $.type_parameters)),
      optional(field('parents', $.parents)),
      optional(field('bounds', $.where_clause)),
      field('body', $.field_list),
    ),

    field_list: ($) => seq(blockOpen($), lineList($, choice($.field, $.embedded_field, $.static_field)), '}'),

    field: ($) => seq(
      optional('pub'),
      field('name', fieldName($)),
      annotation($),
      optional(seq('=', field('default', $._expression))),
    ),

    embedded_field: ($) => seq(
      soft($, 'has'),
      field('name', fieldName($)),
      ':',
      field('type', $._type),
      optional(seq('=', field('default', $._expression))),
    ),

    static_field: ($) => seq(
      soft($, 'static'), 'let', mutable(), field('name', fieldName($)), annotation($), '=',
      field('value', $._expression),
    ),

    interface_definition: ($) => seq(
      optional('pub'),
      choice('interface', soft($, 'power')),
      field('name', typeName($)),
      optional(field('type_parameters', $.type_parameters)),
      optional(field('parents', $.parents)),
      field('body', $.signature_list),
    ),

    signature_list: ($) => seq(
      blockOpen($), repeat(seq($.method_signature, choice(',', seq($._terminator, optional(';'))))), '}',
    ),

    method_signature: ($) => seq(optional($._function_keyword), $._signature),

    impl_block: ($) => seq(
      choice(
        seq('impl', optional(seq(field('interface', $.named_type), 'for')), field('type', $.named_type)),
        seq(
          soft($, 'give'),
          field('type', $.named_type),
          optional(seq('the', 'power', field('interface', $.named_type))),
        ),
      ),
      optional(field('bounds', $.where_clause)),
      field('body', $.method_list),
    ),

    method_list: ($) => seq(blockOpen($), repeat($.function_definition), '}'),

    type_definition: ($) => seq(
      optional('pub'),
      soft($, 'type'),
      field('name', typeName($)),
      optional(field('type_parameters', $.type_parameters)),
      '=',
      optional('|'),
      separated(field('variant', $.variant), '|'),
    ),

    variant: ($) => seq(
      field('name', choice($.identifier, $.null)),
      optional(seq('(', commaList(field('field', $._type)), ')')),
    ),

    prompt_definition: ($) => seq(
      field('kind', choice(soft($, 'prompt'), soft($, 'agent'))),
      field('name', $.identifier),
      field('parameters', $.parameters),
      blockOpen($), lineList($, field('entry', $.entry)), '}',
    ),

    import_statement: ($) => seq(
      'import',
      optional(seq(field('names', $.import_list), 'from')),
      optional(field('native', 'native')),
      field('path', choice($.string, $.identifier)),
      optional(seq('as', field('alias', $.identifier))),
    ),

    import_list: ($) => seq(blockOpen($), lineList($, $.imported_name), '}'),

    imported_name: ($) => seq(field('name', $.identifier), optional(seq('as', field('alias', $.identifier)))),

    // Types

    _type: ($) => choice($.named_type, $.array_type, $.optional_type, $.tuple_type, $.function_type),

    named_type: ($) => seq(
      $._qualified_type,
      optional(seq('<', separated(field('argument', $._type), ','), '>')),
    ),

    _qualified_type: ($) => prec.right(seq(
      optional(seq(field('namespace', $.identifier), '.', optional($._same_line))),
      field('name', typeName($)),
    )),

    array_type: ($) => seq('[', $._type, ']'),

    optional_type: ($) => choice(prec(2, seq('?', $._type)), prec(1, seq($._type, '?'))),

    tuple_type: ($) => seq('(', commaList($._type), ')'),

    function_type: ($) => prec.right(seq('fn', '(', commaList(field('parameter', $._type)), ')', result($))),

    // Statements

    let_statement: ($) => choice(
      seq(
        optional('pub'), 'let', mutable(), field('target', choice($.identifier, $._destructuring)), annotation($),
        '=', field('value', $._expression),
      ),
      seq(
        soft($, 'set'), mutable(), field('target', $.identifier), annotation($), 'to', field('value', $._expression),
      ),
      seq(soft($, 'unpack'), field('target', $._destructuring), 'from', field('value', $._expression)),
    ),

    _destructuring: ($) => choice($.object_target, $.array_target, $.tuple_target),

    object_target: ($) => seq(blockOpen($), commaList($.key_binding), '}'),

    key_binding: ($) => seq(field('key', fieldName($)), optional(seq(':', field('name', $.identifier)))),

    array_target: ($) => seq(
      '[',
      repeat(seq(field('name', $.identifier), ',')),
      optional(choice(field('name', $.identifier), seq('...', field('rest', $.identifier), optional(',')))),
      ']',
    ),

    tuple_target: ($) => seq('(', commaList(field('name', $.identifier)), ')'),

    assignment: ($) => choice(
      seq(
        field('target', $._expression),
        field('operator', choice('=', '+=', '-=', '*=', '/=', '%=')),
        field('value', $._expression),
      ),
      seq(soft($, 'change'), field('target', $._expression), field('operator', 'to'), field('value', $._expression)),
    ),

    expression_statement: ($) => $._expression,

    say_statement: ($) => seq(
      field('keyword', choice(soft($, 'say'), soft($, 'yell'), soft($, 'whisper'))),
      field('value', $._expression),
    ),

    return_statement: ($) => seq('return', optional(field('value', $._expression))),

    yield_statement: ($) => seq(choice('yield', soft($, 'emit')), field('value', $._expression)),

    break_statement: (_) => 'break',

    continue_statement: (_) => 'continue',

    for_statement: ($) => seq(
      'for',
      optional(soft($, 'each')),
      field('first', $.identifier),
      optional(seq(',', field('second', $.identifier))),
      'in',
      field('iterable', $._expression),
      field('body', $.block),
    ),

    while_statement: ($) => seq('while', field('condition', $._expression), field('body', $.block)),

    loop_statement: ($) => seq('loop', field('body', $.block)),

    repeat_statement: ($) => seq(
      soft($, 'repeat'), field('count', $._expression), optional('times'), field('body', $.block),
    ),

    retry_statement: ($) => seq(
      soft($, 'retry'), field('count', $._expression), optional('times'), field('body', $.block),
    ),

    try_statement: ($) => seq(
      'try', field('body', $.block), 'catch', field('error', $.identifier), field('handler', $.block),
    ),

    check_statement: ($) => seq(
      soft($, 'check'),
      field('value', $._expression),
      optional(choice(
        seq('is', 'not', field('test', 'empty')),
        seq(field('test', 'contains'), field('operand', $._expression)),
        seq(
          optional('is'), field('test', 'between'),
          field('operand', $._expression), 'and', field('operand', $._expression),
        ),
      )),
    ),

    duration: ($) => seq(field('amount', $._expression), optional(field('unit', $.time_unit))),

    time_unit: (_) => choice(...TIME_UNITS),

    wait_statement: ($) => seq(soft($, 'wait'), field('duration', $.duration)),

    timeout_statement: ($) => seq(soft($, 'timeout'), field('duration', $.duration), field('body', $.block)),

    schedule_statement: ($) => seq(
      soft($, 'schedule'), optional('every'), field('duration', $.duration), field('body', $.block),
    ),

    watch_statement: ($) => seq(soft($, 'watch'), field('path', $._expression), field('body', $.block)),

    grab_statement: ($) => seq(
      soft($, 'grab'), field('name', $.identifier), 'from', field('url', $._expression),
      optional(seq('with', field('options', $._expression))),
    ),

    download_statement: ($) => seq(
      soft($, 'download'), field('url', $._expression), optional(seq('to', field('destination', $._expression))),
    ),

    crawl_statement: ($) => seq(soft($, 'crawl'), field('url', $._expression)),

    // Expressions

    _expression: ($) => choice(
      $.identifier,
      alias($._safe_keyword, $.identifier),
      $._literal,
      $.array,
      $.tuple,
      $.object,
      $.struct_literal,
      $.parenthesized_expression,
      $.unary_expression,
      $.binary_expression,
      $.member_expression,
      $.index_expression,
      $.call_expression,
      $.propagate_expression,
      $.cast_expression,
      $.pipe_expression,
      $.where_expression,
      $.chain_expression,
      $.lambda,
      $.block,
      $.if_expression,
      $.match_expression,
      $.when_expression,
      $.spawn_expression,
      $.squad_expression,
      $.safe_expression,
    ),

    block: ($) => seq(blockOpen($), repeat($._statement), '}'),

    array: ($) => seq('[', lineList($, choice($._expression, $.spread)), ']'),

    tuple: ($) => seq('(', $._expression, ',', commaList($._expression), ')'),

    object: ($) => seq(
      alias($._object_open, '{'),
      lineList($, choice($.entry, $.spread, alias($.identifier, $.shorthand_entry))),
      '}',
    ),

    entry: ($) => seq(field('key', choice(fieldName($), $.string)), ':', field('value', $._expression)),

    spread: ($) => seq('...', $._expression),

    struct_literal: ($) => choice(
      prec(PREC.postfix, seq(field('type', choice(typeName($), $.member_expression)), field('body', $.entry_list))),
      seq(soft($, 'craft'), field('type', typeName($)), field('body', $.entry_list)),
    ),

    entry_list: ($) => seq(alias($._struct_open, '{'), lineList($, $.entry), '}'),

    parenthesized_expression: ($) => seq('(', $._expression, ')'),

    unary_expression: ($) => prec(PREC.unary, seq(
      field('operator', choice('-', '!', 'await', ...['hold', 'must', 'freeze', 'ask'].map((word) => soft($, word)))),
      field('operand', $._expression),
    )),

    binary_expression: ($) => choice(...BINARY_OPERATORS.map(([precedence, operator]) => prec.left(precedence, seq(
      field('left', $._expression),
      field('operator', operator),
      field('right', $._expression),
    )))),

    member_expression: ($) => prec(PREC.postfix, seq(
      field('receiver', $._expression), '.', optional($._same_line), field('name', fieldName($)),
    )),

    index_expression: ($) => prec(PREC.postfix, seq(
      field('receiver', $._expression), '[', field('index', $._expression), ']',
    )),

    call_expression: ($) => prec(PREC.postfix, seq(field('callee', $._expression), field('arguments', $.arguments))),

    arguments: ($) => seq('(', lineList($, choice($._expression, $.spread)), ')'),

    propagate_expression: ($) => prec(PREC.postfix, seq($._expression, '?')),

    cast_expression: ($) => prec(PREC.cast, seq(
      field('value', $._expression), 'as?', field('type', alias($._qualified_type, $.named_type)),
    )),

    pipe_expression: ($) => prec.left(PREC.pipe, seq(
      field('value', $._expression), '|>', field('function', $._expression),
    )),

    where_expression: ($) => prec.left(PREC.where, seq(
      field('source', $._expression), 'where', field('field', fieldName($)),
      field('operator', COMPARISON), field('value', $._expression),
    )),

    chain_expression: ($) => prec.left(PREC.chain, seq(
      field('source', $._expression), '>>',
      field('step', choice($.keep_step, $.sort_step, $.take_step, $._expression)),
    )),

    keep_step: ($) => prec.right(PREC.where, seq(
      'keep', 'where', field('field', fieldName($)),
      optional(seq(field('operator', COMPARISON), field('value', $._expression))),
    )),

    sort_step: ($) => seq('sort', optional(seq('by', field('field', fieldName($))))),

    take_step: ($) => prec.left(PREC.where, seq('take', field('count', $._expression))),

    lambda: ($) => seq('fn', field('parameters', $.parameters), result($), field('body', $.block)),

    // The branches of a chain are siblings, so 300 of them do not nest 300 deep.
    if_expression: ($) => seq(
      'if', field('condition', $._expression), field('body', $.block),
      repeat(field('branch', $.else_if_clause)),
      optional(field('alternative', $.else_clause)),
    ),

    else_if_clause: ($) => seq(elseKeyword(), 'if', field('condition', $._expression), field('body', $.block)),

    else_clause: ($) => seq(elseKeyword(), field('body', $.block)),

    match_expression: ($) => seq('match', field('subject', $._expression), field('body', $.match_body)),

    match_body: ($) => arms($, $.match_arm),

    match_arm: ($) => seq(
      field('pattern', $._pattern),
      optional(seq('if', field('guard', $._expression))),
      '=>',
      field('body', $._arm_body),
    ),

    _arm_body: ($) => choice($._simple_statement, $._block_statement),

    when_expression: ($) => seq(soft($, 'when'), field('subject', $._expression), field('body', $.when_body)),

    when_body: ($) => arms($, $.when_arm),

    when_arm: ($) => seq(
      choice(elseKeyword(), seq(optional(field('operator', COMPARISON)), field('value', $._expression))),
      choice('->', '=>'),
      field('body', $._arm_body),
    ),

    spawn_expression: ($) => seq('spawn', field('body', $.block)),

    squad_expression: ($) => seq('squad', field('body', $.block)),

    safe_expression: ($) => prec.dynamic(1, seq(soft($, 'safe'), field('body', $.block))),

    // Patterns

    _pattern: ($) => choice($.literal_pattern, $.name_pattern, $.constructor_pattern, $.or_pattern),

    literal_pattern: ($) => choice($._literal, seq('-', choice($.integer, $.float))),

    name_pattern: ($) => $._pattern_name,

    constructor_pattern: ($) => seq($._pattern_name, '(', commaList(field('argument', $._pattern)), ')'),

    _pattern_name: ($) => seq(optional(seq(field('namespace', $.identifier), '.')), field('name', $.identifier)),

    or_pattern: ($) => prec.left(seq($._pattern, '|', $._pattern)),

    // Tokens

    _literal: ($) => choice($.integer, $.float, $.string, $.raw_string, $.escaped_string, $.true, $.false, $.null),

    integer: (_) => token(DIGITS),

    float: (_) => {
      const fraction = seq('.', DIGITS);
      const exponent = seq(/[eE][+-]?/, DIGITS);
      return token(seq(DIGITS, choice(fraction, exponent, seq(fraction, exponent))));
    },

    string: ($) => seq(
      '"',
      repeat(choice($.string_content, $.escape_sequence, $.interpolation)),
      token.immediate('"'),
    ),

    // Any escape parses, so that a wrong one gets its own message. `\\p{L}` is a regex class, not an interpolation.
    escape_sequence: (_) => token.immediate(choice(
      /\\u\{[0-9a-zA-Z]*\}/,
      /\\u[0-9a-fA-F]{4}/,
      /\\\\[pP]\{[A-Za-z0-9_=^: -]*\}/,
      /\\[^\r\n]/,
    )),

    interpolation: ($) => seq(alias($._interpolation_open, '{'), $._expression, '}'),

    raw_string: (_) => /"""([^"]|"[^"]|""[^"])*"""/,

    // The `\"-\"` of `"{join(xs, \"-\")}"`.
    escaped_string: (_) => /\\"([^\\"\r\n]|\\[^"\r\n])*\\"/,

    true: (_) => 'true',

    false: (_) => 'false',

    null: (_) => 'null',

    identifier: (_) => /[\p{L}_][\p{L}\p{M}\p{N}_]*/,

    comment: (_) => token(choice(/\/\/[^\r\n]*/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),
  },
});
