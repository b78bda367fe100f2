// Unpacks the snapshot while the page's own thread sets up the WebAssembly.
// gzip's checksum refuses a damaged file.

onmessage = ({ data }) => {
  const stream = new Response(data).body.pipeThrough(new DecompressionStream("gzip"));
  new Response(stream).arrayBuffer().then(
    (buffer) => postMessage({ buffer }, [buffer]),
    (error) => postMessage({ problem: error.message }),
  );
};
