/** A unit as a request shows it. */
export interface ShownUnit {
  /** The unit's hash. */
  id: string;
  /** The line of the first line of `text`. */
  line: number;
  symbol?: string;
  /** Added or changed since the page's last review. */
  new?: true;
  text: string;
}

export interface ShownFile {
  repo: string;
  path: string;
  /** Found by name; the manifest does not map it to this page. */
  discovered?: true;
  units: ShownUnit[];
}

/** A rule finding for the model to confirm or reject. */
export interface Candidate {
  /** The `key` of its `NameGroup`. */
  id: string;
  owner: string;
  names: string[];
}

/** What one request shows of a page. Most valuable evidence first. */
export interface Bundle {
  area: string;
  audience?: string;
  exclude_topics?: string[];
  page: {
    id: string;
    title: string;
    path: string;
    /** Such as "2 of 3", when the page is too large for one bundle. */
    part?: string;
    text: string;
  };
  candidates: Candidate[];
  evidence: ShownFile[];
}
