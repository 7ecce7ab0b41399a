// The changes of each event, on each kind of checkout.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { Hub } from "./support/hub.mjs";
import { startJob } from "./support/job.mjs";
import { API_WEB, CONFIG_PATH, Repo } from "./support/repo.mjs";
import { tempDir } from "./support/sandbox.mjs";

const ALL_EVENTS = { [CONFIG_PATH]: `events: [pull_request, merge_group, push]\n${API_WEB}` };
const COMMON = { "depth 1": {}, none: null };
const CHECKOUTS = {
  ...COMMON,
  "all history": { "fetch-depth": "0" },
  "the head": { ref: "topic" },
  "the base": { ref: "main" },
  sparse: { "sparse-checkout": "web" },
  treeless: { "fetch-depth": "0", filter: "tree:0", ref: "topic" },
  "in a subfolder": { path: "source" },
};

async function expectOn(checkouts, event, verdict, inputs = {}) {
  for (const [name, checkout] of Object.entries(checkouts)) {
    const step = await (await startJob(event, checkout)).expect(verdict, inputs).catch((error) => {
      throw new Error(`with the checkout "${name}"`, { cause: error });
    });
    assert.equal(step.warnings.length > 0, /^(unknown|unmatched)/.test(verdict), `${name}:\n${step.log}`);
  }
}

/** Adds empty commits to a branch that is not checked out, quickly. */
function lengthen(repo, branch, count) {
  const commit = `commit refs/heads/${branch}\ncommitter T <t@example.invalid> ${Math.ceil(Date.now() / 1000)} +0000\n`;
  const script = `${tempDir()}/import`;
  fs.writeFileSync(script, `${commit}data 0\nfrom refs/heads/${branch}^0\n${`${commit}data 0\n`.repeat(count - 1)}`);
  repo.git("-c", `alias.import=!git fast-import --quiet <${script}`, "import");
}

for (const name of ["pull_request", "pull_request_review", "pull_request_target"]) {
  test(`${name}: main has moved on, and the payload names the old base`, async () => {
    const hub = Hub.withChange({ "api/a": "new\n" });
    hub.repo.commitOn("main", { "web/b": "new\n" });
    const checkouts = name === "pull_request_review" ? COMMON : CHECKOUTS;
    await expectOn(checkouts, hub.pullRequest({ name, baseSha: "main~" }), "matched: api");
  });
}

test("a pull request that has merged main, or is one of several commits", async () => {
  const hub = Hub.withChange({ "api/a": "new\n" });
  hub.repo.commitOn("main", { "web/b": "new\n" });
  hub.repo.git("merge", "--no-edit", "main");
  hub.repo.commit();
  await expectOn(COMMON, hub.pullRequest({ baseSha: "main~" }), "matched: api");
  await expectOn(COMMON, hub.pullRequest({ name: "pull_request_target" }), "matched: api");
});

test("GITHUB_SHA is a merge, but not of this head", async () => {
  const hub = Hub.withChange({ "api/a": "new\n" });
  const stale = hub.pullRequest();
  stale.payload.pull_request.head.sha = hub.repo.commit({ "web/b": "new\n" });
  await expectOn(COMMON, stale, "matched: api web");
});

test("moves, deletions, awkward names, many files, and no change at all", async () => {
  const many = Object.fromEntries(Array.from({ length: 3500 }, (_, index) => [`api/${index}`, ""]));
  for (const [change, verdict] of [
    [{ "api/a": null, "web/a": "a\n" }, "matched: api web"],
    [{ "api/a": null }, "matched: api"],
    [{ "api/café.txt": "", "api/a b": "", 'api/"q"': "", "api/-rf": "" }, "matched: api"],
    [{ ...many, "web/z": "" }, "matched: api web"],
    [{}, "empty:"],
  ]) {
    await expectOn({ none: null }, Hub.withChange(change).pullRequest(), verdict);
  }
});

test("a submodule that .gitmodules hides", async () => {
  const repo = Repo.onTopic({
    [CONFIG_PATH]: `${API_WEB}  lib: [vendor/lib/src/**]\n`,
    ".gitmodules": '[submodule "lib"]\npath = vendor/lib\nurl = ./lib\nignore = all\n',
  });
  repo.git("update-index", "--add", "--cacheinfo", `160000,${"1".repeat(40)},vendor/lib`);
  repo.commitIndex();
  await expectOn(COMMON, new Hub(repo).pullRequest(), "matched: lib");
});

test("object ids of 64 digits", async () => {
  const repo = Repo.onTopic({}, "--object-format=sha256");
  repo.commit({ "api/a": "new\n" });
  await expectOn(COMMON, new Hub(repo).pullRequest(), "matched: api");
});

test("a title may hold anything", async () => {
  const event = Hub.withChange({ "api/a": "new\n" }).pullRequest();
  for (const title of ["😀", "\\ud83d\\ude00", "\\u0000", "\\ud83d", "\\ude00 x", "\\\\ud83d", "\\\\\\ud83d\\ud83d"]) {
    const payload = JSON.stringify(event.payload).replace("A change", title);
    await expectOn({ none: null }, { ...event, payload }, "matched: api");
  }
});

test("a payload that is broken, or names no real commit, runs everything", async () => {
  const event = Hub.withChange({ "api/a": "new\n" }).pullRequest({ name: "pull_request_target" });
  const withBase = (sha) => ({ pull_request: { ...event.payload.pull_request, base: { sha } } });
  for (const payload of ["", "{", "[]", {}, withBase("1".repeat(40)), withBase("--all"), withBase(7)]) {
    await expectOn({ none: null }, { ...event, payload }, "unknown: api web");
  }
});

test("the config is GITHUB_SHA's, whatever is checked out", async () => {
  const hub = Hub.withChange({ "api/a": "new\n" });
  hub.repo.commitOn("main", { [CONFIG_PATH]: `${API_WEB}  added: [api/**]\n` });
  await expectOn(CHECKOUTS, hub.pullRequest(), "matched: api added");
});

test("a pull request cannot excuse itself through the config", async () => {
  const hub = Hub.withChange({ [CONFIG_PATH]: "ignore: ['**']\ncategories: {own: [none/**]}\n", "api/a": "new\n" });
  await expectOn(COMMON, hub.pullRequest(), "config: own");
  const target = hub.pullRequest({ name: "pull_request_target" });
  await expectOn({ ...COMMON, "the head": { ref: "topic" } }, target, "config: api web");
});

test("a config in the commit may be a link, have the other default name, or be missing", async () => {
  const repo = Repo.init();
  repo.write({ "ci/real.yml": API_WEB, ".github/x": "" });
  fs.symlinkSync("../ci/real.yml", `${repo.dir}/.github/test-filters.yaml`);
  repo.commit();
  repo.git("switch", "-c", "topic");
  const hub = new Hub(repo);
  repo.commit({ "api/a": "" });
  await expectOn(COMMON, hub.pullRequest(), "matched: api");
  repo.commit({ "ci/real.yml": `ignore: [ci/**]\n${API_WEB}` });
  await expectOn(COMMON, hub.pullRequest(), "config: api web");
  const step = await (await startJob(hub.pullRequest(), null)).action({ config: "nowhere.yml" });
  assert.deepEqual([step.status, step.outputs], [2, {}]);
  assert.match(step.errors[0], /nowhere\.yml/);
});

test("a config that an earlier step wrote is read from the disk", async () => {
  const event = Hub.withChange({ "api/a": "new\n" }).pullRequest();
  for (const checkout of [{}, { ref: "topic" }, null]) {
    const job = await startJob(event, checkout);
    await job.script("echo 'categories: {made: [api/**]}' > made.yml");
    await job.expect("matched: made", { config: "made.yml" });
  }
});

test("test-files needs no checkout either", async () => {
  await expectOn(COMMON, new Hub().event("workflow_dispatch"), "matched: web", { "test-files": "web/x" });
});

test("with an inline config, a change to a workflow runs everything", async () => {
  const event = Hub.withChange({ ".github/workflows/ci.yml": "" }).pullRequest();
  await expectOn(COMMON, event, "config: api web", { config: `ignore: [.github/**]\n${API_WEB}` });
});

test("an event that the config does not allow is a full run", async () => {
  const hub = Hub.withChange({ "api/a": "new\n" });
  for (const event of [hub.push("topic", "main"), hub.mergeGroup("topic"), hub.event("schedule")]) {
    await expectOn(COMMON, event, "event: api web");
  }
  await expectOn(COMMON, hub.push("topic", "main"), "event: api web", { base: "main" });
});

test("base and head are fetched where the checkout lacks them", async () => {
  const hub = Hub.withChange({ "api/a": "new\n" });
  hub.repo.commitOn("main", { "web/b": "new\n" });
  const event = hub.pullRequest();
  await expectOn({ ...COMMON, sparse: CHECKOUTS.sparse }, event, "matched: api", { base: "main" });
  await expectOn(COMMON, event, "matched: api", { base: hub.id("main~"), head: hub.id("topic") });
  await expectOn(COMMON, event, "matched: api", { base: "origin/main", head: "topic" });
  await expectOn(COMMON, event, "unknown: api web", { base: "no-such-branch" });
  await expectOn(COMMON, event, "unknown: api web", { base: "main", head: hub.id("main~") });
});

test("a merge queue's entry answers for those ahead of it", async () => {
  const hub = Hub.withChange({ "api/a": "new\n" }, ALL_EVENTS);
  hub.repo.git("branch", "second", "main");
  hub.repo.commitOn("second", { "web/b": "new\n" });
  await expectOn(COMMON, hub.mergeGroup("topic", "second"), "matched: api web");
  await expectOn(COMMON, hub.mergeGroup("second"), "matched: web");
});

test("a merge queue's entry that main has since reached is unknown", async () => {
  const hub = Hub.withChange({ "api/a": "new\n" }, ALL_EVENTS);
  const event = hub.mergeGroup("topic");
  hub.repo.git("branch", "--force", "main", event.sha);
  await expectOn(COMMON, event, "unknown: api web");
});

test("a push to the default branch compares before with after", async () => {
  const hub = Hub.withChange({}, ALL_EVENTS);
  const before = hub.repo.commitOn("main", { "web/b": "new\n" });
  hub.repo.commitOn("main", { "api/a": "new\n" });
  hub.repo.commitOn("main", {});
  await expectOn(COMMON, hub.push("main", before), "matched: api");
  hub.repo.git("branch", "--force", "main", `${before}~`);
  hub.repo.commitOn("main", { "api/a": "forced\n" });
  await expectOn(COMMON, hub.push("main", before), "matched: api web");
});

test("a push to another branch, forced or new, counts from the default branch", async () => {
  const hub = Hub.withChange({ "api/a": "new\n" }, ALL_EVENTS);
  hub.repo.commitOn("main", { "elsewhere/x": "" });
  const created = hub.push("topic", "topic");
  created.payload.before = "0".repeat(40);
  await expectOn(COMMON, created, "matched: api");
  const old = hub.repo.commit({ "web/b": "old\n" });
  hub.repo.git("reset", "--hard", "HEAD~");
  hub.repo.commit({ "web/b": "new\n" });
  await expectOn(COMMON, hub.push("topic", old), "matched: api web");
});

test("a tag, a deletion and a lost before are unknown", async () => {
  const hub = Hub.withChange({}, ALL_EVENTS);
  hub.repo.commitOn("main", { "api/a": "new\n" });
  const push = hub.push("main", "main~");
  for (const payload of [
    { ref: "refs/tags/v1" },
    { ref: "refs/heads/topic", deleted: true, after: "0".repeat(40) },
    { before: "1".repeat(40) },
    { before: "0".repeat(40) },
  ]) {
    const event = { ...push, ref: payload.ref ?? push.ref, payload: { ...push.payload, ...payload } };
    await expectOn({ none: null }, event, "unknown: api web");
  }
});

test("a merge base far back is found; without one, everything runs", async () => {
  const hub = Hub.withChange({ "api/a": "new\n" });
  hub.repo.commitOn("main", { "web/b": "new\n" });
  lengthen(hub.repo, "main", 300);
  await expectOn(COMMON, hub.pullRequest({ name: "pull_request_target" }), "matched: api");
  hub.repo.git("checkout", "--orphan", "unrelated");
  hub.repo.git("branch", "--force", "topic", hub.repo.commit({ "api/a": "other\n" }));
  await expectOn(COMMON, hub.pullRequest({ name: "pull_request_target" }), "unknown: api web");
});

test("a second merge base that lies deeper than the first is not missed", async () => {
  // Both branches merge `near` and `far`. The head undoes what `far` did, which only `far` as a base shows.
  const repo = Repo.onTopic();
  for (const branch of ["near", "far"]) repo.git("branch", branch);
  repo.commitOn("near", { "web/c": "" });
  repo.commitOn("far", { "api/a": "far\n" });
  repo.git("branch", "--force", "main", "far");
  lengthen(repo, "main", 300);
  const hub = new Hub(repo);
  hub.merge("refs/heads/main", "main", "near");
  repo.git("reset", "--hard", hub.merge("refs/heads/both", "near", "far"));
  repo.commit({ "api/a": "a\n" });
  await expectOn(COMMON, hub.pullRequest({ name: "pull_request_target" }), "matched: api web");
});
