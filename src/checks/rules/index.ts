import type { Rule } from "../rule.js";
import { agentFileCopy } from "./agent-file-copy.js";
import { brokenAnchor } from "./broken-anchor.js";
import { brokenLink } from "./broken-link.js";
import { brokenNav } from "./broken-nav.js";
import { duplicateSection } from "./duplicate-section.js";
import { emptySection } from "./empty-section.js";
import { externalLink } from "./external-link.js";
import { fenceLanguage } from "./fence-language.js";
import { finishedPlan } from "./finished-plan.js";
import { frontMatter } from "./front-matter.js";
import { glossaryTerm } from "./glossary-term.js";
import { headingLevel } from "./heading-level.js";
import { invalidSample } from "./invalid-sample.js";
import { malformedPage } from "./malformed-page.js";
import { missingPath } from "./missing-path.js";
import { missingScript } from "./missing-script.js";
import { nearEmptyPage } from "./near-empty-page.js";
import { oldDraft } from "./old-draft.js";
import { orphanPage } from "./orphan-page.js";
import { placeholder } from "./placeholder.js";
import { scratchFile } from "./scratch-file.js";
import { stalePage } from "./stale-page.js";
import { staleReference } from "./stale-reference.js";
import { versionMismatch } from "./version-mismatch.js";

export const RULES: readonly Rule[] = [
  brokenLink,
  brokenAnchor,
  brokenNav,
  orphanPage,
  externalLink,
  missingPath,
  missingScript,
  versionMismatch,
  invalidSample,
  staleReference,
  stalePage,
  malformedPage,
  frontMatter,
  placeholder,
  emptySection,
  glossaryTerm,
  duplicateSection,
  fenceLanguage,
  headingLevel,
  agentFileCopy,
  nearEmptyPage,
  scratchFile,
  oldDraft,
  finishedPlan,
];
