import { hash } from "node:crypto";

/** A short, stable digest. Stored files hold these, so the algorithm is part of their format. */
export function digest(text: string, length = 16): string {
  return hash("sha256", text, "hex").slice(0, length);
}
