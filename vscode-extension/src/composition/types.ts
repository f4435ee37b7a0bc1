// The answer to the request `forge/composition`.

import type { Location } from "vscode-languageclient/node";

export interface Member {
  name: string;
  kind: "field" | "method" | "static";
  signature: string;
  documentation: string;
  location: Location | null;
  status: "reachable" | "hidden" | "out-of-reach";
  hiddenBy: string | null;
  /** What to write from the outermost value, such as `addr.lat`. */
  path: string;
}

export interface Embed {
  field: string;
  location: Location | null;
  typeName: string;
  /** Null when it is no struct, or closes a cycle. */
  type: TypeNode | null;
}

export interface TypeNode {
  name: string;
  kind: "struct" | "interface" | "type";
  location: Location | null;
  documentation: string;
  members: Member[];
  embeds: Embed[];
  parents: TypeNode[];
  interfaces: { name: string; location: Location | null; through: string[] }[];
}
