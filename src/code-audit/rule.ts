import type { Node } from "web-tree-sitter";
import type { Report as DocsReport, Rule as DocsRule } from "../checks/rule.js";
import type { Module } from "../code/facts/module.js";
import type { Finding } from "../findings/finding.js";
import type { Project } from "./project.js";

export interface Place {
  path: string;
  line: number;
}

export interface Report extends Pick<DocsReport, "path" | "line" | "subject" | "message" | "names" | "replacement"> {
  /** The lines to quote. */
  cites?: Place[];
}

export interface Rule extends Pick<DocsRule, "severity" | "tier" | "summary" | "fix"> {
  id: string;
  domain: "comments" | "structure" | "architecture" | "security" | "quality";
  effort: NonNullable<Finding["effort"]>;
  /** Called for each source file of the product, while its syntax tree exists. */
  checkModule?(module: Module, root: Node): Iterable<Omit<Report, "path">>;
  /** Throws `CannotCheck` when the project lacks what it needs. */
  checkAll?(project: Project): AsyncIterable<Report> | Iterable<Report>;
}

/** The message is a clause that starts in lower case. */
export class CannotCheck extends Error {}
