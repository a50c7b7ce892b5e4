import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { readRecord, writeRecord } from "./home.js";
import { isRunning, machineName, type ProcessId, processId } from "./processes.js";

/**
 * What a command does for the workspace's audit. A `visitor` only looks. A `follower` sees the audit through,
 * and becomes a `worker` when nobody else is one. A `service` works until it is stopped.
 */
export type Role = "visitor" | "follower" | "worker" | "service";

export interface Presence extends ProcessId {
  machine: string;
  role: Role;
  isEmbedded: boolean;
}

export interface OwnPresence {
  become(role: Role): void;
  others(): Presence[];
  leave(): void;
}

const FOLDER = "commands";
const TOUCH_MS = 3000;
/** A process on another machine shows that it lives only by touching its record. */
const SILENT_MS = 20_000;

/** Tells the workspace's other commands that this one runs. A killed command is seen to be gone. */
export function announce(home: string, role: Role, isEmbedded: boolean): OwnPresence {
  const name = `${FOLDER}/${randomUUID()}.json`;
  const own: Presence = { ...processId(process.pid), machine: machineName(), role, isEmbedded };
  writeRecord(home, name, own);
  const touch = (): void => fs.utimes(path.join(home, name), new Date(), new Date(), () => {});
  const timer = setInterval(touch, TOUCH_MS).unref();
  return {
    become: (next) => writeRecord(home, name, { ...own, role: next }),
    others: () => liveCommands(home, name),
    leave: () => {
      clearInterval(timer);
      fs.rmSync(path.join(home, name), { force: true });
    },
  };
}

/** The commands that run in this workspace now. Clears away the records of those known to have died. */
export function liveCommands(home: string, except?: string): Presence[] {
  const folder = path.join(home, FOLDER);
  const names = (fs.existsSync(folder) ? fs.readdirSync(folder) : []).map((name) => `${FOLDER}/${name}`);
  const here = machineName();
  return names.flatMap((name) => {
    const presence = name !== except && name.endsWith(".json") && readRecord<Presence>(home, name);
    if (!presence) return [];
    const touched = fs.statSync(path.join(home, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    const isSilent = Date.now() - touched > SILENT_MS;
    if (presence.machine !== here) return isSilent ? [] : [presence];
    // A suspended command still wants its server, but nobody should wait for it to do the work.
    if (isRunning(presence)) return [isSilent ? { ...presence, role: "visitor" as const } : presence];
    fs.rmSync(path.join(home, name), { force: true });
    return [];
  });
}

export function isWorking({ role }: Presence): boolean {
  return role === "worker" || role === "service";
}
