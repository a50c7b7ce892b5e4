import type { Node } from "web-tree-sitter";
import type { Module } from "../code/facts/module.js";
import type { Finding } from "../findings/finding.js";
import type { Report as AnyReport, Rule as AnyRule } from "../findings/rule.js";
import type { Project } from "./project.js";

export interface Place {
  path: string;
  line: number;
}

export interface Report extends AnyReport {
  /** The lines to quote. */
  cites?: Place[];
}

export interface Rule extends AnyRule {
  domain: "comments" | "structure" | "architecture" | "security" | "quality";
  effort: NonNullable<Finding["effort"]>;
  /** Called for each source file of the product, while its syntax tree exists. */
  checkModule?(module: Module, root: Node): Iterable<Omit<Report, "path">>;
  /** Throws `CannotCheck` when the project lacks what it needs. */
  checkAll?(project: Project): AsyncIterable<Report> | Iterable<Report>;
}
