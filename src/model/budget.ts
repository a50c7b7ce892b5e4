import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { sum } from "../common/collections.js";
import { isLocked, withLock } from "../workspace/lock.js";
import { readStored, writeStored } from "../workspace/store.js";
import type { Workspace } from "../workspace/workspace.js";

/** Estimates can run low, and the limit is hard. */
const SAFETY = 1.4;
/** A call with less room than this would only be cut off. */
const LEAST_ANSWER_TOKENS = 1000;

const accountSchema = z.object({
  spent: z.number().default(0),
  /** The most that each unsettled call can cost, by the name of the lock that its caller holds. */
  reserved: z.record(z.string(), z.number()).default({}),
  /** Kept for subjects that go first, until their first call. */
  held: z.record(z.string(), z.number()).default({}),
});

type Account = z.output<typeof accountSchema>;

export class BudgetSpent extends Error {
  override readonly name = "BudgetSpent";
}

export interface Call {
  lock: string;
  subject: string;
  promptTokens: number;
  answerTokens: number;
}

/** A token limit that every process working on one audit draws from. */
class Budget {
  readonly #file: string;

  constructor(
    private readonly workspace: Workspace,
    auditId: string,
    private readonly limit: number,
  ) {
    this.#file = path.join(workspace.paths.audits, auditId, "budget.json");
  }

  /** Keeps room for as many of `subjects` as fit, in order, so that nothing else can spend it first. */
  hold(subjects: { subject: string; promptTokens: number }[]): Promise<void> {
    return this.#change((account) => {
      let free = this.limit;
      for (const { subject, promptTokens } of subjects) {
        const need = Math.ceil(promptTokens * SAFETY) + LEAST_ANSWER_TOKENS;
        if (need > free) continue;
        account.held[subject] = need;
        free -= need;
      }
    });
  }

  /** Reserves the most that a call can cost, and returns the cap on its answer. Throws `BudgetSpent`. */
  async reserve(call: Call, signal?: AbortSignal): Promise<number> {
    for (;;) {
      const cap = await this.#change((account) => this.#tryReserve(account, call));
      if (cap !== undefined) return cap;
      await sleep(200, undefined, { signal });
    }
  }

  settle(lock: string, tokens: number): Promise<void> {
    return this.#change((account) => {
      delete account.reserved[lock];
      account.spent += tokens;
    });
  }

  /** Undefined when calls under way may yet hand back enough. */
  #tryReserve(account: Account, call: Call): number | undefined {
    // The caller holds this lock now, so an earlier call under it was lost, and may have been billed.
    account.spent += account.reserved[call.lock] ?? 0;
    delete account.reserved[call.lock];
    const prompt = Math.ceil(call.promptTokens * SAFETY);
    const othersHeld = Object.entries(account.held).filter(([subject]) => subject !== call.subject);
    const taken = account.spent + sum([...Object.entries(account.reserved), ...othersHeld], ([, tokens]) => tokens);
    const cap = Math.min(call.answerTokens, this.limit - taken - prompt);
    if (cap < call.answerTokens && Object.keys(account.reserved).some((lock) => isLocked(this.workspace, lock)))
      return undefined;
    if (cap < Math.min(call.answerTokens, LEAST_ANSWER_TOKENS)) throw new BudgetSpent();
    delete account.held[call.subject];
    account.reserved[call.lock] = prompt + cap;
    return cap;
  }

  #change<Result>(change: (account: Account) => Result): Promise<Result> {
    return withLock(this.workspace, "budget", () => {
      const account = readStored(this.#file, accountSchema) ?? accountSchema.parse({});
      const before = JSON.stringify(account);
      const result = change(account);
      if (JSON.stringify(account) !== before) writeStored(this.#file, account);
      return result;
    });
  }
}

/** Undefined when `[model] max_tokens_per_run` sets no limit. */
export function budgetOf(workspace: Workspace, auditId: string): Budget | undefined {
  const limit = workspace.config.model.max_tokens_per_run;
  return limit === undefined ? undefined : new Budget(workspace, auditId, limit);
}
