// Times whole processes side by side with hyperfine, and reads their peak memory.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** @typedef {{work: string, target: string, measured: string, met: boolean}} Result */
/** @typedef {string[]} Command */

export const PATHSCOPE = path.resolve(process.env.PATHSCOPE_BIN ?? "build-bench/pathscope");
export const PROJECT = fileURLToPath(new URL("../..", import.meta.url));

const ROUNDS = 7;
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "pathscope-bench-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));

// Neither side may see a workflow or the user's git settings.
const env = { PATH: process.env.PATH, HOME: scratch, GIT_CONFIG_NOSYSTEM: "1" };

/** Writes a scratch file and returns its path. @param {string} name @param {string | Buffer} content */
export function file(name, content) {
  const target = path.join(scratch, name);
  fs.mkdirSync(path.dirname(target), { recursive: true });
  fs.writeFileSync(target, content);
  return target;
}

/** @param {string} name */
export function folder(name) {
  return fs.mkdtempSync(path.join(scratch, `${name}-`));
}

/** Returns what a command prints. @param {Command} command @param {{cwd?: string, input?: string}} options */
export function output([program, ...args], options = {}) {
  return execFileSync(program, args, { env, encoding: "utf8", maxBuffer: 1 << 30, stdio: "pipe", ...options });
}

/** The `name=value` lines that a command prints. @param {Command} command @param {string} [cwd] */
export function outputsOf(command, cwd) {
  const lines = output(command, { cwd }).trim().split("\n");
  return Object.fromEntries(lines.map((line) => [line.split("=")[0], line.slice(line.indexOf("=") + 1)]));
}

/**
 * The median time of each command, in seconds. The commands take turns, so that a busy spell hits them all.
 * @param {Command[]} commands @param {{cwd?: string, runs?: number, rounds?: number}} options `runs` is for each round.
 */
export function medians(commands, { cwd, runs = 3, rounds = ROUNDS } = {}) {
  const report = path.join(scratch, "hyperfine.json");
  const quoted = commands.map((words) => words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" "));
  /** @type {number[][]} */
  const times = commands.map(() => []);
  for (let round = 0; round < rounds; round++) {
    output(["hyperfine", "--shell=none", `--runs=${runs}`, `--export-json=${report}`, ...quoted], { cwd });
    const { results } = JSON.parse(fs.readFileSync(report, "utf8"));
    times.forEach((list, side) => list.push(...results[side].times));
  }
  return times.map((list) => list.sort((a, b) => a - b)[list.length >> 1]);
}

/** In MB, of the command or of its largest child. @param {Command} command @param {string} [cwd] */
export function peakMemory(command, cwd) {
  const report = path.join(scratch, "memory");
  output(["/usr/bin/time", "--format=%M", `--output=${report}`, ...command], { cwd });
  return (Number(fs.readFileSync(report, "utf8")) * 1024) / 1e6;
}

/** @param {number} seconds */
export function milliseconds(seconds) {
  return `${(seconds * 1000).toFixed(seconds < 0.1 ? 1 : 0)} ms`;
}

/**
 * @param {string} work @param {number} most @param {string} baseline Names the second figure.
 * @param {number[]} figures Ours, then the baseline's. @param {(figure: number) => string} show
 * @returns {Result}
 */
export function ratio(work, most, baseline, [ours, theirs], show = milliseconds) {
  const measured = `${(ours / theirs).toFixed(2)}× (${show(ours)} against ${show(theirs)})`;
  return { work, target: `at most ${most}× ${baseline}`, measured, met: ours / theirs <= most };
}

/** @param {number} figure */
export function megabytes(figure) {
  return `${figure.toFixed(1)} MB`;
}

/** @param {string} work @param {number} most @param {number} peak @returns {Result} */
export function memory(work, most, peak) {
  return { work, target: `at most ${most} MB`, measured: megabytes(peak), met: peak <= most };
}
