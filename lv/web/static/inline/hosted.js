// lvFiles for a site on a server. Each folder's name holds a hash, so builds cannot mix.
{
  const index = JSON.parse(document.getElementById("loader-files").textContent);
  const url = (name) => new URL(index.files[name].path, document.baseURI).href;
  const { fetch } = globalThis;

  globalThis.lvFiles = {
    ...index,
    embedded: false,
    url,
    forWorker: url,
    fetch: (name, options) => fetch(url(name), options),

    /** The server's page, or null if that is now another build's. */
    async currentPage() {
      const response = await fetch(location.pathname, { cache: "no-cache" });
      if (!response.ok) throw new Error(`HTTP ${response.status}`);
      const html = await response.text();
      return html.includes(index.build) ? html : null;
    },
  };
}
