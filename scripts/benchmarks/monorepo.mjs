// A made-up monorepo: its paths, its config, and a git repository that holds it.
import { folder, output } from "./measure.mjs";

/** @typedef {{categories: Record<string, {include: string[], exclude: string[]}>, ignore: string[]}} Config */

const PACKAGES = 400;
const WORDS = ["auth", "billing", "cart", "docs", "editor", "feed", "gateway", "help", "inventory", "jobs", "ui"];

/** @param {number} index */
const packageName = (index) => `${WORDS[index % WORDS.length]}-${index}`;

/** Sorted, as git lists them, with about ten files a folder. @param {number} count */
export function paths(count) {
  return Array.from({ length: count }, (_, index) => {
    const name = packageName(index % PACKAGES);
    const serial = Math.floor(index / PACKAGES);
    const part = `part${Math.floor(serial / 20)}`;
    if (serial % 50 === 49) return `tools/${part}/${name}.config.${serial}.js`;
    if (serial % 2) return `apps/app${serial % 3}/${name}/${part}/view${serial}.tsx`;
    return `pkg/${name}/src/${part}/module${serial}${[".ts", ".ts", ".ts", ".test.ts", ".md"][serial % 5]}`;
  }).sort();
}

/** Five patterns a category, and one for `ignore`. @param {number} patterns @returns {Config} */
export function config(patterns) {
  const categories = Array.from({ length: patterns / 5 }, (_, index) => {
    const name = packageName(index);
    const include = [`pkg/${name}/src/**/*.ts`, `apps/*/${name}/**`, `**/${name}.config.*`];
    return [name, { include, exclude: [`pkg/${name}/**/*.test.ts`, `apps/*/${name}/part1/view2?.{tsx,css}`] }];
  });
  return { categories: Object.fromEntries(categories), ignore: ["**"] };
}

/**
 * Makes a packed repository with one commit on `main` for each set of files, and returns its folder.
 * @param {Record<string, string>[]} commits Contents by path. @param {{checkout?: boolean}} options
 */
export function repository(commits, { checkout = false } = {}) {
  const cwd = folder("repository");
  const stream = commits.flatMap((files, index) => [
    `commit refs/heads/main\ncommitter Bench <bench@example.com> ${1700000000 + index} +0000\ndata 0\n`,
    ...Object.entries(files).map(([name, text]) => `M 644 inline ${name}\ndata ${Buffer.byteLength(text)}\n${text}\n`),
  ]);
  output(["git", "init", "--quiet", "--initial-branch=main"], { cwd });
  output(["git", "fast-import", "--quiet"], { cwd, input: stream.join("") });
  if (checkout) output(["git", "reset", "--quiet", "--hard"], { cwd });
  return cwd;
}

/** @param {string[]} names @param {string} version Makes the contents differ from another version's. */
export function contents(names, version) {
  return Object.fromEntries(names.map((name, index) => [name, `${version} ${index % 1000}\n`]));
}
