// The Action's entry point: turns inputs into a command line, finds the binary and starts it. It decides nothing.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const EXIT_USAGE = 2;
const EXIT_NO_RESULT = 3;

/**
 * The commands that a workflow may ask for. `run` must never be one: it executes what a pull request's config says.
 * `requires` are the inputs that the command cannot do without.
 * @type {Record<string, {words: string[], requires?: string[]}>}
 */
const COMMANDS = {
  decide: { words: [] },
  test: { words: ["test"], requires: ["cases"] },
  gate: { words: ["gate"], requires: ["needs"] },
  check: { words: ["check"] },
  record: { words: ["record"], requires: ["category", "reports"] },
};

/**
 * The inputs that reach the command line, each as the option of its own name, or as operands in this order.
 * @type {Record<string, {kind: keyof typeof KINDS, commands: string[]}>}
 */
const INPUTS = {
  config: { kind: "pathOrYaml", commands: ["decide", "test", "check", "record"] },
  base: { kind: "value", commands: ["decide"] },
  head: { kind: "value", commands: ["decide"] },
  audit: { kind: "flag", commands: ["decide"] },
  "dry-run": { kind: "flag", commands: ["decide", "gate"] },
  all: { kind: "flag", commands: ["decide"] },
  strict: { kind: "flag", commands: ["decide", "check"] },
  "test-files": { kind: "value", commands: ["decide"] },
  "list-files": { kind: "value", commands: ["decide"] },
  "list-dir": { kind: "path", commands: ["decide"] },
  keys: { kind: "flag", commands: ["decide"] },
  coverage: { kind: "path", commands: ["decide", "check", "record"] },
  category: { kind: "operand", commands: ["record"] },
  reports: { kind: "operands", commands: ["record"] },
  cases: { kind: "operands", commands: ["test"] },
  needs: { kind: "piped", commands: ["gate"] },
  "allow-skipped": { kind: "value", commands: ["gate"] },
};

/** @typedef {{options?: string[], operands?: string[], stdin?: string}} Part An input's share of the call. */
/** @typedef {(name: string, text: string, folder: string) => Part} Kind Relative paths start at `folder`. */

/**
 * A value shares one word with its option, and operands follow `--`, so no input can become an option.
 * @satisfies {Record<string, Kind>}
 */
const KINDS = {
  /** @type {Kind} */
  value: (name, text) => ({ options: [`--${name}=${text.trim()}`] }),
  /** @type {Kind} */
  path: (name, text, folder) => ({ options: [`--${name}=${under(folder, text.trim())}`] }),
  /** @type {Kind} */
  piped: (name, text) => ({ options: [`--${name}=-`], stdin: text }),
  /** @type {Kind} */
  pathOrYaml: (name, text, folder) => (/^\{|:\s|\n/.test(text.trim()) ? KINDS.piped : KINDS.path)(name, text, folder),
  /** @type {Kind} */
  operand: (_, text) => ({ operands: [text.trim()] }),
  /** @type {Kind} */
  operands: (_, text, folder) => ({ operands: text.trim().split(/\s+/).map((word) => under(folder, word)) }),
  /** @type {Kind} */
  flag: (name, text) => {
    if (/^(true|false)$/i.test(text.trim())) return { options: /true/i.test(text) ? [`--${name}`] : [] };
    return fail(EXIT_USAGE, `the input ${name} cannot be '${text}'; use true or false`);
  },
};

/** @param {string} folder @param {string} file */
function under(folder, file) {
  return folder && !path.isAbsolute(file) ? path.join(folder, file) : file;
}

/** @param {"error" | "warning"} severity @param {string} message Any text: it cannot start a command of its own. */
function annotate(severity, message) {
  const data = message.replaceAll("##[", "#\\x23[").replace(/[%\r\n]/g, encodeURIComponent);
  fs.writeSync(process.stderr.fd, `::${severity}::${data.replace(/\p{Cc}/gu, " ")}\n`);
}

/** @param {number} status @param {string} message @returns {never} */
function fail(status, message) {
  annotate("error", message);
  process.exit(status);
}

/** @param {string} name Returns "" for an input that is unset or blank. */
function input(name) {
  const text = process.env[`INPUT_${name.toUpperCase()}`] ?? "";
  return text.trim() ? text : "";
}

/** The arguments and standard input that the inputs ask for. */
function readInputs() {
  const command = input("command").trim() || "decide";
  if (!Object.hasOwn(COMMANDS, command)) {
    fail(EXIT_USAGE, `the input command cannot be '${command}'; use one of: ${Object.keys(COMMANDS).join(", ")}`);
  }
  const { words, requires = [] } = COMMANDS[command];
  const given = Object.fromEntries(Object.keys(INPUTS).map((name) => [name, input(name)]));
  if (command === "test" && !given.cases) [given.cases, given["test-files"]] = [given["test-files"], ""];

  // Without a checkout, or outside a sparse one, the folder is only a prefix of paths in the commit.
  const folder = input("working-directory").trim();
  const onDisk = folder !== "" && fs.existsSync(folder);
  /** @type {Part[]} */
  const parts = onDisk ? [{ options: ["-C" + folder] }] : [];
  for (const [name, { kind, commands }] of Object.entries(INPUTS)) {
    const part = given[name] ? KINDS[kind](name, given[name], onDisk ? "" : folder) : {};
    if (commands.includes(command)) {
      parts.push(part);
    } else if (part.options?.length || part.operands) {
      const advice = `the input ${name} goes with 'command: ${commands[0]}'`;
      // A gate that lacks its `command` must not pass for having decided.
      if (command === "decide") fail(EXIT_USAGE, advice);
      annotate("warning", `${advice}, and is ignored`);
    }
  }
  const missing = requires.find((name) => !given[name]);
  if (missing) fail(EXIT_USAGE, `'command: ${command}' requires the input ${missing}`);
  return {
    args: [...words, ...parts.flatMap((part) => part.options ?? []), "--", ...parts.flatMap((p) => p.operands ?? [])],
    stdin: parts.find((part) => part.stdin)?.stdin ?? "",
  };
}

/** @param {string} platform @param {NodeJS.ProcessEnv} env Returns the binary's path. */
function buildFromSource(platform, env) {
  const name = `pathscope-build-${createHash("sha256").update(ROOT).digest("hex").slice(0, 12)}`;
  const build = env.RUNNER_TEMP ? path.join(env.RUNNER_TEMP, name) : fs.mkdtempSync(path.join(os.tmpdir(), name));
  const binary = path.join(build, "pathscope");
  if (fs.existsSync(binary)) return binary;
  fs.writeSync(process.stderr.fd, `This version of the Action has no binary for ${platform}: building it.\n`);
  for (const [program, ...args] of [
    ["sh", path.join(ROOT, "scripts/setup"), "build"],
    ["cmake", "-S", ROOT, "-B", build],
    ["cmake", "--build", build, "--target", "pathscope", "--parallel", `${os.availableParallelism()}`],
  ]) {
    const { status, error, stderr } = spawnSync(program, args, { env, encoding: "utf8", maxBuffer: Infinity });
    if (status === 0) continue;
    fail(
      EXIT_NO_RESULT,
      `there is no pathscope binary for ${platform}, and building one failed; use a release of the Action on Linux ` +
        `(x64 or arm64), or set PATHSCOPE_BIN to a binary\n${error?.message ?? stderr.trim().slice(-2000)}`,
    );
  }
  return binary;
}

/** @param {NodeJS.ProcessEnv} env */
function findBinary(env) {
  const platform = `${process.platform}-${process.arch}`;
  const released = path.join(ROOT, "dist", platform, "pathscope");
  return env.PATHSCOPE_BIN || (fs.existsSync(released) ? released : buildFromSource(platform, env));
}

const { args, stdin } = readInputs();
// The inputs hold the token, which is for the binary alone: not for a build, nor for what the binary starts.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("INPUT_")));
const token = (input("token") || input("default-token")).trim();
const binary = findBinary(env);
const { status, signal, error } = spawnSync(binary, args, {
  env: token ? { ...env, PATHSCOPE_TOKEN: token } : env,
  input: stdin,
  stdio: ["pipe", "inherit", "inherit"],
});
if (signal) fail(EXIT_NO_RESULT, `${binary} was ended by ${signal}`);
process.exit(status ?? fail(EXIT_NO_RESULT, `cannot start ${binary}: ${error?.message}`));
