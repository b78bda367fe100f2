// Answers from what offline.js has stored. It knows no build, so an update never replaces it.

const PATIENCE_MS = 4000;
const LOOPBACK = /^(?:(?:.*\.)?localhost|127\.[\d.]+|\[::1\])$/;
// From a web filter, or for a course that was removed. A 401 asks for a password, so it is shown.
const REFUSALS = [403, 404, 410, 451];
const SIGNATURE = "data-lv=";
const { scope } = registration;

const stored = (url) => caches.match(url, { cacheName: `lv ${scope}` }).catch(() => undefined);

/** Browsers keep what they have compiled beside the HTTP cache's copy, so that one starts sooner. */
async function compiled(url) {
  if (!url.endsWith(".wasm")) return undefined;
  const response = await fetch(url, { cache: "only-if-cached", mode: "same-origin" }).catch(() => undefined);
  return response?.ok && response.headers.get("Content-Type") === "application/wasm" ? response : undefined;
}

/** On this computer another program may take the port. Then the page is its own, and lv leaves. */
function onThisComputer(response) {
  response?.clone().text().then(async (text) => {
    if (text.includes(SIGNATURE)) return;
    await Promise.all([registration.unregister(), caches.delete(`lv ${scope}`)]);
  });
  return response;
}

/** The server's page comes first, so that a reload always brings an update. */
async function page(request) {
  // Past the HTTP cache, whose page may name files that the server no longer has.
  const fresh = fetch(new Request(request, { cache: "no-cache" }));
  const answer = fresh.then((response) => (REFUSALS.includes(response.status) ? undefined : response), () => undefined);
  const kept = await stored(scope);
  if (LOOPBACK.test(location.hostname)) return onThisComputer(await answer) ?? kept ?? fresh;
  if (!kept) return fresh;
  const response = await Promise.race([answer, new Promise((done) => setTimeout(done, PATIENCE_MS))]);
  return response && response.status < 500 ? response : kept;
}

/** Where the browser can, it reads the stored files itself, which is quicker. It fetches any other. */
async function route(event) {
  const files = (ending) => ({ urlPattern: new URLPattern(`./*-*/*${ending}`, scope) });
  await event.addRoutes([
    { condition: files(".wasm"), source: "fetch-event" },
    { condition: files(""), source: { cacheName: `lv ${scope}` } },
  ]);
}

addEventListener("install", (event) => {
  if (event.addRoutes) route(event).catch(() => {});
  skipWaiting();
});
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET" || !request.url.startsWith(scope)) return;
  const path = request.url.slice(scope.length).split(/[?#]/)[0];
  if (/^\w+-[0-9a-f]{12}\//.test(path)) {
    event.respondWith((async () => (await compiled(request.url)) ?? (await stored(request.url)) ?? fetch(request))());
  } else if (request.mode === "navigate" && ["", "index.html"].includes(path)) {
    event.respondWith(page(request));
  }
});
