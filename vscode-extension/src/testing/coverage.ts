/** Line coverage, added up over the processes of one test run. */
export class Coverage {
  readonly files = new Map<string, Map<number, boolean>>();

  add(file: string, covered: number[], missed: number[]): void {
    const lines = this.files.get(file) ?? new Map<number, boolean>();
    for (const line of missed) if (!lines.has(line)) lines.set(line, false);
    for (const line of covered) lines.set(line, true);
    this.files.set(file, lines);
  }
}
