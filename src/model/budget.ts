import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { sum } from "../common/collections.js";
import { digest } from "../common/hash.js";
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
  /** The most that each inquiry under way can cost, by the name of the lock that it holds. */
  admitted: z.record(z.string(), z.number()).default({}),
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

  /** Keeps room for `subjects`, in order and as far as it goes, so that nothing else can spend it first. */
  hold(subjects: { subject: string; promptTokens: number }[]): Promise<void> {
    return this.#change((account) => {
      let free = this.limit;
      for (const { subject, promptTokens } of subjects) {
        const need = Math.min(Math.ceil(promptTokens * SAFETY) + LEAST_ANSWER_TOKENS, free);
        if (need <= LEAST_ANSWER_TOKENS) break;
        account.held[subject] = need;
        free -= need;
      }
    });
  }

  /**
   * Runs an inquiry once all its rounds would fit beside those of the others under way, or else alone. Otherwise the
   * last of the budget would go to many first rounds and no answer.
   */
  admit<Result>(need: Omit<Call, "lock">, work: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    const lock = `inquiry-${digest(this.#file + need.subject)}`;
    const most = Math.ceil(need.promptTokens * SAFETY) + need.answerTokens;
    const tryAdmit = (account: Account): boolean => {
      delete account.admitted[lock];
      const others = Object.entries(account.admitted).filter(([other]) => isLocked(this.workspace, other));
      const taken = account.spent + sum([...others, ...heldByOthers(account, need.subject)], ([, tokens]) => tokens);
      if (others.length > 0 && taken + most > this.limit) return false;
      account.admitted = Object.fromEntries([...others, [lock, most]]);
      return true;
    };
    const admitted = async (): Promise<Result> => {
      while (!(await this.#change(tryAdmit))) await sleep(200, undefined, { signal });
      try {
        return await work();
      } finally {
        await this.#change((account) => delete account.admitted[lock]);
      }
    };
    return withLock(this.workspace, lock, admitted, signal);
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
    const othersHeld = heldByOthers(account, call.subject);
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

function heldByOthers({ held }: Account, subject: string): [string, number][] {
  return Object.entries(held).filter(([other]) => other !== subject);
}

/** Undefined when `[model] max_tokens_per_run` sets no limit. */
export function budgetOf(workspace: Workspace, auditId: string): Budget | undefined {
  const limit = workspace.config.model.max_tokens_per_run;
  return limit === undefined ? undefined : new Budget(workspace, auditId, limit);
}
