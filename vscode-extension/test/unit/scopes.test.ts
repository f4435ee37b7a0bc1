// Each case is a source with marks: `«text|scope»` must have that scope, and `«text|!scope»` must not.

import assert from "node:assert/strict";
import fs from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { forgeGrammar, markdownGrammar } from "../../syntaxes/forge.ts";

await oniguruma.loadWASM(fs.readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
const bareMarkdown = { scopeName: "text.html.markdown", patterns: [] };
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (name) =>
    structuredClone([forgeGrammar, markdownGrammar, bareMarkdown].find((one) => one.scopeName === name)),
  getInjections: (name) => (name === bareMarkdown.scopeName ? [markdownGrammar.scopeName] : []),
});
const forge = await registry.loadGrammar(forgeGrammar.scopeName);
const markdown = await registry.loadGrammar(bareMarkdown.scopeName);
const MARK = /«(.+?)\|(!?)([a-z_.-]+)»/g;

function check(marked, grammar = forge) {
  let state = textmate.INITIAL;
  for (const line of marked.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line.replace(MARK, "$1"), state);
    state = ruleStack;
    for (const { 1: text, 2: negated, 3: scope, index } of line.matchAll(MARK)) {
      const start = line.slice(0, index).replace(MARK, "$1").length;
      for (const { scopes } of tokens.filter(
        (token) => token.startIndex < start + text.length && token.endIndex > start,
      )) {
        assert.equal(scopes.at(-1).startsWith(scope), !negated, `\`${text}\` in ${line} has ${scopes.join(" ")}`);
      }
    }
  }
  assert.equal(state.depth, 1, "something was left open");
}

const CASES = {
  comments: `«#!/usr/bin/env forge|comment.line»
    x //« say "hi"|comment.line»
    /*« let|comment.block»
    «fn |comment.block»*/ «let|storage.type» y = 1`,
  literals: `f(«1_000|constant.numeric», «2.5e-3|constant.numeric», «1e9|constant.numeric», «true|constant.language», «null|constant.language», «x1|variable»)`,
  escapes: String.raw`"«a|string»«\n|constant.character»«\u{1F600}|constant.character»«\{|constant.character»«x}|string»«\\p{L}|constant.character»"`,
  "raw strings": String.raw`"""«{x} \n "|string.quoted.triple»
    «let|string.quoted.triple»""" «+|keyword.operator» y`,
  interpolation: String.raw`"«{|punctuation.section»«emp|variable».«city|variable.other.property»«}|punctuation.section»« b|string»"
    "{«join|entity.name.function»(["«a}|string»"], "-")}« end|string»"
    "{join(xs, «\"-\"|string»)} {f({ a: «1|constant.numeric» })}« end|string»"
    "{«timeout|variable» - 1}"`,
  "braces that are text": `"«{} {4} {2,} { open|string»" + "«{|string»" + «x|variable» + "«}|string»"`,
  "a string ends with its line": `let s = "«open|string»\n«let|storage.type» t = 1`,
  "structs in both spellings": `«thing|storage.type» «Employee|entity.name.type.struct» {
      «name|variable.other.property»: «String|support.type» = "«x|string»",
      «has|storage.modifier» «addr|variable.other.property»: «Address|entity.name.type»
      «has|variable.other.property»: Bool, «type|variable.other.property»
      «timeout|variable.other.property» = { a: 1 }
    }
    «pub|storage.modifier» «struct|storage.type» «pair|entity.name.type.struct»<T>
    { «first|variable.other.property», «second|variable.other.property» }
    «say|keyword.control» «craft|keyword.operator.new» «Pair|entity.name.type» { «first|variable.other.property»: 1 }`,
  "a struct with no body yet": `thing Draft\n«say|keyword.control» 1`,
  "interfaces and methods": `«power|storage.type» «Loud|entity.name.type.interface» { «fn|storage.type» «shout|entity.name.function»(«it|variable.language») «->|keyword.operator» String }
    «interface|storage.type» «Quiet|entity.name.type.interface» { }
    «give|storage.type» «Dog|entity.name.type» «the power|storage.modifier» «Loud|entity.name.type» {
      «define|storage.type.function» «shout|entity.name.function»(«mut|storage.modifier» it) { }
    }
    «impl|storage.type» Quiet «for|keyword» Dog { }`,
  functions: `«@|punctuation»«get|entity.name.function.decorator»("/")
    «async|storage.modifier» «fn|storage.type» «load|entity.name.function»<T>() { «return|keyword.control» «await|keyword.control» x }
    «forge|storage.modifier» «fetch_all|entity.name.function»() { «emit|keyword.control» «hold|keyword.control» x }
    «prompt|storage.type» «summary|entity.name.function»(text) { «system|variable.other.property»: "s" }
    emp.«full|entity.name.function.member»()`,
  variables: `«let|storage.type» «mut|storage.modifier» «größe|variable» «=|keyword.operator.assignment» «MAX_SIZE|variable.other.constant»
    «set|storage.type» «power|variable» «to|keyword» 5
    «change|keyword» «power|variable» «to|keyword» «to|variable»
    «unpack|storage.type» [a, «...|keyword.operator»rest] «from|keyword» xs`,
  "algebraic types": `«type|storage.type» «Shape|entity.name.type» = Circle(«Float|support.type») «||keyword.operator» Dot
    «match|keyword.control» s { «Some|variable.other.enummember»(r) «if|keyword.control» r > 1 «=>|keyword.operator.arrow» «say|keyword.control» r }`,
  imports: `«import|keyword.control.import» { a «as|keyword» b } «from|keyword» "m.fg"
    import «native|keyword» "lib" «as|keyword» lib`,
  "natural statements": `«repeat|keyword» 3 «times|keyword» { «yell|keyword» "x" }
    «for|keyword» «each|keyword» x «in|keyword» xs { } if a { } «otherwise|keyword» { } «nah|keyword» { }
    «wait|keyword» 2 «seconds|keyword.other.unit»
    «timeout|keyword» limit «ms|keyword.other.unit» { «retry|keyword» 3 times { } }
    «schedule|keyword» «every|keyword» 1 «hour|keyword.other.unit» { «watch|keyword» "f" { } }
    «check|keyword» name «is not empty|keyword»; «check|keyword» n «between|keyword» 1 «and|keyword» 2
    «grab|keyword» r «from|keyword» url «with|keyword» options
    «download|keyword» url «to|keyword» path
    let v = «safe|keyword» { «must|keyword» «freeze|keyword» «ask|keyword» "q" } + «freeze|keyword»([1])
    let w = «when|keyword» n { < 1 -> «whisper|keyword» "few" }
    xs «where|keyword» age > 1 «>>|keyword.operator» «keep where|keyword» ok >> «sort by|keyword» age >> «take|keyword» 3 «|>|keyword.operator» f`,
  "soft keywords as names": `«say|entity.name.function»(«thing|variable», «power|variable», «seconds|variable», «from|variable»)
    «timeout|variable» = «wait|variable» - 1
    «retry|entity.name.function»(f, 3)
    «set|entity.name.function»([1]).«has|entity.name.function.member»(1)
    for «thing|variable» in «times|variable» { return «to|variable» }
    for «each|variable» in xs { «watch|variable» -= 1 }
    e.«type|variable.other.property» + e.«match|variable.other.property» + { «import|variable.other.property»: «safe|variable» }`,
  extensions: `thing Box<T> : «Base|entity.name.type» «where|keyword» T: Sized { «static|storage.modifier» «let|storage.type» mut «count|variable.other.property» = 0 }
    node «as?|keyword.operator» «Element|entity.name.type»`,
};

for (const [name, marked] of Object.entries(CASES)) test(`scopes: ${name}`, () => check(marked));

test("scopes: a Markdown fence is Forge, and closes what the snippet left open", () => {
  const lines = [
    "«let x|!storage»",
    "```forge",
    "«thing|storage.type» A {",
    "",
    "  «has|storage.modifier» b: B /* open",
    "«```|punctuation.definition.markdown»",
    "«let y|text.html.markdown»",
    "~~~FG title",
    "«say|keyword.control» 1",
    "~~~",
    "```forgery",
    "«let|!storage» z",
  ];
  check(lines.join("\n"), markdown);
});

test("scopes: every keyword of the tree-sitter grammar is in the TextMate grammar", () => {
  const nodes = JSON.parse(
    fs.readFileSync(new URL("../../../tree-sitter-forge/src/node-types.json", import.meta.url), "utf8"),
  );
  const keywords = nodes.filter((node) => !node.named && /^[a-z]+$/.test(node.type)).map((node) => node.type);
  const patterns = JSON.stringify(forgeGrammar, (key, value) => (key === "name" ? undefined : value)).replace(
    /\\\\./g,
    " ",
  );
  assert.ok(keywords.includes("thing"));
  const singular = (word) => word.replace(/(?<=second|minute|hour)s$/, "");
  assert.deepEqual(
    keywords.filter((word) => !new RegExp(`\\b${singular(word)}\\b`).test(patterns)),
    [],
  );
});
