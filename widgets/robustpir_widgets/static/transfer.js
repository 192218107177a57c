// Files between the kernel and the reader's disk.

const PNG_SCALE = 3;
const LONGEST_SIDE = 16_000, MOST_PIXELS = 64e6; // browsers give an empty canvas past sizes like these

async function rasterised(svg) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" })) });
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const { naturalWidth: width, naturalHeight: height } = image;
  const scale = Math.min(PNG_SCALE, LONGEST_SIDE / Math.max(width, height), Math.sqrt(MOST_PIXELS / (width * height)));
  const canvas = new OffscreenCanvas(Math.round(width * scale), Math.round(height * scale));
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

async function save(message, data) {
  const href = URL.createObjectURL(message.png ? await rasterised(data) : new Blob([data]));
  Object.assign(document.createElement("a"), { href, download: message.download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// The kernel hears the sizes first. If they are within its limit, it asks for one piece after another.
function beginUpload(model, input) {
  const files = [...input.files], ticket = String(Math.random());
  const names = files.map((file) => file.name), sizes = files.map((file) => file.size);
  model.send({ action: input.dataset.upload, ticket, names, sizes });
  input.value = ""; // or choosing the same file again would be no change
  return { ticket, content: new Blob(files) };
}

async function sendPiece(model, { ticket, content }, { start, stop }) {
  const piece = await content.slice(start, stop).arrayBuffer();
  if (!piece.byteLength) throw new Error("it changed while it was being sent");
  model.send({ ticket }, undefined, [piece]);
}
