export interface Source {
  place: string;
  url?: string;
  /** The number of the first of `lines`. */
  line: number;
  lines: string[];
}

/** A finding as the HTML report carries it. */
export interface Card {
  id: string;
  status: string;
  severity: string;
  rule: string;
  area: string;
  origin: string;
  /** Prose and code in turn, starting with prose. */
  message: string[];
  page: string;
  line: number;
  url?: string;
  names: string[];
  sources: Source[];
  /** Why it is back, resolved or dismissed, and what is withheld. In parts, like `message`. */
  remarks: string[][];
  history: { date: string; text: string[] }[];
}
