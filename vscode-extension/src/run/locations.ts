export interface PrintedLocation {
  readonly startIndex: number;
  readonly length: number;
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

// `lib/my file.fg:2:12: error[E0008]: …`, and `  at half (lib/my file.fg:2:12)`
const LOCATION = /^(\s+at \S+ \(|\s*)((\S.*?\.fg):(\d+):(\d+))(?=: |\))/;

export function locationIn(text: string): PrintedLocation | undefined {
  const [, before, whole, file, line, column] = LOCATION.exec(text) ?? [];
  if (before === undefined || !whole || !file) return undefined;
  return { startIndex: before.length, length: whole.length, file, line: Number(line), column: Number(column) };
}
