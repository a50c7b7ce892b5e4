import { z } from "zod";

const RULE = 'use up to 120 letters, digits, ".", "_" and "-", starting with a letter or digit';

/** Ids become file names, so they can hold no path. */
export const idSchema = z
  .string()
  .regex(/^[\p{L}\p{N}][\p{L}\p{M}\p{N}._-]{0,119}$/u, RULE)
  .refine((id) => Buffer.byteLength(id) <= 160, "is too long for a file name");

/** The nearest safe id for any text, such as a path or a title. */
export function toId(text: string): string {
  const words = text.toLowerCase().match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu) ?? ["page"];
  const id = [...words.join("-")];
  while (Buffer.byteLength(id.join("")) > 110) id.shift();
  return id.join("").replace(/^[\p{M}-]+/u, "");
}

/** `record[id]`, safe for an id such as "constructor". */
export function own<Value>(record: Readonly<Record<string, Value>>, id: string): Value | undefined {
  return Object.hasOwn(record, id) ? record[id] : undefined;
}
