// The entry of the workflow bundle. Every change must replay test/fixtures/histories: see docs/architecture.md.
export { areaAudit } from "./area-audit.js";
export { checksAudit } from "./checks-audit.js";
export { fixLoop } from "./fix-loop.js";
export { job, jobGroup } from "./job.js";
export { weeklyAudit } from "./weekly-audit.js";
