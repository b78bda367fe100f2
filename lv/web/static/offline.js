// Stores the site in the browser, for service-worker.js to answer from.

const SCOPE = new URL(".", document.baseURI).href;
// Every site under one host shares its caches and locks.
const STORE = `lv ${SCOPE}`;
// Present once the heavy files have been asked for, so that an update stores its own.
const WANTS_ALL = `${SCOPE}wants-all`;

const NAMES = Object.keys(lvFiles.files);
const LIGHT = NAMES.filter((name) => !lvFiles.files[name].heavy);
const folderOf = (url) => url.slice(SCOPE.length).split("/")[0];
const bytesIn = (names) => names.reduce((total, name) => total + lvFiles.files[name].size, 0);

/** Whether the site is stored without its heavy files, so that Options offers to store those. */
export async function isStoredLight() {
  try {
    const [page, all] = await Promise.all([SCOPE, WANTS_ALL].map((url) => caches.match(url, { cacheName: STORE })));
    return Boolean(page) && !all;
  } catch {
    return false;
  }
}

export class OfflineStore {
  heavyBytes = bytesIn(NAMES) - bytesIn(LIGHT);
  embedded = lvFiles.embedded;

  /**
   * `report(state, share)`, where state is "unavailable", "storing", "light", "all", "outdated"
   * or "failed". `onNotices(url)` gets the address of the licences.
   */
  constructor(report, onNotices) {
    this.report = report;
    Promise.resolve(lvFiles.url("notices.html")).then(onNotices);
    // A timer, so that nothing here comes before the page is ready.
    if (!this.embedded) setTimeout(() => this.#begin());
  }

  async #begin() {
    const link = (rel, name) => Object.assign(document.createElement("link"), { rel, href: lvFiles.url(name) });
    document.head.append(link("manifest", "manifest.webmanifest"), link("apple-touch-icon", "icon-192.png"));
    try {
      holdFolders();
      this.cache = await caches.open(STORE);
      if (!(await navigator.serviceWorker.register("service-worker.js"))) throw new Error("blocked");
      await navigator.serviceWorker.ready;
    } catch {
      this.report("unavailable", 0);
      return;
    }
    await this.#run(false);
  }

  storeAll() {
    this.report("storing", 0);
    this.#run(true);
  }

  async #run(asked) {
    // One tab at a time, so that none removes what another is storing.
    const state = await navigator.locks.request(STORE, () => this.#store(asked)).catch(() => "failed");
    this.report(state, 1);
  }

  async #store(asked) {
    const { cache } = this;
    const isStored = (await (await cache.match(SCOPE))?.text())?.includes(lvFiles.build);
    const html = isStored ? "" : await lvFiles.currentPage();
    if (html === null) return "outdated";
    const all = asked || Boolean(await cache.match(WANTS_ALL));
    const present = new Set((await cache.keys()).map((request) => request.url));
    const missing = (all ? NAMES : LIGHT).filter((name) => !present.has(lvFiles.url(name)));
    let done = 0;
    for (const name of missing) {
      this.report("storing", done / bytesIn(missing));
      await cache.put(lvFiles.url(name), await verified(name));
      done += lvFiles.files[name].size;
    }
    // The page goes last, so the stored one always has all its files.
    if (html) await cache.put(SCOPE, new Response(html, { headers: { "Content-Type": "text/html" } }));
    if (asked) await cache.put(WANTS_ALL, new Response());
    await removeUnused(cache);
    return all ? "all" : "light";
  }
}

/** Checked, because a web filter's notice would otherwise be kept for good. */
async function verified(name) {
  const { integrity } = lvFiles.files[name];
  // Most of these have only just been downloaded, and are in the HTTP cache.
  return lvFiles
    .fetch(name, { integrity, cache: "force-cache" })
    .catch(() => lvFiles.fetch(name, { integrity, cache: "reload" }));
}

const ownFolders = () => new Set(NAMES.map((name) => folderOf(lvFiles.url(name))));

/** Tells other tabs, for as long as this one lives, which files it may still need. */
function holdFolders() {
  for (const folder of ownFolders()) {
    navigator.locks.request(STORE + folder, { mode: "shared" }, () => new Promise(() => {})).catch(() => {});
  }
}

async function removeUnused(cache) {
  const held = new Set((await navigator.locks.query()).held.map((lock) => lock.name));
  const own = ownFolders();
  for (const { url } of await cache.keys()) {
    const needed = [SCOPE, WANTS_ALL].includes(url) || own.has(folderOf(url)) || held.has(STORE + folderOf(url));
    if (!needed) await cache.delete(url);
  }
}
