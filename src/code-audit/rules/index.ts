import type { Rule } from "../rule.js";
import { commentParameter } from "./comment-parameter.js";
import { commentDefault } from "./comment-default.js";
import { commentName } from "./comment-name.js";
import { commentMisplaced } from "./comment-misplaced.js";
import { commentedCode } from "./commented-code.js";
import { oldTodo } from "./old-todo.js";
import { trackedOutput } from "./tracked-output.js";
import { junkFile } from "./junk-file.js";
import { largeBinary } from "./large-binary.js";
import { trackedEnv } from "./tracked-env.js";
import { rivalLockFiles } from "./rival-lock-files.js";
import { gitignoreGap } from "./gitignore-gap.js";
import { dockerignoreGap } from "./dockerignore-gap.js";
import { frameworkLayout } from "./framework-layout.js";
import { junkDrawer } from "./junk-drawer.js";
import { clutteredRoot } from "./cluttered-root.js";
import { oddName } from "./odd-name.js";
import { importCycle } from "./import-cycle.js";
import { hubModule } from "./hub-module.js";
import { committedSecret } from "./committed-secret.js";
import { copiedBlock } from "./copied-block.js";
import { swallowedError } from "./swallowed-error.js";
import { unusedPrivate } from "./unused-private.js";
import { hotspot } from "./hotspot.js";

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
