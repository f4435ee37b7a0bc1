import assert from "node:assert/strict";
import { test } from "node:test";
import { renderPage } from "../../src/composition/page.ts";

const assets = {
  source: "https://assets.test",
  style: "https://assets.test/a.css",
  script: "https://assets.test/a.js",
  nonce: "n0nce",
};
const at = (line) => ({ uri: "file:///a.fg", range: { start: { line, character: 0 }, end: { line, character: 1 } } });
const type = (name, rest = {}) => ({
  name,
  kind: "struct",
  location: null,
  documentation: "",
  members: [],
  embeds: [],
  parents: [],
  interfaces: [],
  ...rest,
});
const member = (signature, rest = {}) => ({
  name: signature,
  kind: "field",
  signature,
  documentation: "",
  location: null,
  status: "reachable",
  hiddenBy: null,
  path: signature,
  ...rest,
});
const textOf = (markup) => markup.replace(/<[^>]*>/g, " ").replace(/\s+/g, " ");

test("names and comments stay text wherever they stand", () => {
  const evil = `"><img src=x onerror='alert(1)'>`;
  const { markup } = renderPage(
    type(evil, {
      documentation: evil,
      members: [
        member(evil, { documentation: evil, status: "hidden", hiddenBy: evil, location: at(1) }),
        member(evil, { status: "out-of-reach" }),
      ],
      embeds: [{ field: evil, location: null, typeName: evil, type: null }],
      parents: [type(evil)],
      interfaces: [{ name: evil, location: null, through: [evil] }],
    }),
    assets,
  );
  assert.doesNotMatch(markup, /<img|'alert/);
  assert.match(markup, /&#34;&#62;&#60;img src=x/);
});

test("the policy allows the one stylesheet and the one script", () => {
  const policy = /Content-Security-Policy" content="([^"]*)"/.exec(renderPage(type("A"), assets).markup)[1];
  assert.equal(
    policy.replaceAll("&#39;", "'"),
    "default-src 'none'; style-src https://assets.test; script-src 'nonce-n0nce'; base-uri 'none'; form-action 'none'",
  );
});

test("each link is the index of its own location", () => {
  const inner = type("Address", { location: at(3), members: [member("city", { location: at(4) })] });
  const { markup, targets } = renderPage(
    type("Employee", {
      location: at(1),
      embeds: [{ field: "addr", location: at(2), typeName: "Address", type: inner }],
    }),
    assets,
  );
  const links = [...markup.matchAll(/data-target="(\d+)"[^>]*>(\w+)</g)].map(([, index, text]) => [
    text,
    targets[index].range.start.line,
  ]);
  assert.deepEqual(links, [
    ["Employee", 1],
    ["addr", 2],
    ["Address", 3],
    ["city", 4],
  ]);
});

test("a member that cannot be reached shows the path that works", () => {
  const members = [
    member("tag", { status: "hidden", hiddenBy: "left", path: "right.tag" }),
    member("lat", { status: "out-of-reach", path: "addr.lat" }),
  ];
  const text = textOf(renderPage(type("A", { members, parents: [type("Base")] }), assets).markup);
  assert.match(text, /tag hidden by left: write \.right\.tag lat out of reach: write \.addr\.lat extends Base/);
});
