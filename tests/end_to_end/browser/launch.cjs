// Opens a page in headless Chromium, runs `visit` on it, and prints what that returns as JSON.
const { chromium } = require("playwright-core");

async function browserPath() {
  if (process.env.MUFFLE_CHROMIUM) return process.env.MUFFLE_CHROMIUM;
  // This makes the package unpack the shared libraries and fonts that it carries.
  process.env.AWS_EXECUTION_ENV = "AWS_Lambda_nodejs20.x";
  const packaged = require("@sparticuz/chromium");
  return (packaged.default ?? packaged).executablePath();
}

module.exports = async function launch(visit) {
  const browser = await chromium.launch({ executablePath: await browserPath(), args: ["--disable-gpu", "--disable-quic"] });
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 1000 } });
    page.setDefaultTimeout(240_000);
    // Requests that would leave this computer are stopped and listed.
    const outside = [];
    await page.route(
      (url) => url.protocol.startsWith("http") && url.hostname !== "127.0.0.1",
      (route) => outside.push(route.request().url()) && route.abort(),
    );
    const found = await visit(page, outside).catch(async (error) => {
      await page.screenshot({ path: "failure.png" });
      throw error;
    });
    console.log(JSON.stringify(found));
  } finally {
    await browser.close();
  }
};
