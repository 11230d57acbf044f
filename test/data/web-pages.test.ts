import { once } from "node:events";
import { createServer } from "node:http";
import { gzipSync } from "node:zlib";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { DataLog } from "../../src/data/log.js";
import { extractArticle } from "../../src/data/text/article.js";
import { documentOptions, streamDocuments } from "../../src/data/text/stream.js";
import { openTokenizing, wordOptions } from "../../src/data/text/tokenizing.js";
import { evaluate, loadModel, train } from "../../src/index.js";
import { bytesOf, linesOf, predictText, refusal, workspace } from "../workflows/harness.js";

const { path, write } = workspace();
beforeEach(() => vi.stubEnv("LATHE_CACHE", path("cache")));
afterEach(() => vi.unstubAllEnvs());

const page = (words) => `<html><body><nav>Menu</nav><p>${words}</p></body></html>`;
const answer = (status, headers, body) => (response) =>
  response.writeHead(status, headers).end(body);

/** A site on this machine. A route is a body, or a function that answers. */
async function site(routes) {
  const requests = [];
  const times = [];
  const server = createServer(({ url }, response) => {
    requests.push(url);
    times.push(performance.now());
    const route = routes[url] ?? answer(404);
    return typeof route === "function" ? route(response) : response.end(route);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { origin: `http://127.0.0.1:${server.address().port}`, requests, times };
}

async function read(source, fetch = {}) {
  const log = new DataLog();
  const options = documentOptions.parse({ fetch: { delay: 0, ...fetch } });
  const request = { ...options, tokenizing: openTokenizing(wordOptions.parse({})) };
  const documents = [];
  for await (const group of streamDocuments({ path: source }, request, log)) {
    documents.push(...group);
  }
  const warnings = log.warnings().map(({ message }) => message);
  return { documents, texts: documents.map(({ text }) => text), warnings: warnings.join("\n") };
}

const listOf = (origin, paths, name = "pages.urls") =>
  write(name, `# pages\r\n\r\n${paths.map((one) => origin + one).join("\r\n")}`);

test.each([
  ["<p>one<p>two &amp; <b>th</b>ree", "one\n\ntwo & three"],
  ["<!DOCTYPE html><title>T</title><script>no()</script><p>one<br>two", "T\n\none\n\ntwo"],
  ["<html><head><title>T</title></head><p>one</p></html>", "T\n\none"],
  ["bare words", "bare words"],
  ["", ""],
])("the text of %j", (html, text) => {
  expect(extractArticle(html, "a.html").text).toBe(text);
});

test("an HTML file is its article, in the encoding that it declares", async () => {
  const story = "The harbour was quiet, and the boats lay still at their moorings. "
    .repeat(12)
    .trim();
  const html = `<html><head><meta charset="koi8-r"><title>\xcd\xc9\xd2</title></head><body>
    <div class="sidebar"><a href="/x">Offers</a></div><article><p>${story}</p></article>
    <footer>Imprint</footer></body></html>`;
  const { texts } = await read(write("a.html", Buffer.from(html, "latin1")));
  expect(texts).toEqual([`мир\n\n${story}`]);
});

test("feeds and sitemaps lead to their pages", async () => {
  const routes = { "/a": page("first"), "/b?x=1&y=2": page("second") };
  const { origin } = await site(routes);
  const links = [`${origin}/a`, `${origin}/b?x=1&amp;y=2`];
  const each = (entry) => links.map(entry).join("");
  const image = '<i:image xmlns:i="urn:i"><i:loc>/photo</i:loc></i:image>';
  const feeds = {
    "/rss": `<rss version="2.0"><channel><title>t</title>${each((link) => `<item><link>${link}</link></item>`)}</channel></rss>`,
    "/atom": `<?xml version="1.0"?><feed xmlns="http://www.w3.org/2005/Atom">${each((link) => `<entry><link rel="edit" href="/no"/><link href="${link.replace(origin, "")}"/></entry>`)}</feed>`,
    "/map.gz": gzipSync(
      `<urlset>${each((link) => `<url><loc>${link}</loc>${image}</url>`)}</urlset>`,
    ),
    "/index": `<sitemapindex><sitemap><loc>${origin}/map.gz</loc></sitemap></sitemapindex>`,
  };
  Object.assign(routes, feeds);
  const sources = [
    ...Object.keys(feeds).map((name) => origin + name),
    write("a.rss", feeds["/rss"]),
  ];
  for (const source of sources) {
    expect(await read(source), source).toMatchObject({ texts: ["first", "second"], warnings: "" });
  }
});

test("robots.txt is obeyed, after a redirect too, and each lost page is reported", async () => {
  const { origin, requests } = await site({
    "/robots.txt": "User-agent: *\nDisallow: /\n\nUser-agent: lathe\nDisallow: /private",
    "/moved": answer(301, { location: "/a" }),
    "/a": answer(
      200,
      { "content-type": "text/html; charset=iso-8859-1" },
      Buffer.from(page("café"), "latin1"),
    ),
    "/sly": answer(302, { location: "/private/b" }),
    "/loop": answer(302, { location: "/loop" }),
    "/large": "x".repeat(2000),
    "/packed": gzipSync("x".repeat(2000)),
    "/photo": answer(200, { "content-type": "image/png" }, "png"),
  });
  const lost = ["/private/a", "/sly", "/loop", "/large", "/packed", "/photo", "/gone"];
  const list = listOf(origin, ["/moved", "/moved#top", ...lost]);
  const { documents, warnings } = await read(list, { maxBytes: 1000 });
  expect(documents).toMatchObject([{ url: `${origin}/moved`, text: "café" }]);
  expect(requests.filter((url) => /private|robots/.test(url))).toEqual(["/robots.txt"]);
  expect(lost.filter((one) => !warnings.includes(`${origin}${one}: not fetched`))).toEqual([]);
});

test("a site whose robots.txt fails is left alone", async () => {
  const { origin, requests } = await site({ "/robots.txt": answer(503), "/a": page("a") });
  expect((await refusal(read(`${origin}/a`, { retries: 1 }))).message).toMatch(/status 503/);
  expect(requests).toEqual(["/robots.txt", "/robots.txt"]);
});

test("a busy server is tried again, and a silent one is given up", async () => {
  const turns = [answer(429, { "retry-after": "0" }), (response) => response.destroy()];
  const { origin } = await site({
    "/a": (response) => (turns.shift() ?? answer(200, {}, page("at last")))(response),
    "/silent": () => undefined,
  });
  expect((await read(`${origin}/a`)).texts).toEqual(["at last"]);
  const error = await refusal(read(`${origin}/silent`, { timeout: 0.05, retries: 0 }));
  expect(error.message).toMatch(/took over 0.05 s/);
});

// Only a least pause is asserted, which a slow machine cannot break.
test.each([
  ["", 0.05],
  ["User-agent: *\nCrawl-delay: 0.05", 0],
])("requests to one site keep their distance: %j, delay %s", async (robots, delay) => {
  const { origin, times } = await site({ "/robots.txt": robots, "/a": "a", "/b": "b" });
  await read(listOf(origin, ["/a", "/b"]), { delay });
  expect(Math.min(times[1] - times[0], times[2] - times[1])).toBeGreaterThan(45);
});

test("a copy is used until it expires, and maxPages limits what is asked for", async () => {
  const routes = { "/a": "old", "/b": "b" };
  const { origin, requests } = await site(routes);
  const list = listOf(origin, ["/a", "/b"]);
  expect((await read(list, { maxPages: 1 })).warnings).toMatch(/did not read 1 page/);
  routes["/a"] = "new";
  expect((await read(`${origin}/a`)).texts).toEqual(["old"]);
  expect(requests).toEqual(["/robots.txt", "/a"]);
  expect((await read(`${origin}/a`, { cacheSeconds: 1e-6 })).texts).toEqual(["new"]);
});

test("a site cannot lead to a private host that the user did not name", async () => {
  const routes = { "/a": page("a") };
  const { origin, requests } = await site(routes);
  routes["/away"] = answer(302, { location: `${origin.replace("127.0.0.1", "localhost")}/a` });
  expect((await refusal(read(`${origin}/away`))).code).toBe("private-address");
  expect(requests).not.toContain("/a");
});

test("a bad line of a list, and a damaged sitemap, are named", async () => {
  expect((await refusal(read(write("a.urls", "\nnot a link")))).at.line).toBe(2);
  expect((await refusal(read(write("a.rss", "<urlset><url>")))).code).toBe("bad-feed");
});

test("lists train a classifier, whose zip neither holds nor causes a request", async () => {
  const pathsOf = (label) => linesOf(6, (row) => `/${label}/${row}`);
  const pages = ["boat", "train"]
    .flatMap(pathsOf)
    .map((one) => [one, page(one.replaceAll("/", " "))]);
  const { origin, requests } = await site(Object.fromEntries(pages));
  const lists = ["boat", "train"].map((label) => listOf(origin, pathsOf(label), `a.${label}.txt`));
  const text = { links: true, fetch: { delay: 0 } };
  const source = write("web.json", JSON.stringify({ data: { path: lists }, text }));
  const { model } = await train({ source, out: path("web.zip") });
  expect(bytesOf(model).toString("latin1")).not.toMatch(/127\.0\.0\.1|"links"|"fetch"/);

  const cached = ["boat", "train"].map((label) =>
    listOf(origin, pathsOf(label), `a.${label}.urls`),
  );
  expect((await evaluate({ model, data: cached[0] })).metrics.accuracy).toBe(1);
  requests.length = 0;
  await predictText(model, `${origin}/new\n`);
  await (await loadModel(model)).predict([{ text: `${origin}/new` }]);
  expect(requests).toEqual([]);
});
