// Makes every module importable by its plain name, wherever lvFiles keeps it, then loads.
// A classic script, because Firefox takes no import map once a module has begun to load.
(async () => {
  if (document.documentElement.dataset.lv !== "loading") return;
  const imports = {};
  const modules = Object.keys(lvFiles.files).filter((name) => /\.m?js$/.test(name));
  await Promise.all(
    modules.map(async (name) => {
      imports[`lv/${name}`] = imports[`./${name}`] = await lvFiles.url(name);
    }),
  );
  const textContent = JSON.stringify({ imports });
  document.head.append(Object.assign(document.createElement("script"), { type: "importmap", textContent }));
  // Or each module would be fetched only when the one that imports it has arrived.
  for (const name of modules.filter((file) => lvFiles.files[file].first)) {
    document.head.append(Object.assign(document.createElement("link"), { rel: "modulepreload", href: imports[`lv/${name}`] }));
  }
  await (await import("lv/loader.js")).load();
})().catch((error) => lvFail("failed", error));
