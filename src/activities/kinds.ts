import { codeKind } from "../code-audit/job.js";
import { diffKind } from "../diff/job.js";
import { fixKind } from "../fix/kind.js";
import type { JobKind } from "../jobs/kind.js";
import { scaffoldKind } from "../scaffold/job.js";

/** Every kind of job that a worker can run. */
export const KINDS: JobKind[] = [diffKind, codeKind, fixKind, scaffoldKind];
