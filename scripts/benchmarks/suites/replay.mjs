// replay, against the git log that lists the same changes.
import assert from "node:assert/strict";
import { PATHSCOPE, file, medians, output, ratio } from "../measure.mjs";
import { config, contents, paths, repository } from "../monorepo.mjs";

const COMMITS = 5000;

/** Each commit edits a few neighbouring files, and every 50th edits 300. @param {string[]} tree */
function history(tree) {
  const edits = Array.from({ length: COMMITS }, (_, index) => {
    const start = (index * 7919) % tree.length;
    return contents(tree.slice(start, start + (index % 50 ? 1 + (index % 12) : 300)), `edit ${index}`);
  });
  return repository([contents(tree, "first"), ...edits]);
}

export default function* () {
  const cwd = history(paths(10_000));
  const range = `main~${COMMITS}..main`;
  const git = ["git", "log", "--raw", "--first-parent", "--no-renames", range];
  const rules = { ...config(500), ignore: ["**/*.md"] };
  const ours = [PATHSCOPE, "replay", "--config", file("replay.json", JSON.stringify(rules)), range];
  const { commits, reasons } = JSON.parse(output([...ours, "--format=json"], { cwd }));
  assert.equal(commits, output(git, { cwd }).match(/^commit /gm)?.length);
  assert.ok(reasons.matched && reasons.unmatched);

  const [gitTime, textTime, pageTime] = medians([git, ours, [...ours, "--html=-"]], { cwd, runs: 1 });
  yield ratio("`replay` of 5,000 commits, 100 categories", 1.5, "`git log --raw`", [textTime, gitTime]);
  yield ratio("The same with `--html`", 1.5, "`git log --raw`", [pageTime, gitTime]);
}
