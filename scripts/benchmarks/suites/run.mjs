// Content keys and a run that has nothing left to do, against git.
import assert from "node:assert/strict";
import fs from "node:fs";
import { file, folder, medians, output, outputsOf, PATHSCOPE, ratio } from "../measure.mjs";
import { config, contents, paths, repository } from "../monorepo.mjs";

function* keys() {
  const edited = "pkg/auth-0/src/part0/module0.ts";
  const cwd = repository([contents(paths(100_000), "old"), { "notes.txt": "" }, contents([edited], "new")]);
  for (const patterns of [20, 2000]) {
    const rules = file(`keys-${patterns}.json`, JSON.stringify(config(patterns)));
    /** @param {string} head */
    const upTo = (head) => [PATHSCOPE, "--config", rules, "--keys", "--base", `${head}~`, "--head", head];
    const [before, after] = ["main~", "main"].map((head) => outputsOf(upTo(head), cwd));
    const moved = Object.keys(after).filter((name) => name.startsWith("key_") && before[name] !== after[name]);
    assert.deepEqual(moved, ["key_auth-0"]);
    const times = medians([upTo("main"), ["git", "ls-tree", "-r", "main"]], { cwd, runs: 5 });
    yield ratio(`The keys of 100,000 files, ${patterns.toLocaleString("en")} patterns`, 2, "`git ls-tree -r`", times);
  }
}

function* cachedRun() {
  const tree = paths(9000);
  const rules = config(100);
  for (const category of Object.values(rules.categories)) Object.assign(category, { run: "true" });
  const origin = repository([{ ...contents(tree, "old"), ".github/test-filters.yml": JSON.stringify(rules) }]);
  const cwd = folder("clone");
  /** @param {string[]} args */
  const git = (...args) =>
    output(["git", "-c", "user.name=Bench", "-c", "user.email=bench@example.com", ...args], { cwd });
  /** @param {string} name */
  const edit = (name) => fs.appendFileSync(`${cwd}/pkg/${name}/src/part0/module0.ts`, "new\n");
  git("clone", origin, ".");
  git("switch", "--create", "topic");
  ["auth-0", "billing-1"].forEach(edit);
  git("commit", "--all", "--message", "Change");
  edit("cart-2");
  // Git reads again every file that is as new as the index, which would slow both sides alike.
  output(["sleep", "1"]);
  git("status");
  assert.match(output([PATHSCOPE, "run"], { cwd }), /: 3 passed, 0 failed; 0 cached\n$/);
  assert.match(output([PATHSCOPE, "run"], { cwd }), /: 0 passed, 0 failed; 3 cached\n$/);
  const times = medians([[PATHSCOPE, "run"], ["git", "status"]], { cwd, runs: 10 });
  yield ratio("A fully cached `run`, 9,000 files", 3, "`git status`", times);
}

export default function* () {
  yield* keys();
  yield* cachedRun();
}
