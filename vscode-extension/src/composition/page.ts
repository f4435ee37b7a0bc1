// Draws a type as a tree of cards.

import type { Location } from "vscode-languageclient/node";
import { html, type Html } from "./html.ts";
import type { Embed, Member, TypeNode } from "./types.ts";

export interface Assets {
  /** The one origin that the page may load from. */
  readonly source: string;
  readonly style: string;
  readonly script: string;
  readonly nonce: string;
}

export interface Page {
  readonly markup: string;
  /** The page sends back an index into this list, so it can open nothing else. */
  readonly targets: Location[];
}

export function renderPage(root: TypeNode, assets: Assets): Page {
  const targets: Location[] = [];

  function link(text: string, location: Location | null, documentation = ""): Html {
    if (!location) return html`<span class="name" title="${documentation}">${text}</span>`;
    return html`<button class="name" data-target="${targets.push(location) - 1}" title="${documentation}">${text}</button>`;
  }

  function memberRow(member: Member): Html {
    const note = {
      reachable: html``,
      hidden: html`hidden${member.hiddenBy ? ` by ${member.hiddenBy}` : ""}: write <code>.${member.path}</code>`,
      "out-of-reach": html`out of reach: write <code>.${member.path}</code>`,
    }[member.status];
    const name = link(member.signature, member.location, member.documentation);
    return html`<li class="member ${member.kind} ${member.status}">${name}<span class="note">${note}</span></li>`;
  }

  function interfaces(type: TypeNode): Html {
    if (type.interfaces.length === 0) return html``;
    const pills = type.interfaces.map(({ name, location, through }) => {
      const note = through.length > 0 ? html` <span class="note">through ${through.join(", ")}</span>` : html``;
      return html`<span class="interface">${link(name, location)}${note}</span>`;
    });
    return html`<footer><span class="note">satisfies</span>${pills}</footer>`;
  }

  function embedBranch(embed: Embed): Html {
    const leaf = html`<section class="card">
      <header><span class="name">${embed.typeName}</span></header>
    </section>`;
    const edge = html`<div class="edge"><span class="note">has</span> ${link(embed.field, embed.location)}</div>`;
    return html`<li>${edge}${embed.type ? tree(embed.type) : leaf}</li>`;
  }

  function tree(type: TypeNode): Html {
    const card = html`<section class="card">
      <header>${link(type.name, type.location)}<span class="note">${type.kind}</span></header>
      ${type.documentation ? html`<p>${type.documentation}</p>` : html``}
      <ul class="members">${type.members.map(memberRow)}</ul>
      ${interfaces(type)}
    </section>`;
    const parents = type.parents.map(
      (parent) =>
        html`<li>
          <div class="edge"><span class="note">extends</span></div>
          ${tree(parent)}
        </li>`,
    );
    return html`${card}
      <ul class="branches">
        ${parents}${type.embeds.map(embedBranch)}
      </ul>`;
  }

  const policy = `default-src 'none'; style-src ${assets.source}; script-src 'nonce-${assets.nonce}'; base-uri 'none'; form-action 'none'`;
  const { markup } = html`<!DOCTYPE html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${policy}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <link rel="stylesheet" href="${assets.style}" />
        <title>${root.name}</title>
      </head>
      <body>
        <main>${tree(root)}</main>
        <script nonce="${assets.nonce}" src="${assets.script}"></script>
      </body>
    </html>`;
  return { markup, targets };
}
