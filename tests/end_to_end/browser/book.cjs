// Opens every page of the book from disk, and tries its search.
const { existsSync } = require("node:fs");
const { basename } = require("node:path");
const { fileURLToPath, pathToFileURL } = require("node:url");

require("./launch.cjs")(async (page, outside) => {
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("requestfailed", (request) => faults.push(`failed to load ${request.url()}`));
  await page.goto(pathToFileURL(process.argv[2]).href);
  const pages = [];
  for (const address of await page.locator(".chapter a[href$='.html']").evaluateAll((links) => links.map((link) => link.href))) {
    await page.goto(address);
    const found = await page.evaluate(async () => {
      await document.fonts.ready;
      const all = (selector) => [...document.querySelectorAll(`main ${selector}`)];
      return {
        formulas: all(".katex").length,
        figures: all("img").filter((image) => image.naturalWidth > 0).length,
        mathsFont: [...document.fonts].some((font) => font.family.includes("KaTeX") && font.status === "loaded"),
        broken: [
          ...all(".katex-error").map((element) => element.title),
          ...all("img").filter((image) => image.naturalWidth === 0).map((image) => image.src),
          ...all("p, main li, main td").map((element) => element.innerText).filter((text) => text.includes("$")),
        ],
        links: all("a[href]").map((link) => link.href).filter((link) => link.startsWith("file:")),
      };
    });
    faults.push(...found.broken, ...found.links.filter((link) => !existsSync(fileURLToPath(link))));
    pages.push({ address, formulas: found.formulas, figures: found.figures, mathsFont: found.mathsFont });
    await page.screenshot({ path: basename(address).replace(".html", ".png"), fullPage: true });
  }
  await page.keyboard.press("s");
  await page.locator("#mdbook-searchbar:enabled").pressSequentially("Simoyu", { delay: 100 });
  const firstHit = await page.locator("#mdbook-searchresults li").first().innerText();
  return { pages, firstHit, faults: [...faults, ...outside] };
});
