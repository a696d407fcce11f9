// The worker runs the verifier, so that the page stays alive and can stop it. Go's wasm_exec.js stands before this.
"use strict";

const stopped = (why) => postMessage(JSON.stringify({ stopped: String(why) }));

// start takes the WebAssembly, gzipped and in base64.
async function start(text) {
  const binary = atob(text);
  const packed = new Uint8Array(binary.length);
  for (let i = 0; i < packed.length; i++) packed[i] = binary.charCodeAt(i);
  const module = await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  const go = new Go();
  const { instance } = await WebAssembly.instantiate(module, go.importObject);
  go.exit = (status) => stopped(`exit ${status}`);
  go.run(instance).catch(stopped);
}

onmessage = async ({ data }) => {
  try {
    if (data.module) await start(data.module);
    ask(data.request, data.bundle && new Uint8Array(data.bundle));
  } catch (error) {
    stopped(error);
  }
};
