// A first config from the tracked files, and the workflow that goes with it.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import YAML from "yaml";
import { expectVerdict, pathscope } from "./support/binary.mjs";
import { categoriesOf } from "./support/dorny.mjs";
import { Hub } from "./support/hub.mjs";
import { CONFIG_PATH, Repo } from "./support/repo.mjs";
import { pathWith, projectPath } from "./support/sandbox.mjs";
import { workflowErrors } from "./support/validate.mjs";
import { runWorkflow } from "./support/workflow.mjs";

function repoWith(paths, ...options) {
  const repo = Repo.init(...options);
  repo.commit(Object.fromEntries(paths.map((path) => [path, ""])));
  return repo;
}

async function init(repo) {
  const { status, stdout: workflow, stderr } = await pathscope(["init"], { cwd: repo.dir });
  assert.equal(status, 0, stderr);
  assert.deepEqual(await workflowErrors(workflow), [], workflow);
  const config = fs.readFileSync(`${repo.dir}/${CONFIG_PATH}`, "utf8");
  return { config, workflow, names: Object.keys(YAML.parse(config).categories) };
}

/** Runs the workflow on a change to `path`, checks the gate, and returns the categories that were tested. */
async function runOn(path, { config, workflow }) {
  const event = Hub.withChange({ [path]: "new\n" }, { [CONFIG_PATH]: config }).pullRequest();
  const { results, log } = await runWorkflow(workflow, event, { env: { PATH: pathWith({ make: 'echo "made $1"' }) } });
  assert.equal(results.gate, "success", log);
  return [...log.matchAll(/^made test-(.*)/gm)].map(([, name]) => name);
}

test("a workspace", async () => {
  const manifest = (dir) => `${dir}/package.json`;
  const repo = repoWith([
    ...["package.json", "yarn.lock", "README.md", "odd.txt", "docs/a.md", ".github/workflows/ci.yml"],
    ...["certs/a.pem", "e2e/a.ts"],
    ...["apps/web", "packages/ui", "packages/db", "packages/core", "packages/db/fixtures/x"].map(manifest),
  ]);
  repo.write({ "untracked/a.ts": "" });
  const { config, names } = await init(repo);
  assert.deepEqual(names, ["apps", "db", "ui", "e2e"]);
  assert.match(config, /know nothing of what uses what/);
  for (const [path, verdict] of Object.entries({
    "apps/web/a.ts": "matched: apps e2e",
    "packages/ui/README.md": "matched: apps ui e2e",
    "e2e/a.ts": "matched: e2e",
    "README.md docs/a.md": "matched:",
    "yarn.lock": "fallback: apps db ui e2e",
    ".github/workflows/ci.yml": "fallback: apps db ui e2e",
    "packages/core/a.ts": "fallback: apps db ui e2e",
    "packages/new/a.ts": "unmatched: apps db ui e2e",
    "certs/a.pem": "unmatched: apps db ui e2e",
    "odd.txt": "unmatched: apps db ui e2e",
  })) {
    await expectVerdict(verdict, ["--test-files", path], { cwd: repo.dir });
  }
});

test("the workflow is the README's", async () => {
  const { workflow } = await init(repoWith(["api/a.py", "web/b.js"]));
  assert.ok(fs.readFileSync(projectPath("README.md"), "utf8").includes(workflow.replaceAll(/ #.*/g, "")), workflow);
});

test("the workflow names the default branch and another config", async () => {
  const repo = repoWith(["api/a.py"], "--initial-branch=master");
  const { stdout } = await pathscope(["init", "--config", "../ci/a b.yml"], { cwd: `${repo.dir}/api` });
  const { on, jobs } = YAML.parse(stdout);
  assert.deepEqual([on.push.branches, jobs.changes.steps[0].with], [["master"], { config: "ci/a b.yml" }]);
  assert.ok(fs.existsSync(`${repo.dir}/ci/a b.yml`));
});

test("each awkward folder gets a category that matches it alone", async () => {
  const folders = [
    ...["a b", "a.b", "API", "Api", "api", "[id]", "i", "{x,y}", "x", "!no", "a*", "@(a)", "日本", "語"],
    ...["##[error]", 'q"\\', "n\nl", "-", "a: #b"],
  ];
  const repo = repoWith(folders.map((folder) => `${folder}/a.c`));
  const stray = Buffer.concat([Buffer.from(`${repo.dir}/caf`), Buffer.of(0xe9)]);
  fs.mkdirSync(stray);
  fs.writeFileSync(Buffer.concat([stray, Buffer.from("/a.c")]), "");
  repo.commit();
  const { config, names } = await init(repo);
  assert.equal(new Set(names.map((name) => name.toLowerCase())).size, folders.length + 1);
  assert.match(config, /caf\?\/\*\*/);
  const owners = [...(await categoriesOf(config, folders.map((folder) => `${folder}/a.c`))).values()];
  assert.deepEqual(owners.map((list) => list.length), folders.map(() => 1));
  assert.equal(new Set(owners.flat()).size, folders.length);
});

test("names that cannot be jobs still pass the gate", async () => {
  const made = await init(repoWith(["gate/a.c", "Changes/a.c", "3d/a.c", "test-3d/a.c", "null/a.c"]));
  assert.deepEqual(await runOn("3d/a.c", made), ["3d"]);
  assert.deepEqual(await runOn("gate/a.c", made), ["gate"]);
});

test("hundreds of packages", async () => {
  const many = (parent) => Array.from({ length: 300 }, (_, i) => `${parent}p${i}/package.json`);
  assert.deepEqual((await init(repoWith(many("packages/")))).names, ["packages"]);
  const made = await init(repoWith(many("")));
  assert.equal(made.names.length, 250);
  assert.deepEqual(await runOn("p1/a.js", made), ["p1"]);
});

test("a repository with no folders", async () => {
  const { config } = await init(repoWith(["main.go", "README.md"]));
  await expectVerdict("matched: tests", ["--test-files", "main.go"], { config });
  await expectVerdict("matched:", ["--test-files", "README.md"], { config });
});

test("it never writes over a config, or hides one", async () => {
  for (const name of [CONFIG_PATH, ".github/test-filters.yaml"]) {
    const repo = repoWith(["api/a.py", name]);
    const { status, stdout, stderr } = await pathscope(["init"], { cwd: repo.dir });
    assert.deepEqual([status, stdout], [2, ""]);
    assert.match(stderr, /exists already/);
    const printed = await pathscope(["init", "--dry-run"], { cwd: repo.dir });
    assert.deepEqual(YAML.parse(printed.stdout), { categories: { api: ["api/**"] } });
    assert.equal(repo.git("status", "--porcelain"), "");
  }
});

test("it says what keeps it from starting", async () => {
  for (const [args, cwd, status, message] of [
    [[], undefined, 2, /not a git repository/],
    [[], Repo.init().dir, 2, /git add/],
    [["--quantifier", "every"], undefined, 2, /only goes with --from/],
    [[], repoWith([".github", "api/a.py"]).dir, 3, /cannot write/],
  ]) {
    const result = await pathscope(["init", ...args], { cwd });
    assert.deepEqual([result.status, result.stdout], [status, ""]);
    assert.match(result.stderr, message);
  }
});
