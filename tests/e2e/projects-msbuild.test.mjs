// What the MSBuild reader makes of each form.
import assert from "node:assert/strict";
import { test } from "node:test";
import { decide } from "./support/binary.mjs";
import { ENCODINGS } from "./support/encodings.mjs";
import { affectedBy, csproj, everyProject, reference, repoWith } from "./support/projects.mjs";

const ENTRY = '{manifests: "**/*.{cs,fs,vb}proj"}';
const compile = (path, properties = "") => csproj(`<Compile Include="${path}"/>`, properties);
const importing = (path, items = "") => csproj(items, "", `<Import Project="${path}"/>`);
const above = "$([MSBuild]::GetDirectoryNameOfFileAbove($(MSBuildProjectDirectory), 'root.txt'))";

const SHARED = {
  "root.txt": "",
  "Directory.Build.props": csproj("", "<SharedDir>$(MSBuildThisFileDirectory)shared\\</SharedDir>"),
  "src/lib/lib.fsproj": csproj(reference("../base/base.vbproj")),
  "src/base/base.vbproj": csproj(),
  "eng/a.props": csproj('<Compile Include="$(MSBuildThisFileDirectory)a.cs;../../b.cs"/>', "<Eng>../../e</Eng>"),
  "eng/nested.targets": importing("a.props"),
  "eng/odd.xml": compile("../../odd.cs"),
};
const LIB = reference("../lib/lib.fsproj");
const FLAVORS = "<F Condition=\"'$(OS)' == 'a'\">a</F><F Condition=\"'$(OS)' == 'b'\">b</F>";

// A name, src/app/app.csproj, and the files that it uses and claims, uses by a guess, and does not use.
const FORMS = [
  ["references, transitively", csproj(LIB), "src/app/a src/lib/a src/base/a", "", "src/apple/a"],
  ["backslashes and another case", csproj(reference("..\\LIB\\Lib.fsproj")), "src/base/a"],
  ["a reference with a wildcard", csproj(reference("../*/*.vbproj")), "src/base/a", "", "src/lib/a"],
  ["a reference to a missing project", csproj(reference("../gone/gone.csproj")), "src/gone/a"],
  [
    "a conditional reference",
    csproj("", "", `<Choose><When Condition="false"><ItemGroup>${LIB}</ItemGroup></When></Choose>`),
    "src/lib/a",
  ],
  ["another project's output", csproj('<Reference HintPath="../lib/bin/$(C)/l.dll"/>'), "", "src/lib/a src/base/a"],
  [
    "a configuration that has a default",
    compile("../$(Configuration).cs", "<Configuration Condition=\"'$(Configuration)'==''\">Debug</Configuration>"),
    "src/Debug.cs",
    "src/Release.cs",
  ],
  ["the analyzers' settings", csproj(), "", "src/.editorconfig .globalconfig", "eng/.editorconfig"],
  ["a source root", csproj('<SourceRoot Include="../"/>'), "", "", "src/lib/a"],
  ["a namespace", csproj(LIB).replace("<Project>", '<Project xmlns="urn:msbuild">'), "src/lib/a"],
  ["a comment", csproj(`<!-- ${LIB} -->`), "", "", "src/lib/a"],
  ["a linked file", compile("$(shareddir)X.cs"), "shared/X.cs Shared/x.cs", "", "shared/Y.cs"],
  ["a list", compile("../a.cs; ../b.cs;"), "src/a.cs src/b.cs", "", "src/c.cs"],
  ["wildcards", compile("../x/*.cs;../y/**/?.cs;../z/*.*"), "src/x/a.cs src/y/a/b.cs src/z/a", "", "src/x/a/b.cs"],
  ["punctuation and escapes", compile("../[a](b){c,d}%3B.cs"), "src/[a](b){c,d};.cs"],
  ["any kind of item", csproj('<Content Include="../../data/**"/>'), "data/a/b.json"],
  [
    "paths in metadata and properties",
    csproj(
      '<Reference Include="x"><HintPath>../x.dll</HintPath></Reference>',
      "<ApplicationIcon>../i.ico</ApplicationIcon>",
    ),
    "src/x.dll src/i.ico",
  ],
  ["a path outside the repository", compile("../../../x.cs;/x.cs;C:\\x.cs"), "", "", "x.cs"],
  [
    "an import",
    importing("../../eng/a.props", '<None Include="$(Eng)/x"/>'),
    "eng/a.props eng/a.cs b.cs e/x",
    "",
    "eng/b.props",
  ],
  ["an import's import", importing("../../eng/nested.targets"), "eng/a.cs"],
  ["imports with unusual endings", importing("../../eng/*.xml"), "odd.cs"],
  [
    "the files above",
    csproj(),
    "Directory.Build.props src/Directory.Build.targets Directory.Packages.props",
    "global.json",
    "eng/Directory.Build.props",
  ],
  ["every value of a property", compile("../$(F)/x.cs", FLAVORS), "src/a/x.cs src/b/x.cs", "", "src/c/x.cs"],
  ["a property that may stay unset", compile("../x$(F).cs", FLAVORS), "src/xa.cs", "src/x.cs"],
  ["a default", compile("../x$(F).cs", "<F Condition=\"'$(F)' == ''\">a</F>"), "src/xa.cs", "", "src/x.cs"],
  [
    "a list that adds to itself",
    compile("$(L)", "<L>$(L);../a.cs</L><L>$(L);../b.cs</L>"),
    "src/a.cs src/b.cs",
    "",
    "c.cs",
  ],
  ["the project's name", compile("../$(MSBuildProjectName).cs"), "src/app.cs", "", "src/lib.cs"],
  ["a folder above", compile(`${above}/x.cs`), "x.cs", "", "src/x.cs"],
  ["Combine", compile("$([System.IO.Path]::Combine('..', 'x', 'y.cs'))"), "src/x/y.cs"],
  ["NormalizeDirectory", compile("$([MSBuild]::NormalizeDirectory('$(SharedDir)', '..', 'x'))y.cs"), "x/y.cs"],
  [
    "a transform",
    csproj(`<Uses Include="lib"/>${reference("@(Uses->'../%(Identity)/%(Identity).fsproj')")}`),
    "src/lib/a",
  ],
  ["an item that it has none of", csproj(reference("@(Uses)")), "", "", "src/lib/a"],
  ["an unknown property in a path", compile("$(U)/x/$(V).cs"), "", "a/b/x/y.cs x/y.cs", "a/y.cs"],
  ["an unknown function", compile("../$([A]::B()).cs"), "", "src/a/b.cs", "b.cs"],
  ["an unknown reference", csproj(reference("$(U)")), "", "src/lib/a src/base/a", "a"],
  ["an unknown Compile", compile("$(U)"), "", "a/b.cs c.vb", "a/b.json"],
  ["an unknown Import", importing("$(U)"), "", "x/y.props y.targets eng/a.cs", "a.json"],
  ["any other unknown item", csproj('<None Include="$(U)"/>'), "", "", "a.cs"],
  ["the output folder", compile("$(IntermediateOutputPath)x.cs"), "", "", "x.cs obj/x.cs"],
  ["a way up from the output folder", compile("$(OutDir)../../../../data/x.cs"), "", "src/data/x.cs"],
];

const repo = repoWith("projects: " + ENTRY + "\ncategories: {app: {projects: src/app}}", SHARED);
const QUIET = `ignore: ["**"]\nprojects: ${ENTRY}\ncategories: {app: {projects: src/app}}`;

/** How a path reaches the project. */
async function standing(path) {
  const args = ["--test-files", path];
  if ((await decide(args, { cwd: repo.dir })).verdict === "matched: app") return "claimed";
  return (await decide(args, { cwd: repo.dir, config: QUIET })).running.length ? "guessed" : "unused";
}

for (const [name, manifest, claimed, guessed = "", unused = ""] of FORMS) {
  test(name, async () => {
    repo.write({ "src/app/app.csproj": manifest });
    for (const [expected, paths] of Object.entries({ claimed, guessed, unused })) {
      for (const path of paths.split(" ").filter(Boolean)) assert.equal(await standing(path), expected, path);
    }
  });
}

for (const [name, encode] of Object.entries(ENCODINGS)) {
  test(`saved as ${name}`, async () => {
    repo.write({ "src/app/app.csproj": encode(`<?xml version="1.0" encoding="utf-16"?>\n${compile("../é.cs")}`) });
    assert.deepEqual([await standing("src/é.cs"), await standing("src/e.cs")], ["claimed", "unused"]);
  });
}

test("a shared file's elements give each project its own answer", async () => {
  const shared = repoWith(everyProject(ENTRY), {
    "Directory.Build.props": csproj(
      '<Compile Include="$(Dir)x.cs;@(Extra)"/><None Include="$(Root)keys/$(MSBuildProjectName).snk"/>',
      "<Root>$(MSBuildThisFileDirectory)</Root><Kind>usual</Kind><Dir>$(Root)$(Kind)/</Dir>",
    ),
    "a/a.csproj": csproj(),
    "b/b.csproj": csproj("", "<Kind>own</Kind>"),
    "c/c.csproj": csproj(),
    "d/d.csproj": importing("../eng/kind.props"),
    "e/e.csproj": csproj('<Extra Include="x"/>', "<Dir>../relative/</Dir>"),
    "eng/kind.props": csproj("", "<Kind>imported</Kind>"),
  });
  for (const [path, projects] of [
    ["usual/x.cs", "a b c d e"],
    ["own/x.cs", "b"],
    ["imported/x.cs", "d"],
    ["relative/x.cs", "e"],
    ["keys/c.snk", "c"],
  ]) {
    assert.equal(await affectedBy(shared, path), projects, path);
  }
});

test("a project that no pattern names is still followed", async () => {
  const partial = repoWith(everyProject("{manifests: src/app/*.csproj}"), {
    ...SHARED,
    "src/app/a.csproj": csproj(LIB),
  });
  assert.equal(await affectedBy(partial, "src/base/a"), "src/app");
});

test("too many values are a doubt", async () => {
  repo.write({ "src/app/app.csproj": compile(`../${"$(F)".repeat(20)}`, FLAVORS) });
  assert.equal(await standing("anything"), "guessed");
});
