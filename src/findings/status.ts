export const STATUSES = ["new", "reopened", "open", "resolved", "dismissed"] as const;

export type Status = (typeof STATUSES)[number];

/** Opens the note of a retired finding's last event. */
export const RETIRED = "Retired: ";

/** Still to be dealt with. */
export function isActive({ status }: { status: Status }): boolean {
  return status !== "resolved" && status !== "dismissed";
}

/** The latest run of its scope brought it up. */
export function isNews({ status }: { status: Status }): boolean {
  return status === "new" || status === "reopened";
}
