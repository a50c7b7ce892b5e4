import path from "node:path";
import { expect, test } from "vitest";
import { readEnvFile } from "../../src/workspace/env-file.js";
import { tempTree } from "../support/files.js";

const URL = "http://127.0.0.1:8080/v1";
const read = (text) => Object.fromEntries(readEnvFile(path.join(tempTree({ ".env": text }), ".env")));

test.each(["  ", "\t", "NO_EQUALS", "source other.sh", "  # OPENAI_API_KEY=old", "A=", "A=it's", 'A="open', "=x"])(
  "the line %j does not take the next one with it",
  (line) =>
    expect(read(`FIRST=1\n${line}\nOPENAI_BASE_URL=${URL}\n`)).toMatchObject({ FIRST: "1", OPENAI_BASE_URL: URL }),
);

test.each([
  `\tOPENAI_BASE_URL=${URL}`,
  `export  OPENAI_BASE_URL = '${URL}'  # local`,
  `$env:OPENAI_BASE_URL="${URL}"`,
  `OPENAI_BASE_URL=“${URL}”`,
  `\n\ufeffOPENAI_BASE_URL\u00a0=\u00a0${URL}\u200b \r\n`,
  `OPENAI_BASE_URL=${URL} # local`,
])("%j is read", (text) => expect(read(text)).toEqual({ OPENAI_BASE_URL: URL }));

test("values keep what is theirs", () => {
  expect(read("A=x#y=z\nB=\"one\ntwo\\n#\"\nC='\\n'\nD= # none\n")).toEqual({
    A: "x#y=z",
    B: "one\ntwo\n#",
    C: "\\n",
    D: "",
  });
});

test.each([
  "OPENAI_BASE_URL: secret",
  "OPENAI_BASE_URL secret",
  'OPENAI_API_KEY="secret\nB="b"',
  "http://secret.test/v1",
  'B="secret\nOPENAI_BASE_URL=x\nC=c"',
])("%j is refused by its line, and not quoted", (line) => {
  expect(() => read(`A=\n${line}\n`)).toThrow(/\.env:2: (?!.*secret)/);
});

test("a folder named .env is not ours", () => {
  expect(readEnvFile(path.join(tempTree({ ".env/pyvenv.cfg": "" }), ".env"))).toEqual([]);
});
