// What `forge-ls test --format json` prints, one object a line. Paths are absolute and lines start at 1.

export interface TestResult {
  event: "result";
  file: string;
  name: string;
  line: number;
  status: "passed" | "failed" | "skipped";
  duration_ms: number;
  message?: string;
  /** The error as the command line shows it, with its call stack. */
  report?: string;
  expected?: string;
  actual?: string;
  location?: { file: string; line: number; col: number };
}

export type TestEvent =
  | TestResult
  | { event: "start"; file: string; name: string; line: number }
  | { event: "output"; file: string; name: string | null; text: string }
  | { event: "error"; file: string; message: string; line: number | null }
  | { event: "coverage"; file: string; covered: number[]; missed: number[] }
  | { event: "summary"; passed: number; failed: number; skipped: number };

/** Undefined for any other line, such as one from a program that the test started. */
export function parseEvent(line: string): TestEvent | undefined {
  try {
    const value: unknown = JSON.parse(line);
    return typeof value === "object" && value && "event" in value ? (value as TestEvent) : undefined;
  } catch {
    return undefined;
  }
}
