// Fetches and unpacks the snapshot while the page's own thread sets up the WebAssembly.
// gzip's checksum refuses a damaged file.

async function unpacked(url, length) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
  const counter = new TransformStream({
    transform(chunk, onward) {
      postMessage({ bytes: chunk.length });
      onward.enqueue(chunk);
    },
  });
  // Written in place, since a Response would copy it all twice.
  const bytes = new Uint8Array(length);
  let filled = 0;
  const write = (chunk) => {
    bytes.set(chunk, filled);
    filled += chunk.length;
  };
  await response.body.pipeThrough(counter).pipeThrough(new DecompressionStream("gzip")).pipeTo(new WritableStream({ write }));
  if (filled < length) throw new Error("too short");
  return bytes.buffer;
}

onmessage = ({ data }) =>
  unpacked(...data).then(
    (buffer) => postMessage({ buffer }, [buffer]),
    (error) => postMessage({ problem: error.message }),
  );
