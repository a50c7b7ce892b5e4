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
  /** `retired` stands beside the ledger's own. */
  status: string;
  /** Empty for a finding that has none. */
  tier: string;
  severity: string;
  rule: string;
  area: string;
  origin: string;
  /** Prose and code in turn, starting with prose. */
  message: string[];
  suggestion?: string[];
  page: string;
  line: number;
  url?: string;
  names: string[];
  sources: Source[];
  /** Why it has its status, where its fix is, and what is withheld. In parts, like `message`. */
  remarks: string[][];
  history: { date: string; text: string[] }[];
}
