import type { Rule } from "../rule.js";
import { clutteredRoot } from "./cluttered-root.js";
import { commentDefault } from "./comment-default.js";
import { commentMisplaced } from "./comment-misplaced.js";
import { commentName } from "./comment-name.js";
import { commentParameter } from "./comment-parameter.js";
import { commentedCode } from "./commented-code.js";
import { committedSecret } from "./committed-secret.js";
import { copiedBlock } from "./copied-block.js";
import { dockerignoreGap } from "./dockerignore-gap.js";
import { frameworkLayout } from "./framework-layout.js";
import { gitignoreGap } from "./gitignore-gap.js";
import { hotspot } from "./hotspot.js";
import { hubModule } from "./hub-module.js";
import { importCycle } from "./import-cycle.js";
import { junkDrawer } from "./junk-drawer.js";
import { junkFile } from "./junk-file.js";
import { largeBinary } from "./large-binary.js";
import { oddName } from "./odd-name.js";
import { oldTodo } from "./old-todo.js";
import { rivalLockFiles } from "./rival-lock-files.js";
import { swallowedError } from "./swallowed-error.js";
import { trackedEnv } from "./tracked-env.js";
import { trackedOutput } from "./tracked-output.js";
import { unusedPrivate } from "./unused-private.js";

export const RULES: Rule[] = [
  commentParameter,
  commentDefault,
  commentName,
  commentMisplaced,
  commentedCode,
  oldTodo,
  trackedOutput,
  junkFile,
  largeBinary,
  trackedEnv,
  rivalLockFiles,
  gitignoreGap,
  dockerignoreGap,
  frameworkLayout,
  junkDrawer,
  clutteredRoot,
  oddName,
  importCycle,
  hubModule,
  committedSecret,
  copiedBlock,
  swallowedError,
  unusedPrivate,
  hotspot,
];
