import { z } from "zod";

export const repoStatusSchema = z.object({
  repo: z.string(),
  path: z.string(),
  branch: z.string(),
  sha_before: z.string(),
  /** The commit that was audited. Empty without git. */
  sha_after: z.string(),
  /** The remote's URL, without credentials. */
  remote: z.string(),
  /** Where `path` lies inside its checkout: empty, or a folder with a trailing slash. */
  prefix: z.string(),
  dirty: z.boolean(),
  /** Files, and folders with a trailing slash, that are not on disk as the commit has them. `""` means all. */
  local_paths: z.array(z.string()),
  refresh_requested: z.boolean(),
  refresh_status: z.enum(["not_requested", "refreshed", "skipped"]),
  reason: z
    .enum([
      "missing",
      "not_git",
      "dirty",
      "detached",
      "no_upstream",
      "diverged",
      "unreachable",
      "simulated",
      "failed",
      "stale_submodule",
    ])
    .optional(),
  message: z.string(),
});

export type RepoStatus = z.output<typeof repoStatusSchema>;
