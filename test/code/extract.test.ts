import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { extractUnits } from "../../src/code/extract/index.js";
import { isSecretFile, isTestPath } from "../../src/code/file-kinds.js";
import { redact } from "../../src/repos/redact.js";

const SEEDED = { seed: 20261220, numRuns: 60 };
const EXTENSIONS = [
  "ts",
  "tsx",
  "js",
  "py",
  "rs",
  "go",
  "java",
  "cs",
  "rb",
  "php",
  "cpp",
  "json",
  "yaml",
  "toml",
  "txt",
];

const unitsOf = async (path, text) => (await extractUnits(path, text)).units;
const hashesOf = async (path, text) => (await unitsOf(path, text)).map(({ hash }) => hash);
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

describe("units", () => {
  test("a long docstring becomes a unit per parameter, each under its function's name", async () => {
    const entries = times(
      30,
      (n) => `        setting${n} : int\n            How many cups of kind ${n} to brew before the kettle rests.`,
    );
    const text = `class Kettle:\n    def boil(self):\n        """Heats the water until the kettle whistles.\n\n${entries.join("\n")}\n        """\n`;
    const units = await unitsOf("kettle.py", text);
    expect(units[1].text).toBe('def boil(self):\n    """Heats the water until the kettle whistles.');
    expect(units.find((unit) => unit.text.startsWith("setting7 "))).toMatchObject({
      kind: "doc",
      symbol: "Kettle.boil",
      line: 19,
      text: "setting7 : int\n    How many cups of kind 7 to brew before the kettle rests.",
    });
  });

  test("a long function becomes its signature, its guards and its branches", async () => {
    const steps = times(40, (n) => `  heater.setCoilPower(${n}, settings.powerOfCoil${n});`);
    const guard = '  if (settings.litres > 2) {\n    throw new Error("At most two litres fit in the kettle");\n  }';
    const units = await unitsOf(
      "kettle.ts",
      `/** Heats. */\nfunction boil(settings) {\n${guard}\n${steps.join("\n")}\n}\n`,
    );
    expect(units.slice(0, 3).map(({ kind }) => kind)).toEqual(["signature", "guard", "branch"]);
    expect(new Set(units.map(({ symbol }) => symbol))).toEqual(new Set(["boil"]));
    expect(Math.max(...units.map(({ text }) => text.length))).toBeLessThan(500);
  });

  test("a test goes by its title, and defines nothing", async () => {
    const text = 'export const cups = 2;\ntest("stops when dry", () => {\n  expect(boil(0)).toBe("dry");\n});\n';
    const { units, isTest } = await extractUnits("kettle.test.ts", text);
    expect(isTest).toBe(true);
    expect(units[1]).toMatchObject({ kind: "test", symbol: "stops when dry" });
    expect(units.flatMap(({ defines }) => defines)).toEqual([]);
  });

  test("UI strings are cut by key", async () => {
    const strings = Object.fromEntries(
      times(40, (n) => [`error${n}`, `The kettle cannot pour cup ${n} while it boils`]),
    );
    const units = await unitsOf("locales/en.json", JSON.stringify({ kettle: strings }, null, 2));
    expect(units.length).toBeGreaterThan(5);
    expect(units.at(-1)).toMatchObject({ kind: "data", symbol: "kettle" });
  });

  test("any text gives ordered units of whole lines, and loses no word", async () => {
    const piece = fc.constantFrom(
      ...[
        "\n",
        "\n",
        "\n  ",
        "\n\n",
        " ",
        "{",
        "}",
        "(",
        ")",
        '"',
        '"""',
        ": ",
        " = ",
        "- ",
        "# ",
        "// ",
        "/*",
        "*/",
        "|",
      ],
      ...["class A", "def f", "fn f", "function f", "if ", "properties", "[table]", "é", "😀", "kettle".repeat(12)],
    );
    const texts = fc.array(piece, { maxLength: 300, size: "max" }).map((pieces) => pieces.join(""));
    const property = fc.asyncProperty(fc.constantFrom(...EXTENSIONS), texts, async (extension, text) => {
      const lines = text.split("\n").map((line) => line.trim());
      const left = new Set(lines.keys());
      let next = 0;
      for (const unit of await unitsOf(`a.${extension}`, text)) {
        const own = unit.text.split("\n").map((line) => line.trim());
        expect(unit.line).toBeGreaterThan(next);
        next = unit.line - 1 + own.length;
        expect(own).toEqual(lines.slice(unit.line - 1, next));
        expect(unit.hash).toMatch(/^[0-9a-f]{10}$/);
        for (let row = unit.line - 1; row < next; row++) left.delete(row);
      }
      expect([...left].filter((row) => /[a-z]/.test(lines[row]))).toEqual([]);
    });
    await fc.assert(property, { ...SEEDED, numRuns: 400 });
  });

  test.each([
    ["a.js", `x = ${"[\n".repeat(20_000)}deepest${"\n]".repeat(20_000)}`],
    ["a.ts", `${"export namespace outer {\n".repeat(3000)}deepest${"\n}".repeat(3000)}`],
    ["a.yaml", `${times(1000, (n) => `${" ".repeat(n)}properties:`).join("\n")} deepest`],
    ["a.py", `${"cups = 1\n".repeat(230_000)}deepest`],
  ])("%s beyond the limits of depth or size is still read", async (path, text) => {
    const units = await unitsOf(path, text);
    expect(units.at(-1).text).toContain("deepest");
  });
});

describe("hashes", () => {
  const word = fc.stringMatching(/^[a-z]{5,12}$/).map((letters) => `${letters}X`);
  const call = fc.record({
    callee: word,
    texts: fc.array(word, { minLength: 1, maxLength: 4 }),
    isGuard: fc.boolean(),
  });
  const functions = fc.uniqueArray(
    fc.record({
      name: word,
      doc: fc.array(word, { minLength: 1, maxLength: 30 }),
      calls: fc.array(call, { minLength: 1, maxLength: 25, size: "max" }),
    }),
    { minLength: 2, maxLength: 4, selector: ({ name }) => name },
  );
  const styles = fc.record({
    indent: fc.constantFrom("  ", "    ", "\t"),
    quote: fc.constantFrom('"', "'"),
    end: fc.constantFrom(";", ""),
    wraps: fc.boolean(),
    wordsPerLine: fc.integer({ min: 3, max: 12 }),
  });

  function print(program, { indent, quote, end, wraps, wordsPerLine }) {
    const printCall = ({ callee, texts, isGuard }) => {
      const quoted = texts.map((text) => quote + text + quote);
      const list = wraps
        ? `\n${quoted.map((text) => `${indent}${indent}${text},\n`).join("")}${indent}`
        : quoted.join(", ");
      return `${indent}${isGuard ? `if (${callee}) ` : ""}${callee}(${list})${end}\n`;
    };
    const printed = program.map(({ name, doc, calls }) => {
      const comment = doc.map((text, index) => (index % wordsPerLine ? ` ${text}` : `\n * ${text}`)).join("");
      return `/**${comment}\n */\nfunction ${name}() {\n${calls.map(printCall).join("")}}\n`;
    });
    return printed.join(wraps ? "\n\n" : "");
  }

  test("outlive reformatting and moving", async () => {
    const property = fc.asyncProperty(functions, styles, styles, async (program, one, other) => {
      const before = await hashesOf("a.ts", print(program, one));
      const after = await hashesOf("a.ts", print(program.toReversed(), other));
      expect(after.toSorted()).toEqual(before.toSorted());
    });
    await fc.assert(property, SEEDED);
  });

  test("change with an edit, and only in the edited function", async () => {
    const property = fc.asyncProperty(functions, styles, fc.nat(), async (program, style, at) => {
      const edited = structuredClone(program);
      edited[0].calls[at % edited[0].calls.length].texts[0] += "2";
      const before = new Set(await hashesOf("a.ts", print(program, style)));
      const changed = (await unitsOf("a.ts", print(edited, style))).filter(({ hash }) => !before.has(hash));
      expect(new Set(changed.map(({ symbol }) => symbol))).toEqual(new Set([program[0].name]));
    });
    await fc.assert(property, SEEDED);
  });

  test("of a long list mostly outlive an insertion", async () => {
    const lines = times(300, (n) => `descale the kettle after ${n * 7} cups`);
    const before = new Set(await hashesOf("notes.txt", lines.join("\n")));
    const after = await hashesOf("notes.txt", lines.toSpliced(20, 0, "rinse it first").join("\n"));
    expect(after.length).toBeGreaterThan(30);
    expect(after.filter((hash) => !before.has(hash)).length).toBeLessThan(4);
  });

  test("tell operators apart, and do not collide", async () => {
    const operators = ["<", "<=", ">", "==", "!=", "+", "-", "*", "/", "&&", "||"];
    const lines = times(2000, (n) => operators.map((operator) => `function f() { return a${n} ${operator} b }`)).flat();
    expect(new Set(await hashesOf("a.js", lines.join("\n"))).size).toBe(lines.length);
  });

  test("stay as stored state knows them", async () => {
    expect(await hashesOf("a.py", "def boil(litres=1):\n    return litres\n")).toEqual(["470dffd8f9"]);
  });
});

describe("skipped files", () => {
  test.each([
    ["app.min.js", "var a = 1;", "is minified"],
    ["app.js", "var a=1;".repeat(1000), "is minified"],
    ["api.go", "// Code generated by a tool. DO NOT EDIT.\npackage api\n", "is generated"],
    ["Cargo.lock", "version = 3\n", "is generated"],
    ["logo.txt", "PNG\0\0", "is not a text file"],
    ["deploy/.env.production", "A=1", "may hold credentials"],
  ])("%s", async (path, text, skipped) => {
    expect(await extractUnits(path, text)).toEqual({ skipped });
  });

  test.each([
    ["index.d.ts", "// This file was generated. Do not edit.\nexport function boil(): void;\n"],
    ["writer.py", 'HEADER = "# Code generated by writer. DO NOT EDIT."\n'],
    ["app.js", `export const cups = 2;\n//# sourceMappingURL=data:${"A".repeat(9000)}\n`],
  ])("not %s", async (path, text) => {
    expect((await unitsOf(path, text)).length).toBeGreaterThan(0);
  });

  test("paths tell secrets and tests from their lookalikes", () => {
    const secrets = [".env", "a/prod.env", "tls/server.KEY", "id_ed25519", ".npmrc", "secrets.yaml"];
    expect([...secrets, "env.ts", "keys.py", "secrets.go", "credentials.rs"].filter(isSecretFile)).toEqual(secrets);
    const tests = ["tests/a.py", "a_test.go", "src/a.spec.ts", "KettleTest.java", "App.Tests/A.cs", "src/tests.rs"];
    expect([...tests, "contest.py", "src/latest.ts", "Attest.java"].filter(isTestPath)).toEqual(tests);
  });
});

describe("redaction", () => {
  // Built from parts, so that secret scanners do not take this file for a leak.
  const body = "a1B2c3D4e5".repeat(4);
  const key = (separator) => [`-----BEGIN ${"PRIVATE"} KEY-----`, body + body, "Zq9w==", "-----END"].join(separator);

  test.each([
    [`const client = connect("ghp_${body}");`, body],
    [`id: AKIA${"Q7".repeat(8)}`, "Q7Q7"],
    ['url = "postgres://admin:hunter22@db/kettles"', "hunter22"],
    ['password = "correcthorse"', "correcthorse"],
    ["api_key: k3ttl3k3ttl3", "k3ttl3"],
    [`"Authorization": "Bearer ${body}"`, body],
    [key("\n"), "Zq9w"],
    [`{ "key": "${key("\\n")}" }`, "a1B2"],
  ])("masks %s", async (text, secret) => {
    expect(redact(text)).toContain("[redacted]");
    expect(redact(text)).not.toContain(secret);
    expect(JSON.stringify(await extractUnits("settings.py", text))).not.toContain(secret);
  });

  test.each([
    "page_token = previous_page_token",
    'api_key = "OPENAI_API_KEY"',
    'password: "<your password>"',
    'token: "{{ .Env.TOKEN }}"',
    'eos_token = "endoftext"',
    "secret: Uint8Array;",
    "https://user:$PASSWORD@host",
    `if (text.startsWith("-----BEGIN ${"PRIVATE"} KEY-----")) return readPrivateKeyFromText(text);`,
  ])("keeps %s", (text) => {
    expect(redact(text)).toBe(text);
  });

  test("keeps every line in its place", () => {
    const piece = fc.constantFrom("\n", " ", '"', "password=", "token: ", `sk-${body}`, body, key("\n"), "://a:", "@");
    const property = fc.property(fc.array(piece, { maxLength: 30 }), (pieces) => {
      const clean = redact(pieces.join(""));
      expect(clean.split("\n").length).toBe(pieces.join("").split("\n").length);
      expect(clean).not.toContain(`KEY-----\n${body}`);
    });
    fc.assert(property, { ...SEEDED, numRuns: 300 });
  });
});
