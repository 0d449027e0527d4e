import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { htmlReport } from "../../src/report/html/page.js";
import type { Reported } from "../../src/report/report.js";
import type { Change } from "../../src/report/results.js";
import { built, checked, compared, markupClass, markupResource, reportOf } from "./samples.js";

const folder = mkdtempSync(join(tmpdir(), "jstrip-html-"));
let browser: Browser | undefined;
let mishaps: string[] = [];

function findChromium(): string {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((dir) => names.map((name) => join(dir, name)));
  const found = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!found)
    throw new Error("these tests need Chromium: npm run setup installs it, or set CHROMIUM to its executable");
  return found;
}

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: findChromium() });
});
afterEach(() => expect(mishaps).toEqual([]));
afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

async function open(reported: Reported): Promise<Page> {
  const path = join(folder, "report.html");
  writeFileSync(path, htmlReport(reportOf(reported)));
  const url = pathToFileURL(path).href;
  const page = await browser!.newPage({ offline: true });
  mishaps = [];
  page.on("pageerror", (error) => mishaps.push(error.message));
  page.on("console", (message) => mishaps.push(message.text()));
  page.on("request", (request) => request.url() === url || mishaps.push(request.url()));
  await page.goto(url);
  return page;
}

const names = (page: Page): Promise<string[]> => page.locator(".rows code").allTextContents();

test("names that hold markup are shown as text", async () => {
  const page = await open({ command: "build", result: built() });
  expect(await names(page)).toEqual(expect.arrayContaining([markupClass, markupResource]));
  expect(await page.locator(".treemap b").allTextContents()).toEqual(["com.acme", 'web."><b>']);
  expect(await page.locator("img").count()).toBe(0);
  expect(await page.title()).toBe("jstrip build: app.jar");
});

test("the page gives the sizes, and a tile's area follows its package's size", async () => {
  const page = await open({ command: "build", result: built() });
  expect(await page.locator("td").allTextContents()).toEqual(["app-core.jar", "12.3 kB", "8.1 kB", "34% smaller"]);
  const area = async (index: number): Promise<number> => {
    const box = await page.locator(".treemap button").nth(index).boundingBox();
    return box!.width * box!.height;
  };
  expect((await area(0)) / (await area(1))).toBeCloseTo(3, 1);
  await page.locator(".treemap button").first().click();
  expect(await names(page)).toEqual(["com.acme.Billing", "com.acme.App#pay()", "com.acme.App#run()"]);
});

test("a row opens to its chain of reasons", async () => {
  const page = await open({ command: "build", result: built() });
  await page.selectOption("select", "stubbed");
  await page.click("summary");
  await page.waitForSelector("li");
  expect(await page.locator("li").allTextContents()).toEqual([
    "com.acme.App#run() stubbed as it uses App#pay()",
    "com.acme.App#pay() removed as it uses com.acme.Billing",
    'com.acme.Billing removed by @When("pro") on com.acme.Billing',
  ]);
});

test("20,000 changes are all searched, and shown a batch at a time", async () => {
  const many = Array.from({ length: 20_000 }, (_, n): Change => ({
    kind: "class",
    element: `big.Class${n}`,
    action: "removed",
    reason: "by shrinking",
  }));
  const page = await open({ command: "build", result: built(many) });
  expect(await page.locator(".row").count()).toBe(200);
  await page.click(".more");
  expect(await page.locator(".row").count()).toBe(400);
  await page.fill("input", "shrinking class19999");
  expect(await names(page)).toEqual(["big.Class19999"]);
  expect(await page.textContent("output")).toBe("1 of 20,005");
  expect(await page.isVisible(".more")).toBe(false);
});

test("check lists its errors first", async () => {
  const page = await open({ command: "check", result: checked });
  expect(await page.textContent("p.failed")).toBe("Checked 1,200 classes against Java 8: 1 error, 1 note.");
  expect(await page.locator(".tag").allTextContents()).toEqual(["error", "note"]);
});

test("diff lists its differences", async () => {
  expect(await names(await open({ command: "diff", result: compared }))).toEqual([markupResource, "a.B#c()"]);
});
