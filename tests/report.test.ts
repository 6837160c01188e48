import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { noise } from "./tools/bytes";
import { hasChromium, visit } from "./tools/chromium";
import { run } from "./tools/command";
import { folderWith } from "./tools/folder";
import { hasFreeNames } from "./tools/system";

describe.skipIf(!hasChromium)("the HTML report", () => {
  test("keeps content and names text, and needs nothing else", async () => {
    const markup = '</pre><script>document.title="run"</script><img src="x">';
    const name = hasFreeNames ? '<img src="x">&amp;' : "&lt;img&gt;&amp;";
    const folder = folderWith({
      old: "The first line stays as it is.\n",
      [name]: `The first line stays as it is.\n${markup}`,
    });
    run(folder, ["diff", "old", name, "--html", "report.html"]);
    const { page, requests } = await visit(pathToFileURL(folder.path("report.html")).href);
    expect([await page.title(), await page.textContent("ins")]).toEqual([`old → ${name}`, markup]);
    expect([await page.locator("script, img").count(), requests.length]).toEqual([0, 1]);
  });

  test("at 100,000 segments it lays out little, and reaches the last", async () => {
    const source = noise(2_000_000, 1, 26).map((letter) => 97 + letter);
    const folder = folderWith({
      old: source,
      new: source.map((byte, index) => (index % 40 === 20 ? 46 : byte)),
    });
    run(folder, "create old new -o delta");
    expect(run(folder, "inspect delta --source old --html report.html").status).toBe(0);
    const { page } = await visit(pathToFileURL(folder.path("report.html")).href);
    const shown = await page.evaluate(
      () => [...document.querySelectorAll("*")].filter((element) => element.checkVisibility()).length,
    );
    expect(shown).toBeLessThan(6000);
    await page.getByText("100,001 to 100,001").click();
    expect(await page.locator("details[open] pre").last().innerText()).toMatch(/copy .* 1999981 +19 /);
  });
});
