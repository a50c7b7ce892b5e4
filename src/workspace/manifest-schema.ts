import { z } from "zod";
import { idSchema } from "./ids.js";

const MAX_PAGES = 5000;
const words = z.array(z.string()).max(5000).default([]);

const pageSchema = z.strictObject({
  id: idSchema.optional().describe("Names the page in state and artifacts. Default: made from `path`."),
  title: z.string().optional().describe("Default: the id."),
  path: z.string().min(1).describe("The page, relative to the docs repository."),
  keywords: words.describe("The page's topic, beyond its own words."),
});

const sourceSchema = z.strictObject({
  id: idSchema.optional().describe("Names the source in messages."),
  repo: z.string().optional().describe("A repository of the config. Default: `docs_repo`."),
  kind: z.string().default("source").describe("A free label."),
  applies_to: z
    .union([z.literal("*"), z.array(z.string())], 'expected a list of page ids, or "*"')
    .default(["*"])
    .describe('Page ids, or `"*"` for all.'),
  paths: z.array(z.string().min(1)).max(20_000).describe("Files, folders and globs, relative to the repository."),
  extract_keywords: words.describe("What to look for in these files."),
});

export const manifestSchema = z.strictObject({
  name: z.string().optional().describe("Default: the file's name, which is what commands call the area."),
  description: z.string().default("").describe("What the area covers."),
  docs_repo: z.string().optional().describe('The repository of the pages. Default: the only one, or "docs".'),
  rotation_unit: z.literal("page").default("page").describe("Rotation goes page by page."),
  audience: z.string().optional().describe("Who reads these pages. The model is told."),
  exclude_topics: words.describe("Topics that the docs leave out on purpose."),
  discover: z.boolean().default(true).describe("Also look for evidence beyond `paths`, in the same repositories."),
  keywords: words.describe("The area's topic."),
  watch_pages: words.describe("Folders and globs where `manifest refresh` looks for new pages."),
  skip_paths: words.describe("Pages and source files that `manifest refresh` never proposes."),
  pages: z.array(pageSchema).max(MAX_PAGES, `an area holds at most ${MAX_PAGES} pages; split it`).default([]),
  sources: z.array(sourceSchema).max(20_000).default([]),
});

export type WrittenManifest = z.output<typeof manifestSchema>;
