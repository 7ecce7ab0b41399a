// The changes of pushes, merge queues and named ranges, and the search for a merge base.
import fs from "node:fs";
import { test } from "node:test";
import { CHECKOUTS, COMMON, expectOn } from "./support/checkouts.mjs";
import { Hub } from "./support/hub.mjs";
import { API_WEB, CONFIG_PATH, Repo } from "./support/repo.mjs";
import { tempDir } from "./support/sandbox.mjs";

const ALL_EVENTS = { [CONFIG_PATH]: `events: [pull_request, merge_group, push]\n${API_WEB}` };

/** Adds empty commits to a branch that is not checked out, quickly. */
function lengthen(repo, branch, count) {
  const commit = `commit refs/heads/${branch}\ncommitter T <t@example.invalid> ${Math.ceil(Date.now() / 1000)} +0000\n`;
  const script = `${tempDir()}/import`;
  fs.writeFileSync(script, `${commit}data 0\nfrom refs/heads/${branch}^0\n${`${commit}data 0\n`.repeat(count - 1)}`);
  repo.git("-c", `alias.import=!git fast-import --quiet <${script}`, "import");
}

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
