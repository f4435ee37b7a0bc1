export type Remedy =
  | "getPython"
  | "choosePython"
  | "chooseServer"
  | "chooseUpstream"
  | "retry"
  | "restart"
  | "reinstall"
  | "showLog"
  | "trust";

/** Something the user can mend: what went wrong in a sentence, and the buttons to offer. */
export class Failure extends Error {
  readonly remedies: Remedy[];

  constructor(message: string, ...remedies: Remedy[]) {
    super(message);
    this.remedies = remedies;
  }
}
