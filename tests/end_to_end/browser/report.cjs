// Opens a reproduction report from disk, and follows its links.
const { existsSync } = require("node:fs");
const { fileURLToPath, pathToFileURL } = require("node:url");

require("./launch.cjs")(async (page, outside) => {
  await page.goto(pathToFileURL(process.argv[2]).href);
  const { lessons, lost, ...counts } = await page.evaluate(() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    return {
      claims: all(".claim").length,
      figures: all("figure img").filter((image) => image.naturalWidth > 0).length,
      lessons: all("a[href^='./']").map((link) => link.href),
      lost: all("a[href^='#']").map((link) => link.hash).filter((hash) => !document.querySelector(hash)),
    };
  });
  await page.screenshot({ path: "report.png" });
  const missing = lessons.filter((link) => !existsSync(fileURLToPath(link)));
  return { ...counts, lessonLinks: lessons.length, faults: [...lost, ...missing, ...outside] };
});
