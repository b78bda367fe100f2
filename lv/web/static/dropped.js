// Reads many files at once, as when a class's sheets, their folder or a zip file is dropped on the page.

const HIDDEN = /(^|\/)(\.|__MACOSX)/;
const ZIP = /\.zip$/i;

const itemsOf = (transfer) => [...transfer.items].filter(({ kind }) => kind === "file");
const isFolder = (item) => item.webkitGetAsEntry()?.isDirectory;

/** Whether a drop has a folder, an HTML file or a zip file in it. */
export function holdsSheets(transfer) {
  return itemsOf(transfer).some(isFolder) || [...transfer.files].some(({ name }) => /\.html?$/i.test(name) || ZIP.test(name));
}

/** A FileSystemEntry, which every browser has, with the methods of a FileSystemHandle. */
function asHandle(entry) {
  if (entry.isFile) return { name: entry.name, getFile: () => new Promise((done, fail) => entry.file(done, fail)) };
  async function* values() {
    const reader = entry.createReader();
    for (let batch; (batch = await new Promise((done, fail) => reader.readEntries(done, fail))).length; ) {
      yield* batch.map(asHandle);
    }
  }
  return { name: entry.name, values };
}

const ofFile = (file) => [file.webkitRelativePath || file.name, { getFile: () => file }];

/** The name of a dropped file or folder, and its handle or a promise of that. */
function ofItem(item) {
  if (!isFolder(item)) return ofFile(item.getAsFile());
  const entry = item.webkitGetAsEntry();
  // Chromium reads no entry for a page that was opened from a disk. Elsewhere handles have more limits.
  return [entry.name, (location.protocol === "file:" && item.getAsFileSystemHandle?.()) || asHandle(entry)];
}

/**
 * Reads up to `most` files from a drop or a chooser: the first `bytes` of each, and `zipBytes` of
 * the zip files together. Calls back with [path, content] pairs, and the paths that could not be read.
 */
export async function readAll(source, most, bytes, zipBytes, callback) {
  // Both lists are emptied as soon as the event is over.
  const roots = source.items ? itemsOf(source).map(ofItem) : [...source.files].map(ofFile);
  const [reading, refused] = [[], []];

  async function gather(path, promised) {
    if (reading.length >= most || HIDDEN.test(path)) return;
    try {
      const handle = await promised;
      if (handle.values) {
        for await (const inner of handle.values()) await gather(`${path}/${inner.name}`, inner);
        return;
      }
      const part = (await handle.getFile()).slice(0, ZIP.test(path) ? zipBytes : bytes);
      if (ZIP.test(path)) zipBytes -= part.size;
      reading.push(part.arrayBuffer().then((content) => [path, content], () => void refused.push(path)));
    } catch {
      refused.push(path);
    }
  }

  for (const root of roots) await gather(...root);
  callback((await Promise.all(reading)).filter(Boolean), refused);
}
