// Released names must keep working, so adding one is a decision and removing one is a break.
import { pathToFileURL } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT } from "./tools/command";

const EXPORTS = {
  "codec/dist/index": [
    "Checksum DeltaError DeltaReader DeltaWriter checksum decodeInt digitCount encodeInt",
    "DeltaErrorCode DeltaToken",
  ],
  "engine/dist/index": [
    "DeltaError DeltaReceiver DeltaSender applyDelta applyDeltaStream applyStringDelta composeDeltas createDelta createDeltaStream createStringDelta getBackend getDeltaTargetSize getStringDeltaTargetSize prepareSource",
    "ApplyBytesOptions ApplyOptions Bytes CreateOptions DeltaErrorCode JobOptions Level PrepareOptions PreparedSource Progress",
  ],
  "engine/dist/node": [
    "applyDeltaFile createDeltaFile replaceFile",
    "ApplyFileOptions CreateFileOptions FileInput FileOutput ReplaceOptions",
  ],
  "inspector/dist/index": [
    "DeltaError describeChanges diagnose iterateSegments parseDelta renderHtml renderText serializeDelta summarizeDelta",
    "Cause Change Copy Data DeltaErrorCode DeltaSummary Diagnosis HtmlOptions Insert ParsedDelta Segment Span TextOptions",
  ],
  "patch/dist/index": [
    "DeltaError applyPatch applyPatchStream createPatch describePatch",
    "ApplyPatchOptions CreatePatchOptions DeltaErrorCode PatchContents PatchDescription PatchLevel",
  ],
  "patch/dist/node": [
    "applyPatchFile createPatchFile hashFolder",
    "ApplyPatchFileOptions CreatePatchFileOptions",
  ],
  "repository/dist/index": [
    "RepositoryError cloneRepository createRepository openRepository",
    "Checkin CheckinFile CheckinSummary CommitOptions Repository RepositoryErrorCode SyncOptions SyncResult Verification VerifyOptions WritableRepository",
  ],
};

const declarations = (entry) => `${ROOT}packages/${entry}.d.ts`;
const program = ts.createProgram(Object.keys(EXPORTS).map(declarations), {
  module: ts.ModuleKind.NodeNext,
  types: [],
});
const checker = program.getTypeChecker();

test.each(Object.entries(EXPORTS))(
  "%s exports its pinned names, each with a doc comment",
  async (entry, [values, types]) => {
    expect(
      Object.keys(await import(pathToFileURL(`${ROOT}packages/${entry}.js`).href))
        .sort()
        .join(" "),
    ).toBe(values);
    const symbols = checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(declarations(entry))),
    );
    expect(symbols.map(({ name }) => name).sort()).toEqual(`${values} ${types}`.split(" ").sort());
    const declared = (symbol) =>
      symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    expect(
      symbols
        .filter((symbol) => declared(symbol).getDocumentationComment(checker).length === 0)
        .map(({ name }) => name),
    ).toEqual([]);
  },
);
