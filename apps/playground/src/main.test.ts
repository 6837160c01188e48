import { readFileSync } from "node:fs";
import { applyDelta, createDelta } from "@fossildelta/engine";
import { createPatch } from "@fossildelta/patch";
import { describe, expect, test } from "vitest";
import { expectBytes, join, noise } from "../../../tests/tools/bytes";
import { hasChromium, serve, visit } from "../../../tests/tools/chromium";
import { ROOT } from "../../../tests/tools/command";
import { IS_WINDOWS } from "../../../tests/tools/system";

const TO_THE_END = process.platform === "darwin" ? "Meta+ArrowDown" : "Control+End";

const [source, target] = [1, 2].map((version) => readFileSync(`${ROOT}samples/timetable-v${version}.json`));
const open = async (headers, options) => visit(await serve(`${ROOT}apps/playground/dist`, headers), options);
const sees = (page, selector, text) =>
  page.locator(selector, { hasText: text }).first().waitFor({ timeout: 60_000 });
const give = (page, pane, buffer) =>
  page.setInputFiles(`#${pane} input`, { name: "file", mimeType: "text/plain", buffer: Buffer.from(buffer) });

async function downloaded(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  return readFileSync(await download.path());
}

describe.skipIf(!hasChromium)("the playground", () => {
  test.each([
    ["WebAssembly", {}],
    ["JavaScript", { "content-security-policy": "script-src 'self'" }],
  ])("opens on an example, and %s gives the same delta as Node", async (backend, headers) => {
    const { page, requests, errors } = await open(headers);
    await sees(page, "#status", `made by ${backend}`);
    await sees(page, "#level-max", /bytes · .*s/);
    expectBytes(await downloaded(page), createDelta(source, target, { text: true }));
    expect(await page.locator("#report svg path").count()).toBeGreaterThan(3);
    expect([errors, requests.filter((url) => !url.startsWith(page.url()))]).toEqual([[], []]);
  });

  test("follows typing, keeps it text, and works by keyboard", async () => {
    const { page } = await open();
    await page.fill("#target textarea", `${source}<img src=x onerror="document.title='run'">`);
    await sees(page, "#report ins", "<img src=x");
    expect(await page.locator("img").count()).toBe(0);
    await page.keyboard.press("Tab");
    await page.keyboard.press("ArrowRight");
    expect(await page.isChecked("[value=max]")).toBe(true);
  });

  test("applies a delta, repairs a mangled one, and explains a wrong source", async () => {
    const { page } = await open();
    await sees(page, "#status", "made by");
    await page.getByText("Apply and diagnose").click();
    await sees(page, "#status", "checksum holds");
    await give(page, "delta", (await page.inputValue("#delta textarea")).replaceAll("\n", "\r\n"));
    await sees(page, "#status", "CRLF");
    expectBytes(await downloaded(page), target);
    await page.fill("#source textarea", "something else");
    await sees(page, "#report .problem", "wrong source");
    expect(await page.isDisabled("#download")).toBe(true);
  });

  test("shows the patch's size beside the levels, and applies a patch", async () => {
    const patch = await createPatch(source, target);
    const { page } = await open();
    await sees(page, "#level-patch", `${patch.length} bytes`);
    await page.click("[name=level][value=patch]", { force: true });
    await sees(page, "#preview", "sha256:");
    expectBytes(await downloaded(page), patch);
    await page.getByText("Apply and diagnose").click();
    await sees(page, "#status", "SHA-256 holds");
    expectBytes(await downloaded(page), target);
    await page.fill("#source textarea", "something else");
    await sees(page, "#status", "needs a source");
  });

  test("an edit keeps a file's line ends, and a new line gets the same", async () => {
    const { page } = await open();
    await give(page, "target", "one\r\ntwo\nthree\r\n");
    await sees(page, "#preview", "three");
    await page.focus("#target textarea");
    await page.keyboard.press(TO_THE_END);
    await page.keyboard.type("four\n");
    await sees(page, "#target p", "22 bytes");
    await sees(page, "#preview", /four\n/);
    expect(`${Buffer.from(applyDelta(source, await downloaded(page)))}`).toBe(
      "one\r\ntwo\nthree\r\nfour\r\n",
    );
  });

  test("a long paste is used whole, and stays out of the text area", async () => {
    const { page } = await open({}, { permissions: ["clipboard-read", "clipboard-write"] });
    await sees(page, "#status", "made by");
    await page.evaluate(() => navigator.clipboard.writeText("a line\n".repeat(300_000)));
    await page.focus("#target textarea");
    await page.keyboard.press("ControlOrMeta+A");
    await page.keyboard.press("ControlOrMeta+V");
    // The clipboard of Windows may put a CR before each line feed.
    await sees(page, "#target p", IS_WINDOWS ? /2,[14]00,000 bytes/ : "2,100,000 bytes");
    expect(await page.inputValue("#target textarea")).toBe("");
  });

  test("a binary delta is shown in hex", async () => {
    const { page } = await open();
    await give(page, "target", [0xff, 0xfe, 0x80]);
    await sees(page, "#preview", "33 0a 33 3a ff fe 80");
  });

  test("takes a dropped file", async () => {
    const { page } = await open();
    const dataTransfer = await page.evaluateHandle(() => {
      const transfer = new DataTransfer();
      transfer.items.add(new File(["dropped words"], "note.txt"));
      return transfer;
    });
    await page.dispatchEvent("#target", "drop", { dataTransfer });
    await sees(page, "#preview", "dropped words");
    expect(await page.textContent("#target p")).toBe("note.txt, 13 bytes");
  });

  test("answers while it works on 10 MB, and drops that work for newer", async () => {
    const { page } = await open();
    const [before, after] = [noise(1e7), join(noise(1e7).subarray(5), noise(3e6, 2))];
    await give(page, "source", before);
    await give(page, "target", after);
    await sees(page, "#level-max", "choose to run");
    await page.locator("label", { hasText: "max" }).click();
    expect(await page.textContent("#status")).toBe("Working…");
    await page.locator("label", { hasText: "fast" }).click();
    expectBytes(applyDelta(before, await downloaded(page)), after);
  });

  test("fits a phone, and follows dark mode", async () => {
    const { page } = await open({}, { viewport: { width: 360, height: 700 }, colorScheme: "dark" });
    await sees(page, "#report h2", "Changes");
    const looks = await page.evaluate(() => [
      document.documentElement.scrollWidth,
      getComputedStyle(document.documentElement).backgroundColor,
    ]);
    expect(looks).toEqual([360, "rgb(17, 22, 29)"]);
  });
});
